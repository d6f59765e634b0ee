/* The scheme of baseline.py, compiled, and calling LAPACK's dgbsv directly.
 *
 * Usage: baseline INITIAL FINAL STEPS. The files hold raw doubles. Prints seconds and iterations.
 */
#define _GNU_SOURCE
#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

void dgbsv_(int *n, int *kl, int *ku, int *nrhs, double *ab, int *ldab, int *pivots, double *b, int *ldb, int *info);

enum { N = 4000, INNER = N - 2, MAX_ITERATIONS = 16 };
static const double DX = 0.05, DT = 0.01, C0 = 0.5, MU = 1e-3, TOLERANCE = 4e-13;
/* Added to the right-hand sides, or their tails would become subnormal and slow LAPACK down. */
static const double TINY = 1e-100;
static const double A[5] = {1 / 120., 26 / 120., 66 / 120., 26 / 120., 1 / 120.};
static const double B[5] = {-1, -10, 0, 10, 1}, C[5] = {-1, 2, 0, -2, 1}, D[5] = {1, -4, 6, -4, 1};

static double linear[5], flux[5], u[N], h[N];
static double bands[INNER][7], columns[3][INNER], last_rows[2][N];

static void fail(const char *why) {
    fprintf(stderr, "%s\n", why);
    exit(1);
}

/* Fills the operators, and returns the correction below which Newton's method may stop. */
static double prepare(void) {
    double quadratic = 0;
    for (int k = 0; k < 5; k++) {
        linear[k] = DT / 2 * (C0 * B[k] / (24 * DX) + MU * D[k] / pow(DX, 4));
        flux[k] = DT / 2 * (B[k] / (24 * DX) + C[k] / (2 * pow(DX, 3)));
    }
    for (int phase = 1; phase <= 48; phase++) {
        double complex mass = 0, b = 0, c = 0;
        for (int k = 0; k < 5; k++) {
            double complex mode = cexp(I * M_PI * phase / 48 * (k - 2));
            mass += mode * (A[k] + DT / 2 * MU * D[k] / pow(DX, 4));
            b += mode * B[k] / (24 * DX);
            c += mode * C[k] / (2 * pow(DX, 3));
        }
        quadratic = fmax(quadratic, DT / 4 * (cabs(b) + cabs(c)) / creal(mass));
    }
    return sqrt(TOLERANCE / quadratic);
}

/* One iteration: the banded part for three columns, then the last two unknowns by a Schur complement. */
static double iterate(void) {
    static double step[N + 4], stage[N + 4], sine[N + 4], cosine[N + 4];
    static int pivots[INNER];
    double rest[2], schur[2][2], largest = 0;
    for (int j = 0; j < N + 4; j++) {
        int node = j < 2 ? j + N - 2 : j >= N + 2 ? j - N - 2 : j - 2;
        step[j] = h[node];
        stage[j] = u[node] + h[node];
        sincos(stage[j], &sine[j], &cosine[j]);
    }
    for (int j = 0; j < INNER; j++) columns[1][j] = columns[2][j] = TINY;
    for (int j = 0; j < N; j++) {
        double residual = TINY;
        for (int k = 0; k < 5; k++) {
            int column = j + k - 2;
            double entry = A[k] + linear[k] - flux[k] * sine[j + k];
            residual += A[k] * step[j + k] + linear[k] * stage[j + k] + flux[k] * cosine[j + k];
            if (j >= INNER) last_rows[j - INNER][column % N] = entry;
            else if (column < 0) columns[column + 3][j] = entry;
            else if (column >= INNER) columns[column - INNER + 1][j] = entry;
            else bands[column][6 - k] = entry;
        }
        *(j < INNER ? &columns[0][j] : &rest[j - INNER]) = residual;
    }
    int n = INNER, two = 2, three = 3, seven = 7, info;
    dgbsv_(&n, &two, &two, &three, bands[0], &seven, pivots, columns[0], &n, &info);
    if (info) fail("the Jacobian is singular");
    const int corners[4] = {0, 1, INNER - 2, INNER - 1};
    for (int row = 0; row < 2; row++) {
        for (int k = 0; k < 2; k++) schur[row][k] = last_rows[row][INNER + k];
        for (int corner = 0; corner < 4; corner++) {
            int j = corners[corner];
            rest[row] -= last_rows[row][j] * columns[0][j];
            for (int k = 0; k < 2; k++) schur[row][k] -= last_rows[row][j] * columns[k + 1][j];
        }
    }
    double determinant = schur[0][0] * schur[1][1] - schur[0][1] * schur[1][0];
    double last[2] = {(rest[0] * schur[1][1] - rest[1] * schur[0][1]) / determinant,
                      (rest[1] * schur[0][0] - rest[0] * schur[1][0]) / determinant};
    for (int j = 0; j < N; j++) {
        double correction = j < INNER ? columns[0][j] - columns[1][j] * last[0] - columns[2][j] * last[1] : last[j - INNER];
        h[j] -= correction;
        if (!(fabs(correction) <= largest)) largest = fabs(correction);
    }
    return largest;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **arguments) {
    FILE *file = count == 4 ? fopen(arguments[1], "rb") : NULL;
    if (!file || fread(u, sizeof u, 1, file) != 1) fail("usage: baseline INITIAL FINAL STEPS, with 4000 doubles");
    fclose(file);
    long iterations = 0;
    double small_enough = prepare(), start = now();
    for (long step = atol(arguments[3]); step > 0; step--) {
        for (int tries = 0; iterations++, !(iterate() <= small_enough);)
            if (++tries == MAX_ITERATIONS) fail("Newton's method did not converge");
        for (int j = 0; j < N; j++) u[j] += 2 * h[j];
    }
    printf("{\"seconds\": %.9f, \"iterations\": %ld}\n", now() - start, iterations);
    file = fopen(arguments[2], "wb");
    if (!file || fwrite(u, sizeof u, 1, file) != 1 || fclose(file)) fail("cannot write the result");
}
