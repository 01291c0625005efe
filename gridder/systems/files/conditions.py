"""A boundary that holds on a line: ``conditions``, or ``values`` with ``toward``."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from flint import fmpq

from gridder.algebra.change_of_basis import Rows, substitute
from gridder.algebra.functions import Combination
from gridder.errors import InputError
from gridder.reading import limits
from gridder.reading.names import names_reached
from gridder.reading.node import Node
from gridder.systems.expressions.convert import Scope, as_number
from gridder.systems.expressions.names import Masters
from gridder.systems.expressions.regions import Shape
from gridder.systems.files.asymptotes import (
    GivenTerm,
    asymptote_of,
    is_open,
    lowest_order,
    read_regions,
    times_power,
)
from gridder.systems.files.boundary import BoundaryLine, line_of, setting_of, values_by_master
from gridder.systems.files.constants import Setting, Shifted, read_constant
from gridder.systems.files.outputs import shifted
from gridder.systems.files.rescale import NEVER
from gridder.systems.model import Asymptote, Behaviour, Conditions


@dataclass
class _GivenCondition:
    """A condition, which becomes a ``Behaviour`` if ``analytic`` is set and otherwise an ``Asymptote``."""

    combination: Combination
    terms: list[GivenTerm]
    name: str
    analytic: bool | None = None
    may_join: bool = False
    """Whether the condition may be one region of a sum."""

    @property
    def leading(self) -> set[tuple[fmpq, fmpq]]:
        return {(term.shape.power, term.shape.eps_power) for term in self.terms if not term.is_spare}

    @property
    def has_value(self) -> bool:
        """Whether the condition gives a value that is not zero."""
        return any(term.constant and term.constant.lowest < NEVER for term in self.terms)

    def rescaled(self, shifts: Sequence[int]) -> Behaviour | Asymptote:
        if self.analytic is None:
            return replace(asymptote_of(self.combination, self.terms, shifts), name=self.name)
        (term,) = self.terms
        combination = shifted(self.combination, shifts)
        first = min(coefficient.eps_valuation() for coefficient in combination.values())
        first = min(first, term.constant.lowest if term.constant else NEVER)
        combination = shifted(combination, [-first] * len(shifts))
        coefficient = Shifted(term.constant, first) if term.constant else None
        return Behaviour(combination, *term.shape[:2], coefficient, self.analytic, self.name)


@dataclass
class GivenConditions:
    """The conditions in the user's normalisation, before the masters are rescaled."""

    line: BoundaryLine
    conditions: list[_GivenCondition]
    lowest: list[int] = field(default_factory=list)

    @property
    def valued(self) -> int:
        """The number of conditions that give a value."""
        return sum(any(term.constant for term in condition.terms) for condition in self.conditions)

    def in_basis(self, basis: Sequence[Combination], inverse: Rows) -> "GivenConditions":
        """The conditions on new masters, which are ``basis`` in terms of the old ones."""
        field = next(iter(basis[0].values())).field
        changed = [replace(c, combination=substitute(field, c.combination, inverse)) for c in self.conditions]
        lowest = [min(self.lowest[j] + c.eps_valuation() for j, c in row.items()) for row in basis]
        return GivenConditions(self.line, changed, lowest)

    def rescaled(self, shifts: Sequence[int]) -> Conditions:
        behaviours = tuple(condition.rescaled(shifts) for condition in self.conditions)
        return Conditions(self.line.point, self.line.toward, behaviours, self.line.infinite)


def read_conditions(
    fields: Mapping[str, Node], scope: Scope, masters: Masters, definitions: Mapping[str, Node]
) -> GivenConditions:
    """The conditions or regions of a boundary with ``toward``. ``scope`` knows the masters and outputs."""
    line = line_of(fields, scope.field.variables)
    setting, lowest = setting_of(fields, line.variables, line.point, definitions)
    reader = _ConditionReader(scope, masters, line, setting, lowest)
    section = fields["conditions"] if "conditions" in fields else fields["values"]
    if "conditions" in fields:
        conditions = _joined([c for item in section.items() for c in reader.conditions(item)])
    else:
        conditions = [
            _GivenCondition({master: scope.field.constant(1)}, reader.regions(node), f"the value of {name}")
            for master, (name, node) in enumerate(values_by_master(fields, masters))
            if not is_open(node)
        ]
    if not any(term.constant for condition in conditions for term in condition.terms):
        raise section.error("no condition has a 'value', so nothing fixes the normalisation")
    for condition in conditions:
        valuation = min(c.eps_valuation() for c in condition.combination.values())
        lowest = min(lowest, lowest_order(condition.terms) - valuation)
    if lowest < -limits.EPS_POWER:
        raise section.error(f"the masters start below the limit of eps^-{limits.EPS_POWER}")
    return GivenConditions(line, conditions, [lowest] * len(masters))


