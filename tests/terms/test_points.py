"""Terms at single points, from a family and from systems, against closed forms."""

import mpmath as mp
import numpy as np
import pytest
from term_samples import BUBBLE, TERMS, assert_agrees, family, laurent

import gridder
from gridder.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore:.*nothing in the family depends")

ORDERS = range(-2, 2)


def at(*point):
    return dict(zip(BUBBLE["variables"], point, strict=True))


def bubble(**integrals):
    return gridder.load_family(BUBBLE | {"integrals": {"B": "F[1,1]", **integrals}})


def value(expression, *point, order=0, **changes):
    document = BUBBLE | changes | {"integrals": {"a": expression}}
    place = dict(zip(document["variables"], point, strict=True))
    return complex(gridder.load_family(document).evaluate(place, orders=[order], workers=1)["a"][0])


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    path = tmp_path_factory.mktemp("terms") / "bubble.yaml"
    gridder.load_family(family()).derive(workers=1).save(path)
    return gridder.load_system(path)


@pytest.mark.parametrize("point", [(7, 1, 2), (-3, 2, 5)])
def test_a_family_gives_each_kind_of_term(point):
    result = gridder.load_family(family()).evaluate(at(*point), 20, orders=ORDERS, workers=1)
    assert list(result) == list(dict.fromkeys(["B", "R", "mass", *TERMS]))
    assert_agrees(result, point, 20)


@pytest.mark.parametrize("point", [(7, 1, 2), (-3, 2, 5), (3, 2, 1)])
def test_its_system_file_gives_them_too(system, point):
    assert_agrees(system.evaluate(at(*point), 20, orders=ORDERS, check=True), point, 20)


def test_scattered_points_give_them_too(system):
    points = np.array([[7, 1, 2], [-3, 2, 5], [7.5, 1, 2], [1, 1, 1]])
    found = system.evaluate_many(points, orders=ORDERS, workers=1)
    for point, values, errors in zip(points[:3], found.value.values, found.error.values, strict=False):
        exact = np.array([laurent(TERMS[name][1], ORDERS, *point) for name in found.integral.values], complex)
        assert (np.abs(values - exact).max(axis=1) <= errors + 1e-29).all()
        assert (errors <= 1e-15 * np.abs(exact).max(axis=1) + 1e-20).all()
    assert found.reason.values[3].startswith("logs diverges")


def test_a_series_has_them_too(system):
    names = ["B", "phase", "logs", "slope", "square"]
    series = system.series(at(-2, 1, 2), at(6, 1, 2), 12, orders=[-1, 0], integrals=names)
    for t in (1 / 8, 5 / 16, 1 / 2, 23 / 32, 15 / 16):
        assert_agrees(series(t), (8 * t - 2, 1, 2), 12)
    with pytest.raises(InputError, match="ratio has no series here: it divides by an integral"):
        system.series(at(-2, 1, 2), at(6, 1, 2), integrals=["ratio"])


def test_terms_have_any_digits(system):
    result = system.evaluate(at(7, 1, 2), 170, orders=[-1], integrals=["operator"])
    with mp.workdps(200):
        assert abs(result["operator"][0] - mp.log(8 * mp.pi / 7) - mp.pi * 1j) < mp.mpf(10) ** -169


@pytest.mark.parametrize("derived", [False, True])
def test_what_cancels_between_terms_takes_no_digits(derived):
    """B0 + log m2 - 1/ε starts with s/(6 m2), and s²/(60 m2²) is next."""
    source = bubble(small="(B + Log[m2] - 1/eps - s/(6*m2))/s^2", inverse="1/small")
    source = source.derive(workers=1) if derived else source
    result = source.evaluate(at("1e-14", 3, 1), orders=[0], integrals=["small", "inverse"])
    with mp.workdps(40):
        exact = mp.mpf(1) / 540 + mp.mpf(10) ** -14 / (420 * 27)
        assert abs(result["small"][0] - exact) <= result.error["small"] + 1e-33 < 1e-18
        assert abs(result["inverse"][0] - 1 / exact) <= result.error["inverse"] + 1e-26 < 1e-13


