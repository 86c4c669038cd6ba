#include "mesh/create.h"

#include <math.h>
#include <stdio.h>

#include "base/disk.h"
#include "base/log.h"
#include "base/memory.h"
#include "mesh/build.h"
#include "mesh/capacity.h"
#include "mesh/files/read.h"
#include "mesh/files/stored.h"
#include "mesh/generate.h"

/* A stand-in this fine shows most regions, and takes seconds to check. */
static const double STAND_IN_CELLS = 100e3;

/* From here on it pays to convert a file that only rank 0 can read. */
static const double LARGE_FILE_CELLS = 1e6;

/* The `mesh` section. */
typedef struct {
    Team team;
    const Node *section;
    const Node *regions; /* whose groups may be plates; null if the flow is prescribed */
    int degree;
    Capacity capacity;

    char *file, *region_file; /* or a grid, or rings */
    Grid grid;
    int rings;

    int refine, moves;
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
    request->grid.dim = dim;
    for (int d = 0; d < dim; d++) {
        request->grid.n[d] = input_int(section, KEYS[d][0]);
        request->grid.low[d] = input_real(section, KEYS[d][1]);
        request->grid.high[d] = input_real(section, KEYS[d][2]);
    }
    if (dim == 2)
        request->grid.diagonal = read_diagonal(section);
}

static PetscErrorCode read_request(MPI_Comm comm, const Input *input, Request *request) {
    const Node *root = input_root(input), *section = input_at(root, "mesh");
    *request = (Request){.team = team_of(comm),
                         .section = section,
                         .degree = input_int(root, "solver/polynomial_degree_velocity"),
                         .refine = input_int(section, "refine")};
    if (!input_is(root, "solver/type", "AnalyticalSolution"))
        request->regions = input_at(root, "boundary_conditions");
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
    return capacity_measure(comm, &request->capacity);
}

/* Ends the run if any rank has a problem. */
static void stop_at(const Problem *problem, Team team, MeshDescription *mesh) {
    if (!team_agree(team, problem))
        description_clear(mesh);
    problem_raise(problem);
}

/* Also frees the names of the files. */
static MeshDescription load(const Request *request) {
    Team team = request->team;
    MeshDescription mesh = {0};
    Problem problem = {0};
    double max_bytes = request->capacity.first_rank / 4;
    if (team_sum(team, team.rank == 0 && store_recognise(request->file)))
        mesh = stored_load(request->file, team);
    else if (team.rank == 0 && mesh_read(request->file, max_bytes, &mesh, &problem) &&
             request->region_file)
        mesh_read_regions(request->region_file, max_bytes, &mesh, &problem);
    if (!mesh.dealt && mesh.cells > LARGE_FILE_CELLS && team.others)
        log_info("Rank 0 has read %s alone; --save-mesh converts it for all to read.", mesh.file);
    free(request->file);
    free(request->region_file);
    if (team_agree(team, &problem))
        description_deal(team, &mesh, &problem);
    stop_at(&problem, team, &mesh);
    return mesh;
}

/* What the request will come to. `loaded` is its file's mesh, or empty. */
static Size size_of(const Request *request, const MeshDescription *loaded) {
    Size size = {loaded->all_cells, loaded->dim, request->degree};
    if (request->rings)
        size = (Size){6.0 * request->rings * request->rings, 2, request->degree};
    if (request->grid.dim)
        size = (Size){grid_cells(&request->grid), request->grid.dim, request->degree};
    size.cells = ldexp(size.cells, size.dim * request->refine);
    return size;
}

/* Returns whether it could. A periodic axis needs its two cells. */
static bool coarsen(Request *request) {
    if (request->refine)
        return request->refine--;
    bool could = false;
    int *counts[] = {&request->rings, request->grid.n, request->grid.n + 1, request->grid.n + 2};
    for (int i = 0; i < COUNT(counts); i++)
        if (*counts[i] > 2) {
            *counts[i] = (*counts[i] + 1) / 2;
            could = true;
        }
    return could;
}

/* Refuses a request that is too large. If it is so only for --check on this machine, it is made
 * coarser where it can be, and the result is false if that is not enough. */
