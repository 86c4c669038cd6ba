/* Sorts the cells of all ranks along the curve, by their keys alone. */
#include "mesh/array.h"
#include "mesh/curve.h"
#include "mesh/simplex.h"
#include "mesh/whole.h"

typedef struct {
    uint64_t position;
    int32_t id;
    Local slot; /* where it was before a sort */
} Stop;

static int compare_stops(const void *left, const void *right) {
    const Stop *a = left, *b = right;
    return a->position != b->position ? ORDER(a->position, b->position) : ORDER(a->id, b->id);
}

static void sort_stops(Stop *stops, Local count) {
    for (Local s = 0; s < count; s++)
        stops[s].slot = s;
    qsort(stops, (size_t)count, sizeof *stops, compare_stops);
}

static Local count_before(const Stop *stops, Local count, uint64_t position) {
    return array_bound(stops, count, sizeof *stops, &(Stop){position, NONE, 0}, compare_stops);
}

/* The rank that sorts each stop. The positions where their stretches start are found bit by bit,
 * as the greatest with no more than a fair share before them. */
static int32_t *choose_sorters(const Whole *whole, const Stop *stops) {
    int ranks = team_size(whole->team);
    uint64_t *start = NEW(uint64_t, ranks);
    int32_t *before = NEW(int32_t, ranks), *sorter = NEW(int32_t, whole->count);
    for (uint64_t bit = UINT64_C(1) << 63; bit; bit >>= 1) {
        for (int r = 1; r < ranks; r++)
            before[r] = count_before(stops, whole->count, start[r] | bit);
        team_reduce(whole->team, before, ranks, MPI_INT32_T, MPI_SUM);
        for (int r = 1; r < ranks; r++)
            if (before[r] <= team_start(whole->team, whole->outline.cells, r))
                start[r] |= bit;
    }
    for (Local s = 0, r = 0; s < whole->count; s++) {
        while (r + 1 < ranks && stops[s].position >= start[r + 1])
            r++;
        sorter[s] = r;
    }
    free(before);
    free(start);
    return sorter;
}

void whole_follow_curve(Whole *whole) {
    const Outline *outline = &whole->outline;
    Stop *stops = NEW(Stop, whole->count);
    for (Local c = 0; c < whole->count; c++) {
        double centre[3];
        simplex_centre(outline->dim, outline->dim + 1, whole->cells[c].x, centre);
        stops[c].position = curve_position(outline->dim, outline->low, outline->high, centre);
        stops[c].id = whole->cells[c].id;
    }
    sort_stops(stops, whole->count);
    int32_t *sorter = choose_sorters(whole, stops);
    Post post = post_to(whole->team, whole->count, sorter);
    Stop *stretch = post_send(&post, stops, sizeof *stops);
    sort_stops(stretch, post.received);
    int32_t *answers = NEW(int32_t, post.received);
    int32_t first = (int32_t)team_before(whole->team, post.received);
    for (Local s = 0; s < post.received; s++)
        answers[stretch[s].slot] = first + s;
    int32_t *places = post_reply(&post, answers, sizeof *answers);
    for (Local s = 0; s < whole->count; s++)
        whole->cells[stops[s].slot].place = places[s];
    post_clear(&post);
    FREE_ALL(places, answers, stretch, sorter, stops);
}