def test_limits_on_singular_curves():
    system = bubble(
        removable="Log[s/m2]/(s - m2)*eps*B",
        quotient="(B - m2^-eps*Gamma[eps]*Exp[eps*EulerGamma])/s",
        suppressed="s*Log[-s]*B",
        divergent="Log[-s]*eps*B",
    ).derive(workers=1)
    assert system.evaluate(at(2, 2, 1), orders=[0])["removable"][0] == pytest.approx(1 / 2, abs=1e-15)
    result = system.evaluate(at(0, 2, 1), orders=[0])
    assert result["quotient"][0] == pytest.approx(1 / 12, abs=1e-15)
    assert result["suppressed"] == [0]
    assert result.divergent["divergent"] == "eps^0: 1.000000000*log(abs(s))"
    with pytest.raises(InputError, match="no regularised limit"):
        system.evaluate(at(0, 2, 1), regularised=True)


def test_default_orders_reach_the_poles_of_a_quotient():
    source = bubble(deep="B/(eps^2*B - eps)")
    for each in (source, source.derive(workers=1)):
        result = each.evaluate(at(-1, 1, 1), integrals=["deep"])
        finite = laurent(TERMS["B"][1], [0], -1, 1, 1)[0]
        assert complex(result.coefficient("deep", -3)) == pytest.approx(1 / complex(finite), rel=1e-14)


def test_a_scaleless_power_is_zero_in_a_family():
    assert value("m2^eps/eps + F[1,1]", -1, 0, 1) == pytest.approx(2)
    with pytest.raises(InputError, match=r"a has no value at s = -1, m2 = 0.*logarithm of zero"):
        value("Log[m2]", -1, 0, 1)


LINEAR = ["k^2", "w + k.p"]
BOX = {
    "variables": ["s", "t"],
    "external_momenta": ["p1", "p2", "p3"],
    "kinematics": {"p1^2": 0, "p2^2": 0, "p3^2": 0, "(p1+p2)^2": "s", "(p2+p3)^2": "t", "(p1+p3)^2": "u"},
    "propagators": ["k^2", "(k+p1)^2", "(k+p1+p2)^2", "(k+p1+p2+p3)^2"],
    "definitions": {"u": "-s - t"},
}


@pytest.mark.parametrize(
    ("expression", "point", "changes", "phase"),
    [
        ("Log[-s]", (2, 1, 1), {}, -1),
        ("Log[s]", (-2, 1, 1), {}, 1),
        ("Log[-m2]", (2, 1, 1), {}, 1),
        ("Log[1 - s/m2]", (2, 1, 1), {}, -1),
        ("Log[mu2/(-s)]", (2, 1, 1), {}, 1),
        ("Log[-s + i0]", (2, 1, 1), {}, 1),
        ("Log[-2]", (2, 1, 1), {}, 1),
        ("Log[(Sqrt[s - 4*m2] - Sqrt[s])/(Sqrt[s - 4*m2] + Sqrt[s])]", (5, 1, 1), {}, 1),
        ("Log[-s]", (1,), {"variables": ["m2"], "definitions": {"s": 5}}, -1),
        ("Log[Q2]", (-2, 1), {"variables": ["Q2", "m2"], "kinematics": {"p^2": "-Q2"}}, -1),
        ("Log[s]", (-2, 1, 1), {"metric": "euclidean", "propagators": ["k^2 + m2", "(k+p)^2 + m2"]}, -1),
        ("Log[-2*w]", (1,), {"variables": ["w"], "kinematics": {"p^2": 1}, "propagators": LINEAR}, -1),
        ("Log[s/m2]", (-2, 1, 1), {}, 1),
        ("Log[-s/t]", (1, 2), BOX, -1),
        ("Log[-2*s/t]", (1, 2), BOX, -1),
        ("Log[-(s/(2*t))]", (1, 2), BOX, -1),
        ("Log[-m2*s]", (1, 2, 1), {}, -1),
        ("Log[t/(-s)]", (1, 2), BOX, 1),
        ("Log[-u]", (-1, -2), BOX, -1),
        ("Log[t/s]", (3, -2), BOX, 1),
        ("Log[s/u]", (-1, -2), BOX, 1),
    ],
)  # fmt: skip
def test_invariants_have_plus_i0_and_masses_minus_i0(expression, point, changes, phase):
    assert value(expression, *point, **changes).imag == pytest.approx(phase * np.pi)


def test_an_open_i0_is_refused():
    with pytest.raises(InputError, match=r"the i0 of 's - t' in a is open at s = 1, t = 2"):
        value("Log[s - t]", 1, 2, **BOX)
    with pytest.raises(InputError, match="is open"):
        value("Log[x/mu2]", -2, 1, 1, variables=["x", "m2", "mu2"], kinematics={"p^2": "-(1 - x)^2/x"})


