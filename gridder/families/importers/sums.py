"""Sums of integrals and tables of reductions, in the syntax of Mathematica, FORM, Kira or Reduze, as text.

Every integral comes out as ``family[1,1,0]``.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path

from gridder.errors import InputError
from gridder.families.importers.config import Config
from gridder.families.importers.remarks import family_in, order_in, renamed_in
from gridder.reading.lists import as_rules, parse_statements
from gridder.reading.node import Node
from gridder.reading.notation import plain_notation
from gridder.reading.text import excerpt, read_text

_POWERS = r"(?P<powers>[-\d,\s]++)"
_FAMILY = r'\s*+"?(?P<family>[A-Za-z]\w*+)"?\s*+,'
_OTHER_SPELLINGS = (
    re.compile(rf"\b(?:INT|GLI|G)\s*+\[{_FAMILY}[\d,\s]*+\{{{_POWERS}\}}\s*+\]"),
    re.compile(rf"\bj\s*+\[{_FAMILY}{_POWERS}\]"),
)
"""The integrals of Reduze, FeynCalc and FIRE, and those of LiteRed and AMFlow."""
_ROUND_BRACKETS = re.compile(rf"\b(?P<family>[A-Za-z]\w*+) *+\({_POWERS}\)")
_BARE_POWERS = re.compile(rf"^[ \t]*+(?:-[ \t]*+)?\[{_POWERS}\]", re.MULTILINE)
_DASHED_LIST = re.compile(r"(?:\s*+-[ \t]++\w++\[[-\d, ]++\][ \t]*+(?:\n|$)){2,}+\s*+")
_HASH_COMMENT = re.compile(r"#[^\n]*+")
_FORM_KEYWORD = re.compile(
    r"^[ \t]*+(id|l|local|g|global)[ \t]++(?=\w[^=;\n]*+=)", re.MULTILINE | re.IGNORECASE
)
_FORM_REMARK = re.compile(r"^(?:\*.*|[ \t]*+\.(?:sort|end)\b.*)", re.MULTILINE)
_FORM_FRACTION = re.compile(r"(?:(?<=[-+*(=>])|^)(\s*+)(num|den)(?=\()", re.MULTILINE)
"""The functions in which kira2form wraps numerators and denominators."""
_WEIGHTED = re.compile(r"\w++\s*+\[[-\d,\s]++\]\s*+\*")
_PLAIN = re.compile(r"\w++\s*+\[[-\d,\s]++\]")
_OUR_INTEGRAL = re.compile(rf"\bF(?P<open>[\[(]){_POWERS}")
_BRACKETED_NAME = re.compile(r"\[(?<!\w\[)([A-Za-z]\w*+(?:\[[-\w,]++\])?+)\]")
"""A name such as [m_t], which FORM takes only in brackets."""
_REDUZE_LINE = re.compile(r"^([ \t]*+)([A-Za-z]\w*+)((?:[ \t]++-?\d{1,9}+){5,}+)[ \t]*+$", re.MULTILINE)
_REDUZE_NAME = re.compile(r"\s*+name\s*+=\s*+(\S++)\s*+")

Sum = list[Node]
"""A sum is a list of expressions that are to be added."""


@dataclass
class _Block:
    """A statement that Reduze ends with a semicolon. An equation has its left side first, indented less."""

    name: str = ""
    integrals: list[Node] = field(default_factory=list)
    indents: list[int] = field(default_factory=list)
    coefficients: list[str] = field(default_factory=list)

    @property
    def is_equation(self) -> bool:
        return self.coefficients[:1] == ["1"] and all(self.indents[0] < other for other in self.indents[1:])

    def amplitude(self) -> Sum:
        """The sum, or the right side of an equation."""
        return self.terms()[1:] if self.is_equation and self.integrals[1:] else self.terms()

    def terms(self) -> Sum:
        for node, coefficient in zip(self.integrals, self.coefficients, strict=True):
            if not coefficient:
                raise node.error(f"{node.text()} has no coefficient on the next line")
            Node(coefficient, node.file, node.line + 1).expression()
        pairs = zip(self.integrals, self.coefficients, strict=True)
        return [Node(f"({c})*{node.text()}", node.file, node.line + 1) for node, c in pairs]


def read_amplitudes(path: Path, config: Config, chosen: str | None) -> dict[str, Sum]:
    """The sums of a file by name. One without a name has that of its file, and a plain integral its own.

    Powers without a family belong to the ``chosen`` one, or to the only one.
    """
    text, stem = read_text(path), re.sub(r"\W", "_", path.name.partition(".")[0], flags=re.ASCII)
    stem = stem if stem[:1].isalpha() else f"amp{stem}"
    if blocks := _reduze_blocks(text, str(path)):
        # Reduze gives like names to the sums of different files.
        sums = [(block.name if blocks[1:] else "", block.amplitude()) for block in blocks]
    else:
        plain = _with_families(_respelt(text, str(path), config), str(path), chosen, config)
        sums = _mathematica_sums(plain, str(path), stem, text.split("\n"))
    found: dict[str, Sum] = {}
    for number, (name, terms) in enumerate(sums, 1):
        name = name or (f"{stem}[{number}]" if sums[1:] else stem)
        if name in found and [t.value for t in terms] != [t.value for t in found[name]]:
            raise InputError(f"{path}: two sums are called {excerpt(name)}")
        found[name] = terms
    return found


def read_table(path: Path, config: Config, chosen: str | None) -> dict[str, Sum]:
    """The right side of each integral's rule. F[...] is of the ``chosen`` family, if the table names none."""
    text = _in_kiras_names(read_text(path), str(path), config, chosen)
    if blocks := _reduze_blocks(text, str(path)):
        if not all(block.is_equation for block in blocks):
            raise InputError(f"{path} has sums, and no reductions; give it as --amplitude")
        return {
            block.integrals[0].text(): block.terms()[1:] or [block.integrals[0].with_text("0")]
            for block in blocks
        }
    table: dict[str, Sum] = {}
    for statement in parse_statements(_respelt(text, str(path), config), str(path)):
        rules = as_rules(statement)
        if rules is None and statement.value != []:
            raise statement.error("expected a list of rules such as box[2,1,1,1] -> ..., as kira2math writes")
        for name, node in rules.mapping().items() if rules else ():
            if not _PLAIN.fullmatch(name):
                raise node.error(
                    f"{excerpt(name)} is no integral with whole powers; a symbol gets its value by --define"
                )
            table[name] = [node]
    return table


