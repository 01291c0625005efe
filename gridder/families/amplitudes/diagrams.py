"""The diagrams of a process, from FeynGraph, as the expression for FORM that docs/diagrams.md describes.

A ray is one end of a line at a vertex. It has the particle and the momentum that enter there, a Lorentz index
and a colour index. Dirac matrices get no indices: their factors stand in order, against the fermion's flow.
"""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from itertools import count
from pathlib import Path
from typing import Any

from gridder.errors import GridderError, InputError, suggestion
from gridder.progress import log, stage

_SHOWN_LINES = 12
"""So much of FORM's output is shown when it fails."""


@dataclass(frozen=True)
class _Ray:
    particle: Any
    edge: int
    """The number of the leg or the propagator. The legs come first."""
    momentum: str
    indices: str

    @property
    def is_fermion(self) -> bool:
        """Whether the particle anticommutes, as ghosts do too."""
        return self.particle.is_fermi()


class _Diagram:
    """The factors of one diagram."""

    def __init__(self, diagram: Any, loops: int) -> None:
        self._legs, self._weight = diagram.n_ext(), f"{diagram.sign():+d}/{diagram.symmetry_factor()}"
        numbers = count(1)
        self._vertices = [
            (
                vertex.interaction().name(),
                [self._ray(edge, next(numbers), loops) for edge in vertex.propagators_ordered()],
            )
            for vertex in diagram.vertices()
        ]
        self.rays = [ray for _, rays in self._vertices for ray in rays]
        self.chains = list(self._chains())
        """The vertices of each fermion line, with the open lines first."""

    def _ray(self, edge: Any, number: int, loops: int) -> _Ray:
        # FeynGraph has the last leg outgoing, with the sum of all the others.
        shares, last = edge.momentum(), self._legs - 1
        parts = [(shares[self._legs + k], f"k{k + 1}") for k in range(loops)]
        parts += [(shares[k] + shares[last], f"p{k + 1}") for k in range(last)]
        momentum = "".join(f"{share:+d}*{name}" for share, name in parts if share)
        return _Ray(edge.particle(), edge.id(), momentum, f"mu{number},c{number}")

    def _chains(self) -> Iterator[list[int]]:
        """Follow each fermion from the vertex that it leaves last to the one that it enters first."""
        leaving, entering = {}, {}
        for vertex, (name, rays) in enumerate(self._vertices):
            fermions = sorted((ray for ray in rays if ray.is_fermion), key=lambda ray: ray.particle.is_anti())
            if fermions and [ray.particle.is_anti() for ray in fermions] != [False, True]:
                raise InputError(f"the vertex {name} must have one fermion and one antifermion, or none")
            if fermions:
                entering[vertex], leaving[fermions[1].edge] = fermions[0].edge, vertex
        while leaving:
            edge, chain = min(leaving), []
            while edge in leaving:
                chain.append(leaving.pop(edge))
                edge = entering[chain[-1]]
            yield chain

    def text(self) -> str:
        factors = [self._weight]
        for number, chain in enumerate(self.chains, 1):
            fermions = [[ray for ray in self._vertices[k][1] if ray.is_fermion] for k in chain]
            first = next(ray for ray in fermions[0] if ray.particle.is_anti())
            is_open = first.edge < self._legs
            factors.append(self._edge(first, number) if is_open else f"Loop([{first.particle.anti_name()}])")
            for vertex, own in zip(chain, fermions, strict=True):
                entering = next(ray for ray in own if not ray.particle.is_anti())
                factors += [self._vertex(vertex, number), self._edge(entering, number)]
        chained = {vertex for chain in self.chains for vertex in chain}
        factors += [self._vertex(k, 0) for k in range(len(self._vertices)) if k not in chained]
        # Of the two rays of a line, the particle's replaces the antiparticle's.
        bosons = sorted((x for x in self.rays if not x.is_fermion), key=lambda x: not x.particle.is_anti())
        factors += [self._edge(ray, 0) for ray in {ray.edge: ray for ray in bosons}.values()]
        return "\n  *".join(factors)

    def _vertex(self, vertex: int, line: int) -> str:
        name, rays = self._vertices[vertex]
        return f"Vertex([{name}],{line},{','.join(f'{ray.momentum or 0},{ray.indices}' for ray in rays)})"

    def _edge(self, ray: _Ray, line: int) -> str:
        shared = f"[{ray.particle.name()}],{line},{ray.momentum or 0},{ray.indices}"
        if ray.edge < self._legs:
            return f"Leg({shared})"
        other = next(each for each in self.rays if each.edge == ray.edge and each is not ray)
        return f"Line({shared},{other.indices})"


