"""Kira's tables are checked, and its lists are read as it writes them."""

import shutil
from pathlib import Path

import mpmath
import pytest
import yaml
from support import ROOT

import gridder
from gridder.cli.main import main

SUNRISES = """\
integralfamilies:
  - name: A
    loop_momenta: [k, l]
    top_level_sectors: [7]
    propagators: [[k, mm], [l, mm], [k+l+p, mm], [k+p, 0], [l+p, 0]]
  - name: B
    loop_momenta: [k, l]
    top_level_sectors: [28]
    propagators: [[k, 0], [l-p, 0], [k-p, mm], [k-l, mm], [l, mm]]
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Imports the bubble with some further files, and gives the status and the messages."""
    monkeypatch.chdir(shutil.copytree(ROOT / "tests" / "data" / "faults" / "kira", tmp_path / "kira"))

    def run_import(words, out="out.yaml", **files):
        for name, text in files.items():
            Path(name).write_text(text)
        return main(["import", "kira", "config", *words.split(), "-o", out]), capsys.readouterr().err

    return run_import


def integrals():
    return yaml.safe_load(Path("out.yaml").read_text())["integrals"]


def value(name, order):
    family = gridder.load_family("out.yaml")
    return family.evaluate({"pp": -1}, 10, orders=[order], integrals=[name], workers=1)[name][0]


def test_a_wrong_rule_is_refused_and_the_right_one_gives_the_pole(run):
    status, printed = run("--family bub --amplitude amp.m --table wrong.m")
    assert status == 2 and "wrong.m, line 2" in printed and "rule for bub[2,0]" in printed
    assert not Path("out.yaml").exists()
    assert run("--family bub --amplitude amp.m --table right.m")[0] == 0
    assert "F[1,0]" in integrals()["amp"] and abs(value("amp", -1) - 1) < 1e-10


DOTTED = "bub[2,1] -> (2-d)/(2*(4-pp))*bub[1,0] + (d-3)/(4-pp)*bub[1,1]"


@pytest.mark.parametrize(
    ("rule", "flags", "holds"),
    [
        (DOTTED, "", True),
        (DOTTED.replace("pp", "3"), "--define pp=3", True),
        (DOTTED.replace("pp", "3"), "", False),
        (DOTTED.replace("d", "(41/10)"), "", False),
        ("bub[2,1] -> 4611686018427387893*bub[1,0] + 8152342349812734*bub[1,1]", "", False),
        ("bub[2,1] -> (d-3)/(4-pp)*bub[1,1]", "", False),
        ("bub[2,1] -> 0", "", False),
        (DOTTED, "--define mm=2", False),
        ("bub[2,1] -> bub[1,2]", "--define mm=2", True),
    ],
)
def test_only_identities_pass(run, rule, flags, holds):
    status, printed = run(f"--amplitude sum --table table {flags}", sum="bub[2,1]", table=f"{{{rule}}}")
    assert status == (0 if holds else 2), printed
    assert "F[2,1]" not in integrals()["bub[2,1]"] if holds else "rule for bub[2,1]" in printed


@pytest.mark.parametrize(
    ("right", "holds"),
    [("A[2,1,1,0,0]", True), ("-A[2,1,1,0,0]", False), ("A[1,1,1,0,0]", False)],
)
def test_a_rule_may_lead_to_another_family(run, right, holds):
    Path("config/integralfamilies.yaml").write_text(SUNRISES)
    status, printed = run(
        "--amplitude sum --table table", sum="B[0,0,1,2,1]", table=f"{{B[0,0,1,2,1] -> {right}}}"
    )
    assert status == (0 if holds else 2), printed
    assert integrals() == {"B[0,0,1,2,1]": "F[2,1,1,0,0]"} if holds else "rule for B[0,0,1,2,1]" in printed


def test_a_rule_that_cannot_be_checked_is_not_applied(run):
    status, printed = run("--amplitude amp.m --table table", table="{bub[2,0] -> 7*bubdiminc2[1,0]}")
    assert status == 0 and "not applied" in printed and integrals() == {"amp": "F[2,0]"}


@pytest.mark.parametrize(
    "text",
    [
        None,
        "bub(1,0)\nbub(1, 1)\n",
        "# masters\n- [1,0]\n- [1,1]  # 3\n",
        "[1,0]\n[1,1]\n",
        "bub[1,0]\n\nbub[1,1]\n\n",
    ],
)
def test_lists_of_integrals(run, text):
    assert run("--family bub --amplitude list", **({"list": text} if text else {}))[0] == 0
    assert integrals() == {"bub[1,0]": "F[1,0]", "bub[1,1]": "F[1,1]"}


def test_preferred_masters_may_be_combinations(run):
    text = "bub[1,0]\n\nbub[2,1]*(pp)\n# and\nbub[1,1] * (-2)\n\nbub[2,0]*1\n"
    assert run("--amplitude basis", basis=text)[0] == 0
    assert integrals() == {
        "bub[1,0]": "F[1,0]",
        "basis[2]": "(pp)*F[2,1] + (-2)*F[1,1]",
        "basis[3]": "F[2,0]",
    }


@pytest.mark.parametrize(
    ("text", "cause"), [("- bub[1,0]\n- bub[1,1]\n", "minus sign"), ("bub[1,0]\nbub[1,1]*2\n", "line 2")]
)
def test_ambiguous_lists_are_refused(run, text, cause):
    status, printed = run("--amplitude list", list=text)
    assert status == 2 and cause in printed


def test_sums_and_tables_of_form(run):
    total = "* the amplitude\nLocal amp = pp*bub(2,0)\n   + 2*bub(0,1);\n.sort\n"
    table = "id bub(2,0) =\n + bub(1,0)*(num(d-2)*den(2))\n;\n\nid bub(0,1) =\n + bub(1,0)*(1)\n;\n"
    status, printed = run("--amplitude total --table table", total=total, table=table)
    assert status == 0 and integrals() == {"amp": "(-pp*eps + pp + 2)*F[1,0]"}, printed


def test_the_symbol_that_is_one_may_have_another_value(run):
    assert run("--amplitude amp.m --define mm=2")[0] == 0
    assert abs(value("amp", 0) + mpmath.log(2)) < 1e-10


@pytest.mark.parametrize(("metric", "finite"), [("euclidean", 0), ("minkowski", 1j * mpmath.pi)])
def test_a_negative_squared_mass_needs_its_metric(run, metric, finite):
    status, printed = run("--amplitude amp.m --define mm=-1")
    assert status == 0 and "--metric" in printed
    with pytest.raises(gridder.InputError, match="metric: euclidean"):
        gridder.load_family("out.yaml")
    assert run(f"--amplitude amp.m --define mm=-1 --metric {metric}")[0] == 0
    assert abs(value("amp", 0) - finite) < 1e-10
