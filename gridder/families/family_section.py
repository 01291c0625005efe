"""The section ``family`` of a derived system: its masters as integrals, which the flow gives anywhere."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpq_mpoly

from gridder.algebra.exact import Point, value_at
from gridder.algebra.flint_state import one_at_a_time
from gridder.cluster.workers import ALL_CORES, Workers
from gridder.families.family_file import FamilyFile, read_family
from gridder.families.flow.at_point import FamilyAtPoint
from gridder.families.flow.expansion import EpsExpansion, Expander
from gridder.families.propagators.family import Form, spell
from gridder.systems.curves import curves_through, singular_curves
from gridder.systems.model import SystemModel

_COPIED = ("variables", "dimension", "loop_momenta", "external_momenta", "kinematics", "definitions")

_DIGIT_STEP = 8
"""Digits are rounded up to a multiple of this, so that similar requests find each other's samples."""
_SOME_EPS = fmpq(1, 1009)


def family_section(file: FamilyFile, roots: Mapping[str, Any], masters: Sequence[Form]) -> dict[str, Any]:
    """A family file in its own right, whose integrals are the masters in their order."""
    lines = file.request.family.lines
    texts = [
        " + ".join(spell(f) if c == 1 else f"({c})*{spell(f)}" for f, c in form.items()) for form in masters
    ]
    section = {
        **{key: file.fields.get(key) for key in _COPIED},
        "propagators": file.denominators[:lines],
        "numerators": file.denominators[lines:],
        "roots": roots,
        "integrals": {f"Master{number}": text for number, text in enumerate(texts, 1)},
    }
    return {key: item for key, item in section.items() if item}


def expand_masters(
    file: FamilyFile, point: Point, highest: Sequence[int | None], digits: int, workers: Workers
) -> list[EpsExpansion]:
    """The integrals of a family section, each through its highest order if it has one."""
    family = FamilyAtPoint(file.request.family, point, [root.side for root in file.roots])
    expander = Expander(family, list(file.forms().values()), workers)
    orders = [
        range(first, first if last is None else last + 1)
        for first, last in zip(expander.lowest, highest, strict=True)
    ]
    return expander.expand(orders, digits)


@one_at_a_time()
def has_fresh_masters(system: SystemModel, point: Point) -> bool:
    """Whether the point is regular, both in the equations and in the coefficients that define the masters."""
    is_regular = not curves_through(system, point, singular_curves(system))
    return is_regular and all(value_at(divisor, point) for divisor in _divisors(system))


@lru_cache(maxsize=8)
def family_of(system: SystemModel) -> FamilyFile:
    """Its section ``family``, which takes a second to read if it is large."""
    assert system.family is not None
    return read_family(system.family.section)


@lru_cache(maxsize=8)
def _divisors(system: SystemModel) -> list[fmpq_mpoly]:
    file = family_of(system)
    indices = {index for form in file.forms().values() for c in form.values() for index in c.denominator}
    return [file.request.family.field.factors[index].subs({"eps": _SOME_EPS}) for index in indices]


@one_at_a_time()
def fresh_masters(system: SystemModel, point: Point, counts: Sequence[int], digits: int) -> list[list[acb]]:
    """The first orders of a system's masters at a regular point, with their errors as radii."""
    assert system.family is not None
    file = family_of(system)
    if len(file.defaults) != len(system.masters) or file.request.family.field.variables != system.variables:
        raise system.family.section.error("expected the system's variables, and one integral for each master")
    shifts = system.family.shifts
    highest = [shift + count - 1 if count else None for shift, count in zip(shifts, counts, strict=True)]
    expansions = expand_masters(file, point, highest, -(-digits // _DIGIT_STEP) * _DIGIT_STEP, ALL_CORES)
    with ctx.workprec(max(ctx.prec, 4 * (digits + _DIGIT_STEP))):
        return [
            [
                value + acb(arb(0, error), arb(0, error))
                for value, error in map(expansion.at, range(shift, shift + count))
            ]
            for expansion, shift, count in zip(expansions, shifts, counts, strict=True)
        ]
