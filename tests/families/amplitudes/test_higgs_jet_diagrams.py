"""Higgs + jet from its diagrams, against the numbers of other programs in tests/data/higgs_jet.json."""

import json
import runpy
import shutil
from fractions import Fraction
from types import SimpleNamespace

import pytest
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
