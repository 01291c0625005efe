"""Scalar products as numerators, and propagators that depend on each other, against closed forms."""

import mpmath
import pytest
import sympy
from derive_support import derived, family, laurent, loaded, read, two_point, written

import gridder
from gridder.errors import InputError

ORDERS = [-2, -1, 0, 1]


def series(function):
    with mpmath.workdps(40):
        return [complex(c) for c in laurent(function, ORDERS[0], len(ORDERS))]


def agrees(result, name, function):
    assert [complex(c) for c in result[name]] == pytest.approx(series(function), rel=1e-12, abs=1e-13), name


def tadpole(eps, m2, power=1):
    """∫ 1/(m² - k²)^power."""
    ratio = mpmath.gamma(power - 2 + eps) / mpmath.gamma(power)
    return mpmath.exp(eps * mpmath.euler) * ratio * mpmath.mpf(m2) ** (2 - eps - power)


def massless_bubble(eps, s):
    gammas = mpmath.gamma(eps) * mpmath.gamma(1 - eps) ** 2 / mpmath.gamma(2 - 2 * eps)
    return mpmath.exp(eps * mpmath.euler) * gammas * mpmath.mpc(-s, -1e-50) ** -eps


def bubble(s, a, b):
    """The orders ε⁻² to ε of the bubble with these squared masses, below its threshold."""
    logs = [
        mpmath.quad(lambda x, n=n: mpmath.log(a * x + b * (1 - x) - s * x * (1 - x)) ** n, [0, 1])
        for n in (1, 2)
    ]
    return mpmath.matrix([0, 1, -logs[0], logs[1] / 2 + mpmath.pi**2 / 12])


def average(eps, half):
    """The mean of cos^(2 half) over the directions in 4 - 2ε dimensions."""
    return mpmath.rf(0.5, half) / mpmath.rf(2 - eps, half)


@pytest.mark.parametrize("sign", [1, -1], ids=["minkowski", "euclidean"])
def test_a_tadpole_of_rank_eight_in_both_metrics(tmp_path, sign):
    line, metric = ("m2 - k^2", "minkowski") if sign > 0 else ("m2 + k^2", "euclidean")
    integrals = {"a": "(k.p)^8*F[1]", "b": "k.k*F[1]", "c": "(k + p).p*F[1]", "d": "p^2*F[1]/(p*p)^2"}
    data = two_point("k", line, "s m2", metric=metric, integrals=integrals)
    point = {"s": 3, "m2": 2}
    for source in loaded(tmp_path, data), derived(tmp_path, data):
        result = source.evaluate(point, orders=ORDERS)
        agrees(result, "a", lambda eps: 6**4 * average(eps, 4) * tadpole(eps, 2))
        agrees(result, "b", lambda eps: sign * 2 * tadpole(eps, 2))
        agrees(result, "c", lambda eps: 3 * tadpole(eps, 2))
        agrees(result, "d", lambda eps: tadpole(eps, 2) / 3)


def test_products_of_two_loop_momenta(tmp_path):
    integrals = {"a": "(k.l)^6*F[1,1]", "b": "k.l*k.p*l.p*F[1,1]"}
    data = two_point("k l", "1 - k^2;m2 - l^2", "s m2", integrals=integrals)
    for source in loaded(tmp_path, data), derived(tmp_path, data):
        result = source.evaluate({"s": 3, "m2": 2}, orders=ORDERS)
        agrees(result, "a", lambda eps: 8 * average(eps, 3) * tadpole(eps, 1) * tadpole(eps, 2))
        agrees(result, "b", lambda eps: 6 * average(eps, 1) ** 2 * tadpole(eps, 1) * tadpole(eps, 2))


@pytest.mark.parametrize(
    "text",
    [
        "k.p*k.p*F[1,1]",
        "F[1,1] (k p)^2",
        "(k*p)*(k*p*F[1,1])",
        "k.p*half",
        "(q.p - s)^2*F[1,1]",
        "n*F[1,1]",
        "((k + p)^2 - k^2 - p^2)^2/4*F[1,1]",
        "(k.p)^2*(2*F[1,1] - F[1,1])",
        "(k.p + Sqrt[s])*(k.p - Sqrt[s])*F[1,1] + s*F[1,1]",
        "(k.p/(s - eps))^2*F[1,1]*(s - eps)^2",
    ],
)
def test_spellings_of_one_numerator_agree(text):
    integrals = {"a": "(k.p)^2*F[1,1]", "half": "k.p*F[1,1]", "b": text}
    data = two_point(
        "k", "1 - k^2;1/s - (k + p)^2", definitions={"q": "k + p", "n": "(k.p)^2"}, integrals=integrals
    )
    forms = read(data).forms()
    assert forms["a"] == forms["b"] and len(forms["a"]) == 6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("k.p", "must be a factor of an integral"),
        ("k.p + F[1,1]", "must be a factor of an integral"),
        ("k.p*(F[1,1] - 1/eps)", "must be a factor of an integral"),
        ("Log[k.p]*F[1,1]", "must be a factor of an integral"),
        ("k.p*F[1,1]*F[1,0]", "beside two integrals"),
        ("k.p*F[1,1]^2", "write it inside"),
        ("k*F[1,1]", "two momenta or none"),
        ("F[1,1]/k.p", "stands in a divisor"),
        ("k.q*F[1,1]", "unknown symbol 'q'"),
        ("(k.p)^21*F[1,1]", "the limit of 20"),
        ("k.p*a", "refers to itself"),
    ],
)
def test_a_faulty_numerator_is_named(text, message):
    with pytest.raises(InputError, match=r"line 13, integrals\.a") as error:
        read(two_point("k", "1 - k^2;1 - (k + p)^2", integrals={"a": text}))
    assert message in str(error.value)


