"""Grids of known functions, stored as a run stores them."""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
from store_samples import create

from gridder.grids.store.axes import Axis, Panel
from gridder.grids.store.coordinates import CellMap, CoordinateMap
from gridder.grids.store.create import Provenance
from gridder.grids.store.formula import Formula
from gridder.grids.store.formula_symbols import select, symbolic, symbols
from gridder.grids.store.layout import Layout
from gridder.grids.store.writer import write_block
from gridder.storage.location import locate

TOLERANCE = 1e-10
THRESHOLD = 0.13
GAP = (0.12999999, 0.13000001)
NAMES = ("constant", "real", "threshold", "steep", "vanishing", "zero")
ORDERS = (-1, 0, 2)


def functions(l, z, distance=None):
    """[..., integral, order]. The distance from the threshold can be given with more digits than z has."""
    l, z = np.broadcast_arrays(np.asarray(l, float), np.asarray(z, float))
    root = np.sqrt((z - THRESHOLD if distance is None else distance) + 0j)
    log = np.log(root)
    rows = [
        [1, 0, np.pi**2 / 6],
        [0, np.log(z / 2), np.log(z) ** 2 / (2 + l)],
        [log, root * np.exp(l), (1 + l * z) / root],
        [1e-30 * z**2, 1e-30 * z**2 * np.log(1 + l + z), 1e-40j * z],
        [l * np.sqrt(1 - z), l * np.sqrt(1 - z) * (1 + 1j * l * z), 0],
        [0, 0, 0],
    ]
    return np.stack([np.stack(np.broadcast_arrays(*row, z)[:-1], axis=-1) for row in rows], axis=-2) + 0j


def _logarithmic(anchor, edges):
    return [Panel(low, high, 20, "log", anchor) for low, high in pairwise(edges)]


def _vanishing(power):
    return tuple(power * (name == "vanishing") for name in NAMES)


L_AXIS = Axis("l", (Panel(0, 0.25, 10, low_powers=_vanishing(2)), Panel(0.25, 1, 17, "sqrt", -0.5)))
Z_AXIS = Axis(
    "z",
    (
        *_logarithmic(0.0, [5e-5, 1e-3, 0.015, 0.06]),
        *_logarithmic(THRESHOLD, [0.06, 0.1, 0.126, 0.12999, GAP[0]]),
        *_logarithmic(THRESHOLD, [GAP[1], 0.13001, 0.134, 0.2, 0.6]),
        Panel(0.6, 1, 18, high_powers=_vanishing(1)),
    ),
)
_l, _z, _s, _t = symbols("l", "z", "s", "t")
SQUARE = CoordinateMap(
    Formula.of("lz", {"s": 13 / (25 * _z), "m": Fraction(13, 25), "t": 13 * _l * (_z - 1) / (25 * _z)}),
    Formula.of("smt", {"l": 25 * _t / (13 - 25 * _s), "z": 13 / (25 * _s)}),
)


def invariants(l, z):
    return {"s": 0.52 / z, "m": 0.52 + 0 * z, "t": 0.52 * l * (z - 1) / z}


def identity_map(names, inverse=True):
    same, capitals = Formula.identity(names), tuple(name.upper() for name in names)
    return CoordinateMap(replace(same, outputs=capitals), replace(same, inputs=capitals) if inverse else None)


def curved_function(x, y):
    return (x + np.sqrt(y - x * x + 0j))[..., None, None]


def _curved():
    """The arguments of `store` for a grid whose threshold y = x² lies at u = 0, in -1 <= u <= 1."""
    x, y, u = symbols("x", "y", "u")
    undefined = symbolic(0) / 0
    cells = CellMap(
        Formula.of("xy", {"u": (y - x * x) / select(y - x * x, x * x, 5 - x * x), "x": x}),
        Formula.of("ux", {"x": x, "y": select(u + 2, undefined, x * x + u * select(u, x * x, 5 - x * x))}),
        ((1, 2), (0, 5)),
        ((0, 0.0, "t = s"),),
    )
    axes = [
        Axis("u", (Panel(-1, -1e-6, 4, "sqrt"), Panel(1e-6, 1, 4, "sqrt"))),
        Axis("x", (Panel(1, 2, 30),)),
    ]

    def function(u, x):
        return (x + np.sqrt(u * np.where(u < 0, x * x, 5 - x * x) + 0j))[..., None, None]

    return axes, function, CoordinateMap(Formula.of("xy", {"s": x * x, "t": y}), cells=cells), ["f"]


CURVED = _curved()


def store(path, axes=(L_AXIS, Z_AXIS), function=functions, mapping=SQUARE, names=NAMES, rows=20, skip=()):
    """Store a function of the axes in blocks of some rows, apart from the blocks in `skip`."""
    coordinates = {axis.name: axis.nodes for axis in axes[::-1]}
    values = function(*np.meshgrid(*coordinates.values(), indexing="ij")[::-1])
    attributes = {"axes": [axis.to_json() for axis in axes], "map": mapping.to_json(), "tolerance": TOLERANCE}
    chunk = (rows, *values.shape[1 : len(axes)])
    layout = Layout(coordinates, chunk, tuple(names), ORDERS[: values.shape[-1]], attributes=attributes)
    grid = create(locate(path), layout, Provenance("the card", "0", "synthetic", "1", "", b""))
    for block in set(grid.blocks()) - set(skip):
        part = values[grid.nodes_of(block)]
        write_block(grid, block, part, 2e-16 * np.abs(part).max(axis=-1))
    return str(path)


def sample(count, seed=1):
    """Points (l, z), most of them close to an edge or to the gap."""
    random = np.random.default_rng(seed)
    near = 10.0 ** random.uniform(-12, -1, count)
    l = np.choose(random.integers(3, size=count), [random.random(count), near, 1 - near])
    near = 10.0 ** random.uniform(-8, -1, count)
    small = 5e-5 * 2e4 ** random.random(count)
    return l, np.choose(random.integers(4, size=count), [small, THRESHOLD + near, THRESHOLD - near, 1 - near])


def relative_error(values, truth):
    """For each point and integral, relative to the integral's largest coefficient at that very point."""
    difference, size = np.abs(values - truth).max(axis=-1), np.abs(truth).max(axis=-1)
    return np.where(difference == 0, 0, difference / np.where(size == 0, 1e-300, size))
