"""The table that a reduction gives, and its file."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

from gridder.display.tables import html_table, listed
from gridder.errors import InputError
from gridder.families.family_file import FamilyFile
from gridder.families.tables.syntax import SYNTAXES, Contents, Rule, Syntax
from gridder.progress import stage
from gridder.reading.targets import FileKind, checked_target
from gridder.storage.location import Location

_OPENING_BYTES = 2**20


def table_target(path: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str]] = ()) -> Path:
    """The path of a table to write, whose ending gives its syntax."""
    syntax = SYNTAXES.get(Path(path).suffix.lower())
    if syntax is None:
        raise InputError(f"{path}: the name of a table must end in one of {', '.join(SYNTAXES)}")

    def recognises(target: Path) -> bool:
        with open(target, encoding="utf-8-sig", errors="replace") as file:
            return bool(syntax.opening.match(file.read(_OPENING_BYTES)))

    return checked_target(path, FileKind("table of gridder's", recognises), inputs)


class ReductionTable:
    """Integrals as combinations of masters.

    Attributes:
        masters: The plain integrals that the rules lead to, such as ``F[1,1]``.
    """

    def __init__(self, file: FamilyFile, masters: Sequence[str], rules: Mapping[str, Rule]) -> None:
        self._contents, self.masters = _contents(file, masters, rules), list(masters)

    def __repr__(self) -> str:
        return f"<Table of {self._contents.family}: {len(self)} integrals in {len(self.masters)} masters>"

    def _repr_html_(self) -> str:
        rows = [("integrals", listed(self._contents.rules)), ("masters", listed(self.masters))]
        return html_table(f"Table of {self._contents.family}", rows)

    def __len__(self) -> int:
        return len(self._contents.rules)

    @cached_property
    def rules(self) -> dict[str, dict[str, str]]:
        """The coefficient of each master in each integral, as text. An integral that is zero has none."""
        return dict(Syntax(self._contents).rules())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the table. The file appears whole or not at all.

        Args:
            path: A name that ends in ``.m`` for Mathematica, in ``.frm`` for FORM, or in ``.json``.
        """
        target = table_target(path)
        syntax, target = SYNTAXES[target.suffix.lower()](self._contents), target.resolve()
        if syntax.remarks:
            warnings.warn(f"Mathematica cannot take some names. {' '.join(syntax.remarks)}", stacklevel=2)
        with stage("writing the table"), Location(target.parent).writing(target.name) as file:
            file.writelines(piece.encode() for piece in syntax.pieces())


def _contents(file: FamilyFile, masters: Sequence[str], rules: Mapping[str, Rule]) -> Contents:
    family = file.request.family
    sentences = [
        *([file.fields["description"].text()] if "description" in file.fields else []),
        *file.numerators.legend(),
        f"The metric is {file.metric}, and d = {family.dimension} - 2 eps.",
        *(f"The square of {root.name} is {root.square}." for root in file.roots if root.is_declared),
    ]
    if file.terms.keys() & rules.keys():
        sentences.append("On their cuts, logarithms and powers have the i0 of the family file.")
    nameless = {root.name: root.square for root in file.roots if not root.is_declared}
    symbols = [name for name in family.field.names if name not in nameless]
    return Contents(file.name, sentences, symbols, nameless, masters, rules)
