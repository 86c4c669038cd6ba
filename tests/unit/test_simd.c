/* Gathers and scatters move exactly the entries that they are asked for. */
#include "abi/simd.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmocka.h>

enum { CELLS = 5, LONGEST = 19 };

/* Cell 4 is the last of its array, and cells repeat. */
static const int32_t cells[8] = {4, 0, 4, 2, 1, 3, 0, 4};

static size_t page_size(void) {
    return (size_t)sysconf(_SC_PAGESIZE);
}

/* The state is the end of a page, and touching the next one ends the test. */
static int guard(void **state) {
    char *pages = aligned_alloc(page_size(), 2 * page_size());
    *state = pages + page_size();
    return mprotect(*state, page_size(), PROT_NONE);
}

static int unguard(void **state) {
    const int status = mprotect(*state, page_size(), PROT_READ | PROT_WRITE);
    free((char *)*state - page_size());
    return status;
}

static double *numbered(void *end, int size) {
    double *array = (double *)end - size;
    for (int i = 0; i < size; i++)
        array[i] = i;
    return array;
}

static void test_gather(void **state) {
    for (int n = 1; n <= LONGEST; n++) {
        int32_t reversed[LONGEST];
        for (int i = 0; i < n; i++)
            reversed[i] = n - 1 - i;
        TfVector plain[LONGEST], ordered[LONGEST];
        const double *array = numbered(*state, CELLS * n);
        tf_gather(plain, array, cells, n, n);
        tf_gather_ordered(ordered, array, cells, n, n, reversed);
        for (int i = 0; i < n; i++)
            for (int lane = 0; lane < TF_LANES; lane++) {
                assert_int_equal((int)plain[i][lane], cells[lane] * n + i);
                assert_int_equal((int)ordered[n - 1 - i][lane], cells[lane] * n + i);
            }
    }
}

/* Each cell begins with an entry that must stay as it is. */
static void check_scatter(void *end, int n, int count, int add) {
    const int stride = n + 1;
    double *array = numbered(end, CELLS * stride), expected[CELLS * (LONGEST + 1)];
    TfVector values[LONGEST];
    memcpy(expected, array, sizeof(double) * CELLS * (size_t)stride);
    for (int i = 0; i < n; i++)
        for (int lane = 0; lane < TF_LANES; lane++) {
            values[i][lane] = 1000 * (lane + 1) + 7 * i;
            double *entry = &expected[cells[lane] * stride + 1 + i];
            if (lane < count)
                *entry = add * *entry + values[i][lane];
        }
    if (add)
        tf_scatter_add(array + 1, cells, count, stride, n, values);
    else
        tf_scatter(array + 1, cells, count, stride, n, values);
    for (int i = 0; i < CELLS * stride; i++)
        assert_int_equal((int)array[i], (int)expected[i]);
}

static void test_scatter(void **state) {
    for (int n = 1; n <= LONGEST; n++)
        for (int count = 1; count <= TF_LANES; count++)
            for (int add = 0; add < 2; add++)
                check_scatter(*state, n, count, add);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_gather),
                                       cmocka_unit_test(test_scatter)};
    return cmocka_run_group_tests(tests, guard, unguard);
}
