"""The arguments that choose a stored grid and a part of it, for `lookup` and `export`."""

import argparse

from gridder.cli.selection_options import add_selection_arguments, chosen_integrals, chosen_orders
from gridder.grids.lookup.interpolator import Interpolator, Policy


def add_grid_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grid", metavar="GRID", help="the folder or URL of a grid, or an exported file")
    add_selection_arguments(parser)


def open_selection(arguments: argparse.Namespace, off_grid: Policy = "error") -> Interpolator:
    whole = Interpolator.open(arguments.grid, off_grid)
    return whole.select(chosen_integrals(arguments, whole.integrals), chosen_orders(arguments))
