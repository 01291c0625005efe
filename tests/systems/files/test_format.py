import random
import shutil

import mpmath
import pytest
from mpmath import mpf, sqrt
from support import ROOT, coefficients, reference_points
from system_samples import POWER, assert_series, damaged, load

import gridder
from gridder import InputError
from gridder.api import System
from gridder.cli.main import main
from gridder.reading.node import Node
from gridder.solver.transport.evaluate import evaluate_selection
from gridder.systems.files.load import BUNDLED, system_from_source, system_source
from gridder.systems.files.write import combination_text, equations_section, write_system
from gridder.systems.points import read_point
from gridder.systems.selection import select
from gridder.systems.terms.of_system import scope_of

SAMPLE = ROOT / "tests" / "data" / "formats" / "system-1.yaml"
PAIR = {**POWER, "masters": ["f", "g"], "boundary": {"at": {"x": 1}, "values": [1, 0]}}


def test_a_file_of_version_1():
    result = gridder.load_system(SAMPLE).evaluate({"x": 5, "y": 8}, 25)

    def h(eps):
        return (mpf(2) / 3) ** eps

    assert result.orders == (0, 1, 2)
    assert_series(result, "g", lambda eps: (5**eps - 1) / eps, 24)
    assert_series(result, "u", lambda eps: 5**eps - 1 + 3 * h(eps), 24)


def test_the_bundled_one_loop_system_matches_quadrature():
    system, point = gridder.load_system("hj-1l"), reference_points("hj-1l")[-1]
    result = system.evaluate({name: point[name] for name in system.variables}, 25)
    assert list(result.integrals) == [f"{kind}{k}" for kind in "BJ" for k in range(1, 10)]
    with mpmath.workdps(50):
        for name, values in result.integrals.items():
            expected = coefficients(point["integrals"][name])
            assert max(abs(a - b) for a, b in zip(values, expected, strict=True)) < 1e-25 * max(
                map(abs, expected)
            )


def test_poles_in_eps_are_rescaled_away(tmp_path):
    system = load(tmp_path, PAIR, equations={"x": {"f": "eps f/x", "g": "f/(eps^2 x)"}})
    result = system.evaluate({"x": 3}, 20)
    assert result.orders == (-2, -1, 0, 1, 2, 3, 4)
    assert_series(result, "f", lambda eps: 3**eps, 19)
    assert_series(result, "g", lambda eps: (3**eps - 1) / eps**3, 19)


def test_a_pole_that_cancels_around_a_loop_with_a_dlog_entry(tmp_path):
    system = load(tmp_path, PAIR, equations={"dlog": {"f": {"g": "Log[x]"}}, "x": {"g": "f/(eps x)"}})
    result = system.evaluate({"x": 3}, 20)
    assert_series(result, "f", lambda eps: mpf(5) / 3, 19)
    assert_series(result, "g", lambda eps: mpf(4) / 3 / eps, 19)


def test_dlog_terms_that_are_not_canonical(tmp_path):
    system = load(tmp_path, equations={"dlog": [["I Log[x] + Log[1 + x]/eps + 2 Log[3 x] + 1/x + Log[2]"]]})
    assert list(system._model.dlog[0, 0].values()) == [2]
    assert_series(
        system.evaluate({"x": 3}, 20), "f", lambda e: 2 * 3 ** ((2 + 1j) * e) * mpmath.exp(-2 * e / 3), 19
    )


@pytest.mark.parametrize(
    ("entry", "integral"),
    [
        ("Sqrt[(x - 5) (x - 6)]", lambda x: sqrt((x - 5) * (x - 6))),
        ("Sqrt[x - 5] Sqrt[x - 6] + 2 Sqrt[(x - 5) (x - 6)]", lambda x: sqrt((x - 5) * (x - 6))),
        (
            "Sqrt[(x - 5)/(x - 6)] + (x/(x - 6)^2)^(1/2)",
            lambda x: sqrt((x - 5) / (x - 6)) + sqrt(x) / (6 - x),
        ),
        ("Sqrt[x/(x - 6)]", lambda x: sqrt(x / (x - 6))),
        ("(8 x)^(-3/2) + Sqrt[-12] + r + Sqrt[4 x]", lambda x: (8 * x) ** -1.5 + sqrt(-12) + 3 * sqrt(x)),
    ],
    ids=range(5),
)
def test_roots_inside_entries_keep_their_signs(tmp_path, entry, integral):
    system = load(tmp_path, definitions={"r": "q", "q": "sqrt(x)"}, equations={"x": [[f"eps ({entry})"]]})
    with mpmath.workdps(30):
        assert abs(system.evaluate({"x": 2}, 20).integrals["f"][1] - mpmath.quad(integral, [1, 2])) < 1e-19