static bool admit(Request *request, MeshDescription *mesh, Where where, bool *stand_in) {
    const Capacity *capacity = &request->capacity;
    Size size = size_of(request, mesh);
    Problem problem = {0};
    capacity_check(capacity, size, where, &problem);
    stop_at(&problem, request->team, mesh);
    if (!capacity->only_check || capacity_holds_case(capacity, size))
        return true;
    capacity_log_needs(capacity, size);
    while ((size.cells > STAND_IN_CELLS || !capacity_holds_case(capacity, size)) &&
           coarsen(request)) {
        size = size_of(request, mesh);
        *stand_in = true;
    }
    if (*stand_in)
        log_info("A coarser mesh stands in for it, and may miss a region that is narrower than its "
                 "cells.");
    return capacity_holds_case(capacity, size);
}

static PetscErrorCode end_check(const Request *request, MeshDescription *description) {
    bool holds = capacity_holds_mesh(&request->capacity, size_of(request, description));
    if (holds) {
        Mesh *mesh;
        PetscCall(mesh_build(request->team.comm, description, &mesh));
        PetscCall(mesh_log_summary(mesh));
        mesh_destroy(mesh);
    }
    log_info("The keys of the case%s are valid. Its %sregions, fields, forms and probes were not "
             "checked; for those, check it on a coarser mesh.",
             holds ? " and its mesh" : "", holds ? "" : "cells, ");
    fail_end_check();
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

static void shape(const Request *request, MeshDescription *mesh) {
    Problem problem = {0};
    want_plates(request->regions, mesh);
    mesh->origin = input_where(request->section, "");
    mesh->periodic_origin = input_where(request->section, "periodic");
    memcpy(mesh->periodic, request->periodic, sizeof mesh->periodic);
    for (int level = 0; description_deal(request->team, mesh, &problem) && level < request->refine;
         level++)
        description_refine(request->team, mesh);
    if (mesh->dim == 2 && mesh->periodic[2])
        problem_set(&problem, mesh->periodic_origin,
                    "a 2D mesh cannot be periodic in z; its axes are x and y");
    if (request->moves)
        move_nodes(request, mesh, &problem);
    stop_at(&problem, request->team, mesh);
}

PetscErrorCode mesh_describe(MPI_Comm comm, const Input *input, MeshDescription *mesh) {
    Request request;
    PetscCall(read_request(comm, input, &request));
    *mesh = request.file ? load(&request) : (MeshDescription){0};
    bool stand_in = false;
    bool whole = admit(&request, mesh, input_where(request.section, ""), &stand_in);
    if (request.grid.dim)
        *mesh = generate_grid(request.team, &request.grid);
    if (request.rings && request.team.rank == 0)
        *mesh = generate_disc(request.rings);
    shape(&request, mesh);
    mesh->stand_in = stand_in;
    return whole ? 0 : end_check(&request, mesh);
}

PetscErrorCode mesh_admit(MPI_Comm comm, MeshDescription *mesh, int degree) {
    Request request = {.team = team_of(comm), .degree = degree};
    PetscCall(capacity_measure(comm, &request.capacity));
    /* A refusal clears the description, after it has copied the name. */
    bool whole = admit(&request, mesh, description_where(mesh, NONE), &mesh->stand_in);
    return whole ? 0 : end_check(&request, mesh);
}

PetscErrorCode mesh_create(MPI_Comm comm, const Input *input, Mesh **mesh) {
    MeshDescription description;
    PetscCall(mesh_describe(comm, input, &description));
    return mesh_build(comm, &description, mesh);
}

PetscErrorCode mesh_save(MPI_Comm comm, const Input *input, const char *path) {
    Request request;
    PetscCall(read_request(comm, input, &request));
    if (!request.file)
        fail(EXIT_BAD_INPUT, input_where(request.section, "type"),
             "--save-mesh converts a mesh_file, and this mesh is built in");
    fail_if_any(request.team.rank == 0 && disk_has(path), EXIT_BAD_INPUT, NOWHERE,
                "--save-mesh would write over %s; remove it, or choose another name", path);
    MeshDescription mesh = load(&request);
    stored_save(path, request.team, &mesh);
    log_info("Wrote the %d cells to %s. Name that as mesh_file, and keep the other keys.",
             mesh.all_cells, path);
    description_clear(&mesh);
    return 0;
}
