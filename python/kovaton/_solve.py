"""From an equation to its solution, in one call."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._errors import InputError
from ._result import Result
from ._run import run
from ._scenario import Folder, Initial, Overrides, reals

# The frames that are kept after the first.
FRAMES = 100


def solve(
    equation: str,
    *,
    initial: Folder | Initial = None,
    x: tuple[float | str, float | str] | ArrayLike,
    t: float | str | ArrayLike,
    accuracy: float = 1e-4,
    parameters: Mapping[str, float | str] | None = None,
    set: Overrides = None,
    out: Folder | None = None,
    force: bool = False,
    plots: bool = True,
    threads: int | None = None,
    progress: bool | None = None,
) -> Result:
    """Solves an equation, with derivatives as subscripts, on a periodic interval.

    `initial` is a formula in x, a function, an array or the `Path` of a data file. `x` is the two
    ends, or evenly spaced nodes that stay among the result's. `t` is the end, or a list of times.
    Every frame is measured to be within `accuracy` of the range of u, or there is a warning.

    >>> result = solve("u_t + 6 u u_x + u_xxx = 0", initial="2 sech(x)^2", x=(-20, 20), t=1)
    >>> round(result.waves[0]["position"], 3), result.measured_error < 1e-4
    (4.0, True)
    """
    scenario: dict[str, Any] = {
        "accuracy": accuracy,
        "parameters": parameters,
        "equation": {"pde": equation},
        "grid": grid_of(x),
        **times_of(t),
    }
    if isinstance(initial, str | os.PathLike):
        scenario["initial"] = {"formula" if isinstance(initial, str) else "file": initial}
        initial = None
    return run(
        scenario,
        set=set,
        initial=initial,
        out=out,
        force=force,
        plots=plots,
        threads=threads,
        progress=progress,
    )


def grid_of(x: tuple[float | str, float | str] | ArrayLike) -> dict[str, object]:
    if isinstance(x, tuple | list) and len(x) == 2 and any(isinstance(end, str) for end in x):
        return {"start": x[0], "length": f"({x[1]!s}) - ({x[0]!s})"}
    nodes = reals(x, "`x`").reshape(-1)
    steps = np.diff(nodes)
    if len(nodes) < 2 or not np.allclose(steps, steps.mean(), rtol=1e-6, atol=0) or steps[0] <= 0:
        raise InputError("`x` is two ends, as in (-20, 30), or evenly spaced nodes that increase")
    if len(nodes) == 2:
        return {"start": nodes[0], "length": steps[0]}
    return {"start": nodes[0], "length": len(nodes) * steps.mean(), "nodes": len(nodes)}


def times_of(t: float | str | ArrayLike) -> dict[str, object]:
    if isinstance(t, str):
        return {"time": {"end": t}, "output": {"every": f"({t})/{FRAMES}"}}
    times = reals(t, "`t`")
    if times.size == 0:
        raise InputError("`t` has no times")
    end = times.max()
    output = {"times": times} if times.ndim or end <= 0 else {"every": end / FRAMES}
    return {"time": {"end": end}, "output": output}
