/* Finds each cell's neighbours and each facet's groups. The sides of a facet go to a rank that
 * their key chooses, which sorts them so that they come together, and tells each of the other. */
#include "mesh/array.h"
#include "mesh/simplex.h"
#include "mesh/whole.h"

/* A facet as one of its cells sees it. */
typedef struct {
    int32_t key[3];
    int32_t place;
    Local slot; /* where it was before the sort */
    int8_t facet;
    int8_t shift;  /* that all its corners have */
    bool in_front; /* which side of the facet, oriented by its vertices' order, the cell is on */
} Side;

/* What a side is told. */
typedef struct {
    int32_t sides, neighbour, membership;
    int8_t facing;
    bool folded, wraps;
} Verdict;

typedef struct {
    const MeshDescription *mesh;
    Whole *whole;
    Local count;
    Side *sides;       /* those that meet here, sorted */
    Verdict *verdicts; /* by slot */
} Meeting;

/* A key that is the same for a facet and its periodic image, but differs between the facets that
 * join the same vertices either way round a period. */
static Side side_with_corners(int dim, const Point *corners) {
    int32_t shared = 7;
    for (int i = 0; i < dim; i++)
        shared &= corners[i].shift;
    Side side = {.shift = (int8_t)shared};
    for (int i = 0; i < dim; i++)
        side.key[i] = 8 * corners[i].vertex + (corners[i].shift & ~shared);
    array_sort_few(side.key, dim);
    return side;
}

static Side side_of_cell(int dim, const CellRecord *cell, int facet) {
    Point corners[3];
    for (int i = 0; i < dim; i++)
        corners[i] = (Point){.vertex = cell->vertex[i + (i >= facet)],
                             .shift = (unsigned char)cell->shift[i + (i >= facet)]};
    Side side = side_with_corners(dim, corners);
    side.place = cell->place;
    side.facet = (int8_t)facet;
    side.in_front = (simplex_signed_volume(dim, cell->x) > 0) == (facet % 2 == 0);
    return side;
}

/* By a hash, since the least vertices of facets crowd at the low numbers. Frees the sides. */
static Side *send_sides(Team team, Side *sides, Local count, Post *post) {
    int32_t *to = NEW(int32_t, count);
    for (Local s = 0; s < count; s++) {
        uint64_t hash = 0;
        for (int i = 0; i < 3; i++)
            hash = hash_word(hash, (uint64_t)sides[s].key[i]);
        to[s] = (int32_t)((hash >> 32) % (uint64_t)team_size(team));
    }
    *post = post_to(team, count, to);
    Side *arrived = post_send(post, sides, sizeof *sides);
    FREE_ALL(to, sides);
    return arrived;
}

static Local end_of_run(const Meeting *meeting, const Side *side, Local first) {
    while (first < meeting->count && !array_compare_triples(side, &meeting->sides[first]))
        first++;
    return first;
}

static void pair_sides(const Meeting *meeting) {
    for (Local first = 0, end; first < meeting->count; first = end) {
        end = end_of_run(meeting, &meeting->sides[first], first);
        for (Local s = first; s < end; s++) {
            const Side *side = &meeting->sides[s], *other = &meeting->sides[first + end - 1 - s];
            meeting->verdicts[side->slot] =
                (Verdict){.sides = end - first,
                          .neighbour = other == side ? NONE : other->place,
                          .membership = NONE,
                          .facing = other->facet,
                          .folded = other != side && other->in_front == side->in_front,
                          .wraps = other->shift != side->shift};
        }
    }
}

/* The slots of the sides here that are in a group. A tagged facet may be no facet of the mesh. */
static Local *find_tagged(const Meeting *meeting, const Point *points,
                          const GroupDescription *group, Local *count) {
    int dim = meeting->mesh->dim;
    Team team = meeting->whole->team;
    Point *corners = team_fetch(team, meeting->mesh->all_nodes, points, sizeof *points,
                                group->count * dim, group->nodes);
    Side *sides = NEW(Side, group->count);
    for (Local f = 0; f < group->count; f++)
        sides[f] = side_with_corners(dim, corners + (size_t)f * dim);
    Post post;
    sides = send_sides(team, sides, group->count, &post);
    Local distinct = array_sort_unique(sides, post.received, sizeof *sides, array_compare_triples);
    Local *slots = NEW(Local, 0);
    *count = 0;
    for (const Side *side = sides; side < sides + distinct; side++) {
        Local s =
            array_bound(meeting->sides, meeting->count, sizeof *side, side, array_compare_triples);
        for (Local end = end_of_run(meeting, side, s); s < end; s++) {
            slots = array_grow(slots, *count, sizeof *slots);
            slots[(*count)++] = meeting->sides[s].slot;
        }
    }
    post_clear(&post);
    FREE_ALL(sides, corners);
    return slots;
}

