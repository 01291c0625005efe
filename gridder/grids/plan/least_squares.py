"""The polynomials of a piece of a sparse patch, by least squares, and the choice of their variables."""

import math
from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from gridder.grids.store.axes import Floats
from gridder.grids.store.lower_set import Indices, LowerSet
from gridder.grids.store.sparse_patch import Variables, largest

_CHUNK = 1024
_LEAST_RIDGE = 1e-15
"""The least ridge keeps the normal equations from being singular within their rounding."""
_DIP = 0.3
"""A size below this share of the exponential is near a zero, and does not bend it."""
_TRIAL_DEGREES = {0: (0, 0), 1: (6, 12), 2: (6, 12), 3: (5, 9), 4: (4, 7), 5: (4, 6)}
"""The total degrees at which variables are searched and then confirmed, by their number."""
_TRIAL_NODES, _TRIAL_INTEGRALS = 4, 8
"""A trial has so many nodes for each term, and so many of the integrals."""
_LEAST_GAIN = 1.1
"""Another variable is taken only if it makes the misfit smaller by this factor."""
_FINALISTS = 3
"""So many of the last choices among the simple candidates are confirmed."""
_HANDICAP = 5
"""The factor by which a choice with other candidates must be better."""


class Nodes(NamedTuple):
    """The nodes of a piece."""

    candidates: Floats
    """The candidates for its variables, as [node, candidate]."""
    parts: Floats
    """The values as [node, integral, order and re or im], without their powers at the edges."""
    errors: Floats

    def take(self, rows: np.ndarray | slice) -> "Nodes":
        return Nodes(*(array[rows] for array in self))

    @property
    def divergent(self) -> np.ndarray:
        """Whether each [integral, order] lacks a value at some node."""
        return np.asarray(~np.isfinite(self.parts.view(complex)).all(axis=0))

    def significant(self) -> "Nodes":
        """The nodes without what no fit could follow: divergent coefficients, and the noise of a zero."""
        parts = np.where(self.divergent.repeat(2, axis=1), 0, self.parts)
        is_zero = np.asarray((largest(parts) <= self.errors).all(axis=0))
        return Nodes(self.candidates, np.where(is_zero[:, None], 0, parts), self.errors * (1 + is_zero))

    def joined(self, others: "Nodes") -> "Nodes":
        return Nodes(*map(np.concatenate, zip(self, others, strict=True)))


def fitted(terms: LowerSet, y: Floats, series: Floats, ridge: float = 0) -> Floats:
    """The coefficients [term, series] that minimise the mean of misfit² + ridge·Σ coefficient²."""
    gram, moments = np.zeros((len(terms), len(terms))), np.zeros((len(terms), series.shape[1]))
    for first in range(0, len(y), _CHUNK):
        products = terms.at(y[first : first + _CHUNK])
        gram += products @ products.T
        moments += products @ series[first : first + _CHUNK]
    higher = np.arange(1, len(terms))
    gram[higher, higher] += max(ridge, _LEAST_RIDGE) * len(y)
    return np.asarray(np.linalg.solve(gram, moments), float)


def exponents_of(y: Floats, sizes: Floats) -> Floats:
    """The a[variable, integral] for which exp(a·y) follows the sizes [node, integral], up to a factor."""
    linear, logarithms = np.c_[y, np.ones(len(y))], np.log(sizes + np.finfo(float).tiny)
    solver, floor = np.linalg.pinv(linear), logarithms.max(axis=0) + np.log(np.finfo(float).eps)
    for _ in range(3):
        line = solver @ np.maximum(logarithms, floor)
        floor = linear @ line + np.log(_DIP)
    return np.asarray(line[:-1])


@cache
def trial_terms(variables: int, is_final: bool = False) -> LowerSet:
    return LowerSet.simplex(variables, _TRIAL_DEGREES[variables][is_final])


def misfit(nodes: Nodes, chosen: Indices, is_final: bool = False) -> float:
    """The relative misfit of a polynomial with few terms in the chosen candidates."""
    terms = trial_terms(len(chosen), is_final)
    candidates, parts, _ = nodes.take(
        slice(None, None, max(1, len(nodes.parts) // (_TRIAL_NODES * len(terms))))
    )
    parts = parts[:, :: math.ceil(parts.shape[1] / _TRIAL_INTEGRALS)]
    y = Variables.spanning(chosen, candidates).at(candidates)
    scaled = parts / np.exp(y @ exponents_of(y, largest(parts)))[..., None]
    typical = np.median(largest(scaled), axis=0)[:, None]
    series = np.divide(scaled, typical, out=0 * scaled, where=typical > 0).reshape(len(y), -1)
    return float(np.sqrt(np.mean((terms.at(y).T @ fitted(terms, y, series) - series) ** 2)))


def best_variables(nodes: Nodes, starts: Sequence[Indices], simple: Indices, others: Indices) -> Indices:
    """The choice among the candidates that gives the least misfit, from exchanging one at a time.

    The ``simple`` ones are the panels' variables and the letters that are linear in the invariants. Any
    ``others`` may fold a piece onto itself, which only many terms show, so they must do far better.
    """

    def final_misfit(choice: Indices) -> float:
        return misfit(nodes, choice, True) * (1 if np.isin(choice, simple).all() else _HANDICAP)

    first = min((start for start in starts if np.isin(start, simple).all()), key=partial(misfit, nodes))
    path = _exchanges(nodes, first, simple)
    finalists = [*starts, *path[-_FINALISTS:], _exchanges(nodes, path[-1], np.union1d(simple, others))[-1]]
    return min({frozenset(choice.tolist()): choice for choice in finalists[::-1]}.values(), key=final_misfit)


def _exchanges(nodes: Nodes, start: Indices, allowed: Indices) -> list[Indices]:
    """Ever better choices of variables, each of which differs in one from the last."""
    path, least, count = [start], misfit(nodes, start), 0
    while count < (count := len(path)):
        for candidate in np.setdiff1d(allowed, path[-1]):
            trials = (
                np.where(np.arange(len(start)) == slot, candidate, path[-1]) for slot in range(len(start))
            )
            own, trial = min(((misfit(nodes, trial), trial) for trial in trials), key=lambda pair: pair[0])
            if own * _LEAST_GAIN < least:
                path.append(trial)
                least = own
    return path