@pytest.mark.parametrize(("threshold", "sign"), [("x - 2 + i0", -1), ("x - 2 - i0", 1), ("2 - x + i0", 1)])
def test_a_root_follows_the_i0_of_its_radicand(tmp_path, threshold, sign):
    system = load(tmp_path, equations={"x": [["eps Sqrt[2 - x]"]]}, thresholds=[threshold])
    assert complex(system.evaluate({"x": 3}).integrals["f"][1]) == pytest.approx(2 / 3 * (1 + sign * 1j))


def test_a_root_that_is_imaginary_at_the_boundary_implies_no_i0(tmp_path):
    system = load(tmp_path, equations={"x": [["eps Sqrt[x - 2]"]]})
    with pytest.raises(gridder.GridderError, match="x - 2"):
        system.evaluate({"x": 3})


def test_conditions_with_a_power(tmp_path):
    conditions = [{"of": "f", "power": "1/2 - eps", "value": "Gamma[eps]"}]
    boundary = {"at": {"x": 0}, "toward": {"x": 1}, "conditions": conditions}
    system = load(tmp_path, equations={"x": {"f": "(1/2 - eps) f/x + f"}}, boundary=boundary)
    assert_series(
        system.evaluate({"x": 2}, 20), "f", lambda e: mpmath.gamma(e) * 2 ** (0.5 - e) * mpmath.exp(2), 18
    )


def test_combinations_undo_the_rescaling(tmp_path):
    system = load(tmp_path, boundary={"at": {"x": 1}, "values": ["1/eps"]})
    selection = select(
        system._model, {"c": scope_of(system._model, {}).output(Node("(1 + x) f/eps", "here"))}, [-2, -1, 0]
    )
    point = read_point(system, {"x": 0.1})
    assert_series(
        evaluate_selection(system._model, selection, point, 20), "c", lambda e: 11 * 10 ** (-1 - e) / e**2, 19
    )


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        ({"version": 4, "novelty": 1}, "version 4.*upgrade"),
        ({"treshold": []}, "line 15.*'thresholds'"),
        ({"equations": {"x": [[0, 0], ["1/y", 0]]}}, "row 2, column 1: unknown symbol 'y'"),
        ({"equations": {"x": [[0, 0], [0]]}}, "1 entries in row 2 for 2 masters"),
        ({"equations": {"x": {"f": "f g"}}}, "not linear"),
        ({"equations": {"x": {"f": "f + 1"}}}, "holds no integral"),
        ({"equations": {"x": {"h": "f"}}}, "unknown master 'h'"),
        ({"equations": {}}, "matrix of 'x' is missing"),
        ({"equations": {"x": [[0, "1/eps^2"], ["eps", 0]]}}, "row 1, column 2 has a pole"),
        ({"equations": {"x": [[0, 0], [0, "1/eps"]]}}, "row 2, column 2 has a pole"),
        ({"equations": {"dlog": [["x Log[x]", 0], [0, 0]]}}, "depends on the variables"),
        ({"equations": {"x": {"f": "Sqrt[1 + Sqrt[x]] f"}}}, "square root"),
        ({"equations": {"x": {"f": "a f"}}, "definitions": {"a": "b", "b": "a"}}, "refers to itself"),
        ({"equations": {"x": {"f": "(2e-1) f"}}, "definitions": {"e": "eps"}}, "symbol e"),
        ({"thresholds": ["x - 4"]}, "prescription"),
        ({"thresholds": ["x - 4 + i0", "8 - 2 x + i0"]}, "contradicts"),
        ({"masters": ["f", "x"]}, "already in use"),
        ({"change_of_basis": [[1, 1], [1, 1]]}, "singular"),
        ({"boundary": {"at": {"x": 1}, "values": {"f": 1}}}, "g has no value"),
        ({"boundary": {"file": "absent.m"}}, "no file"),
        (
            {"roots": {"r": "Sqrt[x]"}, "equations": {"x": {"g": "r f"}}, "parities": {"f": "r", "g": "r"}},
            "even in",
        ),
    ],
    ids=range(21),
)
def test_refusals(tmp_path, sections, cause):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, PAIR, **sections)


