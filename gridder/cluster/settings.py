"""The section ``cluster`` of a run card (docs/clusters.md)."""

import re
from typing import Any

from gridder.cluster.request import BatchSettings
from gridder.cluster.systems.base import BatchSystem
from gridder.cluster.systems.known import SYSTEMS
from gridder.reading.node import Node
from gridder.reading.text import excerpt

_WORD = r"[\w@%+=:,./][\w@%+=:,./-]*"
_SECONDS = {"s": 1, "sec": 1, "second": 1, "m": 60, "min": 60, "minute": 60, "h": 3600, "hour": 3600}
_SECONDS |= {"d": 86400, "day": 86400}
_SHORTEST_JOB, _LONGEST_JOB = 10, 365 * 86400


def read_settings(section: Node | None) -> BatchSettings | None:
    if section is None or section.value is None:
        return None
    system: type[BatchSystem]
    readers = {
        "jobs": lambda node: node.integer(1, 10_000),
        "cores": lambda node: node.integer(1, 1024),
        "memory": _memory,
        "walltime": _walltime,
        "queue": _word,
        "account": _word,
        "directives": lambda node: tuple(_directive(item, system) for item in node.items()),
        "modules": lambda node: tuple(map(_word, node.items())),
        "environment": lambda node: _environment(node, system),
        "python": lambda node: _line(node, system),
        "folder": _word,
        "host": _word,
        "interface": _word,
        "port": lambda node: node.integer(0, 65535),
        "tls": Node.boolean,
    }
    nodes = section.fields(required=("system",), optional=readers)
    system = SYSTEMS[nodes.pop("system").choice(tuple(SYSTEMS))]
    values: dict[str, Any] = {
        key: readers[key](node) for key, node in nodes.items() if node.value is not None
    }
    settings = BatchSettings(system.name, **values)
    if settings.host and settings.interface:
        raise nodes["interface"].error("give either 'host' or 'interface'")
    for key, objection in system(settings).objections():
        raise nodes[key].error(objection)
    return settings


def _word(node: Node) -> str:
    """Read text that means nothing to a shell or to a batch system's parser."""
    if not re.fullmatch(_WORD, node.text(), re.ASCII):
        raise node.error(f"{excerpt(node.text())} may hold only letters, digits and _ @ % + = : , . / -")
    return node.text()


def _line(node: Node, system: type[BatchSystem]) -> str:
    """Read text that can be quoted on one line of a job script."""
    text = node.text()
    if not text.isprintable() or text.endswith("\\"):
        raise node.error(f"{excerpt(text)} must be one line of printable text, with no backslash at its end")
    if system.expands_dollar and "$" in text:
        raise node.error(f"{excerpt(text)} holds a '$', which {system.title} would expand")
    return text


def _directive(node: Node, system: type[BatchSystem]) -> str:
    text = _line(node, system)
    form, example = system.directive_form
    if not re.fullmatch(form, text):
        raise node.error(f"{excerpt(text)} is not an option of {system.name}, which has the form '{example}'")
    return text


def _environment(node: Node, system: type[BatchSystem]) -> dict[str, str]:
    for name, value in node.mapping().items():
        if not re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII):
            raise value.error(f"{excerpt(name)} is not the name of an environment variable")
    return {name: _line(value, system) if value.value else "" for name, value in node.mapping().items()}


def _memory(node: Node) -> int:
    """Read a size in bytes. Batch systems count in powers of two, whichever way the unit is spelt."""
    match = re.fullmatch(r"(\d{1,9}(?:\.\d{1,9})?)\s*([mg])(?:i?b)?", node.text().lower())
    size = int(float(match[1]) * {"m": 2**20, "g": 2**30}[match[2]]) if match else 0
    if size < 2**28:
        raise node.error(f"expected at least 256 MB, with a unit as in '2 GB', found {excerpt(node.text())}")
    return size


def _walltime(node: Node) -> int:
    text, seconds = node.text().lower(), 0.0
    if clock := re.fullmatch(r"(?:(\d{1,9})-)?(\d{1,9}):([0-5]\d):([0-5]\d)", text):
        seconds = sum(
            int(part or 0) * unit for part, unit in zip(clock.groups(), (86400, 3600, 60, 1), strict=True)
        )
    elif amount := re.fullmatch(r"(\d{1,9}(?:\.\d{1,9})?)\s*([a-z]+?)s?", text):
        seconds = float(amount[1]) * _SECONDS.get(amount[2], 0) * (not text.endswith("ms"))
    if not _SHORTEST_JOB <= seconds <= _LONGEST_JOB:
        # Two fields are minutes and seconds to SLURM, and hours and minutes to LSF.
        raise node.error(
            f"expected a time from 10 s to a year, as '2 h' or '02:00:00', found {excerpt(text)}"
        )
    return round(seconds)
