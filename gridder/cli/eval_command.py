"""``gridder eval``: a system or a family at one point, or at those of a file."""

from argparse import ArgumentParser, Namespace

from gridder.api import Family, System
from gridder.cli.eval_points import add_dataset_arguments, check_flags, run_points
from gridder.cli.output import print_json, values_object
from gridder.cli.selection_options import add_selection_arguments, chosen_integrals, chosen_orders
from gridder.cli.worker_options import add_worker_arguments
from gridder.display.digits import printed_error, printed_integral
from gridder.display.tables import values_table
from gridder.errors import InputError
from gridder.families.sources import load_any
from gridder.reading.assignments import parse_assignments
from gridder.reading.numbers import exact_number, exact_text
from gridder.systems.model import SystemModel


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "system", metavar="SYSTEM", help="a bundled name, or the path of a system or family file"
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--at", default="", metavar="POINT", help="as in s12=5,p4sq=13/25,s13=-1")
    where.add_argument(
        "--points", metavar="FILE", help="a table or .npy file with a column for each variable"
    )
    parser.add_argument("--digits", type=int, default=16, metavar="N", help="of each integral (default: 16)")
    add_selection_arguments(parser)
    parser.add_argument(
        "--check",
        action="store_true",
        help="compare with another truncation and path, or for a family another flow",
    )
    parser.add_argument(
        "--regularised",
        action="store_true",
        help="on a singular curve, the limit in dimensional regularisation",
    )
    add_dataset_arguments(parser)
    add_worker_arguments(parser, "one for each core, if the work is long")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: Namespace) -> None:
    check_flags(arguments)
    source = load_any(arguments.system)
    if arguments.points is not None:
        run_points(source, arguments)
        return
    system = System(source) if isinstance(source, SystemModel) else Family(source)
    if system.variables and not arguments.at:
        raise InputError(f"--at is missing: it gives a value for each of {', '.join(system.variables)}")
    point = parse_assignments(arguments.at, system.variables) if arguments.at else {}
    result = system.evaluate(
        point,
        arguments.digits,
        orders=chosen_orders(arguments),
        integrals=chosen_integrals(arguments, system.integrals, any_plain=isinstance(system, Family)),
        check=arguments.check,
        regularised=arguments.regularised,
    )
    integrals, errors = {}, {}
    for name, exact in result._exact.items():
        integrals[name], errors[name] = printed_integral(exact, arguments.digits)
    checks = {
        kind: {name: printed_error(d.man_exp) for name, d in moved.items()}
        for kind, moved in result.checks.items()
    }
    if arguments.json:
        extra = {"divergent": result.divergent, "checks": checks}
        print_json(values_object(result.orders, integrals, errors) | {k: v for k, v in extra.items() if v})
        return
    if integrals:
        print(values_table(result.orders, integrals, errors))
    for name, behaviour in result.divergent.items():
        print(f"{name} diverges: {behaviour}")
    if point:
        print(
            "at", ", ".join(f"{name} = {exact_text(*exact_number(point[name]))}" for name in system.variables)
        )
    for kind, moved in result.checks.items():
        if moved:
            name = max(moved, key=moved.__getitem__)
            print(f"check passed: with another {kind}, {name} moves most, by {checks[kind][name]}")
