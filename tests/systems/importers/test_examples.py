"""The examples that other projects ship, unedited, to the digits of their references.

They are looked for in clones of those projects, in the folder GRIDDER_EXAMPLES or in ../shared/peers.
"""

import json
import os
from pathlib import Path

import mpmath
import peers
import pytest
from support import PEERS, coefficients, needs_peers

import gridder
from gridder.cli.main import main
from gridder.systems.files.equations import is_matrix_list
from gridder.systems.files.includes import read_file

CLONES = Path(os.environ.get("GRIDDER_EXAMPLES", PEERS))
DRELL_YAN = "SeaSyde/Examples/EquationsAndBC/NeutralCurrentDrellYan"


def example(name):
    if not (CLONES / name).exists():
        pytest.skip(f"there is no clone of {name.partition('/')[0]} in GRIDDER_EXAMPLES or ../shared/peers")
    return CLONES / name


def imported(path, *words):
    assert main(["import", *map(str, words), "-o", str(path)]) == 0
    return gridder.load_system(path)


def drell_yan(folder, boundary):
    source = example(DRELL_YAN)
    flags = "--boundary", source / f"bc_{boundary}.m", "--i0-direction", "x=-1,y=1"
    return imported(folder / f"{boundary}.yaml", "seasyde", source, *flags)


@needs_peers
def test_the_banana_from_infinity(tmp_path):
    # The regions of arXiv:2006.05510, in which k of the lines are hard.
    hard = "{} eps (-1/t)^(1 + {k} eps) Gamma[-eps]^({k} + 1)"
    hard += " Gamma[{k} eps] Gamma[eps]^(3 - {k})/Gamma[-({k} + 1) eps]"
    regions = " + ".join(hard.format(weight, k=k) for k, weight in enumerate([6, 8, 3], 1))
    third = f"eps (1 + 3 eps) (1 + 4 eps) Exp[3 EulerGamma eps] ({regions} - 4 Gamma[eps]^3/t)"
    (tmp_path / "b.m").write_text(f'{{"?", "?", {third}, Exp[3 EulerGamma eps] Gamma[1 + eps]^3}}')
    case = peers.banana(tmp_path)
    flags = "--complete", "--boundary", tmp_path / "b.m", "--at", "t=-1/x", "--threshold", "t-16"
    result = imported(tmp_path / "far.yaml", "diffexp", PEERS / "banana", *flags).evaluate(case.target, 30)
    assert max(peers.deviations(case, result).values()) < 1e-25


@pytest.mark.slow
def test_drell_yan_from_both_boundaries(tmp_path):
    """The references are the last master as SeaSyde's notebook prints it, whose noise is about 1e-15."""
    numerical, asymptotic = (drell_yan(tmp_path, boundary) for boundary in ("numerical", "asymptotic"))
    references = {
        ("-5", "3"): [
            -0.06707508839085448 - 0.045353146032833545j,
            0.0733546942944902 - 0.19268557326922314j,
            0.2538125049972014 + 0.40443788206814146j,
        ],
        ("-1.54757 - 0.0401345 I", "0.386892 + 0.0100336 I"): [
            -0.018199086964327035 - 0.0000865254783770844j,
            -0.03371945836715351 - 0.05571833041243647j,
            0.1489601264688385 + 0.0970517700969493j,
        ],
    }
    for (x, y), reference in references.items():
        one, other = (system.evaluate({"x": x, "y": y}, 30) for system in (numerical, asymptotic))
        assert max(abs(a - b) for a, b in zip(one["B36"], [0, 0, *reference], strict=True)) < 3e-15
        for name in numerical.masters:
            assert max(abs(a - b) for a, b in zip(one[name], other[name], strict=True)) < 1e-28


@pytest.mark.slow
def test_a_drell_yan_grid_with_a_complex_mass(tmp_path):
    drell_yan(tmp_path, "numerical")
    (tmp_path / "card.yaml").write_text(
        "system: numerical.yaml\nfixed: {musq: 80.358^2 - 80.358 * 2.084 * I}\n"
        "axes: {s: {range: [4900, 10000]}, c: {range: [-1/2, 1/2]}}\n"
        "map: {x: -s/musq, y: s (1 - c)/(2 musq)}\noutputs: [B36]\ntolerance: 1e-8\n"
    )
    grid = str(tmp_path / "grid.zarr")
    assert main(["run", str(tmp_path / "card.yaml"), "--out", grid, "--workers", "1"]) == 0
    assert main(["verify", grid, "--points", "12", "--workers", "1"]) == 0


