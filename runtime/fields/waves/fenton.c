/* The stream function method of Rienecker and Fenton (1981), in units where g = k = 1.
 *
 * In the frame of the wave, at the points x_m = m pi / N from crest to trough, the surface eta_m is
 * a streamline, psi - c eta = Q, and its pressure is constant, (u^2 + w^2) / 2 + eta = R. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fields/waves/steady.h"

enum { MOST_UNKNOWNS = 2 * MOST_HARMONICS + 4 };

/* The unknowns are c, B_1 .. B_N, eta_0 .. eta_N, Q and R. */
typedef struct {
    int N, n;
    double depth, height;
    double z[MOST_UNKNOWNS];
} Problem;

/* sinh and cosh of j (depth + z), over cosh(j depth), with no overflow */
static void profiles(int j, double depth, double z, double *S, double *C) {
    double rising = exp(j * z), falling = exp(-j * (z + 2 * depth)),
           scale = 1 + exp(-2 * j * depth);
    *S = (rising - falling) / scale;
    *C = (rising + falling) / scale;
}

/* Gaussian elimination with row pivoting on [A | b], n rows of n + 1. The last column becomes x. */
static void solve_dense(int n, double (*A)[n + 1]) {
    for (int k = 0; k < n; k++) {
        int pivot = k;
        for (int i = k + 1; i < n; i++)
            pivot = fabs(A[i][k]) > fabs(A[pivot][k]) ? i : pivot;
        for (int j = k; j <= n; j++) {
            double held = A[k][j];
            A[k][j] = A[pivot][j];
            A[pivot][j] = held;
        }
        for (int i = k + 1; i < n; i++)
            for (int j = n; j >= k; j--)
                A[i][j] -= A[i][k] / A[k][k] * A[k][j];
    }
    for (int k = n - 1; k >= 0; k--) {
        for (int j = k + 1; j < n; j++)
            A[k][n] -= A[k][j] * A[j][n];
        A[k][n] /= A[k][k];
    }
}

/* The two conditions at point m: their derivatives, then their residual. */
static void surface_rows(const Problem *p, int m, double *kinematic, double *dynamic) {
    int N = p->N, n = p->n, at = N + 1 + m;
    double c = p->z[0], eta = p->z[at], psi = -c * eta, u = -c, w = 0, u_z = 0, w_z = 0;
    double du[MOST_HARMONICS + 1], dw[MOST_HARMONICS + 1];
    for (int j = 1; j <= N; j++) {
        double S, C, B = p->z[j], cosine = cos(j * m * M_PI / N), sine = sin(j * m * M_PI / N);
        profiles(j, p->depth, eta, &S, &C);
        psi += B * (kinematic[j] = S * cosine);
        u += B * (du[j] = j * C * cosine);
        w += B * (dw[j] = j * S * sine);
        u_z += B * j * j * S * cosine;
        w_z += B * j * j * C * sine;
    }
    for (int j = 1; j <= N; j++)
        dynamic[j] = u * du[j] + w * dw[j];
    kinematic[0] = -eta, kinematic[at] = u, kinematic[n - 2] = -1;
    dynamic[0] = -u, dynamic[at] = u * u_z + w * w_z + 1, dynamic[n - 1] = -1;
    kinematic[n] = psi - p->z[n - 2];
    dynamic[n] = (u * u + w * w) / 2 + eta - p->z[n - 1];
}

/* Returns the greatest residual. The last two rows fix the mean level and the height. */
static double linearise(const Problem *p, double (*J)[p->n + 1]) {
    int N = p->N, n = p->n;
    const double *eta = &p->z[N + 1];
    double *level = J[n - 2], *height = J[n - 1], worst = 0;
    memset(J, 0, (size_t)n * sizeof *J);
    for (int m = 0; m <= N; m++) {
        surface_rows(p, m, J[m], J[N + 1 + m]);
        level[N + 1 + m] = (m == 0 || m == N ? 0.5 : 1) / N;
        level[n] += level[N + 1 + m] * eta[m];
    }
    height[N + 1] = 1, height[2 * N + 1] = -1;
    height[n] = eta[0] - eta[N] - p->height;
    for (int i = 0; i < n; i++)
        worst = isfinite(J[i][n]) ? fmax(worst, fabs(J[i][n])) : INFINITY;
    return worst;
}

