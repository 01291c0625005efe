"""Terms as text, which ``TermScope`` reads back with the same orders and the same i0."""

from collections import Counter
from collections.abc import Iterator, Mapping

from gridder.algebra.terms import Term, steps_of

LONGEST = 10_000
"""A text without definitions is cut off here, since shared terms could double it at each step."""


def text_of_term(term: Term) -> str:
    """A term without its i0, for a message or as a closed form."""
    texts: dict[Term, str] = {}
    for step in steps_of([term]):
        inner = [texts[argument] for argument in step.arguments]
        text = "integrals" if step.head == "linear" else inner[0] if step.head == "Start" else ""
        texts[step] = (text or text_of_step(step, inner))[:LONGEST]
    return texts[term]


def written(
    terms: Mapping[str, Term], parts: Mapping[Term, str], names: Iterator[str]
) -> tuple[dict[str, str], dict[str, str]]:
    """The text of each term, and definitions of the steps that several share, which take these ``names``.

    ``parts`` has the text of each linear part.
    """
    steps, definitions = steps_of(terms.values()), dict[str, str]()
    uses = Counter([*terms.values(), *(argument for step in steps for argument in step.arguments)])
    texts = dict(parts)
    for step in (step for step in steps if step not in parts):
        inner = [texts[argument] for argument in step.arguments]
        if step.slopes is not None:
            groups = []
            for group in step.slopes:
                slopes, shared = written({str(k): slope for k, slope in enumerate(group)}, {}, names)
                definitions |= shared
                groups.append("{" + ", ".join(slopes.values()) + "}")
            inner[0] = f"Beside[{', '.join([inner[0], *groups])}]"
        texts[step] = text_of_step(step, inner)
        if uses[step] > 1 and step.arguments:
            definitions[name := next(names)] = texts[step]
            texts[step] = name
    return {name: texts[term] for name, term in terms.items()}, definitions


def text_of_step(step: Term, inner: list[str]) -> str:
    """An operation on the texts of its arguments."""
    match step.head:
        case "function":
            return str(step.value)
        case "constant":
            return str(step.value.text)
        case "Plus":
            return " + ".join(inner)
        case "Times":
            return "*".join(f"({text})" for text in inner)
        case "Inverse":
            return f"1/({inner[0]})"
        case "Power":
            exponent = " + ".join(text for text in (str(step.value), inner[1]) if text != "0")
            return f"({inner[0]})^({exponent or 0})"
        case "PolyLog":
            return f"PolyLog[{step.value}, {inner[0]}]"
        case "Start":
            return inner[0] if step.value is None else f"Start[{inner[0]}, {step.value}]"
    return f"{step.head}[{inner[0]}]"
