"""The error of interpolation, estimated from the last Chebyshev coefficients of the data."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gridder.algebra.sizes import largest_coefficient
from gridder.grids.store.axes import Floats, Panel

NEAR = 1 / 16
"""The reach of "near a point" in the unit variable, which is a 32nd of a panel to either side."""

STATED_SHARE = 0.45
"""The part of ``terms_beyond`` that suffices as a bound, since that has a margin of three."""

_SLOWEST_RATE = 0.8
"""The largest ratio of one pair of terms to the pair before. Terms that fall more slowly are rounding."""
_TAIL_MARGIN = 6
"""The margin on a tail. Interpolation doubles the error of truncation, and the rate still rises."""
_JUDGED_TERMS = 6
"""The number of terms in the ``last_pairs``."""
_ROUNDING = 2.0**-50
"""The rounding of a term, as a share of the largest value. No panel brings its last terms below this."""


def last_pairs(count: int) -> list[slice]:
    """The degrees of the last three pairs of terms, from the end. Pairs serve whatever the parity."""
    return [slice(max(1, end - 2), max(1, end)) for end in (count, count - 2, count - 4)]


def falling_rate(last: Floats, before: Floats, earlier: Floats) -> Floats:
    """The rate at which terms fall, from the sizes of the ``last_pairs``.

    Terms beyond the end fold back onto the last pair, and cancel much of it if they fall slowly. So the rate
    comes from earlier pairs too.
    """
    rates = (
        np.divide(a, b, out=np.zeros_like(a), where=b > 0) for a, b in ((last, before), (before, earlier))
    )
    return np.asarray(np.minimum(np.maximum(*rates), _SLOWEST_RATE))


def terms_beyond(last: Floats, before: Floats, rate: Floats) -> Floats:
    """The error that lookup states for the terms beyond the last, as a geometric series."""
    return np.maximum(last, before * rate) * np.maximum(1, _TAIL_MARGIN * rate / (1 - rate))


def patch_error(
    panels: Sequence[Panel | None], values: NDArray[np.complex128], errors: Floats, stated_share: float = 0
) -> Floats:
    """The ``interpolation_error`` plus the errors of the nodes: what a patch must keep within tolerance."""
    interpolated = tuple(dimension for dimension, panel in enumerate(panels) if panel)
    size = largest_coefficient(values).max(axis=interpolated, keepdims=True)
    inherited: Floats = np.divide(errors, size, out=np.zeros_like(errors), where=size > errors)
    return interpolation_error(panels, values, errors, stated_share) + inherited


def interpolation_error(
    panels: Sequence[Panel | None],
    values: NDArray[np.complex128],
    errors: Floats | None = None,
    stated_share: float = 0,
) -> Floats:
    """The estimate at each node of a patch, relative to the integral's largest coefficient near it.

    ``values`` is [*nodes, integral, order] and the result [*nodes, integral], as are the ``errors`` of the
    values. ``panels`` has one entry for each dimension of nodes: None where nothing is interpolated.
    Lines with a divergent value give 0, and so does an integral that is zero within its errors.
    The estimate is the last pair of terms, but at least ``stated_share`` of the ``terms_beyond``.
    """
    interpolated = [(dimension, panel) for dimension, panel in enumerate(panels) if panel is not None]
    weights = np.ones((1,) * (values.ndim - 1))
    for dimension, panel in interpolated:
        if panel.low_powers or panel.high_powers:
            others = [other for other in range(len(panels)) if other != dimension]
            weights = weights * np.expand_dims(panel.weights(panel.nodes), others)
    smooth = np.ascontiguousarray(values / weights[..., None] if (weights != 1).any() else values)
    size = largest_coefficient(smooth)
    rounding = [_ROUNDING * size.max(axis=dimension) if stated_share else 0 for dimension, _ in interpolated]
    if errors is not None:
        size[size * weights <= errors] = 0
    tails = np.zeros(size.shape)
    for (dimension, panel), noise in zip(interpolated, rounding, strict=True):
        terms = _last_terms(panel, smooth, dimension, _JUDGED_TERMS if stated_share else 2)
        tail = largest_coefficient(np.abs(terms[-2:].view(complex)).sum(axis=0))
        if stated_share:
            tail = np.maximum(tail, stated_share * _stated_tail(terms, panel.count, noise))
        tails += tail.reshape(*size.shape[:dimension], 1, *size.shape[dimension + 1 :])
        size = _largest_near(size, panel, dimension)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.isfinite(tails) & (size > 0), tails / size, 0.0)


def _last_terms(panel: Panel, values: NDArray[np.complex128], dimension: int, count: int) -> Floats:
    """The last terms along a dimension, as [degree, other nodes..., integral, order and re or im]."""
    before, after = values.shape[:dimension], values.shape[dimension + 1 :]
    terms = panel.fit_matrix()[-count:] @ values.view(float).reshape(math.prod(before), panel.count, -1)
    return terms.swapaxes(0, 1).reshape(-1, *before, *after[:-1], 2 * after[-1])


def _stated_tail(terms: Floats, count: int, noise: Floats | int) -> Floats:
    """The error that lookup states, from the ``_last_terms`` of a series with ``count`` terms."""
    sizes, floor, skipped = np.abs(terms), np.asarray(noise)[..., None], count - len(terms)
    last, before, earlier = (
        np.maximum(sizes[pair.start - skipped : pair.stop - skipped].sum(axis=0) - floor, 0)
        for pair in last_pairs(count)
    )
    parts = terms_beyond(last, before, falling_rate(last, before, earlier))
    return largest_coefficient(parts[..., ::2] + parts[..., 1::2])


def _largest_near(size: Floats, panel: Panel, dimension: int) -> Floats:
    """Raise each size to what it becomes within NEAR, taken as linear between the nodes."""
    size, units = size.swapaxes(dimension, 0), panel.node_units
    share = np.minimum(1, NEAR / (units[1:] - units[:-1]))
    rise = (size[1:] - size[:-1]) * share.reshape(-1, *[1] * (size.ndim - 1))
    near = size.copy()
    np.maximum(near[:-1], size[:-1] + rise, out=near[:-1])
    np.maximum(near[1:], size[1:] - rise, out=near[1:])
    return near.swapaxes(dimension, 0)
