"""The kernel against the machine: its share of the FMA peak, and the instructions in its inner loops."""

import re
from collections.abc import Iterator
from functools import partial

import numba
import numpy as np
from flint import fmpq

import gridder
from benchmarks.harness import Options, Row, timed
from benchmarks.transport import END, START
from gridder.series.kernel import coefficients, collocation
from gridder.series.kernel.lanes import load, rough_multiply_add, store
from gridder.series.kernel.limbs import LANES, aligned
from gridder.series.kernel.program import prepare_equations
from gridder.series.kernel.stepper import KernelStepper
from gridder.series.kernel.tape import LINEAR, PRODUCTS
from gridder.systems.exact import Exact
from gridder.systems.points import read_point
from gridder.systems.selection import select
from gridder.transport.contour import Contour
from gridder.transport.grid_paths import seed_at
from gridder.transport.state import PROBES

CHAINS = (0,) * 12
VECTOR_OPERATIONS = {2: 12, 3: 45}
"""In one ``multiply_add``, by the number of limbs."""


@numba.njit
def _fma_loop(memory, rounds):
    totals, terms = load(memory, 0, CHAINS), load(memory, 0, CHAINS)
    for _ in range(rounds):
        totals = rough_multiply_add(totals, terms, terms)
    store(memory, 0, totals)


def _peak() -> float:
    """Vector FMAs a second, in independent chains."""
    loop = partial(_fma_loop, aligned(len(CHAINS) * LANES), rounds := 10_000_000)
    return max(rounds * len(CHAINS) / timed(loop)[0] for _ in range(8))


def _operations(stepper: KernelStepper) -> float:
    """A lower bound on the vector operations of the last segment: its sums, without the coupled blocks' repeats."""
    equations = prepare_equations(stepper.system, stepper.counts, stepper.contour.moving)
    operations, present = equations.writer.tape(stepper.limbs).operations, stepper.work.present
    terms = {kind: np.diff(operations[operations[:, 0] == kind, 2:]).sum() for kind in (LINEAR, PRODUCTS)}
    blocks, plain = len(stepper.rule.nodes), VECTOR_OPERATIONS[stepper.limbs]
    sums = 4 * present[equations.schedule.sources.terms[:, 1]].sum()
    integrals = 2 * present.sum() * (blocks + 1) * LANES
    return blocks * (
        (2 * terms[LINEAR] + 4 * terms[PRODUCTS]) * plain + (sums + integrals) * (plain + PROBES)
    )


def _vector_share(function) -> tuple[float, str]:
    """Of the floating-point instructions in a function's x86 assembly. Cached code has none to show."""
    fresh = numba.njit(function.py_func, _nrt=False, error_model="numpy")
    fresh.compile(function.signatures[0])
    found = re.findall(
        r"\bv(?:add|sub|mul|fn?m(?:add|sub)\d+)([ps])d\s.*%([xyz]mm)\d+",
        fresh.inspect_asm(fresh.signatures[0]),
    )
    registers = [register for kind, register in found if kind == "p"]
    return 100 * len(registers) / max(
        len(found), 1
    ), f"{len(registers)} of {len(found)}, in {max(registers, default='no')} registers"


def run(options: Options) -> Iterator[Row]:
    system, peak = gridder.load_system("hj-2l-a"), _peak()
    yield Row("FMA peak of one core", 2 * LANES * peak / 1e9, "GFlop/s")
    start, selection = read_point(system, START), select(system)
    contour, state = Contour.line(start, read_point(system, END)), seed_at(system, selection, start, 20)
    for limbs, digits in ((2, 20), (3, 37)):
        stepper = KernelStepper(system, selection.counts, contour, digits, limbs)
        step = partial(stepper.step, stepper.enter(state), Exact.of(0), Exact(fmpq(1, 32)))
        seconds, _ = timed(step, 101)
        note = f"{seconds * 1e3:.2g} ms a two-loop segment of {len(stepper.rule.barycentric)} nodes"
        yield Row(
            f"kernel at {limbs} limbs, share of the peak",
            100 * _operations(stepper) / seconds / peak,
            "%",
            note=note,
        )
    for function in (coefficients.run_tape, collocation.combine, collocation.weigh):
        share, note = _vector_share(function)
        yield Row(f"vector instructions in {function.__name__}", share, "%", note=note)
