"""Mathematica's ways of writing the same thing, reduced to one before parsing."""

import re
import unicodedata

from gridder.errors import InputError

_COMMENT_MARK = re.compile(r"\(\*|\*\)")
# The rest of the word is taken along, so that the line break can be put back after it.
_CONTINUED = re.compile(r"(?:\\[ \t]*+\n[ \t]*+[^\s,\\]*+)++")
_BREAK = re.compile(r"\\[ \t]*\n[ \t]*")
_DERIVATIVE_BOX = re.compile(
    r"""\\!\\\(\s*+\\\*\s*+SuperscriptBox\[\s*+(?:\\\((?P<boxed>[^\\]*+)\\\)|"?(?P<plain>\w++)"?)\s*+,"""
    r"""\s*+(?:TagBox\[(?P<orders>[^\\]{0,2000}?)Derivative\s*+\]|"?(?P<prime>\\\[Prime\])"?)"""
    r"""(?:\s*+,\s*+MultilineFunction\s*+->\s*+None)?\s*+\]\s*+\\\)"""
)
_SUBSCRIPT_BOX = re.compile(
    r"""(?P<whole>\\!\\\(\s*+\\\*\s*+)?SubscriptBox\[\s*+(?:\\\(|")?(?P<name>\w++)(?:\\\)|")?\s*+,"""
    r"""\s*+(?:\\\(|")?(?P<indices>[-\w, ]++)(?:\\\)|")?\s*+\](?(whole)\s*+\\\))"""
)
_NAMED_CHARACTER = re.compile(r"\\\[([A-Za-z]+)\]")
_NAMED = {
    "Epsilon": "eps",
    "CurlyEpsilon": "eps",
    "Pi": "Pi",
    "ImaginaryI": "I",
    "ExponentialE": "E",
    "Rule": "->",
    "RuleDelayed": "->",
    "Equal": "==",
    "Times": "*",
    "InvisibleTimes": " ",
    "InvisibleSpace": "",
    "IndentingNewLine": " ",
    "LeftAssociation": "<|",
    "RightAssociation": "|>",
}
_CHARACTERS = {
    **dict.fromkeys("εϵ", "eps"),
    **dict.fromkeys("−–‐‑", "-"),
    **dict.fromkeys("×·⋅", "*"),
    "π": "Pi",
    "→": "->",
    "²": "^2 ",
    "³": "^3 ",
}
_FOREIGN = re.compile(r"[^\x00-\x7f]")
_CONTEXT = re.compile(r"\b(?:Global|System|DiffExp|SeaSyde)`(?=[A-Za-z\\])")


def plain_notation(text: str, place: str) -> str:
    """The text without comments, continuations, boxes and special characters. Lines keep their numbers."""
    if "(*" in text:
        text = _without_comments(text, place)
    if "\\" in text:
        text = _CONTINUED.sub(_joined, text)
        text = _NAMED_CHARACTER.sub(lambda match: match[0] if match[1] == "Prime" else _spelt(match[1]), text)
        text = _DERIVATIVE_BOX.sub(_derivative, _SUBSCRIPT_BOX.sub(_subscript, text))
    if not text.isascii():
        text = _FOREIGN.sub(lambda match: _ascii(match[0]), text)
    return _CONTEXT.sub("", text) if "`" in text else text


def standard_name(text: str) -> str:
    """The one spelling of a name: z[1,2] for ``z[1, 2]``, and mu for μ."""
    name = plain_notation(text, "a name").strip()
    return "".join(name.split()) if name.endswith("]") else name


def _without_comments(text: str, place: str) -> str:
    pieces, depth, start = [], 0, 0
    for mark in _COMMENT_MARK.finditer(text):
        if mark[0] == "(*":
            depth += 1
            if depth == 1:
                pieces.append(text[start : mark.start()])
                start = mark.start()
        elif depth:
            depth -= 1
            if not depth:
                pieces.append(" " + "\v" * text.count("\n", start, mark.end()))
                start = mark.end()
    if depth:
        line = text.count("\n", 0, start) + 1
        raise InputError(f"{place}: the comment that opens on line {line} is never closed")
    return "".join([*pieces, text[start:]])


def line_breaks(text: str, start: int, end: int) -> int:
    """The number of line breaks. A vertical tab stands for one that does not end a statement."""
    return text.count("\n", start, end) + text.count("\v", start, end)


def _joined(match: re.Match[str]) -> str:
    joined, breaks = _BREAK.subn("", match[0])
    return joined + "\v" * breaks


def _subscript(box: re.Match[str]) -> str:
    """The plain form of a subscript. Inside another box it keeps the brackets of a box's argument."""
    text = f"Subscript[{box['name']}, {box['indices']}]"
    return (text if box["whole"] else rf"\({text}\)") + "\n" * box[0].count("\n")


def _derivative(box: re.Match[str]) -> str:
    orders = ["1"] if box["prime"] else re.findall(r"\d+", box["orders"])
    function = " ".join((box["boxed"] or box["plain"] or "").split())
    return f"Derivative[{','.join(orders)}][{function}]" + "\v" * line_breaks(box[0], 0, len(box[0]))


def _spelt(name: str) -> str:
    if name in _NAMED:
        return _NAMED[name]
    return name.removeprefix("Capital") if name.startswith("Capital") else name.lower()


def _ascii(character: str) -> str:
    if character in _CHARACTERS:
        return _CHARACTERS[character]
    if unicodedata.name(character, "").startswith("FULLWIDTH"):
        return unicodedata.normalize("NFKC", character)
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if not greek:
        return character
    name = greek[2].lower().replace("lamda", "lambda")
    return name if greek[1] == "SMALL" else name.capitalize()
