"""The planner turns a card into a plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from gridder.cluster.threads import one_blas_thread
from gridder.errors import InputError, PrecisionError
from gridder.grids.plan.borders import Borders
from gridder.grids.plan.card import Card
from gridder.grids.plan.cell_formulas import cell_map
from gridder.grids.plan.cell_lines import CellLines
from gridder.grids.plan.curve_branches import Unwalled
from gridder.grids.plan.cuts import check_cuts
from gridder.grids.plan.extent import DEFAULT_GAP, check_size, gap_note
from gridder.grids.plan.gridmap import GridMap, Place
from gridder.grids.plan.obstacles import Crossing, Obstacles
from gridder.grids.plan.panels import (
    CURVED_COUNT,
    MAX_COUNT,
    MIN_COUNT,
    SPARSE_COUNTS,
    Demands,
    choose_panels,
    refined,
)
from gridder.grids.plan.pilots import Mapper, Pilots
from gridder.grids.plan.plan import GridPlan
from gridder.grids.plan.probes import spoilt_panels
from gridder.grids.plan.room import with_room
from gridder.grids.plan.trunks import find_root, find_trunks
from gridder.grids.store.axes import PRODUCT_AXES, Axis
from gridder.grids.store.coordinates import CellMap

_BLOCK_BYTES = 8 * 2**20
_BLOCK_NODES = 1024
_MAX_PLANS = 16


def make_plan(card: Card, map: Mapper = map) -> GridPlan:
    """Plan a grid, and again for as long as singularities turn up that the pilots have missed.

    The plan is the same every time, however ``map`` spreads the pilot contours over processes.
    """
    root = find_root(card.problem.curves, card.extents)
    if card.map.is_complex and root is not None:
        check_cuts(card, root, map)
    # The number of threads could change the last bits of an estimate, and so a choice.
    with one_blas_thread():
        borders = Borders(card, root, map)
        try:
            for _ in range(_MAX_PLANS):
                ordered, cells = borders.fitted()
                obstacles = Obstacles(
                    ordered, CellLines(cells, ordered.problem.curves), borders.curves(ordered)
                )
                try:
                    return _probed_plan(card, root, obstacles, map)
                except Crossing as crossing:
                    borders.add(crossing, ordered)
        except Unwalled as fault:
            raise InputError(
                f"{card.place}: the outputs are not smooth on a curve that no cells can be fitted to: "
                f"{fault}; split the ranges among several cards, or map the curve to fewer axes"
            ) from None
    raise _unresolved(card)


def _probed_plan(card: Card, root: Place | None, obstacles: Obstacles, mapper: Mapper) -> GridPlan:
    """The plan in the cells of the obstacles, whose card has its axes in the grid's order."""
    root = root and tuple(root[card.map.coordinates.index(name)] for name in obstacles.card.map.coordinates)
    for _ in range(_MAX_PLANS):
        pilots, oblique = Pilots(obstacles.card, root, obstacles, mapper), len(obstacles.oblique)
        plan = _plan(pilots, card.map)
        spoilt = spoilt_panels(plan, card.system_source, pilots.seed, mapper, obstacles)
        if not spoilt and len(obstacles.oblique) == oblique:
            return with_room(plan, obstacles.card) if plan.is_sparse else plan
        for found, panel in spoilt:
            obstacles.add(found, panel)
    raise _unresolved(card)


def _unresolved(card: Card) -> PrecisionError:
    return PrecisionError(
        f"{card.place}: no panels resolve all singularities of the outputs; narrow the ranges, loosen the "
        "tolerance, or give plain values"
    )


