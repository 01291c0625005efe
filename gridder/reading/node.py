"""A piece of a user's document that knows where it stands."""

from __future__ import annotations

import re
from collections.abc import Collection
from fractions import Fraction
from typing import Any

from gridder.errors import InputError, suggestion
from gridder.reading import limits
from gridder.reading.assignments import expand_names, known_name, split_list
from gridder.reading.expression import parse
from gridder.reading.notation import standard_name
from gridder.reading.numbers import real_number
from gridder.reading.syntax import Tree
from gridder.reading.text import excerpt

_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class Node:
    """A mapping, a list, a scalar or nothing. Scalars stay text until their type is asked for."""

    __slots__ = ("file", "key", "line", "value")

    def __init__(
        self, value: dict[str, Node] | list[Node] | str | None, file: str, line: int = 0, key: str = ""
    ) -> None:
        self.value = value
        self.file = file
        self.line = line
        self.key = key

    @staticmethod
    def of(data: Any, file: str, key: str = "") -> Node:
        """The node of plain data. Nodes inside it keep their own places."""
        if isinstance(data, Node):
            return data
        if isinstance(data, dict):
            return Node({str(k): Node.of(item, file, str(k)) for k, item in data.items()}, file, key=key)
        if isinstance(data, list | tuple | range):
            return Node([Node.of(item, file, key) for item in data], file, key=key)
        return Node(None if data is None else str(data), file, key=key)

    @property
    def place(self) -> str:
        line = f", line {self.line}" if self.line else ""
        return self.file + line + (f", {self.key[:80]}" if self.key else "")

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")

    def with_text(self, text: str) -> Node:
        """A node with another value at the same place."""
        return Node(text, self.file, self.line, self.key)

    def plain(self) -> Any:
        """The value as dicts, lists and strings."""
        if isinstance(self.value, dict):
            return {key: item.plain() for key, item in self.value.items()}
        return [item.plain() for item in self.value] if isinstance(self.value, list) else self.value

    def children(self) -> Collection[Node]:
        """The values of a mapping or the items of a list. A scalar has none."""
        if isinstance(self.value, dict):
            return self.value.values()
        return self.value if isinstance(self.value, list) else ()

    def files(self) -> set[str]:
        """The files that this node and those below it were read from."""
        return {self.file}.union(*map(Node.files, self.children()))

    def mapping(self) -> dict[str, Node]:
        if self.value is not None and not isinstance(self.value, dict):
            raise self._mismatch("a mapping (key: value)")
        return self.value or {}

    def by_name(self) -> dict[str, Node]:
        """The node as a mapping whose keys are names, each in its standard spelling."""
        named: dict[str, Node] = {}
        for key, item in self.mapping().items():
            if named.setdefault(standard_name(key), item) is not item:
                raise item.error(f"{excerpt(key)} is given twice")
        return named

    def fields(self, required: Collection[str] = (), optional: Collection[str] = ()) -> dict[str, Node]:
        """The node as a mapping with fixed keys, in which letter case and '-' for '_' do not matter."""
        valid = [*required, *optional]
        by_spelling = {_spelling(name): name for name in valid}
        found: dict[str, Node] = {}
        for key, item in self.mapping().items():
            name = key if key in valid else by_spelling.get(_spelling(key))
            place = Node(None, item.file, item.line)
            if name is None:
                raise place.error(f"unknown key {excerpt(key)}{suggestion(key, valid)}")
            if name in found:
                raise place.error(f"the key '{name}' is given twice")
            found[name] = item
        for name in required:
            if name not in found:
                raise self.error(f"the key '{name}' is missing")
        return found

    def check_version(self, kind: str, newest: int) -> None:
        """Refuse a newer format. Do so first, since it may have keys that are unknown here."""
        for key, item in self.mapping().items():
            if key.lower() == "version" and item.integer(1) > newest:
                raise item.error(
                    f"this is version {item.text()[:9]} of the {kind} format, and this gridder reads "
                    f"version {newest}; upgrade gridder"
                )

    def items(self) -> list[Node]:
        """The node as a list. A single scalar counts as a list of one."""
        if isinstance(self.value, dict):
            raise self._mismatch("a list")
        return [self] if isinstance(self.value, str) else self.value or []

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self._mismatch("a single value")
        return self.value.strip()

    def names(self) -> list[str]:
        """The names of a list, or of one line with commas. Ranges such as J1..J9 are written out."""
        return expand_names((name for item in self.items() for name in split_list(item.text())), self.place)

    def expression(self) -> Tree:
        return parse(self.text(), self.place)

    def number(self) -> Fraction:
        return real_number(self.text(), self.place)

    def integer(self, lowest: int = -(2**62), highest: int = 2**62) -> int:
        number = self.number()
        if number.denominator != 1:
            raise self._mismatch("an integer")
        if not lowest <= number <= highest:
            bound = f"at least {lowest}" if number < lowest else f"at most {highest}"
            raise self.error(f"{excerpt(self.text())} is out of range: it must be {bound}")
        return int(number)

    def span(self, lowest: int, highest: int) -> range:
        """The integers of a range such as -2..0, or a single one."""
        first, dots, last = self.text().partition("..")
        low, high = (self.with_text(end).integer(lowest, highest) for end in (first, last if dots else first))
        if low > high:
            raise self.error(f"the range {excerpt(self.text())} is empty")
        return range(low, high + 1)

    def orders(self) -> tuple[int, ...]:
        """The powers of ε in ascending order, from a list of integers and ranges."""
        spans = (self.with_text(word).span(-limits.EPS_POWER, limits.EPS_POWER) for word in self.names())
        orders = tuple(sorted({order for span in spans for order in span}))
        if not orders:
            raise self.error("expected at least one order")
        return orders

    def boolean(self) -> bool:
        if self.text().lower() not in _TRUTH:
            raise self._mismatch("true or false")
        return _TRUTH[self.text().lower()]

    def choice(self, options: Collection[str]) -> str:
        return known_name(self.text(), options, self.place, "value")

    def _mismatch(self, expected: str) -> InputError:
        kinds = {dict: "a mapping", list: "a list", type(None): "nothing"}
        found = excerpt(self.value) if isinstance(self.value, str) else kinds[type(self.value)]
        return self.error(f"expected {expected}, found {found}")


def _spelling(key: str) -> str:
    return re.sub(r"[-_ ]", "", key.lower())
