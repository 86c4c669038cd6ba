/* Checks a description and turns its cells into records, in the order of the curve. */
#include "mesh/whole.h"

#include <math.h>
#include <string.h>

#include "mesh/array.h"
#include "mesh/capacity.h"
#include "mesh/curve.h"
#include "mesh/simplex.h"

/* A cell this thin is flat but for the rounding of its coordinates. */
static const double FLAT = 1e-9;

static bool all_below(const int32_t *numbers, size_t count, int32_t limit) {
    for (size_t i = 0; i < count; i++)
        if (numbers[i] < 0 || numbers[i] >= limit)
            return false;
    return true;
}

static bool check_numbers(const MeshDescription *mesh, Problem *problem) {
    Where where = description_where(mesh, NONE);
    if ((mesh->dim != 2 && mesh->dim != 3) || mesh->cells < 1)
        return problem_set(problem, where, "the mesh has no triangles or tetrahedra");
    if (mesh->cells > MAX_CELLS || mesh->nodes > MAX_CELLS)
        return problem_set(problem, where, "the mesh has more than %d cells or nodes", MAX_CELLS);
    bool valid = all_below(mesh->cell_node, (size_t)mesh->cells * (mesh->dim + 1), mesh->nodes);
    for (int g = 0; g < mesh->group_count; g++)
        valid = valid && all_below(mesh->groups[g].nodes, (size_t)mesh->groups[g].count * mesh->dim,
                                   mesh->nodes);
    return valid || problem_set(problem, where, "the mesh is damaged: it uses nodes that it lacks");
}

/* A tagged facet with a node that no cell uses is no facet of the mesh. */
static void renumber_group(GroupDescription *group, int dim, const int32_t *number) {
    int32_t kept = 0;
    for (int32_t f = 0; f < group->count; f++) {
        bool used = true;
        for (int i = 0; i < dim; i++) {
            int32_t node = number[group->nodes[(size_t)f * dim + i]];
            group->nodes[(size_t)kept * dim + i] = node;
            used = used && node != NONE;
        }
        kept += used;
    }
    group->count = kept;
}

static void drop_unused_nodes(MeshDescription *mesh) {
    size_t dim = (size_t)mesh->dim, corners = (size_t)mesh->cells * (dim + 1);
    int32_t *number = NEW(int32_t, mesh->nodes), kept = 0;
    for (size_t i = 0; i < corners; i++)
        number[mesh->cell_node[i]] = 1;
    for (int32_t node = 0; node < mesh->nodes; node++) {
        number[node] = number[node] ? kept++ : NONE;
        if (number[node] != NONE)
            memmove(mesh->x + dim * number[node], mesh->x + dim * node, dim * sizeof(double));
    }
    mesh->nodes = kept;
    for (size_t i = 0; i < corners; i++)
        mesh->cell_node[i] = number[mesh->cell_node[i]];
    for (int g = 0; g < mesh->group_count; g++)
        renumber_group(&mesh->groups[g], mesh->dim, number);
    free(number);
}

static bool find_extent(const MeshDescription *mesh, Outline *outline, Problem *problem) {
    for (int d = 0; d < mesh->dim; d++) {
        outline->low[d] = outline->high[d] = mesh->x[d];
        for (int32_t node = 0; node < mesh->nodes; node++) {
            double x = mesh->x[(size_t)node * mesh->dim + d];
            if (!isfinite(x))
                return problem_set(problem, description_where(mesh, NONE),
                                   "a node of the mesh has the coordinate %g", x);
            outline->low[d] = fmin(outline->low[d], x);
            outline->high[d] = fmax(outline->high[d], x);
        }
    }
    return true;
}

static CellRecord record_of(const MeshDescription *mesh, const Image *images, int32_t id) {
    int dim = mesh->dim;
    const int32_t *nodes = mesh->cell_node + (size_t)id * (dim + 1);
    CellRecord cell = {.id = id};
    for (int i = 0; i <= dim; i++) {
        int32_t vertex = images[nodes[i]].vertex;
        int corner = 0;
        for (int j = 0; j <= dim; j++)
            corner += images[nodes[j]].vertex < vertex + (j < i);
        cell.node[corner] = nodes[i];
        cell.vertex[corner] = vertex;
        cell.neighbour[corner] = cell.membership[corner] = NONE;
        for (int d = 0; d < dim; d++)
            cell.x[corner * dim + d] = mesh->x[(size_t)nodes[i] * dim + d];
    }
    return cell;
}

