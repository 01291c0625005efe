"""``gridder sdk``: write the readers of exported grids."""

import argparse
from pathlib import Path

from gridder.grids.lookup.sdk import write_sdk


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="the folder to write into")
    parser.add_argument(
        "--overwrite", action="store_true", help="replace files of the same names that differ"
    )


def run(arguments: argparse.Namespace) -> None:
    names = write_sdk(arguments.folder, arguments.overwrite)
    print(f"{arguments.folder}: {', '.join(names)}")
