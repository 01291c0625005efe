"""Derived systems: boundaries and i0 from the propagators alone."""

import pickle
import warnings
from fractions import Fraction

import mpmath
import pytest
from derive_support import BOX, BUBBLE, derived, laurent, loaded, read, run_derive, two_point
from mpmath import euler, exp, gamma, log, mpf, pi
from support import assert_digits

import gridder
from gridder.algebra.exact import Exact
from gridder.families.derived import derived_model
from gridder.families.flow import work
from gridder.families.propagators.points import proven_direction

PLAIN_BUBBLE = two_point("k", "1 - k^2;1 - (k + p)^2", integrals={"B": "F[1,1]"})
NON_PLANAR = BOX | {
    "loop_momenta": ["k", "l"],
    "propagators": [
        "-k^2",
        "-(k + p1)^2",
        "-(k + p1 + p2)^2",
        "-l^2",
        "-(l + p3)^2",
        "-(k + l)^2",
        "-(k + l + p1 + p2 + p3)^2",
    ],
}


@pytest.fixture(autouse=True)
def digits():
    with mpmath.workdps(70):
        yield


def bubble(s):
    """At ε⁰, with unit masses and s + i0."""
    beta = mpmath.sqrt(1 - 4 / mpmath.mpc(s, 1e-80))
    return 2 - beta * log((beta + 1) / (beta - 1))


def test_the_side_of_a_threshold_is_proven(tmp_path):
    system = derived(tmp_path, PLAIN_BUBBLE)
    assert system._model.i0_direction == (1,)
    assert_digits(system.evaluate({"s": 5}, 25, orders=[0]), {"B": [bubble(5)]}, 25, known=60)


@pytest.mark.parametrize(
    ("data", "signs"),
    [(two_point("k", "a - k^2;m^2 - (k + p)^2", "s a m"), (1, -1, 0)), (BOX, (1, 1)), (NON_PLANAR, None)],
)
def test_directions_from_the_symanzik_polynomial(data, signs):
    request = read(data).request
    direction = proven_direction(request.family, request.tops)
    assert (direction and tuple(mpmath.sign(step) for step in direction)) == signs


def test_more_digits_and_orders_than_are_stored(tmp_path, monkeypatch):
    system = derived(tmp_path, two_point("k", "-k^2;-(k + p)^2", integrals={"B": "F[1,1]"}))

    def closed(eps):
        return (
            exp(eps * euler + 1j * pi * eps) * 3**-eps * gamma(eps) * gamma(1 - eps) ** 2 / gamma(2 - 2 * eps)
        )

    expected = laurent(closed, -1, 9, nodes=48)
    copy = pickle.loads(pickle.dumps(system))
    assert_digits(copy.evaluate({"s": 3}, 36, orders=range(-1, 2)), {"B": expected[:3]}, 36, known=60)
    assert_digits(copy.evaluate({"s": 3}, orders=range(-1, 8)), {"B": expected}, 16, known=60)
    monkeypatch.setattr(work.CachedFlows, "values", None)
    assert_digits(system.evaluate({"s": 3}, 20), {"B": expected[:6]}, 20, known=60)


def test_without_a_proven_side_the_far_side_is_seeded_afresh(tmp_path):
    """With masses as m and 1, F is not linear in the only variable, so no direction is proven."""
    data = two_point("k", "m^2 - k^2;m^2 - (k + p)^2", "m", integrals={"B": "F[1,1]"}) | {
        "kinematics": {"p^2": 80}
    }
    system = derived(tmp_path, data)
    assert system._model.i0_direction is None
    for m in (4, 5, 1, 30):
        expected = bubble(mpf(80) / m**2) - 2 * log(m)
        assert_digits(system.evaluate({"m": m}, orders=[0]), {"B": [expected]}, 16)


@pytest.mark.slow
def test_every_region_of_the_non_planar_double_box(tmp_path):
    family = loaded(tmp_path, NON_PLANAR | {"orders": "-4..0", "integrals": {"top": "F[1,1,1,1,1,1,1]"}})
    system = family.derive()
    for s, t in (9, -2.5), (-3, 7), (-1, -2), (2, 3):
        point = {"s": s, "t": t}
        assert_digits(system.evaluate(point), {"top": family.evaluate(point, 18)["top"]}, 16, known=18)


@pytest.mark.parametrize(
    "declared",
    [
        {"thresholds": ["s - 4 - i0"]},
        {"i0_direction": {"s": -1}},
        # Here only a flow can tell, since F proves no direction.
        {"kinematics": {"p^2": "s^2"}, "thresholds": ["s - 2 - i0"]},
        {"kinematics": {"p^2": "s^2"}, "i0_direction": {"s": 1}},
    ],
)
def test_a_side_that_contradicts_the_propagators_is_refused(tmp_path, capsys, declared):
    status, path = run_derive(tmp_path, PLAIN_BUBBLE | declared)
    assert status == 2 and "contradicts the propagators" in capsys.readouterr().err and not path.exists()
    with pytest.raises(gridder.InputError, match="contradicts the propagators"):
        gridder.load_system(PLAIN_BUBBLE | declared)


def test_right_sides_that_are_not_proven_pass(tmp_path):
    declared = {"kinematics": {"p^2": "s^2"}, "thresholds": ["s - 2 + i0", "s + 2 - i0"]}
    system = derived(tmp_path, PLAIN_BUBBLE | declared)
    for s in 3, -3:
        assert_digits(system.evaluate({"s": s}, orders=[0]), {"B": [bubble(9)]}, 16)


@pytest.mark.parametrize(("factor", "is_wrong"), [("1", False), ("(1 + eps^2/1000)", True)])
def test_a_declared_boundary_is_checked(tmp_path, capsys, factor, is_wrong):
    conditions = [{"of": "all"}, {"of": "F[2,0]", "value": f"{factor} Exp[eps EulerGamma] Gamma[eps]"}]
    boundary = {"at": "s=0", "toward": "s=-1", "conditions": conditions}
    assert run_derive(tmp_path, BUBBLE | {"boundary": boundary})[0] == (2 if is_wrong else 0)
    assert ("the boundary of family contradicts" in capsys.readouterr().err) == is_wrong


def test_a_right_threshold_with_roots_passes_its_check(tmp_path):
    data = two_point("k", "a - k^2;b - (k + p)^2", "s a b", thresholds=["s - (Sqrt[a] + Sqrt[b])^2 + i0"])
    with warnings.catch_warnings(action="error"):
        assert len(loaded(tmp_path, data).derive().masters) == 3


def test_fixed_values_go_in_before_the_derivation(tmp_path):
    data = two_point("k", "a - k^2;b - (k + p)^2", "s a b", integrals={"B": "F[1,1]"}, thresholds=["a - i0"])
    system = gridder.api.System(derived_model(read(data), {"a": Exact.of(0), "b": Exact.of(Fraction(1, 2))}))
    assert system.variables == ("s",) and len(system.masters) == 2
    expected = laurent(
        lambda e: exp(e * euler) * gamma(e) * 2**e * mpmath.hyp2f1(e, 1, 2 - e, -2) / (1 - e), -1, 3
    )
    assert_digits(system.evaluate({"s": -1}, orders=[-1, 0, 1]), {"B": expected}, 16, known=25)


def test_a_family_serves_as_a_system(tmp_path):
    loaded(tmp_path, PLAIN_BUBBLE)
    series = gridder.load_system(tmp_path / "family.yaml").series({"s": 3}, {"s": 6}, orders=[0])
    assert_digits(series(1), {"B": [bubble(6)]}, 16)
