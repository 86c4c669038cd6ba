#include "mesh/create.h"

#include <math.h>
#include <stdio.h>

#include "base/memory.h"
#include "mesh/build.h"
#include "mesh/capacity.h"
#include "mesh/generate.h"
#include "mesh/read.h"

/* The `mesh` section. Every rank reads all of it, though only rank 0 makes the mesh. */
typedef struct {
    const Node *section;
    const Node *regions; /* whose groups may be plates; null if the flow is prescribed */
    int degree;
    Capacity capacity;

    char *file, *region_file;
    int dim, n[3], rings;
    double low[3], high[3];
    Diagonal diagonal;

    int moves;
    const Expression *move[3];
    bool periodic[3];
} Request;

static Diagonal read_diagonal(const Node *section) {
    static const char *const NAMES[] = {[DIAGONAL_RIGHT] = "right",
                                        [DIAGONAL_LEFT] = "left",
                                        [DIAGONAL_RIGHT_LEFT] = "right/left",
                                        [DIAGONAL_LEFT_RIGHT] = "left/right",
                                        [DIAGONAL_CROSSED] = "crossed"};
    for (int i = 0; i < COUNT(NAMES); i++)
        if (input_is(section, "diagonal", NAMES[i]))
            return (Diagonal)i;
    return DIAGONAL_RIGHT;
}

static void read_grid(Request *request, int dim) {
    static const char *const KEYS[3][3] = {
        {"Nx", "startx", "endx"}, {"Ny", "starty", "endy"}, {"Nz", "startz", "endz"}};
    const Node *section = request->section;
    request->dim = dim;
    for (int d = 0; d < dim; d++) {
        request->n[d] = input_int(section, KEYS[d][0]);
        request->low[d] = input_real(section, KEYS[d][1]);
        request->high[d] = input_real(section, KEYS[d][2]);
    }
    if (dim == 2)
        request->diagonal = read_diagonal(section);
}

static void read_request(Request *request) {
    const Node *section = request->section;
    if (input_is(section, "type", "Rectangle") || input_is(section, "type", "Box"))
        read_grid(request, input_is(section, "type", "Box") ? 3 : 2);
    else if (input_is(section, "type", "UnitDisc"))
        request->rings = input_int(section, "N");
    else
        request->file = input_file(section, "mesh_file");
    if (input_is(section, "type", "XML") && input_has(section, "facet_region_file"))
        request->region_file = input_file(section, "facet_region_file");

    const Node *move = input_at(section, "move"), *periodic = input_at(section, "periodic");
    request->moves = input_count(move);
    for (int d = 0; d < request->moves && d < 3; d++)
        request->move[d] = input_expression(input_item(move, d), "");
    for (int i = 0; i < input_count(periodic); i++)
        for (int d = 0; d < 3; d++)
            request->periodic[d] |= input_string(input_item(periodic, i), "")[0] == "xyz"[d];
}

static bool fits(const Request *request, double cells, int dim, Problem *problem) {
    return capacity_check(&request->capacity, cells, dim, request->degree,
                          input_where(request->section, ""), problem);
}

static bool generate(const Request *request, MeshDescription *mesh, Problem *problem) {
    const int *n = request->n;
    double squares = (double)n[0] * n[1];
    int halves = request->diagonal == DIAGONAL_CROSSED ? 4 : 2;
    if (request->rings && fits(request, 6.0 * request->rings * request->rings, 2, problem))
        *mesh = generate_disc(request->rings);
    if (request->dim == 2 && fits(request, halves * squares, 2, problem))
        *mesh = generate_rectangle(request->low, request->high, n, request->diagonal);
    if (request->dim == 3 && fits(request, 6 * squares * n[2], 3, problem))
        *mesh = generate_box(request->low, request->high, n);
    return !problem->found;
}

static bool load(const Request *request, MeshDescription *mesh, Problem *problem) {
    double max_bytes = request->capacity.first_node / 4;
    return mesh_read(request->file, max_bytes, mesh, problem) &&
           fits(request, mesh->cells, mesh->dim, problem) &&
           (!request->region_file ||
            mesh_read_regions(request->region_file, max_bytes, mesh, problem));
}

