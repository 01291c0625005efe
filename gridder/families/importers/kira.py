"""Family files from the configuration of Kira or Reduze, with amplitudes as their named integrals."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import or_
from pathlib import Path
from typing import Any

from flint import fmpq

from gridder.algebra.functions import Algebraic, Field
from gridder.errors import InputError, suggestion
from gridder.families.family_file import VERSION, read_family
from gridder.families.importers.config import Config, GivenFamily, read_config
from gridder.families.importers.sums import Sum, read_amplitudes, read_table
from gridder.families.propagators.dimension import USUAL_DIMENSION
from gridder.families.propagators.family import Form, Integral, sector_of, spell
from gridder.reading.names import names_in
from gridder.reading.node import Node
from gridder.reading.syntax import Call, ExpressionError
from gridder.reading.text import excerpt
from gridder.systems.expressions import growth
from gridder.systems.expressions.convert import Scope
from gridder.systems.importers.request import usual_names

Terms = dict[tuple[str, Integral], Algebraic]
"""The coefficient of each integral, by its family and its powers."""


@dataclass
class KiraRequest:
    folder: Path
    family: str | None = None
    """None stands for all that are needed."""
    amplitudes: Sequence[Path] = ()
    tables: Sequence[Path] = ()
    definitions: Mapping[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """What the importer assumed, for the user to see."""


def read_kira(request: KiraRequest) -> dict[str, dict[str, Any]]:
    """The document of each family. It has that family's share of every amplitude."""
    defined = {name: Node(text, "--define", key=name) for name, text in request.definitions.items()}
    config = read_config(request.folder, defined, request.notes)
    if request.family is not None and config.family(request.family) is None:
        nearest = suggestion(request.family, config.families)
        raise InputError(f"{request.folder} has no family {excerpt(request.family)}{nearest}")
    reader = _SumReader(config)
    shares = _shares(reader, request) if request.amplitudes else {name: {} for name in config.families}
    if request.family is not None:
        shares = {request.family: _share_of(request.family, shares, request)}
    documents = {}
    for name, share in shares.items():
        family = config.family(name)
        assert family is not None
        documents[name] = _document(config, family, share, request.notes)
        read_family(Node.of(documents[name], f"the family {name}"))
    used = {
        "d",
        "D",
        *reader.met,
        *(name for own in documents.values() for name in own.get("definitions", ())),
    }
    used.update(*[names_in(node) for name, node in defined.items() if name in used])
    if unused := [name for name in defined if name not in used]:
        request.notes.append(f"{', '.join(unused)} of --define occurs nowhere in the families or amplitudes")
    return documents


def _shares(reader: "_SumReader", request: KiraRequest) -> dict[str, dict[str, Form]]:
    """For each family, its terms in each amplitude."""
    tables = [read_table(path) for path in request.tables]
    shares: dict[str, dict[str, Any]] = defaultdict(dict)
    names: dict[str, Path] = {}
    for path in request.amplitudes:
        for name, expressions in read_amplitudes(path).items():
            if name in names:
                raise InputError(f"{path}: an amplitude of {names[name]} is called {name} too; rename one")
            names[name], terms = path, reader.terms(expressions)
            for table in tables:
                terms = reader.reduced(terms, table)
            if not terms:
                request.notes.append(f"{name} is zero, and is left out")
            for (family, integral), coefficient in terms.items():
                shares[family].setdefault(name, {})[integral] = coefficient
    if not shares:
        raise InputError("every amplitude is zero")
    if tables and not reader.replaced:
        request.notes.append("no integral of the amplitudes is in a table")
    return dict(sorted(shares.items()))


def _share_of(family: str, shares: Mapping[str, dict[str, Form]], request: KiraRequest) -> dict[str, Form]:
    if request.amplitudes and family not in shares:
        raise InputError(f"the amplitudes have no integral of {family}, only of {', '.join(shares)}")
    if others := [name for name, share in shares.items() if share and name != family]:
        request.notes.append(
            f"only the terms of {family} are kept; the amplitudes also have terms of {', '.join(others)}. "
            "Without --family all are written"
        )
    return shares.get(family, {})


