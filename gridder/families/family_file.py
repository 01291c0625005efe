"""Family files. docs/families.md describes the format."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gridder.algebra.exact import Exact
from gridder.algebra.functions import Algebraic, Combination
from gridder.errors import InputError, suggestion
from gridder.families.propagators.family import Family, Form, Integral, excess, sector_of, spell
from gridder.families.propagators.momenta import read_momenta
from gridder.families.propagators.points import euclidean_point
from gridder.families.rational import Derivation
from gridder.reading import limits
from gridder.reading.bundled import file_or_bundled
from gridder.reading.document import load_document
from gridder.reading.node import Node
from gridder.reading.python_data import document_of
from gridder.reading.syntax import Call, ExpressionError, name_of, walk
from gridder.reading.text import excerpt
from gridder.systems.expressions.convert import Scope
from gridder.systems.expressions.names import check_new, read_definitions, spelt, symbol_list
from gridder.systems.expressions.roots import Root, add_hidden_roots, declared_roots, field_of
from gridder.systems.files.boundary import anchor_of, boundary_fields
from gridder.systems.files.includes import with_files
from gridder.systems.files.sections import system_name

VERSION = 2
MAX_EXCESS = 20
"""The most dots plus rank of an integral in a file."""

PASSED_ON = ("thresholds", "i0_direction", "boundary", "start", "default_outputs", "orders")
"""The sections that go into the system file as they are."""

_REQUIRED = ("loop_momenta", "propagators")
_OPTIONAL = (
    *(
        "version",
        "name",
        "description",
        "variables",
        "dimension",
        "external_momenta",
        "kinematics",
        "numerators",
    ),
    *("definitions", "roots", "integrals", "basis", "sectors", *PASSED_ON),
)


class _OfNamedSectors(Derivation):
    """For an amplitude, whose integrals need not share a top sector."""

    @property
    def tops(self) -> list[int]:
        sectors = {sector_of(integral) for integral in self.integrals}
        return sorted(s for s in sectors if not any(s != other and not s & ~other for other in sectors))


@dataclass(frozen=True)
class FamilyFile:
    name: str
    fields: Mapping[str, Node]
    definitions: Mapping[str, Node]
    roots: list[Root]
    denominators: list[str]
    request: Derivation
    """Its named integrals are those that are ``asked`` for, and the plain ones that the boundary mentions."""
    asked: list[str]
    scope: Scope
    """It knows the file's names, and F[...]."""

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.asked, *self.request.basis])) or [self._top]

    @property
    def defaults(self) -> list[str]:
        """What is evaluated unless other integrals are asked for."""
        if "default_outputs" in self.fields:
            return self.fields["default_outputs"].names()
        return self.asked or self.names

    def forms(self, names: Sequence[str] | None = None) -> dict[str, Form]:
        """Named integrals, or any plain ones."""
        known, forms = {**self.request.named, **self.request.basis}, {}
        for name in self.defaults if names is None else [names] if isinstance(names, str) else names:
            if name not in known and not str(name).startswith("F["):
                raise InputError(f"{self.name} has no integral '{name}'{suggestion(str(name), self.names)}")
            forms[name] = known.get(name) or self.scope.linear(Node(name, "the integrals"))
        if not forms:
            raise InputError("no integral is selected")
        return forms

    @property
    def _top(self) -> str:
        return spell((1,) * self.request.family.lines)


def locate_family(name: str | os.PathLike[str]) -> Path:
    return file_or_bundled(name, "configs/families", "family")


def is_family(path: Path) -> bool:
    try:
        return any(key.lower() == "propagators" for key in load_document(path).mapping())
    except InputError:
        return False


def load_family(name: str | os.PathLike[str] | Mapping[str, Any]) -> FamilyFile:
    """A family file, a bundled family by its name, or a mapping with the keys of a file."""
    if isinstance(name, Mapping):
        return read_family(with_files(document_of(name, "family"), Path()))
    path = locate_family(name)
    return read_family(with_files(load_document(path), path.parent))


def read_family(document: Node) -> FamilyFile:
    fields = _sections(document)
    variables = symbol_list(fields["variables"]) if "variables" in fields else []
    if len(variables) > limits.VARIABLES:
        raise fields["variables"].error(f"expected at most {limits.VARIABLES} variables")
    definitions = read_definitions(fields.get("definitions"), variables)
    named = _by_name(fields["integrals"]) if "integrals" in fields else {}
    boundary = boundary_fields(fields["boundary"]) if "boundary" in fields else {}
    basis_node = fields.get("basis") or _valued(boundary)
    basis = _by_name(basis_node) if basis_node else {}
    roots = declared_roots(variables, fields.get("roots"), definitions)
    add_hidden_roots(roots, variables, [*named.values(), *basis.values()], definitions)
    field = field_of(variables, roots)
    family, denominators, positions = read_momenta(fields, field, definitions)

    # An element of the basis may be just the name of an integral, and a plain integral names itself.
    own = {name: node for name, node in (*named.items(), *basis.items()) if node.value != name}
    for section, taken in (named, []), (basis, list(named)):
        for name, node in section.items():
            if node.value != name:
                check_new([name], node, [*field.names, *definitions, *taken])
                if name.startswith("F["):
                    raise node.error("F[...] always means the plain integral; choose another name")
    anchor = anchor_of(boundary, variables) if boundary else tuple(map(Exact, euclidean_point(family)))
    scope = Scope(field, {**definitions, **own}, anchor, _plain_integrals(family, positions, fields))
    mentioned = named | _in_conditions(boundary.get("conditions"))
    forms = [{name: _form(scope, node) for name, node in section.items()} for section in (basis, mentioned)]
    is_narrow = "sectors" in fields and fields["sectors"].choice(("all", "named")) == "named"
    if is_narrow and not named:
        raise fields["sectors"].error("these are the sectors of 'integrals', and the file has none")
    kind = _OfNamedSectors if is_narrow else Derivation
    request = kind(family, forms[0], forms[1], (basis_node or fields["propagators"]).place)
    return FamilyFile(
        system_name(document, fields), fields, definitions, roots, denominators, request, list(named), scope
    )


