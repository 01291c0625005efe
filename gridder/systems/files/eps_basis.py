"""A basis in which the poles in ε can be rescaled away, where the given one has none such.

If row i of a matrix starts with v/ε^k, then v·f/ε is as regular as the masters and their derivatives are.
It takes the place of one master, until no loop of entries has a pole. This ends within (n - 1)·k orders
for n coupled masters, or never (Gérard and Levelt's criterion, with ε in the place of the variable).
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb, ctx

from gridder.algebra.block_order import ordered_blocks
from gridder.algebra.change_of_basis import combine, differentiate, rows_of
from gridder.algebra.exact import Point, value_at
from gridder.algebra.functions import Algebraic, Combination, Entry
from gridder.errors import InputError
from gridder.progress import stage
from gridder.reading.node import Node
from gridder.systems.expressions.laurent import Laurent
from gridder.systems.files.boundary import GivenValues
from gridder.systems.files.constants import LEAST_BITS, ClosedForm, Constant, Setting
from gridder.systems.files.equations import GivenEquations
from gridder.systems.files.rescale import NEVER, loop_with_pole, valuations_of

Row = dict[int, Algebraic]

_MOST_TERMS = 20_000
"""The most terms of one entry. A search that cannot succeed shows by its growth."""
_CANCELLING = 16
"""The orders in ε that are searched for the first one of a new master."""


@dataclass(frozen=True)
class Basis:
    """A change of basis, with its inverse."""

    forward: list[Row]
    """The new masters in terms of the old ones."""
    inverse: list[Row]

    def values(self, given: GivenValues, root_sides: Sequence[int | None]) -> GivenValues:
        """The boundary values of the new masters."""
        field = next(iter(self.forward[0].values())).field
        roots = {}
        for name, side in zip(field.roots, root_sides, strict=True):
            square = value_at(field.radicand(name), given.point)
            is_negative = not square.im and square.re < 0
            text = f"{side or 1}*I*Sqrt[{-square}]" if is_negative else f"Sqrt[{square}]"
            roots[name] = Node(text, "a root")
        setting = Setting(roots, dict(zip(field.variables, given.point, strict=True)))
        constants = [
            given.constants[i] if row == {i: 1} else _Combined(row, given.constants, setting)
            for i, row in enumerate(self.forward)
        ]
        return GivenValues(given.point, constants)


def remove_poles(equations: GivenEquations, masters: Sequence[str], points: Sequence[Point]) -> Basis | None:
    """Change to a basis that is finite at the points and whose poles rescale away. None if none is needed."""
    given = valuations_of(equations)
    if not loop_with_pole(given, len(masters)):
        return None
    search = _PoleRemoval(equations, len(masters), points)
    with stage("removing the poles in eps from the equations"):
        for block in search.blocks():
            inner = {entry: power for entry, power in given.items() if set(entry) <= set(block)}
            if (loop := loop_with_pole(inner, len(masters))) and (reason := search.regularise(block)):
                raise _refusal(
                    equations, min(loop, key=given.__getitem__), [masters[i] for i, _ in loop], reason
                )
    fallback = equations.places[min(given, key=given.__getitem__)]
    equations.matrices = {
        variable: {(i, j): row[j] for i, row in enumerate(rows) for j in sorted(row)}
        for variable, rows in search.rows.items()
    }
    equations.places = dict.fromkeys(valuations_of(equations), fallback) | equations.places
    return search.basis


def _refusal(equations: GivenEquations, entry: Entry, names: Sequence[str], reason: str) -> InputError:
    return equations.places[entry].error(
        f"the entry in row {entry[0] + 1}, column {entry[1] + 1} has a pole in eps that no rescaling of the "
        f"masters removes (the loop through {', '.join(names[:8])} keeps it), and {reason}"
    )


class _PoleRemoval:
    """The equations and the basis while masters are replaced one by one."""

    def __init__(self, equations: GivenEquations, size: int, points: Sequence[Point]) -> None:
        self.field, self.size, self.points = equations.field, size, points
        self.eps = self.field.symbol("eps")
        for entry in list(equations.dlog):
            for letter, number in equations.dlog.pop(entry).items():
                equations.add_logarithm(entry, self.eps * number, letter)
        self.rows = {variable: rows_of(matrix, size) for variable, matrix in equations.matrices.items()}
        one = self.field.constant(1)
        self.basis = Basis([{i: one} for i in range(size)], [{i: one} for i in range(size)])

    def blocks(self) -> list[list[int]]:
        return ordered_blocks([{j for rows in self.rows.values() for j in rows[i]} for i in range(self.size)])

    def regularise(self, block: Sequence[int]) -> str:
        """Remove the poles of a block. The result is empty, or says why that cannot be done."""
        impossible = "no change of basis does: the solutions have no Laurent series in eps"
        for rows in self.rows.values():
            trace = self.field.sum(rows[i][i] for i in block if i in rows[i])
            if trace and trace.eps_valuation() < 0:
                return impossible
        valuations = self._valuations(block)
        deepest = (len(block) - 1) * min(min(row.values()) for row in valuations.values())
        while self._has_loop(valuations):
            leading = [
                (key, [j for j, power in row.items() if power == first])
                for key, row in valuations.items()
                if (first := min(row.values())) < 0
            ]
            # The shortest vectors come first, as they keep the entries small.
            for (variable, i), columns in sorted(leading, key=lambda pair: len(pair[1])):
                if found := self._normalised({j: self.rows[variable][i][j].leading() for j in columns}):
                    break
            else:
                return "the change of basis that does is singular at the boundary point; choose another point"
            self._replace(*found)
            new = self.basis.forward[found[0]]
            if min(c.eps_valuation() for c in new.values()) < deepest:
                return impossible
            entries = (c for rows in self.rows.values() for c in rows[found[0]].values())
            if any(len(c.numerator) > _MOST_TERMS for c in entries):
                return "the search for a change of basis that does grows too large; choose another basis"
            valuations = self._valuations(block)
        return ""

    def _valuations(self, block: Sequence[int]) -> dict[tuple[str, int], dict[int, int]]:
        """The lowest power of ε of the entries inside a block, by variable and row."""
        found = {
            (variable, i): {j: rows[i][j].eps_valuation() for j in block if j in rows[i]}
            for variable, rows in self.rows.items()
            for i in block
        }
        return {key: row for key, row in found.items() if row}

    def _has_loop(self, valuations: dict[tuple[str, int], dict[int, int]]) -> bool:
        lowest: dict[Entry, int] = {}
        for (_, i), row in valuations.items():
            for j, power in row.items():
                lowest[i, j] = min(power, lowest.get((i, j), power))
        return bool(loop_with_pole(lowest, self.size))

    def _normalised(self, vector: Row) -> tuple[int, Row] | None:
        """The master to replace, and the vector divided by its entry there."""
        if len(vector) == 1:
            return min(vector), {min(vector): self.field.constant(1)}
        for pivot in sorted(
            vector, key=lambda j: (len(vector[j].numerator), vector[j].numerator.total_degree())
        ):
            divided = combine(self.field, [(vector[pivot].inverse(), vector)])
            factors = {k for c in divided.values() for k in c.denominator}
            if all(value_at(self.field.factors[k], point) for k in factors for point in self.points):
                return pivot, divided
        return None

    def _replace(self, pivot: int, vector: Row) -> None:
        """Replace the master ``pivot`` by vector·f/ε."""
        pole = self.eps.inverse()
        new = {j: c * pole for j, c in vector.items()}
        old = {j: self.eps if j == pivot else -c for j, c in vector.items()}
        for variable, rows in self.rows.items():
            rows[pivot] = differentiate(self.field, new, variable, rows)
        self.basis.forward[pivot] = combine(self.field, [(c, self.basis.forward[j]) for j, c in new.items()])
        for row in (row for rows in (*self.rows.values(), self.basis.inverse) for row in rows):
            if (factor := row.pop(pivot, None)) is not None:
                for j, c in old.items():
                    row[j] = row[j] + factor * c if j in row else factor * c
                    if not row[j]:
                        del row[j]


class _Combined(Constant):
    """A combination of constants, with its coefficients at their point."""

    def __init__(self, row: Combination, constants: Sequence[Constant], setting: Setting) -> None:
        pairs = [
            (ClosedForm(Node(str(c), "the change of basis"), setting), constants[j]) for j, c in row.items()
        ]
        pairs = [(factor, constant) for factor, constant in pairs if factor.lowest < NEVER]
        self.end = min((a.lowest + b.end for a, b in pairs if b.end is not None), default=None)
        self._pairs = [(factor, constant) for factor, constant in pairs if constant.lowest < NEVER]
        if self._pairs:
            first = self.lowest = min(a.lowest + b.lowest for a, b in self._pairs)
            end = first + _CANCELLING if self.end is None else min(first + _CANCELLING, self.end)
            with ctx.workprec(LEAST_BITS):
                self.lowest = Laurent.of(first, self.between(first, end)).lowest

    def between(self, first: int, end: int) -> list[acb]:
        total = Laurent(end, [])
        with ctx.workprec(max(ctx.prec + 64, LEAST_BITS)):
            for a, b in self._pairs:
                if (count := end - a.lowest - b.lowest) > 0:
                    left, right = (Laurent(c.lowest, c.between(c.lowest, c.lowest + count)) for c in (a, b))
                    terms = zip(total.between(first, end), (left * right).between(first, end), strict=True)
                    total = Laurent(first, [own + other for own, other in terms])
        return total.between(first, end)
