"""Plots of Re J_k(t) and Im J_k(t) along a contour, like those of the paper's appendix C."""

import math
import os
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gridder.algebra.exact import rational
from gridder.display.figure import ShownFigure
from gridder.reading.picture_path import check_target
from gridder.solver.piecewise.ends import Ends
from gridder.solver.piecewise.piece_series import PieceSeries

_POINTS = 33
"""Each segment is drawn at this many points. They crowd toward its ends, where the cusps are."""


def draw(
    segments: Sequence[PieceSeries],
    ends: Ends,
    names: Sequence[str],
    order: int,
    path: str | os.PathLike[str] | None,
) -> Figure:
    if path is not None:
        check_target(os.fspath(path))
    shares = [Fraction((1 - math.cos(math.pi * n / (_POINTS - 1))) / 2) for n in range(_POINTS)]
    places = [(s, s.low + (s.high - s.low) * share) for s in segments for share in shares]
    label, first, last = _abscissa(ends)
    abscissa = first + (last - first) * np.array([float(t) for _, t in places])
    singular = {first + (last - first) * float(s.centre) for s in segments if s.is_singular}

    columns = len(names) if len(names) < 4 else math.ceil(math.sqrt(len(names) / 2))
    rows = math.ceil(len(names) / columns)
    figure = ShownFigure(figsize=(4 * columns, 2.6 * rows), layout="constrained")
    for index, name in enumerate(names, 1):
        values = np.array([segment.value(name, order, rational(t)) for segment, t in places])
        axes = figure.add_subplot(rows, columns, index)
        axes.plot(abscissa, values.real, label="real part")
        axes.plot(abscissa, values.imag, label="imaginary part")
        if np.isnan(values).any():
            _frame_without_peaks(axes, [float(t) for _, t in places], values)
        for position in singular:
            axes.axvline(position, color="grey", linestyle=":", linewidth=0.8)
        axes.set_title(f"{name} at ε^{order}", parse_math=False)
        axes.set_xlabel(label, parse_math=False)
    figure.axes[0].legend(frameon=False)
    if path is not None:
        figure.savefig(path)
    return figure


def _abscissa(ends: Ends) -> tuple[str, float, float]:
    """The coordinate that changes, if it is the only one and doubles can tell its values apart; else t."""
    moving = [(name, a, b) for name, (a, b) in ends.items() if a != b]
    name, first, last = moving[0]
    size = max(abs(first.re), abs(last.re))
    if len(moving) > 1 or first.im or last.im or not size / 10**9 < abs(last.re - first.re) < 10**100:
        return "t", 0.0, 1.0
    return name, float(first.re), float(last.re)


def _frame_without_peaks(axes: Axes, parameters: Sequence[float], values: np.ndarray) -> None:
    """Leave the peaks out of the frame, or a divergent integral would look flat everywhere else."""
    poles = np.array(parameters)[np.isnan(values)]
    away = values[np.abs(np.subtract.outer(parameters, poles)).min(axis=1) > np.ptp(parameters) / 50]
    low, high = min(away.real.min(), away.imag.min()), max(away.real.max(), away.imag.max())
    if high > low:
        axes.set_ylim(low - (high - low) / 10, high + (high - low) / 10)
