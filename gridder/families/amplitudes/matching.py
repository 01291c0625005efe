"""The family of each set of propagators, and the shift of the loop momenta that leads into it.

Two sets of lines give the same integrals if their Symanzik polynomials U + F are equal up to the order of the
lines. Pak's canonical order pairs the lines, and as many pairs as there are loops then fix the shift.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, combinations, count, product

from flint import fmpq, fmpq_mat

from gridder.families.amplitudes.squares import Square, key_of
from gridder.families.amplitudes.templates import Candidate, Templates
from gridder.families.propagators.family import (
    Denominator,
    IntegralFamily,
    generic_point,
    independent_denominators,
)
from gridder.families.propagators.graphs import Graphs, Lines, Monomials, canonical_orders, lines_of
from gridder.families.propagators.kinematics import MomentumRules

_IMAGINARY_UNIT = fmpq(1009, 1013)
"""A stand-in for i, so that a complex mass differs from its real part."""


class LineSet:
    """Some propagators, with the Symanzik polynomials of their sectors."""

    def __init__(self, candidate: Candidate, rules: MomentumRules) -> None:
        self.candidate, field = candidate, rules.field
        self.family = IntegralFamily(
            field, rules.loops, rules.gram, candidate.denominators, len(candidate.squares)
        )
        padding = [fmpq()] * (len(field.names) - len(field.variables) - 1)
        lines = [
            line.divided(abs(square.scale)) if square and abs(square.scale) != 1 else line
            for line, square in zip(candidate.denominators, candidate.squares, strict=False)
        ]
        self.graphs = Graphs(
            replace(self.family, denominators=lines), [*generic_point(field), *padding, _IMAGINARY_UNIT]
        )
        self.whole = 2**self.family.lines - 1
        self.canonical, self._sectors = cache(self._canonical), cache(self._by_outline)

    def like(self, other: "LineSet") -> Iterator[Lines]:
        """The lines of each sector with the Symanzik polynomials of ``other``, in their canonical order."""
        outline = _outline(other.graphs.monomials(other.whole))
        for sector in self._sectors(other.family.lines).get(outline, ()):
            kind, orders = self.canonical(sector)
            if kind == other.canonical(other.whole)[0]:
                yield orders[0]

    def _canonical(self, sector: int) -> tuple[object, list[Lines]]:
        return canonical_orders(self.graphs.monomials(sector), lines_of(sector))

    def _by_outline(self, size: int) -> dict[fmpq, list[int]]:
        sectors = defaultdict(list)
        for lines in combinations(range(self.family.lines), size):
            sector = sum(1 << line for line in lines)
            sectors[_outline(self.graphs.monomials(sector))].append(sector)
        return sectors


def _outline(monomials: Monomials) -> fmpq:
    """A number that no order of the lines changes, and that is far cheaper than the canonical form."""
    return sum(monomials.values(), fmpq())


@dataclass(frozen=True)
class Match:
    """The place of some propagators in a family."""

    target: LineSet
    images: fmpq_mat
    """The momenta of the family that each momentum of the diagram becomes."""
    lines: Sequence[tuple[int, fmpq]]
    """The line of the family that each propagator becomes, and the ratio of that line to the propagator."""


class Matcher:
    """The families of an amplitude. Those in use are tried first, then their crossings, and then ``others``.

    A new family gets a name that is not ``taken``.
    """

    def __init__(
        self, rules: MomentumRules, templates: Templates, others: Iterable[Candidate], taken: Collection[str]
    ) -> None:
        self._rules, self._templates, self._symmetries = rules, templates, templates.symmetries()
        self._taken = {*taken, *(family.name for family in templates.own)}
        self.given = [LineSet(family, rules) for family in templates.own]
        self.used, self._unused = list(self.given), list[LineSet]()
        self._offer(chain(*map(templates.crossings, templates.own), others))

    def match(self, lines: Sequence[Denominator], squares: Sequence[Square | None]) -> Match | None:
        """The place of independent propagators, in a new family if need be. None if they are scaleless."""
        diagram = LineSet(Candidate("", lines, squares), self._rules)
        if diagram.graphs.is_zero(diagram.whole):
            return None
        for target in (*self.used, *self._unused):
            if found := self._shifted(diagram, target) if all(squares) else self._as_it_is(diagram, target):
                if target not in self.used:
                    self._unused.remove(target)
                    self.used.append(target)
                return found
        family = self._completed(diagram.candidate)
        self.used.append(LineSet(family, self._rules))
        self._offer(self._templates.crossings(family))
        return self._as_it_is(diagram, self.used[-1])

    def _offer(self, candidates: Iterable[Candidate]) -> None:
        for candidate in (candidate for candidate in candidates if candidate.name not in self._taken):
            self._taken.add(candidate.name)
            self._unused.append(LineSet(candidate, self._rules))

    def _completed(self, diagram: Candidate) -> Candidate:
        """A new family, whose numerators are the scalar products that its lines leave open."""
        field, denominators = self._rules.field, [*diagram.denominators, *self._rules.bare_products]
        kept = [denominators[index] for index in independent_denominators(denominators, field)]
        name = next(name for number in count(1) if (name := f"T{number}") not in self._taken)
        self._taken.add(name)
        return Candidate(name, kept, diagram.squares)

    def _as_it_is(self, diagram: LineSet, target: LineSet) -> Match | None:
        """The match without a shift, which is the only one for a line that is no square."""
        places = {
            key_of(line): place
            for place, line in enumerate(target.family.denominators[: target.family.lines])
        }
        keys = list(map(key_of, diagram.family.denominators))
        if not all(key in places for key in keys):
            return None
        return Match(target, self._symmetries[0], [(places[key], fmpq(1)) for key in keys])

    def _shifted(self, diagram: LineSet, target: LineSet) -> Match | None:
        for lines in target.like(diagram):
            for order in diagram.canonical(diagram.whole)[1]:
                places = [line for _, line in sorted(zip(order, lines, strict=True))]
                pairs = zip(
                    diagram.candidate.squares, (target.candidate.squares[k] for k in places), strict=True
                )
                squares = [(a, b) for a, b in pairs if a and b and a.mass == b.mass]
                if len(squares) == len(places) and (images := self._shift(squares)) is not None:
                    return Match(
                        target,
                        images,
                        [(k, b.scale / a.scale) for k, (a, b) in zip(places, squares, strict=True)],
                    )
        return None

    def _shift(self, pairs: Sequence[tuple[Square, Square]]) -> fmpq_mat | None:
        """The substitution with Jacobian 1 that turns the first momentum of each pair into ± the second."""
        loops, own = self._rules.loops, fmpq_mat([list(a.momentum) for a, _ in pairs])
        wanted = [list(b.momentum) for _, b in pairs]
        opposite = [[-x for x in row] for row in wanted]
        echelon = fmpq_mat([a.momentum[:loops] for a, _ in pairs]).transpose().rref()[0].tolist()
        basis = [row.index(1) for row in echelon]
        fixed = self._symmetries[0].tolist()[loops:]
        inverse = fmpq_mat([*(list(pairs[k][0].momentum) for k in basis), *fixed]).inv()
        for exchange, rows in product(self._symmetries, product(*((wanted[k], opposite[k]) for k in basis))):
            images = inverse * fmpq_mat([*rows, *exchange.tolist()[loops:]])
            moved = zip((own * images).tolist(), wanted, opposite, strict=True)
            if all(row in (plus, minus) for row, plus, minus in moved) and abs(images.det()) == 1:
                return images
        return None
