"""Integrals that diverge at every ε are refused, and their regulated neighbours are not."""

import pytest
from derive_support import derived, family, loaded, run_derive
from mpmath import inf, log, quad
from support import ROOT

import gridder
from gridder.cli.main import main
from gridder.errors import InputError

FOLDER = ROOT / "tests" / "data" / "faults" / "unregulated"
LIGHT_CONE = {"n^2": 0, "nb^2": 0, "n.nb": 1}
BACK_TO_BACK = {"v^2": 1, "u^2": 1, "v.u": -1}
REFUSAL = "no dimension regulates"


@pytest.mark.parametrize(
    "flags", ["--check", "--orders=-2", "--orders=0", "--orders=3 --digits=40", "--digits=3"]
)
@pytest.mark.parametrize("arguments", [["rap.yaml", "--at", "w=0"], ["soft.yaml"]])
def test_rapidity_divergences_at_any_orders(capsys, arguments, flags):
    assert main(["eval", str(FOLDER / arguments[0]), *arguments[1:], *flags.split(), "--workers=1"]) == 2
    output = capsys.readouterr()
    assert REFUSAL in output.err and not output.out


DIVERGENT = {
    "a power": (family("", "k", "n nb", LIGHT_CONE, "1 - k^2;-2 k.n;-2 k.nb"), "F[1,2,1]"),
    "one light-like line": (family("", "k", "n", {"n^2": 0}, "1 - k^2;-2 k.n"), "F[1,1]"),
    "a heavy line": (family("", "k", "n nb", LIGHT_CONE, "1e30 - k^2;-2 k.n;-2 k.nb"), "F[3,1,1]"),
    "a pinch": (family("", "k", "v u", BACK_TO_BACK, "1 - k^2;-2 k.v;-2 k.u"), "F[1,1,1]"),
    "a pinch off shell": (family("", "k", "v u", BACK_TO_BACK, "-k^2;1 - 2 k.v;-1 - 2 k.u"), "F[1,1,1]"),
    "a pinch of three": (
        family(
            "",
            "k",
            "a b c",
            {"a^2": -2, "b^2": -2, "c^2": -2, "a.b": 1, "a.c": 1, "b.c": 1},
            "1 - k^2;-2 k.a;-2 k.b;-2 k.c",
        ),
        "F[1,1,1,1]",
    ),
    "two loops": (
        family("", "k l", "n nb", LIGHT_CONE, "1 - l^2;-(k - l)^2;-2 k.n;-2 k.nb"),
        "F[1,1,1,1]",
    ),
}


@pytest.mark.parametrize("case", DIVERGENT)
def test_others_of_the_kind(tmp_path, case):
    data, integral = DIVERGENT[case]
    with pytest.raises(InputError, match=REFUSAL):
        loaded(tmp_path, data).evaluate(orders=[-2], integrals=[integral])


def test_regulated_integrals_of_the_same_family():
    """The parameter of the linear line gives 1/(w + 2x), where x is that of the second line."""
    rapidity = gridder.load_family(FOLDER / "rap.yaml")
    dotted = rapidity.evaluate("w=0", orders=[0], integrals=["F[1,2,1]"])["F[1,2,1]"][0]
    assert complex(dotted) == pytest.approx(
        float(quad(lambda x: 1 / (2 - 2 * x * (1 - x)), [0, 1])), abs=1e-14
    )
    shifted = rapidity.evaluate("w=1", orders=[0])["F[1,1,1]"][0]
    assert complex(shifted) == pytest.approx(float(quad(lambda x: -log(1 - x + x * x) / (1 + 2 * x), [0, 1])))


def test_opposite_lines_that_do_not_pinch(tmp_path):
    data = family("", "k", "v u", BACK_TO_BACK, "1 - k^2;1 - 2 k.v;2 - 2 k.u")
    result = loaded(tmp_path, data).evaluate(orders=[0], integrals=["F[2,1,1]"])
    expected = sum(quad(lambda x, w=w: 1 / (1 + w * x + x * x), [0, inf]) for w in (1, 2)) / 3
    assert complex(result["F[2,1,1]"][0]) == pytest.approx(float(expected), abs=1e-14)


@pytest.mark.parametrize(
    "data",
    [
        family("s", "k", "p n", {"p^2": "s", "n^2": 0, "p.n": 1}, "1 - k^2;1 - (k + p)^2;-2 k.n"),
        family("m", "k", "n nb", LIGHT_CONE, "m - k^2;-2 k.n;-2 k.nb"),
        family("w", "k", "v u", BACK_TO_BACK, "1 - k^2;w - 2 k.v;-w - 2 k.u"),
    ],
)
def test_no_system_rests_on_false_identities(tmp_path, capsys, data):
    status, path = run_derive(tmp_path, data)
    assert status == 2 and REFUSAL in capsys.readouterr().err and not path.exists()


def test_the_system_of_a_regulated_light_like_line(tmp_path):
    data = family("w", "k", "p n", {"p^2": 1, "n^2": 0, "p.n": 1}, "1 - k^2;1 - (k + p)^2;w - 2 k.n")
    result = derived(tmp_path, data | {"integrals": {"A": "F[1,1,1]"}}).evaluate({"w": 3}, orders=[0])
    expected = quad(lambda x: -log(1 - x + x * x) / (3 + 2 * x), [0, 1])
    assert complex(result["A"][0]) == pytest.approx(float(expected), abs=1e-14)
