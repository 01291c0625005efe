"""The names that a system file may introduce."""

from collections.abc import Collection, Iterable, Sequence

from gridder.reading import limits
from gridder.reading.assignments import expand_names, known_name
from gridder.reading.expression import parse
from gridder.reading.names import is_symbol
from gridder.reading.node import Node
from gridder.reading.notation import standard_name
from gridder.reading.syntax import ExpressionError, name_of
from gridder.reading.text import excerpt

RESERVED = ("eps", "I")


def check_symbols(names: Iterable[str], node: Node, taken: Collection[str] = ()) -> None:
    """Refuse what cannot name a variable, a root or a momentum."""
    for name in names:
        if not is_symbol(name):
            raise node.error(
                f"{excerpt(name)} is not a name: use a letter, then letters, digits or '_', "
                "and perhaps indices as in z[1]"
            )
    check_new(names, node, taken)


def check_new(names: Iterable[str], node: Node, taken: Collection[str]) -> None:
    seen = {*RESERVED, *taken}
    for name in names:
        if name in seen:
            raise node.error(f"the name {excerpt(name)} is already in use")
        seen.add(name)


def spelt(text: str, node: Node) -> str:
    """The name of a master, output or definition as expressions know it: a word, perhaps with indices."""
    if is_symbol(text):
        return text
    name = name_of(parse(text, node.place)) if len(text) <= 200 else None
    if name is None:
        raise node.error(f"{excerpt(text)} is not a name such as J1 or MI[1,0,2]")
    return name


def symbol_list(node: Node) -> list[str]:
    names = [standard_name(name) for name in node.names()]
    check_symbols(names, node)
    return names


def read_definitions(node: Node | None, taken: Collection[str]) -> dict[str, Node]:
    """A mapping from names to expressions, or a list of such mappings."""
    definitions: dict[str, Node] = {}
    groups = [] if node is None else node.value if isinstance(node.value, list) else [node]
    for group in groups:
        for key, item in group.mapping().items():
            name = spelt(key, item)
            if name in definitions or name in taken or name in RESERVED:
                raise item.error(f"the name {excerpt(name)} is already in use")
            item.text()
            definitions[name] = item
    return definitions


def check_definition_chain(name: str, pending: Sequence[str]) -> None:
    if name in pending:
        raise ExpressionError(f"the definition of {excerpt(name)} refers to itself")
    if len(pending) >= limits.NESTING // 4:
        raise ExpressionError(f"definitions are nested more than {limits.NESTING // 4} deep")


class Masters:
    """The masters of a system, which are found by name or by number from 1."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = tuple(names)
        self._indices = {name: index for index, name in enumerate(self.names)}

    def __len__(self) -> int:
        return len(self.names)

    def index(self, key: str, node: Node) -> int:
        if key.isdecimal():
            return node.with_text(key).integer(1, len(self)) - 1
        return self._indices[known_name(spelt(key, node), self._indices, node.place, "master")]

    def assigned(self, node: Node, what: str) -> dict[int, Node]:
        """The items of a list with one for each master, or of a mapping from some of the masters."""
        if not isinstance(node.value, dict):
            items = node.items()
            if len(items) != len(self):
                raise node.error(f"there are {len(items)} {what} for {len(self)} masters")
            return dict(enumerate(items))
        found: dict[int, Node] = {}
        for key, item in node.value.items():
            for name in expand_names([key], item.place):
                if found.setdefault(self.index(name, item), item) is not item:
                    raise item.error(f"{excerpt(name)} is given twice")
        return found
