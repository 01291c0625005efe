"""Outputs: combinations of the masters."""

from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq

from gridder.algebra.functions import Algebraic, Combination
from gridder.reading.node import Node
from gridder.systems.expressions.convert import Scope
from gridder.systems.expressions.names import Masters, check_new, spelt
from gridder.systems.model import SystemModel


def read_combination(
    system: SystemModel, text: str, place: str, definitions: Mapping[str, Any] | None = None
) -> Combination:
    """A user's expression that is linear in the system's outputs, among which are its masters.

    ``definitions`` are further names: functions, combinations, or nodes with their text.
    """
    names = {name: dict(combination) for name, combination in system.outputs.items()}
    if text.strip() in names:
        return names[text.strip()]
    return _not_zero(Scope(system.field, {**names, **(definitions or {})}), Node(text, place))


def read_outputs(node: Node | None, scope: Scope, masters: Masters) -> tuple[dict[str, Combination], Scope]:
    """The masters and the declared outputs, and a scope that knows them all."""
    declared = {spelt(key, item): item for key, item in node.mapping().items()} if node else {}
    if node:
        check_new(
            [spelt(key, node) for key in node.mapping()],
            node,
            [*scope.field.names, *scope.definitions, *masters.names],
        )
    unknowns = {name: {index: fmpq(1)} for index, name in enumerate(masters.names)}
    full = Scope(scope.field, {**scope.definitions, **unknowns, **declared}, scope.anchor)
    outputs: dict[str, Combination] = {
        name: {i: scope.field.constant(1)} for i, name in enumerate(masters.names)
    }
    for name, item in declared.items():
        # Terms that cancel are most likely a slip, but a plain 0 is meant.
        outputs[name] = {} if item.value == "0" else _not_zero(full, item.with_text(name))
    return outputs, full


def shifted(combination: Combination, shifts: Sequence[int]) -> dict[int, Algebraic]:
    """The combination after each master is written as ε^shift times a new one."""
    return {
        master: coefficient * coefficient.field.symbol("eps") ** shifts[master]
        if shifts[master]
        else coefficient
        for master, coefficient in combination.items()
    }


def _not_zero(scope: Scope, node: Node) -> Combination:
    if combination := scope.linear(node):
        return combination
    raise node.error("this combination is zero")
