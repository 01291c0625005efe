"""Grids computed in this process, without dask."""

from fractions import Fraction
from pathlib import Path

import numpy as np
from store_samples import create

from gridder.grids.plan.card import load_card
from gridder.grids.plan.patch_task import task_products
from gridder.grids.plan.planner import make_plan
from gridder.grids.store.create import Provenance
from gridder.grids.store.writer import write_block, write_seed
from gridder.storage.location import locate

SQUARE = """\
system: {system}
fixed: {{p4sq: {p4sq}}}
axes:
  l: {l}
  z: {z}
map:
  s12: p4sq / z
  s13: p4sq * l * (z - 1) / z
"""


def square(extra="", system="hj-1l", p4sq="13/25", l="{range: [0, 1]}", z="{range: [5e-5, 1]}"):
    return SQUARE.format(system=system, p4sq=p4sq, l=l, z=z) + extra


def card_of(folder, text):
    path = Path(folder, "card.yaml")
    path.write_text(text)
    return load_card(path)


def build(folder, card, plan=None):
    """The address of the finished grid, and its plan."""
    card = card_of(folder, card) if isinstance(card, str) else card
    plan = plan or make_plan(card)
    system = card.system
    origin = Provenance(
        card.text, card.digest, system.name, system.digest, card.system_source, plan.to_bytes()
    )
    grid = create(locate(Path(folder, "grid.zarr")), plan.layout(), origin)
    seeds = {}
    for task in plan.tasks:
        made, blocks = task_products(plan, system, task, seeds.get(task.seed))
        seeds |= made
        for name in made if blocks else ():
            write_seed(grid, name, made[name])
        for block, arrays in blocks.items():
            write_block(grid, block, *arrays)
    return grid.location.address, plan


def reference_values(point, names):
    return np.array([[complex(*map(float, pair)) for pair in point["integrals"][name]] for name in names])


def evaluated(system, point, names, orders=None):
    result = system.evaluate({k: Fraction(x) for k, x in point.items()}, 16, integrals=names, orders=orders)
    return np.array([[complex(c) for c in result.integrals[name]] for name in names])


def worst_error(found, expected):
    """Relative to the largest coefficient of the same integral at the very point."""
    return float((np.abs(found - expected).max(axis=-1) / np.abs(expected).max(axis=-1)).max())
