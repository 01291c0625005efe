"""Without a family, two sides of a singular point that agree at the orders carried are no proof."""

import mpmath
import pytest
import yaml
from support import ROOT

import gridder


def system(equations, values, **more):
    boundary = {"at": {"x": 1}, "values": values}
    return gridder.load_system(
        {"variables": ["x"], "masters": len(values), "equations": equations, "boundary": boundary} | more
    )


CASES = {
    "closed form": ({"x": [["(1 + eps)/x"]]}, [1]),
    "no further order": ({"dlog": [["Log[x]"]]}, [[1]]),
    "a source that is not carried": ({"dlog": [[0, 0], ["Log[x]", "-2 Log[x]"]]}, [1, 1]),
}


@pytest.mark.parametrize("case", CASES)
def test_a_branch_at_the_next_order_needs_its_i0(tmp_path, case):
    open_, last = system(*CASES[case]), f"f{len(CASES[case][1])}"
    with pytest.raises(gridder.InputError, match="no prescription, x = 0"):
        open_.evaluate({"x": -1}, orders=[0], integrals=[last])
    with pytest.raises(gridder.InputError, match="no prescription"):
        open_.series({"x": 1}, {"x": -1}, orders=[0], integrals=[last])
    card = {"system": open_, "axes": {"x": {"range": [-1, 2]}}, "orders": [0], "outputs": [last]}
    with pytest.raises(gridder.InputError, match="no prescription"):
        gridder.build_grid(card, tmp_path / "grid", workers=1)
    declared = system(*CASES[case], thresholds=["x + i0"])
    assert abs(abs(declared.evaluate({"x": -1}, orders=[0], integrals=[last])[last][0]) - 1) < 1e-15


def test_hops_do_not_cross_such_a_branch():
    equations = {"dlog": [["Log[3 - x]"]]}
    xs = [f"{k}/10" for k in range(11, 49) if k != 30]
    reasons = system(equations, [[1]]).evaluate_many({"x": xs}, 10).reason.values
    assert [bool(reason) for reason in reasons] == [int(x[:2]) > 30 for x in xs]


def test_the_system_of_landaus_variable_without_its_family():
    document = yaml.safe_load((ROOT / "tests" / "data" / "derived-by-2389cef" / "landau.yaml").read_text())
    del document["family"]
    document["thresholds"] = ["x - i0"]
    with pytest.raises(gridder.InputError, match=r"no prescription, x \+ 1 = 0"):
        gridder.load_system(document).evaluate({"x": -3}, orders=[0])


def test_a_spurious_point_passes_at_the_last_order_of_the_boundary():
    """₂F₁(1/2, 1/2 + ε; 1; x/2) is regular at 0, where the other solution has a logarithm even for ε = 0."""

    def orders(x, derivative):
        def value(eps):
            return mpmath.diff(lambda y: mpmath.hyp2f1(0.5, 0.5 + eps, 1, y / 2), x, derivative)

        return mpmath.taylor(value, 0, 1)

    equations = {"x": [[0, 1], ["(1/2 + eps)/2/(x (2 - x))", "-(2 - (2 + eps) x)/(x (2 - x))"]]}
    with mpmath.workdps(40):
        values = [[mpmath.nstr(c, 30) for c in orders(1, derivative)] for derivative in (0, 1)]
        result = system(equations, values).evaluate({"x": -1}, 20)
        assert result.orders == (0, 1)
        assert max(abs(a - b) for a, b in zip(result["f1"], orders(-1, 0), strict=True)) < 1e-20
