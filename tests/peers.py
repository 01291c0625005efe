"""The peers' cases as systems, each with its points and reference values."""

import contextlib
import io
import json
from dataclasses import dataclass
from pathlib import Path

import mpmath
import yaml
from support import PEERS, coefficients

import gridder
from gridder.cli.main import main
from gridder.reading.numbers import exact_value
from gridder.systems.files.includes import read_file


@dataclass
class Case:
    path: Path
    target: dict
    reference: list | None = None
    """For each master, its coefficients by the power of ε."""

    @property
    def system(self):
        return gridder.load_system(self.path)


def line(folder, name, start, end, digits=32):
    """A transport of LINE's, from its own 32-digit result or from the 40 digits of the case."""
    source = PEERS / name
    points = json.loads((source / "case.json").read_text())["points"]
    at, target = ({k: v[0] for k, v in points[label]["coordinates"].items()} for label in (start, end))
    path = Path(folder) / f"{name}-{start}-{digits}.yaml"
    _import("line", source, "--boundary", source / f"line_result_{start}.txt", "--at", _text(at), "-o", path)
    if digits == 40:
        document = yaml.safe_load(path.read_text())
        document["boundary"] |= {
            "digits": 39,
            "values": [
                {"lowest": value["lowest_power"], "coefficients": value["coefficients"]}
                for value in points[start]["values"]
            ],
        }
        path.write_text(yaml.safe_dump(document))
    reference = [
        dict(enumerate(coefficients(value["coefficients"]), value["lowest_power"]))
        for value in points[end]["values"]
    ]
    return Case(path, target, reference)


def banana(folder, thresholds=("t-16",)):
    source, path = PEERS / "banana", Path(folder) / "banana.yaml"
    flags = [word for threshold in thresholds for word in ("--threshold", threshold)]
    boundary = source / "BananaBoundaryAtMinusOneEps7.m"
    _import("diffexp", source, "--complete", "--boundary", boundary, "--at", "t=-1", *flags, "-o", path)
    rows = _numbers(source / "BananaEqualMassAt20.m")
    return Case(path, {"t": 20}, [dict(enumerate(row)) for row in rows])


def seasyde_box(folder):
    source, path = PEERS / "seasyde-box", Path(folder) / "seasyde.yaml"
    _import(
        *("seasyde", source / "BoxDiagramEquations.m", "--boundary", source / "BoxDiagramBC.m"),
        *("--at", "mW=1", "--threshold", "s12-4", "--threshold", "s13", "-o", path),
    )
    return Case(path, {"s12": -3, "s13": "-5/2"})


def pentabox(folder):
    """A system file that only points at the ancillary files."""
    source, path = PEERS.resolve() / "pentabox-box-3L", Path(folder) / "pentabox.yaml"
    case = json.loads((source / "case.json").read_text())

    def file(name, **options):
        return {"file": str(source / name), **options}

    document = {
        "variables": list(case["start"]),
        "masters": case["masters"],
        "definitions": file("Letter.m"),
        "equations": {"dlog": file("Atilde.m")},
        "change_of_basis": file("ConstT.m"),
        "boundary": {
            "at": case["start"],
            "by_weight": [file("Boundary-Value-Analytic.m", rows="1..4"), file("BC-W4W5W6-num180.m")],
        },
    }
    path.write_text(yaml.safe_dump(document))
    by_master = zip(*_numbers(source / "UT-int-p1-num.m"), strict=True)
    return Case(path, case["target"], [dict(enumerate(row)) for row in by_master])


def deviations(case, result):
    """For each master, the largest difference from the reference over its largest coefficient."""
    found = {}
    with mpmath.workdps(100):
        for (name, values), reference in zip(result.integrals.items(), case.reference, strict=True):
            pairs = [
                (v, reference.get(k, 0))
                for k, v in zip(result.orders, values, strict=True)
                if k <= max(reference)
            ]
            found[name] = max(abs(v - r) for v, r in pairs) / (max(abs(r) for _, r in pairs) or 1)
    return found


def _import(*words):
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()) as errors:
        status = main(["import", *map(str, words)])
    assert status == 0, errors.getvalue()


def _text(point):
    return ",".join(f"{name}={value}" for name, value in point.items())


def _numbers(path):
    def number(node):
        return mpmath.mpc(*(mpmath.mpf(x.numerator) / x.denominator for x in exact_value(node.expression())))

    with mpmath.workdps(100):
        return [[number(item) for item in row.items()] for row in read_file(path).items()]
