"""``gridder reduce``: a table of integrals in terms of masters."""

import argparse
from pathlib import Path

from gridder.cli.worker_options import add_worker_arguments
from gridder.cluster.signals import stoppable
from gridder.families.family_file import load_family
from gridder.families.finite_fields.sampler import Sampler
from gridder.families.tables.reduce import reduce_family
from gridder.families.tables.table import table_target
from gridder.reading.node import Node
from gridder.storage.location import Location


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("family", metavar="FAMILY", help="a family file, or the name of a bundled one")
    parser.add_argument(
        "--integrals", type=Path, metavar="FILE", help="a list of integrals (default: those of the family)"
    )
    parser.add_argument(
        "--masters", type=Path, metavar="FILE", help="a list of masters (default: its basis, or simple ones)"
    )
    parser.add_argument(
        "-o", "--out", metavar="TABLE", required=True, help="a .m, .frm or .json file to write"
    )
    add_worker_arguments(parser, "one for each core, if the table is large")


def run(arguments: argparse.Namespace) -> None:
    file, lists = load_family(arguments.family), (arguments.integrals, arguments.masters)
    out = table_target(arguments.out, [*Node.of(dict(file.fields), "").files(), *filter(None, lists)])
    sampler = Sampler(Location(f"{out}.samples"))
    with stoppable("Run the same command to resume."):
        table = reduce_family(file, *lists, sampler)
        table.save(out)
        sampler.forget()
    print(f"{out}: {len(table)} integral(s) in {len(table.masters)} master(s)")
