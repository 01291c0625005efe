"""The given and the bundled families, in each crossing in which they fit an amplitude.

A family fits if it has as many loops and legs, and the legs can be paired so that the massless ones agree.
Only the momenta of its lines count, and which lines share a mass: its variables play no part.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, islice, permutations, product
from pathlib import Path

from flint import fmpq, fmpq_mat

from gridder.algebra.functions import Algebraic, Field
from gridder.errors import InputError
from gridder.families.amplitudes.squares import Square, Squares, Vector
from gridder.families.propagators.family import Denominator
from gridder.families.propagators.kinematics import METRICS
from gridder.families.propagators.momenta import Momenta, read_momenta
from gridder.reading.bundled import bundled_files, file_or_bundled
from gridder.reading.document import load_document
from gridder.reading.node import Node
from gridder.systems.expressions.convert import as_number
from gridder.systems.expressions.names import check_new, read_definitions, symbol_list
from gridder.systems.files.includes import with_files

_LINES = ("propagators", "numerators")
_MOMENTA = ("loop_momenta", "external_momenta")
_KINEMATICS = (*_MOMENTA, "variables", "definitions", "metric", "dimension", "kinematics")
_MOST_LEGS = 6
"""The crossings of more legs are too many to try."""
_MOST_MASS_CHOICES = 24


@dataclass(frozen=True)
class Candidate:
    """Denominators in the momenta of the amplitude, which may become one of its families."""

    name: str
    denominators: Sequence[Denominator]
    squares: Sequence[Square | None]
    """The square that each propagator is."""


def resolved_families(section: Node, folder: Path) -> Node:
    """The section ``families`` as a mapping by name, with the momenta and lines of each file in place."""
    if isinstance(section.value, dict):
        pairs = list(section.by_name().items())
    else:
        pairs = [(_word(Path(item.text()).name.partition(".")[0]), item) for item in section.items()]
    found: dict[str, Node] = {}
    for name, item in pairs:
        if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            raise item.error("the name of a family is a word, such as A or box1")
        check_new([name], item, found)
        if isinstance(item.value, str):
            beside = folder / item.text().replace("\\", "/")
            try:
                path = (
                    beside if beside.is_file() else file_or_bundled(item.text(), "configs/families", "family")
                )
            except InputError as error:
                raise item.error(str(error)) from None
            item = Node(_outline(path).value, item.file, item.line, item.key)
        found[name] = item if isinstance(item.value, dict) else Node.of({"propagators": item}, item.file)
    return Node(found, section.file, section.line, section.key)


def _word(name: str) -> str:
    return re.sub(r"^(?![A-Za-z])", "family", re.sub(r"[^A-Za-z0-9]", "", name))


def _outline(path: Path) -> Node:
    """The sections of a family file that give its denominators."""
    document = load_document(path)
    sections = {
        key.lower().replace("-", "_").replace(" ", "_"): item for key, item in document.mapping().items()
    }
    kept = {key: item for key, item in sections.items() if key in (*_LINES, *_KINEMATICS) and item.value}
    outline = with_files(Node(kept, document.file, document.line), path.parent)
    outline.fields(["loop_momenta", "propagators"], [*_LINES, *_KINEMATICS])
    return outline


@cache
def _bundled() -> dict[str, Node]:
    return {_word(name): _outline(path) for name, path in bundled_files("configs/families").items()}


class Legs:
    """The incoming momenta of a process, as combinations of its independent external ones."""

    def __init__(self, squares: Squares, graphs: Sequence[Sequence[Square]]) -> None:
        """Find the directions in which the momenta between any two lines of a chain are sums of legs."""
        rules, loops = squares.rules, squares.rules.loops
        size = len(rules.gram)
        steps = {
            tuple(x - y for x, y in zip(a.momentum[loops:], b.momentum[loops:], strict=True))
            for graph in graphs
            for a, b in combinations(graph, 2)
            if a.momentum[:loops] == b.momentum[:loops]
        }

        def square(leg: Sequence[int]) -> Algebraic:
            return squares.table.dot(*[(*[fmpq()] * loops, *map(fmpq, leg))] * 2)

        def merit(signs: Sequence[int]) -> tuple[int, bool]:
            sums = sum(
                len({x * sign for x, sign in zip(step, signs, strict=True)} - {0}) == 1 for step in steps
            )
            return sums, not square(signs)

        can_cross = 0 < size < _MOST_LEGS
        signs = (
            max(((1, *rest) for rest in product((1, -1), repeat=size - 1)), key=merit) if can_cross else ()
        )
        self.momenta = [[sign * (a == b) for b in range(size)] for a, sign in enumerate(signs)]
        self.momenta += [[-sign for sign in signs]] * can_cross
        self.are_massless = [not square(leg) for leg in self.momenta]
        self._loops, self._size = loops, size

    def pairings(self, other: "Legs") -> Iterator[tuple[tuple[int, ...], fmpq_mat]]:
        """The leg of ``other`` for each of these, and the images of all momenta, for each way that fits."""
        loops, size = self._loops, self._size
        for order in permutations(range(len(self.momenta))):
            if self.are_massless == [other.are_massless[leg] for leg in order]:
                images = fmpq_mat([[int(a == b) for b in range(loops + size)] for a in range(loops + size)])
                for a, leg in enumerate(order[:size]):
                    for b in range(size):
                        images[loops + a, loops + b] = self.momenta[a][a] * other.momenta[leg][b]
                yield order, images


class Templates:
    """The families that an amplitude with these ``graphs`` may use."""

    def __init__(
        self, fields: Mapping[str, Node], squares: Squares, graphs: Sequence[Sequence[Square]]
    ) -> None:
        self._fields, self._squares, self._rules = fields, squares, squares.rules
        self._legs = Legs(squares, graphs)
        self._masses = list({str(x.mass): x.mass for graph in graphs for x in graph if x.mass}.values())
        self._given = dict(fields["families"].mapping()) if "families" in fields else {}
        if fields["propagators"].value or "numerators" in fields:
            self._given = {
                "F": Node.of({key: fields[key] for key in _LINES if key in fields}, ""),
                **self._given,
            }
        self.own = [self._own(name, node) for name, node in self._given.items() if not _has_momenta(node)]
        """The families that the file writes in its own momenta."""

    def symmetries(self) -> list[fmpq_mat]:
        """The exchanges of legs that leave all invariants as they are, beginning with none."""
        loops, dot = self._rules.loops, self._squares.table.dot

        def gram(images: fmpq_mat) -> list[Algebraic]:
            rows = images.tolist()[loops:]
            return [dot(p, q) for a, p in enumerate(rows) for q in rows[a:]]

        exchanges = [images for _, images in self._legs.pairings(self._legs)]
        return [images for images in exchanges if gram(images) == gram(exchanges[0])]

    def crossings(self, family: Candidate) -> Iterator[Candidate]:
        """The other crossings of a family in the amplitude's momenta."""
        masses = {str(square.mass): square.mass for square in family.squares if square}
        return islice(self._crossed(family, self._squares, self._legs, [masses]), 1, None)

    def from_files(self) -> Iterator[Candidate]:
        """The families of the given files, and then the bundled ones, in each crossing."""
        files = {name: node for name, node in self._given.items() if _has_momenta(node)}
        files |= {name: node for name, node in _bundled().items() if name not in self._given}
        for name, node in files.items():
            fields = node.fields(["loop_momenta", "propagators"], [*_LINES, *_KINEMATICS])
            counts = [len(symbol_list(fields[key])) if key in fields else 0 for key in _MOMENTA]
            if counts == [self._rules.loops, len(self._rules.gram)]:
                yield from self._of_file(name, fields)
            elif name in self._given:
                raise node.error(f"{name} has other numbers of loops or legs than the amplitude")

    def _own(self, name: str, node: Node) -> Candidate:
        rules = self._rules
        fields = {key: item for key, item in self._fields.items() if key in _KINEMATICS}
        fields |= node.fields(["propagators"], ["numerators"])
        momenta = read_momenta(fields, rules.field, rules.definitions, rules.metric)
        return _candidate(name, momenta, self._squares, fields)

    def _of_file(self, name: str, fields: Mapping[str, Node]) -> Iterator[Candidate]:
        variables = symbol_list(fields["variables"]) if "variables" in fields else []
        metric = fields["metric"].choice(METRICS) if "metric" in fields else None
        momenta = read_momenta(
            fields, Field(variables), read_definitions(fields.get("definitions"), variables), metric
        )
        squares = Squares(momenta.numerators.kinematics)
        plain = _candidate(name, momenta, squares, fields)
        lines = [square for square in plain.squares if square]
        own = list(dict.fromkeys(str(square.mass) for square in lines if square.mass))
        choices = islice(permutations(self._masses, len(own)), _MOST_MASS_CHOICES)
        masses = [dict(zip(own, choice, strict=True)) for choice in choices]
        yield from self._crossed(plain, squares, Legs(squares, [lines]), masses)

    def _crossed(
        self, plain: Candidate, squares: Squares, legs: Legs, masses: Sequence[Mapping[str, Algebraic]]
    ) -> Iterator[Candidate]:
        """A family with each pairing of the legs and each choice of masses, if its lines are squares."""
        slopes = (c for each in plain.denominators for c in each.products.values())
        if not all(plain.squares) or any(as_number(c) is None for c in slopes):
            return
        zero, lines = self._rules.field.constant(0), len(plain.squares)
        shapes = [*plain.squares, *map(squares.square, plain.denominators[lines:])]
        for (order, images), (choice, mass_of) in product(legs.pairings(self._legs), enumerate(masses)):
            moved = [
                x and Square(x.scale, image_of(x.momentum, images), mass_of.get(str(x.mass), zero))
                for x in shapes
            ]
            denominators = [
                self._squares.denominator(square) if square else self._moved(denominator, images)
                for square, denominator in zip(moved, plain.denominators, strict=True)
            ]
            crossing = "x" + "".join(str(leg + 1) for leg in order) if list(order) != sorted(order) else ""
            name = plain.name + crossing + f"m{choice + 1}" * (choice > 0)
            yield Candidate(name, denominators, moved[:lines])

    def _moved(self, numerator: Denominator, images: fmpq_mat) -> Denominator:
        """A numerator that is no square, in other momenta and without its constant."""
        rows, field = images.tolist(), self._rules.symbols.field
        terms = (
            self._squares.table.dot(rows[a], rows[b]) * as_number(c)
            for (a, b), c in numerator.products.items()
        )
        return self._squares.linear(field.sum(terms))


def image_of(momentum: Vector, images: fmpq_mat) -> Vector:
    return tuple((fmpq_mat([list(momentum)]) * images).entries())


def _has_momenta(family: Node) -> bool:
    return "loop_momenta" in family.mapping()


def _candidate(name: str, momenta: Momenta, squares: Squares, fields: Mapping[str, Node]) -> Candidate:
    family = momenta.family
    if family.is_dependent:
        raise fields["propagators"].error(f"the propagators of {name} depend on each other; give its parts")
    if not momenta.numerators.are_denominators:
        raise fields["numerators"].error(f"the numerators of {name} must be linear and independent here")
    lines = family.denominators[: family.lines]
    return Candidate(name, family.denominators, [*map(squares.square, lines)])
