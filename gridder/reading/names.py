"""Names as users write them: a word such as s12, or a word with indices such as z[1] or sp[1,2]."""

import re
from collections.abc import Iterator, Mapping

from gridder.reading.node import Node
from gridder.reading.notation import plain_notation

_PLAIN = r"[A-Za-z][A-Za-z0-9_]{0,99}"
_INDEX = rf"(?:0|-?[1-9][0-9]{{0,8}}|{_PLAIN})"
_SYMBOL = re.compile(rf"(?P<word>{_PLAIN})(?P<indices>\[{_INDEX}(?:,{_INDEX}){{0,19}}\])?")
_FUNCTIONS = ("Sqrt", "Log", "Exp", "Power", "Plus", "Times", "Rational", "Complex", "List", "O")
_WORD = re.compile(r"[A-Za-z$][\w$]*+")
_INDEXED = re.compile(r"(?<![A-Za-z$])[A-Za-z$][\w$]{0,99}+\s*+\[[^\[\]]{0,200}+\]")
_NUMBERED = re.compile(r"(?<![\w$])[A-Za-z$][\w$]{0,99}+\s*+\[[-\d,\s]{1,200}+\]")


def is_symbol(name: str) -> bool:
    """Whether a name, in its standard spelling, may be that of a variable, a root or a momentum."""
    found = _SYMBOL.fullmatch(name)
    return found is not None and not (found["indices"] and found["word"] in _FUNCTIONS)


def scalars(node: Node) -> Iterator[Node]:
    """Yield all the single values below a node, except its zeros."""
    if isinstance(node.value, str):
        yield node
    for item in node.children():
        if item.value != "0":
            yield from scalars(item)


def names_in(node: Node) -> set[str]:
    """The names in all values below a node. Nothing is parsed, so x[1] is one name and Log[x] is three."""
    names: set[str] = set()
    for item in scalars(node):
        text = plain_notation(item.text(), item.place)
        if "[" in text:
            names.update("".join(name.split()) for name in set(_INDEXED.findall(text)))
            text = _NUMBERED.sub(" ", text)
        names.update(_WORD.findall(text))
    return names


def names_reached(node: Node, definitions: Mapping[str, Node]) -> set[str]:
    """The names in a node, and in the definitions that it uses."""
    names: set[str] = set()
    pending = [node]
    while pending:
        new = names_in(pending.pop()) - names
        names |= new
        pending += [definitions[name] for name in new if name in definitions]
    return names
