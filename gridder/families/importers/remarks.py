"""The sentences that take a family from Kira through a table of ours and back, and their readers."""

import re
from collections.abc import Sequence

TABLE_HEADING = "Made by gridder reduce, for the family"

_ORDER = "F[...] has its denominators in the order"
_STANDS_FOR = "stands for the name"


def order_remark(order: Sequence[int]) -> str:
    """The sentence that gives Kira's place of each power in F[...], from the places counted from 0."""
    return f"{_ORDER} {', '.join(str(k + 1) for k in order)}."


def order_in(text: str) -> list[int]:
    """The order of such a sentence. It is empty if the text has none."""
    found = re.search(rf"{re.escape(_ORDER)} (\d{{1,2}}(?:, \d{{1,2}})*)\.", " ".join(text.split()))
    order = [int(number) - 1 for number in found[1].split(",")] if found else []
    return order if sorted(order) == [*range(len(order))] else []


def renaming_remark(new: str, old: str) -> str:
    return f"{new} {_STANDS_FOR} {old}."


def renamed_in(text: str) -> dict[str, str]:
    """The old name of each new one."""
    return dict(re.findall(rf"(\S+) {_STANDS_FOR} (\S+)\.", text))


def family_in(text: str) -> str | None:
    """The family that a table of ours is about. Any other text gives None."""
    found = re.match(rf"\(?\* {TABLE_HEADING} (.*)\.", text)
    return found[1] if found else None
