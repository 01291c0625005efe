"""A system in a new basis, with as much of it as possible written as ε·Σ constant·dlog(letter)."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from gridder.algebra.change_of_basis import Matrices, change_basis, invert
from gridder.algebra.functions import Algebraic, Combination, Entry, Field
from gridder.families.basis.alphabet import Alphabet
from gridder.families.basis.parity import master_parities


@dataclass(frozen=True)
class CanonicalForm:
    """The equations of the new masters. The first four fields are those of ``SystemModel``."""

    letters: tuple[Algebraic, ...]
    dlog: dict[Entry, dict[int, fmpq]]
    matrices: dict[str, dict[Entry, Algebraic]]
    parities: tuple[frozenset[int], ...] | None
    inverse: Sequence[Combination]
    """Each old master in terms of the new ones."""


def canonical_form(field: Field, matrices: Matrices, basis: Sequence[Combination]) -> CanonicalForm:
    """Change to ``basis`` from masters that do not depend on the sheets of roots, and fit the letters."""
    inverse = invert(field, basis)
    return with_letters(field, change_basis(field, matrices, basis, inverse), basis, inverse)


def with_letters(
    field: Field,
    rest: dict[str, dict[Entry, Algebraic]],
    basis: Sequence[Combination],
    inverse: list[dict[int, Algebraic]],
) -> CanonicalForm:
    """Move each entry that is ε·dlog as a whole into the dlog part. A part of one would save no work."""
    eps, zero = field.symbol("eps"), field.constant(0)
    forms = {
        entry: [rest[variable].get(entry, zero) / eps for variable in field.variables]
        for entry in sorted({entry for matrix in rest.values() for entry in matrix})
    }
    alphabet, dlog = Alphabet(field), {}
    # Short entries first, so that they choose the letters.
    for entry, form in sorted(forms.items(), key=lambda item: sum(len(c.numerator) for c in item[1])):
        if constants := alphabet.fit(form):
            dlog[entry] = constants
            for matrix in rest.values():
                matrix.pop(entry, None)
    used = sorted({index for constants in dlog.values() for index in constants}, key=alphabet.rank)
    return CanonicalForm(
        letters=tuple(alphabet.letters[index] for index in used),
        dlog={e: dict(sorted((used.index(i), c) for i, c in dlog[e].items())) for e in sorted(dlog)},
        matrices={variable: matrix for variable, matrix in rest.items() if matrix},
        parities=master_parities(field, basis),
        inverse=inverse,
    )