def _stored(folder, point, size):
    """By master, the coefficients that LINE reports at one of its points."""
    (found,) = (path.parent for path in folder.glob("points/*/info.txt") if point in path.read_text())
    pairs = [line.strip("()").split() for line in (found / "sol" / "sol_interp.txt").read_text().splitlines()]
    count = len(pairs) // size
    return [dict(enumerate(coefficients(pairs[k : k + 7]), 7 - count)) for k in range(0, len(pairs), count)]


@pytest.mark.parametrize(
    ("name", "start", "end", "target"),
    [
        ("1L-triangle-full", "s=50", "(1 -1)", "s=1,p12=2,p22=-1/3,m12=1-I,m22=8/3-2I,m32=17-I/4"),
        ("1L-triangle-full", "m12=(1 -1)", "m12 = 0", "s=-1,p12=0,p22=0,m12=0,m22=0,m32=0"),
        ("2L-sun-full", "s=60", "m12 = 0", "s=-1,m12=0,m22=0,m32=0"),
    ],
    ids=["complex masses", "massless triangle", "massless sunrise"],
)
def test_the_stored_points_of_line(tmp_path, name, start, end, target):
    folder = example(f"line/check/{name}")
    system = imported(tmp_path / "line.yaml", "line", folder, "--at", start)
    result = system.evaluate(target, 16, regularised=True)
    case = peers.Case(None, target, _stored(folder, end, len(system.masters)))
    assert result.orders[-1] == max(case.reference[0])
    assert max(peers.deviations(case, result).values()) < 1e-16


@needs_peers
@pytest.mark.parametrize(("name", "at"), [("1L-box", "s=1"), ("2L-sun-full", "s=60")])
def test_stored_values_are_as_right_as_they_are_taken_to_be(tmp_path, name, at):
    system = imported(tmp_path / "line.yaml", "line", example(f"line/check/{name}"), "--at", at)
    for point in json.loads((PEERS / name / "case.json").read_text())["points"].values():
        if not point["singular"]:
            result = system.evaluate({k: x[0] for k, x in point["coordinates"].items()}, 18)
            for master, value in zip(system.masters, point["values"], strict=True):
                right = dict(enumerate(coefficients(value["coefficients"]), value["lowest_power"]))
                with mpmath.workdps(50):
                    worst = max(abs(result.coefficient(master, k) - right.get(k, 0)) for k in result.orders)
                assert worst <= result.error[master]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "variables"),
    [
        ("CANONICA/examples/MasslessdBox/MasslessDoubleBoxDEQ.m", "x"),
        ("CANONICA/examples/DrellYanOneMass/DrellYanOneMassDEQ.m", "x y"),
        ("CANONICA/examples/VVT1/VVT1DEQ.m", "x y z"),
        ("Libra/Docs/Presentation/Data/ExampleMatrix", "y"),
        ("Libra/Docs/Presentation/Data/Example2", "x y"),
        ("Libra/Docs/Presentation/Data/dMIsds", "s1 s2 s3"),
        ("INITIAL/examples/elliptic_kite/AMatrix_kite.m", "x"),
        ("INITIAL/examples/massless_3L4P/AMatrix_ladder.m", "x"),
    ],
)
def test_plain_matrices_give_the_same_values_on_two_paths(tmp_path, name, variables):
    """They come without boundaries."""
    source = read_file(example(name))
    first = (
        source.value["x"]
        if isinstance(source.value, dict)
        else source.items()[0]
        if is_matrix_list(source)
        else source
    )
    (tmp_path / "b.m").write_text(
        str(list(range(1, len(first.items()) + 1))).replace("[", "{").replace("]", "}")
    )
    start = dict(zip(variables.split(), ["2/7", "3/11", "5/13"], strict=False))
    at = ",".join(f"{variable}={x}" for variable, x in start.items())
    system = imported(
        tmp_path / "m.yaml", "matrix", example(name), "--boundary", tmp_path / "b.m", "--at", at
    )
    target = {variable: f"{x} + 1/{300 + 70 * k}" for k, (variable, x) in enumerate(start.items())}
    result = system.evaluate(target, orders=[0], check=True)
    assert any(values != [k] for k, values in enumerate(result.values(), 1))
