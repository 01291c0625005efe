"""The family of a derived system as the solver's source of boundaries, with its answers kept in the cache."""

from __future__ import annotations

import copyreg
import os
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from flint import acb, arb, ctx, fmpq, fmpq_mpoly

from gridder.algebra.exact import Point, describe_point, value_at
from gridder.algebra.flint_state import one_at_a_time
from gridder.progress import Stage, announced_stage, stage
from gridder.solver.contour.physical import has_value
from gridder.systems.curves import curves_through, singular_curves
from gridder.systems.files import load
from gridder.systems.model import Symanzik, SystemModel

if TYPE_CHECKING:
    from gridder.families.family_section import MasterIntegrals

Answer = TypeVar("Answer")

_DIGIT_STEP = 8
"""Digits are rounded up to a multiple of this, so that similar requests find each other's samples."""


class FamilyBoundaries:
    """A ``BoundarySource`` that evaluates the masters of a system from their propagators."""

    def __init__(self, system: SystemModel) -> None:
        self._system = system

    @cached_property
    def is_available(self) -> bool:
        return self._system.regenerates or self._kept(
            lambda integrals: integrals.can_flow(self.has_masters_at), "can flow"
        )

    @cached_property
    def symanzik(self) -> Symanzik | None:
        terms, direction, may_turn = self._kept(lambda integrals: integrals.symanzik_terms(), "Symanzik")
        if terms is None:
            return None
        found = Symanzik(
            tuple((self._polynomial(a), self._polynomial(b)) for a, b in terms), direction, may_turn
        )
        if found.is_free or not may_turn:
            return found
        return replace(found, centre=self._kept(lambda integrals: integrals.centre(), "centre"))

    @cached_property
    def unit(self) -> fmpq:
        return self._kept(lambda integrals: integrals.unit(), "unit")

    @one_at_a_time()
    def has_masters_at(self, point: Point) -> bool:
        if curves_through(self._system, point, singular_curves(self._system)):
            return False
        if not all(value_at(divisor, point) for divisor in self._divisors):
            return False
        if not any(x.im for x in point):
            return True
        return has_value(self.symanzik, point) if self.symanzik else self.integrals.have_sheet(point)

    @one_at_a_time()
    def masters_at(self, point: Point, counts: tuple[int, ...], digits: int) -> list[list[acb]]:
        from gridder.families.flow import cache  # A command on a system without a family does without it.

        digits = -(-digits // _DIGIT_STEP) * _DIGIT_STEP

        def evaluate(integrals: MasterIntegrals) -> list[list[tuple[acb, acb]]]:
            with evaluating(self._system, point, digits, "a path that its boundary does not serve"):
                return integrals.first_orders(point, counts, digits)

        with cache.alone(self._system.digest, point):
            masters = self._kept(evaluate, point, counts, digits)
        with ctx.workprec(max(ctx.prec, 4 * (digits + _DIGIT_STEP))):
            return [[value + acb(*[arb(0, error.real)] * 2) for value, error in own] for own in masters]

    @cached_property
    def _divisors(self) -> list[fmpq_mpoly]:
        return [
            self._polynomial(terms)
            for terms in self._kept(lambda integrals: integrals.divisors(), "divisors")
        ]

    def _polynomial(self, terms: dict[tuple[int, ...], fmpq]) -> fmpq_mpoly:
        """A polynomial in the variables, in the system's ring."""
        ring = self._system.field.ring
        return ring.from_dict(
            {(*powers, *[0] * (ring.nvars() - len(powers))): c for powers, c in terms.items()}
        )

    def _kept(self, ask: Callable[[MasterIntegrals], Answer], *question: Any) -> Answer:
        from gridder.families.flow import cache  # A command on a system without a family does without it.

        key = cache.key_of(self._system.digest, *question)
        if (answer := cache.load(key)) is None:
            cache.keep(key, answer := ask(self.integrals))
        return answer

    @cached_property
    def integrals(self) -> MasterIntegrals:
        # This loads the whole reduction, which would double the time of a short command.
        from gridder.families.family_section import MasterIntegrals

        return MasterIntegrals(self._system)


def evaluating(
    system: SystemModel, point: Point, digits: int, purpose: str, is_first: bool = False
) -> AbstractContextManager[Stage]:
    """The stage of an evaluation of the propagators, with what it is for."""
    place = describe_point(system.variables, point)
    text = f"evaluating the propagators of {system.name} to {digits} digits at {place}, for {purpose}"
    is_for_grid = is_first or (system.family is not None and system.family.is_planned)
    return announced_stage(text) if is_for_grid else stage(text)


def load_model(name_or_path: str | os.PathLike[str] | Mapping[str, Any]) -> SystemModel:
    """A bundled system, or that of a file or a mapping, ready to be solved."""
    return load.load_model(name_or_path, FamilyBoundaries)


def system_from_source(source: str) -> SystemModel:
    """The system of a stored text, ready to be solved."""
    return load.system_from_source(source, FamilyBoundaries)


def _reduced(system: SystemModel) -> tuple[Any, tuple[str]]:
    """A system travels as its text, from which a worker sets it up or finds it in the cache."""
    if not system.source:
        raise TypeError(f"{system!r} cannot be pickled, as it was not read from a document")
    return system_from_source, (system.source,)


copyreg.pickle(SystemModel, _reduced)
