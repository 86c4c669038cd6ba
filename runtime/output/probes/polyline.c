#include "output/probes/polyline.h"

#include <string.h>

#include "base/memory.h"

typedef struct {
    const Rows *segments;
    const double **sorted; /* by the name of the start */
    bool *used;
    Rows points;
    int lines;
} Joiner;

static int by_start(const void *a, const void *b) {
    const double *r = *(const double *const *)a, *s = *(const double *const *)b;
    double difference = r[SEGMENT_FROM] - s[SEGMENT_FROM];
    return difference != 0 ? (difference > 0) - (difference < 0) : (r > s) - (r < s);
}

/* The place in `sorted` of the first segment from there that is not `taken`, or NONE. */
static Local find_start(const Joiner *joiner, double name, const bool *taken) {
    Local low = 0, count = joiner->segments->count;
    for (Local high = count; low < high;) {
        Local middle = low + (high - low) / 2;
        if (joiner->sorted[middle][SEGMENT_FROM] < name)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < count && joiner->sorted[low][SEGMENT_FROM] == name; low++)
        if (!taken[low])
            return low;
    return NONE;
}

static void add_point(Joiner *joiner, const double *x) {
    double *row = rows_add(&joiner->points);
    row[0] = joiner->lines;
    memcpy(row + 1, x, 3 * sizeof *x);
}

static void follow(Joiner *joiner, Local i) {
    add_point(joiner, joiner->sorted[i] + SEGMENT_X);
    for (; i != NONE; i = find_start(joiner, joiner->sorted[i][SEGMENT_TO], joiner->used)) {
        joiner->used[i] = true;
        add_point(joiner, joiner->sorted[i] + SEGMENT_X + 3);
    }
    joiner->lines++;
}

Rows polylines_join(const Rows *segments) {
    Local count = segments->count;
    Joiner joiner = {segments, NEW(const double *, count), NEW(bool, count), {.width = 4}, 0};
    for (Local i = 0; i < count; i++)
        joiner.sorted[i] = rows_at(segments, i);
    qsort((void *)joiner.sorted, (size_t)count, sizeof *joiner.sorted, by_start);

    bool *is_next = NEW(bool, count);
    for (Local i = 0; i < count; i++) {
        Local next = find_start(&joiner, joiner.sorted[i][SEGMENT_TO], is_next);
        if (next != NONE)
            is_next[next] = true;
    }
    for (int closed = 0; closed < 2; closed++)
        for (Local i = 0; i < count; i++)
            if (!joiner.used[i] && (closed || !is_next[i]))
                follow(&joiner, i);
    free(is_next);
    free(joiner.used);
    free((void *)joiner.sorted);
    return joiner.points;
}
