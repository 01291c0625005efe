"""Higgs + jet from its diagrams, against the numbers of other programs in tests/data/higgs_jet.json."""

import json
import runpy
import shutil
import sys
from fractions import Fraction
from types import SimpleNamespace

import pytest
import yaml
from support import ROOT

import gridder
from gridder.families.family_file import load_family

FOLDER = ROOT / "workflows" / "higgs_jet"
REFERENCE = json.loads((ROOT / "tests" / "data" / "higgs_jet.json").read_text())
CHANNELS = ("gg", "qqbar", "qg", "gq")


@pytest.fixture
def diagrams():
    pytest.importorskip("feyngraph")
    if not shutil.which("form"):
        pytest.skip("FORM is not installed")
    return SimpleNamespace(**runpy.run_path(str(FOLDER / "diagrams.py")))


@pytest.fixture
def virtual(diagrams, monkeypatch):
    monkeypatch.setitem(sys.modules, "diagrams", diagrams)
    return SimpleNamespace(**runpy.run_path(str(FOLDER / "virtual.py")))


def test_the_born_of_every_channel_above_the_threshold():
    point = REFERENCE["exact_high_energy"]["point"]
    mt2 = Fraction(str(point["mt"])) ** 2
    at = {name: Fraction(str(point[key])) / mt2 for name, key in (("s", "s"), ("t", "t"), ("p4sq", "mH2"))}
    values = gridder.load_family(FOLDER / "one_loop.yaml").evaluate(at, workers=1)
    for channel in CHANNELS:
        assert complex(values[f"b_{channel}"][0]) * mt2 == pytest.approx(point[channel]["b"], rel=1e-12)


def test_the_stored_diagrams_are_what_form_prints(diagrams, tmp_path):
    (tmp_path / "one_loop.out").write_text(diagrams.integrands("A1"))
    shutil.copy(FOLDER / "one_loop.yaml", tmp_path)
    fresh, stored = (load_family(folder / "one_loop.yaml").forms() for folder in (tmp_path, FOLDER))
    assert str(fresh) == str(stored)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--at s=1,t=-1/5,mH2=1/2,mt2=1,mu2=1", "add --direct"),
        ("--direct --at s=1,t=-1/5,mH2=1/2,mt2=1", "each of s, t, mH2, mt2, mu2 once"),
        ("--direct --at s=1,t=-1/0,mH2=1/2,mt2=1,mu2=1", "numbers or fractions"),
        ("--direct --at s=1,t=-1/2,mH2=1/2,mt2=1,mu2=1", "a physical point has"),
    ],
)
def test_a_bad_command_is_refused(virtual, monkeypatch, capsys, words, message):
    monkeypatch.setattr(sys, "argv", ["virtual.py", *words.split()])
    with pytest.raises(SystemExit):
        virtual.main()
    assert message in capsys.readouterr().err


@pytest.mark.slow
def test_two_loops_against_the_expansion_in_the_top_mass(virtual, monkeypatch, capsys):
    point = REFERENCE["large_mass"]["points"][0]
    # No mass is 1, so that the units are tested too.
    at = ",".join(f"{name}={4 * Fraction(point[name])}" for name in virtual.SCALES)
    monkeypatch.setattr(
        sys, "argv", ["virtual.py", "--at", at, "--direct", "--channels=qqbar", "--workers=1"]
    )
    virtual.main()
    found, truth = json.loads(capsys.readouterr().out)["qqbar"], point["qqbar"]
    assert [found["b"] / 4, found["c2"], found["c1"]] == pytest.approx(
        [truth["b"], truth["c2"], truth["c1"]], rel=1e-13, abs=0
    )
    assert found["c0"] == pytest.approx(truth["c0"], abs=truth["c0_error"])


@pytest.mark.slow
def test_a_ward_identity_at_two_loops(diagrams, tmp_path):
    shutil.copy(FOLDER / "qcd.frm", tmp_path)
    projectors = (FOLDER / "projectors.frm").read_text()
    (tmp_path / "ward.frm").write_text(projectors.replace("id v3 = t*p2 - u*p1;", "id v3 = p3;"))
    defines = {"PART": "A2", "CHANNEL": "qqbar", "GLUON": "3"}
    integrands = gridder.generate_integrands(
        diagrams.model(),
        ["q", "q~", "g", "H"],
        2,
        tmp_path / "ward.frm",
        orders={"yukawa": 1},
        defines=defines,
    )
    family = yaml.safe_load((FOLDER / "one_loop.yaml").read_text()) | {
        "variables": [],
        "loop_momenta": ["k1", "k2"],
        "definitions": {"s": 7, "t": -2, "u": "-9/2", "mt2": 1},
        "integrands": integrands,
        "integrals": {"longitudinal": "A2_qqbar_v", "transverse": "A2_qqbar_n"},
    }
    rules = gridder.load_family(family).reduce(workers=1).rules
    assert not rules["longitudinal"]
    assert len(rules["transverse"]) > 100
