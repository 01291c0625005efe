"""The section ``choices`` of a card: named changes to it, such as the crossed channels of one process."""

import os
from collections.abc import Mapping, Sequence

from gridder.errors import suggestion
from gridder.reading.node import Node

_MERGED = ("fixed", "map", "axes", "definitions")
_REPLACED = ("system", "tolerance", "orders", "outputs")


def split_choices(name_or_path: str | os.PathLike[str]) -> tuple[str | os.PathLike[str], list[str]]:
    """Split CARD:CHOICE,CHOICE into the card and its choices, unless a file has that very name."""
    card, colon, choices = str(name_or_path).rpartition(":")
    if not colon or os.path.exists(os.path.expanduser(name_or_path)) or "/" in choices:
        return name_or_path, []
    return card, choices.split(",")


def with_choices(document: Node, fields: Mapping[str, Node], asked: Sequence[str]) -> dict[str, Node]:
    """The sections after the card's own ``choose``, and then after the choices that were ``asked`` for."""
    offered = fields["choices"].mapping() if "choices" in fields else {}
    changes = {name: node.fields([], [*_MERGED, *_REPLACED]) for name, node in offered.items()}
    own = fields["choose"].names() if "choose" in fields else []
    result = dict(fields)
    for name in [*own, *asked]:
        if name not in changes:
            hint = suggestion(name, changes)
            raise (fields["choose"] if name in own else document).error(
                f"the card has no choice '{name}'{hint}"
            )
        for key, node in changes[name].items():
            is_merged = key in _MERGED and key in result
            result[key] = (
                Node(result[key].mapping() | node.mapping(), node.file, node.line, node.key)
                if is_merged
                else node
            )
    return result
