"""The sheets of square roots: r = √R where R is not negative, and r = ±i√(-R) as declared where it is."""

import cmath
from collections.abc import Sequence

from flint import acb

from gridder.algebra.exact import Point, describe_point, value_at
from gridder.errors import InputError
from gridder.systems.model import SystemModel


def conventional_roots(system: SystemModel, point: Point) -> tuple[complex, ...]:
    """Rough values of the roots at a point: principal, and on their declared side where negative."""
    roots = []
    for name, side in zip(system.field.roots, system.root_sides, strict=True):
        radicand = system.field.radicand(name)
        value = value_at(radicand, point)
        size = max(abs(value.re), abs(value.im))
        # Only the phase matters, and the size may lie outside the range of a double.
        root = cmath.sqrt(complex(value / size)) if size else 0j
        if value.re < 0 and value.im:
            root = complex(root.real, abs(root.imag) if value.im > 0 else -abs(root.imag))
        if not value.im and value.re < 0:
            if side is None and not radicand.is_constant():
                raise InputError(
                    f"the sign of the root {name} is open at {describe_point(system.variables, point)}, "
                    f"where its radicand {radicand} is negative; give the root an i0"
                )
            root *= side or 1
        roots.append(root)
    return tuple(roots)


def precise_roots(system: SystemModel, point: Point, sheets: Sequence[complex]) -> list[acb]:
    """The roots at flint's working precision, with the signs that are nearest to the phases ``sheets``."""
    roots = [value_at(system.field.radicand(name), point).ball().sqrt() for name in system.field.roots]
    return [
        -r if (r.mid() * sheet.conjugate()).real < 0 else r for r, sheet in zip(roots, sheets, strict=True)
    ]


def flipped_roots(roots: tuple[complex, ...], wanted: tuple[complex, ...]) -> frozenset[int]:
    """The indices of the roots that lie on the other sheet."""
    pairs = enumerate(zip(roots, wanted, strict=True))
    return frozenset(index for index, (root, other) in pairs if (root * other.conjugate()).real < 0)
