"""The outputs and orders that are wanted, and the orders of the masters that they need."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from numbers import Integral
from typing import Any

from gridder.algebra.functions import Algebraic, Combination
from gridder.algebra.term_orders import first_orders, last_orders, lowest_of_masters
from gridder.algebra.terms import Output, Term, branch_curves, has_terms, pole_curves, steps_of, terms_among
from gridder.errors import InputError, suggestion
from gridder.systems.model import SystemModel, Values

MAX_ORDER = 100


@dataclass(frozen=True, eq=False)
class Selection:
    names: tuple[str, ...]
    orders: tuple[int, ...]
    combinations: tuple[Combination, ...]
    counts: tuple[int, ...]
    """The number of orders of each master that are needed, from ε⁰ on."""

    @property
    def outputs(self) -> dict[str, Output]:
        return dict(zip(self.names, self.combinations, strict=True))

    @cached_property
    def expansions(self) -> tuple[dict[tuple[int, int], Algebraic], ...]:
        """The coefficient of ε^power·master in each output, by (master, power)."""
        distinct = {id(c): c for combination in self.combinations for c in combination.values()}
        series = {key: coefficient.eps_series(max(self.orders)) for key, coefficient in distinct.items()}
        return tuple(
            {
                (master, power): term
                for master, coefficient in combination.items()
                for power, term in series[id(coefficient)].items()
            }
            for combination in self.combinations
        )

    @cached_property
    def denominators(self) -> frozenset[int]:
        """The field's factors on which the outputs' coefficients are singular."""
        return frozenset(f for terms in self.expansions for term in terms.values() for f in term.denominator)

    @cached_property
    def branch_curves(self) -> frozenset[int]:
        """Those of them on which a logarithm or a power has its branch point."""
        return frozenset()

    @property
    def linear(self) -> "Selection":
        """The selection that the solver gives, with one output for each combination."""
        return self


@dataclass(frozen=True, eq=False)
class FormedSelection(Selection):
    """Outputs among which are terms. The solver gives the ``linear`` selection, and a last stage the terms.

    The combinations are the linear parts of the terms, and then the plain outputs. Each part is multiplied
    by the power of ε that makes the last order which is needed of it the highest of the selection.
    """

    terms: Mapping[str, Term]
    is_regularised: bool = False
    """Whether the value on a singular curve would be that of dimensional regularisation."""

    @property
    def outputs(self) -> dict[str, Output]:
        plain = iter(self.combinations[len(self.combinations) + len(self.terms) - len(self.names) :])
        return {name: self.terms.get(name) or next(plain) for name in self.names}

    @cached_property
    def linear(self) -> Selection:
        lowest = min(*self.orders, *map(lowest_of_masters, self.combinations))
        names = tuple(f"part {number + 1}" for number in range(len(self.combinations)))
        return Selection(names, tuple(range(lowest, max(self.orders) + 1)), self.combinations, self.counts)

    @cached_property
    def branch_curves(self) -> frozenset[int]:
        return branch_curves(steps_of(self.terms.values()))

    @cached_property
    def denominators(self) -> frozenset[int]:
        return self.linear.denominators | pole_curves(steps_of(self.terms.values())) | self.branch_curves


def selection_of(system: SystemModel, outputs: Mapping[str, Output], orders: tuple[int, ...]) -> Selection:
    """The selection of some outputs, whether or not the system determines them."""
    combinations = tuple(linear_needs(outputs, max(orders)))
    counts = needed_counts(system, combinations, max(orders))
    if not has_terms(outputs):
        return Selection(tuple(outputs), orders, combinations, counts)
    return FormedSelection(tuple(outputs), orders, combinations or ({},), counts, terms_among(outputs))


def linear_needs(outputs: Mapping[str, Output], highest: int) -> list[Combination]:
    """The combinations that determine the outputs through ε^highest, if they are known that far."""
    terms = terms_among(outputs).values()
    steps = steps_of(terms)
    last = last_orders(steps, first_orders(steps, lowest_of_masters), terms, highest)
    parts = [_times_eps(step.value, highest - order) for step, order in last.items() if step.head == "linear"]
    return [*parts, *(output for output in outputs.values() if not isinstance(output, Term))]


def _times_eps(combination: Combination, power: int) -> Combination:
    """A combination times a power of ε. To cancel its long coefficients again would take seconds."""
    shifted = {}
    for master, c in combination.items():
        eps = c.field.generators[c.field.eps_index]
        (index,) = c.field.factorise(eps)[1]
        poles = {index: c.denominator.get(index, 0) - power} if power < 0 else {}
        shifted[master] = Algebraic(c.field, c.numerator * eps ** max(power, 0), {**c.denominator, **poles})
    return shifted


def select(
    system: SystemModel,
    outputs: Mapping[str, Output] | Sequence[str] | None = None,
    orders: Sequence[int] | None = None,
) -> Selection:
    """Select outputs by name, or as new combinations. None stands for the system's defaults."""
    chosen = checked_orders(system.orders if orders is None else orders)
    if isinstance(outputs, Mapping):
        return _select(system, outputs, chosen)
    if isinstance(outputs, str):
        outputs = [outputs]
    return _select_named(system, system.default_outputs if outputs is None else tuple(outputs), chosen)


