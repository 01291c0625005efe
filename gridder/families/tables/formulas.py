"""The rules of integrals that are more than linear combinations, such as m2^ε·F[2,1] - 1/ε."""

from collections import defaultdict
from collections.abc import Mapping

from gridder.algebra.terms import Term, steps_of
from gridder.errors import InputError
from gridder.families.tables.syntax import Rule
from gridder.reading import limits
from gridder.systems.terms.text import text_of_step

REST = "1"
"""The key of all that is not linear in the masters: terms without one, products, and conjugates."""

Texts = dict[str, str]


def formula_rule(name: str, term: Term, parts: Mapping[Term, Rule]) -> Rule:
    """The coefficient of each master in a term, and its rest, from the rules of its linear ``parts``."""
    found: dict[Term, Texts] = {}
    for step in steps_of([term]):
        if step.head == "linear":
            found[step] = {master: str(coefficient) for master, coefficient in parts[step].items()}
        else:
            found[step] = _applied(step, [found[argument] for argument in step.arguments])
        if sum(map(len, found[step].values())) > limits.FILE_BYTES:
            raise InputError(
                f"the formula of {name} is longer than the limit of {limits.FILE_BYTES >> 20} MiB"
            )
    return found[term]


def _applied(step: Term, arguments: list[Texts]) -> Texts:
    if step.head == "Start":
        return arguments[0]
    if step.head == "Plus":
        summands = defaultdict(list)
        for key, text in (entry for argument in arguments for entry in argument.items()):
            summands[key].append(text)
        return {key: text_of_step(step, texts) for key, texts in summands.items()}
    linear = [argument for argument in arguments if argument.keys() != {REST}]
    if step.head == "Times" and len(linear) == 1:
        factors = [argument[REST] for argument in arguments if argument is not linear[0]]
        return {key: text_of_step(step, [*factors, text]) for key, text in linear[0].items()}
    return {REST: text_of_step(step, list(map(_whole, arguments)))}


def _whole(texts: Texts) -> str:
    return " + ".join(text if key == REST else f"{key}*({text})" for key, text in texts.items()) or "0"
