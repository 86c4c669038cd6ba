/* Thin plates: the cells on the two sides of a group's inner facets cease to be neighbours, so both
 * sides are boundary. The nodes stay those of the file, and so does the order of a cell's corners.
 * Vertices are doubled, or the limiter and the coarse pressure would reach through the plate. */
#include "base/log.h"
#include "mesh/array.h"
#include "mesh/whole.h"

/* ---- Disjoint sets: sets[i] leads towards the least member of i's set. */

static int32_t *sets_create(size_t count) {
    int32_t *sets = NEW(int32_t, count);
    for (size_t i = 0; i < count; i++)
        sets[i] = (int32_t)i;
    return sets;
}

static int32_t set_of(int32_t *sets, int32_t i) {
    while (sets[i] != i)
        i = sets[i] = sets[sets[i]];
    return i;
}

static void unite(int32_t *sets, int32_t a, int32_t b) {
    a = set_of(sets, a);
    b = set_of(sets, b);
    sets[PetscMax(a, b)] = PetscMin(a, b);
}

/* ---- Facets, each side as 4 * record + facet */

typedef struct {
    int32_t count, *sides; /* this rank's, of those inside the mesh */
    int32_t on_boundary;   /* it has others there, on any rank */
} Inner;

static Inner *list_inner_sides(const Whole *whole) {
    Inner *groups = NEW(Inner, whole->outline.group_count);
    for (Local c = 0; c < whole->count; c++)
        for (int f = 0; f <= whole->outline.dim; f++) {
            const CellRecord *cell = &whole->cells[c];
            for (int32_t m = cell->membership[f]; m != NONE; m = whole->memberships[m].rest) {
                Inner *inner = &groups[whole->memberships[m].group];
                inner->on_boundary |= cell->neighbour[f] == NONE;
                if (cell->neighbour[f] == NONE || cell->wraps[f])
                    continue;
                inner->sides = array_grow(inner->sides, inner->count, sizeof(int32_t));
                inner->sides[inner->count++] = 4 * c + f;
            }
        }
    for (int g = 0; g < whole->outline.group_count; g++)
        team_reduce(whole->team, &groups[g].on_boundary, 1, MPI_INT32_T, MPI_MAX);
    return groups;
}

static int32_t neighbour_at(const Whole *whole, int32_t side) {
    return whole->cells[side / 4].neighbour[side % 4];
}

/* The facets of a group that are still inside the mesh, on all ranks. */
static int count_uncut(const Whole *whole, const Inner *inner) {
    int sides = 0;
    for (int32_t i = 0; i < inner->count; i++)
        sides += neighbour_at(whole, inner->sides[i]) != NONE;
    return (int)(team_sum(whole->team, sides) / 2);
}

/* Each side's neighbour's entry in a table by place. */
static int32_t *look_across(const Whole *whole, const int32_t *table, const Inner *list) {
    int32_t *places = NEW(int32_t, list->count);
    for (int32_t i = 0; i < list->count; i++)
        places[i] = neighbour_at(whole, list->sides[i]);
    int32_t *entries =
        team_fetch(whole->team, whole->outline.cells, table, sizeof *table, list->count, places);
    free(places);
    return entries;
}

/* Unites this rank's cells across all facets but the group's, and lists the ways to other ranks. */
static Inner unite_around(const Whole *whole, const Inner *inner, int32_t *sets) {
    int32_t first = team_first(whole->team, whole->outline.cells);
    Inner ways = {0};
    for (int32_t side = 0, shut = 0; side < 4 * whole->count; side++) {
        if (shut < inner->count && inner->sides[shut] == side) {
            shut++;
        } else if (side % 4 <= whole->outline.dim && neighbour_at(whole, side) != NONE) {
            int32_t other = neighbour_at(whole, side) - first;
            if (other >= 0 && other < whole->count) {
                unite(sets, side / 4, other);
            } else {
                ways.sides = array_grow(ways.sides, ways.count, sizeof(int32_t));
                ways.sides[ways.count++] = side;
            }
        }
    }
    return ways;
}

/* For each cell, the least place that it can reach with the group shut. That spreads by one rank in
 * a round. */
static int32_t *find_pieces(const Whole *whole, const Inner *inner) {
    int32_t *sets = sets_create((size_t)whole->count), *least = NEW(int32_t, whole->count);
    Inner ways = unite_around(whole, inner, sets);
    for (Local c = 0; c < whole->count; c++)
        least[c] = whole->cells[c].place;
    for (bool changed = true; team_sum(whole->team, changed);) {
        for (Local c = 0; c < whole->count; c++)
            least[c] = least[set_of(sets, c)];
        int32_t *theirs = look_across(whole, least, &ways);
        changed = false;
        for (int32_t i = 0; i < ways.count; i++) {
            int32_t *ours = &least[set_of(sets, ways.sides[i] / 4)];
            changed |= theirs[i] < *ours;
            *ours = PetscMin(*ours, theirs[i]);
        }
        free(theirs);
    }
    FREE_ALL(ways.sides, sets);
    return least;
}

