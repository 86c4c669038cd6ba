#include "flow/yielding.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fem/array.h"
#include "surface/vector.h"

void yielding_respond(const Yielding *y) {
    if (y)
        y->respond(y->context);
}

/* modes[TWIST][node]: the normal velocity at the nodes of facet i, for each unit twist. */
static void find_modes(const Yielding *y, Local i, double *modes) {
    const Fem *fem = y->fem;
    TfSpace F = fem_facet_space(fem, fem->degree, 1);
    int dim = fem->dim, m = F.nodes;
    double x[m * dim];
    fem_node_points(fem, F, y->facets[i], x);
    Vec3 n = vec_load(dim, fem->mesh->normal + (size_t)y->facets[i] * (size_t)dim);
    for (int node = 0; node < m; node++) {
        Vec3 arm = vec_add(vec_load(dim, x + node * dim), -1,
                           vec_load(3, y->responses[y->body[i]].centre));
        Vec3 lever = vec_cross(arm, n);
        const double all[TWIST] = {n.x, n.y, n.z, lever.x, lever.y, lever.z};
        for (int j = 0; j < TWIST; j++)
            modes[j * m + node] = all[j];
    }
}

/* basis[width]: the pressure's, at a node of a facet. */
static void find_basis(const Yielding *y, Local facet, int node, int m, double *basis) {
    const Fem *fem = y->fem;
    int own = fem->elements->facet_nodes[fem->mesh->facet_local[2 * (size_t)facet] * m + node];
    if (y->on_cells)
        fem_element(fem, fem->Q)
            ->evaluate(fem_element(fem, fem->V)->points + own * (fem->dim + 1), basis);
    for (int i = 0; i < m && !y->on_cells; i++)
        basis[i] = i == node;
}

void yielding_assemble(Yielding *y, bool on_cells) {
    if (!y)
        return;
    const Fem *fem = y->fem;
    int m = fem->elements->facet[fem->degree].nodes, width = on_cells ? fem->Q.nodes : m;
    double modes[TWIST * m], basis[width];
    y->on_cells = on_cells;
    y->width = width;
    free(y->G);
    y->G = NEW(double, y->count *TWIST *width);
    for (Local i = 0; i < y->count; i++) {
        find_modes(y, i, modes);
        for (int node = 0; node < m; node++) {
            const double *mass = fem->elements->bdm.facet_mass + node * m;
            find_basis(y, y->facets[i], node, m, basis);
            for (int j = 0; j < TWIST; j++)
                array_add((size_t)width,
                          fem->mesh->area[y->facets[i]] * array_dot((size_t)m, mass, modes + j * m),
                          basis, y->G + (i * TWIST + j) * width);
        }
    }
}

static size_t offset(const Yielding *y, const Local *place, Local i) {
    Local f = y->facets[i];
    return (size_t)y->width * (size_t)(y->on_cells ? y->fem->mesh->facet_cell[2 * (size_t)f]
                                       : place     ? place[f]
                                                   : f);
}

/* twists = mobility G x */
static void push(const Yielding *y, const Local *place, const double *x, double (*twists)[TWIST]) {
    double loads[y->bodies][TWIST];
    memset(loads, 0, sizeof loads);
    for (Local i = 0; i < y->count; i++)
        for (int j = 0; j < TWIST; j++)
            loads[y->body[i]][j] += array_dot((size_t)y->width, y->G + (i * TWIST + j) * y->width,
                                              x + offset(y, place, i));
    (void)MPI_Allreduce(MPI_IN_PLACE, loads, y->bodies * TWIST, MPI_DOUBLE, MPI_SUM,
                        y->fem->mesh->comm);
    for (int b = 0; b < y->bodies; b++)
        for (int j = 0; j < TWIST; j++)
            twists[b][j] = array_dot(TWIST, y->responses[b].mobility[j], loads[b]);
}

/* out += sign G^T twists */
static void spread(const Yielding *y, double sign, double (*twists)[TWIST], const Local *place,
                   double *out) {
    for (Local i = 0; i < y->count; i++)
        for (int j = 0; j < TWIST; j++)
            array_add((size_t)y->width, sign * twists[y->body[i]][j],
                      y->G + (i * TWIST + j) * y->width, out + offset(y, place, i));
}

void yielding_apply(const Yielding *y, const Local *place, const double *x, double *out) {
    if (!y || y->held)
        return;
    double twists[y->bodies][TWIST];
    push(y, place, x, twists);
    spread(y, 1, twists, place, out);
}

static void find_changes(Yielding *y, const double *p, double (*twists)[TWIST]) {
    push(y, NULL, p, twists);
    for (int b = 0; b < y->bodies; b++)
        for (int j = 0; j < TWIST; j++)
            y->responses[b].change[j] = twists[b][j] += y->responses[b].unloaded[j];
}

void yielding_yield(Yielding *y, const double *p, const Local *place, double *b) {
    if (!y || y->held)
        return;
    double twists[y->bodies][TWIST];
    find_changes(y, p, twists);
    spread(y, -1, twists, place, b);
}

void yielding_settle(Yielding *y, const double *p) {
    if (!y)
        return;
    Function *flux = fem_find_function(y->fem, "flux_D");
    double twists[y->bodies][TWIST], modes[TWIST * flux->size];
    find_changes(y, p, twists);
    for (Local i = 0; i < y->count; i++) {
        find_modes(y, i, modes);
        for (int j = 0; j < TWIST; j++)
            array_add((size_t)flux->size, twists[y->body[i]][j], modes + j * flux->size,
                      function_at(flux, y->facets[i]));
    }
}