/* Puts a group in front of its facets' lists. Every rank makes all the lists that any needs. */
static void tag_facets(const Meeting *meeting, const Point *points, int g) {
    Whole *whole = meeting->whole;
    int *lists = &whole->outline.membership_count, known = *lists;
    Local count, *slots = find_tagged(meeting, points, &meeting->mesh->groups[g], &count);
    int32_t *longer = NEW(int32_t, known + 1); /* by the list's number + 1, since NONE is one */
    for (Local i = 0; i < count; i++)
        longer[meeting->verdicts[slots[i]].membership + 1] = 1;
    team_reduce(whole->team, longer, known + 1, MPI_INT32_T, MPI_MAX);
    for (int32_t rest = NONE; rest < known; rest++)
        if (longer[rest + 1]) {
            whole->memberships = array_grow(whole->memberships, *lists, sizeof(Membership));
            whole->memberships[*lists] = (Membership){g, rest};
            longer[rest + 1] = (*lists)++;
        }
    for (Local i = 0; i < count; i++)
        meeting->verdicts[slots[i]].membership = longer[meeting->verdicts[slots[i]].membership + 1];
    FREE_ALL(longer, slots);
}

/* One for each facet of each record. */
static Verdict *hear_verdicts(const MeshDescription *mesh, const Point *points, Whole *whole) {
    int facets = mesh->dim + 1;
    Side *sides = NEW(Side, (size_t)whole->count * facets);
    for (Local s = 0; s < whole->count * facets; s++)
        sides[s] = side_of_cell(mesh->dim, &whole->cells[s / facets], s % facets);
    Post post;
    sides = send_sides(whole->team, sides, whole->count * facets, &post);
    for (Local s = 0; s < post.received; s++)
        sides[s].slot = s;
    qsort(sides, (size_t)post.received, sizeof *sides, array_compare_triples);
    Meeting meeting = {mesh, whole, post.received, sides, NEW(Verdict, post.received)};
    pair_sides(&meeting);
    for (int g = 0; g < mesh->group_count; g++)
        tag_facets(&meeting, points, g);
    Verdict *verdicts = post_reply(&post, meeting.verdicts, sizeof *verdicts);
    post_clear(&post);
    FREE_ALL(meeting.verdicts, sides);
    return verdicts;
}

static PointText facet_text(int dim, const CellRecord *cell, int facet) {
    double midpoint[3] = {0};
    for (int i = 0; i <= dim; i++)
        for (int d = 0; d < dim && i != facet; d++)
            midpoint[d] += cell->x[i * dim + d] / dim;
    return point_text(dim, midpoint);
}

/* The periodic axis on a side of which the facet lies, or NONE. */
static int periodic_side(const Outline *outline, const CellRecord *cell, int facet) {
    int dim = outline->dim;
    for (int d = 0; d < dim; d++) {
        int low = 0, high = 0;
        for (int i = 0; i <= dim; i++) {
            low += i != facet && cell->x[i * dim + d] == outline->low[d];
            high += i != facet && cell->x[i * dim + d] == outline->high[d];
        }
        if (outline->period[d] > 0 && (low == dim || high == dim))
            return d;
    }
    return NONE;
}

static bool check_facet(const MeshDescription *mesh, const Whole *whole, Local c, int facet,
                        Verdict verdict, Problem *problem) {
    const CellRecord *cell = &whole->cells[c];
    if (verdict.sides > 2)
        return problem_set(problem, description_where(mesh, c),
                           "%d cells share the facet at %s; mesh each part of the domain once, "
                           "and join parts that overlap with BooleanFragments in Gmsh",
                           verdict.sides, facet_text(mesh->dim, cell, facet).text);
    if (verdict.folded)
        return problem_set(problem, description_where(mesh, c),
                           "the mesh is folded: the two cells of the facet at %s overlap; %s",
                           facet_text(mesh->dim, cell, facet).text,
                           mesh->file ? "mesh it again, and check any `move`"
                                      : "`move` must keep the nodes in their order");
    /* Periodic sides with the same nodes may still be cut into different triangles. */
    int axis = verdict.sides == 1 ? periodic_side(&whole->outline, cell, facet) : NONE;
    return axis == NONE ||
           problem_set(problem, mesh->periodic_origin,
                       "the mesh is not periodic in %c: the facet at %s has none like it on the "
                       "opposite side; mesh them alike, with Periodic Surface in Gmsh",
                       "xyz"[axis], facet_text(mesh->dim, cell, facet).text);
}

bool whole_connect(const MeshDescription *description, const Point *points, Whole *whole,
                   Problem *problem) {
    Verdict *verdicts = hear_verdicts(description, points, whole), *verdict = verdicts;
    for (Local c = 0; c < whole->count && !problem->found; c++)
        for (int f = 0; f <= description->dim; f++, verdict++) {
            check_facet(description, whole, c, f, *verdict, problem);
            whole->cells[c].neighbour[f] = verdict->neighbour;
            whole->cells[c].membership[f] = verdict->membership;
            whole->cells[c].facing[f] = verdict->facing;
            whole->cells[c].wraps[f] = verdict->wraps;
        }
    free(verdicts);
    return team_agree(whole->team, problem);
}
