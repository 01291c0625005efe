"""Lists of names, and of name=value, as they are typed on a command line."""

import re
from collections.abc import Collection, Iterable

from gridder.errors import InputError, suggestion
from gridder.reading import limits
from gridder.reading.notation import plain_notation, standard_name
from gridder.reading.text import excerpt

_RANGE = re.compile(r"([A-Za-z_]\w{0,99}?)(\d{1,9}) *\.\. *(?:\1)?(\d{1,9})")
_INDEXED_RANGE = re.compile(r"([A-Za-z]\w{0,99}\[)(\d{1,9})\] *\.\. *\1(\d{1,9})\]")


def split_list(text: str) -> list[str]:
    """The items between commas or semicolons. Those inside brackets, as in MI[1,0], do not count."""
    items, depth, start = [], 0, 0
    for mark in re.finditer(r"[,;()\[\]{}]", text):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if mark[0] in ",;" and depth == 0:
            items.append(text[start : mark.start()])
            start = mark.end()
    return [item.strip() for item in [*items, text[start:]] if item.strip()]


def expand_names(names: Iterable[str], place: str) -> list[str]:
    """The names, with each range such as J1..J9 or x[1]..x[8] written out."""
    expanded: list[str] = []
    for name in names:
        span = _RANGE.fullmatch(name) or _INDEXED_RANGE.fullmatch(name)
        if not span:
            expanded.append(re.sub(r"\s+", "", name) if "[" in name else name)
        elif 0 <= int(span[3]) - int(span[2]) < 10 * limits.MASTERS - len(expanded):
            closing = "]" if name.endswith("]") else ""
            expanded += [f"{span[1]}{number}{closing}" for number in range(int(span[2]), int(span[3]) + 1)]
        else:
            raise InputError(f"{place}: the range {excerpt(name)} is empty or too long")
    return expanded


def known_name(name: str, valid: Collection[str], place: str, kind: str = "name") -> str:
    """The valid name that is meant. Letter case matters only where it tells two names apart."""
    if name in valid or (name := standard_name(name)) in valid:
        return name
    matches = [candidate for candidate in valid if candidate.lower() == name.lower()]
    if len(matches) != 1:
        raise InputError(f"{place}: unknown {kind} {excerpt(name)}{suggestion(name, valid)}")
    return matches[0]


def parse_assignments(text: str, names: Collection[str] | None = None, place: str = "--at") -> dict[str, str]:
    """The text of each value in 'a=1,b=2', by its name. Any name outside ``names`` is refused."""
    plain = plain_notation(text, place).strip()
    if plain.startswith("{") and plain.endswith("}"):
        plain = plain[1:-1]
    assigned = {}
    for item in split_list(plain):
        name, *values = (part.strip() for part in re.split(r"=|->", item))
        if len(values) != 1 or not name or not values[0]:
            raise InputError(f"{place}: {excerpt(item)} is not of the form name=value, as in a=1/2,b=0.1")
        name = standard_name(name) if names is None else known_name(name, names, place)
        if name in assigned:
            raise InputError(f"{place}: {excerpt(name)} is given twice")
        assigned[name] = values[0]
    return assigned
