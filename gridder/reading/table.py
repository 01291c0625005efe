"""Tables of points, as editors, scripts and spreadsheets save them."""

from __future__ import annotations

import csv
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from gridder.errors import InputError, suggestion
from gridder.reading.text import excerpt, read_text

_SEPARATORS = ("\t", ";", "|", ",", " ")
_COMMENT = ("#", "%", "!", "//")
_DECIMAL_COMMA = re.compile(r"[-+−]?\d*+,\d++(?:[eE][-+]?\d+)?")
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2},\d{3}")
_BROKEN_CELL = re.compile(r'(?<![^\n,;\t])"(?:[^"]|""){0,500}+"(?![^\n,;\t])')
_BRACKETED = re.compile(r"\([\d.]+\)")
_RULE = re.compile(r"[-=+|:\s]*")
_UNITS = re.compile(r"|-|[GMT]eV(\^?[2²])?|\[[^\]]*\]|\((?![-+−.\s]*+(?:\d|[Iij]\b))[^)]++\)")
_NUMBER_LIKE = re.compile(r"[-+−(.]*+\d[-+−\d.,/*^() eEdDIij]*+")
_ENERGY = re.compile(r"\b[kMGT]?eV")
_FUNCTION_OF = re.compile(
    r"\b(?:log\d*|lg|ln|sqrt|im|imag|imaginary|abs)\b|[%√]|10\^|\de[-+]?\d", re.IGNORECASE
)
_IMAGINARY = "(?:im|imag|imaginary)(?: part)?"
_SPREADSHEET_ERROR = re.compile(r"#(N/A|N/?[VBD]\b|[A-Z/0]{3,12}[!?])|#{4,}+[,;\t]")
_SUMMARY = re.compile(r"(grand |sub)?(totals?|sum|mean|average):?", re.IGNORECASE)
_INDICES = re.compile(r"(?<=\w)\[[-\w, ]{1,200}+\]")
_INDEX_COMMA = "\0"
"""The stand-in for a comma between indices is a character that no text holds."""
_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")


@dataclass(frozen=True)
class PointTable:
    """The wanted columns of a file, in the order of ``names``."""

    file: str
    names: tuple[str, ...]
    rows: list[list[str]]
    lines: list[int]
    others: dict[int, tuple[str, list[str]]] = field(default_factory=dict)
    """The title and the cells of each other column, by its number."""
    has_header: bool = True

    def place(self, index: int, name: str = "") -> str:
        return f"{self.file}, line {self.lines[index]}" + (f", column {name}" if name else "")


