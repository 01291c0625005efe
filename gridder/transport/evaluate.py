"""The outputs at one point, to the digits asked for."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from numbers import Integral
from typing import Any

import mpmath
import numpy as np
from flint import fmpq

from gridder.errors import InputError, PrecisionError, PrecisionWarning
from gridder.serial import one_at_a_time
from gridder.systems.exact import Point, describe_point
from gridder.systems.model import System
from gridder.systems.points import read_point
from gridder.systems.selection import Selection, select
from gridder.transport.evaluation import Evaluation
from gridder.transport.outputs import Outputs, evaluation_of, outputs_at
from gridder.transport.paths import Traveller
from gridder.transport.precision import GUARD_DIGITS, Precision, refine, report_shortfall

MAX_DIGITS = 10_000


def evaluate(
    system: System,
    point: Mapping[str, Any],
    digits: int,
    *,
    orders: Sequence[int] | None,
    integrals: Sequence[str] | None,
    check: bool,
) -> Evaluation:
    """What ``System.evaluate`` does."""
    check_digits(digits)
    selection, exact = select(system, integrals, orders), read_point(system, point)
    result = evaluate_selection(system, selection, exact, digits)
    if not check:
        return result
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PrecisionWarning)
        others = {
            "truncation": evaluate_selection(system, selection, exact, digits + 8),
            "path": evaluate_selection(system, selection, exact, digits, other_path=True),
        }
    return replace(result, checks={kind: _differences(result, other, kind) for kind, other in others.items()})


def check_digits(digits: int) -> None:
    if not isinstance(digits, Integral) or not 1 <= digits <= MAX_DIGITS:
        raise InputError(f"digits must be a whole number from 1 to {MAX_DIGITS}, not {digits!r}")


@one_at_a_time
def evaluate_selection(
    system: System, selection: Selection, point: Point, digits: int, other_path: bool = False
) -> Evaluation:
    """Warns if the boundary has too few digits. ``other_path`` bends the path over a waypoint."""

    def attempt(precision: Precision) -> tuple[Outputs, np.ndarray]:
        traveller = Traveller(system, selection.counts, precision)
        finish = partial(outputs_at, traveller, selection, end=fmpq(1))
        outputs = traveller.arrive(point, finish, bent=other_path, also=selection.denominators)
        return outputs, outputs.digits(digits)

    first = Precision(digits + GUARD_DIGITS)
    ceiling = Traveller(system, selection.counts, first).boundary_digits()
    outputs, reached = refine(attempt, digits, first, ceiling)
    report_shortfall(reached, digits, f"some integrals at {describe_point(system.variables, point)}")
    return evaluation_of(selection, outputs)


def _differences(result: Evaluation, other: Evaluation, kind: str) -> dict[str, mpmath.mpf]:
    differences = {}
    for name in (name for name in result.integrals if name in other.integrals):
        differences[name] = max(abs(a - b) for a, b in zip(result[name], other[name], strict=True))
        if differences[name] > result.error[name] + other.error[name]:
            moved, error = mpmath.nstr(differences[name], 2), mpmath.nstr(result.error[name], 2)
            raise PrecisionError(
                f"the check failed: with another {kind}, {name} moves by {moved}, which is more than its "
                f"error of {error}. An i0 or the boundary may be wrong, or the value may depend on the path"
            )
    return differences
