/* Incomplete Cholesky factors, against products with the matrices that they came from. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include "flow/cholesky.h"

#include <cmocka.h>

enum { N = 30 };

/* Symmetric, with a dominant diagonal, and no entry farther than `width` from it. */
static double banded(int width, int i, int j) {
    if (i == j)
        return 2 * width + 1 + i;
    return abs(i - j) <= width ? sin(i * j + i + j) : 0;
}

static double entry_of_a_chain(int width, int i, int j) {
    (void)width;
    if (i == j)
        return i == 0 || i == N - 1 ? 1 : 2;
    return abs(i - j) == 1 ? -1 : 0;
}

typedef double Matrix(int width, int i, int j);

/* Gives each entry in two halves, and from the diagonal outwards. */
static void factorise(Cholesky *factors, Matrix *A, int width) {
    cholesky_clear(factors);
    for (int i = 0; i < N; i++) {
        cholesky_add_row(factors, A(width, i, i));
        for (int half = 0; half < 2; half++)
            for (int j = i - 1; j >= 0 && j >= i - width; j--)
                cholesky_add_entry(factors, j, A(width, i, j) / 2);
    }
    cholesky_factorise(factors);
}

/* The greatest residual, for a right-hand side whose sum is 0. */
static double residual(const Cholesky *factors, Matrix *A, int width) {
    double b[N], x[N], most = 0;
    for (int i = 0; i < N; i++)
        x[i] = b[i] = i % 2 ? 1 : -1;
    cholesky_solve(factors, x);
    for (int i = 0; i < N; i++) {
        for (int j = 0; j < N; j++)
            b[i] -= A(width, i, j) * x[j];
        assert_true(isfinite(b[i]));
        most = fmax(most, fabs(b[i]));
    }
    return most;
}

/* A band has no fill to drop, so only the shift of the diagonal is left. */
static void banded_matrices_are_solved_one_after_another(void **state) {
    (void)state;
    Cholesky *factors = cholesky_create(N, (size_t)N * N);
    for (int width = 5; width >= 0; width--) {
        factorise(factors, banded, width);
        assert_true(residual(factors, banded, width) < 1e-4);
    }
    cholesky_destroy(factors);
}

static void a_singular_matrix_has_factors(void **state) {
    (void)state;
    Cholesky *factors = cholesky_create(N, N);
    factorise(factors, entry_of_a_chain, 1);
    assert_true(residual(factors, entry_of_a_chain, 1) < 1e-3);
    cholesky_destroy(factors);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(banded_matrices_are_solved_one_after_another),
        cmocka_unit_test(a_singular_matrix_has_factors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
