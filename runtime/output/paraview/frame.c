#include "output/paraview/frame.h"

#include "base/memory.h"
#include "fem/array.h"
#include "mesh/geometry.h"
#include "mesh/simplex.h"
#include "output/kink.h"
#include "output/order.h"
#include "output/paraview/lattice.h"
#include "output/paraview/nodal.h"

typedef struct {
    const Fem *fem;
    Series *series;
    Lattice lattice;
    Order order;
} Frame;

static void *per_cell(const Frame *frame, int columns) {
    return allocate((size_t)frame->fem->mesh->owned_cells, (size_t)columns * sizeof(double));
}

/* Turns rows[owned cell][columns], which it frees, into a slab in the order of the file. */
static PetscErrorCode to_slab(const Frame *frame, StoreType type, int columns, void *rows,
                              Slab *slab) {
    *slab = order_slab(&frame->order, type, columns);
    PetscCall(order_collect(&frame->order, rows, slab));
    free(rows);
    return 0;
}

static double *lattice_points(const Frame *frame, int columns) {
    double *x = per_cell(frame, columns);
    TfSpace space = fem_cell_space(frame->fem, frame->lattice.element->degree, 1);
    for (Local cell = 0; cell < frame->fem->mesh->owned_cells; cell++)
        fem_node_points(frame->fem, space, cell, x + (size_t)cell * (size_t)columns);
    return x;
}

static int64_t *lattice_cells(const Frame *frame, int columns) {
    const Mesh *mesh = frame->fem->mesh;
    int64_t *all = per_cell(frame, columns), *point = all;
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        bool mirrored = simplex_signed_volume(mesh->dim, mesh_cell_x(mesh, cell)) < 0;
        const int *nodes = frame->lattice.nodes[mirrored];
        for (int i = 0; i < columns; i++)
            *point++ = mesh->cell_id[cell] * frame->lattice.element->nodes + nodes[i];
    }
    return all;
}

static PetscErrorCode write_mesh(const Frame *frame) {
    int d = frame->fem->dim, coordinates = frame->lattice.element->nodes * d;
    int indices = frame->lattice.pieces * frame->lattice.piece_size;
    Slab points, cells;
    PetscCall(to_slab(frame, STORE_REAL, coordinates, lattice_points(frame, coordinates), &points));
    PetscCall(to_slab(frame, STORE_INTEGER, indices, lattice_cells(frame, indices), &cells));
    series_mesh(frame->series, (SeriesMesh){d, d, frame->lattice.piece_size, &points, &cells});
    free(points.values);
    free(cells.values);
    return 0;
}

static const double *lattice_point(const Frame *frame, int p) {
    return &frame->lattice.element->points[(size_t)p * (size_t)(frame->fem->dim + 1)];
}

/* [owned cell][point][width] */
static double *values_at(const Frame *frame, const Function *f, int points, int width) {
    const TfLagrange *element = fem_element(frame->fem, f->space);
    int nodes = element->nodes;
    double(*phi)[nodes] = allocate((size_t)points, sizeof *phi);
    for (int p = 0; p < points; p++)
        element->evaluate(lattice_point(frame, p), phi[p]);
    double *all = per_cell(frame, points * width), *value = all;
    for (Local cell = 0; cell < frame->fem->mesh->owned_cells; cell++) {
        const double *dofs = function_at(f, cell);
        Kink kink;
        bool has_kink = kink_find(frame->fem, f, cell, &kink);
        for (int p = 0; p < points; p++, value += width)
            for (int i = 0; i < f->space.components; i++)
                value[i] = has_kink ? kink_pressure(&kink, lattice_point(frame, p))
                                    : array_dot((size_t)nodes, phi[p], dofs + i * nodes);
    }
    free(phi);
    return all;
}

static PetscErrorCode write_function(const Frame *frame, const char *name, const Function *f,
                                     bool on_cells) {
    int points = on_cells ? frame->lattice.pieces : frame->lattice.element->nodes;
    int width = f->space.components > 1 ? 3 : 1; /* viewers know no vectors in 2D */
    Slab slab;
    PetscCall(
        to_slab(frame, STORE_REAL, points * width, values_at(frame, f, points, width), &slab));
    series_field(frame->series, name, on_cells, width, &slab);
    free(slab.values);
    return 0;
}

