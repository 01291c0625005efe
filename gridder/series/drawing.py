"""Plots of a piecewise series."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gridder.series.segment import Segment
from gridder.systems.exact import rational

_POINTS = 33
"""On each segment. They crowd toward its ends, where the cusps are."""


def draw(
    segments: Sequence[Segment],
    ends: Mapping[str, tuple[complex, complex]],
    names: Sequence[str],
    order: int,
    path: str | os.PathLike[str] | None,
) -> Figure:
    """Against the coordinate that changes, if it is only one and real, and else against t."""
    shares = [Fraction((1 - math.cos(math.pi * n / (_POINTS - 1))) / 2) for n in range(_POINTS)]
    places = [(s, s.low + (s.high - s.low) * share) for s in segments for share in shares]
    moving = [(name, a.real, b.real) for name, (a, b) in ends.items() if a != b]
    is_plain = len(moving) == 1 and not any(end.imag for end in ends[moving[0][0]])
    label, first, last = moving[0] if is_plain else ("t", 0.0, 1.0)
    abscissa = first + (last - first) * np.array([float(t) for _, t in places])
    singular = {first + (last - first) * float(s.centre) for s in segments if s.is_singular}

    columns = len(names) if len(names) < 4 else math.ceil(math.sqrt(len(names) / 2))
    rows = math.ceil(len(names) / columns)
    figure = Figure(figsize=(4 * columns, 2.6 * rows), layout="constrained")
    for index, name in enumerate(names, 1):
        values = np.array([segment._value(name, order, rational(t)) for segment, t in places])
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


def _frame_without_peaks(axes: Axes, parameters: Sequence[float], values: np.ndarray) -> None:
    """A divergent integral would else look flat everywhere but at its peak."""
    poles = np.array(parameters)[np.isnan(values)]
    away = values[np.abs(np.subtract.outer(parameters, poles)).min(axis=1) > np.ptp(parameters) / 50]
    low, high = min(away.real.min(), away.imag.min()), max(away.real.max(), away.imag.max())
    if high > low:
        axes.set_ylim(low - (high - low) / 10, high + (high - low) / 10)
