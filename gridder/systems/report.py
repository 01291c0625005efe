"""The report that ``gridder check`` gives on a system."""

from collections import Counter
from collections.abc import Iterator

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from gridder.algebra.block_order import ordered_blocks
from gridder.algebra.exact import describe_point
from gridder.systems.accuracy import boundary_digits
from gridder.systems.consistency import check_consistency, integrability_defect
from gridder.systems.curves import curves_through, singular_curves
from gridder.systems.model import Conditions, SystemModel, Threshold, Values


def report(system: SystemModel) -> str:
    """The summary of a consistent system. An inconsistent one is refused."""
    check_consistency(system)
    return "\n".join(_lines(system))


def _lines(system: SystemModel) -> Iterator[str]:
    field = system.field
    yield f"system      {system.name}: {len(system.masters)} masters in {', '.join(system.variables)}"
    entries = sum(map(len, system.matrices.values()))
    parts = [f"{len(system.dlog)} dlog entries in {len(system.letters)} letters"] if system.dlog else []
    parts += [f"{entries} matrix entries"] if entries or not parts else []
    yield f"equations   {' and '.join(parts)}; {_integrability(system)}"
    yield from _blocks(system)
    for name, side in zip(field.roots, system.root_sides, strict=True):
        sheet = "" if side is None else f"; {'+' if side > 0 else '-'}i where that is negative"
        yield f"root        {name}^2 = {field.radicand(name)}{sheet}"
    curves = sorted((field.factors[i] for i in singular_curves(system)), key=lambda p: (len(p), str(p)))
    for curve in curves:
        yield f"singular    {curve}  ({_prescription(system, curve)})"
    for threshold in system.thresholds:
        is_used = any(threshold.includes(curve) for curve in curves)
        note = "" if is_used else "  (not a singular curve of the equations: is it mistyped?)"
        yield f"threshold   {_threshold_text(system, threshold)}{note}"
    yield f"boundary    {_boundary(system)}"
    names = system.default_outputs
    shown = ", ".join(names) if len(names) <= 6 else f"{names[0]}, ..., {names[-1]} ({len(names)})"
    yield f"outputs     {shown}, from eps^{min(system.orders)} to eps^{max(system.orders)}"


def _integrability(system: SystemModel) -> str:
    if len(system.variables) == 1:
        return "one variable, so integrable"
    values = system.boundary.masters if isinstance(system.boundary, Values) else system.boundary.constants()
    is_truncated = system.determined is not None or values[0].known_orders is not None
    defect = integrability_defect(system) if is_truncated else None
    return f"integrable for {defect.order} orders in eps" if defect else "integrable"


def _blocks(system: SystemModel) -> Iterator[str]:
    columns: list[set[int]] = [set() for _ in system.masters]
    for entries in (system.dlog, *system.matrices.values()):
        for row, column in entries:
            columns[row].add(column)
    blocks = ordered_blocks(columns)
    sizes = sorted(Counter(map(len, blocks)).items())
    yield f"blocks      {', '.join(f'{count} of size {size}' for size, count in sizes)}"
    coupled = [block for block in blocks if len(block) > 1]
    for block in sorted(sorted(coupled, key=len)[-10:]):
        yield f"coupled     {', '.join(system.masters[row] for row in block)}"
    if len(coupled) > 10:
        yield f"coupled     {len(coupled) - 10} more blocks, none larger than these"


def _prescription(system: SystemModel, curve: fmpq_mpoly) -> str:
    if any(threshold.includes(curve) for threshold in system.thresholds):
        return "threshold"
    return "no i0" if system.i0_direction is None else "i0 by direction"


def _threshold_text(system: SystemModel, threshold: Threshold) -> str:
    names = [f"Sqrt[{name}]" if k in threshold.rooted else name for k, name in enumerate(system.variables)]
    ring, texts = fmpq_mpoly_ctx.get(names, "lex"), []
    for number, part in threshold.summands or [(fmpq(1), threshold.polynomial)]:
        polynomial = ring.from_dict({powers[: len(names)]: c for powers, c in part.terms()})
        texts.append(str(polynomial) if number == 1 else f"Sqrt[{number}]*({polynomial})")
    return f"{' + '.join(texts)} {'+' if threshold.side > 0 else '-'} i0"


def _boundary(system: SystemModel) -> str:
    boundary = system.boundary
    where = describe_point(system.variables, boundary.point)
    if isinstance(boundary, Conditions):
        for index in boundary.infinite:
            name, toward = system.variables[index : index + 1], boundary.toward[index]
            far = "ComplexInfinity" if toward.im else "Infinity" if toward.re > 0 else "-Infinity"
            where = where.replace(describe_point(name, (boundary.point[index],)), f"{name[0]} = {far}")
        count = len(boundary.behaviours)
        toward_text = describe_point(system.variables, boundary.toward)
        return f"{count} condition{'s' * (count > 1)} at {where}, toward {toward_text}"
    kind = "singular" if curves_through(system, boundary.point, singular_curves(system)) else "regular"
    digits = boundary_digits(boundary)
    more = ", and more from its family" if system.regenerates else ""
    return f"{'exact values' if digits is None else f'{digits} digits'} at the {kind} point {where}{more}"
