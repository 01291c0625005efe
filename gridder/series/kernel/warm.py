"""Compilation ahead of the first transport, so that workers and benchmarks can treat it apart."""

from flint import acb, fmpq

from gridder.series.kernel.samples import Samples
from gridder.series.kernel.stepper import KernelStepper
from gridder.systems.algebra import Field
from gridder.systems.exact import Exact
from gridder.systems.model import System, Values
from gridder.systems.selection import Selection
from gridder.transport.contour import Contour
from gridder.transport.state import State


def compile_kernel(limbs: int) -> None:
    """Run every compiled function once, on the equation f' = 0."""
    field, start, end = Field(["x"]), Exact.of(0), Exact.of(1)
    system = System(
        name="constant",
        digest="",
        field=field,
        masters=("f",),
        letters=(),
        dlog={},
        matrices={},
        thresholds=(),
        i0_direction=None,
        root_sides=(),
        parities=None,
        boundary=Values((start,), ()),
        start=None,
        outputs={},
        default_outputs=(),
        orders=(0,),
    )
    stepper = KernelStepper(system, (1,), Contour.line((start,), (end,)), 10, limbs)
    stepper.step(stepper.enter(State.from_balls((start,), [[acb(1)]], ())), start, end)
    samples = Samples(stepper, [fmpq(1)])
    samples.take_between(start.re, end.re)
    samples.outputs(Selection(("f",), (0,), ({0: field.constant(1)},), (1,)))
