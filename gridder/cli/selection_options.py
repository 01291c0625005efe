"""The flags ``--integrals`` and ``--orders``, which are the same for every command."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Collection

from gridder.errors import InputError
from gridder.reading.assignments import expand_names, known_name, split_list
from gridder.reading.text import excerpt

_ORDERS = re.compile(r"([-+]?\d{1,3})(?: *\.\. *([-+]?\d{1,3}))?")


def add_selection_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--integrals", metavar="NAMES", help="these integrals, as in J1,J62..J65")
    parser.add_argument(
        "--orders", metavar="POWERS", help="these powers of ε, as in 4, 0..2 or --orders=-2..0"
    )


def chosen_integrals(
    arguments: Namespace, valid: Collection[str], any_plain: bool = False
) -> list[str] | None:
    """The names that --integrals gives. With ``any_plain``, the family checks those like F[...]."""
    if arguments.integrals is None:
        return None
    names = expand_names(split_list(arguments.integrals), "--integrals")
    return [
        name if any_plain and "[" in name else known_name(name, valid, "--integrals", "integral")
        for name in names
    ]


def chosen_orders(arguments: Namespace) -> list[int] | None:
    if arguments.orders is None:
        return None
    return [order for item in split_list(arguments.orders) for order in _orders(item)]


def _orders(item: str) -> range:
    span = _ORDERS.fullmatch(item)
    if not span or int(span[1]) > int(span[2] or span[1]):
        raise InputError(f"--orders: {excerpt(item)} is neither an integer nor a range such as 0..2")
    return range(int(span[1]), int(span[2] or span[1]) + 1)
