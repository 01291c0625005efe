"""A piece of a sparse patch gains terms and nodes until it meets the tolerance, or is cut in two.

Each round fits the polynomials to all nodes so far, and then tests them on new ones.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from gridder.grids.plan.least_squares import Nodes, best_variables, exponents_of, fitted, misfit, trial_terms
from gridder.grids.plan.letters import steady_letters
from gridder.grids.plan.node_search import around, spread, toward_tips
from gridder.grids.plan.node_values import Values
from gridder.grids.plan.piece_errors import Verdict, judged
from gridder.grids.store.axes import Floats
from gridder.grids.store.lower_set import Indices, LowerSet
from gridder.grids.store.sparse_patch import PatchFrame, Piece, Variables, largest, smooth_parts

Sampler = Callable[[Floats], Values]
"""A sampler gives the values and errors at coordinates[node, axis]."""

_AIM = 0.8
"""The share of the tolerance that a fit may spend. The rest is for packing."""
_RIDGE = 1e-3
"""A fit gives up this share of the tolerance for small coefficients, where its variables nearly coincide."""
_EASY = 0.3
"""The panels' own variables are kept if they fit to this share of the tolerance with few terms."""
_MOST_TERMS = 3000
"""A fit costs the cube of its terms, and beyond these two pieces are cheaper."""
_GROWTH = 1.5
"""The factor by which the terms grow in a round."""
_NODES_PER_TERM = 3
_CHECKS = 120
"""The least number of new nodes in a round, for each range."""
_WORST, _CLIMBS = 40, (0.06, 0.03, 0.015)
"""So many of the worst nodes get neighbours, in steps that are these shares of the box."""
_REPEATS = 2
"""So many rounds in a row may add only nodes."""
_RANDOM_FITS = 10
"""So many series of noise are fitted along with the integrals, and show what the nodes leave open."""