def test_a_repeated_line(tmp_path):
    data = two_point("k", "-k^2;-(k + p)^2;k^2", integrals={"a": "F[1,1,1]", "b": "(k.p)^6*F[2,1,-1]"})
    for source in loaded(tmp_path, data), derived(tmp_path, data):
        result = source.evaluate({"s": 3}, orders=ORDERS)
        agrees(result, "a", lambda eps: -(1 - 2 * eps) / 3 * massless_bubble(eps, 3))
        agrees(result, "b", lambda eps: -(1.5**6) * massless_bubble(eps, 3))


TWO_MASSES = two_point("k", "m2 - k^2;2 - k^2;1 - (k + p)^2", "s m2")


def two_masses(s, m2):
    return [complex(c) for c in (bubble(s, m2, 1) - bubble(s, 2, 1)) / (2 - m2)]


def test_one_momentum_with_two_masses(tmp_path):
    system = derived(tmp_path, TWO_MASSES)
    assert len(system.masters) == 5
    for source in loaded(tmp_path, TWO_MASSES), system:
        values = source.evaluate({"s": 1, "m2": 3}, orders=ORDERS)["F[1,1,1]"]
        assert list(map(complex, values)) == pytest.approx(two_masses(1, 3), rel=1e-12, abs=1e-14)
        # Where the masses are equal, the line has a dot.
        (equal,) = source.evaluate({"s": 1, "m2": 2}, orders=[0])["F[1,1,1]"]
        assert complex(equal) == pytest.approx(mpmath.quad(lambda x: x / (1 + x * x), [0, 1]), rel=1e-12)


def test_dependent_lines_and_a_numerator_through_a_grid(tmp_path):
    written(tmp_path, TWO_MASSES | {"integrals": {"a": "F[1,1,1]", "b": "(2 - k^2)*F[1,1,1]"}})
    card = {"system": "family.yaml", "fixed": {"m2": 3}, "axes": {"s": {"range": [-3, 3]}}, "orders": ORDERS}
    grid = gridder.build_grid(written(tmp_path, card, "card.yaml"), tmp_path / "grid.zarr", workers=1)
    a, b = grid(1.25)
    assert a == pytest.approx(two_masses(1.25, 3), abs=1e-9)
    assert b == pytest.approx([complex(c) for c in bubble(1.25, 3, 1)], abs=1e-9)


def test_a_table_has_each_shared_master_once(tmp_path):
    table = loaded(tmp_path, TWO_MASSES).reduce(
        ["F[1,1,1]", "F[1,1,0]", "F[0,0,2]"],
        masters=["F[1,0,1]", "F[0,1,1]", "F[1,0,0]", "F[0,1,0]", "F[0,0,1]"],
    )
    rules = {name: {f: sympy.sympify(c) for f, c in row.items()} for name, row in table.rules.items()}
    m2, eps = sympy.symbols("m2 eps")
    expected = {
        "F[1,1,1]": {"F[1,0,1]": 1 / (2 - m2), "F[0,1,1]": 1 / (m2 - 2)},
        "F[1,1,0]": {"F[1,0,0]": 1 / (2 - m2), "F[0,1,0]": 1 / (m2 - 2)},
        "F[0,0,2]": {"F[0,0,1]": eps - 1},
    }
    for name, row in expected.items():
        assert rules[name].keys() == row.keys()
        assert all(sympy.cancel(rules[name][f] - c) == 0 for f, c in row.items())


def test_forward_kinematics_with_more_lines_than_products(tmp_path):
    """D1 + D3 - 2 D2 = -2 s, so the triangle is a sum of bubbles."""
    data = two_point("k", "1 - (k - p)^2;1 - k^2;1 - (k + p)^2")
    truth = [complex(c) for c in (bubble(2, 1, 1) - bubble(0.5, 1, 1)) / 0.5]
    system = derived(tmp_path, data)
    assert len(system.masters) == 3
    for source in loaded(tmp_path, data), system:
        values = source.evaluate({"s": "1/2"}, orders=ORDERS)["F[1,1,1]"]
        assert list(map(complex, values)) == pytest.approx(truth, rel=1e-12, abs=1e-14)


def test_two_loops_with_dependent_lines_equal_the_flow(tmp_path):
    """The reduction splits the lines as functions, and the flow at the point."""
    integrals = {"a": "k.l*(k.p)^2*F[1,1,1,2]", "b": "F[2,1,1,1]"}
    data = family("s", "k l", "p", {"p^2": "s"}, "-k^2;1 - k^2;1 - l^2;-(k + l + p)^2", integrals=integrals)
    direct, solved = (
        x.evaluate({"s": 6}, 12, orders=[-1, 0]) for x in (loaded(tmp_path, data), derived(tmp_path, data))
    )
    for name in integrals:
        assert list(map(complex, solved[name])) == pytest.approx(list(map(complex, direct[name])), rel=1e-10)
