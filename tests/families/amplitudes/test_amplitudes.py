"""Amplitudes whose terms bring their own propagators, against closed forms and against other routings."""

import json
import random

import mpmath
import pytest
import sympy
from derive_support import FOUR_POINT, amplitude, derived, family, laurent, loaded, written

import gridder
from gridder.cli.main import main
from gridder.errors import InputError
from gridder.families.flow import limits
from gridder.families.flow.fit import Fit

ORDERS = [-2, -1, 0, 1]


def agrees(values, function, orders=ORDERS):
    with mpmath.workdps(40):
        truth = [complex(c) for c in laurent(function, orders[0], len(orders))]
    assert list(map(complex, values)) == pytest.approx(truth, rel=1e-11, abs=1e-12)


def g(eps, a, b):
    """The Euclidean massless bubble with the powers a and b, at p² = 1."""
    half, gamma = 2 - eps, mpmath.gamma
    ratio = (
        gamma(half - a)
        * gamma(half - b)
        * gamma(a + b - half)
        / (gamma(a) * gamma(b) * gamma(2 * half - a - b))
    )
    return mpmath.exp(eps * mpmath.euler) * ratio


def kite(eps):
    return g(eps, 1, 1) * (g(eps, 2, 1 + eps) - g(eps, 2, 1)) / eps


def test_two_loops_in_several_routings(tmp_path):
    integrands = {
        "kite": "Den[k] Den[k + p] Den[l - p] Den[l] Den[k + l]",
        "sunrise": "(k + 3 p).p / ((k + 3 p)^2 (l - k)^2 (l + 2 p)^2)",
        "dotted": "Den[k + l]^2 Den[k + l + p] Den[l - p] Den[k + p] + k.p Den[k] Den[k + p] Den[l]",
    }
    data = amplitude(integrands, "k l", metric="euclidean")
    for source in loaded(tmp_path, data), derived(tmp_path, data):
        result = source.evaluate({"s": 1}, orders=ORDERS)
        agrees(result["kite"], kite)
        agrees(result["sunrise"], lambda eps: g(eps, 1, 1) * g(eps, 1, eps) / 3)
        agrees(result["dotted"], lambda eps: g(eps, 1, 1) * g(eps, 2 + eps, 1))


def test_an_identity_between_routings_gives_exactly_zero(tmp_path):
    """This is the triangle rule of the kite."""
    terms = [
        "eps*Den[k] Den[k + p] Den[l - p] Den[l] Den[k + l]",
        "+ Den[k]^2 Den[k + p] Den[l] Den[l + p]",
        "- Den[k] Den[k + p]^2 Den[l] Den[l + k]",
    ]
    source = loaded(tmp_path, amplitude(" ".join(terms), "k l"))
    assert source.reduce().rules == {"amplitude": {}}
    result = source.evaluate({"s": 3}, orders=ORDERS)
    assert not any(result["amplitude"]) and not result.error["amplitude"]


def triangles_and_box(**more):
    """Two crossings of the massless box, which share the bubble and the triangle in s."""
    integrands = {
        "st": "Den[k] Den[k + p1] Den[k + p1 + p2] Den[k + p1 + p2 + p3]",
        "su": "Den[k - p2] Den[k] Den[k + p1] Den[k + p1 + p3]",
        "triangle": "Den[k - p1 - p2] Den[k] Den[k + p3]",
    }
    return amplitude(integrands, "k", "s t", "p1 p2 p3", FOUR_POINT, **more)


def box(s, t):
    """The orders ε⁻² to ε⁰ of the massless box, at any real invariants."""
    ls, lt = (mpmath.log(mpmath.mpc(-x, -1e-40)) for x in (s, t))
    return [complex(c / (s * t)) for c in (4, -2 * (ls + lt), 2 * ls * lt - 4 * mpmath.pi**2 / 3)]


def test_crossed_boxes_share_their_masters(tmp_path):
    system = derived(tmp_path, triangles_and_box())
    assert len(system.masters) == 5
    first, second = loaded(tmp_path, triangles_and_box())._file.request.family.subfamilies
    assert (first.name, second.name[:3]) == ("T1", "T1x")
    for source in loaded(tmp_path, triangles_and_box()), system:
        result = source.evaluate({"s": 5, "t": -2}, orders=[-2, -1, 0])
        assert list(map(complex, result["st"])) == pytest.approx(box(5, -2), rel=1e-12)
        assert list(map(complex, result["su"])) == pytest.approx(box(5, -3), rel=1e-12)


