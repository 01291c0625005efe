"""Exact rational functions from samples modulo primes: known factors times an interpolated polynomial."""

from functools import partial
from itertools import chain, islice

import numpy as np

from gridder.algebra.functions import Algebraic, Field
from gridder.families.finite_fields.images import FRESH_PRIME, Images, Lifting, confirmed, random_point
from gridder.families.finite_fields.lifting import MAX_PRIMES, polynomial_of
from gridder.families.finite_fields.modular import Residues, as_residues, primes
from gridder.families.finite_fields.numerators import Sampling, find_monomials
from gridder.families.finite_fields.sampler import BlackBox, only, spread
from gridder.families.finite_fields.shapes import Shapes, Unconfirmed
from gridder.families.finite_fields.slices import LineScan
from gridder.progress import stage

_STILL_NEEDED = 2 / 3
"""The part of the sampled functions that is still wanted when the others are dropped from the recording."""

_SECONDS_FOR_TERM = 1e-7
"""The rough time that lifting takes for one term and one prime."""


def reconstruct_all(field: Field, sample: BlackBox) -> list[Algebraic]:
    """The functions of a black box, any of which may be zero. Those that are equal are one object."""
    first, second = islice(primes(), 2)
    try:
        return _starting_with(first, field, sample)
    except Unconfirmed:
        return _starting_with(second, field, sample)


def _starting_with(prime: int, field: Field, sample: BlackBox) -> list[Algebraic]:
    """The functions, with the terms that they show under one prime."""
    variables = field.eps_index + 1
    values = np.vstack([sample(random_point(variables, p), p) for p in (prime, FRESH_PRIME)])
    first: dict[tuple[int, int], int] = {(0, 0): -1}
    places = [first.setdefault(pair, index) for index, pair in enumerate(zip(*values.tolist(), strict=True))]
    functions = {-1: field.constant(0)}
    if distinct := list(first.values())[1:]:
        shapes = Shapes(field, LineScan(only(sample, distinct), variables, prime))
        functions.update(zip(distinct, _lifted(shapes, values[1:, distinct]), strict=True))
    return [functions[place] for place in places]


def reconstruct(field: Field, probe: LineScan) -> list[Algebraic]:
    """The functions, none of which is zero. They are confirmed at a fresh point under a further prime."""
    return _lifted(Shapes(field, probe), probe.sample(random_point(len(probe.anchor)), FRESH_PRIME))


def _lifted(shapes: Shapes, fresh: Residues) -> list[Algebraic]:
    """Add primes until each function has its ``fresh`` value. Those that are found drop out now and then."""
    factors = shapes.factors.at(random_point(shapes.field.eps_index + 1), FRESH_PRIME)
    (expected,) = as_residues(shapes.cleared(fresh, factors, slice(None), FRESH_PRIME), FRESH_PRIME)
    found: dict[int, Algebraic] = {}
    images = [Images(block, shapes.scaling) for block in find_monomials(shapes)]
    sampling, used = Sampling(shapes, [each.block for each in images]), list[int]()
    further = (prime for prime in primes() if prime != shapes.prime)
    with stage(f"{len(expected)} functions") as status:
        for prime in islice(chain([shapes.prime], further), MAX_PRIMES):
            used.append(prime)
            for position, coefficients in sampling.coefficients(prime):
                images[position].add(coefficients, prime)
            tasks = [task for each in images for task in each.ready(used, expected, found)]
            found |= _confirmed(shapes, tasks, used)
            if len(found) == len(expected):
                return [found[function] for function in range(len(found))]
            status.text = f"{len(found)} of {len(expected)} functions found with {len(used)} primes"
            sampled = sum(len(each.block.functions) for each in images)
            if len(used) == 1 or len(expected) - len(found) <= _STILL_NEEDED * sampled:
                images = [each for each in images if each.drop(found)]
                sampling = Sampling(shapes, [each.block for each in images])
    raise Unconfirmed(f"the functions were not confirmed at a fresh point, even with {MAX_PRIMES} primes")


def _confirmed(shapes: Shapes, tasks: list[Lifting], used: list[int]) -> dict[int, Algebraic]:
    """The functions of these tasks for which the ``used`` primes suffice."""
    found, seconds = {}, sum(task.images.size for task in tasks) * _SECONDS_FOR_TERM
    for task, results in spread(partial(confirmed, used), tasks, seconds):
        for function, (first, end), lifted in zip(task.functions, task.spans, results, strict=True):
            if lifted:
                polynomial = polynomial_of(shapes.field.ring, task.exponents[first:end], lifted)
                found[function] = shapes.function(function, polynomial)
    return found
