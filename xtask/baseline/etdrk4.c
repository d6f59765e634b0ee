/* u_t + a u u_x + b u_xx + c u_xxx + d u_xxxx = 0 on a ring, by ETDRK4 with FFTW.
 *
 * Usage: etdrk4 A B C D LENGTH END STEPS REPEATS, with u at the nodes on the standard input.
 * Prints the least seconds of a run, and then u at the end. Planning the transforms is not timed.
 */
#include <complex.h>
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { MOST_NODES = 4096, MOST_MODES = MOST_NODES / 2 + 1 };
typedef double complex Modes[MOST_MODES];

static int nodes, modes;
static double initial[MOST_NODES], *u;
static double complex *work;
static fftw_plan forward, backward;
static Modes of_square, whole, half, of_half, of_first, of_middle, of_last;
static Modes v, early, late, n1, n2, n3, n4;

/* phi_k(z), by its series where the definition cancels. */
static double complex phi(int k, double complex z) {
    double complex value = 0, term = 1;
    if (cabs(z) < 1) {
        for (int j = 1; j <= k; j++) term /= j;
        for (int j = 1; j <= 18; j++) value += term, term *= z / (k + j);
        return value;
    }
    value = cexp(z);
    for (int j = 1; j <= k; j++) value = (value - term) / z, term /= j;
    return value;
}

static void nonlinear(const double complex *restrict state, double complex *restrict result) {
    for (int m = 0; m < modes; m++) work[m] = state[m];
    fftw_execute(backward);
    for (int j = 0; j < nodes; j++) u[j] *= u[j];
    fftw_execute(forward);
    for (int m = 0; m < modes; m++) result[m] = of_square[m] * work[m];
}

static void run(const double factors[4], double length, double dt, long steps) {
    for (int m = 0; m < modes; m++) {
        double k = 2 * M_PI * m / length, odd = 2 * m == nodes ? 0 : k;
        double complex z = dt * (factors[1] * k * k + I * factors[2] * odd * k * k - factors[3] * k * k * k * k);
        double complex one = phi(1, z), two = phi(2, z), three = phi(3, z);
        of_square[m] = -0.5 * I * factors[0] * odd / nodes;
        whole[m] = cexp(z), half[m] = cexp(z / 2), of_half[m] = dt / 2 * phi(1, z / 2);
        of_first[m] = dt * (one - 3 * two + 4 * three);
        of_middle[m] = dt * (2 * two - 4 * three);
        of_last[m] = dt * (4 * three - two);
    }
    for (int j = 0; j < nodes; j++) u[j] = initial[j] / nodes;
    fftw_execute(forward);
    for (int m = 0; m < modes; m++) v[m] = work[m];
    for (long step = 0; step < steps; step++) {
        nonlinear(v, n1);
        for (int m = 0; m < modes; m++) early[m] = half[m] * v[m] + of_half[m] * n1[m];
        nonlinear(early, n2);
        for (int m = 0; m < modes; m++) late[m] = half[m] * v[m] + of_half[m] * n2[m];
        nonlinear(late, n3);
        for (int m = 0; m < modes; m++) late[m] = half[m] * early[m] + of_half[m] * (2 * n3[m] - n1[m]);
        nonlinear(late, n4);
        for (int m = 0; m < modes; m++)
            v[m] = whole[m] * v[m] + of_first[m] * n1[m] + of_middle[m] * (n2[m] + n3[m]) + of_last[m] * n4[m];
    }
    for (int m = 0; m < modes; m++) work[m] = v[m];
    fftw_execute(backward);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **arguments) {
    while (nodes < MOST_NODES && scanf("%lf", &initial[nodes]) == 1) nodes++;
    if (count != 9 || nodes < 2 || nodes == MOST_NODES) {
        fputs("usage: etdrk4 A B C D LENGTH END STEPS REPEATS <values\n", stderr);
        return 2;
    }
    double factors[4], least = INFINITY;
    for (int k = 0; k < 4; k++) factors[k] = atof(arguments[1 + k]);
    long steps = atol(arguments[7]), repeats = atol(arguments[8]);
    /* A run that is only made for its error need not wait for the best plan. */
    unsigned effort = repeats > 1 ? FFTW_PATIENT : FFTW_ESTIMATE;
    modes = nodes / 2 + 1, u = fftw_alloc_real(nodes), work = fftw_alloc_complex(modes);
    forward = fftw_plan_dft_r2c_1d(nodes, u, work, effort);
    backward = fftw_plan_dft_c2r_1d(nodes, work, u, effort);
    for (long repeat = 0; repeat < repeats; repeat++) {
        double started = now();
        run(factors, atof(arguments[5]), atof(arguments[6]) / steps, steps);
        least = fmin(least, now() - started);
    }
    printf("%.17g\n", least);
    for (int j = 0; j < nodes; j++) printf("%.17g\n", u[j]);
    return 0;
}
