"""The result of an evaluation: the coefficients J_k of J = Σ_k ε^k J_k, with their errors.

mpmath and xarray are imported late, since they take longer to load than a short command takes.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import import_module
from itertools import islice
from types import ModuleType
from typing import TYPE_CHECKING

from gridder.display.digits import Coefficients, Dyadic, printed_integral
from gridder.display.tables import html_table, table, value_rows
from gridder.errors import InputError, suggestion
from gridder.forks import LOADING

if TYPE_CHECKING:
    import mpmath
    import pandas
    import xarray

_SHOWN_DIGITS, _SHOWN_INTEGRALS = 30, 12
_COMPARED = ("orders", "integrals", "error", "divergent", "checks")


class NoValue(InputError, KeyError):
    """A result has no value under this name or power."""

    __str__ = InputError.__str__


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(Mapping[str, "list[mpmath.mpc]"]):
    """The outputs at one point, as a mapping from each finite integral to its coefficients.

    The numbers keep all their digits, whatever ``mpmath.mp.dps`` is.
    """

    orders: tuple[int, ...]
    """The powers of ε."""
    # A command prints from these, as mpmath takes longer to import than a short transport does.
    _exact: dict[str, Coefficients]
    divergent: dict[str, str] = field(default_factory=dict)
    """The leading behaviour of each integral that has no limit at the point."""
    checks: dict[str, dict[str, mpmath.mpf]] = field(default_factory=dict)
    """The distance that each integral moves, with ``check``, under another "truncation" and "path"."""

    @cached_property
    def integrals(self) -> dict[str, list[mpmath.mpc]]:
        """The coefficients of each finite integral, one for each of ``orders``."""
        return {name: list(map(to_mpc, exact.values)) for name, exact in self._exact.items()}

    @cached_property
    def error(self) -> dict[str, mpmath.mpf]:
        """A bound for each finite integral on the absolute error of every coefficient."""
        return {name: to_mpf(exact.error) for name, exact in self._exact.items()}

    def __getitem__(self, name: str) -> list[mpmath.mpc]:
        if name in self.integrals:
            return self.integrals[name]
        if name in self.divergent:
            raise NoValue(f"{name} diverges at this point: {self.divergent[name]}")
        raise NoValue(f"the result has no integral {name!r}{suggestion(str(name), self.integrals)}")

    def __contains__(self, name: object) -> bool:
        return name in self.integrals

    def __iter__(self) -> Iterator[str]:
        return iter(self.integrals)

    def __len__(self) -> int:
        return len(self.integrals)

    def __bool__(self) -> bool:
        """A result is true even if every integral diverges, which is an answer too."""
        return True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Evaluation):
            return self.integrals == other
        return all(getattr(self, name) == getattr(other, name) for name in _COMPARED)

    def coefficient(self, integral: str, order: int) -> mpmath.mpc:
        """The coefficient of ε^order in an integral, whatever its place in ``orders``."""
        if order not in self.orders:
            raise NoValue(f"the result has no order {order!r} in eps, only {list(self.orders)}")
        return self[integral][self.orders.index(order)]

    def to_xarray(self) -> xarray.Dataset:
        """A dataset of ``value(integral, order)`` and ``error(integral)``. The error includes the rounding.

        The numbers are doubles. An integral that diverges is NaN.
        """
        import numpy as np
        import xarray

        names = [*self.integrals, *self.divergent]
        values, errors = np.full((len(names), len(self.orders)), np.nan, complex), np.full(len(names), np.nan)
        for row, (name, exact) in enumerate(self.integrals.items()):
            values[row] = doubles = [complex(value) for value in exact]
            rounding = max(abs(value - double) for value, double in zip(exact, doubles, strict=True))
            error = self.error[name] + rounding
            errors[row] = np.nextafter(float(error), np.inf) if error else 0
        return xarray.Dataset(
            {"value": (("integral", "order"), values), "error": ("integral", errors)},
            {"integral": np.array(names, object), "order": list(self.orders)},
        )

    def to_pandas(self) -> pandas.DataFrame:
        """The columns ``value`` and ``error`` of ``to_xarray``, with a row for each integral and order."""
        return self.to_xarray().to_dataframe(["integral", "order"])

    def __repr__(self) -> str:
        rows, notes = self._shown()
        return "\n".join([table(rows)] * bool(self.integrals) + notes)

    def _repr_html_(self) -> str:
        (heading, *rows), notes = self._shown()
        values = html_table("", rows, heading) if rows else ""
        return values + (html_table("", [[note] for note in notes]) if notes else "")

    def _shown(self) -> tuple[list[list[str]], list[str]]:
        """The first integrals as `gridder eval` prints them, and lines about the others."""
        values, errors = {}, {}
        for name in islice(self.integrals, _SHOWN_INTEGRALS):
            values[name], errors[name] = printed_integral(self._exact[name], _SHOWN_DIGITS)
        notes = [f"and {len(self) - len(values)} more integrals"] * (len(self) > len(values))
        notes += [f"{name} diverges: {behaviour}" for name, behaviour in self.divergent.items()]
        return value_rows(self.orders, values, errors), notes


def to_mpf(number: Dyadic) -> mpmath.mpf:
    """Convert a dyadic number to mpmath's, without rounding."""
    library = _mpmath()
    return library.mp.make_mpf(library.libmp.from_man_exp(*number)) if number[0] else library.mp.zero


def to_mpc(parts: tuple[Dyadic, Dyadic]) -> mpmath.mpc:
    return _mpmath().mp.make_mpc((to_mpf(parts[0])._mpf_, to_mpf(parts[1])._mpf_))


@cache
def _mpmath() -> ModuleType:
    with LOADING:
        return import_module("mpmath")
