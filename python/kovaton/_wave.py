"""Travelling waves."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from . import _core
from ._errors import InputError
from ._scenario import Array, draft_of, reals, spell


class Wave:
    """A compacton, a kovaton or a kink. Calling it gives its profile, centred on x = 0."""

    speed: float
    velocity: float
    """The speed with its direction: positive to the right."""
    amplitude: float
    width: float
    plateau: float

    def __init__(self, equation: str, anti: bool, given: str, value: str) -> None:
        self._arguments = equation, anti, given, value
        self._wave = _core.Wave(_core.Draft.parse(equation), anti, given, value)
        self.speed, self.velocity, self.amplitude, self.width, self.plateau = self._wave.facts()

    def __call__(self, x: ArrayLike) -> Array:
        points = reals(x, "x")
        return self._wave.profile(points.reshape(-1)).reshape(points.shape)[()]

    def __reduce__(self) -> tuple[type["Wave"], tuple[str, bool, str, str]]:
        return Wave, self._arguments

    def __repr__(self) -> str:
        return f"Wave(speed={self.speed:g}, amplitude={self.amplitude:g}, width={self.width:g})"


def wave(
    *,
    speed: float | str | None = None,
    amplitude: float | str | None = None,
    plateau: float | str | None = None,
    kink: bool = False,
    anti: bool = False,
    equation: Mapping[str, Any] | None = None,
) -> Wave:
    """The compacton of a `speed` or an `amplitude`, the kovaton of a `plateau`, or the `kink`.

    With `anti` the first two are negative, and the kink falls instead of rising.
    `equation` has the keys of a scenario's section, and is K(cos) if left out.

    >>> wave(speed=0.75, equation={"kind": "kmn", "m": 2, "n": 2})
    Wave(speed=0.75, amplitude=1, width=12.5664)
    """
    choices = {"speed": speed, "amplitude": amplitude, "plateau": plateau}
    choices["kink"] = 1 if kink else None
    given = [name for name, value in choices.items() if value is not None]
    if len(given) != 1:
        raise InputError("give one of `speed`, `amplitude`, `plateau` and `kink`")
    text = draft_of({"equation": equation}, None).text()
    return Wave(text, bool(anti), given[0], spell(choices[given[0]], given[0]))
