"""From a family file to the contents of a system file."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from gridder.derive.boundary import automatic_boundary, given_boundary
from gridder.derive.canonical import CanonicalForm, canonical_form, substitute
from gridder.derive.canonical.basis import combine
from gridder.derive.family import Form, Integral, spell
from gridder.derive.family_file import PASSED_ON, FamilyFile
from gridder.derive.origin import NoAutomaticBoundary, Origin, find_origin
from gridder.derive.rational import RationalSystem, derive_rational, is_function_of_eps
from gridder.derive.sampler import Sampler
from gridder.reading.node import Node
from gridder.run.progress import log
from gridder.systems.algebra import Algebraic
from gridder.systems.build import system_from_document
from gridder.systems.model import Combination
from gridder.systems.write import combination_text, equations_section


def derive_system(file: FamilyFile, sampler: Sampler) -> dict[str, Any]:
    """The document of the system. It has no boundary, with a warning, if the user has to supply one."""
    request, field = file.request, file.request.family.field
    _check_sections(file)
    rational = derive_rational(request, sampler)
    origin = None if "boundary" in file.fields else _origin(file, rational)
    masters = request.basis or {spell(integral): {integral: factor} for factor, integral in rational.masters}
    integrals = {**masters, **request.named}
    names = _name_plain_integrals(integrals, rational) if origin else {}

    def reduced(form: Form) -> Combination:
        return combine(field, [(coefficient, rational.reductions[f]) for f, coefficient in form.items()])

    changed = _in_basis(rational, [reduced(form) for form in masters.values()])
    outputs = {
        name: substitute(field, reduced(form), changed.inverse)
        for name, form in integrals.items()
        if name not in masters
    }
    if zero := [name for name, combination in outputs.items() if not combination]:
        warnings.warn(f"{', '.join(zero)}: identically zero, and left out of the outputs", stacklevel=2)
    letters = dict(
        zip(_letter_names([*field.names, *file.definitions, *integrals]), changed.letters, strict=False)
    )
    matrices = changed.matrices if changed.dlog else {v: changed.matrices.get(v, {}) for v in field.variables}
    document = {
        "name": file.name,
        "description": _description(file),
        "variables": field.variables,
        "masters": list(masters),
        "roots": {root.name: {"square": root.square, **_side(root.side)} for root in file.roots},
        "definitions": {**file.definitions, **letters},
        "parities": {
            name: " ".join(field.roots[index] for index in sorted(parity))
            for name, parity in zip(masters, changed.parities or (), strict=False)
            if parity
        },
        **{key: file.fields.get(key) for key in PASSED_ON},
        "equations": equations_section(list(masters), matrices, changed.dlog, list(letters)),
        "outputs": {name: combination_text(list(masters), c) for name, c in outputs.items() if c},
    }
    if origin:
        document["boundary"] = automatic_boundary(origin, rational, names, list(masters.values()))
    elif "boundary" in file.fields:
        document["boundary"] = given_boundary(
            file.fields["boundary"], list(masters.values()), request.family.loops
        )
    wanted = [name for name in file.asked if name not in zero] or list(masters)
    document["default_outputs"] = document["default_outputs"] or wanted
    return {key: section for key, section in document.items() if section}


def _check_sections(file: FamilyFile) -> None:
    """Faults in what is passed on should show before the long work. So load it with empty equations."""
    request, variables = file.request, file.request.family.field.variables
    masters = list(request.basis or request.named) or ["F[0]"]
    stand_in = {"at": dict.fromkeys(variables, 1), "values": [1] * len(masters)}
    document = {
        "variables": variables,
        "masters": masters,
        "equations": {variable: {} for variable in variables},
        "outputs": {name: masters[0] for name in request.named if name not in masters},
        "boundary": stand_in,
        **{key: file.fields[key] for key in (*PASSED_ON, "definitions", "roots") if key in file.fields},
    }
    if not request.basis:
        # These may name masters that are yet to be chosen.
        document = {
            key: section for key, section in document.items() if key not in ("start", "default_outputs")
        }
    system_from_document(Node.of(document, file.fields["variables"].file))


def _origin(file: FamilyFile, rational: RationalSystem) -> Origin | None:
    try:
        return find_origin(file.request.family, file.request.tops)
    except NoAutomaticBoundary as reason:
        masters = file.request.basis or [spell(integral) for _, integral in rational.masters]
        warnings.warn(
            f"you have to supply the boundary of {file.name}, since {reason}. The system cannot be solved until "
            f"it has one. Add a section 'boundary' to the family file or to the system file, for the "
            f"{len(masters)} masters {', '.join(masters)}",
            stacklevel=2,
        )
        return None


def _name_plain_integrals(
    integrals: dict[str, Form], rational: RationalSystem
) -> dict[Integral, tuple[str, Algebraic]]:
    """For the plain masters and the tadpoles, an output and its factor in ε. Missing ones are added."""
    names = {
        integral: (name, factor)
        for name, form in reversed(integrals.items())
        for integral, factor in form.items()
        if len(form) == 1 and is_function_of_eps(factor)
    }
    one = rational.masters[0][0].field.constant(1)
    for integral in [*(integral for _, integral in rational.masters), *rational.tadpoles]:
        if integral not in names:
            names[integral], integrals[spell(integral)] = (spell(integral), one), {integral: one}
    return names


def _in_basis(rational: RationalSystem, basis: Sequence[Combination]) -> CanonicalForm:
    field = rational.masters[0][0].field
    identity = [{index: field.constant(1)} for index in range(len(basis))]
    if list(basis) == identity:
        return CanonicalForm((), {}, rational.matrices, None, identity)
    log("changing to the given basis, and looking for letters")
    return canonical_form(field, rational.matrices, basis)


def _letter_names(taken: Sequence[str]) -> Iterator[str]:
    return (name for number in count(1) if (name := f"W{number}") not in taken)


def _side(side: int | None) -> dict[str, str]:
    return {} if side is None else {"side": "+i" if side > 0 else "-i"}


def _description(file: FamilyFile) -> str:
    own = [" ".join(file.fields["description"].text().split())] if "description" in file.fields else []
    denominators = ", ".join(f"D{number} = {text}" for number, text in enumerate(file.denominators, 1))
    return " ".join(
        [
            *own,
            f"Made by gridder derive. F[a1,a2,...] is the integral of 1/(D1^a1 D2^a2 ...) with {denominators}.",
            "Each loop carries exp(eps EulerGamma) d^dk / (i pi^(d/2)), with d = 4 - 2 eps.",
        ]
    )
