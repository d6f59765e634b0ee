"""The panels of `Result.plot`. Importing this needs matplotlib."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from ._scenario import Array

Range = tuple[float, float] | None

# A map is centred on zero if the lesser sign reaches this share of the greater, as in the pictures
# of a result folder.
SIGNED = 0.05
# The range of u spans this share of the times of a waterfall.
RISE = 0.15
# More waves than there are colours get no legend.
LABELLED = 10


def draw_snapshots(axes: Axes, x: Array, t: Array, u: Array, limits: Range) -> None:
    for time, profile in zip(t, u, strict=True):
        axes.plot(x, profile, linewidth=1, label=f"t = {time:g}")
    axes.set(xlabel="x", ylabel="u", ylim=limits)
    axes.legend(frameon=False)


def draw_waterfall(axes: Axes, x: Array, t: Array, u: Array, limits: Range) -> None:
    low, high = limits or (u.min(), u.max())
    rise = float(f"{RISE * (np.ptp(t) or 1):.0e}")
    lifted = t[:, None] + rise * (u.clip(low, high) - np.clip(0, low, high)) / (high - low or 1)
    axes.plot(x, lifted.T, color="C0", linewidth=0.7)
    axes.set(xlabel="x", ylabel="t")
    axes.set_title(f"A rise of {rise:g} in t stands for {high - low:.3g} in u", fontsize="medium")


def draw_map(axes: Axes, x: Array, t: Array, u: Array, limits: Range) -> None:
    low, high = limits or (u.min(), u.max())
    lesser, reach = sorted([-low, high])
    is_signed = lesser > SIGNED * reach
    mesh = axes.pcolormesh(
        x,
        t,
        u.clip(low, high),
        cmap="RdBu_r" if is_signed else None,
        norm=Normalize(-reach, reach) if is_signed else Normalize(low, high),
        shading="nearest",
        rasterized=True,
    )
    axes.set(xlabel="x", ylabel="t")
    axes.figure.colorbar(mesh, label="u")


def draw_paths(axes: Axes, paths: Mapping[int, Sequence[tuple[float, float]]]) -> None:
    """Number 0 has the waves without a number."""
    for number, points in paths.items():
        if number:
            axes.plot(*np.transpose(points), ".-", markersize=3, label=f"wave {number}")
        else:
            axes.plot(*np.transpose(points), "x", color="grey", label="without a number")
    axes.set(xlabel="x", ylabel="t")
    if 0 < len(paths) <= LABELLED:
        axes.legend(frameon=False)
