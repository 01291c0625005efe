"""The named integrals of a family, as the sums that the reduction takes whole.

The table of an amplitude's integrals is far larger than the amplitude in masters, so the sum is formed
modulo the prime, and only its coefficients are reconstructed. Roots and i have no value there, and stay
outside: Σ c F = Σ_r r·(Σ c_r F), where r is a product of them and c_r is rational.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from gridder.algebra.functions import Algebraic, Combination, Field
from gridder.families.basis.parity import Parity, root_product, split_by_parity
from gridder.families.propagators.family import Form, Integral


class Sums:
    """The ``targets`` to reduce for some forms, and the way from their reductions to those of the forms."""

    def __init__(self, field: Field, forms: Mapping[str, Form], masters: Collection[Integral]) -> None:
        self._field, self._masters = field, frozenset(masters)
        self.targets: list[Form] = []
        self._single: dict[Integral, int] = {}
        self._terms = {name: self._split(form) for name, form in forms.items()}

    def terms(
        self, name: str, targets: Sequence[Combination], masters: Mapping[Integral, Combination]
    ) -> list[tuple[Algebraic, Combination]]:
        """The factors and combinations that add up to a form, given those of the targets and the masters."""
        return [(c, targets[key] if isinstance(key, int) else masters[key]) for c, key in self._terms[name]]

    def _split(self, form: Form) -> list[tuple[Algebraic, int | Integral]]:
        """A form as factors times targets, which go by their numbers, and masters."""
        # A sum of no more integrals than a basis has may well be reduced already, with long coefficients.
        if len(form) <= len(self._masters):
            return [(c, f if f in self._masters else self._alone(f)) for f, c in form.items()]
        parts: dict[Parity, dict[Integral, Algebraic]] = defaultdict(dict)
        for integral, coefficient in form.items():
            for parity, rational in split_by_parity(coefficient).items():
                parts[parity][integral] = rational
        first = len(self.targets)
        self.targets += parts.values()
        return [(root_product(self._field, parity), first + k) for k, parity in enumerate(parts)]

    def _alone(self, integral: Integral) -> int:
        if integral not in self._single:
            self._single[integral] = len(self.targets)
            self.targets.append({integral: self._field.constant(1)})
        return self._single[integral]
