"""Travelling waves."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._errors import InputError, note, require, warn
from ._scenario import Array, draft_of, reals, spell

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Wave:
    """A soliton, a compacton, a kovaton or a kink. Calling it gives its profile, centred on x = 0."""

    kind: str
    """One of those four, with `anti` before it for a negative wave or a falling kink."""
    speed: float
    """The magnitude of the velocity less `c0`."""
    velocity: float
    """The velocity that was asked for, or else the speed with its direction: positive to the right."""
    amplitude: float
    width: float
    """The length of the support, or for a soliton the width at half its height."""
    plateau: float
    mass: float | None
    momentum: float | None
    measured_error: float
    """The largest error of the profile, over the amplitude."""
    stability: str | None = None
    """`stable`, `unstable` or `undecided`, if that was asked for."""
    growth_rate: float | None = None
    """The greatest real part of an eigenvalue, or 0 for a stable wave. None if that is not known."""
    growth_rate_error: float | None = None
    eigenvalues: list[complex] | None = None
    """The unstable eigenvalues, the fastest to grow first."""
    eigenvalue_errors: list[float] | None = None

    def __init__(
        self, equation: str, anti: bool, given: str, value: str, stability: bool = False
    ) -> None:
        self._arguments = equation, anti, given, value, stability
        self._wave = _core.Wave(_core.Draft.parse(equation), anti, given, value)
        facts = json.loads(self._wave.facts())
        self._body, self._note = facts.pop("body"), facts.pop("note")
        vars(self).update(facts)
        self._spectrum = self._wave.spectrum() if stability else None
        if self._spectrum:
            self._verdict = json.loads(self._spectrum.facts())
            for name in ("stability", "growth_rate", "growth_rate_error"):
                setattr(self, name, self._verdict[name])
            self.eigenvalues = [complex(re, im) for re, im, _ in self._verdict["unstable"]]
            self.eigenvalue_errors = [error for _, _, error in self._verdict["unstable"]]

    def __call__(self, x: ArrayLike) -> Array:
        points = reals(x, "x")
        return self._wave.profile(points.reshape(-1)).reshape(points.shape)[()]

    def plot(self) -> Figure:
        """Draws the profile, and with `stability` its leading mode and spectrum. Needs matplotlib."""
        require("matplotlib")
        from ._figure import new_figure

        figure, panels = new_figure(2 if self._spectrum else 1)
        mode = np.array(self._spectrum.leading_mode() if self._spectrum else [])
        x = mode[:, 0] if mode.size else 1.5 * np.linspace(self._body[0], self._body[1], 801)
        panels[0].plot(x, self(x), label="wave")
        panels[0].set(xlabel="x", ylabel="u")
        if mode.size:
            panels[0].plot(x, self.amplitude * mode[:, 1], label="leading mode")
            panels[0].legend(frameon=False)
        if self._spectrum:
            panels[1].axvline(0, color="grey", linewidth=0.5)
            panels[1].plot(*np.transpose(self._verdict["central"]), ".")
            panels[1].set(xlabel="Re λ", ylabel="Im λ", title=f"The wave is {self.stability}")
        return figure

    def __reduce__(self) -> tuple[type[Wave], tuple[str, bool, str, str, bool]]:
        return Wave, self._arguments

    def __repr__(self) -> str:
        given = "velocity" if self._arguments[2] == "velocity" else "speed"
        facts = [f"{name}={getattr(self, name):g}" for name in (given, "amplitude", "width")]
        facts += [self.stability] if self.stability else []
        facts += [f"growth_rate={self.growth_rate:.3g}"] if self.growth_rate else []
        return f"Wave({', '.join(facts)})"


def wave(
    pde: str | None = None,
    *,
    velocity: float | str | None = None,
    speed: float | str | None = None,
    amplitude: float | str | None = None,
    plateau: float | str | None = None,
    kink: bool = False,
    anti: bool = False,
    stability: bool = False,
    equation: Mapping[str, Any] | None = None,
    parameters: Mapping[str, float | str] | None = None,
) -> Wave:
    """The solitary wave of a `velocity`, the compacton of a `speed` or an `amplitude`, the kovaton
    of a `plateau`, or the `kink`.

    The equation is `pde` as it is printed, or has the keys of a scenario's section `equation`, and
    is K(cos) if both are left out. With `anti` the wave is negative, and the kink falls instead of
    rising. With `stability` a smooth wave also has its unstable eigenvalues.

    >>> wave("u_t + (u^6)_x + u_xxx = 0", velocity=1, stability=True)
    Wave(velocity=1, amplitude=1.28474, width=1.93449, unstable, growth_rate=0.635)
    >>> wave(speed=0.75, equation={"kind": "kmn", "m": 2, "n": 2})
    Wave(speed=0.75, amplitude=1, width=12.5664)
    """
    choices = {"speed": speed, "amplitude": amplitude, "plateau": plateau, "velocity": velocity}
    choices["kink"] = 1 if kink else None
    given = [name for name, value in choices.items() if value is not None]
    if len(given) != 1:
        raise InputError("give one of `speed`, `amplitude`, `plateau` and `kink`, or `velocity`")
    if pde is not None and equation is not None:
        raise InputError("give `pde` or `equation`, not both")
    section = equation if pde is None else {"pde": pde}
    text = draft_of({"parameters": parameters, "equation": section}, None).text()
    found = Wave(text, bool(anti), given[0], spell(choices[given[0]], given[0]), bool(stability))
    if found._note:
        note(found._note)
    if found.stability == "undecided":
        warn(f"stability cannot be decided: {found._verdict['doubt']}")
    return found