def _plan(pilots: Pilots, card_map: GridMap) -> GridPlan:
    """``card_map`` takes the coordinates in the order of the user's card, as a lookup does."""
    card, cells = pilots.card, pilots.cells
    problem, axes = card.problem, _axes(card, pilots)
    is_sparse = len(axes) > PRODUCT_AXES
    if not is_sparse:
        check_size([axis.size for axis in axes], problem.node_bytes, card.place)
    nodes = [
        e.values or [Fraction(x) for x in axis.nodes] for e, axis in zip(card.extents, axes, strict=True)
    ]
    pieces = math.ceil(axes[0].size / min(_BLOCK_NODES, max(1, _BLOCK_BYTES // problem.node_bytes)))
    first = tuple(e.seeds[0] if k < cells.count else nodes[k][0] for k, e in enumerate(card.extents))
    values = zip(card.map.variables, card.map.point(first), strict=True)
    fixed_and_complex = card.map.shown.keys() - card.map.real.keys() - card.map.complex.keys()
    return GridPlan(
        recipe=card.recipe,
        axes=axes,
        exact_values=tuple(extent.values for extent in card.extents),
        map=replace(card_map.in_doubles(), cells=_cell_map(pilots, axes, card_map.coordinates)),
        complex_variables={name: complex(value) for name, value in values if name in fixed_and_complex},
        complex_map=card_map.complex_in_doubles(),
        block_length=math.ceil(axes[0].size / pieces),
        root=pilots.root,
        trunks=() if is_sparse else find_trunks(problem.curves, card.extents, nodes, pilots.lines.places),
        notes=tuple(dict.fromkeys(_notes(pilots))),
    )


def _cell_map(pilots: Pilots, axes: Sequence[Axis], coordinates: Sequence[str]) -> CellMap | None:
    straightened = range(pilots.cells.count)
    edges = {(k, u): curve.name for k in straightened for u, curve in pilots.meshes[k].gaps.items()}
    return cell_map(pilots.cells, axes, coordinates, edges) if straightened else None


def _axes(card: Card, pilots: Pilots) -> tuple[Axis, ...]:
    named = zip(pilots.cells.names, card.extents, strict=True)
    axes = [Axis(name, values=tuple(map(float, extent.values))) for name, extent in named]
    for index, stretches in pilots.sample().items():
        factor = float(card.refine) ** (1 / len(pilots.meshes))
        most, poles = _most_nodes(pilots, index, factor), [*pilots.obstacles.poles[index]]
        # Only in a logarithm does a curve that closes in stay as far from a panel as the pilots saw it.
        demands = Demands(pilots.target, poles, most, tries_roots=index not in pilots.unseen)
        panels = [panel for stretch in stretches for panel in choose_panels(stretch, demands)]
        axes[index] = Axis(
            axes[index].name, tuple(part for panel in panels for part in refined(panel, factor))
        )
    return tuple(axes)


def _most_nodes(pilots: Pilots, axis: int, refinement: float) -> int:
    """The most nodes in a panel of an axis."""
    if pilots.is_sparse:
        # A sparse patch takes no more nodes than it needs, so only shorter panels refine it.
        return max(2 * MIN_COUNT, round(SPARSE_COUNTS[len(pilots.meshes)] / refinement))
    return CURVED_COUNT if axis and pilots.cells.count and len(pilots.meshes) == PRODUCT_AXES else MAX_COUNT


def _notes(pilots: Pilots) -> Iterator[str]:
    yield from pilots.card.notes
    for stack in pilots.cells.stacks:
        extent = pilots.card.extents[stack.axis]
        gap = f"{extent.gap:.3g}" if extent.gap else f"{DEFAULT_GAP:g} · max(1, |{extent.name}|)"
        for border in (wall.border for wall in stack.walls if wall.border.has_gap):
            is_steep = any(wall.is_steep for wall in stack.walls if wall.border is border)
            note = f"the grid leaves out what is within {gap} in {extent.name} of the curve {border.name}"
            yield note + f", or as close in another axis where it runs along {extent.name}" * is_steep
    for mesh in pilots.meshes.values():
        for u, curve in sorted(mesh.gaps.items()):
            yield gap_note(mesh.gap_at(u), mesh.extent.name, float(mesh.edges.get(u, u)), curve)
