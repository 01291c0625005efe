"""A check that dimensional regularisation suffices for the identities of linear propagators.

An identity may multiply an integral that diverges at every ε by zero, where a regulator would leave a finite
term. It is then false, and so is the reduction of integrals that are regulated themselves.
"""

from contextlib import suppress
from itertools import product

from gridder.algebra.exact import Exact
from gridder.errors import InputError
from gridder.families.flow.at_point import FamilyAtPoint
from gridder.families.flow.expansion import Expander
from gridder.families.flow.limits import NoFlow, Unregulated
from gridder.families.propagators.family import corner, generic_point
from gridder.families.propagators.graphs import Graphs
from gridder.families.propagators.points import euclidean_point
from gridder.families.rational import Derivation
from gridder.progress import stage

_BITS = 200


def check_regulated(request: Derivation) -> None:
    """Try the named integrals, and those of each sector with up to one dot on each linear line."""
    family, size = request.family, len(request.family.denominators)
    is_linear = [all(a != b for a, b in each.products) for each in family.denominators]
    if not any(is_linear[: family.lines]):
        return
    integrals = set(request.integrals)
    for sector in Graphs(family, generic_point(family.field)).subsectors(request.tops):
        powers = zip(corner(sector, size), is_linear, strict=True)
        integrals.update(product(*((1, 2) if power and linear else (power,) for power, linear in powers)))
    at_point = FamilyAtPoint(family, tuple(map(Exact, euclidean_point(family))))
    forms = [{integral: family.field.constant(1)} for integral in sorted(integrals)]
    try:
        with suppress(NoFlow), stage("looking for rapidity divergences"):
            Expander(at_point, forms).check_regulated(_BITS)
    except Unregulated:
        raise InputError(
            f"{request.place}: the family has integrals that no dimension regulates, by a rapidity "
            "divergence or a pinch, so its reduction does not hold and it has no system. "
            "`gridder eval --at` gives those of its integrals that are regulated"
        ) from None
