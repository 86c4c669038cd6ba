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

/* ---- Facets, each side as 4 * place + facet */

typedef struct {
    int32_t count, *sides; /* those inside the mesh */
    bool on_boundary;      /* it has others there */
} Inner;

/* Corner i of the facet. */
static int corner_of(int facet, int i) {
    return i + (i >= facet);
}

static bool joins_periodic_sides(const Whole *whole, const CellRecord *cell, int f) {
    const CellRecord *other = &whole->cells[cell->neighbour[f]];
    return cell->node[corner_of(f, 0)] != other->node[corner_of(cell->facing[f], 0)];
}

static Inner *list_inner_sides(const Whole *whole) {
    Inner *groups = NEW(Inner, whole->outline.group_count);
    for (const CellRecord *cell = whole->cells; cell < whole->cells + whole->count; cell++)
        for (int f = 0; f <= whole->outline.dim; f++)
            for (int32_t m = cell->membership[f]; m != NONE; m = whole->memberships[m].rest) {
                Inner *inner = &groups[whole->memberships[m].group];
                inner->on_boundary |= cell->neighbour[f] == NONE;
                if (cell->neighbour[f] == NONE || joins_periodic_sides(whole, cell, f))
                    continue;
                inner->sides = array_grow(inner->sides, inner->count, sizeof(int32_t));
                inner->sides[inner->count++] = 4 * cell->place + f;
            }
    return groups;
}

static int32_t neighbour_at(const Whole *whole, int32_t side) {
    return whole->cells[side / 4].neighbour[side % 4];
}

/* Whether no way would be left from one side of some facet to the other. */
static bool divides(const Whole *whole, const Inner *inner) {
    bool *shut = NEW(bool, 4 * (size_t)whole->count), divided = false;
    int32_t *pieces = sets_create((size_t)whole->count);
    for (int32_t i = 0; i < inner->count; i++)
        shut[inner->sides[i]] = true;
    for (int32_t side = 0; side < 4 * whole->count; side++)
        if (side % 4 <= whole->outline.dim && !shut[side] && neighbour_at(whole, side) != NONE)
            unite(pieces, side / 4, neighbour_at(whole, side));
    for (int32_t i = 0; i < inner->count; i++)
        divided |= set_of(pieces, inner->sides[i] / 4) !=
                   set_of(pieces, neighbour_at(whole, inner->sides[i]));
    free(pieces);
    free(shut);
    return divided;
}

/* A group of "all surfaces" holds the seams between the volumes too, which are meant as no walls.
 */
static bool is_plate(const MeshDescription *mesh, const Whole *whole, int g, const Inner *inner) {
    const GroupDescription *group = &mesh->groups[g];
    if (group->inner != INNER_WANTED || !inner->on_boundary || inner->count == 0)
        return group->inner != INNER_PASSED_OVER;
    bool seams = divides(whole, inner);
    log_warning(description_where(mesh, NONE),
                "group %d (%s) lies on the boundary, but has %d facets inside the mesh too; %s",
                group->tag, group->name ? group->name : "no name", inner->count / 2,
                seams ? "they would cut it in pieces, so they are taken for seams and are no "
                        "walls; to make them walls, give them a group of their own"
                      : "they become thin plates");
    return !seams;
}

/* ---- Vertices */

/* Sets of corners, as 4 * place + corner: those that reach each other through facets. */
static int32_t *find_fans(const Whole *whole) {
    int dim = whole->outline.dim;
    int32_t *fans = sets_create(4 * (size_t)whole->count);
    for (const CellRecord *cell = whole->cells; cell < whole->cells + whole->count; cell++)
        for (int f = 0; f <= dim; f++)
            for (int i = 0; i < dim && cell->neighbour[f] != NONE; i++)
                unite(fans, 4 * cell->place + corner_of(f, i),
                      4 * cell->neighbour[f] + corner_of(cell->facing[f], i));
    return fans;
}

/* Each fan becomes a vertex. The copies of one follow each other, which keeps corners sorted. */
static void double_vertices(Whole *whole) {
    int32_t *fans = find_fans(whole), *copy = NEW(int32_t, 4 * (size_t)whole->count);
    int32_t *first = NEW(int32_t, whole->outline.vertices + 1);
    for (int32_t corner = 0; corner < 4 * whole->count; corner++)
        if (corner % 4 <= whole->outline.dim && set_of(fans, corner) == corner)
            copy[corner] = first[whole->cells[corner / 4].vertex[corner % 4] + 1]++;
    for (int32_t v = 0; v < whole->outline.vertices; v++)
        first[v + 1] += first[v];
    for (CellRecord *cell = whole->cells; cell < whole->cells + whole->count; cell++)
        for (int i = 0; i <= whole->outline.dim; i++)
            cell->vertex[i] = first[cell->vertex[i]] + copy[set_of(fans, 4 * cell->place + i)];
    whole->outline.vertices = first[whole->outline.vertices];
    free(first);
    free(copy);
    free(fans);
}

static int count_uncut(const Whole *whole, const Inner *inner) {
    int sides = 0;
    for (int32_t i = 0; i < inner->count; i++)
        sides += neighbour_at(whole, inner->sides[i]) != NONE;
    return sides / 2;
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
    if (any)
        double_vertices(whole);
    free(plate);
    free(groups);
}
