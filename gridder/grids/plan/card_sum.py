"""A run card with several ``systems``, each with its own map, and outputs that sum over them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from gridder.algebra.terms import moved, terms_among
from gridder.errors import InputError, suggestion
from gridder.families.boundaries import system_from_source
from gridder.grids.plan.card_functions import (
    Outputs,
    given_once,
    read_outputs,
    section,
    words,
)
from gridder.grids.plan.card_map import MapScope, exact_ones, scale_axes
from gridder.grids.plan.card_systems import Named, Settle, numbers_in, read_named
from gridder.grids.plan.card_terms import CardNames
from gridder.grids.plan.gridmap import Box, GridMap
from gridder.grids.plan.locus import typical_place
from gridder.grids.plan.map_values import MapEntry
from gridder.reading.assignments import known_name
from gridder.reading.expression import parse
from gridder.reading.node import Node
from gridder.reading.syntax import Call, ExpressionError, placed
from gridder.reading.text import excerpt
from gridder.systems.direct_sum import DirectSum, qualified
from gridder.systems.expressions.convert import Value
from gridder.systems.expressions.names import check_symbols, read_definitions
from gridder.systems.files.sum_source import sum_source
from gridder.systems.model import SystemModel
from gridder.systems.terms.arithmetic import Quantity
from gridder.systems.terms.of_system import scope_of
from gridder.systems.terms.scope import Kinematics, TermScope, is_function

MAX_SYSTEMS = 200
_LEAST_SINGULAR_VALUE = 1e-10


def read_sum(
    fields: Mapping[str, Node], axes: Sequence[str], folder: Path, settle: Settle, box: Box
) -> tuple[SystemModel, GridMap, Outputs]:
    fixed, mapped, entries = (section(fields, key) for key in ("fixed", "map", "systems"))
    if not 0 < len(entries) <= MAX_SYSTEMS:
        raise fields["systems"].error(f"expected from 1 to {MAX_SYSTEMS} systems")
    if "outputs" not in fields:
        raise fields["systems"].error("a card with 'systems' needs 'outputs' that say how to sum them")
    given = given_once(fields["axes"].by_name(), fixed, mapped)
    for name, node in (*given.items(), *entries.items()):
        check_symbols([name], node)
    scope = MapScope(axes, fixed, mapped, box)
    functions = scope.entries()
    read = {name: _read_part(name, node, scope, folder) for name, node in entries.items()}
    parts = {
        name: (named, {v: entry for v, (_, entry) in own.items()}) for name, (named, own) in read.items()
    }
    variables = {
        qualified(name, v): (named, v, node)
        for name, (named, own) in read.items()
        for v, (node, _) in own.items()
    }
    terms = CardNames(fields, axes, variables)
    in_outputs = words(map(fields.get, ("definitions", "outputs")))
    scale_axes(fields["axes"], scope, [f for _, own in parts.values() for f in own.values()], in_outputs)

    steady = {
        name: exact_ones({v: entry for v, entry in own.items() if qualified(name, v) not in terms.moving})
        for name, (_, own) in parts.items()
    }
    systems = {name: named.system(steady[name], settle, name) for name, (named, _) in parts.items()}
    constants = exact_ones({name: functions[name] for name in fixed if name not in terms.moving})
    taken_along = [name for name in fixed if name not in constants and name in in_outputs]
    try:
        sources = {name: system.source for name, system in systems.items()}
        total = system_from_source(sum_source(sources, [*axes, *mapped, *taken_along]))
    except InputError as error:
        raise fields["systems"].error(str(error)) from None
    assert isinstance(total, DirectSum)
    every = functions | {qualified(name, v): f for name, (_, own) in parts.items() for v, f in own.items()}
    grid_map = scope.map_to(total.variables, every, tuple(mapped))
    if grid_map.inverse is None:
        grid_map = scope.map_to(total.variables, every, (*axes, *mapped))
    # A variable that a system's map leaves out is the card's own entry of that name.
    inherited = {v for _, own in parts.values() for v in own if own[v] is functions.get(v)}
    if box and not grid_map.is_rational:
        in_parts = inherited | words([fields["systems"]])
        without_helpers = replace(grid_map, invariants=tuple(name for name in mapped if name in in_parts))
        grid_map = without_helpers if _determines_axes(without_helpers) else grid_map

    taken = [
        *given,
        *entries,
        *(n for system in systems.values() for n in (*system.field.names, *system.outputs)),
    ]
    definitions = read_definitions(fields.get("definitions"), taken)
    inner = {}
    for name, system in systems.items():
        put_in = {v: value for v, value in steady[name].items() if v not in system.variables}
        names = {**definitions, **numbers_in(system.field, {**constants, **put_in})}
        inner[name] = scope_of(system, names, terms.kinematics_inside(parts[name][0], system))
    outer = {**numbers_in(total.field, constants), **definitions}
    reader = _OutputScope(total, outer, inner, terms.kinematics(total))
    outputs = read_outputs(
        fields["outputs"], lambda name, node: (name, reader.output(node.with_text(name))), reader.output
    )
    used = words(map(fields.get, ("axes", "fixed", "map", "systems", "definitions", "outputs")))
    used |= inherited
    for name, node in (*fixed.items(), *entries.items()):
        if name not in (used if name in fixed else reader.met):
            raise node.error(f"no expression of the card uses {name}")
    return total, grid_map, outputs


def _determines_axes(grid_map: GridMap) -> bool:
    """Whether the invariants' Jacobian has full rank, so that a lookup can find the axes from them."""
    formula, place = grid_map.formula.only([*grid_map.real]), typical_place(grid_map.box)
    slopes = np.array([formula.derivative(axis)(place) for axis in grid_map.coordinates], float)
    for along in (0, 1):
        slopes /= np.abs(slopes).max(axis=along, keepdims=True, initial=np.finfo(float).tiny)
    return bool(slopes.size and np.linalg.matrix_rank(slopes, _LEAST_SINGULAR_VALUE) == len(place))