def in_one_spelling(text: str, file: str) -> str:
    """The text without comments, and with family[1,1,0] for the integrals of other Mathematica programs."""
    text = _HASH_COMMENT.sub("", plain_notation(text, file))
    for spelling in _OTHER_SPELLINGS:
        text = spelling.sub(r"\g<family>[\g<powers>]", text)
    return text


def from_reduze_list(text: str) -> str:
    """The text with family[1,1,0] for each line "family t id r s powers"."""

    def respelt(line: re.Match[str]) -> str:
        numbers = [*map(int, line[3].split())]
        is_reduzes = tuple(numbers[:4]) == _labels(numbers[4:])
        return f"{line[2]}[{','.join(map(str, numbers[4:]))}]" if is_reduzes else line[0]

    return _REDUZE_LINE.sub(respelt, text)


def _in_kiras_names(text: str, file: str, config: Config, chosen: str | None) -> str:
    """A table of gridder's with the names and the order of powers that Kira has. Any other stays as it is."""
    if (family := family_in(text)) is None:
        return text
    if not config.family(family):
        if chosen is None and len(config.families) > 1:
            raise InputError(f"{file} is about {excerpt(family)}; say which family that is with --family")
        family = chosen or next(iter(config.families))
    heading = text[: text.find("The masters are")]
    order, renamed, size = order_in(heading), renamed_in(heading), len(config.needed(family).denominators)

    def respelt(call: re.Match[str]) -> str:
        powers = call["powers"].split(",")
        powers += ["0"] * (size - len(powers))
        powers = [power for _, power in sorted(zip(order, powers, strict=False))] or powers
        return f"{family}{call['open']}{','.join(powers)}"

    text = _OUR_INTEGRAL.sub(respelt, _BRACKETED_NAME.sub(r"\1", text))
    return re.sub(r"\w++", lambda word: renamed.get(word[0], word[0]), text) if renamed else text


def _mathematica_sums(text: str, file: str, stem: str, lines: list[str]) -> list[tuple[str, Sum]]:
    """The sums with their names. ``lines`` are those of the file as it is, where a comment is not empty."""
    if _DASHED_LIST.fullmatch(text):
        raise InputError(
            f"{file}: each '-' may be a minus sign or mark an item; remove them, or name the sum"
        )
    sums: list[tuple[str, Sum]] = []
    statements = parse_statements(text, file)
    if ";" not in text and _is_kira_basis(statements):
        return _kira_combinations(statements, lines)
    for statement in statements:
        if as_rules(statement):
            raise statement.error("these are rules, and no sum; give a reduction as --table")
        if isinstance(statement.value, list):
            for number, item in enumerate(statement.value, 1):
                sums.append((_own_name(item) or f"{statement.key or stem}[{number}]", [item]))
        elif statement.key or not sums or _own_name(statement):
            sums.append((statement.key or _own_name(statement), [statement]))
        elif statement.text().startswith(("+", "-")):
            # FORM starts a line with its sign. Mathematica would take that for a new statement, and lose it.
            name, terms = sums.pop()
            sums.append(("" if name == _own_name(terms[0]) else name, [*terms, statement]))
        else:
            raise statement.error("a second expression starts here; name each sum, as in amp1 = ...;")
    if not sums:
        raise InputError(f"{file} has no integral")
    return sums


