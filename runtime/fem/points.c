/* Functions at points: the part of fem.h that needs a cell's geometry or basis. */
#include "fem/fem.h"
#include "mesh/geometry.h"

void fem_node_points(const Fem *fem, TfSpace space, Local entity, double *x) {
    const Mesh *mesh = fem->mesh;
    const TfLagrange *element = fem_element(fem, space);
    int d = fem->dim;
    Local cell = space.on_facets ? mesh->facet_cell[2 * (size_t)entity] : entity;
    int opposite = space.on_facets ? mesh->facet_local[2 * (size_t)entity] : d + 1;
    const double *corner = mesh_cell_x(mesh, cell);
    const double *lambda = element->points;
    for (int node = 0; node < element->nodes; node++, x += d, lambda += element->dim + 1)
        for (int i = 0; i < d; i++) {
            x[i] = 0;
            for (int v = 0; v <= element->dim; v++)
                x[i] += lambda[v] * corner[(v + (v >= opposite)) * d + i];
        }
}

void fem_evaluate(const Fem *fem, const Function *f, Local entity, const double *lambda,
                  double *value) {
    const TfLagrange *element = fem_element(fem, f->space);
    double phi[element->nodes];
    element->evaluate(lambda, phi);
    const double *dofs = function_at(f, entity);
    for (int i = 0; i < f->space.components; i++, dofs += element->nodes) {
        value[i] = 0;
        for (int node = 0; node < element->nodes; node++)
            value[i] += phi[node] * dofs[node];
    }
}