@pytest.mark.slow
def test_an_amplitude_through_a_grid_and_at_scattered_points(tmp_path):
    written(tmp_path, triangles_and_box(integrals={"odd": "t*st + (s + t)*su"}))
    card = {"system": "family.yaml", "fixed": {"s": 5}, "axes": {"t": {"range": [-4, -1]}}, "orders": "-2..0"}
    grid = gridder.build_grid(written(tmp_path, card, "card.yaml"), tmp_path / "grid.zarr", workers=1)
    truth = [-1.3 * a + 3.7 * b for a, b in zip(box(5, -1.3), box(5, -3.7), strict=True)]
    assert grid(-1.3)[0] == pytest.approx(truth, abs=1e-9)
    points = gridder.load_system(tmp_path / "family.yaml").evaluate_many(
        {"s": [5], "t": [-1.3]}, orders=[-2, -1, 0], workers=1
    )
    assert points.value.values[0, 0] == pytest.approx(truth, abs=1e-11)


@pytest.mark.slow
def test_three_two_loop_families_equal_their_own_flows(tmp_path):
    """The plain families are not reduced, and so no master of theirs is identified."""
    graphs = [
        "k|1; k + p1|1; k - p2|1; l + p1|1; l - p2|1; k - l|0",
        "k|0; k + p1|0; k - p2|0; l + p1|1; l - p2|1; k - l|1",
        "k|1; k|1; k + p1|1; k - p2|1; l|1; k - l|0",
    ]
    numerator, rules, truth = "k.l*(k.p1 + l.p2)", {"p1^2": 0, "p2^2": 0, "p1.p2": "s/2"}, 0
    terms = [
        "*".join([numerator, *(f"Den[{x.replace('|', ',')}]" for x in graph.split(";"))]) for graph in graphs
    ]
    for graph in graphs:
        lines = ";".join(f"({line.replace('|', ')^2 - ')}" for line in graph.split(";"))
        data = family("s", "k l", "p1 p2", rules, lines, integrals={"a": f"{numerator}*F[1,1,1,1,1,1]"})
        truth += mpmath.matrix(loaded(tmp_path, data).evaluate({"s": 7}, 12, orders=[-1, 0])["a"])
    data = amplitude(" + ".join(terms), "k l", "s", "p1 p2", rules)
    for source in loaded(tmp_path, data), derived(tmp_path, data):
        values = source.evaluate({"s": 7}, 12, orders=[-1, 0])["amplitude"]
        assert list(map(complex, values)) == pytest.approx(list(map(complex, truth)), rel=1e-10)


def test_a_table_in_a_given_family_and_its_crossing(tmp_path):
    lines = ["-k^2", "-(k + p1)^2", "-(k + p1 + p2)^2", "-(k + p1 + p2 + p3)^2"]
    path = written(tmp_path, triangles_and_box(families={"box": {"propagators": lines}}))
    assert main(["reduce", str(path), "-o", str(tmp_path / "table.json")]) == 0
    rules = json.loads((tmp_path / "table.json").read_text())["rules"]
    assert rules["st"] == {"box[1,1,1,1]": "1"}
    assert [name[:4] + name[8:] for name in rules["su"]] == ["boxx[1,1,1,1]"]
    ((master, coefficient),) = rules["triangle"].items()
    assert master == "box[1,0,1,0]"
    assert sympy.cancel(sympy.sympify(f"{coefficient} - (1 - 2*eps)/(eps*s)")) == 0
    source = gridder.load_family(path)
    assert source.reduce(["box[1,1,1,0]"]).rules["box[1,1,1,0]"].keys() == {master}
    (crossed,) = rules["su"]
    values = source.evaluate({"s": 5, "t": -2}, orders=[-2, -1, 0], integrals=[crossed])[crossed]
    assert list(map(complex, values)) == pytest.approx(box(5, -3), rel=1e-12)


OFF_SHELL = {**FOUR_POINT, "p1.p3": "u/2"}
HIGGS_JET = [
    "k1|0; k1 + a|0; k1 + a + b|0; k1 - k2|m2; k2|m2; k2 + a + b|m2; k2 - c|m2",
    "k1|m2; k1 + a|m2; k1 - c|m2; k2 + a + b|m2; k2 - c|m2; k1 - k2|0; k1 - k2 - b|0",
]
NUMERATOR = "(k1.a)^2*(k2.c + m2)*(k1.k2 - s)*k2.b"


