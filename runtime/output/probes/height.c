/* SurfaceHeight: the level of the floor, plus the length of the vertical line above it that is in
 * the heavier fluid or in a body under that. */
#include <math.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "fields/waves/sea.h"
#include "output/probes/plumb.h"
#include "output/probes/probe.h"

/* Of |g|: with less along the last axis, that is not taken for the vertical. */
static const double LEAST_VERTICAL = 0.2;
/* Of a body's height: less water than this on top of it is a trace that transport has left. */
static const double TRACE = 1e-3;

typedef struct {
    Plumb line;
    const Node *point;
    double foot[3]; /* of the line, as given */
    bool warned;
} Gauge;

typedef struct {
    int count;
    Gauge *gauges;
    double *heights;
    bool inverted; /* the heavier fluid is where c = 0 */
} Gauges;

/* The last axis, unless gravity is nearly normal to it. Along a periodic axis, g drives a flow. */
static Plumb vertical(const Probe *probe) {
    const Fem *fem = probe->run.fem;
    const double *g = fem_find_constant(fem, "g")->values;
    int last = fem->dim - 1, strongest = last;
    for (int i = 0; i < last; i++)
        if (fem->mesh->period[i] == 0 && fabs(g[i]) > fabs(g[strongest]))
            strongest = i;
    int axis = fabs(g[last]) < LEAST_VERTICAL * fabs(g[strongest]) ? strongest : last;
    if (axis != strongest)
        log_warning(input_where(probe->input, "type"),
                    "the gauges of '%s' stand along %c, though gravity is mostly along %c",
                    probe->label.name, "xyz"[axis], "xyz"[strongest]);
    return (Plumb){axis, .sign = g[axis] > 0 ? -1 : 1};
}

static const char *example(int dim, int axis) {
    static const char *const rows[2][3] = {{"[name, y]", "[name, x]"},
                                           {"[name, y, z]", "[name, x, z]", "[name, x, y]"}};
    return rows[dim - 2][axis];
}

/* One that rides on a body stays upright, and passes through the point that was level with the
 * body's centre. */
static PetscErrorCode trace(const Probe *probe, Gauge *gauge) {
    Plumb *line = &gauge->line;
    double centre[3] = {0};
    if (probe->body)
        vec_store(3, probe->body->rigid.centre, centre);
    gauge->foot[line->axis] = centre[line->axis];
    probe_carry(probe, gauge->foot, line->x);
    line->x[line->axis] = 0;
    plumb_clear(line);
    return plumb_trace(probe->run.fem->mesh, line);
}

static PetscErrorCode place(const Probe *probe, int i, Gauge *gauge) {
    const Mesh *mesh = probe->run.fem->mesh;
    int d = mesh->dim, axis = gauge->line.axis;
    double across[2];
    gauge->point = probe_point(probe, i, 1, d - 1, example(d, axis));
    for (int j = 0; j < d - 1; j++)
        gauge->line.x[j + (j >= axis)] = across[j] =
            input_real(input_item(gauge->point, 1 + j), "");
    memcpy(gauge->foot, gauge->line.x, sizeof gauge->foot);
    PetscCall(trace(probe, gauge));
    if (gauge->line.spans.count == 0)
        probe_refuse_point(probe, input_where(gauge->point, ""), input_string(gauge->point, "0"),
                           d - 1, across);
    return 0;
}

static bool is_inverted(const Probe *probe) {
    const Node *root = fields_root(probe->run.fields),
               *fluids = input_at(root, "physical_properties");
    if (input_is(root, "multiphase_solver/type", "SinglePhase")) {
        log_warning(input_where(probe->input, "type"),
                    "one fluid has no surface, so '%s' gives the top of the mesh",
                    probe->label.name);
        return false;
    }
    double g[3];
    input_reals(fluids, "g", g, 3);
    return (g[0] != 0 || g[1] != 0 || g[2] != 0) &&
           input_real(fluids, "rho0") < input_real(fluids, "rho1");
}

/* For tideform-plot, the place of each gauge and of its bed, as "x;bed;g". x is along the waves. */
static char *describe_places(const Probe *probe) {
    const Fem *fem = probe->run.fem;
    const Gauges *state = probe->state;
    const Sea *sea = sea_of_tank(probe->run.fields);
    char *text;
    size_t size;
    FILE *stream = open_text(&text, &size);
    for (int i = 0; i < state->count; i++) {
        const Plumb *line = &state->gauges[i].line;
        fprintf(stream, "%s%.9g;%.9g;%.9g", i ? " " : "",
                sea ? sea_along(sea, fem->dim, line->x) : line->x[0],
                line->spans.count ? rows_at(&line->spans, 0)[PLUMB_LOW] : 0,
                fabs(fem_find_constant(fem, "g")->values[line->axis]));
    }
    fclose(stream);
    return text;
}

