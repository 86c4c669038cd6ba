#include "surface/sharp/deformation.h"

#include "mesh/simplex.h"

Deformation deformation_of(const Transport *transport, Local cell) {
    int dim = transport->mesh->dim;
    double x[4 * 3], numbers[4 * 3];
    Deformation d = {0};
    if (!transport->path)
        mesh_barycentric_gradients(transport->mesh, cell, numbers);
    for (int v = 0; v <= dim && !transport->path; v++)
        d.gradients[0][v] = d.gradients[1][v] = vec_load(dim, numbers + v * dim);
    for (int end = 0; end < 2 && transport->path; end++) {
        double sign = 2 * end - 1, volume = (end ? transport->after : transport->before)[cell];
        mesh_path_corners(transport->path, cell, end ? transport->done : transport->begun, x);
        simplex_gradients(dim, x, numbers);
        for (int v = 0; v <= dim; v++) {
            d.gradients[end][v] = vec_load(dim, numbers + v * dim);
            d.shift[v] = vec_add(d.shift[v], sign, vec_load(dim, x + v * dim));
            d.turn[v] = vec_add(d.turn[v], -sign * dim * volume, d.gradients[end][v]);
        }
    }
    return d;
}
