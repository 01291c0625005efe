"""The arguments that choose a stored grid and a part of it, for `lookup` and `export`."""

import argparse
import re

from gridder.errors import InputError
from gridder.lookup.interpolator import Interpolator, Policy
from gridder.reading.assignments import expand_names, known_name, split_list
from gridder.reading.text import excerpt

_ORDERS = re.compile(r"([-+]?\d{1,3})(?: *\.\. *([-+]?\d{1,3}))?")


def add_grid_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grid", metavar="GRID", help="the folder or URL of a grid")
    parser.add_argument("--integrals", metavar="NAMES", help="only these, as in J1,J62..J65")
    parser.add_argument("--orders", metavar="POWERS", help="only these powers of ε, as in 4 or 0..2")


def open_selection(arguments: argparse.Namespace, off_grid: Policy = "error") -> Interpolator:
    whole = Interpolator.open(arguments.grid, off_grid)
    integrals = orders = None
    if arguments.integrals is not None:
        names = expand_names(split_list(arguments.integrals), "--integrals")
        integrals = [known_name(name, whole.integrals, "--integrals", "integral") for name in names]
    if arguments.orders is not None:
        orders = [order for item in split_list(arguments.orders) for order in _orders(item)]
    return whole.select(integrals, orders)


def _orders(item: str) -> range:
    span = _ORDERS.fullmatch(item)
    if not span:
        raise InputError(f"--orders: {excerpt(item)} is neither an integer nor a range such as 0..2")
    return range(int(span[1]), int(span[2] or span[1]) + 1)