static PetscErrorCode create(Probe *probe) {
    int count = probe_point_count(probe);
    Gauges *state = probe->state = NEW(Gauges, 1);
    *state = (Gauges){count, NEW(Gauge, count), NEW(double, count), is_inverted(probe)};
    const char **names = NEW(const char *, count);
    Plumb line = vertical(probe);
    for (int i = 0; i < count; i++) {
        state->gauges[i].line = line;
        PetscCall(place(probe, i, &state->gauges[i]));
        names[i] = input_string(state->gauges[i].point, "0");
    }
    char *places = describe_places(probe);
    probe->label.fields = places;
    probe_make_table(probe, count, names);
    probe->label.fields = NULL;
    free(places);
    free((void *)names);
    return 0;
}

static void destroy(void *state) {
    Gauges *gauges = state;
    for (int i = 0; i < gauges->count; i++)
        plumb_clear(&gauges->gauges[i].line);
    free(gauges->gauges);
    free(gauges->heights);
    free(gauges);
}

/* The share of a stretch that lies where a.x <= b; c if the cell has no plane. */
static double wet_share(int d, const Plumb *line, const double *stretch, double c,
                        const double *plane) {
    if (!plane || (plane[0] == 0 && plane[1] == 0 && plane[d - 1] == 0))
        return c;
    double depth = plane[d], rise = line->sign * plane[line->axis];
    for (int i = 0; i < d; i++)
        depth -= plane[i] * line->x[i];
    double low = depth - rise * stretch[PLUMB_LOW], high = depth - rise * stretch[PLUMB_HIGH];
    if ((low >= 0) == (high >= 0))
        return low >= 0;
    return fmax(low, high) / fabs(high - low);
}

/* Adds this rank's part of the length of each span that is in the heavier fluid. */
static void add_wet_lengths(const Probe *probe, const Plumb *line, double *wet) {
    const Fem *fem = probe->run.fem;
    const Function *c = fem_find_function(fem, "c"), *plane = fem_find_function(fem, "plane");
    for (Local j = 0; j < line->stretches.count; j++) {
        const double *stretch = rows_at(&line->stretches, j);
        Local cell = (Local)stretch[PLUMB_CELL];
        double share = wet_share(fem->dim, line, stretch, *function_at(c, cell),
                                 plane ? function_at(plane, cell) : NULL);
        wet[(int)stretch[PLUMB_SPAN]] += stretch[PLUMB_SHARE] *
                                         (stretch[PLUMB_HIGH] - stretch[PLUMB_LOW]) *
                                         (((Gauges *)probe->state)->inverted ? 1 - share : share);
    }
}

static void warn_of_body(const Probe *probe, Gauge *gauge, const Clock *clock) {
    if (!gauge->warned)
        log_warning(input_where(gauge->point, ""),
                    "probe '%s': at t = %g the surface meets a body on the line of %s, which then "
                    "gives the body's underside; this is said only once",
                    probe->label.name, clock->t, input_string(gauge->point, "0"));
    gauge->warned = true;
}

/* A body is under water if there is more water above it than air below it. So neither a bubble
 * under a pipe nor a puddle on a deck makes the level jump. */
static double level(const Probe *probe, Gauge *gauge, const double *wet, const Clock *clock) {
    const Rows *spans = &gauge->line.spans;
    if (spans->count == 0) /* a wall has passed it */
        return NAN;
    double above = 0, air = 0;
    for (Local s = 0; s < spans->count; s++)
        above += wet[s];
    double height = rows_at(spans, 0)[PLUMB_LOW] + above;
    for (Local s = 0; s + 1 < spans->count; s++) {
        const double *span = rows_at(spans, s);
        double body = rows_at(spans, s + 1)[PLUMB_LOW] - span[PLUMB_HIGH];
        above -= wet[s];
        air += span[PLUMB_HIGH] - span[PLUMB_LOW] - wet[s];
        if (above > air + TRACE * body)
            height += body;
        else if (air <= TRACE * body)
            warn_of_body(probe, gauge, clock);
    }
    return gauge->line.sign * height;
}

static PetscErrorCode write_heights(Probe *probe, const Clock *clock) {
    Gauges *state = probe->state;
    bool displaced = probe_is_displaced(probe);
    for (int i = 0; displaced && i < state->count; i++)
        PetscCall(trace(probe, &state->gauges[i]));
    int *first = NEW(int, state->count + 1); /* of each gauge's spans */
    for (int i = 0; i < state->count; i++)
        first[i + 1] = first[i] + state->gauges[i].line.spans.count;
    double *wet = NEW(double, first[state->count]);
    for (int i = 0; i < state->count; i++)
        add_wet_lengths(probe, &state->gauges[i].line, wet + first[i]);
    PetscCall(probe_sum(probe, first[state->count], wet));
    for (int i = 0; i < state->count; i++)
        state->heights[i] = level(probe, &state->gauges[i], wet + first[i], clock);
    probe_add_row(probe, clock, state->count, state->heights);
    free(wet);
    free(first);
    return 0;
}

const ProbeType height_probe = {"SurfaceHeight", create, write_heights, destroy, NULL};
