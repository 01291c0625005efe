"""A family of integrals in memory: F[a] = ∫ Π_i D_i^(-a_i).

Each loop carries exp(ε γ_E) d^dk / (iπ^(d/2)), with d = 4 - 2ε.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from gridder.systems.algebra import Algebraic, Field

Integral = tuple[int, ...]
"""The power of each denominator."""

Form = Mapping[Integral, Algebraic]
"""A linear combination of integrals."""

Product = tuple[int, int]
"""A scalar product, by the positions of its momenta in order. Loop momenta come before external ones."""


@dataclass(frozen=True)
class Denominator:
    """A constant plus a multiple of each scalar product that involves a loop momentum."""

    products: Mapping[Product, Algebraic]
    constant: Algebraic


@dataclass(frozen=True)
class Family:
    field: Field
    """The variables and ε, without roots."""
    loops: int
    gram: Sequence[Sequence[Algebraic]]
    """The scalar products of the external momenta."""
    denominators: Sequence[Denominator]
    """The propagators, then the numerators. They determine every scalar product."""
    lines: int
    """How many of the denominators are propagators."""

    @cached_property
    def signs(self) -> tuple[int, ...]:
        """-1 for each propagator that is written as k² - m², and +1 for the others."""
        squares = (
            [value for (a, b), value in denominator.products.items() if a == b]
            for denominator in self.denominators[: self.lines]
        )
        return tuple(-1 if own and own[0].numerator.leading_coefficient() > 0 else 1 for own in squares)

    def sign_of(self, integral: Integral) -> int:
        """The integral over the one whose propagators are all written as m² - k²."""
        return -1 if sum(a for a, sign in zip(integral, self.signs, strict=False) if sign < 0) % 2 else 1


def scalar_products(loops: int, externals: int) -> list[Product]:
    return [(a, b) for a in range(loops) for b in range(a, loops + externals)]


def sector_of(integral: Integral) -> int:
    """The propagators of an integral, as the bits of a number."""
    return sum(1 << line for line, power in enumerate(integral) if power > 0)


def corner(sector: int, size: int) -> Integral:
    """The simplest integral of a sector."""
    return tuple(sector >> line & 1 for line in range(size))


def sector_order(sector: int) -> tuple[int, int]:
    """A sort key under which a sector follows its subsectors."""
    return sector.bit_count(), sector


def excess(integral: Integral) -> tuple[int, int]:
    """The extra powers of propagators (dots), and the powers of numerators (rank)."""
    return sum(a - 1 for a in integral if a > 0), -sum(a for a in integral if a < 0)


def spell(integral: Integral) -> str:
    return f"F[{','.join(map(str, integral))}]"