def test_a_system_file_takes_terms_and_derivatives():
    """f = (1 - x)^ε, so that f' = -ε f/(1 - x)."""
    system = gridder.load_system(
        {
            "variables": ["x"],
            "masters": ["f"],
            "equations": {"dlog": [["Log[1 - x]"]]},
            "thresholds": ["x - 1 + i0"],
            "boundary": {"at": {"x": 0}, "values": [1]},
            "outputs": {
                "one": "f*(1 - x)^-eps",
                "slope": "D[f, x]/eps/f",
                "norm": "Abs[f]^2",
                "two": "2*one",
            },
        }
    )
    result = system.evaluate({"x": 3}, orders=range(3))
    exact = [[1, 0, 0], [1 / 2, 0, 0], [1, 2 * np.log(2), 2 * np.log(2) ** 2], [2, 0, 0]]
    assert np.array([*result.values()], complex) == pytest.approx(np.array(exact), abs=1e-15)


def test_a_factor_without_poles_asks_for_no_further_orders():
    """The boundary ends at ε², and g/ε² has no pole although g could start at ε⁰."""
    document = {
        "variables": ["x"],
        "masters": ["g"],
        "equations": {"x": [["1/x"]]},
        "boundary": {
            "at": {"x": 1},
            "lowest": 0,
            "values": {"g": ["0.0000000000000000000000", 0, "3 + 4*I"]},
        },
        "outputs": {"a": "g/eps^2", "square": "Abs[a]^2"},
        "orders": [0],
    }
    assert gridder.load_system(document).evaluate({"x": 2})["square"][0] == pytest.approx(100)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("Lgo[m2]*F[1,1]", r"unknown symbol 'Lgo\[m2\]', and there is no function 'Lgo'$"),
        ("log[m2]*F[1,1]", r"unknown function 'log\[...\]'; the nearest valid name is 'Log'"),
        ("pi*F[1,1]", "the nearest valid name is 'Pi'"),
        ("Re(F[1,1])", r"Re takes its argument in square brackets"),
        ("Gamma[s]*F[1,1]", r"Gamma\[...\] is taken only of numbers and eps"),
        ("Log[2, s]", "Log takes 1 argument"),
        ("D[F[1,1], t]", "D is taken by a variable, and 't' is not one; there are s, m2, mu2"),
        ("D[F[1,1]]", "D takes an expression and"),
        ("D[F[1,1], {s, 99}]", "the order of a derivative must be"),
        ("F[1,1]^1000", "beyond the limit of 100"),
        ("(F[1,1]^100)^100", r"may start at eps\^-\d+, beyond the limit of 100"),
        ("Log[F[1,1]]", "has no Laurent series in eps"),
        ("m2^(1/eps)", "has no Laurent series in eps"),
        ("1/(F[1,0] - F[0,1])", "a divides by zero"),
        ("1/Sin[Pi]", "divides by zero"),
    ],
)
def test_what_cannot_be_taken_is_named(expression, message):
    with pytest.raises(InputError, match=message):
        value(expression, 1, 2, 3)


def test_a_logarithm_is_named_where_it_cannot_stand():
    with pytest.raises(InputError, match=r"'Log\[m2\]' is not a rational function"):
        gridder.load_family(BUBBLE | {"propagators": ["Log[m2] - k^2", "(k + p)^2"]})
    with pytest.raises(InputError, match="a master must be a linear combination"):
        gridder.load_family(BUBBLE | {"basis": {"J": "Log[m2]*F[1,1]"}})


