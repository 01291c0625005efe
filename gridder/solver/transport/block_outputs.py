"""The outputs from the masters at a block of eight points: on a curve, scattered, or at a crowded place."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from flint import ctx

from gridder.algebra.exact import Point, value_at
from gridder.solver.chebyshev.coefficients import NO_SLOTS, place, run_tape
from gridder.solver.chebyshev.limbs import LANES, PROBES, aligned
from gridder.solver.chebyshev.outputs import OutputRoom, OutputValues, Samples, form_outputs
from gridder.solver.chebyshev.program import prepare_outputs
from gridder.solver.chebyshev.rounding import Bounds
from gridder.solver.chebyshev.tape import FIRST_VARIABLE, IMAGINARY_UNIT, ONE, Tape
from gridder.solver.contour.probes import SAFETY
from gridder.solver.transport.curve_tables import LEAST_UNIT, split_scaled
from gridder.solver.transport.scaled_tape import real_and_imaginary, tape_near
from gridder.systems.model import SystemModel
from gridder.systems.selection import Selection


class BlockOutputs:
    """A collector of the outputs at a number of ``points``, block by block."""

    def __init__(
        self, system: SystemModel, selection: Selection, counts: tuple[int, ...], limbs: int, points: int
    ) -> None:
        self._program, self._like = prepare_outputs(system, selection, counts), (0,) * limbs
        self._points = points
        shape = -(-points // LANES), LANES, len(selection.names)
        self._values, self._errors = np.zeros((*shape, len(selection.orders), 2, limbs)), np.zeros(shape)

    def results(self) -> tuple[np.ndarray, np.ndarray]:
        """Limbs [point, integral, order, re or im, limb] and errors [point, integral]."""
        values, errors = (a.reshape(len(a) * LANES, *a.shape[2:]) for a in (self._values, self._errors))
        return values[: self._points], errors[: self._points]

    def on_curves(self, samples: Sequence[Samples], curves: np.ndarray, stops: np.ndarray) -> None:
        """Form the outputs at all stops of a contour. ``stops`` is [block, limb, lane]."""
        limbs = len(self._like)
        room, tape = _shared_room(self._program.writer.size, limbs), self._program.writer.tape(limbs)
        identity, unshaken = np.zeros((3, 2, limbs)), np.zeros((1, limbs, LANES))
        identity[1:, 0, 0] = 1
        for block in range(len(stops)):
            place(room.coefficients, stops[block, None], identity, curves, NO_SLOTS, unshaken, self._like)
            self._form(block, room, tape, samples[block], curves, stops[block, 0])

    def at_points(self, samples: Sequence[Samples], variables: np.ndarray) -> None:
        """Form the outputs at regular points, whose variables are [block, variable, re or im, limb, lane]."""
        limbs, count = len(self._like), variables.shape[1]
        room, tape = _shared_room(self._program.writer.size, limbs), self._program.writer.tape(limbs)
        for block, own in enumerate(samples):
            room.coefficients[0, FIRST_VARIABLE : FIRST_VARIABLE + count] = variables[block]
            self._form(block, room, tape, own, *_rounded_once(count, limbs))

    def at_crowded(self, samples: Samples, point: Point) -> None:
        """Form the outputs at one crowded point, by a ``ScaledTape``."""
        limbs, count = len(self._like), len(point)
        scaled = tape_near(self._program.writer, limbs, point)
        given = (
            value_at(re, point) + value_at(im, point) * 1j for re, im in map(real_and_imaginary, scaled.given)
        )
        with ctx.workprec(64 * (limbs + 1)):
            balls = [z.ball() for z in (*point, *given)]
        inputs, units = split_scaled(balls, limbs)
        room = _new_room(scaled.size, limbs)
        slots = [*range(FIRST_VARIABLE, FIRST_VARIABLE + count), *scaled.slots]
        room.coefficients[0, slots] = inputs[..., None]
        units = np.insert(np.maximum(units, LEAST_UNIT), count, [0] * count)
        self._form(0, room, scaled.in_units(units), samples, *_rounded_once(count, limbs))

    def _form(
        self,
        block: int,
        room: OutputRoom,
        tape: Tape,
        samples: Samples,
        curves: np.ndarray,
        stops: np.ndarray,
    ) -> None:
        run_tape(room.coefficients, tape, samples.roots, False, self._like)
        results, sums = OutputValues(self._values[block], self._errors[block]), self._program.sums
        form_outputs(results, room, (tape, sums), samples, (curves, stops), SAFETY, self._like)


@lru_cache(maxsize=4)
def _rounded_once(variables: int, limbs: int) -> tuple[np.ndarray, np.ndarray]:
    """Curves 0/1 with stops, which tell the bound on rounding that the variables are rounded once."""
    curves = np.zeros((2 * variables, 2, 1, 2, limbs))
    curves[:, 1, 0, 0, 0] = 1
    return curves, np.zeros(LANES)


def _new_room(slots: int, limbs: int) -> OutputRoom:
    coefficients = aligned(1, slots, 2, limbs, LANES)
    coefficients[0, ONE, 0, 0] = coefficients[0, IMAGINARY_UNIT, 1, 0] = 1
    bounds = Bounds(aligned(slots, LANES), aligned(slots, LANES))
    return OutputRoom(coefficients, bounds, aligned(1, 1, 2, limbs + PROBES, LANES), aligned(LANES))


_shared_room = lru_cache(maxsize=4)(_new_room)