/* Viewers know scalars and vectors. Any other shape is written as NAME0, NAME1 and so on. */
static PetscErrorCode write_declared(const Frame *frame, const Function *f) {
    if (f->space.components == 1 || f->space.components == frame->fem->dim)
        return write_function(frame, f->name, f, f->space.degree == 0);
    for (int i = 0; i < f->space.components; i++) {
        Function part = *f;
        part.name = format_text("%s%d", f->name, i);
        part.values += (ptrdiff_t)i * f->space.nodes;
        part.space.components = 1;
        PetscCall(write_function(frame, part.name, &part, f->space.degree == 0));
        free(part.name);
    }
    return 0;
}

/* A viewer cannot contour c, which jumps. */
static PetscErrorCode write_level(const Frame *frame) {
    const Mesh *mesh = frame->fem->mesh;
    Nodal *nodal = nodal_create(frame->fem);
    double *at_vertices = NEW(double, mesh->near_vertices);
    PetscCall(nodal_level(nodal, at_vertices));
    Function level = {
        .name = "level", .space = fem_cell_space(frame->fem, 1, 1), .size = mesh->dim + 1};
    level.values = per_cell(frame, level.size);
    for (size_t i = 0; i < (size_t)mesh->owned_cells * (size_t)level.size; i++)
        level.values[i] = at_vertices[mesh->cell_vertex[i]];
    PetscCall(write_function(frame, level.name, &level, false));
    free(level.values);
    free(at_vertices);
    nodal_destroy(nodal);
    return 0;
}

/* How far each point lies inside fluid 0, by its cell's own plane. A cell with no plane gets plus
 * or minus its size. */
static PetscErrorCode write_depth(const Frame *frame, const Function *plane, const Function *c) {
    const Mesh *mesh = frame->fem->mesh;
    size_t dim = (size_t)mesh->dim;
    Function depth = {
        .name = "depth", .space = fem_cell_space(frame->fem, 1, 1), .size = mesh->dim + 1};
    double *value = depth.values = per_cell(frame, depth.size);
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        const double *a = function_at(plane, cell), *x = mesh_cell_x(mesh, cell);
        double size = copysign(pow(mesh->volume[cell], 1.0 / mesh->dim), c->values[cell] - 0.5);
        for (size_t v = 0; v <= dim; v++)
            *value++ = array_dot(dim, a, a) > 0 ? a[dim] - array_dot(dim, a, x + v * dim) : size;
    }
    PetscCall(write_function(frame, depth.name, &depth, false));
    free(depth.values);
    return 0;
}

PetscErrorCode frame_write(Series *series, const Fem *fem, bool two_fluids, const Clock *clock) {
    const Mesh *mesh = fem->mesh;
    Frame frame = {.fem = fem, .series = series, .lattice = lattice_create(fem->elements)};
    PetscCall(order_create(mesh->comm, mesh->global_cells, mesh->owned_cells, mesh->cell_id,
                           &frame.order));
    series_begin(series, clock);
    if (fem->path || !series_has_mesh(series))
        PetscCall(write_mesh(&frame));
    PetscCall(write_function(&frame, "u", fem_find_function(fem, "u"), false));
    PetscCall(write_function(&frame, "p", fem_find_function(fem, "p"), false));
    if (two_fluids) {
        PetscCall(write_function(&frame, "c", fem_find_function(fem, "c"), true));
        PetscCall(write_function(&frame, "rho", fem_find_function(fem, "rho_mean"), true));
        PetscCall(write_level(&frame));
    }
    if (fem->cut)
        PetscCall(
            write_depth(&frame, fem_find_function(fem, "plane"), fem_find_function(fem, "c")));
    for (int i = 0; i < fem->function_count; i++)
        if (fem->functions[i]->shown)
            PetscCall(write_declared(&frame, fem->functions[i]));
    series_end(series);
    lattice_destroy(&frame.lattice);
    return order_destroy(&frame.order);
}
