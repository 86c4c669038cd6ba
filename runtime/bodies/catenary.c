/* The rise grows with V at any H, and the span grows with H at a given rise. So bisection within
 * bisection finds every state, slack, grounded or taut, with no first guess that could be wrong. */
#include "bodies/catenary.h"

#include <math.h>

enum { HALVINGS = 52 };

/* From where the tension's vertical part is `from` to where it is `to`. */
static double climb(const Catenary *c, double H, double from, double to) {
    return (to - from) / c->weight * (to + from) *
           (1 / (hypot(H, to) + hypot(H, from)) + 0.5 / c->EA);
}

/* The vertical part at an anchor from which the line sags just to the bed. Its tension T solves
 * (T - H) (1 + (T + H) / (2 EA)) = weight clearance. */
static double touching(const Catenary *c, double H) {
    double lift = c->weight * c->clearance, stretch = 1 + H / c->EA;
    double more = 2 * lift / (stretch + sqrt(stretch * stretch + 2 * lift / c->EA));
    return -sqrt(more * (more + 2 * H));
}

static Tension at_rise(const Catenary *c, double H, double rise, double most) {
    double low = -most, high = most, least = isfinite(c->clearance) ? touching(c, H) : -INFINITY;
    Tension t = {H, 0, 0};
    for (int i = 0; i < 2 * HALVINGS && high - low > 1e-15 * fabs(high); i++) {
        t.V = (low + high) / 2;
        t.V_anchor = fmax(t.V - c->weight * c->length, t.V > 0 ? least : -INFINITY);
        *(climb(c, H, t.V_anchor, t.V) < rise ? &low : &high) = t.V;
    }
    return t;
}

static double span_of(const Catenary *c, Tension t) {
    double lying = c->length - (t.V - t.V_anchor) / c->weight;
    return lying +
           t.H * (c->length / c->EA + (asinh(t.V / t.H) - asinh(t.V_anchor / t.H)) / c->weight);
}

Tension catenary_tension(Catenary line, double span, double rise) {
    if (line.weight < 0) {
        Tension t =
            catenary_tension((Catenary){line.length, line.EA, -line.weight, INFINITY}, span, -rise);
        return (Tension){t.H, -t.V, -t.V_anchor};
    }
    line.weight = fmax(line.weight, 1e-10 * line.EA / line.length); /* a neutral one is its limit */
    rise = fmax(rise, -line.clearance);
    double most = line.EA * hypot(span, rise) / line.length + 2 * line.weight * line.length;
    double low = 1e-9 * line.weight * line.length, high = most;
    Tension t = {0};
    for (int i = 0; i < HALVINGS; i++) {
        t = at_rise(&line, sqrt(low * high), rise, most);
        *(span_of(&line, t) < span ? &low : &high) = t.H;
    }
    return t;
}