/* Whether no way would be left from one side of some facet to the other. */
static bool divides(const Whole *whole, const Inner *inner) {
    int32_t *pieces = find_pieces(whole, inner), *theirs = look_across(whole, pieces, inner);
    bool divided = false;
    for (int32_t i = 0; i < inner->count; i++)
        divided |= pieces[inner->sides[i] / 4] != theirs[i];
    FREE_ALL(theirs, pieces);
    return team_sum(whole->team, divided) > 0;
}

/* A group of "all surfaces" holds the seams between the volumes too, which are meant as no walls.
 */
static bool is_plate(const MeshDescription *mesh, const Whole *whole, int g, const Inner *inner) {
    const GroupDescription *group = &mesh->groups[g];
    int count = count_uncut(whole, inner);
    if (group->inner != INNER_WANTED || !inner->on_boundary || count == 0)
        return group->inner != INNER_PASSED_OVER;
    bool seams = divides(whole, inner);
    log_warning(description_where(mesh, NONE),
                "group %d (%s) lies on the boundary, but has %d facets inside the mesh too; %s",
                group->tag, group->name ? group->name : "no name", count,
                seams ? "they would cut it in pieces, so they are taken for seams and are no "
                        "walls; to make them walls, give them a group of their own"
                      : "they become thin plates");
    return !seams;
}

/* ---- Vertices */

/* A corner, as the home of its vertex sees it. */
typedef struct {
    int32_t vertex, place, unused;
    int32_t neighbour[4]; /* across the facets that meet there; else NONE */
    Local slot;           /* where it was before the sort */
} Corner;

static Corner *gather_corners(const Whole *whole, const Post *post) {
    int per_cell = whole->outline.dim + 1;
    Corner *corners = NEW(Corner, post->sent);
    for (Local i = 0; i < post->sent; i++) {
        const CellRecord *cell = &whole->cells[i / per_cell];
        corners[i] = (Corner){.vertex = cell->vertex[i % per_cell], .place = cell->place};
        for (int f = 0; f < 4; f++)
            corners[i].neighbour[f] = f < per_cell && f != i % per_cell ? cell->neighbour[f] : NONE;
    }
    Corner *arrived = post_send(post, corners, sizeof *corners);
    for (Local i = 0; i < post->received; i++)
        arrived[i].slot = i;
    qsort(arrived, (size_t)post->received, sizeof *arrived, array_compare_triples);
    free(corners);
    return arrived;
}

/* Sets of corners: those that reach each other through facets. */
static int32_t *find_fans(const Corner *corners, Local count) {
    int32_t *fans = sets_create((size_t)count);
    for (Local i = 0; i < count; i++)
        for (int f = 0; f < 4; f++) {
            Corner other = {.vertex = corners[i].vertex, .place = corners[i].neighbour[f]};
            if (other.place > corners[i].place)
                unite(fans, i,
                      array_bound(corners, count, sizeof other, &other, array_compare_triples));
        }
    return fans;
}

/* Each fan becomes a vertex. The copies of one follow each other, which keeps corners sorted. */
static void double_vertices(Whole *whole) {
    Post post = whole_post_corners(whole);
    Corner *corners = gather_corners(whole, &post);
    int32_t *fans = find_fans(corners, post.received), *answers = NEW(int32_t, post.received);
    int32_t own = 0, per_cell = whole->outline.dim + 1;
    for (Local i = 0; i < post.received; i++)
        own += fans[i] == i;
    int32_t next = (int32_t)team_before(whole->team, own);
    whole->outline.vertices = (int32_t)team_sum(whole->team, own);
    for (Local i = 0; i < post.received; i++)
        answers[corners[i].slot] = fans[i] == i ? next++ : answers[corners[set_of(fans, i)].slot];
    int32_t *vertices = post_reply(&post, answers, sizeof *answers);
    for (Local i = 0; i < post.sent; i++)
        whole->cells[i / per_cell].vertex[i % per_cell] = vertices[i];
    post_clear(&post);
    FREE_ALL(vertices, answers, fans, corners);
}

void whole_cut_plates(const MeshDescription *description, Whole *whole) {
    int count = whole->outline.group_count;
    Inner *groups = list_inner_sides(whole);
    bool *plate = NEW(bool, count), any = false;
    for (int g = 0; g < count; g++)
        plate[g] = is_plate(description, whole, g, &groups[g]);
    for (int g = 0; g < count; g++)
        for (int32_t i = 0; plate[g] && i < groups[g].count; i++) {
            whole->cells[groups[g].sides[i] / 4].neighbour[groups[g].sides[i] % 4] = NONE;
            any = true;
        }
    for (int g = 0; g < count; g++) {
        whole->groups[g].inner = count_uncut(whole, &groups[g]);
        free(groups[g].sides);
    }
    if (team_sum(whole->team, any))
        double_vertices(whole);
    free(plate);
    free(groups);
}
