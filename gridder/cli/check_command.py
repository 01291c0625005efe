"""``gridder check``: whether a system is sound, and what it consists of."""

from argparse import ArgumentParser, Namespace

from gridder.families.sources import load_any_model
from gridder.systems.report import report


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("system", metavar="SYSTEM", help="a bundled name, or the path of a system file")


def run(arguments: Namespace) -> None:
    print(report(load_any_model(arguments.system)))
