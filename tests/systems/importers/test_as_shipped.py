"""The forms in which other programs' files come, on small cases with closed forms."""

import random
from pathlib import Path

import mpmath
import pytest
import yaml
from mpmath import log, mpf
from series_support import assert_right, eps_coefficients

import gridder
from gridder.cli.main import main
from gridder.reading.expression import parse
from gridder.reading.numbers import exact_value
from gridder.reading.syntax import ExpressionError
from gridder.systems.importers.tree_text import text_of

POWERS = {"M/dx_1.m": "{{0, 1/x}, {0, 1/x}}"}
TADPOLE = {
    "topo/common/vars.txt": "m12",
    "topo/common/0.txt": "(d-4)/(2*m12)",
    "topo/common/MIs.txt": "MI[2]",
}
RESULT = """n. 0, MI[2]
eps^0: (+1.0000000000000000000e+00 0)
eps^1: (-1.1512925464970228420e+00 +3.2175055439664219340e-01)
"""
BOX = r"""\!\(\*SuperscriptBox[
SubscriptBox[\(g\), \(1\)],
TagBox[
RowBox[{"(",
RowBox[{"%d", ",", "%d"}], ")"}],
Derivative],
MultilineFunction->None]\)[u,v]"""
LIST = "{{{eps/x, 0}, {1/x, 0}}, {{0, 0}, {0, 0}}}"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Writes the files and imports them."""
    monkeypatch.chdir(tmp_path)

    def imported(files, *words):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        return main(["import", *words[0].split(), *words[1:], "-o", "out.yaml"]) if words else None

    return imported


def check(point, name, function, digits=16, count=None, path="out.yaml"):
    result = gridder.load_system(path).evaluate(point, digits)
    assert result.orders == tuple(range(count or 5))
    assert_right(result, name, eps_coefficients(function, len(result.orders), 40), digits)


def seasyde(run, equations, conditions, *flags):
    return run({"eq.m": equations, "bc.m": conditions}, "seasyde eq.m --boundary bc.m", *flags)


@pytest.mark.parametrize(
    ("boundary", "flags"),
    [
        ('{2 + 3 x^eps, "?"}', "--at x=0"),
        ("{2 + 3 x^eps, 3 x^eps}", "--at x=0 --toward x=7"),
        ('{2 + 3 (1/x)^-eps, "?"}', "--at x=Infinity"),
        ("{<|x -> 0|>, {2 + 3 x^eps, 3 x^eps}, {}}", ""),
    ],
)
def test_diffexp_regions(run, boundary, flags):
    assert run(POWERS | {"b.m": boundary}, f"diffexp M --complete --boundary b.m {flags}") == 0
    check({"x": 2}, "f1", lambda e: 2 + 3 * 2**e)
    assert yaml.safe_load(Path("out.yaml").read_text())["version"] == 3


@pytest.mark.parametrize(
    "script",
    [
        'b = {2 + 3 (-t)^eps, "?"} // PrepareBoundaryConditions[#, <|t -> -1/x|>] &;',
        'b = {2 + 3 x^-eps, "?"};\nPrint["a; [b"];\np = PrepareBoundaryConditions[b, <|t -> -1/x|>];',
        'PrepareBoundaryConditions[{2 + 3 Exp[eps (Logx + Log[2])], "?"}, {t -> -2 x}]',
    ],
)
def test_diffexp_scripts_with_their_lines_and_prescriptions(run, script):
    files = {
        "M/dt_1.m": "{{0, 1/t}, {0, 1/t}}",
        "s.m": "c = {DeltaPrescriptions -> {t + I \\[Delta]}};\n" + script,
    }
    assert run(files, "diffexp M --complete --boundary s.m") == 0
    check({"t": 2}, "f1", lambda e: 2 + 3 * 2**e * mpmath.expjpi(-e))


def test_diffexp_regions_end_with_matrices_that_are_truncated_in_eps(run):
    """f1 = x^ε, and f2 = x y f1/(1 - ε) + 1."""
    files = {"b.m": "{x^eps, 1}"}
    for order, factor in enumerate([1, 2, 2]):
        files[f"M/dx_{order}.m"] = f"{{{{{order % 2}/x, 0}}, {{{factor} y, 0}}}}"
        files[f"M/dy_{order}.m"] = "{{0, 0}, {x, 0}}"
    assert run(files, "diffexp M --boundary b.m --at x=0,y=1") == 0
    check({"x": 2, "y": 3}, "f2", lambda e: 6 * 2**e / (1 - e) + 1, count=3)


def test_the_line_stops_short_of_the_first_singular_point(run):
    files = {"M/dx_1.m": "{{1/x + 1/(x - 1/5)}}", "b.m": "{x^eps}"}
    assert run(files, "diffexp M --complete --boundary b.m --at x=0") == 0
    check({"x": "1/10"}, "f1", lambda e: (mpf(1) / 20) ** e)


@pytest.mark.parametrize(
    "saved",
    [
        "{<|x -> 1|>, {{2.00000000000000000000001, 0}, {1, 0}}, {{1.*^-9, 0}, {0, 0}}}",
        '<|"KinematicPoint" -> <|x -> 1|>, "SeriesValues" -> {{2, 0}, {1, 0}},'
        ' "ErrorEstimates" -> {10^-9, 0}|>',
    ],
)
def test_diffexp_error_estimates_count(run, saved):
    assert run(POWERS | {"b.m": saved}, "diffexp M --boundary b.m") == 0
    assert 1e-9 < gridder.load_system("out.yaml").evaluate({"x": 2}, 5).error["f1"] < 1e-7


@pytest.mark.parametrize(
    ("source", "integral"),
    [
        ("1", lambda e: 3.5),
        ("2^eps Gamma[1 + eps]", lambda e: 3.5 * 2**e * mpmath.gamma(1 + e)),
        ("(Pi + eps u)/(u + 3)", lambda e: mpmath.pi + e / 2),
        ("(u + 1)^eps/(u + 3)", lambda e: (2 ** (1 + e) - 1) / (1 + e)),
        ("(Log[u + 1]^2 + E^(2 u))/(u + 3)", lambda e: 2 * (log(2) - 1) ** 2 + (mpmath.e**2 - 1) / 2),
    ],
    ids=range(5),
)
def test_seasyde_source_terms(run, source, integral):
    assert seasyde(run, f"{{g'[u] + g[u]/(u + 3) == {source}}}", "{g[0] == 2}") == 0
    check({"u": 1}, "g", lambda e: (6 + integral(e)) / 4)


@pytest.mark.parametrize(
    "conditions",
    [
        "{f[1] - 5 == 0, 3 == g[1]}",
        "{2 f[1, eps] == 10, g[1, eps] -> 3}",
        "{f[1] + g[1] == 8, f[1] - g[1] == 2}",
        "{f[1] == 5, f'[1]/eps == 3}",
        "{f[0] - g[0] == 2, g[0] == 3 x^eps}",
        "{f[Infinity] == 2 + 3 x^eps, g[Infinity] == 3 x^eps}",
    ],
)
def test_seasyde_conditions_in_any_linear_form(run, conditions):
    equations = (
        "{x Derivative[1, 0][f][x, eps] - eps g[x, eps] == 0, D[g[x, \\[Epsilon]], x] == eps g[x, eps]/x}"
    )
    assert seasyde(run, equations, conditions) == 0
    check({"x": 2}, "f", lambda e: 2 + 3 * 2**e)


def test_seasyde_asymptotic_expansion(run):
    assert seasyde(run, "{g'[x] == (eps - 1) g[x]/x}", "{g[0] == 1/x + eps Log[x]/x}") == 0
    check({"x": 2}, "g", lambda e: 2 ** (e - 1), count=2)


@pytest.mark.parametrize("paths", ["eqs", "eqs/u.m eqs/v.m"])
def test_seasyde_subscripts_in_a_file_for_each_variable(run, paths):
    files = {
        "eqs/u.m": f"{{{BOX % (1, 0)} == \\[Epsilon] Subscript[g, 1][u,v]/u}}",
        "eqs/v.m": f"{{{BOX % (0, 1)} == 2 \\[Epsilon] Subscript[g, 1][u,v]/v}}",
        "eqs/bc.m": "{Subscript[g, 1][1,1] == 1 + 0 \\[Epsilon]}",
        "eqs/other_bc.m": "{Subscript[g, 1][2,1] == 2^eps}",
    }
    assert run(files, f"seasyde {paths} --boundary eqs/bc.m --i0-direction u=-1") == 0
    check({"u": -2, "v": 3}, "g1", lambda e: 18**e * mpmath.expjpi(-e))


def test_a_bubble_with_its_source_from_a_singular_point(run):
    """The vacuum polarisation in x = -s/4, continued above its threshold."""
    source = "4^(eps - 1) Pi^eps Gamma[1 + eps]/(2 x (1 + x))"
    equation = f"{{B'[x] + (1/x - (1 - 2 eps)/(1 + x)) B[x]/2 == {source}}}"
    assert seasyde(run, equation, "{B[0] - (4 Pi)^eps Gamma[1 + eps]/4 == 0}", "--i0-direction", "x=-1") == 0

    def bubble(e):
        return (
            (4 * mpmath.pi) ** e * mpmath.gamma(1 + e) / 4 * mpmath.hyp2f1(e, 1, 1.5, mpmath.mpc(2, "1e-60"))
        )

    check({"x": -2}, "B", bubble)


@pytest.mark.parametrize(
    ("equations", "conditions", "cause"),
    [
        ("{g'[u] == g[u]^2}", "{g[0] == 1}", "not linear"),
        ("{g'[u] == Sin[g[u]]}", "{g[0] == 1}", "not linear"),
        ("{g'[u] == g[u] + h[u]}", "{g[0] == 1}", "'h[u]' has no equation"),
        ("{g'[u] == g[2 u]}", "{g[0] == 1}", "expected the arguments u"),
        ("{g'[u] == Gamma[1 + u]}", "{g[0] == 1}", "the source term holds 'Gamma[1 + u]'"),
        ("{D[g[u, v], u] == 0}", "{g[0, 0] == 1}", "its own file, name them all"),
        ("{g'[u] == g[u]}", "{g[0] == 1, h[0] == 2}", "for masters that have equations"),
        ("{g'[u] == g[u]}", "{g[0] + g[1] == 1}", "at different points"),
        ("{g'[u] == g[u]}", "{g[0] == 1, g[0] == 2}", "a second condition"),
        ("{g1'[u] == Subscript[g, 1][u]}", "{g1[0] == 1}", "which the file uses too"),
    ],
    ids=range(10),
)
def test_seasyde_faults_are_named(run, capsys, equations, conditions, cause):
    assert seasyde(run, equations, conditions) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("result", [RESULT, RESULT.replace(", MI[2]", "")], ids=["named", "unnamed"])
@pytest.mark.parametrize("point", ["m12=(3 -1)", "m12=3-I"])
def test_a_folder_of_line_and_its_complex_pairs(run, result, point):
    assert run(TADPOLE | {"r.txt": result}, "line topo --boundary r.txt --at", point) == 0
    check({"m12": 2}, "MI[2]", lambda e: 2**-e, digits=15, count=2)


def _stored(mass, samples):
    """What LINE stores of m12^-eps with ord = 4, prec = 10 and one loop."""
    with mpmath.workdps(120):

        def lines(numbers):
            return "".join(f"({mpmath.nstr(c.real, 90)} {mpmath.nstr(c.imag, 90)})\n" for c in numbers)

        nodes = [mpf(101 + k) / 31600 for k in range(12)]
        powers = mpmath.matrix([[e ** (k - 2) for k in range(12)] for e in nodes])
        fit = mpmath.lu_solve(powers, [mpmath.mpc(mass) ** -e for e in nodes])
        folder = f"topo/points/{mass.real:.0f}"
        files = {f"{folder}/sol/sol{k}.txt": lines([mpmath.mpc(mass) ** -e]) for k, e in enumerate(nodes)}
        return (files if samples else {}) | {
            f"{folder}/sol/sol_interp.txt": lines(list(fit)[:7]),
            f"{folder}/info.txt": f"ord: 4\nprec: 10\npoint: [\n\tm12 = ({mass.real:.0f} {mass.imag:.0f})\n]",
        }


@pytest.mark.parametrize(("samples", "digits"), [(False, 8), (True, 16)])
@pytest.mark.parametrize(
    "choice",
    [
        ["--at", "m12=(3 -1)"],
        ["--boundary", "topo/points/3"],
        ["--boundary", "topo/points/3/sol/sol_interp.txt"],
    ],
)
def test_the_stored_points_of_line(run, choice, samples, digits):
    assert run(TADPOLE | _stored(3 - 1j, samples) | _stored(5 + 0j, False), "line topo", *choice) == 0
    check({"m12": 2}, "MI[2]", lambda e: 2**-e, digits=digits, count=3)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "must pick one of the points"),
        ("--boundary topo/points/3 --at m12=3", "--at differs from the point"),
        ("--boundary topo/points/3/sol/sol0.txt", "values at fixed numbers eps"),
        ("--boundary bare.txt --at m12=1", "info.txt"),
        ("--at m12=5 --at m12=5", "given twice"),
        ("--at m12=5 --i0-direction s=1", "--i0-direction: unknown variable 's'"),
    ],
)
def test_line_faults_are_named(run, capsys, flags, cause):
    files = TADPOLE | _stored(3 - 1j, True) | _stored(5 + 0j, False) | {"bare.txt": "(1 0)"}
    assert run(files, f"line topo {flags}") == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    "text",
    [
        f"aFull = {LIST}",
        'Print["As \\[LeftAssociation]x->Mx, \\\ny->My]."];\n'
        "<|y -> {{0, 0}, {0, 0}}, x -> {{eps/x, 0}, {1/x, 0}}|>",
        "{SparseArray[{{1, 1} -> eps/x, {2, 1} -> 1/x}, {2, 2}], SparseArray[{}, {2, 2}]}",
    ],
    ids=["list", "association", "sparse"],
)
def test_a_matrix_for_each_variable(run, text):
    document = {
        "variables": ["x", "y"],
        "masters": 2,
        "equations": {"file": "de.m"},
        "boundary": {"at": {"x": 1, "y": 1}, "values": {"file": "b.wl", "name": "Values"}},
    }
    files = {
        "de.m": text,
        "b.wl": '{"Point" -> {x -> 1, y -> 1}, "Values" -> {1, 0}}',
        "s.yaml": yaml.dump(document),
    }
    assert run(files, "matrix de.m --boundary b.wl") == 0
    for path in "out.yaml", "s.yaml":
        check({"x": 2, "y": 3}, "f2", lambda e: (2**e - 1) / e, path=path)


def test_a_plain_matrix_is_not_taken_for_one_of_logarithms(run, capsys):
    files = {"de.m": "{{eps/x, 0}, {m/x, 0}}", "b.m": "{1, 0}"}
    assert run(files, "ancillary de.m --boundary b.m --at x=1") == 2
    assert "gridder import matrix" in capsys.readouterr().err
    assert run(files, "matrix de.m --boundary b.m --at x=1,m=3 --define n=2") == 0
    assert "n of --define occurs nowhere" in capsys.readouterr().err
    check({"x": 2}, "f2", lambda e: 3 * (2**e - 1) / e)
    assert run({"b.m": "{<|x -> 1|>, {1, 0}}"}, "matrix de.m --boundary b.m --at m=3") == 0
    check({"x": 2}, "f2", lambda e: 3 * (2**e - 1) / e)


def test_an_expression_keeps_its_value_as_text():
    draw = random.Random(1)

    def expression(depth):
        if not depth:
            return draw.choice(["1", "2", "-1", "-3", "1/2", "0.5", "I", "12"])
        a, b = expression(depth - 1), expression(draw.randrange(depth))
        return draw.choice(
            ["({}) + ({})", "({}) - ({})", "({}) ({})", "({})/({})", "-({})", "({})^-2", "({})^3"]
        ).format(a, b)

    compared = 0
    for tree in (parse(expression(4)) for _ in range(400)):
        try:
            value = exact_value(tree)
        except ExpressionError:
            continue
        assert exact_value(parse(text_of(tree))) == value, text_of(tree)
        compared += 1
    assert compared > 300


SHIFTED = {"M/dt_1.m": "{{1/(t - 1)}}"}
PREPARE = "PrepareBoundaryConditions[b, <|t -> 2|>];\n"
ABOVE, BELOW = (f"UpdateConfiguration[DeltaPrescriptions -> {{t - 1 {sign} I delta}}];\n" for sign in "+-")


@pytest.mark.parametrize(
    "script",
    [
        BELOW + ABOVE + BELOW + "b = {1};" + PREPARE,
        ABOVE + "b = {1};" + PREPARE + BELOW + "TransportTo[%, <|t -> 0|>];\n" + ABOVE,
        ABOVE + "p = {{t - 1, -1}};\nUpdateConfiguration[DeltaPrescriptions -> p]; b = {1};" + PREPARE,
    ],
)
def test_the_prescriptions_are_those_of_the_first_transport(run, script):
    assert run(SHIFTED | {"s.m": script}, "diffexp M --complete --boundary s.m") == 0
    check({"t": 0}, "f1", lambda e: mpmath.expjpi(-e))


def test_a_whole_saved_result_of_diffexp(run, capsys):
    saved = (
        '<|"KinematicPoint" -> <|t -> 2|>, "SeriesValues" -> {{1, 0}},'
        ' "ErrorEstimates" -> Missing["NotComputed"],'
        ' "SegmentData" -> Missing["NotRequested"], "EpsilonOrder" -> 1, "Author" -> "me"|>'
    )
    assert run(SHIFTED | {"b.m": saved, "M/data2.m": "{{1}}"}, "diffexp M --boundary b.m") == 0
    check({"t": 3}, "f1", lambda e: 2**e, count=2)
    assert "'Author' of b.m is not read" in capsys.readouterr().err
    assert run({"M/dt2.m": "{{1}}"}, "diffexp M --boundary b.m") == 2
    assert "dt2.m looks like a matrix" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("boundary", "flags", "cause"),
    [
        ("{1}", "--at t=2,m=1 --define m=0", "both --at and --define"),
        ("{<|t -> 2, m -> 1|>, {1}}", "--define m=0", "--define differs"),
        ("{<|t -> 2, m -> 1|>, {1}, {0}, {7}}", "", "nothing after them"),
        ('<|"Values" -> {{1, 2}}, "EpsOrders" -> {-2, -1}|>', "--at t=2,m=1", "'EpsOrders' is unknown"),
        ('<|"Values" -> {1}, "SeriesValues" -> {2}|>', "--at t=2,m=1", "gives the values too"),
        ("b = {1};\nb[[1]] = 2;\n" + PREPARE, "--at m=1", "b is computed by the script"),
        ("b = {1};\nb *= 2;\n" + PREPARE, "--at m=1", "b is computed by the script"),
        ("b = {};\nAppendTo[b, 1];\n" + PREPARE, "--at m=1", "b is computed by the script"),
        ("2 {1} // PrepareBoundaryConditions[#, <|t -> 2|>] &", "--at m=1", "computed by the script"),
        ("b = {1}; c = {DeltaPrescriptions -> Join[p, q]};" + PREPARE, "--at m=1", "computed by the script"),
        ("d = 2 - 2 eps; b = {1};" + PREPARE, "--at m=1", "sets d; say to what"),
    ],
)
def test_what_would_be_passed_over_is_refused(run, capsys, boundary, flags, cause):
    files = {"M/dt_d.m": "{{(4 - d)/(t - m)}}", "b.m": boundary}
    assert run(files, f"diffexp M --boundary b.m {flags}") == 2
    assert cause in capsys.readouterr().err


def test_a_result_of_line_at_a_massless_point_is_refused_unless_it_is_a_limit(run, capsys):
    files = TADPOLE | {"topo/common/MIs.txt": "MI[2]\nMI[3]", "topo/common/0.txt": "0\t0\neps/m12\t-eps/m12"}
    files["r.txt"] = "".join(f"n. {k}, MI[{k + 2}]\neps^0: (1 0)\neps^1: (0 0)\n" for k in range(2))
    assert run(files, "line topo --boundary r.txt --at m12=0") == 2
    assert "singular curve m12 = 0, where LINE drops the regions" in capsys.readouterr().err
    assert run(files, "line topo --boundary r.txt --at m12=0 --toward m12=1") == 0
    assert abs(gridder.load_system("out.yaml").evaluate({"m12": 2}, 5, orders=[0])["MI[3]"][0] - 1) < 1e-5
