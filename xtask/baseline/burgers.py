"""The benchmark's peer between walls: Burgers' equation by Dedalus, at its best grid and step.

Prints the seconds of that run, its settings, and the exact solution at evenly spaced places.
"""

import json
import logging
import time

import dedalus.public as d3
import numpy as np
from numpy.typing import NDArray

NU, END, ERROR = 0.01, 1.0, 1e-6
MODES = (64, 80, 96, 128)
METHODS = ("RK443", "SBDF3", "SBDF4")
MOST_STEPS = 8192
PLACES = 257
REPEATS = 5


def exact(x: NDArray[np.float64]) -> NDArray[np.float64]:
    """Cole and Hopf's integral for the data sin(pi x), by the trapezoidal rule."""
    shift = np.linspace(-3, 3, 6001)
    start = np.pi * (x[:, None] - shift)
    weight = np.exp(np.cos(start) / (2 * np.pi * NU) - shift**2 / (4 * NU * END))
    return np.asarray((np.sin(start) * weight).sum(axis=1) / weight.sum(axis=1))


def run(method: str, modes: int, steps: int) -> tuple[bool, float]:
    """Whether the run is within the error, and the seconds of its steps alone."""
    coordinate = d3.Coordinate("x")
    domain = d3.Distributor(coordinate, dtype=np.float64)
    basis = d3.Chebyshev(coordinate, size=modes, bounds=(0, 1), dealias=1)
    u, first, second = domain.Field(bases=basis), domain.Field(), domain.Field()
    lift = basis.derivative_basis(1)
    slope = d3.Differentiate(u, coordinate) + d3.Lift(first, lift, -1)
    viscous = NU * d3.Differentiate(slope, coordinate) + d3.Lift(second, lift, -1)
    problem = d3.IVP([u, first, second])
    problem.add_equation((d3.TimeDerivative(u) - viscous, -u * d3.Differentiate(u, coordinate)))
    problem.add_equation((u(x=0), 0))
    problem.add_equation((u(x=1), 0))
    x = domain.local_grid(basis)
    u["g"] = np.sin(np.pi * x)
    solver = problem.build_solver(getattr(d3, method))
    start = time.perf_counter()
    for _ in range(steps):
        solver.step(END / steps)
    seconds = time.perf_counter() - start
    truth = exact(x)
    return bool(np.max(np.abs(u["g"] - truth)) <= ERROR * np.ptp(truth)), seconds


def fewest_steps(method: str, modes: int) -> int | None:
    fails, meets = 32, 64
    while not run(method, modes, meets)[0]:
        fails, meets = meets, 2 * meets
        if meets > MOST_STEPS:
            return None
    while 20 * (meets - fails) > meets:
        middle = (fails + meets) // 2
        fails, meets = (fails, middle) if run(method, modes, middle)[0] else (middle, meets)
    return meets


def main() -> None:
    logging.disable(logging.WARNING)
    np.seterr(all="ignore")
    timed = []
    for method in METHODS:
        for modes in MODES:
            if steps := fewest_steps(method, modes):
                seconds = min(run(method, modes, steps)[1] for _ in range(REPEATS))
                timed.append((seconds, f"{method}, {modes} modes, {steps} steps"))
    print(json.dumps([*min(timed), exact(np.linspace(0, 1, PLACES)).tolist()]))


if __name__ == "__main__":
    main()
