"""The kernel against the machine: its share of the FMA peak, and the instructions in its inner loops."""

import math
import re
from collections.abc import Iterator
from functools import partial

import numpy as np
from flint import fmpq

from benchmarks.harness import Options, Row, timed
from benchmarks.transport import END, START
from gridder.algebra.exact import Exact
from gridder.jit import kernel
from gridder.jit.machine import target_machine
from gridder.solver.chebyshev import coefficients, collocation
from gridder.solver.chebyshev.digits import LEAST_LIMBS
from gridder.solver.chebyshev.lanes import load, rough_multiply_add, store
from gridder.solver.chebyshev.limbs import LANES, PROBES, aligned
from gridder.solver.chebyshev.tape import LINEAR, PRODUCTS
from gridder.solver.contour.curve import Contour
from gridder.solver.contour.position import packed
from gridder.solver.contour.precision import Precision
from gridder.solver.contour.segment import PathSegment
from gridder.solver.transport.chebyshev_stepper import ChebyshevStepper
from gridder.solver.transport.choice import choose_stepper
from gridder.solver.transport.grid_paths import seed_at
from gridder.systems.files.load import load_model
from gridder.systems.points import read_point
from gridder.systems.selection import select

CHAINS = (6, 12)
"""The numbers of independent sums that the registers of AVX2 and of AVX-512 hold."""
VECTOR_OPERATIONS = {2: 12, 3: 45}
"""The operations in one ``multiply_add``, by the number of limbs."""
BIASED_OPERATIONS = 6
"""The operations in one term of an integral at two limbs."""


@kernel
def _fma_loop(memory, rounds, like):
    totals, factor = load(memory, 0, like), load(memory, 0, (0,))
    for _ in range(rounds):
        totals = rough_multiply_add(totals, factor, totals)
    store(memory, 0, totals)


def _peak(chains: int) -> float:
    """Vector FMAs a second, in independent chains."""
    loop = partial(_fma_loop, aligned(chains * LANES), rounds := 200_000, (0,) * chains)
    return max(rounds * chains / timed(loop)[0] for _ in range(200))


def _operations(stepper: ChebyshevStepper) -> float:
    """A lower bound on the vector operations of the last segment: coupled blocks count only once."""
    equations = stepper.equations
    operations, present = equations.writer.tape(stepper.limbs).operations, stepper.work.present
    terms = {kind: np.diff(operations[operations[:, 0] == kind, 2:]).sum() for kind in (LINEAR, PRODUCTS)}
    blocks, plain = len(stepper.rule.nodes), VECTOR_OPERATIONS[stepper.limbs]
    sums = 4 * present[equations.schedule.sources.terms[:, 1]].sum()
    on_a_block = (2 * terms[LINEAR] + 4 * terms[PRODUCTS]) * plain + sums * (plain + PROBES)
    return blocks * on_a_block + 2 * stepper.work.varies.sum() * _integral_operations(stepper)


def _integral_operations(stepper: ChebyshevStepper) -> int:
    """The vector operations for the real or the imaginary part of one unknown."""
    blocks = len(stepper.rule.nodes)
    terms = (blocks + 1) * blocks * LANES
    if stepper.limbs < LEAST_LIMBS:
        return terms * (BIASED_OPERATIONS + PROBES)
    *counts, digits, _ = stepper.rule.folded.weights.shape
    return math.prod(counts) * digits * (digits + 1) // 2 + terms * PROBES


def _inner_loops(function, arguments) -> list[str]:
    """The x86 assembly of the innermost loops that multiply and add."""
    assembly = target_machine().emit_assembly(function.module_for(arguments))
    labels = {label[1]: label.start() for label in re.finditer(r"^(\.LBB\w+):", assembly, re.MULTILINE)}
    jumps = re.finditer(r"\bj\w+\s+(\.LBB\w+)", assembly)
    loops = [(labels[jump[1]], jump.end()) for jump in jumps if labels[jump[1]] < jump.start()]
    innermost = [
        (a, b) for a, b in loops if not any(a <= c and d <= b and (c, d) != (a, b) for c, d in loops)
    ]
    return [assembly[a:b] for a, b in innermost if re.search(r"vfn?m(add|sub)", assembly[a:b])]


def _vector_row(function, *arguments) -> Row:
    loops = _inner_loops(function, arguments)
    found = re.findall(r"\bv(?:add|sub|mul|fn?m(?:add|sub)\d+)([ps])d\s.*%([xyz]mm)\d+", "".join(loops))
    registers = [register for kind, register in found if kind == "p"]
    case = f"vector share of the inner loops of {function.__name__}"
    if not registers:
        return Row(case, note="no x86 vector instructions found")
    note = (
        f"{len(registers)} of {len(found)} instructions in {len(loops)} loops, on {min(registers)} registers"
    )
    return Row(case, 100 * len(registers) / len(found), "%", note=note)


def run(options: Options) -> Iterator[Row]:
    system, peak = load_model("hj-2l-a"), max(map(_peak, CHAINS))
    yield Row("FMA peak of one core", 2 * LANES * peak / 1e9, "GFlop/s")
    start, selection = read_point(system, START), select(system)
    contour, state = Contour.line(start, read_point(system, END)), seed_at(system, selection, start, 20)
    for limbs, digits in ((2, 20), (3, 37)):
        stepper = choose_stepper(system, selection.counts, contour, Precision(digits))
        step = partial(stepper.step, state, PathSegment(Exact.of(0), Exact(fmpq(1, 32))))
        seconds = min(timed(step, 11)[0] for _ in range(20))
        note = f"{seconds * 1e3:.2g} ms a two-loop segment of {len(stepper.rule.barycentric)} nodes"
        yield Row(
            f"kernel at {limbs} limbs, share of the peak",
            100 * _operations(stepper) / seconds / peak,
            "%",
            note=note,
        )
    work, like, unknowns = stepper.work, (0,) * limbs, packed(state, limbs).unknowns
    tape, plan = stepper.equations.writer.tape(stepper.limbs), stepper.equations.schedule
    yield _vector_row(coefficients.run_tape, work.coefficients, tape, stepper.sheets, True, like)
    yield _vector_row(
        collocation.advance, work, plan, stepper.rule, unknowns, unknowns, stepper.sheets[0], like
    )
