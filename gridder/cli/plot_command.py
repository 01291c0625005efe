"""``gridder plot``: draw the values of a grid, their errors, or its contours."""

import argparse
from pathlib import PurePosixPath

from gridder.api.grid import open_grid


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grid", metavar="GRID", help="a folder or an fsspec URL")
    parser.add_argument("--integral", metavar="NAME", help="default: the last one; with --error, the worst")
    parser.add_argument("--order", type=int, metavar="K", help="the power of ε (default: the highest)")
    parser.add_argument("--at", metavar="POINT", help="fix coordinates for a slice, as in l=1/2")
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--error", action="store_true", help="draw the estimated relative error")
    kind.add_argument(
        "--tree", action="store_true", help="draw the tree of contours over the singular curves"
    )
    parser.add_argument("-o", "--out", metavar="FILE", help="a .png, .pdf or .svg file (default: NAME.png)")


def run(arguments: argparse.Namespace) -> None:

    kind = "tree" if arguments.tree else "error" if arguments.error else "values"
    suffix = "" if kind == "values" else f"-{kind}"
    target = arguments.out or f"{PurePosixPath(arguments.grid).stem or 'grid'}{suffix}.png"
    open_grid(arguments.grid).plot(arguments.integral, arguments.order, target, at=arguments.at, kind=kind)
    print(target)
