"""What the terms in a card's outputs need to know of its names: their i0, and how they follow each other."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache

from flint import fmpq

from gridder.algebra.functions import Field
from gridder.errors import InputError
from gridder.grids.plan.card_functions import section, words
from gridder.grids.plan.card_systems import Named
from gridder.reading.names import names_reached, scalars
from gridder.reading.node import Node
from gridder.reading.syntax import Call, ExpressionError, is_call, name_of, walk
from gridder.systems.expressions.convert import Scope, as_number
from gridder.systems.model import SystemModel
from gridder.systems.terms.arithmetic import Motion, Quantity
from gridder.systems.terms.of_system import kinematics_of
from gridder.systems.terms.scope import Kinematics
from gridder.systems.terms.sides import Sides, declared_sides
from gridder.systems.terms.slopes import Wording


@dataclass(frozen=True)
class CardNames:
    """The axes, constants and map of a card, and the expression of each variable of its systems."""

    fields: Mapping[str, Node]
    axes: Collection[str]
    variables: Mapping[str, tuple[Named, str, Node | None]]
    """The system of each variable, its name there, and its expression unless it is a name of the card."""

    @cached_property
    def written(self) -> dict[str, Node]:
        own = {name: node for name, (_, _, node) in self.variables.items() if node}
        return section(self.fields, "fixed") | section(self.fields, "map") | own

    @cached_property
    def differentiated(self) -> set[str]:
        """The names by which the card takes derivatives."""
        sections = Node.of([self.fields.get("definitions"), self.fields.get("outputs")], "")
        trees = (node.expression() for node in scalars(sections) if "D" in words([node]))
        calls = (part for tree in trees for part in walk(tree) if isinstance(part, Call) and part.head == "D")
        parts = (part for call in calls for item in call.arguments[1:] for part in walk(item))
        return {name for part in parts if not is_call(part, "List") and (name := name_of(part))}

    @cached_property
    def moving(self) -> set[str]:
        """The names that change in such a derivative. They must not become numbers."""
        if not self.differentiated:
            return set()
        own = (name for name, (_, there, _) in self.variables.items() if there in self.differentiated)
        followers = (name for name in self.written if self._reached(name) & self.differentiated)
        return {*self.differentiated, *own, *followers}

    def kinematics(self, system: SystemModel) -> Kinematics:
        """The meaning of terms in the card's own names, for its system or its sum."""
        return replace(
            kinematics_of(system), sides=cache(self._sides), written=self.written, motion=self._motion
        )

    def kinematics_inside(self, named: Named, system: SystemModel) -> Kinematics:
        """The meaning of terms in the names of one system of a sum."""

        def sides() -> Sides:
            own = sides_of(named)
            fixed = sorted(section(self.fields, "fixed").keys() - named.variables)
            return replace(own, constants=[*own.constants, *fixed])

        return replace(kinematics_of(system), sides=cache(sides))

    def _reached(self, name: str, ends: Iterable[str] = ()) -> set[str]:
        """The names from which a name follows, up to the ``ends``."""
        nodes = {other: node for other, node in self.written.items() if other not in ends}
        return names_reached(nodes[name], nodes) if name in nodes else set()

    def _sides(self) -> Sides:
        """A name has the i0 of the variables that are multiples of it."""
        found: dict[str, set[int]] = {}
        used: set[str] = set()
        for name, (named, there, _) in self.variables.items():
            own = sides_of(named)
            if there in own.known or there in own.open:
                used |= {name, *self._reached(name)}
            pending = [(name, own.known[there])] if there in own.known else []
            for each, sign in pending:
                found.setdefault(each, set()).add(sign)
                pending += [(factor, sign * power) for factor, power in self._factors(each).items()]
        known = {name: signs.pop() for name, signs in found.items() if len(signs) == 1}
        fixed = [name for name in section(self.fields, "fixed") if name not in known]
        free = [name for name in dict.fromkeys([*self.axes, *self.variables]) if name not in (*known, *fixed)]
        unused = [name for name in free if name not in used]
        mapped = [name for name in known if name in self.written]
        induced = {
            axis: [name for name in mapped if self._reached(name) & {*self.axes} == {axis}]
            for axis in self.axes
            if axis in free
        }
        return Sides(known, [name for name in free if name in used], unused, fixed, induced)

    def _factors(self, name: str) -> dict[str, int]:
        """The name x in an entry c·x/y, with the sign of c. A scale y that varies is taken to be positive."""
        node, fixed = self.written.get(name), section(self.fields, "fixed")
        names = sorted(words([node]) - {"eps", "I"})
        # Beside names that vary, those that are fixed are a part of c.
        field = Field([other for other in names if other not in fixed] or names)
        try:
            function = Scope(field, fixed).algebraic(node) if node else field.constant(0)
        except InputError:
            return {}
        above, below = function.numerator, field.product(function.denominator)
        if len(above) != 1 or len(below) != 1 or above.total_degree() != 1 or function.is_complex:
            return {}
        sign = 1 if above.leading_coefficient() > 0 else -1
        return {x: sign for x, degree in zip(field.variables, above.degrees(), strict=False) if degree}

    def _motion(self, wording: Wording, name: str) -> Motion:
        """The speed of each variable as a name changes. The entries that are written with it follow."""
        is_partial = name in self.variables and "system" in self.fields
        held = {name, *(self.variables if is_partial else ())}
        reach = {other: {other, *self._reached(other, held)} for other in self.written if other not in held}
        followers = [other for other in reach if name in reach[other]]
        slope = wording.apart(held, followers)
        speeds: dict[str, Quantity] = {other: slope(other, name) for other in followers}
        invariants = self._sides().known.keys() & section(self.fields, "map").keys() - self.variables.keys()
        # An axis that makes up the name cannot be held, and an invariant such as t = l*(m2 - s) might be.
        in_doubt = words([self.written.get(name)]) & {*self.axes}
        if name not in self.axes:
            in_doubt |= {other for other in invariants & speeds.keys() if as_number(speeds[other]) is None}
        motion: dict[str, Quantity | ExpressionError] = {name: fmpq(1)}
        for variable in (variable for variable in wording.scope.field.variables if variable not in held):
            if doubts := in_doubt & reach.get(variable, {variable}):
                motion[variable] = ExpressionError(
                    f"D[..., {name}] does not say whether {min(doubts)} is held fixed. Take it by an axis, "
                    "or of a system's integrals alone and by that system's own variable"
                )
            elif variable in speeds:
                motion[variable] = speeds[variable]
        return motion


@lru_cache(maxsize=8)
def sides_of(named: Named) -> Sides:
    """The i0 of the variables of a family, of a derived system by its family, or of any other system."""
    # Imported late, as a card of systems does not need families.
    from gridder.families.family_file import read_family

    found = named.found
    if not isinstance(found, SystemModel):
        return found.sides()
    return read_family(found.family.section, "minkowski").sides() if found.family else declared_sides(found)
