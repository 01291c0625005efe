"""The outputs in a recipe: the coefficients of each combination as text, and each term in named parts."""

from collections.abc import Callable, Mapping
from itertools import count
from typing import Any

from gridder.algebra.exact import Point
from gridder.algebra.functions import Combination
from gridder.algebra.terms import Output, Term, has_terms, steps_of, terms_among
from gridder.grids.plan.coefficient_text import coefficient_reader, text_of_coefficient
from gridder.reading.node import Node
from gridder.systems.model import SystemModel
from gridder.systems.terms.scope import TermScope
from gridder.systems.terms.text import written

PLACE = "the grid's plan"


def settled_outputs(
    system: SystemModel, outputs: Mapping[str, Output | None], point: Callable[[], Point]
) -> Mapping[str, Output]:
    """The outputs, among them the system's own, with the first orders that their terms depend on."""
    every = {name: system.outputs[name] if output is None else output for name, output in outputs.items()}
    if not has_terms(every):
        return every
    # Imported late, as it loads the generalised series.
    from gridder.solver.transport.leading_orders import with_leading_orders

    return with_leading_orders(system, every, point)


def outputs_as_data(system: SystemModel, outputs: Mapping[str, Output | None]) -> dict[str, Any]:
    """The entries of a recipe that hold its outputs. None stands for the system's own of that name."""

    def coefficients(combination: Combination) -> dict[int, str]:
        return {
            master: text_of_coefficient(system, master, combination[master]) for master in sorted(combination)
        }

    terms, names = terms_among(outputs), (f"${number}" for number in count(1))
    parts = {step: next(names) for step in steps_of(terms.values()) if step.head == "linear"}
    texts, definitions = written(terms, parts, names)
    own = {
        name: texts[name] if isinstance(output, Term) else None if output is None else coefficients(output)
        for name, output in outputs.items()
    }
    steps = {name: coefficients(part.value) for part, name in parts.items()} | definitions
    return {"outputs": own} | ({"steps": steps} if steps else {})


def outputs_from_data(system: SystemModel, data: Mapping[str, Any]) -> dict[str, Output]:
    read = coefficient_reader(system, PLACE)

    def entry(item: str | Mapping[str, str]) -> Any:
        return (
            Node(item, PLACE) if isinstance(item, str) else {int(m): read(text) for m, text in item.items()}
        )

    scope = TermScope(system.field, {name: entry(item) for name, item in data.get("steps", {}).items()})
    for name in scope.definitions:
        scope.value(name)  # In this order no step waits for another.
    entries = {
        name: system.outputs[name] if item is None else entry(item) for name, item in data["outputs"].items()
    }
    return {name: scope.output(own) if isinstance(own, Node) else own for name, own in entries.items()}
