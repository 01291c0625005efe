"""Loading large matrices: the time must grow no faster than the file."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Options, Row, timed
from gridder import load_system

SYSTEM = """
variables: [x]
masters: {size}
definitions: {{y: 3, m: 2}}
equations: {{x: {{file: matrix.m}}}}
boundary: {{at: {{x: 1/2}}, values: {{}}, others: 1}}
"""


def run(options: Options) -> Iterator[Row]:
    draw = random.Random(1).randrange

    def monomial() -> str:
        return f"{draw(1, 10**6)}*x^{draw(2, 14)}*y^{draw(2, 14)}*m^{draw(2, 9)}*\\[Epsilon]^{draw(2, 6)}"

    def expanded() -> str:
        return f"({' + '.join(monomial() for _ in range(900))})/((x - {draw(1, 9)})^2*(x + y)*y)"

    def nested(depth: int) -> str:
        if not depth:
            return f"({draw(1, 999)} + {draw(1, 99)}*y - \\[Epsilon])"
        return f"({nested(depth - 1)}*x^2 - {draw(2, 99)}*y*{nested(depth - 1)})"

    for name, entry in (("expanded", expanded), ("nested", partial(nested, 8))):
        rates = []
        for megabytes in (5, 50):
            path = _write(options.scratch / f"{name}-{megabytes}", entry, megabytes)
            size = (path.parent / "matrix.m").stat().st_size / 1e6
            seconds, _ = timed(partial(load_system, path))
            (path.parent / "matrix.m").unlink()
            rates.append(seconds / size)
        yield Row(f"load a matrix of {size:.0f} MB, {name}", seconds)
        yield Row(f"its time for a byte over that of 5 MB, {name}", rates[1] / rates[0], "x", at_most=1.5)


def _write(folder: Path, entry: Callable[[], str], megabytes: int) -> Path:
    folder.mkdir(exist_ok=True)
    size = round((megabytes * 1e6 / len(entry())) ** 0.5)
    rows = ("{" + ",\n".join(entry() for _ in range(size)) + "}" for _ in range(size))
    (folder / "matrix.m").write_text("{" + ",\n".join(rows) + "}")
    (folder / "system.yaml").write_text(SYSTEM.format(size=size))
    return folder / "system.yaml"
