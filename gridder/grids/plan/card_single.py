"""A run card with one ``system``, whose variables it names as its own."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from gridder.errors import suggestion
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
from gridder.grids.plan.gridmap import Box, GridMap, composed
from gridder.reading.assignments import known_name
from gridder.reading.node import Node
from gridder.reading.text import excerpt
from gridder.systems.expressions.names import RESERVED, read_definitions
from gridder.systems.files.sum_source import sum_source
from gridder.systems.model import SystemModel
from gridder.systems.terms.of_system import scope_of


def read_single(
    fields: Mapping[str, Node], axes: Sequence[str], folder: Path, settle: Settle, box: Box
) -> tuple[SystemModel, GridMap, Outputs]:
    named, fixed = read_named(fields["system"], folder), section(fields, "fixed")
    used = words(map(fields.get, ("axes", "fixed", "map", "definitions", "outputs")))
    mapped = {
        key if key in used else known_name(key, named.variables, node.place, "variable"): node
        for key, node in section(fields, "map").items()
    }
    given = given_once(fields["axes"].by_name(), fixed, mapped)
    _check_names(named, fields["axes"], given, used)
    scope = MapScope(axes, fixed, mapped, box)
    entries = scope.entries()
    in_outputs = words(map(fields.get, ("definitions", "outputs")))
    scales = scale_axes(fields["axes"], scope, [entries[name] for name in named.variables], in_outputs)
    terms = CardNames(fields, axes, {name: (named, name, mapped.get(name)) for name in named.variables})
    values = exact_ones({name: entries[name] for name in named.variables if name not in terms.moving})
    system = named.system(values, settle)
    for name, node in given.items():
        if name not in named.variables and name in (*system.field.names, *system.outputs, *system.masters):
            raise node.error(f"the name {name} is taken: it has a meaning in {system.name}")
    grid_map = scope.map_to(system.variables, entries)
    own = read_definitions(fields.get("definitions"), [*given, *system.field.names, *system.outputs])
    if "outputs" not in fields:
        return system, grid_map, dict.fromkeys(system.default_outputs)

    in_outputs = {*in_outputs, *scales} - {*system.variables}
    steady = (name for name in (*fixed, *mapped) if name not in terms.moving)
    constants = exact_ones({name: entries[name] for name in steady if not grid_map.varies(entries[name])})
    others = {name: entry for name, entry in entries.items() if name in in_outputs and name not in constants}
    if others and (terms.moving or grid_map.inverse is None or len(exact_ones(others)) < len(others)):
        # The variables cannot express these names, so the system takes them along.
        invariants = (*system.variables, *scales)
        system = system_from_source(sum_source({"": system.source}, [*others]))
        grid_map, others = scope.map_to(system.variables, entries, invariants), {}
    names = numbers_in(system.field, constants) | own
    if others and grid_map.inverse is not None:
        variables = [system.field.symbol(name) for name in grid_map.real]
        coordinates = [composed(f, variables, system.field) for f in grid_map.inverse]
        names |= {name: composed(f, coordinates, system.field) for name, f in exact_ones(others).items()}
    reader = scope_of(system, names, terms.kinematics(system))
    outputs = read_outputs(
        fields["outputs"],
        lambda name, node: (known_name(name, system.outputs, node.place, "integral"), None),
        reader.output,
    )
    return system, grid_map, outputs


def _check_names(system: Named, axes: Node, given: Mapping[str, Node], used: Collection[str]) -> None:
    """Refuse a variable that is not given, and any other name that is not used."""
    missing = [name for name in system.variables if name not in given]
    for name, node in given.items():
        if name in RESERVED:
            raise node.error(f"the name {name} is taken: it has a meaning in {system.name}")
        if name not in system.variables and name not in used:
            raise node.error(
                f"{excerpt(name)} is not a variable of {system.name}, and no expression of the card uses it"
                + suggestion(name, missing or system.variables)
            )
    if missing:
        raise axes.error(
            f"the variable {missing[0]} of {system.name} is neither an axis, nor in 'fixed' or 'map'"
        )