@pytest.mark.parametrize("graph", HIGGS_JET, ids=["planar", "non-planar"])
def test_any_routing_of_a_crossed_diagram_gives_the_same_integrals_of_a_bundled_family(tmp_path, graph):
    """The mass and the variables have other names than in the bundled files, and p3 is outgoing."""
    generator, integrands = random.Random(1), {}
    for number, (k1, k2) in enumerate([("k", "l"), ("-l", "k"), ("k + l", "-l"), ("k - l", "k")]):
        shifts = [" + ".join(f"{generator.randint(-1, 1)}*p{leg}" for leg in (1, 2, 3)) for _ in range(2)]
        momenta = {"k1": f"{k1} + {shifts[0]}", "k2": f"{k2} + {shifts[1]}", "a": "-p3", "b": "p1", "c": "p2"}
        lines = [f"Den[{line.replace('|', ',')}]" for line in graph.split(";")]
        text = "*".join([NUMERATOR, *generator.sample(lines, len(lines))])
        for name, momentum in momenta.items():
            text = text.replace(name, f"({momentum})")
        integrands[f"d{number}"] = text
    file = loaded(tmp_path, amplitude(integrands, "k l", "s t u m2", "p1 p2 p3", OFF_SHELL))._file
    (only,) = file.request.family.subfamilies
    assert only.name.startswith("hj2l")
    first, *others = file.forms().values()
    assert len(first) > 20 and all(form == first for form in others)


def test_an_exchange_of_legs_that_keeps_the_invariants_needs_no_second_family(tmp_path):
    integrands = {
        "a": "k.p3*Den[k, 1] Den[k + p1] Den[k + p1 + p2]",
        "b": "k.p1*Den[k, 1] Den[k + p3] Den[k - p1 - p2]",
    }
    file = loaded(tmp_path, amplitude(integrands, "k", "s t", "p1 p2 p3", FOUR_POINT))._file
    assert len(file.request.family.subfamilies) == 1 and file.forms()["a"] == file.forms()["b"]


def tadpole(eps, m2):
    """∫ 1/(k² - m²)."""
    return -mpmath.exp(eps * mpmath.euler) * mpmath.gamma(eps - 1) * mpmath.mpf(m2) ** (1 - eps)


def test_dependent_lines_external_lines_and_scaleless_terms(tmp_path):
    integrands = {
        "a": "Den[p, 1]*Den[k + p, m2]^2*Den[-k - p, 1]/Den[k + p, m2] + (k.p)^2*Den[k]",
        "zero": "k.p^3*Den[k - p]^2",
        "scaled": "Den[2*k + p, m2]",
    }
    data = amplitude(integrands, variables="s m2")
    for source in loaded(tmp_path, data), derived(tmp_path, data):
        result = source.evaluate({"s": 5, "m2": 3}, orders=ORDERS)
        agrees(result["a"], lambda eps: (tadpole(eps, 3) - tadpole(eps, 1)) / 8)
        agrees(result["scaled"], lambda eps: tadpole(eps, 0.75) / 4)
        assert not any(result["zero"])


@pytest.mark.parametrize("point", [{"s": 3, "m2": 2}, {"s": 0, "m2": 2}, {"s": "3 + I", "m2": 2}])
def test_terms_over_integrands_at_real_degenerate_and_complex_points(tmp_path, point):
    integrals = {"a": "m2^eps*d1/Gamma[1 + eps] - 1/eps", "b": "D[d1, m2]*d2"}
    integrands = {"d1": "i_*(k - p).(k - p)*Den[k - p, m2]^2", "d2": "Den[k, m2]*Den[k + p, m2]*(k^2 - m2)"}
    result = loaded(tmp_path, amplitude(integrands, variables="s m2", integrals=integrals)).evaluate(
        point, orders=ORDERS
    )
    agrees(
        result["a"], lambda eps: 1j * 2**eps * (2 - eps) * tadpole(eps, 2) / mpmath.gamma(1 + eps) - 1 / eps
    )
    agrees(result["b"], lambda eps: 0.5j * (2 - eps) * (1 - eps) * tadpole(eps, 2) ** 2)


def test_a_linear_propagator_has_the_i0_of_den(tmp_path):
    data = amplitude("Den[k]*Den[2*k.p - w]", variables="w", kinematics={"p^2": 1})

    def heavy_quark(eps):
        gammas = mpmath.gamma(2 * eps - 1) * mpmath.gamma(1 - eps) * mpmath.exp(eps * mpmath.euler)
        return gammas * mpmath.mpc(-3, -1e-50) ** (1 - 2 * eps)

    agrees(loaded(tmp_path, data).evaluate({"w": -3}, orders=ORDERS)["amplitude"], heavy_quark)


