"""The values of a grid's outputs at some nodes, and the sweep of one contour that gives them."""

from collections.abc import Iterable

import numpy as np

from gridder.errors import PrecisionError
from gridder.grids.plan.problem import Problem
from gridder.solver.transport.grid_paths import SeededLine, sweep

Values = tuple[np.ndarray, np.ndarray]
"""The complex values [..., integral, order] and their absolute errors [..., integral]."""

_ANY_ERROR = 1e300
"""A tolerance that the first attempt meets."""


def blank(problem: Problem, count: int) -> Values:
    """The NaN that a stop holds where its cell does not exist."""
    shape = count, len(problem.selection.names), len(problem.selection.orders)
    return np.full(shape, complex(np.nan, np.nan)), np.full(shape[:2], np.nan)


def stacked(each: Iterable[Values]) -> Values:
    values, errors = zip(*each, strict=True)
    return np.array(values), np.array(errors)


def swept(problem: Problem, line: SeededLine, rough: bool = False) -> Values:
    """The outputs on one contour. ``rough`` ones have whatever errors the precision of the seed leaves."""
    if rough:
        return sweep(problem.system, problem.selection, line, _ANY_ERROR, problem.seed_digits)
    try:
        return sweep(problem.system, problem.selection, line, problem.node_tolerance, problem.branch_digits)
    except PrecisionError:
        # The error of a boundary with few digits is smooth, so interpolation does not magnify it.
        return sweep(problem.system, problem.selection, line, problem.tolerance / 2, problem.branch_digits)
