"""Several systems side by side, so that one output can sum over them.

    f = (f_1, ..., f_n),    df_k = A_k(x_k) f_k

Each part keeps variables x_k and roots of its own, so one system may be there in several crossings. The sum
has no boundary and no i0: each part is transported by itself, under its own.
"""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from flint import fmpq, fmpq_mpoly

from gridder.algebra.functions import Algebraic, Combination, Field
from gridder.algebra.letters import Letter
from gridder.algebra.terms import Output, moved
from gridder.errors import InputError
from gridder.systems.model import Conditions, SystemModel
from gridder.systems.selection import Selection, select


@dataclass(frozen=True, eq=False)
class Part:
    """A system, and its place among the variables, roots and masters of a sum."""

    name: str
    system: SystemModel
    field: Field
    """The field of the whole sum."""
    variables: slice
    roots: slice
    masters: slice

    def polynomial(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        return polynomial.project_to_context(self.field.ring, self._generators)

    def function(self, function: Algebraic) -> Algebraic:
        """A function of the system's variables, as one of the sum's."""
        scale, denominator = fmpq(1), {}
        for index, power in function.denominator.items():
            constant, (factor,) = self.field.factorise(self.polynomial(function.field.factors[index]))
            scale, denominator[factor] = scale * constant**power, power
        return Algebraic(self.field, self.polynomial(function.numerator) / scale, denominator)

    def combination(self, combination: Combination) -> dict[int, Algebraic]:
        return {self.masters.start + master: self.function(c) for master, c in combination.items()}

    @cached_property
    def _generators(self) -> dict[int, int]:
        names = self.field.variables[self.variables], ("eps",), self.field.roots[self.roots], ("I",)
        return dict(enumerate(self.field.names.index(name) for group in names for name in group))


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class DirectSum(SystemModel):
    parts: tuple[Part, ...]

    @cached_property
    def without_equations(self) -> SystemModel:
        """The sum without its equations, which is all that it takes to form outputs."""
        return replace(self, letters=(), dlog={}, matrices={})


def parts_of(system: SystemModel) -> dict[str, Part]:
    """The parts of a sum by name. A single system is the part without a name."""
    if isinstance(system, DirectSum):
        return {part.name: part for part in system.parts}
    return {"": Part("", system, system.field, slice(None), slice(None), slice(None))}


def qualified(part: str, name: str) -> str:
    """The name that a sum gives to a variable, root or master of a part. A lone part needs no name."""
    return f"{part}_{name}" if part else name


def direct_sum(systems: Mapping[str, SystemModel], spectators: Sequence[str]) -> DirectSum:
    """The sum of systems. ``spectators`` are further variables, which occur only in the outputs."""
    parts = _parts(systems, spectators)
    letters: list[Letter] = []
    dlog, matrices = {}, {}
    for part in parts:
        first = part.masters.start
        for (row, column), numbers in part.system.dlog.items():
            dlog[first + row, first + column] = {len(letters) + k: number for k, number in numbers.items()}
        letters += (letter.mapped(part.function) for letter in part.system.letters)
        for variable, matrix in part.system.matrices.items():
            matrices[qualified(part.name, variable)] = {
                (first + row, first + column): part.function(entry) for (row, column), entry in matrix.items()
            }
    content = [spectators, {name: system.digest for name, system in systems.items()}]
    lowest, highest = (min(end(system.orders) for system in systems.values()) for end in (min, max))
    return DirectSum(
        name=" + ".join(dict.fromkeys(system.name for system in systems.values())),
        digest=hashlib.sha256(json.dumps(content).encode()).hexdigest(),
        field=parts[0].field,
        masters=tuple(qualified(part.name, name) for part in parts for name in part.system.masters),
        letters=tuple(letters),
        dlog=dlog,
        matrices=matrices,
        # They tell where panels must end, and never a side.
        thresholds=tuple(
            replace(threshold, polynomial=part.polynomial(threshold.polynomial))
            for part in parts
            for threshold in part.system.thresholds
            if not threshold.has_roots
        ),
        boundary=Conditions((), (), ()),
        outputs={
            name: output
            for part in parts
            if not part.name
            for name, output in moved(part.system.outputs, part.function, part.combination).items()
        },
        orders=tuple(range(lowest, highest + 1)),
        parts=parts,
    )


def select_across(system: DirectSum, outputs: Mapping[str, Output], orders: Sequence[int]) -> Selection:
    """Select outputs of a sum, and ask each part's boundary for its orders. No part is left empty."""
    selection, counts = select(system, outputs, orders), list[int]()
    for part in system.parts:
        eps = part.system.field.symbol("eps")
        needed = {master: count for master, count in enumerate(selection.counts[part.masters]) if count}
        share = {master: eps ** (max(orders) + 1 - count) for master, count in (needed or {0: 1}).items()}
        counts += select(part.system, {part.name: share}, orders).counts
    return replace(selection, counts=tuple(counts))


def _parts(systems: Mapping[str, SystemModel], spectators: Sequence[str]) -> tuple[Part, ...]:
    variables, roots, masters = list(spectators), list[str](), list[str]()

    def appended(names: list[str], part: str, own: Sequence[str]) -> slice:
        names += (qualified(part, name) for name in own)
        return slice(len(names) - len(own), len(names))

    places = {
        name: (
            appended(variables, name, system.variables),
            appended(roots, name, system.field.roots),
            appended(masters, name, system.masters),
        )
        for name, system in systems.items()
    }
    for name in (names := variables + roots):
        if names.count(name) > 1:
            raise InputError(f"the name {name} would stand for two things in the sum; rename a system")
    field = Field(variables, roots)
    parts = tuple(Part(name, system, field, *places[name]) for name, system in systems.items())
    for part in parts:
        for root in part.system.field.roots:
            field.define_root(qualified(part.name, root), part.polynomial(part.system.field.radicand(root)))
    return parts
