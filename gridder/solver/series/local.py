"""The equations around one point, solved order by order in ε and block by block (sections 3.1 and 3.2).

x f_k' = B_0 f_k + Σ_(p > 0) B_p f_(k-p)
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from flint import acb, arb

from gridder.algebra.functions import Algebraic
from gridder.solver.series.blocks import CoupledBlock, DiagonalBlock, regular_form
from gridder.solver.series.chart import Chart, Imprecise, LazySeries
from gridder.solver.series.generalised import EXACT, ZERO, Series, dot
from gridder.solver.series.pullback import Pullback

Masters = list[list[Series]]
"""A solution holds a series for each master and each order in ε."""

Row = list[tuple[int, int, LazySeries]]
"""A linear form: each term is a master, a power of ε and their coefficient."""

Entries = dict[tuple[int, int, int], LazySeries | None]
"""The entries of the matrices are keyed by row, column and power of ε."""

Rule = Callable[[DiagonalBlock, int, list[Series], int], list[Series]]
"""A rule fixes the constants: (block, order in ε, particular solution, order in x) -> solution."""


@dataclass(frozen=True)
class AtReach:
    """A truncated solution at the chart's reach, by [master][order]."""

    values: list[list[acb]]
    improved: list[list[acb]]
    """The values with an estimate of the omitted terms added."""
    tails: list[list[arb]]
    """A bound on the omitted terms."""


class LocalEquations:
    """The equations x df/dx = Σ ε^power·B_power(x) f in a chart."""

    def __init__(self, pullback: Pullback, chart: Chart) -> None:
        self.pullback, self.chart, self.counts = pullback, chart, pullback.counts
        entries = _expand_entries(pullback, chart)
        self.blocks = diagonal_blocks(pullback, chart, entries)
        self._inner: list[Row] = [[] for _ in self.counts]
        for members in pullback.blocks:
            for row in members:
                self._inner[row] = [
                    (c, 0, entry) for c in members if (entry := entries.pop((row, c, 0), None))
                ]
        self._sources: list[Row] = [[] for _ in self.counts]
        for (row, column, power), entry in entries.items():
            if entry:
                self._sources[row].append((column, power, entry))

    def row(self, coefficients: Mapping[tuple[int, int], Algebraic]) -> Row:
        """A combination of the masters, from the coefficient of each (master, power of ε)."""
        expanded = {key: self.chart.expand(self.pullback.restrict(c)) for key, c in coefficients.items()}
        return [(master, power, term) for (master, power), term in expanded.items() if term]

    def plan(self, terms: int, rows: Sequence[Row] = (), order: int = 0) -> list[list[int]]:
        """The order in x for each [order in ε][master].

        Each master gets ``terms`` powers beyond its exponents, and the rows can be formed up to ``order``.
        Poles in the equations ask for more of the masters that they multiply.
        """
        wanted = [0] * len(self.counts)
        for block in self.blocks:
            for member in block.members:
                wanted[member] = block.depth + terms
        for master, _, coefficient in (term for row in rows for term in row):
            wanted[master] = max(wanted[master], order - coefficient.valuation)
        plan = [list(wanted) for _ in range(max(self.counts))]
        for k, block in reversed(list(self._steps(self.counts))):
            needed = max(plan[k][member] for member in block.members)
            for member in block.members:
                plan[k][member] = needed
                for column, power, entry in self._sources[member]:
                    if power <= k and plan[k - power][column] < needed + block.loss - entry.valuation:
                        plan[k - power][column] = needed + block.loss - entry.valuation
        return plan

    def solve(self, plan: list[list[int]], rule: Rule, counts: Sequence[int] | None = None) -> Masters:
        masters: Masters = [[] for _ in self.counts]
        for k, block in self._steps(counts or self.counts):
            order = plan[k][block.members[0]]
            source = [form(self._sources[row], masters, k, order + block.loss) for row in block.members]
            particular = source if all(s is ZERO for s in source) else block.particular(source, order)
            for member, series in zip(block.members, rule(block, k, particular, order), strict=True):
                masters[member].append(series)
        return masters

    def sample(self, masters: Masters) -> AtReach:
        """Sum a solution at the chart's reach, and bound the terms that it omits.

        They are judged by the last terms kept, and by the defect in the exact equations, which is about
        ``order`` times their sum. The defect also shows what the last terms cannot: gaps in a series, and any
        term that was wrongly taken for zero.
        """
        x = self.chart.reach
        values = [[series(x) for series in master] for master in masters]
        improved = [[value.mid() for value in master] for master in values]
        tails = [[arb(0)] * len(master) for master in masters]
        for k, block in self._steps([len(master) for master in masters]):
            defects = [
                form_value(self._sources[row] + self._inner[row], improved, k)
                - masters[row][k].slope(x).mid()
                for row in block.members
            ]
            for row, defect in zip(block.members, defects, strict=True):
                series = masters[row][k]
                tails[row][k] = (abs(defect) + series.last_terms(x)).upper()
                if series.order < EXACT:
                    improved[row][k] = (improved[row][k] + defect / max(series.order, 1)).mid()
        if not all(tail.is_finite() for master in tails for tail in master):
            raise Imprecise
        return AtReach(values, improved, tails)

    def _steps(self, counts: Sequence[int]) -> Iterator[tuple[int, DiagonalBlock]]:
        for k in range(max(counts)):
            for block in self.blocks:
                if counts[block.members[0]] > k:
                    yield k, block


