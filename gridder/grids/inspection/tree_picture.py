"""The tree of contours of a plan, over the singular curves."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from gridder.grids.inspection.figures import (
    THRESHOLD_COLOUR,
    draw_curves,
    label_axes,
    new_figure,
    plain,
    raster,
)
from gridder.grids.plan.curves import GridCurve
from gridder.grids.plan.gridmap import Place, describe
from gridder.grids.plan.plan import GridPlan
from gridder.grids.store.axes import Axis, Panel

_BRANCH_COLOUR, _TRUNK_COLOUR = "#9ecae1", "#08519c"


def tree_figure(plan: GridPlan, curves: Sequence[GridCurve]) -> Figure:
    figure, (frame,) = new_figure()
    draw_tree(frame, plan, curves)
    return figure


def draw_tree(frame: Axes, plan: GridPlan, curves: Sequence[GridCurve]) -> None:
    """Draw the tree of contours. A grid with more than two axes shows the layer in the middle of the rest."""
    # A family declares no thresholds, but the plan names each curve that has a gap.
    curves = [replace(c, is_threshold=c.is_threshold or _has_gap(plan, c)) for c in curves]
    if len(plan.axes) == 1:
        _draw_line(frame, plan, curves)
    else:
        _draw_plane(frame, plan, curves)
    frame.plot([], [], color=THRESHOLD_COLOUR, label="threshold")
    frame.plot([], [], color="#222222", linewidth=0.8, label="other singular curves")
    frame.legend(loc="lower left", fontsize="small", framealpha=0.95)


def _has_gap(plan: GridPlan, curve: GridCurve) -> bool:
    return any(re.search(f"(curve|where) {re.escape(curve.name)}(,|$)", note) for note in plan.notes)


def _draw_line(frame: Axes, plan: GridPlan, curves: Sequence[GridCurve]) -> None:
    (axis,) = plan.axes
    frame.plot(axis.nodes, np.zeros(axis.size), "|", color=_TRUNK_COLOUR, label="nodes")
    if plan.root is not None:
        frame.plot(float(plan.root[0]), 0, "o", color="#f6ae2d", label="root")
    for curve in curves:
        for x in curve.crossings(0, plan.nodes[0][:1], axis.low, axis.high):
            frame.axvline(x, color=THRESHOLD_COLOUR if curve.is_threshold else "#222222", linewidth=0.8)
    label_axes(frame, axis)
    frame.set(yticks=[], title=f"{axis.size} nodes")


def _draw_plane(frame: Axes, plan: GridPlan, curves: Sequence[GridCurve]) -> None:
    first, second, *others = plan.chart.outline
    layers = sorted({trunk.start[2:] for trunk in plan.trunks})
    layer = (
        layers[len(layers) // 2] if layers else tuple(Fraction(axis.nodes[axis.size // 2]) for axis in others)
    )
    if plan.is_sparse:
        _draw_patches(frame, first, second)
    else:
        _draw_contours(frame, plan, layer)
    if plan.root is not None:
        frame.plot(*map(float, plan.root[:2]), "o", color="#f6ae2d", zorder=4, label="root")
    if first.low < first.high and second.low < second.high:
        x, y = (raster(Axis("", (Panel(axis.low, axis.high, 0),)), 600) for axis in (first, second))
        draw_curves(frame, curves, [x[None, :], y[:, None], *map(float, layer)])
    label_axes(frame, first, second)
    frame.autoscale()
    where = f" at {describe([axis.name for axis in others], layer, '.6g')}" if others else ""
    size = f"{plan.patch_count} patches, cut" if plan.is_sparse else f"{first.size} × {second.size} nodes"
    frame.set_title(plain(f"{size}{where}"), wrap=True)


def _draw_patches(frame: Axes, first: Axis, second: Axis) -> None:
    """Draw the borders of a sparse grid's patches, whose hops are too many to show."""
    x, y = ([end for p in axis.panels for end in (p.low, p.high)] or axis.nodes for axis in (first, second))
    frame.vlines(x, second.low, second.high, _BRANCH_COLOUR, label="patches")
    frame.hlines(y, first.low, first.high, _BRANCH_COLOUR)


def _draw_contours(frame: Axes, plan: GridPlan, layer: Place) -> None:
    first = plan.chart.outline[0]
    heights = {
        float(task.start[1]) for task in plan.tasks if task.blocks and task.seed and task.start[2:] == layer
    }
    branches = [[(first.nodes[0], y), (first.nodes[-1], y)] for y in sorted(heights)]
    frame.add_collection(LineCollection(branches, colors=_BRANCH_COLOUR, linewidths=0.5, label="branches"))
    trunks, seeds = [], []
    for task in plan.tasks:
        if task.seeds and task.origin is not None and task.start[2:] == layer:
            turn, ends = task.start[0], [task.start[1], *task.stops]
            trunks += [[task.origin[:2], task.start[:2]], [(turn, min(ends)), (turn, max(ends))]]
            seeds += [(turn, stop) for stop in task.stops]
    segments = list(np.array(trunks, dtype=float))
    frame.add_collection(LineCollection(segments, colors=_TRUNK_COLOUR, linewidths=0.7, label="trunks"))
    frame.plot(*np.array(seeds, dtype=float).reshape(-1, 2).T, ".", color=_TRUNK_COLOUR, markersize=3)
