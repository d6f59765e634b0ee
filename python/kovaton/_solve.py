"""From an equation to its solution, in one call."""

import os
from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from ._errors import InputError
from ._result import Result
from ._run import run
from ._scenario import Folder, Initial, Overrides, reals, spell

# The frames that are kept after the first.
FRAMES = 100


def solve(
    equation: str,
    *,
    initial: Folder | Initial = None,
    x: tuple[float | str, float | str],
    t: float | str | ArrayLike,
    ends: str = "periodic",
    left: str | None = None,
    right: str | None = None,
    accuracy: float = 1e-4,
    parameters: Mapping[str, float | str] | None = None,
    set: Overrides = None,
    out: Folder | None = None,
    force: bool = False,
    plots: bool = True,
    threads: int | None = None,
    progress: bool | None = None,
) -> Result:
    """Solves an equation, with subscripts or in TeX, on a ring, the whole line or between walls.

    `initial` is a formula in x, a function, an array or the `Path` of a data file. `x` is the two
    ends, which `ends="open"` makes a window on the line. `left` and `right` make them walls, and
    are their conditions, such as "u = sin(t), u_x = 0", or "" for none. `t` is the time at which
    to end, or a list of times. Every frame is measured to be within `accuracy` of the range of u,
    or there is a warning.

    >>> result = solve("u_t + 6 u u_x + u_xxx = 0", initial="2 sech(x)^2", x=(-20, 20), t=1)
    >>> round(result.waves[0]["position"], 3), result.measured_error < 1e-4
    (4.0, True)
    """
    scenario: dict[str, Any] = {
        "accuracy": accuracy,
        "parameters": parameters,
        "equation": {"pde": equation},
        "grid": {
            **grid_of(x),
            "ends": None if ends == "periodic" else ends,
            "left": left,
            "right": right,
        },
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


def grid_of(x: tuple[float | str, float | str]) -> dict[str, object]:
    try:
        start, end = (spell(bound, "x") for bound in x)
    except (TypeError, ValueError) as error:
        raise InputError("`x` is the two ends of the interval, as in (-20, 30)") from error
    return {"start": start, "length": f"({end}) - ({start})"}


def times_of(t: float | str | ArrayLike) -> dict[str, object]:
    if isinstance(t, str):
        return {"time": {"end": t}, "output": {"every": f"({t})/{FRAMES}"}}
    times = reals(t, "`t`")
    if times.size == 0:
        raise InputError("`t` has no times")
    end = times.max()
    output = {"times": times} if times.ndim or end <= 0 else {"every": end / FRAMES}
    return {"time": {"end": end}, "output": output}