static bool check_cell(const MeshDescription *mesh, const CellRecord *cell, Problem *problem) {
    int dim = mesh->dim;
    double centre[3];
    simplex_centre(dim, dim + 1, cell->x, centre);
    if (simplex_thickness(dim, cell->x) < FLAT)
        return problem_set(problem, description_where(mesh, cell->id),
                           "the cell at %s is flat: it has no %s; %s", point_text(dim, centre).text,
                           dim == 2 ? "area" : "volume",
                           mesh->file ? "remove slivers from the geometry, and mesh it again with "
                                        "Mesh.Optimize = 1"
                                      : "check the extent of the mesh, and `move`");
    for (int i = 0; i < dim; i++)
        if (cell->vertex[i] == cell->vertex[i + 1])
            return problem_set(problem, mesh->periodic_origin,
                               "the cell at %s touches both periodic sides; a periodic direction "
                               "needs at least two cells across",
                               point_text(dim, centre).text);
    return true;
}

static uint64_t hash_word(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    return hash ^ hash >> 29;
}

static uint64_t hash_cell(uint64_t hash, int dim, const CellRecord *cell) {
    for (int i = 0; i <= dim; i++)
        hash = hash_word(hash, (uint64_t)cell->vertex[i]);
    for (int i = 0; i < (dim + 1) * dim; i++) {
        uint64_t bits;
        memcpy(&bits, &cell->x[i], sizeof bits);
        hash = hash_word(hash, bits);
    }
    return hash;
}

typedef struct {
    uint64_t position;
    int32_t id;
} Stop;

static int compare_stops(const void *left, const void *right) {
    const Stop *a = left, *b = right;
    return a->position != b->position ? ORDER(a->position, b->position) : ORDER(a->id, b->id);
}

static bool record_cells(const MeshDescription *mesh, const Image *images, Whole *whole,
                         Problem *problem) {
    Outline *outline = &whole->outline;
    Stop *stops = NEW(Stop, mesh->cells);
    for (int32_t id = 0; id < mesh->cells; id++) {
        CellRecord cell = record_of(mesh, images, id);
        if (!check_cell(mesh, &cell, problem)) {
            free(stops);
            return false;
        }
        double centre[3];
        simplex_centre(mesh->dim, mesh->dim + 1, cell.x, centre);
        stops[id] = (Stop){curve_position(mesh->dim, outline->low, outline->high, centre), id};
        outline->fingerprint = hash_cell(outline->fingerprint, mesh->dim, &cell);
    }
    qsort(stops, (size_t)mesh->cells, sizeof *stops, compare_stops);
    whole->count = mesh->cells;
    whole->cells = NEW(CellRecord, mesh->cells);
    for (int32_t place = 0; place < mesh->cells; place++) {
        whole->cells[place] = record_of(mesh, images, stops[place].id);
        whole->cells[place].place = whole->cells[place].index = place;
    }
    free(stops);
    return true;
}

static int compare_groups(const void *left, const void *right) {
    const GroupDescription *a = left, *b = right;
    return ORDER(a->tag, b->tag);
}

static void record_groups(MeshDescription *mesh, Whole *whole) {
    if (mesh->group_count)
        qsort(mesh->groups, (size_t)mesh->group_count, sizeof *mesh->groups, compare_groups);
    whole->outline.group_count = mesh->group_count;
    whole->groups = NEW(FacetGroup, mesh->group_count);
    for (int g = 0; g < mesh->group_count; g++) {
        const char *name = mesh->groups[g].name;
        whole->groups[g].tag = mesh->groups[g].tag;
        whole->groups[g].name = name && *name ? format_text("%s", name) : NULL;
    }
}

bool whole_create(MeshDescription *description, Whole *whole, Problem *problem) {
    if (!check_numbers(description, problem))
        return false;
    drop_unused_nodes(description);
    whole->outline = (Outline){
        .dim = description->dim, .cells = description->cells, .nodes = description->nodes};
    record_groups(description, whole);
    Image *images = NEW(Image, description->nodes);
    bool sound = find_extent(description, &whole->outline, problem) &&
                 whole_join_sides(description, &whole->outline, images, problem) &&
                 record_cells(description, images, whole, problem) &&
                 whole_connect(description, images, whole, problem);
    free(images);
    return sound;
}

void whole_clear(Whole *whole) {
    for (int g = 0; g < whole->outline.group_count; g++)
        free(whole->groups[g].name);
    free(whole->groups);
    free(whole->memberships);
    free(whole->cells);
    *whole = (Whole){0};
}
