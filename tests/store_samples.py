"""A small grid of known numbers, made without the solver."""

import numpy as np

from gridder.grids.store.create import Provenance, fixed_files, write_files
from gridder.grids.store.layout import Layout
from gridder.grids.store.writer import write_block, write_seed
from gridder.storage.location import locate

Z, L = np.linspace(0.1, 1, 5), np.linspace(0, 1, 7)
LAYOUT = Layout(
    {"z": Z, "l": L},
    (2, 3),
    ("J1", "Jε"),
    (-1, 0, 1),
    {"s": 1 / Z[:, None], "t": 1j * L, "z": Z[:, None]},
    {"tolerance": 1e-10},
)
ORIGIN = Provenance("system: sample\n", "card hash", "sample", "system hash", "the source", b"the plan")

_RANDOM = np.random.default_rng(1)
VALUES = _RANDOM.normal(size=(5, 7, 2, 3)) + 1j * _RANDOM.normal(size=(5, 7, 2, 3))
VALUES[:2, :3] = 0
ERRORS = _RANDOM.uniform(size=(5, 7, 2))


def sample_grid(where, without=(), origin=ORIGIN):
    grid = create(locate(where), LAYOUT, origin)
    write_seed(grid, "trunk 1/2", b"a seed")
    for block in grid.blocks():
        if block not in without:
            write_block(grid, block, VALUES[grid.nodes_of(block)], ERRORS[grid.nodes_of(block)])
    return grid


def flip_bit(path, position=None):
    data = bytearray(path.read_bytes())
    byte, bit = divmod(4 * len(data) if position is None else position % (8 * len(data)), 8)
    data[byte] ^= 1 << bit
    path.write_bytes(data)


def create(location, layout, origin):
    return write_files(location, fixed_files(layout, origin))


def read_block(grid, block):
    return grid.read_values(grid.nodes_of(block)), grid.read_errors(grid.nodes_of(block))
