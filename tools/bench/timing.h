/* Every microbenchmark reports its best repetition, in CPU time, and so does the peer's. */
#ifndef BENCH_TIMING_H
#define BENCH_TIMING_H

#include <math.h>
#include <time.h>

static inline double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline double best_seconds(void (*work)(void *), void *context, int repetitions) {
    double best = INFINITY;
    for (int i = 0; i < repetitions; i++) {
        const double start = cpu_seconds();
        work(context);
        best = fmin(best, cpu_seconds() - start);
    }
    return best;
}

#endif
