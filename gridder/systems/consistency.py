"""Whether the equations are integrable, and whether the declared parities hold.

Both are identities, tested at a random point in ball arithmetic. A fault that is reported is certain.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations

from flint import acb, ctx, fmpq

from gridder.errors import InputError
from gridder.systems.model import SystemModel, Values
from gridder.systems.random_point import MatricesAtPoint, Matrix

_BITS = 640
_EPS = fmpq(1234567891, 2**33)


@dataclass(frozen=True)
class Defect:
    """An entry of ∂_y A_x - ∂_x A_y + [A_x, A_y] that is not zero."""

    variables: tuple[str, str]
    row: int
    column: int
    order: int
    """The lowest power of ε at which any entry fails."""


@lru_cache(maxsize=8)
def check_consistency(system: SystemModel) -> None:
    """Refuse equations whose solution would depend on the path, at an order that the boundary reaches."""
    defect = integrability_defect(system)
    if defect and not _is_out_of_reach(system, defect.order):
        row, column, (x, y) = defect.row, defect.column, defect.variables
        raise InputError(
            f"{system.name}: the equations in {x} and {y} are not integrable: d_{y} A_{x} - d_{x} A_{y} + "
            f"[A_{x}, A_{y}] is not zero in row {row + 1} ({system.masters[row]}), column {column + 1} "
            f"({system.masters[column]}). Look for a misprint in that row, or for matrices that are "
            "transposed or belong to other variables"
        )
    if system.parities is not None:
        _check_parities(system, system.parities)


@lru_cache(maxsize=8)
def integrability_defect(system: SystemModel) -> Defect | None:
    if len(system.variables) < 2:
        return None
    draw = random.Random(2).randrange
    vector = [acb(draw(2**30, 2**31)) for _ in system.masters]
    with ctx.workprec(_BITS):
        curvature = _Curvature(system, _EPS)
        failing = [key for key, value in curvature.times(vector).items() if not value.contains(0)]
    if not failing:
        return None
    # Halving a tiny ε divides each failing entry by 2^order.
    with ctx.workprec(8 * _BITS):
        near, nearer = (_Curvature(system, _EPS / 2**bits).times(vector) for bits in (40, 41))
        ratios = [abs(near[key] / nearer[key]) for key in failing if not nearer[key].contains(0)]
        order = min((round(float(ratio.log_base(2))) for ratio in ratios), default=0)
    row, x, y = min(failing)
    with ctx.workprec(_BITS):
        column = curvature.first_column(row, x, y)
    return Defect((system.variables[x], system.variables[y]), row, column, order)


class _Curvature:
    """The matrices ∂_y A_x - ∂_x A_y + [A_x, A_y] at a random point. They vanish if A is integrable."""

    def __init__(self, system: SystemModel, eps: fmpq) -> None:
        self.size = len(system.masters)
        self.matrices, self.slopes = MatricesAtPoint(system, eps).matrices()

    def times(self, vector: Sequence[acb]) -> dict[tuple[int, int, int], acb]:
        """The product of the curvature with a vector, by (row, x, y)."""
        images = [_apply(matrix, vector) for matrix in self.matrices]
        products: dict[tuple[int, int, int], acb] = {}
        for x, y in combinations(range(len(images)), 2):
            parts = (
                _apply(self.slopes[x, y], vector),
                _apply(self.slopes[y, x], vector),
                _apply(self.matrices[x], images[y]),
                _apply(self.matrices[y], images[x]),
            )
            products |= {(i, x, y): a - b + c - d for i, (a, b, c, d) in enumerate(zip(*parts, strict=True))}
        return products

    def first_column(self, row: int, x: int, y: int) -> int:
        def half(a: int, b: int) -> list[acb]:
            own = [self.matrices[a].get((row, j), acb(0)) for j in range(self.size)]
            product = _apply({(j, i): value for (i, j), value in self.matrices[b].items()}, own)
            return [value + self.slopes[a, b].get((row, j), 0) for j, value in enumerate(product)]

        pairs = enumerate(zip(half(x, y), half(y, x), strict=True))
        return next((column for column, (a, b) in pairs if not a.overlaps(b)), row)


def _apply(matrix: Matrix, vector: Sequence[acb]) -> list[acb]:
    image = [acb(0)] * len(vector)
    for (row, column), value in matrix.items():
        image[row] += value * vector[column]
    return image


def _is_out_of_reach(system: SystemModel, order: int) -> bool:
    """Whether an order in ε lies beyond the end of truncated matrices, or of the boundary."""
    if system.determined is not None and order >= min(system.determined):
        return True
    if isinstance(system.boundary, Values):
        known = [value.known_orders for value in system.boundary.masters]
    else:
        known = [replace(system.boundary, behaviours=(b,)).known_orders for b in system.boundary.behaviours]
    return all(count is not None and count <= order for count in known)


def _check_parities(system: SystemModel, parities: Sequence[frozenset[int]]) -> None:
    with ctx.workprec(_BITS):
        plain, _ = MatricesAtPoint(system, _EPS).matrices(with_slopes=False)
        for index, root in enumerate(system.field.roots):
            flipped, _ = MatricesAtPoint(system, _EPS, root).matrices(with_slopes=False)
            for before, after in zip(plain, flipped, strict=True):
                for (row, column), value in before.items():
                    is_odd = index in parities[row] ^ parities[column]
                    if not after[row, column].overlaps(-value if is_odd else value):
                        raise InputError(
                            f"{system.name}: by the parities of {system.masters[row]} and "
                            f"{system.masters[column]}, the entry between them would be "
                            f"{'odd' if is_odd else 'even'} in the root {root}, and it is not"
                        )
