"""Runs."""

from collections.abc import Iterator
from contextlib import closing

from . import _core
from ._errors import InputError
from ._progress import Listener
from ._result import Result, load, warn_about
from ._scenario import (
    Array,
    Folder,
    Initial,
    Overrides,
    Scenario,
    assignments,
    draft_of,
    thread_count,
)


def run(
    scenario: Scenario,
    *,
    set: Overrides = None,
    initial: Initial = None,
    verify: bool = False,
    out: Folder | None = None,
    force: bool = False,
    plots: bool = True,
    threads: int | None = None,
    progress: bool | None = None,
) -> Result:
    """Runs a built-in scenario, a scenario file, or a dict with the same sections.

    `set` overrides keys, and None removes one. `initial` is an array or a function of x, and
    replaces the scenario's waves, formula or file. With `out` the run writes a result folder,
    with pictures unless `plots` is false; `force` replaces an earlier one. `verify` measures the
    error by a finer run, and the key `accuracy` refines until it is that small.

    >>> result = run("kdv", set={"time.end": 1}, initial=lambda x: 0 * x + 0.25)
    >>> float(result.u[-1].max())
    0.25
    """
    draft = draft_of(scenario, set, initial, verify)
    with closing(Listener(progress)) as listener:
        if out is not None:
            _core.write(draft, out, force, plots, thread_count(threads), listener)
        else:
            text, x, t, u, report = _core.record(draft, thread_count(threads), listener)
    if out is not None:
        return load(out)
    warn_about(report)
    return Result(text, x, report, (t, u.reshape(len(t), -1)))


def resume(
    folder: Folder,
    *,
    set: Overrides = None,
    plots: bool = True,
    threads: int | None = None,
    progress: bool | None = None,
) -> Result:
    """Continues the run in a result folder. `set` may change `time.end`, `max_work` and `output`.

    >>> _ = run("kdv", set={"time.end": 1}, out="short", plots=False)
    >>> float(resume("short", set={"time.end": 2}, plots=False).t[-1])
    2.0
    """
    with closing(Listener(progress)) as listener:
        _core.resume(folder, assignments(set), plots, thread_count(threads), listener)
    return load(folder)


def frames(
    scenario: Scenario,
    *,
    set: Overrides = None,
    initial: Initial = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Iterator[tuple[float, Array]]:
    """Yields `(t, u)` as the run goes on, and keeps none. Any warnings follow the last frame.

    >>> [t for t, u in frames("kdv", set={"time.end": 0.4})]
    [0.0, 0.2, 0.4]
    """
    draft = draft_of(scenario, set, initial)
    if draft.is_measured():
        raise InputError("no frame is final until its error is measured: use `run` with `accuracy`")
    listener = Listener(progress)
    stream = _core.Stream(draft, thread_count(threads), listener)

    def each() -> Iterator[tuple[float, Array]]:
        with closing(listener):
            while frame := stream.advance(listener):
                yield frame
        warn_about(stream.report())

    return each()