ROOTS = {
    "Sqrt[-s]": lambda s, m2: mp.sqrt(-s),
    "(-s)^(-3/2)": lambda s, m2: (-s) ** -1.5,
    "Sqrt[m2 - s]": lambda s, m2: mp.sqrt(m2 - s),
    "Sqrt[s - 4*m2]": lambda s, m2: mp.sqrt(s - 4 * m2),
    "Sqrt[4*m2/s - 1]": lambda s, m2: mp.sqrt(4 * m2 / s - 1),
    "PolyLog[2, 1 - s/m2]": lambda s, m2: mp.polylog(2, 1 - s / m2),
    "Log[1 - Sqrt[1 - 4*m2/s]]": lambda s, m2: mp.log(1 - mp.sqrt(1 - 4 * m2 / s)),
    "PolyLog[2, Sqrt[1 - 4*m2/s]]": lambda s, m2: mp.polylog(2, mp.sqrt(1 - 4 * m2 / s)),
    "ArcSin[Sqrt[s/m2]/2]": lambda s, m2: mp.asin(mp.sqrt(s / m2) / 2),
    "ArcCos[s/m2]": lambda s, m2: mp.acos(s / m2),
    "ArcTan[1/Sqrt[4*m2/s - 1]]": lambda s, m2: mp.atan(1 / mp.sqrt(4 * m2 / s - 1)),
    "ArcTanh[s/m2]": lambda s, m2: mp.atanh(s / m2),
    "ArcCosh[1 - s/(2*m2)]": lambda s, m2: mp.acosh(1 - s / (2 * m2)),
    "(ArcSinh[s] + Tan[s] + Tanh[s/m2])": lambda s, m2: mp.asinh(s) + mp.tan(s) + mp.tanh(s / m2),
    "D[PolyLog[2, Sqrt[s/m2]], {s, 2}]": lambda s, m2: (
        (mp.log(1 - mp.sqrt(s / m2)) + 1 / (2 / mp.sqrt(s / m2) - 2)) / (2 * s**2)
    ),
}


def test_roots_and_functions_of_a_ratio_have_the_i0_of_the_invariant():
    """The pole of the bubble is 1."""
    family = bubble(**{f"a{k}": f"eps*{text}*F[1,1]" for k, text in enumerate(ROOTS)})
    system = family.derive(workers=1)
    for s in (-3, 3, 11):
        point = at(s, 2, 1)
        for result in (family.evaluate(point, orders=[0], workers=1), system.evaluate(point, orders=[0])):
            for k, exact in enumerate(ROOTS.values()):
                with mp.workdps(50):
                    assert abs(result[f"a{k}"][0] - exact(mp.mpc(s, 1e-30), 2)) < 1e-14, (s, k)


@pytest.mark.parametrize("order", [-1, 0, 1])
def test_a_root_may_have_a_pole(order):
    """Below the threshold the bubble is real, and it starts with +1/ε."""
    exact = value("F[1,1]", 3, 2, 1, order=order)
    for text in ("Abs[F[1,1]]", "Sqrt[F[1,1]^2]", "(F[1,1]^2)^(3/2)/F[1,1]^2"):
        assert abs(value(text, 3, 2, 1, order=order) - exact) < 1e-14


def test_d_is_the_dimension_unless_the_file_defines_it():
    assert value("Gamma[d/2] + (d - 6)*F[2,1]", 0, 2, 1, dimension="6 - 2*eps") == pytest.approx(1)
    assert value("d", 0, 2, 1, definitions={"d": "7*m2"}) == 14


@pytest.mark.parametrize(
    ("integrals", "message"),
    [
        ({"a": "Sin[s, m2]"}, "Sin takes 1 argument"),
        ({"a": "Log[-s + I*i0]"}, "is open at"),
        ({"a": "k.p*F[1,1]", "p": "F[1,0]"}, "p is both a momentum and an integral"),
    ],
)
def test_a_slip_is_not_read_as_something_else(integrals, message):
    with pytest.raises(InputError, match=message):
        bubble(**integrals).evaluate(at(3, 2, 1), workers=1)


@pytest.mark.parametrize("root", ["Sqrt[s + m2]", "Sqrt[s*(s - 4*m2) - 100]"])
def test_a_root_whose_i0_is_open_is_refused(root):
    with pytest.raises(InputError, match="give the root a side"):
        value(f"{root}*F[1,1]", -3, 2, 1)


@pytest.mark.parametrize("mass", [2, 2 - 0.25j])
def test_equal_masses_are_an_ordinary_point_of_an_integrand(mass):
    document = {
        "variables": ["m1", "m2"],
        "loop_momenta": ["k"],
        "integrands": {"A": "Den[k, m1]*Den[k, m2]"},
        "integrals": {"a": "A + Log[-m1]", "b": "A/(m1 - m2)"},
    }
    point = {"m1": mass, "m2": mass}
    with pytest.raises(InputError, match="a coefficient has a pole"):
        gridder.load_family(document).evaluate(point, workers=1)
    del document["integrals"]["b"]
    result = gridder.load_family(document).evaluate(point, orders=[-1, 0], workers=1)
    assert np.allclose(np.array(result["a"], complex), [1, np.pi * 1j], rtol=1e-14, atol=0)