/* `move` is the displacement of each node, as a function of where it was. */
static bool move_nodes(const Request *request, MeshDescription *mesh, Problem *problem) {
    Where where = input_where(request->section, "move");
    int dim = mesh->dim;
    if (request->moves != dim)
        return problem_set(
            problem, where,
            "`move` needs %d expressions for this mesh, one for each axis, but has %d", dim,
            request->moves);
    mesh->origin = where;
    for (int32_t node = 0; node < mesh->nodes; node++) {
        double *x = mesh->x + (size_t)node * dim, old[3] = {0};
        memcpy(old, x, (size_t)dim * sizeof *x);
        for (int d = 0; d < dim; d++) {
            x[d] += expression_value(request->move[d], old, NULL, false);
            if (!isfinite(x[d]))
                return problem_set(problem, where, "`move` is not finite along %c at the node %s",
                                   "xyz"[d], point_text(dim, old).text);
        }
    }
    return true;
}

static void want_plate(MeshDescription *mesh, const char *name) {
    for (GroupDescription *g = mesh->groups; g < mesh->groups + mesh->group_count; g++) {
        char tag[16];
        snprintf(tag, sizeof tag, "%d", g->tag);
        if (!strcmp(name, tag) || (g->name && !strcmp(name, g->name)))
            g->inner = INNER_WANTED;
    }
}

/* A condition on the velocity makes a wall of a group, wherever that lies. */
static void want_plates(const Node *regions, MeshDescription *mesh) {
    for (int r = 0; r < input_count(regions); r++) {
        const Node *region = input_item(regions, r);
        if (input_is(region, "selector", "code") ||
            !(input_has(region, "u") || input_has(region, "u0")))
            continue;
        const Node *names = input_at(region, "mesh_facet_regions");
        for (int i = 0; i < input_count(names); i++)
            want_plate(mesh, input_string(input_item(names, i), ""));
    }
}

static bool describe(const Request *request, MeshDescription *mesh, Problem *problem) {
    if (!(request->file ? load : generate)(request, mesh, problem))
        return false;
    want_plates(request->regions, mesh);
    mesh->origin = input_where(request->section, "");
    mesh->periodic_origin = input_where(request->section, "periodic");
    memcpy(mesh->periodic, request->periodic, sizeof mesh->periodic);
    if (mesh->dim == 2 && mesh->periodic[2])
        return problem_set(problem, mesh->periodic_origin,
                           "a 2D mesh cannot be periodic in z; its axes are x and y");
    return !request->moves || move_nodes(request, mesh, problem);
}

PetscErrorCode mesh_create(MPI_Comm comm, const Input *input, Mesh **mesh) {
    PetscFunctionBeginUser;
    int rank;
    PetscCallMPI(MPI_Comm_rank(comm, &rank));
    Request request = {.section = input_at(input_root(input), "mesh"),
                       .degree = input_int(input_root(input), "solver/polynomial_degree_velocity")};
    if (!input_is(input_root(input), "solver/type", "AnalyticalSolution"))
        request.regions = input_at(input_root(input), "boundary_conditions");
    PetscCall(capacity_measure(comm, &request.capacity));
    read_request(&request);

    MeshDescription description = {0};
    Problem problem = {0};
    if (rank == 0 && !describe(&request, &description, &problem))
        description_clear(&description);
    free(request.file);
    free(request.region_file);
    problem_raise(&problem);
    PetscCall(mesh_build(comm, &description, mesh));
    enum { MOST_BASINS = 1000 }; /* each takes a pass over the mesh in every step */
    if ((*mesh)->basins > MOST_BASINS)
        fail(EXIT_BAD_INPUT, input_where(request.section, ""),
             "the mesh falls into %d parts that share no facet; merge the nodes that coincide",
             (*mesh)->basins);
    PetscFunctionReturn(0);
}