def test_a_misprint_in_a_letter_with_roots_breaks_integrability(tmp_path, capsys):
    text = (BUNDLED / "hj-1l.yaml").read_text()
    (tmp_path / "wrong.yaml").write_text(text.replace("+ r1 r6 r7", "- r1 r6 r7"))
    assert main(["check", str(tmp_path / "wrong.yaml")]) == 2
    assert "row 9 (B9), column 1 (B1)" in capsys.readouterr().err
    assert main(["check", "hj-1l"]) == 0
    assert "integrable" in capsys.readouterr().out


def test_check_flags_a_threshold_that_is_no_singular_curve(tmp_path, capsys):
    load(tmp_path, thresholds=["x - 4 + i0"])
    assert main(["check", str(tmp_path / "system.yaml")]) == 0
    assert "mistyped" in capsys.readouterr().out


def test_the_source_needs_no_folder_and_the_hash_follows_the_files(tmp_path):
    (folder := tmp_path / "user").mkdir()
    digests = []
    for text in ["{{eps/x}}", "(* again *)\r\nA = {{eps/x}};", "{{2 eps/x}}"]:
        (folder / "A.m").write_text(text)
        digests.append(load(folder, equations={"x": {"file": "A.m"}})._model.digest)
    assert digests[0] == digests[1] != digests[2]
    source = system_source(folder / "system.yaml")
    shutil.rmtree(folder)
    elsewhere = system_from_source(source + "\n")
    assert elsewhere.digest == digests[2]
    assert_series(System(elsewhere).evaluate({"x": 3}), "f", lambda eps: 9**eps, 15)


@pytest.mark.parametrize("name", ["copy.yaml", "copy.json", "copy.yaml.gz"])
def test_what_is_written_is_read_back(tmp_path, name):
    system = gridder.load_system("hj-1l")
    letters = {f"W{k}": letter for k, letter in enumerate(system._model.letters)}
    document = {
        "variables": system.variables,
        "masters": system.masters,
        "roots": {root: {"square": system._model.field.radicand(root)} for root in system._model.field.roots},
        "definitions": letters,
        "equations": equations_section(system.masters, {}, system._model.dlog, list(letters)),
        "boundary": {"at": dict.fromkeys(system.variables, 0), "values": {"B1": "007"}, "others": 0},
        "outputs": {"J9": combination_text(system.masters, system._model.outputs["J9"])},
    }
    write_system(tmp_path / name, document)
    copy = gridder.load_system(tmp_path / name)

    def content(s):
        entries = {
            entry: {str(s._model.letters[k]): c for k, c in terms.items()}
            for entry, terms in s._model.dlog.items()
        }
        return entries, str(s._model.outputs["J9"])

    assert content(copy) == content(system)


def test_damaged_files_are_read_or_refused(tmp_path):
    draw, refused = random.Random(1), 0
    for _ in range(400):
        (tmp_path / "system.yaml").write_text(damaged(SAMPLE.read_text(), draw))
        try:
            gridder.load_system(tmp_path / "system.yaml")
        except InputError:
            refused += 1
    assert 100 < refused < 400


def test_a_derived_system_of_version_2_gives_more_digits_than_it_stores():
    """Its ``family`` regenerates the boundary. The bubble at s = -1 is 1/ε + 2 - √5 log((3 + √5)/2)."""
    result = gridder.load_system(SAMPLE.with_name("system-2-family.yaml")).evaluate({"s": -1}, 80, orders=[0])
    with mpmath.workdps(100):
        root = mpmath.sqrt(5)
        assert abs(result["B"][0] - 2 + root * mpmath.log((3 + root) / 2)) <= result.error["B"] < 1e-80
