"""Input that would be accepted and then ignored is refused, or at least named."""

import json

import pytest

from gridder import InputError, load_system
from gridder.cli.main import main
from gridder.reading.node import Node
from gridder.reading.numbers import exact_number
from gridder.reading.table import read_points
from gridder.systems.files.build import system_from_document
from gridder.systems.files.load import system_from_source

SYSTEM = {
    "variables": ["x"],
    "masters": ["f"],
    "equations": {"x": [["eps/x"]]},
    "boundary": {"at": {"x": 1}, "values": [1]},
}


def table(tmp_path, text):
    (tmp_path / "points.csv").write_text(text)
    return [list(map(exact_number, row)) for row in read_points(tmp_path / "points.csv", ["s", "t"]).rows]


def test_a_first_row_in_brackets_is_no_row_of_units(tmp_path):
    """As NumPy saves complex numbers."""
    rows = table(tmp_path, "s,t\n(-5.0e+00+2.0e+00j),(-1+0j)\n(1+0j),(2+0j)\n")
    assert rows == [[(-5, 2), (-1, 0)], [(1, 0), (2, 0)]]


def test_complex_rows_above_a_repeated_header_are_kept(tmp_path):
    assert len(table(tmp_path, "s,t\n1+2I,3+I\ns,t\n4,5\n")) == 2


def test_units_that_agree_are_passed_over(tmp_path):
    assert table(tmp_path, "s (GeV^2),t [GeV^2],time\n(GeV^2),(GeV^2),(s)\n1,2,3\n") == [[(1, 0), (2, 0)]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("s,t\n(-3 -1),(-2 -1)\n1,2\n", "complex number"),
        ("s,s_im,t\n1,2,3\n", "'s_im' would be ignored"),
        ("s,t,Im(t)\n1,2,3\n", "would be ignored"),
        ("s (TeV^2),t (GeV^2)\n1,2\n", "GeV and TeV"),
        ("s,t\nMeV^2,GeV^2\n1,2\n", "GeV and MeV"),
        ("s (log10),t\n1,2\n", "no plain unit"),
        ("s [10^3 GeV^2],t\n1,2\n", "no plain unit"),
    ],
)
def test_tables_that_say_more_than_is_read(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        table(tmp_path, text)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"definitions": {"d": "3 - 2 eps"}}, "no expression uses d"),
        ({"equations": {"dlog": [["eps Log[x]"]]}}, "eps once more"),
        ({"equations": {"dlog": [[2]]}}, "is constant"),
        ({"boundary": {"at": {"x": 1}, "by_weight": [[1]], "others": 0}}, "with 'values' only"),
    ],
)
def test_doubtful_systems_are_refused_unless_a_grid_stores_them(change, cause):
    with pytest.raises(InputError, match=cause):
        load_system(SYSTEM | change)
    assert system_from_document(Node.of(SYSTEM | change, "a grid"), is_stored=True).masters == ("f",)


def test_a_number_that_mathematica_reads_as_a_product():
    with pytest.raises(InputError, match="the symbol e3"):
        system_from_source(json.dumps(SYSTEM | {"definitions": {"e3": "x"}, "outputs": {"g": "2e3 f"}}))


def test_a_repeated_flag_is_named(tmp_path, capsys):
    (tmp_path / "s.json").write_text(json.dumps(SYSTEM))
    assert main(["eval", str(tmp_path / "s.json"), "--at", "x=4/2", "--orders", "0", "--orders=1"]) == 0
    printed = capsys.readouterr()
    assert "--orders is given 2 times" in printed.err
    assert printed.out.endswith("at x = 2\n")
