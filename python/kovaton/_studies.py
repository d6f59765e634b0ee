"""Sweeps and convergence studies."""

from __future__ import annotations

import csv
import html
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _core
from ._errors import InputError, require
from ._progress import Listener
from ._scenario import Folder, Overrides, Scenario, draft_of, spell, thread_count

if TYPE_CHECKING:
    from pandas import DataFrame

WORDS = ("status", "folder", "warnings")


@dataclass(frozen=True)
class Table:
    """Rows with named columns, in which an empty cell is None.

    `table["error"]` is a column, and iterating gives the rows.
    """

    rows: list[dict[str, Any]]

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.rows)

    def __getitem__(self, column: str) -> list[Any]:
        return [row[column] for row in self.rows]

    def to_pandas(self) -> DataFrame:
        """The same as a data frame. Needs pandas."""
        require("pandas")
        import pandas

        return pandas.DataFrame(self.rows)

    def _repr_html_(self) -> str:
        def line(tag: str, cells: Iterable[object]) -> str:
            texts = (
                f"{cell:.6g}" if isinstance(cell, float) else "" if cell is None else str(cell)
                for cell in cells
            )
            return (
                "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"
            )

        head = [line("th", row) for row in self.rows[:1]]
        return f"<table>{''.join(head + [line('td', row.values()) for row in self.rows])}</table>"


def sweep(
    scenario: Scenario,
    *,
    vary: Mapping[str, str | Iterable[object]] | None = None,
    cases: Folder | DataFrame | None = None,
    set: Overrides = None,
    verify: bool = False,
    out: Folder | None = None,
    plots: bool = True,
    threads: int | None = None,
    progress: bool | None = None,
) -> Table:
    """Runs every combination of the values in `vary`: lists, or ranges as text, like "0:1:11".

    `cases` is a CSV file or a data frame whose columns name keys. Each row is a case, and is
    combined with all of `vary`.

    With `out` the cases are kept there, and a second call runs only what is missing. The column
    `folder` then holds paths for `load`. `verify` fills the column `measured_error`.

    >>> sweep("kdv", set={"time.end": 1}, vary={"equation.c0": [0, 1]})["status"]
    ['finished', 'finished']
    """
    if out is None:
        with tempfile.TemporaryDirectory() as scratch:
            table = sweep(
                scenario,
                vary=vary,
                cases=cases,
                set=set,
                verify=verify,
                out=scratch,
                plots=False,
                threads=threads,
                progress=progress,
            )
        return Table([{**row, "folder": None} for row in table.rows])
    vary = {} if vary is None else vary
    if (
        not isinstance(vary, Mapping)
        or (not vary and cases is None)
        or not all(isinstance(values, Iterable) for values in vary.values())
    ):
        raise InputError(
            '`vary` gives keys their lists of values, as in {"equation.mu": [1e-4, 1e-3]}'
        )
    axes = [
        (key, values if isinstance(values, str) else [spell(value, key) for value in values])
        for key, values in vary.items()
    ]
    draft = draft_of(scenario, set, verify=verify)
    with closing(Listener(progress)) as listener, file_of(cases) as rows_file:
        _core.sweep(draft, axes, rows_file, out, plots, thread_count(threads), listener)
    with open(Path(out, "results.csv"), encoding="utf-8", newline="") as file:
        rows = [
            {name: cell(name, text) for name, text in row.items()} for row in csv.DictReader(file)
        ]
    return Table([{**row, "folder": str(Path(out, str(row["folder"])))} for row in rows])


@contextmanager
def file_of(cases: Folder | DataFrame | None) -> Iterator[Folder | None]:
    if cases is None or isinstance(cases, str | os.PathLike):
        yield cases
    elif hasattr(cases, "to_csv"):
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, "cases.csv")
            # An index counts only if it has a name, as one that holds a key or a label does.
            cases.to_csv(path, index=any(cases.index.names), encoding="utf-8")
            yield path
    else:
        raise InputError(f"`cases` is a path or a data frame, not {type(cases).__name__}")


def cell(name: str, text: str) -> str | int | float | None:
    if name in WORDS:
        return text
    try:
        return int(text) if name in ("case", "steps", "waves") else float(text)
    except ValueError:
        # The table guards text against spreadsheets with an apostrophe.
        return text.removeprefix("'") or None


def converge(
    scenario: Scenario,
    *,
    refine: Literal["dx", "dt"],
    levels: int = 4,
    set: Overrides = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Table:
    """Halves `dx` or `dt` level by level, and gives each level's error, difference and order.

    >>> round(converge("smooth", refine="dx", levels=3)["order"][-1])
    4
    """
    if refine not in ("dx", "dt"):
        raise InputError(f'`refine` is "dx" or "dt", not {refine!r}')
    if levels not in range(3, 17):
        raise InputError(f"an order needs from 3 to 16 levels, not {levels!r}")
    with closing(Listener(progress)) as listener:
        rows = _core.converge(
            draft_of(scenario, set), refine == "dt", int(levels), thread_count(threads), listener
        )
    return Table(
        [dict(zip((refine, "error", "difference", "order"), row, strict=True)) for row in rows]
    )