@pytest.mark.parametrize(
    ("integrands", "more", "message"),
    [
        ("Den[k, mt2]", {}, "unknown symbol 'mt2'"),
        ("prop(k, 1)", {}, "A propagator is Den[momentum, squared mass]"),
        ("e_(k,p,k,p)*Den(k,1)", {}, "Contract all indices"),
        ("Gamma[1 + eps]*Den[k, 1]", {}, "into 'integrals'"),
        ("Den[k, 1, 2]", {}, "takes 1 or 2 argument(s), not 3"),
        ("Den[k, p]", {}, "expected Den[momentum, squared mass]"),
        ("Den[k, eps]", {}, "no eps"),
        ("Den[k, -1]", {}, "metric: euclidean"),
        ("Den[k, 1]*Den[p, s]", {}, "divides by zero"),
        ("Den[k, 1]/(1 - 2*k.p)", {}, "whose sign fixes its i0"),
        ("1/(1 - k.k^2 - k.p)", {}, "must be linear in the scalar products"),
        ("1/(Den[k, 1] + Den[k, 2])", {}, "a sum of propagators stands in a divisor"),
        ("Den[k, 1]^(1/2)", {}, "must be an integer"),
        ("k*Den[k, 1]", {}, "two momenta or none"),
        ("k.p^21*Den[k, 1]", {}, "the limit of 20"),
        ("Den[k]", {}, "every term is scaleless"),
        ("Den[k, 1]", {"loop_momenta": ["k", "l"]}, "does not hold the loop momentum l"),
        ("a = Den[k, 1]; b = Den[k, 2]", {}, "may be cut short"),
        ("a = Den[k, 1]; Den[k, 2]", {}, "expected name = expression"),
        ({"s": "Den[k, 1]"}, {}, "'s' is already in use"),
        ({"a": "a*Den[k, 1]"}, {}, "refers to itself"),
        ({"a": "b = Den[k, 1]; c = b;"}, {}, "choose one with 'name'"),
        ({"file": "missing.out"}, {}, "there is no file"),
        ({"a": "Den[k, 1]"}, {"integrals": {"b": "k.p*a"}}, "write it inside"),
        ({"a": "Den[k, 1]"}, {"integrals": {"b": "a + T1[2]"}}, "write its lines under 'families'"),
        (None, {}, "expected expressions"),
        ("diagrams.out", {}, "there is no file"),
        ("pi_^2*Den[k, 1]", {}, "take pi_ out"),
        ("Den[k, 1]*Den[2*k.p - 1]*Den[1 - 2*k.p]", {}, "pinch the contour"),
        ("s^eps*Den[k, 1]", {}, "into 'integrals'"),
        ("*".join(f"Den[k, {n}]" for n in range(21)), {}, "limit of 20 propagators"),
        ("Den[k, 1]", {"families": ["hj-2l-a"]}, "other numbers of loops or legs"),
        ("Den[k, 1]", {"families": {"A": ["k^2 - 1", "k^2"]}}, "depend on each other"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, integrands, more, message):
    with pytest.raises(InputError, match=r"\.yaml") as error:
        loaded(tmp_path, amplitude(integrands) | more)
    assert message in str(error.value)


def test_families_that_are_too_large_together_flow_one_by_one(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_MASTERS", 2)
    lines = "1 - k^2;1 - (k + p1)^2;1 - (k + p1 + p2)^2;1 - (k + p1 + p2 + p3)^2"
    source = loaded(tmp_path, family("s t", "k", "p1 p2 p3", FOUR_POINT, lines))
    result = source.evaluate({"s": 1, "t": 2}, orders=[0], integrals=["F[1,0,1,0]", "F[0,1,0,1]"])
    assert complex(result["F[1,0,1,0]"][0]) == pytest.approx(2 - mpmath.pi / mpmath.sqrt(3), rel=1e-14)
    assert complex(result["F[0,1,0,1]"][0]) == pytest.approx(2 - mpmath.pi / 2, rel=1e-14)


def test_a_term_without_a_loop_momentum_is_pointed_out(tmp_path):
    with pytest.warns(UserWarning, match="1 term.s. do not hold the loop momentum k"):
        loaded(tmp_path, amplitude("Den[k, 1] - 1/eps"))


def test_poles_of_the_reduction_and_of_a_divisor_ask_for_no_orders(tmp_path, monkeypatch):
    asked, cheapest = [], Fit.cheapest
    monkeypatch.setattr(
        Fit, "cheapest", lambda orders, *rest: asked.append(orders) or cheapest(orders, *rest)
    )
    integrands = {
        "kite": "Den[k] Den[k + p] Den[l - p] Den[l] Den[k + l]",
        "bubbles": "Den[k] Den[k + p] Den[l] Den[l + p]",
    }
    integrals = {"ratio": "kite * Conjugate[bubbles] / Abs[bubbles]^2 / eps^2"}
    source = loaded(tmp_path, amplitude(integrands) | {"loop_momenta": ["k", "l"], "integrals": integrals})
    values = source.evaluate({"s": -1}, orders=[0, 1])["ratio"]
    agrees(values, lambda eps: -kite(eps) / g(eps, 1, 1) ** 2 / eps**2, [0, 1])
    # The kite may start at ε⁻⁴, and the bubbles do at ε⁻², from where they need as many orders.
    assert asked[-1] == 6
