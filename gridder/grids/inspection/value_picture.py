"""The maps and slices of an integral, and of its error."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from gridder.errors import InputError
from gridder.grids.inspection.figures import label_axes, new_figure, plain, raster
from gridder.grids.lookup.grid import GridLookup
from gridder.grids.plan.gridmap import describe
from gridder.grids.store.axes import Axis, Floats

_PIXELS = {"slice": 1500, "map": 400, "error map": 120}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class View:
    """A view has one or two free axes of a grid, and fixes the others."""

    free: Sequence[Axis]
    fixed: Mapping[str, Any]

    @staticmethod
    def of(axes: Sequence[Axis], fixed: Mapping[str, Any]) -> View:
        """The view with these coordinates fixed. A third free axis is fixed at its middle node."""
        free = [axis for axis in axes if axis.name not in fixed]
        if not free:
            raise InputError("every coordinate is fixed, so there is nothing to draw; a lookup gives values")
        return View(free[:2], {**fixed, **{axis.name: axis.nodes[axis.size // 2] for axis in free[2:]}})

    def sample(self, lookup: Callable[..., np.ndarray], kind: str) -> tuple[list[Floats], np.ndarray]:
        """The raster of each free axis, and the lookup on it, row by row to bound the memory."""
        first, *second = self.free
        x = raster(first, _PIXELS[kind if second else "slice"])
        if not second:
            return [x], lookup(**self.fixed, **{first.name: x})
        y = raster(second[0], _PIXELS[kind])
        return [x, y], np.array([lookup(**self.fixed, **{first.name: x, second[0].name: row}) for row in y])

    def title(self, subject: str) -> str:
        return plain(
            f"{subject} at {describe(self.fixed, self.fixed.values(), '.6g')}" if self.fixed else subject
        )


def value_figure(grid: GridLookup, view: View) -> Figure:
    """The first coefficient of a grid that gives NaN in its gaps."""
    rasters, values = view.sample(lambda **at: grid(**at)[..., 0, 0], "map")
    subject = view.title(f"{grid.integrals[0]}, order ε{str(grid.orders[0]).translate(_RAISED)}")
    parts = {"real part": values.real, "imaginary part": values.imag}
    figure, frames = new_figure(len(rasters))
    if len(rasters) == 1:
        for name, part in parts.items():
            frames[0].plot(rasters[0], part, "o" if view.free[0].values else "-", label=name)
        frames[0].legend()
        label_axes(frames[0], *view.free)
    else:
        for frame, (name, part) in zip(frames, parts.items(), strict=True):
            draw_map(frame, view, rasters, part)
            frame.set_title(name)
    figure.suptitle(subject)
    return figure


def draw_map(frame: Axes, view: View, rasters: Sequence[Floats], values: Floats) -> None:
    # A divergence at a threshold would take the whole range of colours.
    sizes = np.abs(values[np.isfinite(values)])
    limit = float(np.quantile(sizes, 0.995)) if sizes.any() else 1.0
    _paint(frame, view, rasters, values, cmap="RdBu_r", vmin=-limit, vmax=limit)


def error_figure(grid: GridLookup, view: View) -> Figure:
    """The error that lookup states, over the largest coefficient, for the worst of the grid's integrals."""

    def relative(**at: Any) -> np.ndarray:
        size = np.abs(grid(**at)).max(axis=-1)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.fmax.reduce(np.where(size > 0, grid.error(**at) / size, np.nan), axis=-1)

    rasters, errors = view.sample(relative, "error map")
    figure, (frame,) = new_figure()
    if len(rasters) == 1:
        frame.semilogy(rasters[0], errors, "o" if view.free[0].values else "-", label="estimate")
        frame.axhline(grid.tolerance, color="#222222", linestyle="--", label="tolerance")
        frame.legend()
        label_axes(frame, *view.free)
    else:
        norm = LogNorm(grid.tolerance / 1000, grid.tolerance * 10, clip=True)
        _paint(frame, view, rasters, errors, cmap="viridis", norm=norm)
    names = grid.integrals[0] if len(grid.integrals) == 1 else f"the worst of {len(grid.integrals)} integrals"
    figure.suptitle(view.title(f"relative error of {names}"))
    return figure


def _paint(frame: Axes, view: View, rasters: Sequence[Floats], values: Floats, **style: Any) -> None:
    label_axes(frame, *view.free)
    image = frame.pcolormesh(*map(_cell_edges, rasters), values, rasterized=True, **style)
    frame.figure.colorbar(image, ax=frame, extend="both")


def _cell_edges(centres: Floats) -> Floats:
    if len(centres) == 1:
        return centres + np.array([-0.5, 0.5])
    return np.concatenate([centres[:1], (centres[:-1] + centres[1:]) / 2, centres[-1:]])
