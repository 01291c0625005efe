"""The planner turns a card into a plan."""

import math
from collections.abc import Sequence
from fractions import Fraction

from gridder.cluster.threads import one_blas_thread
from gridder.errors import PrecisionError
from gridder.grids.plan.card import Card
from gridder.grids.plan.cuts import check_cuts
from gridder.grids.plan.extent import check_size
from gridder.grids.plan.mesh import Mesh
from gridder.grids.plan.obstacles import Obstacles
from gridder.grids.plan.panels import choose_panels, refined
from gridder.grids.plan.pilots import Mapper, Pilots
from gridder.grids.plan.plan import GridPlan
from gridder.grids.plan.probes import spoilt_panels
from gridder.grids.plan.room import with_room
from gridder.grids.plan.trunks import find_root, find_trunks
from gridder.grids.store.axes import PRODUCT_AXES, Axis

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
    obstacles = Obstacles(card)
    # The number of threads could change the last bits of an estimate, and so a choice.
    with one_blas_thread():
        for _ in range(_MAX_PLANS):
            pilots, oblique = Pilots(card, root, obstacles, map), len(obstacles.oblique)
            plan = _plan(card, pilots)
            spoilt = spoilt_panels(plan, card.system_source, pilots.seed, map)
            if not spoilt and len(obstacles.oblique) == oblique:
                return with_room(plan, card) if plan.is_sparse else plan
            for found, panel in spoilt:
                obstacles.add(found, panel)
    raise PrecisionError(
        f"{card.place}: no panels resolve all singularities of the outputs; narrow the ranges, loosen the "
        "tolerance, or give plain values"
    )


def _plan(card: Card, pilots: Pilots) -> GridPlan:
    problem, axes = card.problem, _axes(card, pilots)
    is_sparse = len(axes) > PRODUCT_AXES
    if not is_sparse:
        check_size([axis.size for axis in axes], problem.node_bytes, card.place)
    nodes = [
        e.values or [Fraction(x) for x in axis.nodes] for e, axis in zip(card.extents, axes, strict=True)
    ]
    pieces = math.ceil(axes[0].size / min(_BLOCK_NODES, max(1, _BLOCK_BYTES // problem.node_bytes)))
    values = zip(card.map.variables, card.map.point(tuple(on_axis[0] for on_axis in nodes)), strict=True)
    fixed_and_complex = card.map.shown.keys() - card.map.real.keys() - card.map.complex.keys()
    return GridPlan(
        recipe=card.recipe,
        axes=axes,
        exact_values=tuple(extent.values for extent in card.extents),
        map=card.map.in_doubles(),
        complex_variables={name: complex(value) for name, value in values if name in fixed_and_complex},
        complex_map=card.map.complex_in_doubles(),
        block_length=math.ceil(axes[0].size / pieces),
        root=pilots.root,
        trunks=() if is_sparse else find_trunks(problem.curves, card.extents, nodes),
        notes=tuple(note for mesh in pilots.meshes.values() for note in _notes(mesh)),
    )


def _axes(card: Card, pilots: Pilots) -> tuple[Axis, ...]:
    axes = [Axis(extent.name, values=tuple(map(float, extent.values))) for extent in card.extents]
    for index, stretches in pilots.sample().items():
        factor = float(card.refine) ** (1 / len(pilots.meshes))
        poles = list(pilots.obstacles.poles[index])
        panels = (panel for stretch in stretches for panel in choose_panels(stretch, pilots.target, poles))
        axes[index] = Axis(
            axes[index].name, tuple(part for panel in panels for part in refined(panel, factor))
        )
    return tuple(axes)


def _notes(mesh: Mesh) -> Sequence[str]:
    return [
        f"the grid leaves out what is within {mesh.extent.gap_at(x):.3g} of {mesh.extent.name} = {x:.15g}, "
        f"where {curve.name}"
        for x, curve in sorted(mesh.gaps.items())
    ]
