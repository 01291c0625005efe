"""The coefficients of a card's outputs as text, in which the long ones of a system's outputs are only named.

An amplitude has megabytes of them. They are in the system already, and the text goes with every task.
"""

import re
from collections.abc import Callable, Iterator
from functools import cache

from gridder.algebra.functions import Algebraic
from gridder.systems.direct_sum import DirectSum
from gridder.systems.expressions.convert import to_algebraic
from gridder.systems.model import SystemModel

_LONG = 1000
"""A numerator with more terms is worth a name."""
_SHORT = 200
"""A factor has at most so many terms."""
_NAME = re.compile(r"Output\$(\d+)\$(\d+)$")
"""The name of a coefficient has the numbers of an output and of a master."""


def text_of_coefficient(system: SystemModel, master: int, coefficient: Algebraic) -> str:
    """The text of a master's coefficient, if possible as a short factor times that in one of the outputs."""
    field, above = system.field, coefficient.numerator
    for number, own in _in_outputs(system, master) if len(above) > _LONG else ():
        shared = above if above == own.numerator else above.gcd(own.numerator)
        top, bottom = above / shared, own.numerator / shared
        if len(top) + len(bottom) <= _SHORT and not field.has_roots(bottom):
            ratio = Algebraic(field, top, coefficient.denominator) / Algebraic(field, bottom, own.denominator)
            return f"({ratio})*Output${number}${master}"
    return str(coefficient)


def coefficient_reader(system: SystemModel, place: str) -> Callable[[str], Algebraic]:
    """The inverse of ``text_of_coefficient``. Equal texts, as of a sum and its terms, give one object."""

    @cache
    def read(text: str) -> Algebraic:
        if not (name := _NAME.search(text, max(text.rfind("*"), 0))):
            return to_algebraic(system.field, text, place)
        factor, own = read(text[: name.start() - 1]), dict(_in_outputs(system, int(name[2])))[int(name[1])]
        return own if factor == 1 else factor * own

    return read


def written_out(system: SystemModel, recipe: str) -> str:
    """A recipe with its coefficients in full. That text identifies a card, however the system names them."""
    read = coefficient_reader(system, "the card")
    return re.sub(
        r'"([^"]*+)"', lambda text: f'"{read(text[1])}"' if _NAME.search(text[1]) else text[0], recipe
    )


def _in_outputs(system: SystemModel, master: int) -> Iterator[tuple[int, Algebraic]]:
    """The long coefficients of a master in the outputs of its own system, with the numbers of those."""
    if isinstance(system, DirectSum):
        part = next(part for part in system.parts if master < part.masters.stop)
        own = _in_outputs(part.system, master - part.masters.start)
        yield from ((number, part.function(coefficient)) for number, coefficient in own)
        return
    for number, output in enumerate(system.outputs.values()):
        if isinstance(output, dict) and master in output and len(output[master].numerator) > _LONG:
            yield number, output[master]