def _document(
    config: Config, family: GivenFamily, share: Mapping[str, Form], notes: list[str]
) -> dict[str, Any]:
    if family.refusal:
        raise family.refusal
    kinematics, size = config.kinematics, len(family.denominators)
    tops = [top for top in family.top_sectors if top] or [2**size - 1]
    if not share:
        corners = [tuple(top >> k & 1 for k in range(size)) for top in tops]
        share = {_spelt(family.name, corner): {corner: Field(()).constant(1)} for corner in corners}
        if not any(family.top_sectors):
            notes.append(f"{family.name} has no top_level_sectors, so all its denominators are propagators")
    sectors = {sector_of(integral) for form in share.values() for integral in form}
    used = reduce(or_, sectors)
    order = sorted(range(size), key=lambda k: not used >> k & 1)
    description = f"The family {family.name} of Kira or Reduze."
    if order != sorted(order):
        description += f" F[...] has its denominators in the order {', '.join(str(k + 1) for k in order)}."
    denominators = [family.denominators[k] for k in order]
    # In a family file F[...] is the plain integral, whose order of powers may differ.
    integrals = {re.sub(r"^F\[", "givenF[", name): _text(form, order) for name, form in share.items()}
    mentioned = names_in(Node.of([denominators, kinematics.rules, [*kinematics.rules], integrals], ""))
    definitions: dict[str, Node] = {}
    while needed := {
        n: node for n, node in kinematics.definitions.items() if n in mentioned - {*definitions}
    }:
        definitions |= needed
        mentioned |= names_in(Node.of(needed, ""))
    dimension = kinematics.dimension + family.shift
    sections = {
        "version": VERSION,
        "name": family.name,
        "description": description,
        "dimension": f"{dimension} - 2*eps" if dimension != USUAL_DIMENSION else None,
        "variables": [name for name in kinematics.variables if name in mentioned],
        "loop_momenta": family.loops,
        "external_momenta": kinematics.externals,
        "definitions": definitions,
        "kinematics": kinematics.rules,
        "propagators": denominators[: used.bit_count()],
        "numerators": denominators[used.bit_count() :],
        "sectors": None if used in sectors else "named",
        "integrals": integrals,
    }
    return {key: value for key, value in sections.items() if value or key == "propagators"}


def _text(form: Form, order: Sequence[int]) -> str:
    plain = {spell(tuple(integral[k] for k in order)): coefficient for integral, coefficient in form.items()}
    return " + ".join(name if c == 1 else f"({c})*{name}" for name, c in plain.items())


def _spelt(family: str, integral: Integral) -> str:
    return f"{family}[{','.join(map(str, integral))}]"


class _SumReader(Scope):
    """Reads sums of the configuration's integrals, with coefficients in its invariants and d."""

    def __init__(self, config: Config) -> None:
        given = config.kinematics
        constants = {name: node for name, node in given.definitions.items() if name not in given.legs}
        super().__init__(
            Field(given.variables), usual_names(given.variables) | constants, unknown=self._integral
        )
        self._config, self._sizes = config, dict[str, int]()
        self.replaced = 0
        self.met: set[str] = set()

    def terms(self, expressions: Sum) -> Terms:
        return self._total([self.linear(node) for node in expressions])

    def reduced(self, terms: Terms, table: Mapping[str, Sum]) -> Terms:
        """With each rule applied once. What the table lacks is left for our own reduction."""
        parts = []
        for key, coefficient in terms.items():
            rule = table.get(_spelt(*key))
            self.replaced += rule is not None
            masters = {key: self.field.constant(1)} if rule is None else self.terms(rule)
            parts.append({master: factor * coefficient for master, factor in masters.items()})
        return self._total(parts)

    def _total(self, parts: Sequence[Terms]) -> Terms:
        collected = defaultdict(list)
        for key, coefficient in (item for part in parts for item in part.items()):
            collected[key].append(coefficient)
        try:
            totals = {key: growth.total(self.field, summands) for key, summands in collected.items()}
        except ExpressionError as error:
            raise InputError(f"a coefficient of the amplitude: {error}") from None
        # An integral without a propagator is scaleless.
        return {key: total for key, total in totals.items() if total and sector_of(key[1])}

    def _named(self, name: str) -> Any:
        if name not in self.field.names and name not in self.definitions:
            raise ExpressionError(
                f"{excerpt(name)} is no invariant of kinematics.yaml; "
                f"say what it is with --define {name[:40]}=..."
            )
        self.met.add(name)
        return super()._named(name)

    def _integral(self, call: Call) -> dict | None:
        powers = tuple(power for power in call.arguments if type(power) is int)
        if not isinstance(call.head, str) or len(powers) < len(call.arguments):
            return None
        if call.head not in self._sizes:
            family = self._config.family(call.head)
            if family is None:
                nearest = suggestion(call.head, self._config.families)
                raise ExpressionError(f"integralfamilies.yaml has no family {excerpt(call.head)}{nearest}")
            self._sizes[call.head] = len(family.denominators)
        if len(powers) != self._sizes[call.head]:
            raise ExpressionError(f"{call.head} has {self._sizes[call.head]} powers, not {len(powers)}")
        return {(call.head, powers): fmpq(1)}
