"""``gridder export``: write a grid as one file for C, C++ and Fortran."""

import argparse
from pathlib import Path

from gridder.cli.grid_options import add_grid_arguments, open_selection
from gridder.grids.lookup.export import export, tolerance_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_grid_arguments(parser)
    parser.add_argument("-o", "--out", metavar="FILE", type=Path, required=True, help="the file to write")
    parser.add_argument("--tolerance", metavar="T", help="a looser tolerance, for a smaller and faster file")


def run(arguments: argparse.Namespace) -> None:
    grid = open_selection(arguments)
    tolerance = tolerance_of(grid, arguments.tolerance)
    export(grid, arguments.out, tolerance)
    size = f"{len(grid.integrals)} integrals x {len(grid.orders)} orders"
    print(f"{arguments.out}: {size}, tolerance {tolerance:g}, {arguments.out.stat().st_size / 1e6:.3g} MB")
