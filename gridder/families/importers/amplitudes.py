"""Amplitudes as the coefficients of their integrals, before and after a table of reductions."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq

from gridder.algebra.functions import Field
from gridder.errors import InputError, suggestion
from gridder.families.importers.config import Config
from gridder.families.importers.sums import Sum
from gridder.families.importers.table_check import Labelled, Terms
from gridder.families.propagators.family import sector_of
from gridder.reading.syntax import Call, ExpressionError
from gridder.reading.text import excerpt
from gridder.systems.expressions import growth
from gridder.systems.expressions.convert import Scope
from gridder.systems.importers.request import usual_names


class SumReader(Scope):
    """A reader of sums of the configuration's integrals, with coefficients in its invariants and d."""

    def __init__(self, config: Config) -> None:
        given = config.kinematics
        constants = {name: node for name, node in given.definitions.items() if name not in given.legs}
        super().__init__(
            Field(given.variables), usual_names(given.variables) | constants, unknown=self._integral
        )
        self._config, self._sizes = config, dict[str, int]()
        self.met: set[str] = set()

    def terms(self, expressions: Sum) -> Terms:
        """The coefficient of each integral in a sum."""
        return self._total([self.linear(node) for node in expressions])

    def reduced(self, terms: Terms, rules: Mapping[Labelled, Terms]) -> Terms:
        """The terms with each rule applied once. What the rules lack is left for our own reduction."""
        parts = []
        for integral, coefficient in terms.items():
            masters = rules.get(integral, {integral: self.field.constant(1)})
            parts.append({master: factor * coefficient for master, factor in masters.items()})
        return self._total(parts)

    def _total(self, parts: Sequence[Terms]) -> Terms:
        collected = defaultdict(list)
        for key, coefficient in (item for part in parts for item in part.items()):
            collected[key].append(coefficient)
        try:
            totals = {key: growth.total(self.field, summands) for key, summands in collected.items()}
        except ExpressionError as error:
            raise InputError(f"a coefficient of the amplitude: {error}") from None
        # An integral without a propagator is scaleless.
        return {key: total for key, total in totals.items() if total and sector_of(key[1])}

    def _named(self, name: str) -> Any:
        if name not in self.field.names and name not in self.definitions:
            raise ExpressionError(
                f"{excerpt(name)} is no invariant of kinematics.yaml; "
                f"say what it is with --define {name[:40]}=..."
            )
        self.met.add(name)
        return super()._named(name)

    def _integral(self, call: Call) -> dict | None:
        powers = tuple(power for power in call.arguments if type(power) is int)
        if not isinstance(call.head, str) or len(powers) < len(call.arguments):
            return None
        if call.head not in self._sizes:
            family = self._config.family(call.head)
            if family is None:
                nearest = suggestion(call.head, self._config.families)
                raise ExpressionError(f"integralfamilies.yaml has no family {excerpt(call.head)}{nearest}")
            self._sizes[call.head] = len(family.denominators)
        if len(powers) != self._sizes[call.head]:
            raise ExpressionError(f"{call.head} has {self._sizes[call.head]} powers, not {len(powers)}")
        return {(call.head, powers): fmpq(1)}
