"""Ancillary files as papers have them: indexed names, boundaries by master, and long letters."""

import shutil
from pathlib import Path

import mpmath
import numpy as np
import pytest
from support import ROOT

import gridder
from gridder.cli.main import main

FAULTS = ROOT / "tests" / "data" / "faults"
BY_MASTER = "import ancillary A.m --boundary start.m --at u=1 -o s.yaml"
SUM = """\
variables: z[1], sp[1, 2]
masters: [f]
equations:
  dlog: {f: {f: 'Log[z[1] + sp[1,2]]'}}
boundary:
  at: z[1] = 1/2, sp[1,2] = 1/2
  values: [1]
orders: 1
"""
BUBBLE = """\
variables: ms[1], sp[1,2]
loop_momenta: [k]
external_momenta: [p]
kinematics:
  p^2: sp[1, 2]
propagators:
  - ms[1] - k^2
  - ms[1] - (k + p)^2
integrals:
  B: F[1,1]
"""


@pytest.fixture
def enter(tmp_path, monkeypatch):
    """Goes to a copy of a folder of faults, and writes further files there."""

    def enter_copy(folder, files=None):
        monkeypatch.chdir(shutil.copytree(FAULTS / folder, tmp_path / folder))
        for name, text in (files or {}).items():
            Path(name).write_text(text)

    return enter_copy


def values(point, name, orders):
    result = gridder.load_system("s.yaml").evaluate(point, orders=orders)
    return [complex(value) for value in result[name]]


def test_indexed_variables_of_an_import(enter):
    enter("indexed-variables")
    words = "import ancillary A.m --rules letters.m --boundary start.m --at z[1]=1,z[2]=1 -o s.yaml"
    assert main(words.split()) == 0
    point = {"z[1]": 2, "z[2]": 4}
    assert values(point, "f1", [0, 1]) == pytest.approx([1, -np.log(2)], abs=1e-15)
    assert values(point, "f2", [0, 1]) == pytest.approx([0, np.log(3)], abs=1e-15)


@pytest.mark.parametrize(
    "command",
    [
        ["eval", "s.yaml", "--at", "z[1]=1.5, sp[1, 2]=1.25"],
        ["eval", "s.yaml", "--points", "points.csv"],
        [
            "series",
            "s.yaml",
            "--from",
            "z[1]=1,sp[1,2]=1.25",
            "--to",
            "z[1]=2,sp[1,2]=1.25",
            "--around",
            "1/2",
        ],
    ],
)
def test_indexed_variables_of_the_commands(enter, capsys, command):
    enter("indexed-variables", {"s.yaml": SUM, "points.csv": "sp[1, 2] (GeV^2),z[1]\n1.25,1.5\n"})
    assert main(command) == 0
    assert f"{np.log(2.75):.12f}"[:-1] in capsys.readouterr().out


def test_indexed_variables_of_a_grid(enter):
    card = "system: s.yaml\naxes:\n  y[1]: {range: [1, 2]}\nfixed:\n  sp[1, 2]: 1\nmap:\n  z[1]: 2 y[1]\n"
    enter("indexed-variables", {"s.yaml": SUM, "card.yaml": card + "tolerance: 1e-6\n"})
    assert main(["run", "card.yaml", "--out", "grid", "--workers", "1"]) == 0
    grid = gridder.open_grid("grid")
    for point in {"y[1]": 1.5}, {"z[1]": 3, "sp[1,2]": 1}:
        assert grid(**point).item() == pytest.approx(np.log(4), abs=1e-5)


def test_indexed_variables_of_a_family_and_its_system(enter):
    enter("indexed-variables", {"bubble.yaml": BUBBLE})
    point, finite = {"ms[1]": 1, "sp[1,2]": 1}, 2 - np.pi / np.sqrt(3)
    direct = gridder.load_family("bubble.yaml").evaluate(point, 10, orders=[0], workers=1)
    assert complex(direct["B"][0]) == pytest.approx(finite, abs=1e-10)
    assert main(["derive", "bubble.yaml", "-o", "s.yaml", "--workers", "1"]) == 0
    assert values(point, "B", [0]) == pytest.approx([finite], abs=1e-15)


def test_indexed_variables_of_seasyde(enter):
    enter("indexed-variables", {"eq.m": "{f'[x[1]] == Log[x[1]] + x[1]}", "bc.m": "{f[1] == 0}"})
    assert main(["import", "seasyde", "eq.m", "--boundary", "bc.m", "-o", "s.yaml"]) == 0
    assert values({"x[1]": 2}, "f", [0]) == pytest.approx([2 * np.log(2) + 1 / 2], abs=1e-15)


