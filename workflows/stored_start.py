"""Regenerate the stored start of a system from its boundary alone.

    python workflows/stored_start.py hj-2l-a gridder/systems/bundled/hj-2l-a.start.json

A system file points at the result with ``start: {file: NAME.json}``. It spares every later run the way
from the boundary, up to the digits and orders that it holds.
"""

import argparse
from dataclasses import replace

import mpmath

import gridder
from gridder.api import System
from gridder.reading.targets import checked_target, document_kind
from gridder.systems.files.write import write_document
from gridder.systems.model import Conditions
from gridder.systems.points import read_point
from gridder.systems.selection import select


def stored_start(system, point, digits):
    """The ``start`` section, with the orders of the masters that the default outputs need."""
    counts = select(system._model).counts
    firsts = [system._model.outputs[name][index].eps_valuation() for index, name in enumerate(system.masters)]
    orders = range(min(firsts), max(first + count for first, count in zip(firsts, counts, strict=True)))
    at = dict(zip(system.variables, map(str, point), strict=True))
    result = System(replace(system._model, start=None)).evaluate(
        at, digits + 2, orders=orders, integrals=system.masters
    )
    values = {}
    for name in system.masters:
        if result.error[name] > max(map(abs, result[name])) * mpmath.mpf(10) ** -(digits + 1) > 0:
            raise SystemExit(f"the boundary does not give {name} to {digits} digits")
        values[name] = [_coefficient(value, digits + 2) for value in result[name]]
    return {"at": at, "digits": digits, "lowest": orders[0], "values": values}


def _coefficient(value, digits):
    re, im = (
        mpmath.nstr(part, digits, strip_zeros=False) if part else 0 for part in (value.real, value.imag)
    )
    return [re, im] if im else re


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("system", help="a bundled name, or the path of a system file")
    parser.add_argument("output", help="the JSON file to write")
    parser.add_argument(
        "--at", help="a regular point (default: the present start, or the boundary's 'toward')"
    )
    parser.add_argument("--digits", type=int, default=130)
    arguments = parser.parse_args()
    output = checked_target(arguments.output, document_kind("stored start", key="values"))
    system = gridder.load_system(arguments.system)
    if arguments.at:
        point = read_point(system, arguments.at, "--at")
    elif system._model.start or isinstance(system._model.boundary, Conditions):
        point = system._model.start.point if system._model.start else system._model.boundary.toward
    else:
        parser.error("this system has no start yet; choose its point with --at")
    write_document(output, stored_start(system, point, arguments.digits))


if __name__ == "__main__":
    main()
