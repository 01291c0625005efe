"""Reading two-loop amplitudes of gg -> Hg and sorting them into families. The numerators are random."""

import random
import re
from collections.abc import Iterator
from functools import partial

from benchmarks.harness import THIS_TREE, Options, Row, timed
from gridder.families.family_file import load_family

DIAGRAMS = (THIS_TREE / "tests/data/diagrams/gg-hg-2l.txt").read_text().splitlines()
KINEMATICS = {
    "variables": ["s", "t"],
    "loop_momenta": ["k1", "k2"],
    "external_momenta": ["p1", "p2", "p3"],
    "kinematics": {"p1^2": 0, "p2^2": 0, "p3^2": 0, "2*p1.p2": "s", "2*p1.p3": "t", "2*p2.p3": "u"},
    "definitions": {"u": "12/23 - s - t", "mt2": 1},
}


def term(generator: random.Random, lines: str) -> str:
    """A monomial of rank four to six in the loop momenta, over the propagators of a diagram."""
    loops, factors = generator.choices(["k1", "k2"], k=generator.randint(4, 6)), []
    while loops:
        other = loops.pop() if loops[1:] and generator.random() < 0.3 else f"p{generator.randint(1, 3)}"
        factors.append(f"{loops.pop()}.{other}")
    factors += generator.choices(["s", "t", "u", "d", "mt2"], k=2)
    return "*".join([f"{generator.randint(1, 99)}", *lines.split(), *factors])


def rerouted(generator: random.Random, lines: str) -> str:
    def shifted(momentum: str) -> str:
        return momentum + "".join(generator.choice(["", f"+p{leg}", f"-p{leg}"]) for leg in (1, 2, 3))

    images = dict(zip(("k1", "k2"), map(shifted, generator.sample(["k1", "k2"], 2)), strict=True))
    # FORM prints a momentum without brackets, and so the sign is multiplied in.
    opposite = {name: ("+" + image).translate(str.maketrans("+-", "-+")) for name, image in images.items()}
    return re.sub(r"(-?)(k[12])", lambda found: (opposite if found[1] else images)[found[2]], lines)


def run(options: Options, scale: float = 1) -> Iterator[Row]:
    generator = random.Random(1)
    cases = {
        "in the routings of the 288 diagrams": [lines for lines in DIAGRAMS for _ in range(int(200 * scale))],
        "each in its own routing": [
            rerouted(generator, x) for x in generator.choices(DIAGRAMS, k=int(3000 * scale))
        ],
    }
    for case, graphs in cases.items():
        text = "\n + ".join(term(generator, lines) for lines in graphs)
        seconds, file = timed(partial(load_family, KINEMATICS | {"integrands": text}))
        note = f"{len(file.request.integrals)} integrals of {len(file.request.family.subfamilies)} families"
        yield Row(f"{len(graphs)} terms of rank 4 to 6, {case}", seconds, note=note)
