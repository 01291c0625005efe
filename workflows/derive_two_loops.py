"""Derive the two-loop family from its propagators, and compare the result exactly with the stored equations.

    python workflows/derive_two_loops.py [--workers N]

It takes the plain integrals J1..J72 as the basis. The samples stay in grids/ until the run has finished,
so a stopped run resumes. `gridder derive hj-2l-a -o FILE` goes on to the canonical basis.
"""

import argparse
import gzip
import json
import sys
import time
from dataclasses import replace
from pathlib import Path

from gridder.cluster.workers import Workers
from gridder.families.family_file import load_family
from gridder.families.finite_fields.sampler import Sampler
from gridder.families.rational import derive_rational
from gridder.storage.location import Location
from gridder.systems.expressions.convert import to_algebraic

STORED = Path(__file__).parent.parent / "tests" / "data" / "hj-2l-a" / "equations.json.gz"


def stored_entries(field):
    entries = {}
    for entry in json.loads(gzip.decompress(STORED.read_bytes()))["entries"]:
        text = "/".join([f"({entry['numerator']})", *(f"({f})^{power}" for f, power in entry["denominator"])])
        entries[entry["variable"], entry["row"], entry["column"]] = to_algebraic(field, text, str(STORED))
    return entries


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--workers", type=int, help="sample in this many processes")
    workers, begin = parser.parse_args().workers, time.perf_counter()
    request = load_family("hj-2l-a").request
    basis = {f"J{number}": request.named[f"J{number}"] for number in range(1, 73)}
    sampler = Sampler(Location("grids/hj-2l-a.samples"))
    with Workers(workers).chosen():
        system = derive_rational(replace(request, basis=basis, named={}), sampler)
        sampler.forget()
    print(f"{len(system.masters)} masters in {time.perf_counter() - begin:.0f} s")
    derived = {
        (variable, row + 1, column + 1): entry
        for variable, matrix in system.matrices.items()
        for (row, column), entry in matrix.items()
    }
    stored = stored_entries(request.family.field)
    different = sorted(
        derived.keys() ^ stored.keys() | {k for k in derived if derived[k] != stored.get(k, 0)}
    )
    for variable, row, column in different:
        print(f"row {row}, column {column} of the matrix of {variable} differs")
    if not different:
        print(f"all {len(stored)} entries equal the stored ones exactly")
    return 1 if different else 0


if __name__ == "__main__":
    sys.exit(main())
