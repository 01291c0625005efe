import gzip
from fractions import Fraction

import pytest

from gridder.errors import InputError
from gridder.reading import limits
from gridder.reading.document import parse_document
from gridder.reading.lists import parse_value
from gridder.reading.numbers import real_number
from gridder.reading.table import read_points
from gridder.reading.text import read_text

TEXT = "a: ε\nb: 2\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings_and_line_ends(tmp_path, encoding, line_end, pack):
    (tmp_path / "file").write_bytes(pack(TEXT.replace("\n", line_end).encode(encoding)))
    assert read_text(tmp_path / "file") == TEXT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04\x14\0", "workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (TEXT.encode("utf-16-le"), "not text.*UTF-8"),
        (TEXT.encode("utf-32"), "not text.*UTF-8"),
        (gzip.compress(b"text" * 50)[:-9], "damaged"),
        (b"0" * 2000, "larger than"),
        (gzip.compress(b"0" * 2000), "larger than"),
    ],
    ids=range(7),
)
def test_files_that_are_refused(tmp_path, monkeypatch, data, cause):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    (tmp_path / "file").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "file")


def test_scalars_are_exact_and_keys_know_their_lines():
    fields = parse_document("# title\nLow-End: 0.1\nname: no\n", "card").fields(["low_end", "name"])
    assert (fields["low_end"].number(), fields["name"].text()) == (Fraction(1, 10), "no")
    with pytest.raises(InputError, match=r"card, line 2: unknown key 'tolerence'.*'tolerance'"):
        parse_document("a: 1\ntolerence: 2\n", "card").fields(["a"], ["tolerance"])


@pytest.mark.parametrize(
    "text", ["a:\n\tb:\n\t\t- 1\t\n", '// note\n{\n\t"a":{"b":[1,]}\n  // note\n}', "a: {b: [“1”]}"]
)
def test_documents_as_people_type_them(text):
    assert parse_document(text, "card").plain() == {"a": {"b": ["1"]}}


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}, *a{k}]\n" for k in range(30))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a: 1\na: 2\n", "line 2.*twice"),
        ("a:\n\tb: 1\n  c: 2\n", "line 2.*tabs"),
        ("a: [Sqrt[x], 1]\n", "quotes"),
        ("a: !!python/object/apply:os.getcwd []\n", "tag"),
        ("a: &a [*a]\n", "alias"),
        ("a: 1\n---\na: 2\n", "second document"),
        ("# nothing\n", "empty"),
        ("[" * 10000, "deep|depth"),
        (BOMB, "limit"),
    ],
    ids=range(9),
)
def test_documents_that_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_document(text, "card")


@pytest.mark.parametrize(
    ("text", "data"),
    [
        ("(* c *)\nA = {{1, f[a, {b}]},\n {x +\n y, 12\\\n3}};\n", [["1", "f[a, {b}]"], ["x + y", "123"]]),
        (
            "L = {W[1] -> a,\n W[2] -> b}\nR = r ->\n Sqrt[a]\nm = 1",
            {"W[1]": "a", "W[2]": "b", "r": "Sqrt[a]", "m": "1"},
        ),
        ("SparseArray[{{1, 2} -> x, {2, 1} -> 1/2}, {2, 2}]", [["0", "x"], ["1/2", "0"]]),
        ("SparseArray[Automatic, {2, 2}, 0, {1, {{0, 0, 2}, {{2}, {1}}}, {a, b}}]", [["0", "0"], ["b", "a"]]),
    ],
    ids=range(4),
)
def test_mathematica_files(text, data):
    assert parse_value(text, "file").plain() == data


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(* a\nb *){{1, 2},\n{3,, 4}}", "line 3: an entry is empty"),
        ("{{1, 2}\n {3, 4}}", "line 2: a comma is missing"),
        ("{{1, 2},\n {3, 4", "line 2.*cut short"),
        ("{1}\n{2}", "one list"),
        ("{" * 10000, "deep"),
    ],
    ids=range(5),
)
def test_mathematica_files_that_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_value(text, "file")


def numbers_in(table):
    return [
        [real_number(cell, table.place(index, name)) for name, cell in zip(table.names, row, strict=True)]
        for index, row in enumerate(table.rows)
    ]


def _table(folder, text):
    (folder / "points").write_text(text)
    return read_points(folder / "points", ["l", "z"], ["s12", "s13"])


@pytest.mark.parametrize(
    "text",
    [
        "l,z\n0.5,0.125\n1,2e-3\n",
        "1/2 1/8\n\n1   0.002  # last\n",
        "Scan in l and z\nmade on Monday\n\nZ;note;L\n0,125;a b;0,5\n;;\n2E-03;;1\n",
        "# z l\n0.125 0.5\n0.002 1\n",
        "sep=\t\nl\tz [GeV]\t\n0.5\t0.125\t\n1\t0.002\t\n",
        '"","l","z"\n"1","0,5","0,125"\n"2","1","0,002"\n',
        "| l | z |\n|---|---|\n| 0.5 | 0.125 |\n| 1 | 0.002 |\n",
        "l,z\n0.5,0.125\nl,z\n1,0.002\n",
        'note,l,z\n,-,[GeV]\n"two\nlines",0.5,0.125\n"a ""b""",1,0.002\n',
        "l,z\n０．５,0.125\n1,0.002\n",
    ],
    ids=range(10),
)
def test_tables_as_people_save_them(tmp_path, text):
    table = _table(tmp_path, text)
    assert table.names == ("l", "z")
    assert numbers_in(table) == [[0.5, 0.125], [1, Fraction(1, 500)]]


def test_optional_columns_follow_if_they_are_there(tmp_path):
    (tmp_path / "points").write_text("M,z,l\n3,2,1\n")
    table = read_points(tmp_path / "points", ["l", "z"], optional=["z", "m", "absent"])
    assert (table.names, numbers_in(table)) == (("l", "z", "m"), [[1, 2, 3]])


def test_the_header_chooses_among_sets_of_names(tmp_path):
    table = _table(tmp_path, "s13,s12\n-1,5\n")
    assert (table.names, numbers_in(table)) == (("s12", "s13"), [[5, -1]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("l,zz\n0.5,0.1\n", "line 1.*'z' is missing.*'zz'"),
        ("l,z\n0,5,0,1\n", "line 2.*4 columns"),
        ("l,z\n0.5\n", "line 2"),
        ("l,z\n0.5,\n", "line 2, column z"),
        ("l;z\n1,234;1\n", "line 2.*thousands"),
        ("l;z\n0,5;1.234\n", "line 2.*thousands"),
        ("l,z\n01/02/2024,1\n", "line 2.*date"),
        ("l,z\n50%,1\n", "line 2, column l"),
        ("l,z\nnan,1\n", "line 2, column l"),
        ("l,z,L,z\n1,2,3,4\n", "two columns"),
        ("0.5,0.1,7\n", "add a header"),
        ("l,z\n", "no points"),
        ('n,l,z\n"a\nb",1,2\nTotal,1,2\n', "line 4.*summary"),
        ("l,z\n1,2\n#DIV/0!,2\n", "line 3, column l"),
        ("l;z\n#N/A;2\n1;2\n", "line 2, column l"),
        ("n,l,z\n#1,1,2\n", "line 2.*label or a comment"),
    ],
    ids=range(16),
)
def test_tables_that_are_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        numbers_in(_table(tmp_path, text))