def needed_counts(system: SystemModel, combinations: Sequence[Combination], highest: int) -> tuple[int, ...]:
    """The number of orders of each master that determine the combinations through ε^highest."""
    counts = [0] * len(system.masters)
    for combination in combinations:
        for master, coefficient in combination.items():
            if coefficient:
                counts[master] = max(counts[master], highest - coefficient.eps_valuation() + 1)
    sources = _sources(system)
    pending = set(range(len(counts)))
    while pending:
        row = max(pending)
        pending.remove(row)
        for column, delay in sources[row].items():
            if counts[row] - delay > counts[column]:
                counts[column] = counts[row] - delay
                pending.add(column)
    return tuple(counts)


def orders_lacking(system: SystemModel, counts: Sequence[int]) -> int:
    """The number of orders by which the boundary falls short of these counts. Conditions may need more."""
    if system.regenerates:
        return 0
    boundary = system.boundary
    values = boundary.masters if isinstance(boundary, Values) else [boundary] * len(counts)
    pairs = zip(counts, (value.known_orders for value in values), strict=True)
    return max([0, *(count - known for count, known in pairs if count and known is not None)])


def last_determined(system: SystemModel, combinations: Sequence[Combination]) -> int:
    """The highest power of ε of the combinations that no missing order of the matrices can change."""
    if system.determined is None:
        return MAX_ORDER
    terms = (term for combination in combinations for term in combination.items())
    return min((system.determined[m] + c.eps_valuation() - 1 for m, c in terms if c), default=MAX_ORDER)


@lru_cache(maxsize=16)
def _select_named(system: SystemModel, names: tuple[str, ...], orders: tuple[int, ...]) -> Selection:
    return _select(system, named_outputs(system, names), orders)


def named_outputs(system: SystemModel, names: Sequence[str] | None) -> dict[str, Output]:
    """Some outputs of a system, or its default ones."""
    chosen = system.default_outputs if names is None else [names] if isinstance(names, str) else names
    for name in chosen:
        if name not in system.outputs:
            raise InputError(f"{system.name} has no integral '{name}'{suggestion(str(name), system.outputs)}")
    return {name: system.outputs[name] for name in chosen}


def _select(system: SystemModel, outputs: Mapping[str, Output], orders: tuple[int, ...]) -> Selection:
    if not outputs:
        raise InputError("no integral is selected")
    selection = selection_of(system, outputs, orders)
    combinations, counts = selection.combinations, selection.counts
    if max(orders) > (last := last_determined(system, combinations)):
        raise InputError(
            f"the matrices of {system.name} are given by order in eps, and fix these integrals only through "
            f"eps^{last}; add higher orders or, if all of those are zero, say so with `complete: true` in "
            "the system file or with --complete on import"
        )
    if not any(combinations):
        counts = needed_counts(system, [{0: system.field.constant(1)}], 0)  # The solver needs an unknown.
    if not any(counts):
        raise InputError(f"the integrals chosen all start above eps^{max(orders)}; ask for higher orders")
    if isinstance(system.boundary, Values) and not system.regenerates:
        for name, count, value in zip(system.masters, counts, system.boundary.masters, strict=True):
            if value.known_orders is not None and value.known_orders < count:
                raise InputError(
                    f"eps^{max(orders)} needs {count - value.known_orders} more order(s) of {name} than "
                    f"the boundary of {system.name} gives; ask for lower orders or fewer integrals"
                )
    return replace(selection, counts=counts)


def checked_orders(orders: Sequence[int]) -> tuple[int, ...]:
    chosen: tuple[Any, ...] = tuple(dict.fromkeys([orders] if isinstance(orders, Integral) else orders))
    if not chosen or not all(isinstance(k, Integral) and abs(int(k)) <= MAX_ORDER for k in chosen):
        raise InputError(f"orders must be whole numbers from {-MAX_ORDER} to {MAX_ORDER}, and at least one")
    return tuple(int(order) for order in chosen)


@lru_cache(maxsize=8)
def _sources(system: SystemModel) -> list[dict[int, int]]:
    """The lowest power of ε with which each column enters each row."""
    sources: list[dict[int, int]] = [{} for _ in system.masters]
    for row, column in system.dlog:
        sources[row][column] = 1
    for matrix in system.matrices.values():
        for (row, column), entry in matrix.items():
            if entry:
                delay = entry.eps_valuation()
                sources[row][column] = min(delay, sources[row].get(column, delay))
    return sources
