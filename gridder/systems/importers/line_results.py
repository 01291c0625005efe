"""LINE's values at a point: the result file of a run, or what it stores under points/."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path
from typing import Any

from flint import acb, arb, ctx

from gridder.algebra.exact import rational
from gridder.errors import InputError
from gridder.reading.assignments import parse_assignments, split_list
from gridder.reading.node import Node
from gridder.reading.syntax import Real, walk
from gridder.reading.text import excerpt, read_text
from gridder.systems.expressions.names import spelt
from gridder.systems.importers.line_fit import measured_places

STORED = "sol_interp.txt"
_MOST_SAMPLES, _FIT_BITS = 300, 1024
_NUMBER = r"([^\s(),]++)(?:,\s*+|\s++)([^\s(),]++)"
_PAIR = re.compile(rf"\(\s*+{_NUMBER}\s*+\)")
_MASTER = re.compile(r"n\.\s*+(\d{1,9}+)\s*+[,;]?\s*+(.*)", re.IGNORECASE)
_COEFFICIENT = re.compile(rf"(?:eps\s*+\^\s*+\(?([-+]?\d{{1,3}})\)?\s*+:\s*+)?{_PAIR.pattern}", re.IGNORECASE)
_SETTING = re.compile(r"^\s*+(ord|prec)\w*+\s*+:\s*+(\S++)", re.MULTILINE | re.IGNORECASE)
_POINT = re.compile(r"^\s*+point\s*+:\s*+\[([^\]]*+)\]", re.MULTILINE | re.IGNORECASE)

Coefficients = dict[int, list[Node]]
"""The real and the imaginary part, by the power of ε."""


@dataclass
class LineResults:
    """The values that LINE gives for the masters at one point."""

    by_master: dict[str, Coefficients]
    point: dict[str, Node] = field(default_factory=dict)
    places: dict[str, list[float]] | None = None
    """The right decimal places of each coefficient, where more are printed."""
    highest: int | None = None
    """The last order that LINE reports, where it stores more."""


def rows_of(path: Path) -> Iterator[Node]:
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if line.strip(" \t,;") and not line.lstrip().startswith(("#", "//")):
            yield Node(line, str(path), number)


def complex_number(text: str) -> str:
    """The text in our notation, where LINE writes 3 - i as (3 -1)."""
    pair = _PAIR.fullmatch(text.strip())
    if not pair:
        return text
    return f"{pair[1]}{'' if pair[2].startswith(('+', '-')) else '+'}{pair[2]}*I"


def read_results(path: Path, masters: Sequence[str] | int, loops: int | None) -> LineResults:
    """The results of a file or stored point. ``masters`` names, or counts, those that have no name."""
    names = [f"f{k + 1}" for k in range(masters)] if isinstance(masters, int) else masters
    if path.is_dir() or path.name.lower() == "info.txt":
        folder = path if path.is_dir() else path.parent
        path = next(
            (p for p in (folder / "sol" / STORED, folder / STORED) if p.is_file()), folder / "sol" / STORED
        )
    rows = list(rows_of(path))
    if rows and all(_PAIR.fullmatch(row.text()) for row in rows):
        return _stored(path, rows, names, loops)
    return LineResults(_printed(path, rows, names))


def stored_point(info: Path) -> dict[str, Node]:
    found = _POINT.search(re.sub(r"#.*", "", read_text(info)))
    if not found:
        raise InputError(f"{info} has no 'point: [...]'")
    assigned = parse_assignments(",".join(split_list(found[1].replace("\n", ","))), place=str(info))
    return {name: Node(complex_number(text), str(info), key=name) for name, text in assigned.items()}


def _printed(path: Path, rows: Sequence[Node], names: Sequence[str]) -> dict[str, Coefficients]:
    results: dict[str, Coefficients] = {}
    current: Coefficients | None = None
    for row in rows:
        if master := _MASTER.fullmatch(row.text()):
            if not master[2] and int(master[1]) >= len(names):
                raise row.error(f"there are only {len(names)} masters, which count from 0")
            name, current = spelt(master[2], row) if master[2] else names[int(master[1])], {}
            if results.setdefault(name, current) is not current:
                raise row.error(f"{name} has a second result here")
        elif (term := _COEFFICIENT.fullmatch(row.text())) and current is not None:
            # For equations without ε, LINE prints one number with no power.
            if current and int(term[1] or 0) != max(current) + 1:
                raise row.error(f"expected eps^{max(current) + 1} here")
            current[int(term[1] or 0)] = _parts(row, term.groups()[1:])
        elif current is not None or term:
            raise row.error(f"expected 'n. 0, MI[...]' or 'eps^0: (re im)', found {excerpt(row.text())}")
    if not results or not all(results.values()):
        raise InputError(
            f"{path} is not a result of LINE: expected 'n. 0, MI[...]' and then 'eps^0: (re im)'"
        )
    return results


def _stored(path: Path, rows: Sequence[Node], names: Sequence[str], loops: int | None) -> LineResults:
    """The results of a stored point: ord + 2·loops + 1 numbers from ε^(-2·loops) on for each master.

    LINE reports only ord + 1 of them.
    """
    if re.fullmatch(r"(sol|bound)\d*\.txt", path.name):
        raise InputError(
            f"{path} holds values at fixed numbers eps, and no expansion; give the {STORED} beside it"
        )
    folders = [path.resolve().parent, path.resolve().parent.parent]
    info = next((folder / "info.txt" for folder in folders if (folder / "info.txt").is_file()), None)
    found = _SETTING.finditer(read_text(info)) if info else ()
    settings = {setting[1].lower(): Node(setting[2], str(info), key=setting[1]) for setting in found}
    if info is None or len(settings) < 2:
        raise InputError(
            f"{path} has bare numbers, whose orders only LINE's info.txt with 'ord' and 'prec' tells; "
            f"give points/<hash>/sol/{STORED}, with that file in points/<hash>"
        )
    order, digits = settings["ord"].integer(0, 100), settings["prec"].integer(1, 10_000)
    count, rest = divmod(len(rows), len(names))
    spare = count - order - 1
    if rest or spare <= 0 or spare % 2 or (loops and spare != 2 * loops):
        raise InputError(
            f"{path} has {len(rows)} numbers, and not ord + 2*loops + 1 for each of the {len(names)} masters "
            f"with ord = {order} of {info}; it may be cut short, or hold other integrals"
        )
    pairs = _pairs(rows)
    lists = [pairs[k * count : (k + 1) * count] for k in range(len(names))]
    by_master = {name: dict(enumerate(own, -spare)) for name, own in zip(names, lists, strict=True)}
    places = _right_places(path.parent, lists, order, digits)
    return LineResults(by_master, stored_point(info), dict(zip(names, places, strict=True)), order - spare)


def _right_places(folder: Path, stored: list[list[list[Node]]], order: int, digits: int) -> list[list[float]]:
    """The number of right decimal places: those asked of LINE, or more if its samples show that."""
    spare = len(stored[0]) - order - 1
    files = takewhile(Path.is_file, (folder / f"sol{k}.txt" for k in range(_MOST_SAMPLES)))
    samples = [_pairs(list(rows_of(path))) for path in files]
    with ctx.workprec(_FIT_BITS + 64 * len(samples) + 16 * digits):
        balls = [[_ball(pair) for pair in own] for own in stored]
        is_whole = all(len(sample) == len(stored) for sample in samples)
        measured = (
            measured_places([list(map(_ball, s)) for s in samples], balls, -spare) if is_whole else None
        )
        sizes = [max(abs(ball).upper() for ball in own[: order + 1]) for own in balls]
        largest = max(sizes) if max(sizes) > 0 else arb(1)
        exponents = [float(size.max(largest * arb(10) ** -digits).log_base(10)) for size in sizes]
    # LINE takes ε near 10^-(loops/2 + prec/(ord + 1)), and each further order loses a little more than that.
    loss = math.ceil(spare / 4 + digits / (order + 1)) + 1
    places = []
    for master, exponent in enumerate(exponents):
        asked = [digits - exponent - loss * max(k - order, 0) for k in range(order + spare + 1)]
        # Errors that all samples share do not show in the fit.
        found = [min(p, 2 * digits - exponent) for p in measured[master]] if measured else asked
        places.append([math.floor(10 * p) / 10 for p in (found if found[0] >= asked[0] else asked)])
    return places


def _pairs(rows: Sequence[Node]) -> list[list[Node]]:
    return [_parts(row, pair.groups()) for row in rows if (pair := _PAIR.fullmatch(row.text()))]


def _parts(row: Node, texts: Sequence[str]) -> list[Node]:
    return [Node(text.removeprefix("+"), row.file, row.line) for text in texts]


def _ball(pair: Sequence[Node]) -> acb:
    return acb(*(rational(part.number()) for part in pair))


def boundary_values(results: LineResults, masters: Sequence[str]) -> dict[str, Any]:
    """The values without the noise of LINE's fit, in which a zero comes out as something like 1e-101.

    Leading orders of mere noise are dropped. Other noise becomes a zero with that uncertainty.
    """
    chosen = {name: results.by_master[name] for name in masters}
    numbers = {
        part: number
        for coefficients in chosen.values()
        for pair in coefficients.values()
        for part in pair
        for number in walk(part.expression())
        if isinstance(number, Real) and number.digits
    }
    sizes = {part: number.last_place + len(number.digits) for part, number in numbers.items()}
    digits = max([8, *(len(number.digits) for number in numbers.values())])
    overall = max(sizes.values(), default=0)
    values = {}
    for name, coefficients in chosen.items():
        own = max(sizes.get(part, -math.inf) for pair in coefficients.values() for part in pair)
        floor = max(own - digits, overall - 2 * digits)
        lowest = min(coefficients)
        kept: list[Any] = []
        for index, pair in enumerate(coefficients.values()):
            places = results.places[name][index] if results.places else None
            least = floor if places is None else 1 - places
            is_noise = [sizes.get(part, math.inf) < least for part in pair]
            is_zero = all(noise or part.value == "0" for part, noise in zip(pair, is_noise, strict=True))
            if is_zero and not kept and own >= least and index < len(coefficients) - 1:
                lowest += 1
                continue
            cleaned: list[Any] = [f"0``{-sizes[p]}" if n else p for p, n in zip(pair, is_noise, strict=True)]
            if places is not None:
                cleaned = [p if p.value == "0" else p.with_text(f"{p.text()} + 0``{places}") for p in pair]
            kept.append(cleaned[0] if pair[1].value == "0" else cleaned)
        values[name] = {"lowest": lowest, "coefficients": kept}
    return values
