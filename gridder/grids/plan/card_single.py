"""A run card with one ``system``, whose variables it names as its own."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from gridder.algebra.functions import Field
from gridder.errors import suggestion
from gridder.families.boundaries import system_from_source
from gridder.grids.plan.card_functions import (
    Outputs,
    check_axes_matter,
    given_once,
    read_constants,
    read_map,
    read_outputs,
    section,
    words,
)
from gridder.grids.plan.card_systems import Named, Settle, numbers_in, read_named
from gridder.grids.plan.gridmap import GridMap, composed
from gridder.reading.assignments import known_name
from gridder.reading.node import Node
from gridder.reading.text import excerpt
from gridder.systems.expressions.names import RESERVED, read_definitions
from gridder.systems.files.outputs import read_combination
from gridder.systems.files.sum_source import sum_source
from gridder.systems.model import SystemModel


def read_single(
    fields: Mapping[str, Node], axes: Sequence[str], folder: Path, settle: Settle
) -> tuple[SystemModel, GridMap, Outputs]:
    named, fixed = read_named(fields["system"], folder), section(fields, "fixed")
    mapped = {
        known_name(key, named.variables, node.place, "variable"): node
        for key, node in section(fields, "map").items()
    }
    given = given_once(fields["axes"].by_name(), fixed, mapped)
    in_outputs = words(map(fields.get, ("definitions", "outputs")))
    _check_names(named, fields["axes"], given, in_outputs | words([*fixed.values(), *mapped.values()]))
    field = Field(axes)
    functions = read_map(field, fixed, mapped)
    values = {name: functions[name] for name in named.variables}
    check_axes_matter(fields["axes"], values.values())
    system = named.system(values, settle)
    for name, node in given.items():
        if name not in named.variables and name in (*system.field.names, *system.outputs, *system.masters):
            raise node.error(f"the name {name} is taken: it has a meaning in {system.name}")
    grid_map = GridMap(field, system.variables, tuple(functions[name] for name in system.variables))
    own = read_definitions(fields.get("definitions"), [*given, *system.field.names, *system.outputs])
    if "outputs" not in fields:
        return system, grid_map, dict.fromkeys(system.default_outputs)

    spectators = [axis for axis in axes if axis in in_outputs and axis not in system.variables]
    if spectators and grid_map.inverse is None:
        # The variables cannot express these axes, so the system takes them along.
        invariants, system = system.variables, system_from_source(sum_source({"": system.source}, spectators))
        grid_map = GridMap(field, system.variables, tuple(functions[v] for v in system.variables), invariants)
    put_in = {name: value for name, value in values.items() if name not in system.variables}
    names = read_constants(system.field, fixed) | numbers_in(system.field, put_in) | own
    if grid_map.inverse is not None:
        variables = [system.field.symbol(name) for name in grid_map.real]
        names |= {
            a: composed(f, variables, system.field) for a, f in zip(axes, grid_map.inverse, strict=True)
        }
    outputs = read_outputs(
        fields["outputs"],
        lambda name, node: (known_name(name, system.outputs, node.place, "integral"), None),
        lambda node: read_combination(system, node.text(), node.place, names),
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
