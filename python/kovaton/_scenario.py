"""From Python's values to a scenario."""

import json
import numbers
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import Draft, cores
from ._errors import InputError

Array: TypeAlias = NDArray[np.float64]
Folder: TypeAlias = str | os.PathLike[str]
Scenario: TypeAlias = Folder | Mapping[str, Any]
Overrides: TypeAlias = Mapping[str, object] | None
Initial: TypeAlias = ArrayLike | Callable[[Array], ArrayLike] | None

# A JSON string is a TOML string too.
QUOTER = json.JSONEncoder(ensure_ascii=False)


def toml(value: object, key: str) -> str:
    """A value as TOML on one line. Entries that are None are left out."""
    if isinstance(value, np.ndarray) and value.ndim > 1 and value.size in value.shape:
        # A column or a row, as loadmat gives them.
        value = np.asarray(value).reshape(-1)
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and abs(value) < 2**63:
        return str(value)
    if isinstance(value, (str, os.PathLike)):
        return QUOTER.encode(os.fsdecode(value))
    if isinstance(value, (float, numbers.Real)):
        return repr(float(value))
    if isinstance(value, Mapping):
        return "{ " + ", ".join(entries(value, f"{key}.")) + " }"
    if isinstance(value, Iterable) and not isinstance(value, bytes | set):
        return "[" + ", ".join(toml(item, key) for item in value) + "]"
    raise InputError(f"{key} cannot be {type(value).__name__}: give a number, text or a list")


def entries(table: Mapping[Any, Any], prefix: str = "") -> list[str]:
    def name(key: str) -> str:
        return key if key.isascii() and key.isidentifier() else toml(key, prefix)

    given = ((str(key), value) for key, value in table.items() if value is not None)
    return [f"{name(key)} = {toml(value, prefix + key)}" for key, value in given]


def spell(value: object, key: str) -> str:
    """A value as it follows `--set KEY=`."""
    return "" if value is None else value if isinstance(value, str) else toml(value, key)


def assignments(overrides: Overrides) -> list[str]:
    if not isinstance(overrides, Mapping | None):
        raise InputError('`set` is a dict, such as {"time.end": 50}')
    return [f"{key}={spell(value, key)}" for key, value in (overrides or {}).items()]


def draft_of(
    scenario: Scenario, overrides: Overrides, initial: Initial = None, verify: bool = False
) -> Draft:
    if isinstance(scenario, Mapping):
        given = scenario.get("initial")
        if not isinstance(given, Mapping | str | None):
            scenario = {**scenario, "initial": None}
            initial = given if initial is None else initial
        draft = Draft.parse("\n".join(entries(scenario)))
    elif not isinstance(scenario, str | os.PathLike):
        raise InputError(
            f"a scenario is a built-in name, a path or a dict, not {type(scenario).__name__}"
        )
    elif (
        isinstance(scenario, str)
        and Path(scenario).stem == scenario
        and not os.path.isfile(scenario)
    ):
        draft = Draft.preset(scenario)
    else:
        draft = Draft.read(scenario)
    for assignment in assignments(overrides):
        draft.set(assignment)
    if verify:
        draft.verify()
    if callable(initial):
        draft.set_initial(vector(initial(draft.sample_points())), are_placed=True)
    elif initial is not None:
        draft.set_initial(vector(initial), are_placed=False)
    return draft


def reals(values: ArrayLike, what: str) -> Array:
    if np.ma.is_masked(values):
        raise InputError(f"{what} has masked values")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"{what} is not an array: {error}") from error
    if array.dtype.kind not in "biuf":
        raise InputError(f"{what} must hold real numbers, not {array.dtype}")
    return np.require(array, np.float64, "A")


def vector(values: ArrayLike) -> Array:
    array = reals(values, "`initial`")
    if array.size not in array.shape:
        raise InputError(f"`initial` needs one value for each node, not the shape {array.shape}")
    return array.reshape(-1)


def thread_count(threads: int | None) -> int:
    if threads is None:
        return cores()
    if not isinstance(threads, numbers.Integral) or threads < 1:
        raise InputError(f"`threads` must be a whole number from 1 up, not {threads!r}")
    return int(threads)
