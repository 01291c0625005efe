"""Partial fractions of lines that depend on each other, Σ c_i D_i = C.

If C is not zero, 1 = Σ c_i D_i / C lowers one power in each term. Otherwise 1 = -Σ c_i D_i / (c_n D_n),
for i < n, moves a power to the last line. Either step is repeated until the lines are independent.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from flint import fmpq, fmpq_mat

from gridder.algebra.exact import Exact
from gridder.families.flow.integrands import Integrand, Line, Space, columns_in_basis, slopes_of
from gridder.families.flow.limits import Unregulated

Step = list[tuple[Exact, Line, Line | None]]
"""The terms of 1: each has a factor, the line that it lowers, and the line that it raises if there is one."""


def partial_fractions(integrand: Integrand) -> list[Integrand] | None:
    """A sum of integrands with independent lines, or None if this one has those already."""
    space, lines = integrand.space, list(integrand.powers)
    if _step(space, tuple(lines)) is None:
        return None
    pending = {tuple(integrand.powers.values()): Exact.of(1)}
    done: dict[tuple[int, ...], Exact] = defaultdict(lambda: Exact.of(0))
    while pending:
        level, pending = pending, defaultdict(lambda: Exact.of(0))
        for powers, weight in level.items():
            step = _step(space, tuple(line for line, n in zip(lines, powers, strict=True) if n))
            if step is None:
                done[powers] += weight
            for factor, moved in _terms(step or [], lines, powers):
                pending[moved] += weight * factor
    return [
        Integrand(
            space,
            {line: n for line, n in zip(lines, powers, strict=True) if n},
            integrand.numerator * space.number(weight),
        )
        for powers, weight in done.items()
    ]


def _terms(
    step: Step, lines: Sequence[Line], powers: Sequence[int]
) -> Iterator[tuple[Exact, tuple[int, ...]]]:
    for factor, lowered, raised in step:
        yield factor, tuple(n - (x == lowered) + (x == raised) for x, n in zip(lines, powers, strict=True))


@lru_cache(maxsize=4096)
def _step(space: Space, lines: tuple[Line, ...]) -> Step | None:
    """The step for the first line that is Σ c_i D_i + C in those before it. None if there is no such line."""
    if not lines:
        return None
    basis, columns = columns_in_basis(
        fmpq_mat([slopes_of(x.polynomial(space), space) for x in lines]).transpose()
    )
    last = next((index for index in range(len(lines)) if index not in basis), None)
    if last is None:
        return None
    others = {lines[index]: c for index, c in zip(basis, columns[last], strict=True) if c}
    relation = {lines[last]: fmpq(1)} | {line: -c for line, c in others.items()}
    constant = sum((line.constant(space) * c for line, c in relation.items()), Exact.of(0))
    if constant:
        return [(Exact(c) / constant, line, None) for line, c in relation.items()]
    if all(c < 0 for c in others.values()):
        raise Unregulated("linear propagators with opposite i0 pinch the contour")
    return [(Exact(c), line, lines[last]) for line, c in others.items()]