def read_points(
    path: str | os.PathLike[str],
    names: Sequence[str],
    *other_names: Sequence[str],
    optional: Sequence[str] = (),
) -> PointTable:
    """The columns of the first set of names that the header has. Without a header they are ``names``.

    Those of the ``optional`` columns that the header has follow them. Titles above the header,
    comments and empty rows are passed over.
    """
    file = str(path)
    lines = _numbered_lines(read_text(path))
    found = _find_header(lines, [names, *other_names], file)
    if found:
        position, separator, header, names = found
        taken = {column for name in names for column in _matches(header, name)}
        names = [*names, *(name for name in dict.fromkeys(optional) if set(_matches(header, name)) - taken)]
        columns = [_column(header, name, f"{file}, line {lines[position][0]}") for name in names]
        _check_titles(header, columns, names, f"{file}, line {lines[position][0]}")
        lines = lines[position + 1 :]
        for number, line in lines if 0 not in columns else ():
            if re.match(rf"#\d+{re.escape(separator)}", line):
                raise InputError(
                    f"{file}, line {number}: is '#' a label or a comment? Remove it, or add a space"
                )
    lines = [(n, line) for n, line in lines if not _is_comment(line) and _has_content(line)]
    if not lines:
        raise InputError(f"{file} holds no points")
    if not found:
        separator, header = _separator_without_header(*lines[0], names, file), list(names)
        columns = list(range(len(names)))
    others: dict[int, tuple[str, list[str]]] = {k: (t, []) for k, t in enumerate(header) if k not in columns}
    table = PointTable(file, tuple(names), [], [], others, bool(found))
    for number, line in lines:
        cells = _cells(line.partition(" #")[0], separator)
        if cells == header:
            continue
        if not table.rows and all(map(_UNITS.fullmatch, cells)):
            _check_units([cells[k] for k in columns if k < len(cells)], f"{file}, line {number}")
            continue
        if number == lines[-1][0] and _SUMMARY.fullmatch(cells[0]):
            raise InputError(
                f"{file}, line {number}: {excerpt(cells[0])} is a summary, not a point; remove the row"
            )
        # Between spaces an empty cell cannot be seen, and would shift the others.
        needed = len(header) if separator == " " else max(columns) + 1
        if len(cells) < needed or any(cells[len(header) :]):
            raise InputError(
                f"{file}, line {number}: {excerpt(line)} has {len(cells)} columns, not {len(header)}"
            )
        table.rows.append([cells[column] for column in columns])
        table.lines.append(number)
        for column, (_, kept) in others.items():
            kept.append(cells[column].replace("\v", "\n") if column < len(cells) else "")
    if not table.rows:
        raise InputError(f"{file} holds no points")
    _refuse_bracketed(table)
    _settle_decimal_commas(table)
    return table


def _numbered_lines(text: str) -> list[tuple[int, str]]:
    """The lines that are not blank. A quoted cell that holds a line break keeps its row together."""
    if '"' in text:
        text = _BROKEN_CELL.sub(lambda cell: cell[0].replace("\n", "\v"), text)
    lines, number = [], 1
    for line in text.split("\n"):
        if line.strip():
            lines.append((number, line))
        number += 1 + line.count("\v")
    return lines


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(_COMMENT) and not _SPREADSHEET_ERROR.match(line.lstrip())


def _has_content(line: str) -> bool:
    return bool(line.strip(" \t,;|\"'")) and not _RULE.fullmatch(line) and not line.lower().startswith("sep=")


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = " ".join(line.split())
    if "[" in line:  # The comma of a title such as sp[1,2] separates nothing.
        line = _INDICES.sub(lambda indices: "".join(indices[0].split()).replace(",", _INDEX_COMMA), line)
    try:
        quoted = '"' in line and next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        quoted = False
    return [cell.strip(" \t'“”").replace(_INDEX_COMMA, ",") for cell in quoted or line.split(separator)]


def _matches(header: list[str], name: str) -> list[int]:
    exact = [index for index, cell in enumerate(header) if cell == name]
    spellings = ((cell.lower(), _UNIT.sub("", cell[:200]).lower()) for cell in header)
    return exact or [index for index, forms in enumerate(spellings) if name.lower() in forms]


def _column(header: list[str], name: str, place: str) -> int:
    matches = _matches(header, name)
    if len(matches) > 1:
        raise InputError(f"{place}: two columns are called '{name}'")
    return matches[0]


def _check_titles(header: list[str], columns: list[int], names: Sequence[str], place: str) -> None:
    """Refuse a header which says that a column is not the whole, plain value of its variable."""
    titles = zip((header[column] for column in columns), names, strict=True)
    _check_units([title[len(name) :] for title, name in titles], place)
    for name in map(re.escape, names):
        pattern = re.compile(
            rf"{_IMAGINARY}[\s_.(\[]*{name}[)\]]?|{name}[\s_.(\[]*{_IMAGINARY}[)\]]?", re.IGNORECASE
        )
        for column, title in enumerate(header):
            if column not in columns and pattern.fullmatch(title[:200]):
                raise InputError(
                    f"{place}: the column {excerpt(title)} would be ignored; write a complex number in one "
                    "cell, as 3-1*I"
                )