def _is_kira_basis(statements: list[Node]) -> bool:
    """Whether each line is an integral, perhaps times a coefficient, as in Kira's preferred_masters."""
    return all(
        not node.key and isinstance(node.value, str) and (_own_name(node) or _WEIGHTED.match(node.value))
        for node in statements
    )


def _kira_combinations(terms: list[Node], lines: list[str]) -> list[tuple[str, Sum]]:
    """The elements of a basis. Lines with coefficients add up to one, which an empty line ends."""
    groups: list[Sum] = []
    for term in terms:
        is_joined = groups and lines[term.line - 2].strip()
        if is_joined and bool(_own_name(term)) != bool(_own_name(groups[-1][-1])):
            raise term.error(
                "this may belong to the combination above it; give both a coefficient, or put an empty "
                "line between them"
            )
        if is_joined and not _own_name(term):
            groups[-1].append(term)
        else:
            groups.append([term])
    return [(_own_name(group[0]), group) for group in groups]


def _own_name(node: Node) -> str:
    return "".join(node.text().split()) if _PLAIN.fullmatch(node.text()) else ""


def _respelt(text: str, file: str, config: Config) -> str:
    """The text in Mathematica's syntax and without comments. Lines keep their numbers."""
    text = in_one_spelling(text, file)
    squared = _ROUND_BRACKETS.sub(
        lambda call: f"{call['family']}[{call['powers']}]" if config.family(call["family"]) else call[0], text
    )
    return text if squared == text else _from_form(squared, config)


def _from_form(text: str, config: Config) -> str:
    """The text with FORM's statements as assignments and rules. Only a semicolon ends them."""
    if _FORM_KEYWORD.search(text):
        is_table = any(keyword.lower() == "id" for keyword in _FORM_KEYWORD.findall(text))
        text = _FORM_KEYWORD.sub("", _FORM_REMARK.sub("", text)).replace("\n", "\v")
        text = text.replace("=", "->") if is_table else text
    if {"num", "den"} & {*config.kinematics.variables, *config.kinematics.definitions}:
        return text
    return _FORM_FRACTION.sub(lambda call: call[1] + "1/" * (call[2] == "den"), text)


def _with_families(text: str, file: str, chosen: str | None, config: Config) -> str:
    """The text with a family before each line such as - [1,1,0], which Kira allows in its lists."""
    if not _BARE_POWERS.match(text.lstrip()):
        return text
    if chosen is None and len(config.families) > 1:
        raise InputError(f"{file} lists powers without their family; name that with --family")
    return _BARE_POWERS.sub(rf"{chosen or next(iter(config.families))}[\g<powers>]", text)


def _reduze_blocks(text: str, file: str) -> list[_Block]:
    """The blocks of a file in Reduze's format: lines "family t id r s powers", each above its coefficient."""
    lines = [
        (n, line) for n, raw in enumerate(text.split("\n"), 1) if (line := raw.partition("#")[0].rstrip())
    ]
    if not any(_REDUZE_LINE.fullmatch(line.expandtabs()) for _, line in lines[:2]):
        return []
    blocks = [_Block()]
    for number, line in lines:
        block, place = blocks[-1], Node(None, file, number)
        if integral := _REDUZE_LINE.fullmatch(line.expandtabs()):
            numbers = [*map(int, integral[3].split())]
            labels, powers = tuple(numbers[:4]), numbers[4:]
            if labels != _labels(powers):
                raise place.error(
                    f"the numbers t, id, r and s do not fit the powers in {excerpt(line.strip())}"
                )
            block.integrals.append(place.with_text(f"{integral[2]}[{','.join(map(str, powers))}]"))
            block.indents.append(len(integral[1]))
            block.coefficients.append("")
        elif line.strip() == ";":
            blocks.append(_Block())
        elif block.integrals:
            block.coefficients[-1] += line.strip()
        elif named := _REDUZE_NAME.fullmatch(line):
            block.name = named[1]
        else:
            raise place.error(
                f"expected an integral such as F1 2 3 2 0  1 1 0, found {excerpt(line.strip())}"
            )
    if blocks.pop().integrals:
        raise InputError(f"{file}: the last sum has no closing ';'; the file may be cut short")
    return blocks


def _labels(powers: list[int]) -> tuple[int, ...]:
    """The numbers t, id, r and s: the lines, the sector, and the sums of positive and of negative powers."""
    positive = {index: power for index, power in enumerate(powers) if power > 0}
    total = sum(positive.values())
    return len(positive), sum(2**index for index in positive), total, total - sum(powers)