def _sections(document: Node) -> dict[str, Node]:
    document.check_version("family", VERSION)
    keys = {key.lower(): item for key, item in document.mapping().items()}
    if "equations" in keys:
        raise keys["equations"].error("this is a system file, which has its equations already")
    fields = document.fields(_REQUIRED, _OPTIONAL)
    return {key: item for key, item in fields.items() if item.value or key in _REQUIRED}


def _by_name(node: Node) -> dict[str, Node]:
    """A mapping from names to expressions, or a list of names, of plain integrals, or of their powers."""
    if isinstance(node.value, dict):
        pairs = [(spelt(key, item), _as_text(item)) for key, item in node.value.items()]
    else:
        items = [_as_text(item) for item in node.items()]
        names = [(spelt(name, item), item) for item in items for name in _names(item)]
        pairs = [(name, Node(name, item.file, item.line, item.key)) for name, item in names]
    found: dict[str, Node] = {}
    for name, item in pairs:
        if found.setdefault(name, item) is not item:
            raise item.error(f"{excerpt(name)} is given twice")
    return found


def _as_text(node: Node) -> Node:
    if not isinstance(node.value, list):
        return node
    return Node(spell(tuple(item.integer() for item in node.value)), node.file, node.line, node.key)


def _names(node: Node) -> list[str]:
    if any(sign in node.text() for sign in "*/+^("):
        raise node.error("a combination needs a name: write this section as a mapping, name: expression")
    return node.names()


def _valued(boundary: Mapping[str, Node]) -> Node | None:
    """Without a basis, the masters are the integrals that the boundary has values for."""
    if not boundary or "conditions" in boundary:
        return None
    values = boundary.get("values")
    if values is None or not isinstance(values.value, dict) or "others" in boundary:
        raise boundary["at"].error("without a 'basis', the boundary's 'values' must name every master")
    items = [Node(key, item.file, item.line, values.key) for key, item in values.value.items()]
    return Node(items, values.file, values.line, values.key)


def _in_conditions(conditions: Node | None) -> dict[str, Node]:
    found = {}
    for condition in conditions.items() if conditions else ():
        subject = condition.fields(["of"], ["power", "value", "analytic"])["of"]
        for text in subject.names():
            for part in walk(Node(text, subject.file, subject.line, subject.key).expression()):
                if isinstance(part, Call) and part.head == "F" and (name := name_of(part)):
                    found[name] = Node(name, subject.file, subject.line, subject.key)
    return found


def _form(scope: Scope, node: Node) -> Form:
    if form := scope.linear(node):
        return form
    raise node.error("this combination is zero")


def _plain_integrals(
    family: Family, positions: Sequence[Combination], fields: Mapping[str, Node]
) -> Callable[[Call], dict | None]:
    """The meaning of F[...]. The powers of numerators may be left out."""
    listed = family.lines + (len(fields["numerators"].items()) if "numerators" in fields else 0)
    lengths = sorted({family.lines, listed, len(positions)})

    def read(call: Call) -> dict | None:
        if call.head == "I":
            raise ExpressionError("I is the imaginary unit; integrals are written F[1,1,0]")
        if call.head != "F":
            return None
        powers = tuple(power for power in call.arguments if type(power) is int)
        if len(powers) != len(call.arguments):
            raise ExpressionError("the powers in F[...] must be integers")
        if len(powers) not in lengths:
            raise ExpressionError(
                f"F[...] has {len(powers)} powers here, but takes {' or '.join(map(str, lengths))}"
            )
        if sum(excess(powers)) > MAX_EXCESS:
            raise ExpressionError(f"an integral has more than the limit of {MAX_EXCESS} dots and numerators")
        if max(powers[family.lines :], default=0) > 0:
            raise ExpressionError(
                f"{spell(powers)} has a positive power of a numerator; list that under 'propagators'"
            )
        size, one = len(family.denominators), family.field.constant(1)
        form = {powers[: family.lines] + (0,) * (size - family.lines): one}
        for power, numerator in list(zip(powers, positions, strict=False))[family.lines :]:
            for _ in range(-power):
                form = _times(form, numerator)
        return form

    return read


def _times(form: Form, numerator: Combination) -> dict[Integral, Algebraic]:
    product: dict[Integral, Algebraic] = {}
    for integral, coefficient in form.items():
        for index, factor in numerator.items():
            lowered = tuple(power - (place == index) for place, power in enumerate(integral))
            product[lowered] = coefficient * factor + product.get(lowered, 0)
    return product
