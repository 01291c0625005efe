"""Many lines of a map that is not rational are rational curves all the same, and so are single contours.

Along cos θ the root in the map is a constant. Along a rapidity y the variables are rational in τ = e^y, and
along an angle θ in τ = tan((θ - θ0)/2), for which e^(i(θ - θ0)) = (1 + iτ)/(1 - iτ).
"""

from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction

from flint import fmpq_poly

from gridder.algebra.exact import rational
from gridder.grids.plan.map_values import Complex, rounded, rounded_steps
from gridder.grids.store.formula import SYMBOLS, Formula
from gridder.grids.store.formula_symbols import Symbolic, symbolic, symbols
from gridder.solver.contour.curve import Contour, Curve

_HYPERBOLIC, _CIRCULAR = ("exp", "sinh", "cosh", "tanh"), ("sin", "cos", "tan")
_MOST_TURNS = 4
"""The largest k in a function of k t, which is the degree that it has in τ."""
_WIDEST_ANGLE = 5
"""Over a full turn τ would be infinite."""


def rational_line(formula: Formula, stops: Collection[Fraction], bits: int) -> tuple[Contour, Formula] | None:
    """The contour of a formula t ↦ (Re x_1, Im x_1, ...) over some stops, and its parameter τ(t), if any."""
    (t,), middle = symbols("t"), (min(stops) + max(stops)) / 2
    attempts: list[tuple[tuple[str, ...], Symbolic]] = [((), t), (_HYPERBOLIC, t.apply("exp"))]
    if max(stops) - min(stops) < _WIDEST_ANGLE:
        attempts.append((_CIRCULAR, ((t - middle) / 2).apply("tan")))
    for functions, parameter in attempts:
        in_parameter = _in_parameter(formula, functions, middle) if functions else formula
        if in_parameter and (parts := _rational_curves(in_parameter, bits)):
            pairs = zip(parts[::2], parts[1::2], strict=True)
            contour = Contour([re + Curve(im.im, im.re, im.denominator) for re, im in pairs])
            return contour, Formula.of(["t"], {"tau": parameter})
    return None


def _in_parameter(formula: Formula, functions: Collection[str], middle: Fraction) -> Formula | None:
    """The formula in τ, if t occurs only in these functions of k t + c with whole numbers k."""
    t, tau = symbols("t", "tau")

    def function(name: str, x: Symbolic) -> Symbolic:
        argument = Formula.of(["t", "tau"], {"x": x})
        k = (
            argument.slopes("t")[0].number
            if name in functions and argument.dependence["x"] == {"t"}
            else None
        )
        if k is None or k.denominator > 1 or abs(k) > _MOST_TURNS:
            return x.apply(name)
        if name in _HYPERBOLIC:
            offset = argument.expressions([0, 0])["x"]
            power = tau ** int(k) * (1 if offset.number == 0 else offset.apply("exp"))
            odd, even = (power - 1 / power) / 2, (power + 1 / power) / 2
            return {"exp": power, "sinh": odd, "cosh": even, "tanh": odd / even}[name]
        offset, one = argument.expressions([middle, 0])["x"], symbolic(1)
        turn = Complex(offset.apply("cos"), offset.apply("sin")) * (
            Complex(one, tau) * Complex(one, -tau) ** -1
        ) ** int(k)
        return {"sin": turn.im, "cos": turn.re, "tan": turn.im / turn.re}[name]

    outputs = dict(zip(formula.outputs, formula([t], replace(SYMBOLS, function=function)), strict=True))
    is_left = any("t" in inputs for inputs in Formula.of(["t", "tau"], outputs).dependence.values())
    return None if is_left else Formula.of(["tau"], outputs)


def _rational_curves(formula: Formula, bits: int) -> list[Curve] | None:
    """The outputs as rational functions of the only input, with irrational constants rounded, if they are."""
    constants, curves = rounded_steps(formula, [Fraction(0)], bits, True), list[Curve]()
    for (operation, *operands), constant in zip(formula.steps, constants, strict=True):
        if operation == "input":
            curve = Curve(fmpq_poly([0, 1]))
        elif operation == "number":
            curve = Curve(fmpq_poly([rational(operands[0])]))
        elif operation in ("+", "-", "*", "/"):
            a, b = (curves[step] for step in operands)
            if operation == "/":
                if not b:
                    return None
                b = Curve(b.denominator, denominator=b.re)
            curve = (
                a + Curve(-b.re, b.im, b.denominator)
                if operation == "-"
                else a + b
                if operation == "+"
                else a * b
            )
        elif all(curves[step].is_constant() for step in operands) and constant.is_finite():
            curve = Curve(fmpq_poly([rounded(constant, bits)]))
        else:
            return None
        curves.append(curve.cancelled())
    return [curves[step] for step in formula.results]
