#include "surface/algebraic/gradient.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* Over the cells at a vertex, with e from a cell's centroid to the vertex: sum c, and sum c e. */
typedef struct {
    double value;
    Vec3 moment;
} Sums;

struct Gradient {
    const Mesh *mesh;
    const double *c;
    Sums *of_one, *of_c; /* [vertex] */
    Sym3 *inverse;       /* [owned cell], of the normal equations */
};

static Local vertex_of(const Mesh *mesh, Local cell, int i) {
    return mesh->cell_vertex[cell * (mesh->dim + 1) + i];
}

static void add_cell(const Mesh *mesh, Local cell, double c, Sums *sums) {
    for (int i = 0; i <= mesh->dim; i++) {
        Sums *at = &sums[vertex_of(mesh, cell, i)];
        at->value += c;
        at->moment = vec_add(at->moment, c, vec_to_vertex(mesh, cell, i));
    }
}

/* The sum of d d^T, where d = e - e' leads to the neighbour's centroid. */
static Sym3 normal_matrix(const Gradient *gradient, const Sym3 *second, Local cell) {
    Sym3 A = {0};
    for (int i = 0; i <= gradient->mesh->dim; i++) {
        Local v = vertex_of(gradient->mesh, cell, i);
        A = sym_sum(A, second[v]);
        Vec3 e = vec_to_vertex(gradient->mesh, cell, i);
        sym_add(&A, gradient->of_one[v].value, e, e);
        sym_add(&A, -2, e, gradient->of_one[v].moment);
    }
    return A;
}

Gradient *gradient_create(const Mesh *mesh) {
    Gradient *gradient = NEW(Gradient, 1);
    *gradient = (Gradient){.mesh = mesh,
                           .of_one = NEW(Sums, mesh->vertices),
                           .of_c = NEW(Sums, mesh->vertices),
                           .inverse = NEW(Sym3, mesh->owned_cells)};
    Sym3 *second = NEW(Sym3, mesh->vertices);
    for (Local cell = 0; cell < mesh->cells; cell++) {
        add_cell(mesh, cell, 1, gradient->of_one);
        for (int i = 0; i <= mesh->dim; i++) {
            Vec3 e = vec_to_vertex(mesh, cell, i);
            sym_add(&second[vertex_of(mesh, cell, i)], 1, e, e);
        }
    }
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        gradient->inverse[cell] = sym_inverse(normal_matrix(gradient, second, cell), 1e-9);
    free(second);
    return gradient;
}

void gradient_destroy(Gradient *gradient) {
    if (!gradient)
        return;
    free(gradient->of_one);
    free(gradient->of_c);
    free(gradient->inverse);
    free(gradient);
}

void gradient_set(Gradient *gradient, const double *c) {
    const Mesh *mesh = gradient->mesh;
    gradient->c = c;
    memset(gradient->of_c, 0, (size_t)mesh->vertices * sizeof(Sums));
    for (Local cell = 0; cell < mesh->cells; cell++)
        if (fabs(c[cell]) > 1e-30)
            add_cell(mesh, cell, c[cell], gradient->of_c);
}

Vec3 gradient_at(const Gradient *gradient, Local owned_cell) {
    const Mesh *mesh = gradient->mesh;
    double c = gradient->c[owned_cell];
    Vec3 b = {0};
    for (int i = 0; i <= mesh->dim; i++) {
        Local v = vertex_of(mesh, owned_cell, i);
        const Sums *of_c = &gradient->of_c[v], *of_one = &gradient->of_one[v];
        b = vec_add(b, of_c->value - c * of_one->value, vec_to_vertex(mesh, owned_cell, i));
        b = vec_add(b, -1, vec_add(of_c->moment, -c, of_one->moment));
    }
    return sym_apply(&gradient->inverse[owned_cell], b);
}