def _check_units(units: list[str], place: str) -> None:
    for unit in units:
        if _FUNCTION_OF.search(unit):
            raise InputError(f"{place}: {excerpt(unit.strip())} is no plain unit; give the variable itself")
    if len(energies := sorted({name for unit in units for name in _ENERGY.findall(unit)})) > 1:
        raise InputError(f"{place}: the columns are in {' and '.join(energies)}, and units are not converted")


def _find_header(
    lines: list[tuple[int, str]], choices: list[Sequence[str]], file: str
) -> tuple[int, str, list[str], Sequence[str]] | None:
    """The last line above the numbers that names the columns. A title may mention them too."""
    found = None
    for position, (_, line) in enumerate(lines[:200]):
        bare = line.lstrip(" #%!/") if line.lstrip().startswith(_COMMENT) else line
        candidates = (
            (position, separator, header, names)
            for names in choices
            for separator in _SEPARATORS
            for header in [_cells(bare, separator)]
            if all(_matches(header, name) for name in names)
        )
        header_here = next(candidates, None)
        if found and not header_here and bare is line and _is_data(_cells(line, found[1])):
            break
        if header_here and not (found and bare is not line and not lines[found[0]][1].startswith(_COMMENT)):
            found = header_here
    if found:
        _refuse_data_above(lines[: found[0]], found[1], len(found[2]), file)
    return found


def _is_data(cells: list[str]) -> bool:
    return any(map(_NUMBER_LIKE.fullmatch, cells))


def _refuse_data_above(lines: list[tuple[int, str]], separator: str, width: int, file: str) -> None:
    for number, line in lines:
        cells = _cells(line, separator)
        if len(cells) == width > 1 and all(_is_data([cell]) for cell in cells):
            raise InputError(f"{file}, line {number}: numbers stand above the header")


def _separator_without_header(number: int, line: str, names: Sequence[str], file: str) -> str:
    place, wanted = f"{file}, line {number}", ", ".join(names)
    words = re.findall(r"(?<![\w.])[A-Za-z]\w*(?:\[[-\w,]+\])?", line.partition(" #")[0])
    if set(words) - {"I", "i"}:
        missing = next((name for name in names if name.lower() not in map(str.lower, words)), names[0])
        nearest = suggestion(missing, words).replace("valid name", "word there")
        raise InputError(f"{place}: no header names the columns {wanted}: '{missing}' is missing{nearest}")
    for separator in _SEPARATORS:
        cells = _cells(line.partition(" #")[0], separator)
        if len(cells) == len(names) and all(cells):
            return separator
    raise InputError(f"{place}: expected the {len(names)} columns {wanted}; add a header that names them")


def _refuse_bracketed(table: PointTable) -> None:
    """Refuse (2.5), which is -2.5 for spreadsheets and would pass for arithmetic."""
    for index, row in enumerate(table.rows):
        for name, cell in zip(table.names, row, strict=True):
            if _BRACKETED.fullmatch(cell):
                raise InputError(
                    f"{table.place(index, name)}: the brackets in {excerpt(cell)} may mean a minus sign; "
                    "write the number without them"
                )


def _settle_decimal_commas(table: PointTable) -> None:
    """Read 0,5 as 0.5, unless the file leaves open whether its commas group thousands."""
    commas = [(i, j) for i, row in enumerate(table.rows) for j, cell in enumerate(row) if "," in cell]
    if not commas:
        return
    has_points = any("." in cell for row in table.rows for cell in row)
    undecided = all(_THOUSANDS.fullmatch(table.rows[i][j]) for i, j in commas)
    for i, j in commas:
        cell = table.rows[i][j]
        if has_points or undecided or not _DECIMAL_COMMA.fullmatch(cell):
            raise InputError(
                f"{table.place(i, table.names[j])}: the comma in {excerpt(cell)} may mark decimals or "
                "thousands; write numbers with a decimal point and no grouping"
            )
        table.rows[i][j] = cell.replace(",", ".")
