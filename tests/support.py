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
