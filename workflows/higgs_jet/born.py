"""The Born of pp -> H j in all channels: its grid from the one-loop diagrams, and the programs that read it.

    python workflows/higgs_jet/born.py [--ratio 12/23] [--out FOLDER]

It needs CMake and compilers for C and C++. A grid that was interrupted is resumed.
"""

import argparse
from fractions import Fraction
from pathlib import Path

import yaml
from steps import HERE, compile_programs, run_gridder, run_script

USUAL_RATIO = Fraction(12, 23)
LEAST_REACH = 100**2
"""The grid reaches at least this s/mt², which is 17 TeV, however light the Higgs boson is."""


def card(ratio: Fraction) -> str:
    """The text of born.yaml at another mH²/mt²."""
    sections = yaml.safe_load((HERE / "born.yaml").read_text())
    sections |= {"system": str(HERE / sections["system"]), "fixed": {"p4sq": str(ratio)}}
    ends = sections["axes"]["z"]["range"]
    ends[0] = str(min(Fraction(ends[0]), ratio / LEAST_REACH))
    return yaml.safe_dump(sections, sort_keys=False)


def build_grid(folder: Path, ratio: Fraction = USUAL_RATIO) -> Path:
    """Compute the grid, and give the exported file."""
    folder.mkdir(parents=True, exist_ok=True)
    stem = folder / f"born-{ratio.numerator}-{ratio.denominator}"
    stem.with_suffix(".yaml").write_text(card(ratio))
    run_gridder("run", stem.with_suffix(".yaml"), "--out", stem.with_suffix(".zarr"))
    run_gridder("export", stem.with_suffix(".zarr"), "-o", folder / "born.grid")
    return folder / "born.grid"


def positive_fraction(text: str) -> Fraction:
    """A number such as 12/23, 0.52 or 15625/29929.5."""
    top, slash, bottom = text.partition("/")
    numerator, denominator = Fraction(top), Fraction(bottom if slash else 1)
    if min(numerator, denominator) <= 0:
        raise ValueError(text)
    return numerator / denominator


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--ratio", type=positive_fraction, default=USUAL_RATIO, help="mH²/mt²")
    parser.add_argument("--out", type=Path, default=Path("build/higgs_jet"), help="the folder for everything")
    arguments = parser.parse_args()
    out = arguments.out.resolve()
    file = build_grid(out, arguments.ratio)
    print(f"The grid is {file}, and the programs are in {compile_programs(out)}")


if __name__ == "__main__":
    run_script(main)
