"""The gg -> Hg workflow on grids that are quick to make. .ci/run runs it whole."""

import runpy
import sys
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from plan_support import build, worst_error
from support import ROOT

import gridder

FOLDER = ROOT / "workflows" / "higgs_jet"


@pytest.fixture(scope="module")
def workflow():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(FOLDER)
        names = runpy.run_path(str(FOLDER / "run.py"))
    for name in ("born", "reference", "steps"):
        del sys.modules[name]
    return SimpleNamespace(**names)


def grid_of(workflow, folder, **changes):
    return Path(build(folder, workflow.card(**changes))[0])


def test_own_combinations_lose_no_digits_to_cancellation(workflow, tmp_path):
    # The terms have double poles at z = 1, which cancel.
    l, z = [2.0**-14, 0.375], [2.0**-13, 0.1299, 0.9999]
    grid = grid_of(workflow, tmp_path, axes={"l": {"values": l}, "z": {"values": z}})
    l, z = (nodes.ravel() for nodes in np.meshgrid(l, z))
    truth = np.array([workflow.reference.amplitudes(*point) for point in workflow.mandelstam(l, z, 0.52).T])
    assert worst_error(workflow.amplitudes(grid, l, z), truth) < 1e-11


def test_the_twelve_diagrams_equal_the_card(workflow, tmp_path):
    axes = {"l": {"values": [0.375]}, "z": {"range": [0.05, 0.9]}}
    l, z = np.full(4, 0.375), np.array([0.06, 0.1299, 0.1301, 0.8])
    (tmp_path / "card").mkdir()
    summed = workflow.amplitudes(grid_of(workflow, tmp_path / "card", axes=axes), l, z)
    grid = Path(build(tmp_path, workflow.card(**workflow.FROM_DIAGRAMS, axes=axes))[0])
    assert worst_error(workflow.amplitudes(grid, l, z), summed) < 2e-10
    direct = gridder.load_family(FOLDER / "one_loop.yaml").evaluate({"s": 5, "t": -2, "p4sq": "13/25"})
    values = [complex(direct[name][0]) for name in ("A4", "A2_s", "A2_t", "A2_u")]
    assert values == pytest.approx(workflow.reference.amplitudes(5, -2, "-2.48"), rel=1e-14)


@pytest.mark.slow
def test_the_programs_against_quadrature(workflow, tmp_path, run):
    run("cmake", "--version")
    run("gfortran", "--version")
    grid = grid_of(workflow, tmp_path, tolerance=1e-5)
    file = workflow.build_programs(tmp_path, grid)
    printed = run(tmp_path / "programs" / "amplitudes", file, input="5.2 -1 -3.68\n")
    truth = np.array(workflow.reference.amplitudes(5.2, -1, -3.68))
    assert worst_error(np.array(printed.split(), float).view(complex), truth) < 1e-5

    born_grid = workflow.born.build_grid(tmp_path, Fraction(13, 25))
    # Two narrow bins, and one between them. The columns 2 to 4 are those of gg.
    words = born_grid, 20_000, "toy", 13_600, 10, 10.01, 399.9, 400.1
    spectrum = np.loadtxt(run(tmp_path / "programs" / "spectrum", *words).splitlines())
    # A soft gluon leaves the form factor of gg -> H.
    tau = 0.52 / 4
    born = 1.5 * (tau + (tau - 1) * np.arcsin(np.sqrt(tau)) ** 2) / tau**2
    assert spectrum[0, 2] / spectrum[0, 4] == pytest.approx(born**2, abs=2e-4)
    full, error, heavy = spectrum[2, 2:5]
    assert abs(full / heavy - ratio_by_quadrature(workflow, grid, 400)) < 4 * error / heavy < 0.003


def ratio_by_quadrature(workflow, grid, pt):
    """The ratio at one pT, as an integral over the rapidities of the pair and of the gluon in its frame."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    pair, gluon = np.meshgrid(4 * nodes, 3 * nodes)
    energy = pt * np.cosh(gluon) + np.hypot(125, pt * np.cosh(gluon))
    l, z = (1 - np.tanh(gluon)) / 2, (125 / energy) ** 2
    s, t, u = workflow.mandelstam(l, z, 0.52)
    x = np.minimum(1, energy / 13600 * np.exp([pair, -pair]))
    # dx1 dx2 dt = x1 x2 · 2 pT dpT · d(pair) d(gluon) · 2 s/(s + mH²)
    weight = np.outer(weights, weights) * (x**-0.3 * (1 - x) ** 6).prod(axis=0) / (s**3 * t * u) / (1 + z)
    full = (np.abs(workflow.amplitudes(grid, l, z)) ** 2).sum(axis=-1)
    return (weight * full).sum() / (
        weight * np.square(workflow.reference.heavy_top(s, t, u)).sum(axis=0)
    ).sum()