def _read_part(
    name: str, node: Node, scope: MapScope, folder: Path
) -> tuple[Named, dict[str, tuple[Node, MapEntry]]]:
    """A system, and each variable's text and function. One without a map is the card's of its name."""
    fields = node.fields(["system"], ["map"]) if isinstance(node.value, dict) else {"system": node}
    system = read_named(fields["system"], folder)
    entries = section(fields, "map").items()
    mapped = given_once(*({known_name(k, system.variables, v.place, "variable"): v} for k, v in entries))
    functions = {variable: scope.read(item) for variable, item in mapped.items()}
    for variable in system.variables:
        if variable not in functions and variable not in scope:
            raise node.error(
                f"the variable {variable} of {system.name} is neither in the map of {name}, "
                "nor an axis, nor in the card's 'fixed' or 'map'"
            )
    return system, {
        v: (mapped[v], functions[v]) if v in mapped else (node.with_text(v), scope[v])
        for v in system.variables
    }


class _OutputScope(TermScope):
    """The card's names. In ``part[...]`` the brackets hold an expression in the names of that system."""

    def __init__(
        self,
        total: DirectSum,
        names: Mapping[str, Any],
        scopes: Mapping[str, TermScope],
        kinematics: Kinematics,
    ) -> None:
        super().__init__(total.field, names, unknown=cache(self._inside), kinematics=kinematics)
        self.met: set[str] = set()
        self._parts, self._scopes = {part.name: part for part in total.parts}, scopes

    def read(self, node: Node) -> Value:
        # A long sum cannot be evaluated while it is parsed, as it may stand inside a part's brackets.
        with placed(node.place):
            return self.value(parse(node.text(), node.place, expanded=True))

    def _named(self, name: str) -> Value:
        if name not in self.field.names and name not in self.definitions:
            for part, scope in self._scopes.items():
                if name in scope.field.names or name in scope.definitions:
                    raise ExpressionError(f"{name} belongs to a system; say to which, as in {part}[{name}]")
        return super()._named(name)

    def _inside(self, call: Call) -> Quantity | None:
        if call.head not in self._parts:
            is_inner = len(call.arguments) == 1 and any(
                call.arguments[0] in s.definitions for s in self._scopes.values()
            )
            if is_inner and not is_function(str(call.head)):
                name = str(call.head)
                raise ExpressionError(f"there is no system {excerpt(name)}{suggestion(name, self._parts)}")
            return None
        part, scope = self._parts[str(call.head)], self._scopes[str(call.head)]
        if len(call.arguments) != 1:
            raise ExpressionError(f"{part.name}[...] takes one expression, such as {part.name}[F[1,1]]")
        self.met.add(part.name)
        term = moved(
            {"": scope.arithmetic.term(scope.value(call.arguments[0]))}, part.function, part.combination
        )
        return self.arithmetic.sum([*terms_among(term).values()])
