"""Numbers beyond the range of a double, which once passed for zero or ended in a traceback."""

import mpmath
import numpy as np
import pytest
from mpmath import mpf
from plan_support import build, worst_error
from support import assert_digits
from system_samples import load

from gridder import open_grid
from gridder.errors import PrecisionError
from gridder.solver.contour import precision

TINY = "10^-1000"


@pytest.fixture(autouse=True)
def few_limbs(monkeypatch):
    """The retries would compile the kernel for ever more limbs, on their way to Taylor series."""
    monkeypatch.setattr(precision, "LIMB_COUNTS", [2])


@pytest.mark.parametrize(
    ("slope", "start", "value", "end", "expected"),
    [
        ("f/x", TINY, "1", f"3*{TINY}", lambda: 3),
        (f"f/(x + {TINY})", "0", "1", TINY, lambda: 2),
        ("f/x", "1", TINY, "2", lambda: 2 * mpf(10) ** -1000),
    ],
)
def test_a_tiny_path_or_boundary(tmp_path, slope, start, value, end, expected):
    system = load(tmp_path, equations={"x": {"f": slope}}, boundary={"at": {"x": start}, "values": [value]})
    with mpmath.workdps(60):
        assert_digits(system.evaluate({"x": end}, orders=[0]), {"f": [expected()]}, 16, known=50)


def test_a_tiny_coefficient(tmp_path):
    equations, boundary = {"x": {"g": f"{TINY} f/x"}}, {"at": {"x": 1}, "values": ["1", "0"]}
    system = load(tmp_path, masters=["f", "g"], equations=equations, boundary=boundary)
    result = system.evaluate({"x": 2}, orders=[0])
    assert abs(result["g"][0] - mpmath.log(2) * mpf(10) ** -1000) <= result.error["g"] < 1e-16


def test_a_pinch_that_no_precision_resolves_is_named(tmp_path):
    system = load(tmp_path, equations={"x": {"f": f"eps f/((x - 2)^2 + {TINY})"}})
    with pytest.raises(PrecisionError, match="range of a double"):
        system.evaluate({"x": 3}, orders=[0, 1])


def test_a_long_polynomial_in_gev(tmp_path, monkeypatch):
    """Its monomials reach 1e390. The kernel has to manage, since Taylor series would take far too long."""
    monkeypatch.delattr("gridder.solver.transport.recurrence_stepper.RecurrenceStepper.step")
    output = "(x + 29929)^60/((x + 15625)^30 (3 x + 89000)^30) f"
    load(tmp_path, boundary={"at": {"x": 120000}, "values": ["1"]}, outputs={"amp": output})
    x = np.array([1e5, 1e6, 3e6])
    grid = build(tmp_path, "system: system.yaml\naxes: {x: {values: [1e5, 1e6, 3e6]}}\norders: [0]\n")[0]
    expected = ((x + 29929) ** 2 / (x + 15625) / (3 * x + 89000)) ** 30
    assert worst_error(open_grid(grid)(x), expected[:, None, None]) < 1e-13