class Refinement:
    """The refinement of one patch, which has room for ``capacity`` nodes."""

    def __init__(self, frame: PatchFrame, sample: Sampler, tolerance: float, capacity: int) -> None:
        self._frame, self._sample, self._tolerance, self._room = frame, sample, tolerance, capacity
        self._random = np.random.default_rng([*frame.position])
        self._checks = _CHECKS * len(frame.ranges)
        self.computed: list[tuple[Floats, np.ndarray, Floats]] = []
        """The coordinates, values and errors of the nodes, in batches."""

    def pieces(self) -> list[Piece]:
        """The pieces that meet the tolerance, or else the best that there is room for."""
        ranges = self._frame.ranges
        box, terms = np.array([[-1.0], [1.0]]).repeat(len(ranges), axis=1), trial_terms(len(ranges))
        nodes = self._compute(spread(self._random, box, _NODES_PER_TERM * len(terms)))
        return [*self._cover(box, nodes, ranges, terms)]

    def _cover(self, box: Floats, nodes: Nodes, inherited: Indices, terms: LowerSet) -> Iterator[Piece]:
        """The pieces of a box, which has some nodes already, and the variables and terms of a larger one."""
        frame, outline = self._frame, spread(self._random, box, self._checks + 1)
        chosen, nodes = self._choose(box, outline, nodes, inherited)
        if not np.array_equal(chosen, inherited) or len(nodes.parts) < _NODES_PER_TERM * len(terms):
            terms = trial_terms(len(chosen))
        history: list[tuple[LowerSet, float]] = []
        bounds, repeats = frame.candidates_at(outline), 0
        while True:
            variables = Variables.spanning(chosen, np.concatenate([nodes.candidates, bounds]))
            (piece, random_fits), known = self._fit(box, variables, terms, nodes), len(nodes.parts)
            (piece, excess, misses), nodes = self._tested(piece, self._extended(random_fits, nodes))
            if len(nodes.parts) < known + self._checks:  # Without room for a test, a fit may be anything.
                piece = piece._replace(errors=piece.errors + piece.sizes)
            if excess.max() <= 1 or self._room <= self._checks:
                yield piece
                return
            # If only new nodes miss, the terms may well suffice once those have joined the fit.
            repeats = repeats + 1 if misses[:known].max() <= 1 and repeats < _REPEATS else 0
            if repeats:
                continue
            history.append((terms, float(excess.max())))
            more = _more_terms(terms, piece, random_fits, excess > 1)
            if not len(terms) < len(more) <= _MOST_TERMS or _foretold(history) > 2 * _MOST_TERMS:
                break
            terms = more
        for half in _halves(box, self._best_cut(box, nodes, chosen)):
            inside = piece._replace(box=half).holds(nodes.candidates[:, frame.ranges])
            yield from self._cover(half, nodes.take(inside), chosen, history[-3:][0][0])

    def _choose(self, box: Floats, outline: Floats, nodes: Nodes, former: Indices) -> tuple[Indices, Nodes]:
        """The variables of a box, and its nodes with those that the choice has needed."""
        own = self._frame.ranges
        nodes = self._filled(box, nodes, trial_terms(len(own)))
        linear, letters = steady_letters(self._frame, outline)
        if not (self._room and len(letters)) or misfit(nodes.significant(), own) < _EASY * self._tolerance:
            return own, nodes
        nodes = self._filled(box, nodes, trial_terms(len(own), True))
        starts = [own, former] if np.isin(former, [*own, *letters]).all() else [own]
        return best_variables(nodes.significant(), starts, np.r_[own, linear], letters), nodes

    def _fit(self, box: Floats, variables: Variables, terms: LowerSet, nodes: Nodes) -> tuple[Piece, Piece]:
        """The fit to the integrals, which is not yet judged, and the same fit to random numbers."""
        y, parts = variables.at(nodes.candidates), nodes.significant().parts
        exponents, blank = exponents_of(y, largest(parts)), np.zeros(parts.shape[1])
        series = (parts / np.exp(y @ exponents)[..., None]).reshape(len(y), -1)
        noise = self._random.standard_normal((len(y), _RANDOM_FITS))
        found = fitted(terms, y, np.c_[series, noise], (_RIDGE * self._tolerance) ** 2)
        coefficients = found[:, :-_RANDOM_FITS].reshape(-1, *parts.shape[1:])
        piece = Piece(box, variables, terms.degrees, coefficients, exponents, blank, blank, nodes.divergent)
        return piece, piece._replace(terms=found[:, None, -_RANDOM_FITS:])

    def _tested(self, piece: Piece, nodes: Nodes) -> tuple[Verdict, Nodes]:
        """The verdict on a fit. While it passes, further nodes climb toward its largest misses."""
        frame, aim = self._frame, _AIM * self._tolerance
        verdict = judged(frame, piece, nodes, aim)
        for step in _CLIMBS:
            if verdict.excess.max() > 1 or not self._room:
                break
            worst = np.argsort(-verdict.misses, kind="stable")[:_WORST].repeat(len(frame.ranges) + 1)
            places = around(self._random, piece.box, nodes.candidates[worst][:, frame.ranges], step)
            nodes = nodes.joined(self._compute(places))
            verdict = judged(frame, piece, nodes, aim)
        return verdict, nodes

    def _extended(self, random_fits: Piece, nodes: Nodes) -> Nodes:
        """The nodes with new ones, enough to test a fit and to make the next."""

        def freedom(units: Floats) -> Floats:
            y = random_fits.variables.at(self._frame.candidates_at(units))
            return np.asarray((random_fits.polynomials(y) ** 2).sum(axis=(1, 2)))

        terms = len(random_fits.terms)
        count = max(self._checks, terms // 2, math.ceil(_NODES_PER_TERM * _GROWTH * terms) - len(nodes.parts))
        if not self._room:
            return nodes
        return nodes.joined(self._compute(toward_tips(self._random, random_fits.box, count, freedom)))

    def _best_cut(self, box: Floats, nodes: Nodes, chosen: Indices) -> int:
        """The range whose halves are fitted best by few terms."""
        nodes, lower = nodes.significant(), nodes.candidates[:, self._frame.ranges] < box.mean(axis=0)
        misfits = [misfit(nodes.take(half), chosen) + misfit(nodes.take(~half), chosen) for half in lower.T]
        return int(np.argmin(misfits))

    def _filled(self, box: Floats, nodes: Nodes, terms: LowerSet) -> Nodes:
        """The nodes, with as many random ones as they lack for a fit of some terms."""
        lacking = min(_NODES_PER_TERM * len(terms) - len(nodes.parts), self._room)
        return nodes.joined(self._compute(spread(self._random, box, lacking))) if lacking > 0 else nodes

    def _compute(self, units: Floats) -> Nodes:
        frame = self._frame
        coordinates = frame.nodes_near(units[: self._room])
        values, errors = self._sample(coordinates)
        self._room -= len(coordinates)
        self.computed.append((coordinates, values, errors))
        scaled = np.nan_to_num(errors) / frame.edge_powers(coordinates)
        return Nodes(frame.candidates(coordinates), smooth_parts(frame, coordinates, values), scaled)


def _more_terms(terms: LowerSet, piece: Piece, random_fits: Piece, is_failing: np.ndarray) -> LowerSet:
    """The terms with successors for those of the shell that matter most to an integral that fails.

    Terms that nearly depend on others have large coefficients that cancel, as they have in the random fits.
    """
    sizes = (largest(piece.terms[:, is_failing]) / piece.sizes[is_failing]).max(axis=1)
    significance = sizes / np.linalg.norm(random_fits.terms, axis=(1, 2))
    falling = terms.shell[np.argsort(-significance[terms.shell], kind="stable")]
    for count in np.unique(np.geomspace(1, max(len(falling), 1), 24).round().astype(int)):
        # The first get two successors, so that a variable which needs high degrees reaches them soon.
        if len(more := terms.grown(falling[:count], falling[: count // 4])) >= _GROWTH * len(terms):
            break
    return more


def _foretold(history: list[tuple[LowerSet, float]]) -> float:
    """The terms that would meet the tolerance, if the error goes on falling geometrically with the degree."""
    if len(history) < 4:
        return 0
    (first, before), (last, now) = history[-4], history[-1]
    if now >= before:
        return math.inf
    variables = last.degrees.shape[1]
    low, high = (len(terms) ** (1 / variables) for terms in (first, last))
    return float((high + (high - low) * math.log(now) / math.log(before / now)) ** variables)


def _halves(box: Floats, cut: int) -> list[Floats]:
    halves = [box.copy(), box.copy()]
    halves[0][1, cut] = halves[1][0, cut] = box[:, cut].mean()
    return halves
