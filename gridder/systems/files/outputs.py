"""Outputs: combinations of the masters."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from flint import fmpq

from gridder.algebra.functions import Algebraic, Combination
from gridder.errors import InputError
from gridder.reading.node import Node
from gridder.systems.expressions.convert import Scope
from gridder.systems.expressions.names import Masters, check_new, spelt
from gridder.systems.model import SystemModel


def read_outputs(
    node: Node | None, scope: Scope, masters: Masters
) -> tuple[dict[str, Combination], dict[str, Node], Scope]:
    """The masters and the declared outputs, those that are left to ``with_terms``, and a scope for all."""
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
    others = {}
    for name, item in declared.items():
        try:
            outputs[name] = full.linear(item.with_text(name))
        except InputError:
            outputs[name] = {}
        # A plain 0 is meant. Terms that cancel are most likely a slip.
        if not outputs[name] and item.value != "0":
            others[name] = item
    return outputs, others, full


def with_terms(system: SystemModel, nodes: Mapping[str, Node], scope: Scope) -> SystemModel:
    """The system with the outputs that are not linear, or take derivatives. They need its equations."""
    if not nodes:
        return system
    # Imported late, as terms would slow down a short command that has none.
    from gridder.systems.terms.of_system import scope_of

    linear = {name: output for name, output in system.outputs.items() if name not in nodes}
    reader = scope_of(replace(system, outputs=linear), {**scope.definitions, **nodes}, anchor=scope.anchor)
    terms = {name: reader.output(node.with_text(name)) for name, node in nodes.items()}
    return replace(system, outputs={**system.outputs, **terms})


def shifted(combination: Combination, shifts: Sequence[int]) -> dict[int, Algebraic]:
    """The combination after each master is written as ε^shift times a new one."""
    return {
        master: coefficient * coefficient.field.symbol("eps") ** shifts[master]
        if shifts[master]
        else coefficient
        for master, coefficient in combination.items()
    }
