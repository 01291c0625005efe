"""The loading of systems by name or by path."""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from gridder.algebra.flint_state import one_at_a_time
from gridder.errors import InputError, suggestion
from gridder.progress import stage
from gridder.reading.document import load_document, parse_document
from gridder.reading.node import Node
from gridder.reading.python_data import document_of
from gridder.reading.text import excerpt
from gridder.systems.files.includes import has_files_by_order, with_files
from gridder.systems.files.kept import kept_or_built
from gridder.systems.files.sections import VERSION, system_fields, system_name
from gridder.systems.model import BoundarySource, SystemModel

BUNDLED = Path(__file__).parent.parent / "bundled"
_KEPT = 8
SourceMaker = Callable[[SystemModel], BoundarySource] | None
"""A maker builds the source of boundaries of a derived system, which cannot be solved without one."""
_loaded: dict[tuple[bytes, SourceMaker], SystemModel] = {}


@one_at_a_time()
def load_model(
    name_or_path: str | os.PathLike[str] | Mapping[str, Any], maker: SourceMaker = None
) -> SystemModel:
    """A bundled system by its name, or the system of a file or a mapping (docs/systems.md)."""
    document, source = _read(name_or_path)
    return _system(source, maker, document, check=name_or_path not in bundled_names())


def bundled_names() -> list[str]:
    return sorted(path.stem for path in BUNDLED.glob("*.yaml"))


def bundled_name_of(system: SystemModel) -> str | None:
    """The name of the bundled system that has the same contents, whatever this one is called."""
    # A far larger file cannot have the same contents, and takes seconds to load.
    names = [n for n in bundled_names() if (BUNDLED / f"{n}.yaml").stat().st_size < 4 * len(system.source)]
    names.sort(key=lambda name: name != system.name)
    return next((name for name in names if load_model(name).digest == system.digest), None)


def system_source(name_or_path: str | os.PathLike[str]) -> str:
    """The system as one JSON text that points at no files."""
    return _read(name_or_path)[1]


@one_at_a_time()
def system_from_source(source: str, maker: SourceMaker = None) -> SystemModel:
    return _system(source, maker)


def is_as_loaded(system: SystemModel) -> bool:
    """Whether a system's digest surely says what it holds, which that of a changed copy does not."""
    return any(system is each for each in list(_loaded.values()))


def _system(
    source: str, maker: SourceMaker, document: Node | None = None, check: bool = False
) -> SystemModel:
    """The system of a source, whether recent, cached or new. A stored source has no ``document``."""
    key = hashlib.sha256(source.encode()).digest(), maker
    if system := _loaded.pop(key, None):
        _loaded[key] = system
        if check:
            _check(system)
        return system
    system = kept_or_built(
        source, document, partial(_built, source, document, maker), _check if check else None
    )
    if maker and system.family:
        system = replace(system, boundary_source=maker(system))
    _loaded[key] = system
    for old in list(_loaded)[:-_KEPT]:
        _loaded.pop(old, None)
    return system


@stage("checking that the equations are consistent")
def _check(system: SystemModel) -> None:
    # Imported late, as a bundled or cached system needs no check.
    from gridder.systems.consistency import check_consistency

    check_consistency(system)


@stage("setting up the equations")
def _built(source: str, document: Node | None, maker: SourceMaker) -> SystemModel:
    """Build a system. Only a stored source can be a sum: a user's file with such keys is refused before."""
    # Imported late, as a system from the cache needs none of this.
    from gridder.systems.files.build import system_from_document
    from gridder.systems.files.sum_source import is_sum, sum_from_document

    is_stored = document is None
    document = document or parse_document(source, "the stored system")
    system = (
        sum_from_document(document, partial(system_from_source, maker=maker))
        if is_sum(document)
        else system_from_document(document, is_stored)
    )
    return replace(system, source=source)


def _read(name_or_path: str | os.PathLike[str] | Mapping[str, Any]) -> tuple[Node, str]:
    if isinstance(name_or_path, Mapping):
        return _with_source(document_of(name_or_path, "system"), Path())
    if not isinstance(name_or_path, str | os.PathLike):
        raise InputError(
            f"a system is given by its name, its path or a mapping, not by {excerpt(repr(name_or_path))}"
        )
    name = os.fspath(name_or_path)
    if name in bundled_names() and isinstance(name_or_path, str):
        return _read_bundled(name)
    if os.path.isdir(name):
        raise InputError(
            f"{name} is a folder, not a system file; `gridder import` reads other programs' folders"
        )
    if not os.path.exists(name):
        raise InputError(
            f"{name[:300]!r} is neither a file nor a bundled system{suggestion(name, bundled_names())}"
        )
    return _read_file(Path(name))


@cache
def _read_bundled(name: str) -> tuple[Node, str]:
    return _read_file(BUNDLED / f"{name}.yaml")


@stage("reading the system")
def _read_file(path: Path) -> tuple[Node, str]:
    return _with_source(load_document(path), path.parent)


def _with_source(document: Node, folder: Path) -> tuple[Node, str]:
    system_fields(document)
    document = with_files(document, folder)
    fields = system_fields(document)
    if "complete" not in fields and has_files_by_order(fields["equations"]):
        document.mapping()["complete"] = document.with_text("false")
    fields = system_fields(document)
    content = {key: item.plain() for key, item in fields.items()}
    content |= {"version": VERSION, "name": system_name(document, fields)}
    return document, json.dumps(content, ensure_ascii=False)
