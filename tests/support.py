"""Helpers that tests share."""

import json
from pathlib import Path

import mpmath
import pytest

ROOT = Path(__file__).parent.parent
PEERS = ROOT.parent / "shared" / "peers"

needs_peers = pytest.mark.skipif(not PEERS.is_dir(), reason="the peers' files are not in ../shared/peers")


def reference_points(system):
    """The reference points of a bundled system: coordinates, `digits` and `integrals`."""
    files = sorted((ROOT / "tests" / "data" / system).glob("*.json"))
    return [point for file in files for point in json.loads(file.read_text())["points"]]


def coefficients(pairs):
    """[re, im] pairs of decimal strings as numbers, with all their digits."""
    with mpmath.workdps(max(len(part) for pair in pairs for part in pair) + 20):
        return [mpmath.mpc(*pair) for pair in pairs]


def coordinates(point):
    """The invariants of a reference point."""
    return {name: point[name] for name in ("s12", "p4sq", "s13")}


def assert_digits(result, expected, digits, known=1000):
    """Each integral claims `digits` digits, and lies within that claim of values that have `known`."""
    with mpmath.workdps(min(known, 2 * digits) + 30):
        for name, values in expected.items():
            scale = max(map(abs, values))
            distance = max(abs(a - b) for a, b in zip(result[name], values, strict=True))
            assert distance <= result.error[name] + scale * mpmath.mpf(10) ** -known, name
            assert result.error[name] <= (scale or 1) * mpmath.mpf(10) ** -digits, name
