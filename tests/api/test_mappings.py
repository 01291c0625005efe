"""Systems and families as Python data, against closed forms."""

import pickle
import re
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

import gridder
from gridder.reading.python_data import document_of

s, x, eps, i0, k, p = sympy.symbols("s x eps i0 k p")
TADPOLE = sympy.exp(eps * sympy.EulerGamma) * sympy.gamma(eps)
BUBBLE = {
    "variables": [s],
    "masters": ["T", "B"],
    "equations": {s: sympy.Matrix([[0, 0], [2, eps * s - 2]]) / (s * (4 - s))},
    "thresholds": [s - 4 + i0],
    "boundary": {"at": {s: 0}, "values": sympy.Matrix([TADPOLE, TADPOLE])},
    "orders": range(-1, 2),
}
FAMILY = {
    "variables": [s],
    "loop_momenta": [k],
    "external_momenta": [p],
    "kinematics": {p**2: s},
    "propagators": [1 - k**2, 1 - (k + p) ** 2],
    "integrals": {"B": sympy.IndexedBase("F")[1, 1], "twice": 2 * sympy.Function("F")(1, 1)},
    "orders": [-1, 0],
}
POINT, FINITE_PART = {s: sympy.Rational(16, 3)}, 2 - np.log(3) / 2 + 0.5j * np.pi


def power(matrix, value, **sections):
    boundary = {"at": {x: 1}, "values": [value]}
    document = {"variables": [x], "masters": ["f"], "equations": {x: matrix}, "boundary": boundary}
    return gridder.load_system(document | sections)


@pytest.mark.parametrize("name", ["b.yaml", "b.json.gz"])
def test_a_system_of_sympy_is_evaluated_and_saved(name, tmp_path):
    system = gridder.load_system(BUBBLE)
    result = system.evaluate(POINT)
    assert complex(result.coefficient("B", 0)) == pytest.approx(FINITE_PART, rel=1e-15)
    system.save(tmp_path / name)
    assert gridder.load_system(tmp_path / name).evaluate(POINT) == result


def test_a_saved_system_stands_alone(tmp_path):
    bundled = gridder.load_system("hj-1l")
    bundled.save(tmp_path / "copy.yaml")
    assert gridder.load_system(tmp_path / "copy.yaml")._model.digest == bundled._model.digest
    (tmp_path / "family.yaml").write_text("propagators: [k^2]")
    with pytest.raises(gridder.InputError, match="is no system file"):
        bundled.save(tmp_path / "family.yaml")


def test_a_family_of_sympy_is_evaluated_and_derived():
    family = pickle.loads(pickle.dumps(gridder.load_family(FAMILY)))
    for source in family, family.derive(workers=1), gridder.load_system(FAMILY):
        result = source.evaluate(POINT)
        assert complex(result.coefficient("B", 0)) == pytest.approx(FINITE_PART, rel=1e-15)
        assert complex(result.coefficient("twice", -1)) == pytest.approx(2, rel=1e-15)
    assert "(k + p)^2" in family._repr_html_()


def test_a_matrix_of_one_entry_and_a_series_with_its_order():
    system = power(sympy.Matrix([[eps / x]]), sympy.series(sympy.exp(sympy.I * eps), eps, 0, 3))
    result = system.evaluate({"x": 2})
    assert result.orders == (0, 1, 2)
    assert complex(result["f"][2]) == pytest.approx((np.log(2) + 1j) ** 2 / 2, rel=1e-15)


def test_a_float_has_the_digits_that_it_holds():
    system = power(np.array([[0]]), [sympy.pi.evalf(40)])
    with mpmath.workdps(60):
        result = system.evaluate({"x": 2}, digits=30)
        assert abs(result["f"][0] - mpmath.pi) < result.error["f"] < 1e-30
        with pytest.warns(gridder.PrecisionWarning):
            result = power([[0]], [sympy.Float(np.pi)]).evaluate({"x": 2}, digits=30)
        assert abs(result["f"][0] - mpmath.pi) < result.error["f"]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Fraction(-13, 25), "-13/25"),
        (np.float32(0.1), "0.1"),
        (np.int64(3), "3"),
        (1.5 - 2j, "1.5 - 2.0*I"),
        (mpmath.mpf("0.25"), "0.25"),
        (sympy.Float("0.61", 5), "0.61000"),
        (sympy.zeta(3) / sympy.pi, "Zeta[3]/Pi"),
        (sympy.SparseMatrix([[0, x], [1, 0]]), [["0", "x"], ["1", "0"]]),
    ],
)
def test_values_become_the_text_of_a_file(value, text):
    assert document_of({"key": value}, "system").plain() == {"key": text}


def test_signs_and_powers_keep_their_brackets():
    expression = (
        (-2) ** sympy.Integer(3) / (x * (1 + x)) - x ** -sympy.Rational(3, 2) + (x**2) ** sympy.S.Half
    )
    system = power([[0]], 1, outputs={"g": sympy.Symbol("f") * expression}, orders=0)
    assert complex(system.evaluate({x: 4})["g"][0]) == pytest.approx(float(expression.subs(x, 4)))


CIRCLE = {}
CIRCLE["definitions"] = CIRCLE


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"thresholds": [sympy.Symbol("s-4") + i0]}, "thresholds: the symbol 's-4' needs a plain name"),
        ({"orders": {0, 1}}, "orders: expected text, a number"),
        ({"equations": {s: sympy.eye(3)}}, "system, equations.s"),
        ({"equations": {s: [[0, 0], [0, x]]}}, "equations.s, row 2, column 2: unknown symbol 'x'"),
        ({"equations": {s: [], "s": []}}, "the key 's' is given twice"),
        ({"boundary": {"at": {s: 1}, "values": [float("nan"), 1]}}, "boundary.values"),
        ({"boundary": {"at": {s: 1}, "values": [sympy.besselj(0, eps), 1]}}, "boundary.values"),
        ({"boundry": 1}, "boundary"),
        (CIRCLE, "nested more than"),
    ],
)
def test_a_fault_is_named_with_its_place(change, message):
    with pytest.raises(gridder.InputError, match=re.escape(message)):
        gridder.load_system(BUBBLE | change)


def test_a_result_converts_and_shows_itself():
    result = gridder.load_system(BUBBLE).evaluate(POINT, digits=25)
    dataset, frame = result.to_xarray(), result.to_pandas()
    value = dataset.value.sel(integral="B", order=0).item()
    assert frame.loc[("B", 0), "value"] == value
    with mpmath.workdps(40):
        exact = 2 - mpmath.log(3) / 2 + 0.5j * mpmath.pi
        assert 0 < abs(value - exact) <= dataset.error.sel(integral="B").item() < 1e-15
    assert "1.45069385566594515430237" in repr(result) and "1.45069385566594515430237" in result._repr_html_()


def test_a_divergence_shows_and_names_stay_text():
    system = power([[eps / x]], 1, name="<b>$x$")
    result = system.evaluate({x: 0})
    assert np.isnan(result.to_xarray().value.sel(integral="f")).all()
    assert "f diverges" in repr(result) and "f diverges" in result._repr_html_()
    assert "<b>" not in system._repr_html_()
