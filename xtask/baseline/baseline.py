"""The benchmark's baseline: K(cos) by the midpoint rule, with Newton's method on LAPACK.

Usage: baseline.py INITIAL FINAL STEPS. The files hold raw doubles. Prints seconds and iterations.

It solves the same scheme as kovaton, to the same tolerance and with the same estimate of the
error left. Newton starts from the previous increment, or with --predict from kovaton's cubic.
"""

import json
import sys
import time

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_banded

Vector = NDArray[np.float64]

DX, DT, C0, MU = 0.05, 0.01, 0.5, 1e-3
TOLERANCE = 4e-13
MAX_ITERATIONS = 16
# Added to the right-hand sides, or their tails would become subnormal and slow LAPACK down.
TINY = 1e-100

A = np.array([1, 26, 66, 26, 1]) / 120
B = np.array([-1, -10, 0, 10, 1]) / (24 * DX)
C = np.array([-1, 2, 0, -2, 1]) / (2 * DX**3)
D = np.array([1, -4, 6, -4, 1]) / DX**4
LINEAR = DT / 2 * (C0 * B + MU * D)
FLUX = DT / 2 * (B + C)


def apply(weights: Vector, u: Vector) -> Vector:
    return np.correlate(np.concatenate((u[-2:], u, u[:2])), weights)


def solve_cyclic(bands: Vector, rhs: Vector) -> Vector:
    """Solves the banded part for three columns, then the last two unknowns by a Schur complement.

    bands[k, j] is the entry of column j in row j + k - 2, as LAPACK stores it.
    """
    n = len(rhs) - 2
    columns = np.full((n, 3), TINY, order="F")
    columns[:, 0] += rhs[:n]
    columns[[n - 2, n - 1, 0], 1] = bands[[0, 1, 4], n]
    columns[[n - 1, 0, 1], 2] = bands[[0, 3, 4], n + 1]
    last_rows = np.array(
        [
            [bands[0, 0], 0.0, bands[4, n - 2], bands[3, n - 1]],
            [bands[1, 0], bands[0, 1], 0.0, bands[4, n - 1]],
        ]
    )
    corner = np.array([[bands[2, n], bands[1, n + 1]], [bands[3, n], bands[2, n + 1]]])
    inner = solve_banded((2, 2), bands[:, :n], columns, overwrite_b=True, check_finite=False)
    coupled = last_rows @ inner[[0, 1, n - 2, n - 1]]
    last = np.linalg.solve(corner - coupled[:, 1:], rhs[n:] - coupled[:, 0])
    return np.concatenate((inner[:, 0] - inner[:, 1:] @ last, last))


def quadratic_constant() -> float:
    """K such that a correction d leaves an error of about K d^2."""
    modes = np.exp(1j * np.outer(np.linspace(0, np.pi, 49), np.arange(-2, 3)))
    gain = DT / 2 / (modes @ (A + DT / 2 * MU * D)).real
    return float(np.max(gain * (abs(modes @ B) + abs(modes @ C)) / 2))


def run(u: Vector, steps: int, predict: bool) -> tuple[Vector, int]:
    small_enough = np.sqrt(TOLERANCE / quadratic_constant())
    constant_bands, flux_bands = (A + LINEAR)[::-1, None], FLUX[::-1, None]
    past = [np.zeros_like(u)] * 4
    iterations = 0
    for step in range(steps):
        h = past[3] + 2 * (past[0] - past[2]) if predict else past[0]
        for _ in range(MAX_ITERATIONS):
            m = u + h
            residual = apply(A, h) + apply(LINEAR, m) + apply(FLUX, np.cos(m))
            correction = solve_cyclic(constant_bands - flux_bands * np.sin(m), residual)
            h = h - correction
            iterations += 1
            if np.max(np.abs(correction)) <= small_enough:
                break
        else:
            sys.exit(f"Newton's method did not converge in step {step}")
        past = [h, *past[:3]] if step else [h] * 4
        u = u + 2 * h
    return u, iterations


def main() -> None:
    initial, final, steps, *flags = sys.argv[1:]
    u = np.fromfile(initial)
    start = time.perf_counter()
    u, iterations = run(u, int(steps), "--predict" in flags)
    seconds = time.perf_counter() - start
    u.tofile(final)
    print(json.dumps({"seconds": seconds, "iterations": iterations}))


if __name__ == "__main__":
    main()
