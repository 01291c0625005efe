"""``gridder import``: other programs' files as a system file, or as family files."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from gridder.cli import import_kira
from gridder.errors import InputError
from gridder.reading.assignments import parse_assignments
from gridder.reading.targets import SYSTEM_FILE, checked_target
from gridder.systems.files.write import write_system
from gridder.systems.importers.imported import IMPORTERS, imported
from gridder.systems.importers.request import ImportRequest
from gridder.systems.report import report

_FORMATS = (*IMPORTERS, *import_kira.FORMATS)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "format", choices=_FORMATS, type=str.lower, help="matrix is that of CANONICA, Libra and INITIAL"
    )
    parser.add_argument(
        "paths",
        nargs="+",
        metavar="PATH",
        help="the folder of DiffExp, LINE or Kira, or the files of equations",
    )
    parser.add_argument(
        "--boundary", action="append", default=[], metavar="FILE", help="the values at one point, or near it"
    )
    parser.add_argument(
        "--at",
        action="append",
        default=[],
        metavar="POINT",
        help="that point and any parameters, as in s=-1,m=1",
    )
    parser.add_argument(
        "--toward",
        action="append",
        default=[],
        metavar="POINT",
        help="a point on the line of an asymptotic boundary",
    )
    parser.add_argument(
        "--threshold",
        action="append",
        default=[],
        metavar="EXPR",
        help="a polynomial that carries +i0, as in s-4",
    )
    parser.add_argument(
        "--i0-direction",
        action="append",
        default=[],
        metavar="POINT",
        help="the i0 of each variable, as in x=-1,y=1",
    )
    parser.add_argument("--define", action="append", default=[], metavar="NAME=EXPR", help="as in d=2-2*eps")
    parser.add_argument("--digits", type=int, metavar="N", help="trust no more than N digits of the boundary")
    parser.add_argument(
        "--complete", action="store_true", help="diffexp: the orders in eps beyond the last file are zero"
    )
    parser.add_argument(
        "--rules", action="append", default=[], metavar="FILE", help="ancillary: letters and roots"
    )
    parser.add_argument("--basis", metavar="FILE", help="ancillary: a constant change of basis")
    import_kira.add_arguments(parser)
    parser.add_argument(
        "-o",
        "--out",
        required=True,
        metavar="SYSTEM",
        help="the system file to write; kira: a family or a folder",
    )


def run(arguments: Namespace) -> None:
    if arguments.format != "ancillary" and (arguments.rules or arguments.basis):
        raise InputError("--rules and --basis belong to `gridder import ancillary`")
    if arguments.format != "diffexp" and arguments.complete:
        raise InputError("--complete belongs to `gridder import diffexp`")
    if len(arguments.paths) > 1 and arguments.format not in ("seasyde", "matrix"):
        raise InputError(f"`gridder import {arguments.format}` takes one PATH")
    if arguments.format in import_kira.FORMATS:
        return import_kira.run(arguments, _assignments(arguments.define, "--define"))
    if arguments.family or arguments.amplitude or arguments.table or arguments.metric:
        raise InputError("--family, --amplitude, --table and --metric belong to `gridder import kira`")
    if not arguments.boundary and arguments.format != "line":
        raise InputError("--boundary must give the file with the values of the masters")
    inputs = [*arguments.paths, *arguments.boundary, *arguments.rules, arguments.basis or ""]
    out = checked_target(arguments.out, SYSTEM_FILE, [*inputs, *(name.rpartition(":")[0] for name in inputs)])
    request = ImportRequest(
        path=Path(arguments.paths[0]),
        further_paths=[Path(name) for name in arguments.paths[1:]],
        boundaries=arguments.boundary,
        at=_assignments(arguments.at, "--at"),
        toward=_assignments(arguments.toward, "--toward"),
        thresholds=arguments.threshold,
        i0_direction=_assignments(arguments.i0_direction, "--i0-direction"),
        definitions=_assignments(arguments.define, "--define"),
        digits=arguments.digits,
        rules=arguments.rules,
        basis=arguments.basis,
        is_complete=arguments.complete,
    )
    try:
        document, system = imported(arguments.format, request, out.name.partition(".")[0])
    finally:
        for note in request.notes:
            print(f"gridder: note: {note}", file=sys.stderr)
    summary = report(system)
    write_system(out, document)
    print(f"{summary}\nwritten to  {out}")


def _assignments(texts: list[str], flag: str) -> dict[str, str]:
    """A flag that is repeated adds to the earlier ones."""
    joined: dict[str, str] = {}
    for text in texts:
        assigned = parse_assignments(text, place=flag)
        if repeated := [name for name in assigned if name in joined]:
            raise InputError(f"{flag}: '{repeated[0]}' is given twice")
        joined |= assigned
    return joined
