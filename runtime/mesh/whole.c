/* Checks a description and turns its cells into connected records, in the order of the curve. */
#include "mesh/whole.h"

#include <math.h>

#include "mesh/array.h"
#include "mesh/simplex.h"

/* A cell this thin is flat but for the rounding of its coordinates. */
static const double FLAT = 1e-9;

/* This rank's nodes, each a vertex of its own so far. Those that no cell uses get no number. */
static Point *list_points(const MeshDescription *mesh, Whole *whole) {
    Team team = whole->team;
    Post post = post_home(team, mesh->all_nodes, mesh->cells * (mesh->dim + 1), mesh->cell_node);
    int32_t *used = post_send(&post, mesh->cell_node, sizeof *used);
    int32_t first = team_first(team, mesh->all_nodes), count = 0;
    Point *points = NEW(Point, mesh->nodes);
    for (Local i = 0; i < post.received; i++)
        count += !points[used[i] - first].node++;
    int32_t next = (int32_t)team_before(team, count);
    whole->outline.nodes = (int32_t)team_sum(team, count);
    for (Local n = 0; n < mesh->nodes; n++) {
        points[n].node = points[n].node ? next++ : NONE;
        points[n].vertex = first + n;
        memcpy(points[n].x, mesh->x + (size_t)n * mesh->dim, mesh->dim * sizeof(double));
    }
    post_clear(&post);
    free(used);
    return points;
}

static bool find_extent(const MeshDescription *mesh, const Point *points, Whole *whole,
                        Problem *problem) {
    double *low = whole->outline.low, *high = whole->outline.high;
    for (int d = 0; d < mesh->dim; d++) {
        low[d] = INFINITY;
        high[d] = -INFINITY;
        for (const Point *point = points; point < points + mesh->nodes; point++) {
            if (point->node == NONE)
                continue;
            if (!isfinite(point->x[d]))
                problem_set(problem, description_where(mesh, NONE),
                            "a node of the mesh has the coordinate %g", point->x[d]);
            low[d] = fmin(low[d], point->x[d]);
            high[d] = fmax(high[d], point->x[d]);
        }
    }
    team_reduce(whole->team, low, mesh->dim, MPI_DOUBLE, MPI_MIN);
    team_reduce(whole->team, high, mesh->dim, MPI_DOUBLE, MPI_MAX);
    return team_agree(whole->team, problem);
}

static CellRecord record_of(int dim, const Point *corners) {
    CellRecord cell = {0};
    for (int i = 0; i <= dim; i++) {
        int corner = 0;
        for (int j = 0; j <= dim; j++)
            corner += corners[j].vertex < corners[i].vertex + (j < i);
        cell.node[corner] = corners[i].node;
        cell.vertex[corner] = corners[i].vertex;
        cell.shift[corner] = (int8_t)corners[i].shift;
        memcpy(cell.x + (size_t)corner * dim, corners[i].x, dim * sizeof(double));
    }
    return cell;
}

static bool check_cell(const MeshDescription *mesh, Local c, const CellRecord *cell,
                       Problem *problem) {
    int dim = mesh->dim;
    double centre[3];
    simplex_centre(dim, dim + 1, cell->x, centre);
    if (simplex_thickness(dim, cell->x) < FLAT)
        return problem_set(problem, description_where(mesh, c),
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

/* Checkpoints hold this chain through all cells, so the ranks must take turns. */
static void take_fingerprint(Whole *whole) {
    Outline *outline = &whole->outline;
    for (int r = 0; r < team_size(whole->team); r++) {
        for (Local c = 0; r == whole->team.rank && c < whole->count; c++)
            outline->fingerprint = hash_cell(outline->fingerprint, outline->dim, &whole->cells[c]);
        team_share(whole->team, r, &outline->fingerprint, sizeof outline->fingerprint);
    }
}

static bool record_cells(const MeshDescription *mesh, const Point *points, Whole *whole,
                         Problem *problem) {
    Point *corners = team_fetch(whole->team, mesh->all_nodes, points, sizeof *points,
                                mesh->cells * (mesh->dim + 1), mesh->cell_node);
    whole->count = mesh->cells;
    whole->cells = NEW(CellRecord, mesh->cells);
    for (Local c = 0; c < mesh->cells; c++) {
        CellRecord *cell = &whole->cells[c];
        *cell = record_of(mesh->dim, corners + (size_t)c * (mesh->dim + 1));
        cell->id = team_first(whole->team, mesh->all_cells) + c;
        cell->work = (int8_t)(mesh->work ? mesh->work[c] : 1);
        check_cell(mesh, c, cell, problem);
    }
    free(corners);
    if (!team_agree(whole->team, problem))
        return false;
    take_fingerprint(whole);
    whole_follow_curve(whole);
    return true;
}

static void move_to_places(Whole *whole) {
    int32_t *places = NEW(int32_t, whole->count);
    for (Local c = 0; c < whole->count; c++)
        places[c] = whole->cells[c].place;
    CellRecord *moved = team_settle(whole->team, whole->outline.cells, whole->cells, sizeof *moved,
                                    whole->count, places);
    FREE_ALL(whole->cells, places);
    whole->cells = moved;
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
    if (!description_deal(whole->team, description, problem))
        return false;
    whole->outline = (Outline){.dim = description->dim, .cells = description->all_cells};
    record_groups(description, whole);
    Point *points = list_points(description, whole);
    bool sound = find_extent(description, points, whole, problem) &&
                 whole_join_sides(description, whole, points, problem) &&
                 record_cells(description, points, whole, problem) &&
                 whole_connect(description, points, whole, problem);
    free(points);
    if (sound) {
        move_to_places(whole);
        whole_cut_plates(description, whole);
    }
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
