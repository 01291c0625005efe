"""The search for a canonical basis in one sector: first on its cut, and then with its subsectors."""

from collections.abc import Mapping, Sequence, Set
from contextlib import suppress

from gridder.algebra.block_order import ordered_blocks
from gridder.algebra.functions import Algebraic, least_multiple
from gridder.families.basis.relations import ModularPoint, relations
from gridder.families.basis.search.changing import ChangingEquations, eps_coefficient
from gridder.families.basis.search.diagonal import flat_rows
from gridder.families.basis.search.factoring import factor_eps
from gridder.families.basis.search.forms import GiveUp, degree
from gridder.families.basis.search.higher_orders import make_logarithmic
from gridder.families.basis.search.shortening import shorten


def treat_cut(equations: ChangingEquations) -> bool:
    """Make the sector's own block canonical. Failing that, remove as much of its ε⁰ part as is possible."""
    _make_regular(equations, dict.fromkeys(equations.sector, 0))
    plain, sector = equations.saved(), equations.sector
    with suppress(GiveUp):
        for _ in range(2 * len(sector)):
            flat = _flatten(equations, sector)
            if len(flat) == len(sector):
                make_logarithmic(equations)
                factor_eps(equations)
                return True
            if not flat:
                break
            # The others have logarithms at ε⁰, which shows that these have a lower weight.
            equations.change({master: {master: equations.eps.inverse()} for master in flat})
    equations.restore(plain)
    coupled = [[k for k, j in enumerate(sector) if any(equations.coefficient(i, j, 0))] for i in sector]
    for block in ordered_blocks(coupled):
        with suppress(GiveUp):
            _flatten(equations, [sector[k] for k in block])
    return False


def treat_subsectors(equations: ChangingEquations, is_cut_canonical: bool, canonical: Set[int]) -> bool:
    """Make the whole rows canonical. Failing that, shorten them."""
    plain = equations.saved()
    if is_cut_canonical and equations.sources(equations.sector) <= {*canonical, *equations.sector}:
        with suppress(GiveUp):
            _clear_eps(equations)
            make_logarithmic(equations)
            factor_eps(equations)
            return True
    equations.restore(plain)
    shorten(equations, canonical)
    _start_at_eps(equations, canonical, together=is_cut_canonical)
    return False


def _make_regular(equations: ChangingEquations, least: Mapping[int, int]) -> None:
    """Rescale by the lowest powers of ε that leave no pole at ε = 0 in the block, by shortest paths."""
    valuations = {(i, j): equations.valuation(i, j) for i, j in equations.entries() if j in least}
    powers = dict(least)
    for _ in equations.sector:
        for (i, j), valuation in valuations.items():
            powers[i] = max(powers[i], powers[j] - valuation)
    equations.change({master: {master: equations.eps**power} for master, power in powers.items()})


def _flatten(equations: ChangingEquations, masters: Sequence[int]) -> list[int]:
    """Replace some masters by combinations without an ε⁰ part in their block, and say which."""
    field, zero = equations.field, equations.field.constant(0)
    block = [
        [[eps_coefficient(rows[i].get(j, zero), 0) for rows in equations.rows.values()] for j in masters]
        for i in masters
    ]
    solutions = flat_rows(field, block)
    if not solutions:
        return []
    # The rows replace the last masters that they can, which tend to be the least simple.
    dependent = relations([list(map(ModularPoint(field, 0), row[::-1])) for _, row in solutions])
    replaced = sorted(master for column, master in enumerate(reversed(masters)) if column not in dependent)
    solutions.sort(key=lambda solution: max(k for k, entry in enumerate(solution[1]) if entry))
    new = dict(zip(replaced, solutions, strict=True))
    equations.change(
        {i: {j: c for j, c in zip(masters, row, strict=True) if c} for i, (_, row) in new.items()}
    )
    equations.radicands |= {master: radicand for master, (radicand, _) in new.items()}
    return replaced


def _clear_eps(equations: ChangingEquations) -> None:
    """Rescale the sector, so that the entries of its subsectors are polynomials in ε that start at ε¹."""
    field = equations.field
    below = [(i, j) for i, j in equations.entries() if j not in equations.sector]
    if not below:
        return
    common = least_multiple(c.denominator for entry in below for c in equations.form(*entry))
    poles = {index: power for index, power in common.items() if not degree(field, field.factors[index])}
    factor = Algebraic(field, field.product(poles))
    factor *= equations.eps ** (1 - factor.eps_valuation() - min(equations.valuation(*e) for e in below))
    equations.change({master: {master: factor} for master in equations.sector})


def _start_at_eps(equations: ChangingEquations, canonical: Set[int], together: bool) -> None:
    """Rescale the sector so that canonical masters enter at ε¹, and the others at ε⁰ or later."""
    least: dict[int, int] = {}
    for i, j in equations.entries():
        if j not in equations.sector:
            needed = (j in canonical) - equations.valuation(i, j)
            least[i] = max(least.get(i, needed), needed)
    highest = max(least.values(), default=0)
    _make_regular(equations, {i: highest if together else least.get(i, highest) for i in equations.sector})