@dataclass
class _ConditionReader:
    """A reader of the conditions and regions that hold on one line."""

    scope: Scope
    masters: Masters
    line: BoundaryLine
    setting: Setting
    lowest: int
    count: int = 0

    def conditions(self, item: Node) -> list[_GivenCondition]:
        """A condition for each combination that an item of ``conditions`` names."""
        keys = item.fields(["of"], ["power", "value", "analytic"])
        stated = keys["analytic"].boolean() if "analytic" in keys else None
        terms, analytic = self._terms(keys, stated is not False)
        if stated and analytic is None:
            raise keys["analytic"].error(
                "the value is not analytic at the boundary point; leave this key out, or give the value "
                "without its power of the variable, and that under 'power'"
            )
        subject, found = keys["of"], []
        may_join = not stated and subject.value != "all" and not {"power", "value"}.isdisjoint(keys)
        for text in self.masters.names if subject.value == "all" else subject.names():
            combination = self.scope.linear(subject.with_text(text))
            if not combination:
                raise subject.error("this combination is zero")
            self.count += 1
            found.append(_GivenCondition(combination, terms, f"condition {self.count}", analytic, may_join))
        return found

    def regions(self, node: Node) -> list[GivenTerm]:
        return read_regions(node, self.lowest, self.setting, self.line.moving)

    def _terms(self, keys: Mapping[str, Node], analytic: bool) -> tuple[list[GivenTerm], bool | None]:
        power, eps_power = self._exponent(keys["power"]) if "power" in keys else (fmpq(), fmpq())
        if "value" not in keys or is_open(keys["value"]):
            return [GivenTerm(Shape(power, eps_power), None)], analytic
        value = keys["value"]
        moves = names_reached(value, self.setting.definitions).intersection(self.line.moving)
        constant = None
        if not any(self.line.moving[name][0] is None for name in moves):
            try:
                constant = read_constant(value, self.lowest, self.setting)
            except InputError:
                if not moves:
                    raise
        # A value that is finite at the point is just a number, unless it is all that says how it is reached.
        if constant is None or (moves and not analytic and "power" not in keys):
            try:
                return times_power(self.regions(value), power, eps_power), None
            except InputError:
                if constant is None:
                    raise
        return [GivenTerm(Shape(power, eps_power), constant)], analytic

    def _exponent(self, node: Node) -> tuple[fmpq, fmpq]:
        """The exponent of t. At infinity the user gives that of the variable, which grows like 1/t."""
        exponent = self.scope.algebraic(node)
        slope = exponent.derivative("eps")
        power, eps_power = as_number(exponent - slope * self.scope.field.symbol("eps")), as_number(slope)
        if power is None or eps_power is None or max(abs(power), abs(eps_power)) > limits.EXPONENT:
            raise node.error("a power is a + b*eps, with rational numbers a and b")
        return (-power, -eps_power) if self.line.infinite else (power, eps_power)


def _joined(conditions: Sequence[_GivenCondition]) -> list[_GivenCondition]:
    """The conditions, with different leading powers of one combination joined into a sum of regions."""
    groups: dict[str, list[_GivenCondition]] = {}
    for condition in conditions:
        if condition.may_join:
            groups.setdefault(str(sorted(condition.combination.items())), []).append(condition)
    sums: dict[int, _GivenCondition | None] = {}
    for group in groups.values():
        valued = {exponent for c in group if c.has_value for exponent in c.leading}
        if not valued:
            continue
        # A condition below all the values only says that nothing is there, which holds by itself.
        first = min(power for power, _ in valued)
        members = [c for c in group if c.has_value or (min(c.leading)[0] >= first and not c.leading & valued)]
        exponents = [exponent for member in members for exponent in member.leading]
        if len(members) > 1 and len(set(exponents)) == len(exponents):
            terms = [term for member in members for term in member.terms]
            name = " with ".join(member.name for member in members)
            sums |= dict.fromkeys(map(id, members))
            sums[id(members[0])] = _GivenCondition(members[0].combination, terms, name)
    return [kept for condition in conditions if (kept := sums.get(id(condition), condition))]
