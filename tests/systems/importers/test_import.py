"""Each importer on the massive bubble, against its hypergeometric closed form."""

import re
import shutil

import mpmath
import pytest
import yaml
from mpmath import mpf
from support import ROOT, coefficients, reference_points
from system_samples import assert_series

import gridder
from gridder.cli.main import main
from gridder.systems.files.load import BUNDLED

SAMPLES = ROOT / "tests" / "data" / "imports"
COMMANDS = {
    "diffexp": ". --complete --boundary boundary.m --at s=-1,msq=1 --threshold s-4*msq",
    "line": ". --boundary result.txt --at s=-1,m2=1",
    "seasyde": "equations.m --boundary boundary.m --at M=1 --threshold 4*x-s-I*delta",
    "ancillary": "Atilde.m --rules rules.m --basis basis.m --at s=-1,msq=1 "
    "--boundary low.m:1..2 --boundary high.m",
}


@pytest.fixture
def sample(tmp_path, monkeypatch):
    def enter(kind):
        monkeypatch.chdir(shutil.copytree(SAMPLES / kind, tmp_path / kind))
        return tmp_path / kind

    return enter


def _import(kind, arguments=None):
    return main(["import", kind, *(arguments or COMMANDS[kind]).split(), "-o", "out.yaml"])


def _tadpole(eps):
    return mpmath.exp(eps * mpmath.euler) * mpmath.gamma(eps) * 2**-eps


def _bubble(eps):
    """At s = 10 + i0 and a squared mass of 2."""
    return _tadpole(eps) * mpmath.hyp2f1(eps, 1, 1.5, mpmath.mpc(1.25, "1e-40"))


@pytest.mark.parametrize(
    ("kind", "mass", "name", "shift", "orders"),
    [
        ("diffexp", "msq", "f2", 1, (0, 1, 2, 3)),
        ("line", "m2", "MI[1,1]", 0, (-1, 0, 1, 2)),
        ("seasyde", "x", "j[b,1,1]", 0, (-1, 0, 1)),
    ],
)
def test_the_bubble_above_its_threshold(sample, kind, mass, name, shift, orders):
    sample(kind)
    assert _import(kind) == 0
    result = gridder.load_system("out.yaml").evaluate({"s": 10, mass: 2}, 20)
    assert result.orders == orders
    assert_series(result, name, lambda eps: eps**shift * _bubble(eps), 19)


def test_ancillary_files(sample):
    sample("ancillary")
    assert _import("ancillary") == 0
    result = gridder.load_system("out.yaml").evaluate({"s": -8, "msq": 2}, 20)

    def second(eps):
        dotted = -2 * eps * mpmath.sqrt(2) * mpmath.hyp2f1(1 + eps, 1, 1.5, -1)
        return eps * _tadpole(eps) * (mpf(1) / 2 + 3 * dotted)

    assert result.orders == (0, 1, 2)
    assert_series(result, "f2", second, 19)


@pytest.mark.parametrize("kind", COMMANDS)
def test_files_saved_on_windows_give_the_same_system(sample, kind):
    folder = sample(kind)
    files = list(folder.iterdir())
    assert _import(kind) == 0
    clean = (folder / "out.yaml").read_text()
    for path in files:
        path.write_bytes(("\n" + path.read_text() + "\n\n").replace("\n", " \r\n").encode("utf-16"))
    assert _import(kind) == 0
    assert (folder / "out.yaml").read_text() == clean


@pytest.mark.parametrize("separator", [" ", "    ", ",", ";"])
def test_other_separators_in_a_matrix_of_line(sample, separator):
    folder = sample("line")
    assert _import("line") == 0
    clean = (folder / "out.yaml").read_text()
    (folder / "1.txt").write_text((folder / "1.txt").read_text().replace("\t", separator))
    assert _import("line") == 0
    assert (folder / "out.yaml").read_text() == clean


@pytest.mark.parametrize(
    ("kind", "file", "old", "new", "cause"),
    [
        ("diffexp", "ds_0.m", "{2*msq", "{2*mt", "ds_0.m, line 3, row 2, column 1: unknown symbol 'mt'"),
        ("diffexp", "ds_0.m", "{2*msq", "{3*msq", "not integrable"),
        ("diffexp", "ds_1.m", "{0, 0}", "{0}", "ds_1.m, line 1: row 1 has 1 entries"),
        ("line", "result.txt", "MI[1,1]", "MI[1,2]", "no result for the master MI[1,1]"),
        ("line", "result.txt", "eps^1:", "eps^5:", "result.txt, line 5: expected eps^1"),
        ("line", "vars.txt", "s\nm2", "m2\ns", "not integrable"),
        ("line", "branch_cuts.txt", "tot-branch: 1", "tot-branch: 2", "tot-branch"),
        (
            "seasyde",
            "boundary.m",
            "j[b,1,1][-M^2",
            "j[b,1,1][M^2",
            "boundary.m, line 2: the conditions are at",
        ),
        (
            "seasyde",
            "equations.m",
            "Derivative[1, 0]",
            "Derivative[2, 0]",
            "line 7: expected a first derivative",
        ),
        ("ancillary", "rules.m", "W[2]", "W[4]", "unknown symbol 'W[2]'"),
        ("seasyde", "boundary.m", "-M^2", "-M٣2", "boundary.m, line 1"),
    ],
    ids=range(11),
)
def test_faults_are_named_and_nothing_is_written(sample, capsys, kind, file, old, new, cause):
    path = sample(kind) / file
    path.write_text(path.read_text().replace(old, new))
    assert _import(kind) == 2
    assert cause in capsys.readouterr().err
    assert not (path.parent / "out.yaml").exists()


