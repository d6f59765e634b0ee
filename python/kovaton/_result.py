"""A result, in memory or in a folder."""

from __future__ import annotations

import base64
import html
import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._archive import read_archive
from ._errors import InputError, require, warn
from ._progress import Listener
from ._scenario import Array, Folder, reals

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from xarray import Dataset

SNAPSHOTS = 4
WATERFALL = 26
# The most rows and columns of a space-time map.
MAP_CELLS = 1500
UNFINISHED = "the run was killed or is still going on, and has not been judged: resume it"


class Result:
    """The frames of a run, and what kovaton has to say of them."""

    x: Array
    """The nodes of the frames."""
    scenario: str
    """The scenario as TOML, without data that were given as an array."""
    summary: dict[str, Any]
    """What summary.json holds. It has only `status` if the run was killed or is going on."""
    folder: Path | None
    """The result folder, if there is one."""

    def __init__(
        self,
        scenario: str,
        x: Array,
        report: str | None,
        frames: tuple[Array, Array] | None,
        folder: Path | None = None,
    ) -> None:
        self.scenario, self.x, self.folder = scenario, x, folder
        self._frames, self._report = frames, report
        self.summary = json.loads(report)["summary"] if report else {"status": "unfinished"}

    @property
    def t(self) -> Array:
        """The times of the frames."""
        return self._read()[0]

    @property
    def u(self) -> Array:
        """The solution, as `u[t, x]`. That of a folder is read-only."""
        return self._read()[1]

    @property
    def status(self) -> str:
        """`finished`, `breakdown`, `interrupted`, or `unfinished` if there is no summary."""
        return str(self.summary["status"])

    @property
    def waves(self) -> list[dict[str, Any]]:
        """The waves of the last frame, each with `position`, `amplitude`, `speed` and more."""
        return list(self.summary.get("waves", []))

    @property
    def measured_error(self) -> float | None:
        """The error of the worst frame, if `accuracy` or `verify` has measured it."""
        error: float | None = self.summary.get("measured_error")
        return error

    @property
    def warnings(self) -> list[dict[str, str]]:
        """The reasons not to trust the result, each with `kind` and `message`."""
        told = zip(self.summary.get("warnings", []), troubles(self._report), strict=False)
        return [{"kind": warning["kind"], "message": message} for warning, message in told]

    def plot(
        self,
        *,
        times: ArrayLike | None = None,
        x: tuple[float, float] | None = None,
        t: tuple[float, float] | None = None,
        u: tuple[float, float] | None = None,
        waterfall: bool = False,
        paths: bool = False,
    ) -> Figure:
        """Draws some frames beside a map of all of them. Needs matplotlib.

        The frames are those nearest to any `times`, and `x`, `t` and `u` are the ranges to show.
        With `waterfall` the frames stand one above another. With `paths` the paths of the waves
        take the place of the map.
        """
        require("matplotlib")
        from . import _pictures
        from ._figure import new_figure

        x, t, u = (range_of(limits, name) for limits, name in [(x, "x"), (t, "t"), (u, "u")])
        columns, rows = within(self.x, x, "x"), within(self.t, t, "t")
        most = WATERFALL if waterfall else SNAPSHOTS
        profiles = spread(rows, most) if times is None else nearest(self.t, times)
        figure, (left, right) = new_figure(2)
        draw = _pictures.draw_waterfall if waterfall else _pictures.draw_snapshots
        draw(left, self.x[columns], self.t[profiles], self.u[profiles][:, columns], u)
        if paths:
            draft, end = _core.Draft.of_result(self.scenario), rows[-1] + 1
            _pictures.draw_paths(right, draft.paths(self.t[:end].tolist(), self.u[:end]))
            right.set(xlim=x or self.x[[0, -1]], ylim=t)
        else:
            rows, columns = spread(rows, MAP_CELLS), columns[:: -(-len(columns) // MAP_CELLS)]
            shown = self.u[np.ix_(rows, columns)]
            _pictures.draw_map(right, self.x[columns], self.t[rows], shown, u)
        return figure

    def to_xarray(self) -> Dataset:
        """A dataset with the variable `u` over `t` and `x`. Needs xarray."""
        require("xarray")
        import xarray

        attributes = {
            "status": self.status,
            "scenario": self.scenario,
            "warnings": "\n".join(troubles(self._report)),
        }
        return xarray.Dataset({"u": (("t", "x"), self.u)}, {"t": self.t, "x": self.x}, attributes)

    def _read(self) -> tuple[Array, Array]:
        if self._frames is None:
            t, u = _core.read_frames(self.folder or "", len(self.x), Listener(False))
            self._frames = t, u.reshape(len(t), len(self.x))
        return self._frames

    def _facts(self) -> list[tuple[str, str]]:
        facts = json.loads(self._report)["facts"] if self._report else [("status", self.status)]
        return [*facts, *(("warning", trouble) for trouble in troubles(self._report))]

    def __repr__(self) -> str:
        return "\n".join(f"{name:<9}{text}" for name, text in self._facts())

    def _repr_html_(self) -> str:
        def line(name: str, text: str) -> str:
            style = "text-align:left" + (
                ";color:#d55e00;font-weight:bold" if name == "warning" else ""
            )
            # The rows of the table of waves are aligned by blanks.
            style += ";white-space:pre;font-family:monospace" if name.startswith("wave") else ""
            return f'<tr><th style="{style}">{html.escape(name)}</th><td style="{style}">{html.escape(text)}</td></tr>'

        table = f"<table>{''.join(line(*fact) for fact in self._facts())}</table>"
        if self._frames is None:
            return table
        rows = spread(range(len(self.t)), SNAPSHOTS)
        picture = _core.Draft.of_result(self.scenario).picture(
            self.t[rows].tolist(), np.array(self.u[rows])
        )
        source = f"data:image/png;base64,{base64.b64encode(picture).decode()}"
        return (
            f'{table}<img alt="Snapshots of u" style="width:720px;max-width:100%" src="{source}">'
        )


def range_of(limits: tuple[float, float] | None, name: str) -> tuple[float, float] | None:
    if limits is None:
        return None
    ends = reals(limits, f"`{name}`")
    if ends.shape != (2,) or not -np.inf < ends[0] < ends[1] < np.inf:
        raise InputError(f"`{name}` is a range from a number to a greater one, as in (0, 5)")
    return float(ends[0]), float(ends[1])


def within(values: Array, limits: tuple[float, float] | None, name: str) -> list[int]:
    """The places of those `values` that lie within the `limits`, but for rounding."""
    low, high = limits or (values[0], values[-1])
    slack = 1e-9 * (high - low)
    places: list[int] = np.flatnonzero((low - slack <= values) & (values <= high + slack)).tolist()
    if not places:
        raise InputError(f"the result has {name} from {values[0]:g} to {values[-1]:g} only")
    return places


def spread(places: Sequence[int], most: int) -> list[int]:
    count = len(places)
    return [places[int(k)] for k in np.linspace(0, count - 1, min(most, count)).round()]


def nearest(known: Array, times: ArrayLike) -> list[int]:
    wanted = reals(times, "`times`").reshape(-1)
    if not (wanted.size and np.all((wanted >= 0) & (wanted <= known[-1] * (1 + 1e-9)))):
        raise InputError(f"`times` needs times from 0 to {known[-1]:g}")
    return [int(np.abs(known - time).argmin()) for time in wanted]


def troubles(report: str | None) -> list[str]:
    if report is None:
        return [UNFINISHED]
    told = json.loads(report)
    messages: list[str] = told["warnings"]
    if told["summary"]["status"] == "interrupted":
        messages.append("the run was stopped before its end: resume it")
    return messages + ([told["breakdown"]] if told["breakdown"] else [])


def warn_about(report: str | None) -> None:
    for trouble in troubles(report):
        warn(trouble)


def load(folder: Folder) -> Result:
    """Opens a result folder, and repeats its warnings. Large frames are mapped from the disk.

    >>> import kovaton
    >>> _ = kovaton.run("kdv", set={"time.end": 1}, out="kept", plots=False)
    >>> load("kept").u.shape
    (6, 600)
    """
    path = Path(folder).absolute()
    draft, report = _core.Draft.in_folder(path), _core.read_summary(path)
    x = draft.x()
    frames = read_archive(path / "solution.npz", len(x)) if report else None
    warn_about(report)
    return Result(draft.text(), x, report, frames, path)
