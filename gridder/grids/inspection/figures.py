"""The frames, scales and labels that all pictures share. No picture needs a display."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gridder.display.figure import ShownFigure
from gridder.grids.plan.curves import GridCurve
from gridder.grids.store.axes import Axis, Floats

THRESHOLD_COLOUR = "#d1495b"


def new_figure(columns: int = 1) -> tuple[Figure, list[Axes]]:
    figure = ShownFigure(figsize=(1.2 + 4.6 * columns, 4.4), dpi=130, layout="constrained")
    return figure, list(figure.subplots(1, columns, squeeze=False)[0])


def plain(text: str) -> str:
    """Escape a user's text, as matplotlib would read what lies between dollar signs as a formula."""
    return text.replace("$", r"\$")


def scale_of(axis: Axis) -> str:
    return "log" if 0 < 100 * axis.low < axis.high else "linear"


def raster(axis: Axis, count: int) -> Floats:
    """The coordinates of the pixels, evenly spaced in the axis's scale. Plain values stay as they are."""
    if axis.values:
        return axis.nodes
    return (np.geomspace if scale_of(axis) == "log" else np.linspace)(axis.low, axis.high, count)


def label_axes(frame: Axes, horizontal: Axis, vertical: Axis | None = None) -> None:
    frame.set(xlabel=plain(horizontal.name), xscale=scale_of(horizontal))
    if vertical is not None:
        frame.set(ylabel=plain(vertical.name), yscale=scale_of(vertical))


def draw_curves(frame: Axes, curves: Sequence[GridCurve], coordinates: Sequence[Floats | float]) -> None:
    """The singular curves on a raster, which spans the first two coordinates. Thresholds are red."""
    x, y = np.broadcast_arrays(*coordinates)[:2]
    for curve in curves:
        values = curve.locus.at(coordinates)
        if (values < 0).any() and (values > 0).any():
            colour, width = (THRESHOLD_COLOUR, 1.8) if curve.is_threshold else ("#222222", 0.8)
            frame.contour(x, y, values, [0], colors=colour, linewidths=width, zorder=3)
