"""gg -> H at two loops with the full quark mass: from Reduze's files to a grid and a C++ caller.

    python workflows/gluon_fusion/run.py FOLDER [--out FOLDER]

FOLDER has the files of nodist_examples/ggh in pySecDec: config_1loop, config_2loop and three sums. If it
also has a case.json with reference values, the amplitudes are compared with them. It needs CMake and a C++
compiler.
"""

import argparse
import json
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

import gridder

HERE = Path(__file__).parent
ALLOWED = 1e-10


def run(*command: Any, text: str | None = None) -> str:
    return subprocess.run(
        [*map(str, command)], input=text, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def run_gridder(*words: Any) -> None:
    run(sys.executable, "-m", "gridder", *words)


def import_families(source: Path, out: Path) -> None:
    sums = [
        word for name in ("amp_ggh1L", "amp_ggh1L_dmt2") for word in ("--amplitude", source / f"{name}.sum")
    ]
    run_gridder(
        "import", "kira", source / "config_1loop", *sums, "--define", "x=s12", "-o", out / "one_loop.yaml"
    )
    sums = ["--amplitude", source / "amp_ggh2L.sum"]
    run_gridder("import", "kira", source / "config_2loop", *sums, "-o", out / "two_loops")


def build_program(out: Path, grid: Path) -> list[Path]:
    """The command that reads values of s/m² and prints the amplitudes."""
    run_gridder("export", grid, "--orders", 0, "-o", out / "amplitude.grid")
    run_gridder("sdk", out / "sdk", "--overwrite")
    run(
        "cmake",
        "-S",
        HERE,
        "-B",
        out / "programs",
        f"-DGRIDDER_SDK={out / 'sdk'}",
        "-DCMAKE_BUILD_TYPE=Release",
    )
    run("cmake", "--build", out / "programs")
    return [out / "programs" / "virtual", out / "amplitude.grid"]


def check(what: str, differences: np.ndarray, allowed: float = ALLOWED) -> None:
    print(f"{what}: {differences.max():.1e}, where {allowed:.0e} is allowed")
    if not differences.max() <= allowed:
        sys.exit(f"{what}: the check failed")


def check_poles_and_limit(grid: Path) -> None:
    """Neither check needs a reference. For a heavy quark V is 11/4, with corrections below s/m²."""
    nodes = gridder.open_grid(grid).dataset.value.sel(integral="V").values
    check("The poles of V over its finite part", np.abs(nodes[:, :-1]).max(axis=1) / np.abs(nodes[:, -1]))
    check("A heavy quark against the limit", np.abs(gridder.open_grid(grid)(1e-6)[:, -1] - [1, 11 / 4]), 1e-6)


def check_table(case: Path, grid: Path, program: list[Path]) -> None:
    rows = json.loads(case.read_text())["reference"]["rows"]
    points = [Fraction(row["s_over_m2"]) for row in rows]
    truth = np.array([[complex(*map(float, row[name])) for name in ("born", "V")] for row in rows])
    values = gridder.open_grid(grid)(points)[..., -1]
    print(f"{'s/m^2':>18}  {'V':^37}  difference")
    for s, (_, v), (_, exact) in zip(points, values, truth, strict=True):
        print(f"{float(s):18.15g}  {v.real:17.13f} {v.imag:+17.13f} i  {abs(v / exact - 1):.1e}")
    check("Python against the table", np.abs(values / truth - 1))
    printed = np.loadtxt(run(*program, text=" ".join(repr(float(s)) for s in points)).splitlines())
    check("C++ against the table", np.abs(printed[:, 1:5].copy().view(complex) / truth - 1))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="the folder of the configurations and the sums")
    parser.add_argument(
        "--out", type=Path, default=Path("build/gluon_fusion"), help="the folder for everything"
    )
    arguments = parser.parse_args()
    out = arguments.out.resolve()

    import_families(arguments.folder, out)
    card, grid = shutil.copyfile(HERE / "amplitude.yaml", out / "amplitude.yaml"), out / "amplitude.zarr"
    run_gridder("run", card, "--out", grid)
    program = build_program(out, grid)
    check_poles_and_limit(grid)
    if (arguments.folder / "case.json").exists():
        check_table(arguments.folder / "case.json", grid, program)
    print(f"Try: echo 0.52 | {program[0]} {program[1]}")


if __name__ == "__main__":
    try:
        main()
    except (subprocess.CalledProcessError, FileNotFoundError) as error:
        sys.exit(f"a step failed: {error}")
