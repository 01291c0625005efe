"""Powers of ε that make every master start at ε⁰ and every matrix regular.

With master_i = ε^(v_i)·f_i the matrix of f has the entries ε^(v_j - v_i)·A_ij. So v_i may be at most
v_j + valuation(A_ij), and at most the boundary's lowest power: a problem of shortest paths.
"""

from collections.abc import Mapping, Sequence

from gridder.algebra.functions import Entry
from gridder.reading import limits
from gridder.systems.files.equations import GivenEquations

NEVER = 10**6
"""The lowest power of something that is zero."""


def loop_with_pole(valuations: Mapping[Entry, int], size: int) -> list[Entry]:
    """The entries A_ij, A_jk, ..., A_li of a loop whose product has a pole, or none if no loop has one."""
    return _shortest_paths([0] * size, valuations)[1]


def lowest_powers(equations: GivenEquations, at_boundary: Sequence[int]) -> list[int]:
    """The first power of ε that each master can have anywhere, if no loop has a pole."""
    valuations = valuations_of(equations)
    powers, _ = _shortest_paths(at_boundary, valuations)
    if min(powers) < -limits.EPS_POWER:
        entry = min(valuations, key=valuations.__getitem__)
        raise equations.places[entry].error(f"the poles in eps add up to more than {limits.EPS_POWER} orders")
    return powers


def choose_shifts(equations: GivenEquations, lowest: Sequence[int]) -> list[int]:
    """The powers v_i, which leave the equations as they are if they can, and else their dlog part."""
    valuations, capped = valuations_of(equations), [min(power, 0) for power in lowest]
    if min(valuations.values(), default=0) >= 0:
        return [min(capped)] * len(capped)
    tied = dict(valuations)
    for row, column in equations.dlog:
        for entry in (row, column), (column, row):
            tied[entry] = min(tied.get(entry, 0), 0)
    shifts, cycle = _shortest_paths(capped, tied)
    return _shortest_paths(capped, valuations)[0] if cycle else shifts


def apply_shifts(equations: GivenEquations, shifts: Sequence[int]) -> None:
    eps = equations.field.symbol("eps")
    for matrix in equations.matrices.values():
        for (row, column), value in matrix.items():
            if shifts[row] != shifts[column]:
                matrix[row, column] = value * eps ** (shifts[column] - shifts[row])
    for row, column in [entry for entry in equations.dlog if shifts[entry[0]] != shifts[entry[1]]]:
        for letter, number in equations.dlog.pop((row, column)).items():
            equations.add_logarithm((row, column), eps ** (1 + shifts[column] - shifts[row]) * number, letter)


def valuations_of(equations: GivenEquations) -> dict[Entry, int]:
    valuations = dict.fromkeys(equations.dlog, 1)
    for matrix in equations.matrices.values():
        for entry, value in matrix.items():
            valuations[entry] = min(value.eps_valuation(), valuations.get(entry, NEVER))
    return valuations


def _shortest_paths(start: Sequence[int], weights: Mapping[Entry, int]) -> tuple[list[int], list[Entry]]:
    """The shortest paths by Bellman and Ford, and a cycle of negative weight if there is one."""
    powers, edges = list(start), sorted(weights.items())
    sources: dict[int, int] = {}
    while True:
        changed = []
        for (row, column), weight in edges:
            if powers[column] + weight < powers[row]:
                powers[row], sources[row] = powers[column] + weight, column
                changed.append(row)
        if not changed:
            return powers, []
        if cycle := _cycle(sources, changed[-1]):
            return powers, cycle


def _cycle(sources: Mapping[int, int], row: int) -> list[Entry]:
    visited: dict[int, int] = {}
    while row in sources and row not in visited:
        visited[row] = len(visited)
        row = sources[row]
    return [(member, sources[member]) for member in list(visited)[visited[row] :]] if row in visited else []
