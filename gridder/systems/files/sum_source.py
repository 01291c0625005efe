"""A direct sum as the text that a grid stores and that workers read."""

import json
from collections.abc import Callable, Mapping, Sequence

from gridder.reading.node import Node
from gridder.systems.direct_sum import DirectSum, direct_sum
from gridder.systems.files.sections import VERSION
from gridder.systems.model import SystemModel


def sum_source(sources: Mapping[str, str], spectators: Sequence[str]) -> str:
    """The text of a sum, from those of its parts. A system with several crossings is kept once."""
    distinct = list(dict.fromkeys(sources.values()))
    parts = {name: distinct.index(source) for name, source in sources.items()}
    return json.dumps({"version": VERSION, "parts": parts, "spectators": spectators, "sources": distinct})


def is_sum(document: Node) -> bool:
    return "parts" in document.mapping()


def sum_from_document(document: Node, from_source: Callable[[str], SystemModel]) -> DirectSum:
    document.check_version("system", VERSION)
    fields = document.plain()
    systems = [from_source(source) for source in fields["sources"]]
    return direct_sum({name: systems[int(k)] for name, k in fields["parts"].items()}, fields["spectators"])
