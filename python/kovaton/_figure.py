"""The figures that kovaton returns. Importing this needs matplotlib."""

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure


class ShownOnce(Figure):
    """A notebook shows the value of a cell, and then every figure that is still open in pyplot."""

    def _repr_mimebundle_(self, **_: object) -> None:
        if "inline" in plt.get_backend():
            plt.close(self)


def new_figure(panels: int) -> tuple[Figure, list[Axes]]:
    """A figure with so many panels side by side."""
    figure = plt.figure(figsize=(5 * panels, 3.6), layout="constrained", FigureClass=ShownOnce)
    return figure, [figure.add_subplot(1, panels, place + 1) for place in range(panels)]