@pytest.mark.parametrize(
    "text",
    [
        None,
        "{{1, 0, Pi^2/12}, {0, 0, 1/2}}",
        "{g[2] -> eps^2/2, g[1] -> 1 + eps^2 Pi^2/12}",
        "{1 + c ep^2, Re[Li[{2}, -1]] ep^2}\nc = Pi^2/12;\nrules = {Re[Li[{2},-1]] -> 1/2}",
    ],
)
def test_a_boundary_by_master_ends_with_its_highest_power(enter, text):
    enter("boundary-by-master", text and {"start.m": text})
    assert main(BY_MASTER.split()) == 0
    expected = [1, -1.09861228866811, 1.425941513830404]
    assert values({"u": 3}, "f1", [0, 1, 2]) == pytest.approx(expected, abs=1e-14)
    assert values({"u": 3}, "f2", [2]) == pytest.approx([1 / 2 - np.log(2) * np.log(3)], abs=1e-14)
    with pytest.raises(gridder.InputError, match="more order"):
        values({"u": 3}, "f1", [3])


@pytest.mark.parametrize("text", ["{{1, 0}, {Pi, 2}}", "{{1, Pi}, {0, 2}}"])
def test_weight_0_of_a_square_boundary_is_the_rational_one(enter, text):
    enter("boundary-by-master", {"start.m": text})
    assert main(BY_MASTER.split()) == 0
    assert values({"u": 3}, "f1", [0, 1]) == pytest.approx([1, np.pi - np.log(3)], abs=1e-15)


def test_a_plain_list_of_numbers_is_only_weight_0(enter):
    enter("boundary-by-master", {"start.m": "{1, 0}"})
    assert main(BY_MASTER.split()) == 0
    assert gridder.load_system("s.yaml").evaluate({"u": 3}).orders == (0,)


def test_an_evident_expansion_ends_in_other_imports_too(enter):
    enter("boundary-by-master", {"M.m": "{{-ep/u, 0}, {ep/(1 + u), -ep/u}}"})
    assert main(["import", "matrix", "M.m", "--boundary", "start.m", "--at", "u=1", "-o", "s.yaml"]) == 0
    assert gridder.load_system("s.yaml").evaluate({"u": 3}).orders == (0, 1, 2)


def test_a_matrix_without_logarithms_is_refused(enter, capsys):
    enter("boundary-by-master", {"A.m": "{{-1/u, 0}, {1/(1 + u), -1/u}}"})
    assert main(BY_MASTER.split()) == 2 and "import matrix" in capsys.readouterr().err


def test_a_long_letter(enter):
    enter("long-letter")
    point = dict.fromkeys(["z1", "z3", "z4", "z5", "z6"], 1) | {"z2": "6/5", "z7": "5/4"}
    assert values(point, "g", [0, 1]) == pytest.approx([1, -0.03740798157183071], abs=1e-16)


@pytest.mark.parametrize(
    ("letter", "function"),
    [
        ("(x - a)/(x + a)", lambda x, y, a, b: (x - a) / (x + a)),
        ("(a - x)/(a + x)", lambda x, y, a, b: (a - x) / (a + x)),
        (
            "x^3 (x y - a b)^2/(x y + a b)^2",
            lambda x, y, a, b: x**3 * ((x * y - a * b) / (x * y + a * b)) ** 2,
        ),
        ("(1/y - a/x)/(1/y + a/x)", lambda x, y, a, b: (x - a * y) / (x + a * y)),
        ("(x + I a)/(x - I a)", lambda x, y, a, b: (x + 1j * a) / (x - 1j * a)),
        ("(x + a + b)/(x + a - b)", lambda x, y, a, b: (x + a + b) / (x + a - b)),
        ("(x + a + b)/(x - a - b)/(3 y)", lambda x, y, a, b: (x + a + b) / (x - a - b) / y),
    ],
)
def test_a_letter_is_the_product_of_its_factors(letter, function):
    system = {
        "variables": ["x", "y"],
        "masters": ["f"],
        "definitions": {"a": "Sqrt[x + y]", "b": "Sqrt[1 + x y]", "W": letter},
        "equations": {"dlog": [["Log[W]"]]},
        "boundary": {"at": {"x": 20, "y": 3}, "values": [1]},
    }

    def at(x, y):
        return function(x, y, mpmath.sqrt(x + y), mpmath.sqrt(1 + x * y))

    result = gridder.load_system(system).evaluate({"x": 21, "y": "5/2"}, orders=[1])
    assert abs(result["f"][0] - mpmath.log(at(21, 2.5) / at(20, 3))) < 1e-13


@pytest.mark.parametrize(("threshold", "side"), [("r[1]^2", 1), ("r[1]^2 - i0", -1)])
def test_the_root_of_a_ratio_may_vanish_at_the_boundary(enter, threshold, side):
    files = {
        "A.m": "{{Log[1 + r[1]]}}",
        "roots.m": "{r[1] -> Sqrt[(u - 1)/(u - 3)^2]}",
        "start.m": "{{1}, {0}}",
    }
    enter("boundary-by-master", files)
    assert main([*BY_MASTER.split(), "--rules", "roots.m", "--threshold", threshold]) == 0
    assert values({"u": "5/4"}, "f1", [1]) == pytest.approx([np.log(1 + 2 / 7)], abs=1e-15)
    assert values({"u": "3/4"}, "f1", [1]) == pytest.approx([np.log(1 + side * 2j / 9)], abs=1e-15)
