#include "flow/loads.h"

#include <stdlib.h>

#include "base/memory.h"
#include "surface/vector.h"

Form *loads_form(Fem *fem, const char *name) {
    return fem_linear_form(fem, name, fem_facet_space(fem, 1, fem->dim));
}

Form *loads_of_pressure(Fem *fem) {
    Form *form = loads_form(fem, "pressure_traction");
    if (fem_find_function(fem, "p_facet"))
        form_join(form, "facet_pressure_traction");
    return form;
}

Form *loads_of_viscosity(Fem *fem) {
    fem_function(fem, "u_lag", fem->V); /* which the flow then keeps */
    return loads_form(fem, "viscous_traction");
}

void loads_sum(const Fem *fem, Form *form, const bool *bears, const double *centre, double *loads) {
    const Mesh *mesh = fem->mesh;
    int d = fem->dim;
    double *nodal = NEW(double, mesh->boundary_facets *d *d), x[3 * 3]; /* [facet][axis][vertex] */
    Vec3 force = {0}, moment = {0};
    form_vector(form, nodal);
    for (Local facet = 0; facet < mesh->boundary_facets; facet++) {
        if (!bears[facet])
            continue;
        mesh_facet_vertices(mesh, facet, 0, x);
        for (int v = 0; v < d; v++) {
            const double *at = nodal + facet * d * d + v;
            Vec3 f = {at[0], at[d], d == 3 ? at[2 * d] : 0};
            force = vec_add(force, 1, f);
            moment = vec_add(
                moment, 1, vec_cross(vec_add(vec_load(d, x + v * d), -1, vec_load(3, centre)), f));
        }
    }
    free(nodal);
    vec_store(3, force, loads);
    vec_store(3, moment, loads + 3);
    (void)MPI_Allreduce(MPI_IN_PLACE, loads, LOADS, MPI_DOUBLE, MPI_SUM, mesh->comm);
}
