"""Small families, and short ways to derive them."""

import mpmath
import yaml

import gridder
from gridder.cli.main import main
from gridder.families.family_file import read_family
from gridder.reading.document import parse_document

FOUR_POINT = {"p1^2": 0, "p2^2": 0, "p3^2": 0, "p1.p2": "s/2", "p2.p3": "t/2", "p1.p3": "-(s + t)/2"}


def family(variables, loops, externals, kinematics, propagators, **more):
    return {
        "variables": variables.split(),
        "loop_momenta": loops.split(),
        "external_momenta": externals.split(),
        "kinematics": kinematics,
        "propagators": propagators.split(";"),
        **more,
    }


def two_point(loops, propagators, variables="s", **more):
    return family(variables, loops, "p", {"p^2": "s"}, propagators, **more)


BUBBLE = two_point("k", "1 - k^2;1 - (k + p)^2", thresholds=["s - 4 + i0"])
BOX = family("s t", "k", "p1 p2 p3", FOUR_POINT, "-k^2;-(k + p1)^2;-(k + p1 + p2)^2;-(k + p1 + p2 + p3)^2")


def read(data):
    return read_family(parse_document(yaml.safe_dump(data, sort_keys=False), "family.yaml"))


def run_derive(folder, data, *flags):
    """The exit status of the command on a family, which is data or a bundled name, and the file it writes."""
    if not isinstance(data, str):
        (folder / "family.yaml").write_text(yaml.safe_dump(data, sort_keys=False))
    source = data if isinstance(data, str) else str(folder / "family.yaml")
    return main(["derive", source, "-o", str(folder / "system.yaml"), *flags]), folder / "system.yaml"


def derived(folder, data):
    status, path = run_derive(folder, data)
    assert status == 0
    return gridder.load_system(path)


def laurent(function, lowest, count, nodes=16):
    """The coefficients from ε^lowest on, by the trapezoidal rule on a small circle."""
    nodes = [root / 100 for root in mpmath.unitroots(nodes)]
    values = [function(eps) for eps in nodes]
    orders = range(lowest, lowest + count)
    return [
        mpmath.fsum(v / eps**k for v, eps in zip(values, nodes, strict=True)) / len(nodes) for k in orders
    ]


def written(folder, data, name="family.yaml"):
    (folder / name).write_text(yaml.safe_dump(data, sort_keys=False))
    return folder / name


def loaded(folder, data):
    return gridder.load_family(written(folder, data))


def amplitude(integrands, loops="k", variables="s", externals="p", kinematics=None, **more):
    data = family(variables, loops, externals, kinematics or {"p^2": "s"}, "", integrands=integrands, **more)
    return {key: section for key, section in data.items() if key != "propagators"}