static bool newton(Problem *p) {
    double(*J)[p->n + 1] = allocate((size_t)p->n, sizeof *J);
    double residual = linearise(p, J), goal = 1e-11 * p->height + 1e-15;
    for (int i = 0; i < 50 && residual > goal && isfinite(residual); i++) {
        solve_dense(p->n, J);
        for (int j = 0; j < p->n; j++)
            p->z[j] -= J[j][p->n];
        residual = linearise(p, J);
    }
    free(J);
    return residual <= 1000 * goal; /* high orders end in rounding errors */
}

/* Raises the wave in steps, from a linear one, so that Newton's method stays with the right root.
 */
static bool climb(Problem *p, double height, int steps) {
    int N = p->N;
    double c = sqrt(tanh(p->depth)), before[MOST_UNKNOWNS] = {c};
    before[p->n - 1] = c * c / 2;
    memcpy(p->z, before, sizeof before);
    p->z[1] = height / steps / (2 * c);
    for (int m = 0; m <= N; m++)
        p->z[N + 1 + m] = height / steps / 2 * cos(m * M_PI / N);
    for (int step = 1; step <= steps; step++) {
        p->height = height * step / steps;
        if (!newton(p))
            return false;
        for (int j = 0; step < steps && j < p->n; j++) {
            double now = p->z[j];
            p->z[j] = 2 * now - before[j];
            before[j] = now;
        }
    }
    return true;
}

static void store(const Problem *p, SteadyWave *wave) {
    int N = p->N;
    double speed = sqrt(wave->g / wave->k);
    wave->c = speed * p->z[0];
    for (int j = 0; j <= N; j++) {
        double sum = 0;
        for (int m = 0; m <= N; m++)
            sum += (m == 0 || m == N ? 1 : 2) * p->z[N + 1 + m] * cos(j * m * M_PI / N);
        wave->E[j] = (j == 0 || j == N ? 0.5 : 1) * sum / N / wave->k;
        wave->B[j] = j > 0 ? speed / wave->k * p->z[j] : 0;
    }
}

bool fenton_solve(SteadyWave *wave) {
    if (wave->height == 0)
        return stokes_solve(wave);
    wave->k = 2 * M_PI / wave->length;
    Problem p = {.N = wave->order, .n = 2 * wave->order + 4, .depth = wave->k * wave->depth};
    for (int steps = 8; steps <= 128; steps *= 4)
        if (climb(&p, wave->k * wave->height, steps)) {
            store(&p, wave);
            if (steady_has_one_crest(wave))
                return true;
        }
    return false;
}

static void collocate_air(SteadyWave *wave, int N, double above, double speed) {
    double(*A)[N + 2] = allocate((size_t)N + 1, sizeof *A);
    for (int m = 0; m <= N; m++) {
        double eta = steady_elevation(wave, m * M_PI / N), S, C;
        for (int j = 1; j <= N; j++) {
            profiles(j, wave->k * above, -wave->k * eta, &S, &C);
            A[m][j] = S * cos(j * m * M_PI / N);
        }
        A[m][0] = 1; /* the streamline's own value */
        A[m][N + 1] = speed * eta;
    }
    solve_dense(N + 1, A);
    for (int j = 1; j <= wave->order; j++)
        wave->A[j] = j <= N ? A[j][N + 1] : 0;
    free(A);
}

/* The greatest horizontal speed that the air's series gives on the surface. */
static double air_on_surface(const SteadyWave *wave, double above) {
    double most = 0, S, C;
    for (int m = 0; m <= 4 * wave->order; m++) {
        double theta = M_PI * m / (4 * wave->order), eta = steady_elevation(wave, theta), u = 0;
        for (int j = 1; j <= wave->order; j++) {
            profiles(j, wave->k * above, -wave->k * eta, &S, &C);
            u += j * wave->k * wave->A[j] * C * cos(j * theta);
        }
        most = isfinite(u) ? fmax(most, fabs(u)) : INFINITY;
    }
    return most;
}

/* Over a steep wave the air's series diverges, so it gets only as many terms as stay tame. */
bool fenton_solve_air(SteadyWave *wave, double above, double speed) {
    for (int N = wave->order; N > 0; N--) {
        collocate_air(wave, N, above, speed);
        if (air_on_surface(wave, above) <= 2 * fabs(speed))
            break;
    }
    return isfinite(air_on_surface(wave, above));
}
