#include "surface/algebraic/algebraic.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/halo.h"
#include "surface/algebraic/gradient.h"

/* What a facet needs to know of the cell upwind of it. */
typedef struct {
    Vec3 gradient;
    double courant; /* the share of its volume that is replaced; 0 if the cell is not active */
} Donor;

struct Algebraic {
    Transport *transport;
    Scheme scheme;
    Form *form;
    Function *w_normal, *downwind;
    Gradient *gradient;
    Donor *donors; /* [near cell] */
    double *gain;  /* [near cell] */
};

Algebraic *algebraic_create(Fem *fem, Transport *transport, Scheme scheme) {
    TfSpace F0 = fem_facet_space(fem, 0, 1);
    Algebraic *algebraic = NEW(Algebraic, 1);
    *algebraic = (Algebraic){.transport = transport,
                             .scheme = scheme,
                             .form = fem_linear_form(fem, "colour_transport", fem->P0),
                             .w_normal = fem_function(fem, "w_normal", F0),
                             .downwind = fem_function(fem, "downwind", F0),
                             .gradient = scheme == UPWIND ? NULL : gradient_create(fem->mesh),
                             .donors = NEW(Donor, fem->mesh->near_cells),
                             .gain = NEW(double, fem->mesh->near_cells)};
    return algebraic;
}

void algebraic_destroy(Algebraic *algebraic) {
    if (!algebraic)
        return;
    gradient_destroy(algebraic->gradient);
    free(algebraic->donors);
    free(algebraic->gain);
    free(algebraic);
}

static double clamp(double a, double low, double high) {
    return a < low ? low : a > high ? high : a;
}

static double cosine_squared(Vec3 a, Vec3 b) {
    double product = vec_dot(a, b);
    return product * product / (vec_dot(a, a) * vec_dot(b, b) + 1e-300);
}

/* The normalised value on the facet, for that of the donor (Muzaferija et al., 1998). */
static double hric(double donor, double cos2, double facet_courant) {
    double compressive = PetscMin(2 * donor, 1);
    double weight = sqrt(sqrt(cos2)) * clamp((0.7 - facet_courant) / (0.7 - 0.3), 0, 1);
    return donor + weight * (compressive - donor);
}

/* Ubbink and Issa (1999): Hyper-C across the surface, and ULTIMATE-QUICKEST along it. */
static double cicsam(double donor, double cos2, double courant) {
    double hyper_c = donor < courant ? donor / courant : 1;
    double quickest = PetscMin(courant * donor + (1 - courant) * (6 * donor + 3) / 8, hyper_c);
    return cos2 * hyper_c + (1 - cos2) * quickest;
}

/* From the centroid on one side of a facet to the other, by way of a vertex of both. */
static Vec3 across(const Mesh *mesh, Local facet, int from) {
    const Local *cell = &mesh->facet_cell[2 * (size_t)facet];
    const int8_t *local = &mesh->facet_local[2 * (size_t)facet];
    return vec_add(vec_to_vertex(mesh, cell[from], local[from] == 0), -1,
                   vec_to_vertex(mesh, cell[1 - from], local[1 - from] == 0));
}

/* With C the donor, D the acceptor, and U an estimate as far upwind of C. The facet's colour is a
 * continuous function of all these, so rounding errors are not amplified. */
static double downwind_weight(const Algebraic *algebraic, Local facet) {
    const Transport *transport = algebraic->transport;
    const Mesh *mesh = transport->mesh;
    int from = transport->flux[facet] < 0;
    Local C = mesh->facet_cell[2 * facet + from], D = mesh->facet_cell[2 * facet + 1 - from];
    const Donor *donor = &algebraic->donors[C];
    double c_C = transport->c->values[C], c_D = transport->c->values[D];
    if (donor->courant == 0 || c_C == c_D)
        return 0;
    Vec3 d = across(mesh, facet, from);
    double c_U = clamp(c_D - 2 * vec_dot(donor->gradient, d), 0, 1);
    if ((c_C - c_U) * (c_D - c_C) <= 0)
        return 0;
    double tilde_C = (c_C - c_U) / (c_D - c_U), tilde_f;
    if (algebraic->scheme == HRIC) {
        Vec3 n = vec_load(mesh->dim, mesh->normal + (ptrdiff_t)facet * mesh->dim);
        tilde_f = hric(tilde_C, cosine_squared(donor->gradient, n),
                       fabs(transport->flux[facet]) * transport->dt / transport_room(transport, C));
    } else {
        tilde_f = cicsam(tilde_C, cosine_squared(donor->gradient, d), donor->courant);
    }
    /* Were all its outflow so, and its inflow the worst, the donor would just reach its bound. */
    tilde_f = PetscMin(tilde_f, tilde_C / donor->courant);
    return clamp((tilde_f - tilde_C) * (c_D - c_U) / (c_D - c_C), 0, 1);
}

static PetscErrorCode choose_weights(Algebraic *algebraic) {
    const Transport *transport = algebraic->transport;
    const Mesh *mesh = transport->mesh;
    gradient_set(algebraic->gradient, transport->c->values);
    memset(algebraic->donors, 0, (size_t)mesh->owned_cells * sizeof(Donor));
    for (Local i = 0; i < transport->active_count; i++) {
        Local cell = transport->active[i];
        double net = 0, gross = 0;
        for (int f = 0; f <= mesh->dim; f++) {
            double out = transport_outflow(transport, cell, f);
            net += out;
            gross += fabs(out);
        }
        algebraic->donors[cell] =
            (Donor){gradient_at(algebraic->gradient, cell), (gross + fabs(net)) / 2};
    }
    PetscCall(
        halo_update(mesh->near_halo, sizeof(Donor) / sizeof(double), (double *)algebraic->donors));
    for (Local facet = mesh->boundary_facets; facet < mesh->facets; facet++)
        algebraic->downwind->values[facet] = downwind_weight(algebraic, facet);
    return 0;
}

PetscErrorCode algebraic_cycle(Algebraic *algebraic) {
    Transport *transport = algebraic->transport;
    const Mesh *mesh = transport->mesh;
    double *c = transport->c->values;
#pragma omp simd
    for (Local facet = 0; facet < mesh->facets; facet++)
        algebraic->w_normal->values[facet] = transport->flux[facet] / mesh->area[facet];
    if (algebraic->scheme != UPWIND)
        PetscCall(choose_weights(algebraic));
    form_vector(algebraic->form, algebraic->gain);
    double lost = transport_volume_lost(transport);
#pragma omp simd
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        c[cell] += transport->dt * algebraic->gain[cell] / transport_room(transport, cell);
    PetscCall(transport_repay(transport, lost));
    return halo_update(mesh->full_halo, 1, c);
}