def diagrams_for_form(model: Any, legs: Sequence[str], loops: int, orders: Mapping[str, int]) -> str:
    """FORM's declarations, and the sum of the diagrams without tadpoles and self-energies of legs."""
    feyngraph = import_module("feyngraph")
    particles = {particle.name(): particle for particle in model.particles()}
    couplings = {name for vertex in model.vertices() for name in vertex.coupling_orders()}
    for what, names, known in (("particle", legs, particles), ("coupling", orders, couplings)):
        for name in (name for name in names if name not in known):
            raise InputError(f"the model has no {what} {name!r}{suggestion(name, known)}")
    if len(legs) < 3 or loops < 1:
        raise InputError("a process needs at least three legs and one loop")
    selector = feyngraph.DiagramSelector()
    selector.select_on_shell()
    selector.select_tadpoles(0)
    for coupling, power in orders.items():
        selector.select_coupling_power(coupling, power)
    last = particles[legs[-1]].anti_name()
    generator = feyngraph.DiagramGenerator(list(legs[:-1]), [last], loops, model, selector)
    diagrams = [_Diagram(diagram, loops) for diagram in generator.generate()]
    if not diagrams:
        raise InputError(f"{' '.join(legs)} has no diagram with {loops} loop(s) and these couplings")
    log(f"{' '.join(legs)} has {len(diagrams)} diagrams with {loops} loop(s)")
    symbols = dict.fromkeys([*particles, *(vertex.name() for vertex in model.vertices())])
    rays = max(len(diagram.rays) for diagram in diagrams)
    statements = [
        f'#define LOOPS "{loops}"',
        f'#define FERMIONS "{max(len(diagram.chains) for diagram in diagrams)}"',
        "Off statistics;",
        f"Symbols d, Nc, {', '.join(f'[{name}]' for name in symbols)};",
        "Dimension d;",
        f"Vectors k1,...,k{loops}, p1,...,p{len(legs) - 1};",
        f"Indices mu1,...,mu{rays}, <c1=Nc>,...,<c{rays}=Nc>;",
        "Functions Leg, Line, Vertex, Loop;",
        "Local diagrams =",
        *(diagram.text() for diagram in diagrams),
        ";\n.sort\n",
    ]
    return "\n".join(statements)


@stage("running FORM")
def printed_by_form(statements: str, program: Path, defines: Mapping[str, str]) -> str:
    """What FORM prints for a program that follows some statements. It may include the files beside it."""
    if not shutil.which("form"):
        raise GridderError("the program form is not on the PATH; install it, as by `apt install form`")
    if not program.is_file():
        raise InputError(f"there is no file {program}")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(program, Path(folder) / "program.frm")
        (Path(folder) / "diagrams.frm").write_text(f"{statements}#include program.frm\n")
        settings = [word for name, text in defines.items() for word in ("-d", f"{name}={text}")]
        done = subprocess.run(
            ["form", "-q", *settings, "diagrams.frm"],
            cwd=folder,
            env=os.environ | {"FORMPATH": str(program.resolve().parent)},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
    if done.returncode:
        said = (done.stdout + done.stderr).replace("program.frm", program.name).strip().splitlines()
        raise InputError("\n".join([f"FORM failed on {program}:", *said[-_SHOWN_LINES:]]))
    return done.stdout
