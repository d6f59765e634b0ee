"""The benchmark's peer: a KdV soliton by rkstiff's ETD35, over a ladder of its settings.

Prints a list of [error, seconds], each the best of three runs.
"""

import json
import time

import numpy as np
from numpy.typing import NDArray
from rkstiff.etd35 import ETD35
from rkstiff.solveras import SolverConfig

LENGTH, END = 40.0, 5.0
MODES = (128, 160, 192, 256, 320)
TOLERANCES = tuple(10 ** (-k / 2) for k in range(6, 21))


def soliton(x: NDArray[np.float64], t: float) -> NDArray[np.float64]:
    return np.asarray(2 / np.cosh((x + 10 - 4 * t + 20) % LENGTH - 20) ** 2)


def run(modes: int, tolerance: float) -> tuple[float, float]:
    x = np.linspace(-20, 20, modes, endpoint=False)
    k = 2 * np.pi * np.fft.rfftfreq(modes, LENGTH / modes)
    factor = -3j * k

    def nonlinear(spectrum: NDArray[np.complex128]) -> NDArray[np.complex128]:
        u = np.fft.irfft(spectrum)
        return np.asarray(factor * np.fft.rfft(u * u))

    start = time.perf_counter()
    solver = ETD35(1j * k**3, nonlinear, config=SolverConfig(epsilon=tolerance))
    last = solver.evolve(np.fft.rfft(soliton(x, 0)), 0.0, END, store_data=False)
    seconds = time.perf_counter() - start
    return float(np.max(np.abs(np.fft.irfft(last) - soliton(x, END)))), seconds


def main() -> None:
    points = []
    for modes in MODES:
        previous = np.inf
        for tolerance in TOLERANCES:
            error, seconds = min(run(modes, tolerance) for _ in range(3))
            points.append((error, seconds))
            # From here on the modes limit the error, or it is smaller than is asked for.
            if (tolerance < 1e-6 and error > 0.9 * previous) or error < 3e-9:
                break
            previous = error
    print(json.dumps(points))


if __name__ == "__main__":
    main()
