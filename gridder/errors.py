"""The errors that users see. Each message names the cause and the place."""

from collections.abc import Iterable
from difflib import get_close_matches


class GridderError(Exception):
    """Something could not be done. The command line prints the message and exits with 1."""


class InputError(GridderError, ValueError):
    """The input is at fault. The command line prints the message and exits with 2."""


class OffGridError(InputError):
    """A point lies outside a grid, or in one of its gaps."""


class PrecisionError(GridderError):
    """The accuracy asked for cannot be reached."""


class PrecisionWarning(UserWarning):
    """A result has fewer digits than were asked for. Its stated error still holds."""


def suggestion(name: str, valid: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest valid one."""
    by_lower = {candidate.lower(): candidate for candidate in valid}
    nearest = get_close_matches(name.lower()[:100], by_lower, n=1, cutoff=0)
    return f"; the nearest valid name is '{by_lower[nearest[0]]}'" if nearest else ""