def test_seasyde_point_and_at_must_agree(sample, capsys):
    sample("seasyde")
    assert _import("seasyde", "equations.m --boundary boundary.m --at s=-2,M=1") == 2
    assert _import("seasyde", "equations.m --boundary boundary.m") == 2
    assert _import("seasyde", ". --boundary boundary.m --at s=-1,x=1") == 0
    messages = capsys.readouterr().err
    assert all(part in messages for part in ("which is s=-1,x=1", "the parameter M", "M = 1 follows"))


def test_an_input_is_not_overwritten(sample):
    folder = sample("diffexp")
    assert main(["import", "diffexp", *COMMANDS["diffexp"].split(), "-o", "ds_0.m"]) == 2
    assert (folder / "ds_0.m").read_text() == (SAMPLES / "diffexp" / "ds_0.m").read_text()


def test_diffexp_dlog_with_a_saved_result(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "d_1.m": "{{Log[x + y]}}",
        "dx_0.m": "{{1/x}}",
        "b.m": "{<|x -> 1, y -> 1|>, {{1, 0, 0}}, {}}",
    }.items():
        (tmp_path / name).write_text(text)
    assert _import("diffexp", ". --boundary b.m") == 0
    assert_series(
        gridder.load_system("out.yaml").evaluate({"x": 2, "y": 4}), "f1", lambda eps: 2 * 3**eps, 15
    )


def test_diffexp_matrices_that_are_truncated_in_eps_end_the_boundary(tmp_path, monkeypatch):
    """f1 = x^ε, and f2 = x y f1 / (1 - ε). Only three orders of their matrices are given."""
    monkeypatch.chdir(tmp_path)
    for order, factor in enumerate([1, 2, 2]):
        (tmp_path / f"dx_{order}.m").write_text(f"{{{{{order % 2}/x, 0}}, {{{factor} y, 0}}}}")
        (tmp_path / f"dy_{order}.m").write_text("{{0, 0}, {x, 0}}")
    (tmp_path / "b.m").write_text("{{1, 0, 0, 0, 0}, {1, 1, 1, 1, 1}}")
    assert _import("diffexp", ". --boundary b.m --at x=1,y=1") == 0
    result = gridder.load_system("out.yaml").evaluate({"x": 2, "y": 3})
    assert result.orders == (0, 1, 2)
    assert_series(result, "f2", lambda eps: 6 * 2**eps / (1 - eps), 15)


def test_diffexp_dlog_with_roots_that_are_imaginary_at_the_boundary(tmp_path, monkeypatch):
    """The one-loop family with its roots written out, between two points of the quadrature."""
    monkeypatch.chdir(tmp_path)
    source = yaml.safe_load((BUNDLED / "hj-1l.yaml").read_text())
    masters, rows = [f"B{k}" for k in range(1, 10)], source["equations"]["dlog"]
    text = ",\n".join("{" + ", ".join(rows.get(i, {}).get(j, "0") for j in masters) + "}" for i in masters)
    text = re.sub(r"l\d+", lambda name: source["definitions"][name[0]], text)
    text = re.sub(r"r\d", lambda name: f"Sqrt[{source['roots'][name[0]]['square']}]", text)
    (tmp_path / "d_1.m").write_text("{" + text + "}")
    start, end = reference_points("hj-1l")[:2]
    values = (", ".join(f"{a} + ({b}) I" for a, b in start["integrals"][name]) for name in masters)
    (tmp_path / "b.m").write_text("{{" + "},\n{".join(values) + "}}")
    at = ",".join(f"{name}={start[name]}" for name in source["variables"])
    assert _import("diffexp", f". --boundary b.m --at {at} --threshold s12-4") == 0
    result = gridder.load_system("out.yaml").evaluate({name: end[name] for name in source["variables"]}, 25)
    for name, found in zip(masters, result.integrals.values(), strict=True):
        expected = coefficients(end["integrals"][name])
        assert max(abs(a - b) for a, b in zip(found, expected, strict=True)) < 1e-24
