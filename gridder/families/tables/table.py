"""The table that a reduction gives, and its file."""

import os
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

from gridder.algebra.functions import Algebraic, Combination
from gridder.display.tables import html_table, listed
from gridder.errors import InputError
from gridder.families.family_file import FamilyFile
from gridder.families.tables.syntax import SYNTAXES, Syntax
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

    def __init__(self, file: FamilyFile, masters: Sequence[str], rows: Mapping[str, Combination]) -> None:
        self._file, self._rows, self.masters = file, rows, list(masters)

    def __repr__(self) -> str:
        return f"<Table of {self._file.name}: {len(self)} integrals in {len(self.masters)} masters>"

    def _repr_html_(self) -> str:
        rows = [("integrals", listed(self._rows)), ("masters", listed(self.masters))]
        return html_table(f"Table of {self._file.name}", rows)

    def __len__(self) -> int:
        return len(self._rows)

    @cached_property
    def rules(self) -> dict[str, dict[str, str]]:
        """The coefficient of each master in each integral, as text. An integral that is zero has none."""
        text_of = self._texts(self._syntax(Syntax))
        return {
            name: {self.masters[k]: text_of(c) for k, c in row.items()} for name, row in self._rows.items()
        }

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the table. The file appears whole or not at all.

        Args:
            path: A name that ends in ``.m`` for Mathematica, in ``.frm`` for FORM, or in ``.json``.
        """
        target = table_target(path)
        syntax, target = self._syntax(SYNTAXES[target.suffix.lower()]), target.resolve()
        if syntax.remarks:
            warnings.warn(f"Mathematica cannot take some names. {' '.join(syntax.remarks)}", stacklevel=2)
        with stage("writing the table"), Location(target.parent).writing(target.name) as file:
            for piece in syntax.pieces(self._heading(), self.masters, self._rows, self._texts(syntax)):
                file.write(piece.encode())

    def _syntax(self, kind: type[Syntax]) -> Syntax:
        field = self._file.request.family.field
        nameless = {root.name: root.square for root in self._file.roots if not root.is_declared}
        return kind([name for name in field.names if name not in nameless], self._rows, nameless)

    def _texts(self, syntax: Syntax) -> Callable[[Algebraic], str]:
        """The writer of coefficients, which keeps the text of each until its last use."""
        uses = Counter(id(coefficient) for row in self._rows.values() for coefficient in row.values())
        kept: dict[int, str] = {}

        def text_of(coefficient: Algebraic) -> str:
            key = id(coefficient)
            text = kept.pop(key, None) or syntax.coefficient(coefficient)
            uses[key] -= 1
            if uses[key]:
                kept[key] = text
            return text

        return text_of

    def _heading(self) -> list[str]:
        file = self._file
        return [
            file.name,
            *([file.fields["description"].text()] if "description" in file.fields else []),
            *file.numerators.legend(),
            f"The metric is {file.metric}, and d = {file.request.family.dimension} - 2 eps.",
            *(f"The square of {root.name} is {root.square}." for root in file.roots if root.is_declared),
        ]
