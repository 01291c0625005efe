"""The Born and the virtual correction of p1 p2 -> H + jet with the full top mass, from the Feynman diagrams.

    python workflows/higgs_jet/virtual.py --at s=1/20,t=-3/100,mH2=1/100,mt2=1,mu2=1/100 --direct

With s = (p1 + p2)² and t = (p1 - jet)², it prints for each channel the numbers in

    |A1|² = b αs³/v²,        2 Re[A2 A1*] / |A1|² = αs/(2π) (4π)^ε/Γ(1 - ε) (c2/ε² + c1/ε + c0).

docs/higgs_jet.md has the conventions. This needs FeynGraph and FORM.
"""

import argparse
import json
import sys
from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import diagrams
import yaml

import gridder

ONE_LOOP = Path(__file__).with_name("one_loop.yaml")
SCALES = ("s", "t", "mH2", "mt2", "mu2")

POLARISATIONS = {"gg": ("vvv", "nnv", "nvn", "vnn"), "qqbar": "vn", "qg": "vn", "gq": "vn"}

# The top quark's counterterms are multiples of this tadpole, Γ(ε) exp(εγ) mt2^-ε. So they join the diagrams
# with two loops as integrands, and their poles cancel in the reduction.
TADPOLE = "Den[k2, mt2]^2"

# All corrections are in units of αs/(4π), and have mt2 = 1.
DEFINITIONS = {
    "CA": 3,
    "CF": "4/3",
    "TF": "1/2",
    "beta0": "11/3*CA - 4/3*TF*5",
    "tadpole": "Gamma[eps] * Exp[eps*EulerGamma]",
    # The bare mass is mt (1 + Zm tadpole) for the pole mass mt, in the Yukawa coupling too.
    "Zm": "-CF * (3 - 2*eps)/(1 - 2*eps)",
    # The top quark decouples: it adds Zg tadpole to each gs, and takes it from each external gluon.
    "Zg": "2/3 * TF",
    # Catani's 2 I(ε) is a sum over the pairs of partons, of (μ²/-invariant)^ε times one of these factors.
    "pair_gg": "-CA * (1/eps^2 + beta0/(2*CA*eps))",
    "pair_gq": "-CA * (1/eps^2 + 3/(4*eps) + beta0/(4*CA*eps))",
    "pair_qq": "(CA - 2*CF) * (1/eps^2 + 3/(2*eps))",
}


def outputs(channel: str) -> dict[str, str]:
    """The series c2/ε² + c1/ε + c0 of a channel, and what Catani's subtraction leaves of it."""
    partons = [name[0] for name in diagrams.PARTONS[channel]]
    interference, square = [], []
    for name in (f"{channel}_{state}" for state in POLARISATIONS[channel]):
        renormalised = f"A2_{name} + Zm * mass_{name} + (3 - {partons.count('g')}) * Zg * born_{name}"
        interference.append(f"({renormalised}) * Conjugate[born_{name}]")
        square.append(f"Abs[born_{name}]^2")
    # The tadpole in front cancels that in born. Each of the three gs has the MSbar counterterm -beta0/(2ε).
    ratio = f"mu2^eps * tadpole * Re[{' + '.join(interference)}] / ({' + '.join(square)}) - 3*beta0/(2*eps)"
    catani = " + ".join(
        f"pair_{''.join(sorted([partons[i], partons[j]]))} * (mu2/(-{invariant}))^eps"
        for invariant, i, j in (("s", 0, 1), ("t", 0, 2), ("u", 1, 2))
    )
    return {
        f"virtual_{channel}": f"Gamma[1 - eps] * Exp[-eps*EulerGamma] * ({ratio})",
        f"remainder_{channel}": f"virtual_{channel} - Re[{catani}]",
    }


def two_loops(channels: Sequence[str]) -> dict[str, Any]:
    """The family file of some channels. It has the kinematics of the one-loop file."""
    family = yaml.safe_load(ONE_LOOP.read_text())
    names = [f"{channel}_{state}" for channel in channels for state in POLARISATIONS[channel]]
    counterterms = "".join(f"born_{x} = A1_{x} * {TADPOLE}; mass_{x} = dm_{x} * {TADPOLE};" for x in names)
    return family | {
        "variables": [*family["variables"], "mu2"],
        "loop_momenta": ["k1", "k2"],
        "definitions": family["definitions"] | DEFINITIONS,
        "integrands": [*(diagrams.integrands(part, channels) for part in diagrams.LOOPS), counterterms],
        "integrals": {name: text for channel in channels for name, text in outputs(channel).items()},
        "orders": [-2, -1, 0],
    }


def direct(
    at: Mapping[str, Fraction], channels: Sequence[str], digits: int, workers: int | None
) -> dict[str, dict[str, float]]:
    """The numbers b, c2, c1 and c0 of some channels, from a reduction and flows at the point itself."""
    point = {"s": at["s"] / at["mt2"], "t": at["t"] / at["mt2"], "p4sq": at["mH2"] / at["mt2"]}
    born = gridder.load_family(ONE_LOOP).evaluate(point, digits, workers=workers)
    family = gridder.load_family(two_loops(channels))
    values = family.evaluate(point | {"mu2": at["mu2"] / at["mt2"]}, digits, workers=workers)
    results = {}
    for channel in channels:
        c2, c1, c0 = (float(c.real) for c in values[f"virtual_{channel}"])
        left = float(max(map(abs, values[f"remainder_{channel}"][:2])))
        if not left <= 10.0 ** (1 - digits) * max(abs(c2), abs(c1), abs(c0)):
            raise gridder.PrecisionError(f"the poles of {channel} differ from Catani's by {left:.1e}")
        b = float(born[f"b_{channel}"][0].real) * at["mt2"]
        results[channel] = {"b": b, "c2": c2, "c1": c1, "c0": c0}
    return results


def physical_point(text: str) -> dict[str, Fraction]:
    """The exact scales of a text such as s=1/20,t=-0.03,..."""
    try:
        pairs = [(name.strip(), Fraction(x)) for name, x in (entry.split("=") for entry in text.split(","))]
    except (ValueError, ZeroDivisionError):
        raise argparse.ArgumentTypeError("expected numbers or fractions, as in s=1/20,t=-0.03,...") from None
    if sorted(name for name, _ in pairs) != sorted(SCALES):
        raise argparse.ArgumentTypeError(f"expected each of {', '.join(SCALES)} once")
    at = dict(pairs)
    if min(at["mH2"], at["mt2"], at["mu2"]) <= 0 or not at["mH2"] - at["s"] < at["t"] < 0:
        raise argparse.ArgumentTypeError(
            "a physical point has mH2 - s < t < 0, and positive mH2, mt2 and mu2"
        )
    return at


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--at", type=physical_point, required=True, help="s, t, mH2, mt2 and mu2 in any unit")
    parser.add_argument("--direct", action="store_true", help="evaluate at the point itself")
    parser.add_argument("--channels", nargs="+", choices=POLARISATIONS, default=list(POLARISATIONS))
    parser.add_argument(
        "--digits", type=int, default=13, help="of the largest of c2, c1 and c0; by default 13"
    )
    parser.add_argument("--workers", type=int, help="local processes; by default one for each core")
    arguments = parser.parse_args()
    if not arguments.direct:
        parser.error("there is no grid of the two-loop amplitudes; add --direct")
    channels = list(dict.fromkeys(arguments.channels))
    print(json.dumps(direct(arguments.at, channels, arguments.digits, arguments.workers), indent=2))


if __name__ == "__main__":
    try:
        main()
    except gridder.GridderError as error:
        sys.exit(f"error: {error}")