def diagonal_blocks(pullback: Pullback, chart: Chart, entries: Entries | None = None) -> list[DiagonalBlock]:
    """The blocks of the equations at ε⁰. Only ``entries`` within a sector count, and no dlog form does."""
    if entries is None:
        sector = {member: members for members in (*pullback.blocks, *pullback.sectors) for member in members}
        within = [(row, column, k) for row, column, k in pullback.entries if column in sector.get(row, ())]
        entries = {key: chart.expand(pullback.entries[key], True) for key in within}
    _refuse_irregular(pullback, chart, entries)
    blocks = []
    for members in pullback.blocks:
        inner = [[entries.get((row, column, 0)) for column in members] for row in members]
        blocks.append(CoupledBlock(members, inner, chart) if any(inner[0]) else DiagonalBlock(members))
    return blocks


def with_constants(constants: dict[int, Series]) -> Rule:
    """The rule that takes each master's constants from a series in ε."""

    def rule(block: DiagonalBlock, k: int, particular: list[Series], order: int) -> list[Series]:
        return block.general(
            particular, [constants.get(m, ZERO).coefficient(k) for m in block.members], order
        )

    return rule


def form(row: Row, masters: Masters, k: int, order: int) -> Series:
    """The order ε^k of a linear form, up to O(x^order)."""
    pairs = [
        (coefficient.up_to(order - series.shift), series)
        for master, power, coefficient in row
        if power <= k and (series := masters[master][k - power]) is not ZERO
    ]
    return dot(pairs, order) if pairs else ZERO


def form_value(row: Row, values: Sequence[Sequence[acb]], k: int) -> acb:
    return sum((c.value * values[master][k - power] for master, power, c in row if power <= k), acb(0))


def _expand_entries(pullback: Pullback, chart: Chart) -> Entries:
    letters = {index: chart.expand(letter, True) for index, letter in pullback.letters.items()}
    entries = {key: chart.expand(function, True) for key, function in pullback.entries.items()}
    # Large canonical systems repeat the same few sums of letters.
    sums: dict[tuple[tuple[int, str], ...], LazySeries | None] = {}
    for (row, column), numbers in pullback.dlog.items():
        key = tuple((index, str(number)) for index, number in numbers.items())
        if key not in sums:
            pairs = [(acb(number), term) for i, number in numbers.items() if (term := letters[i])]
            sums[key] = LazySeries.sum(pairs) if pairs else None
        both = [(1, term) for term in (sums[key], entries.get((row, column, 1))) if term]
        entries[row, column, 1] = LazySeries.sum(both) if len(both) > 1 else both[0][1] if both else None
    return entries


def _refuse_irregular(pullback: Pullback, chart: Chart, entries: Entries) -> None:
    """Refuse an essential singularity such as exp(ε/x), which shows at no single order in ε."""
    strong = [(row, column) for (row, column, _), e in entries.items() if e and e.valuation < 0]
    for sector in pullback.sectors if strong else ():
        if any(row in sector and column in sector for row, column in strong):
            matrix = [[chart.expand(pullback.at_generic_eps((r, c)), True) for c in sector] for r in sector]
            regular_form(sector, matrix, chart)
