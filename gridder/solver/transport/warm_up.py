"""Compilation ahead of the first transport, on f' = 0, so that workers and benchmarks can treat it apart."""

import math

from flint import acb, fmpq

from gridder.algebra.exact import Exact
from gridder.algebra.functions import Field
from gridder.solver.chebyshev.limbs import LIMB_DIGITS
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.precision import Precision
from gridder.solver.contour.state import State
from gridder.solver.transport.contour_solver import ContourSolver
from gridder.systems.model import SystemModel, Values
from gridder.systems.selection import Selection


def compile_kernel(limbs: int) -> None:
    """Run every compiled function once, on the equation f' = 0."""
    field, start, end = Field(["x"]), Exact.of(0), Exact.of(1)
    boundary = Values((start,), ())
    system = SystemModel(
        name="f", field=field, masters=("f",), dlog={}, matrices={}, boundary=boundary, outputs={}
    )
    precision = Precision(10, cancelled=math.floor(limbs * LIMB_DIGITS) - 10)
    solver = ContourSolver(system, (1,), Contour.line((start,), (end,)), [], precision)
    samples = solver.readout([fmpq(1, 2)])
    solver.advance(State.from_balls((start,), [[acb(1)]], ()), start.re, end.re, samples)
    samples.outputs(Selection(("f",), (0,), ({0: field.constant(1)},), (1,)))


def warm_up() -> None:
    """Compile, or load, the kernels that grids need."""
    for limbs in (2, 3):
        compile_kernel(limbs)
