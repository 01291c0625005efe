"""A family has one value at a point, by every road and in any variables."""

import json
import shutil

import mpmath
import pytest
import yaml
from derive_support import family, two_point
from flint import fmpq
from mpmath import log, mpf, pi
from sheet_campaign import ROADS, box, bubble, findings
from support import ROOT

import gridder
from gridder.algebra.exact import Exact
from gridder.cli.main import main
from gridder.solver.transport import legs, path_solver
from gridder.solver.transport.reseeding import simple_point

FAULTS = ROOT / "tests" / "data" / "faults"
EARLIER = ROOT / "tests" / "data" / "derived-by-2389cef"
LANDAU = complex(2 - log(3) / 2, pi / 2)
TOP = complex(-9.34511143172, 0.00483271956)


def printed(capsys, *arguments):
    assert main([*map(str, arguments), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    (orders,) = (result["points"][0] if "points" in result else result)["integrals"].values()
    return complex(*map(float, orders[-1]))


@pytest.mark.parametrize(
    ("file", "points", "right"),
    [
        ("landau-variable/bubble.yaml", "landau-variable/points.csv", LANDAU),
        ("mass-as-variable/top.yaml", "mass-as-variable/top.csv", TOP),
        ("mass-as-variable/three-dimensions.yaml", "mass-as-variable/m.csv", complex(pi**0.5 * log(3) / 2)),
    ],
)
def test_scattered_points(capsys, file, points, right):
    value = printed(capsys, "eval", FAULTS / file, "--points", FAULTS / points, "--orders", "0")
    assert abs(value - right) < 1e-11


def test_a_grid_and_a_checked_system_in_landaus_variable(tmp_path, capsys):
    folder, grid, system = FAULTS / "landau-variable", tmp_path / "grid.zarr", tmp_path / "system.yaml"
    assert main(["run", str(folder / "card.yaml"), "--out", str(grid), "--workers", "1"]) == 0
    assert main(["derive", str(folder / "bubble.yaml"), "-o", str(system)]) == 0
    capsys.readouterr()
    assert abs(printed(capsys, "lookup", grid, "--at", "x=-1/3") - LANDAU) < 1e-9
    assert abs(printed(capsys, "eval", system, "--at", "x=-1/3", "--orders", "0", "--check") - LANDAU) < 1e-15


@pytest.mark.parametrize(
    ("name", "point", "right"),
    [
        ("landau", {"x": "-1/3"}, LANDAU),
        ("top", {"m": "173 - 0.7*I", "M": 80}, TOP),
        ("opposite-i0", {"s": 5}, complex(1.569591059035996, 1.404962946208145)),
    ],
)
def test_systems_that_2389cef_derived(name, point, right):
    system = gridder.load_system(EARLIER / f"{name}.yaml")
    ((value,),) = system.evaluate(point, orders=[0]).values()
    assert abs(value - right) < 1e-11


def test_a_wrong_boundary_that_2389cef_let_pass():
    system = gridder.load_system(EARLIER / "wrong-boundary.yaml")
    with pytest.raises(gridder.InputError, match=r"boundary .* contradicts its propagators"):
        system.evaluate({"s": 5})


@pytest.mark.parametrize("seed", range(8))
def test_random_families_by_every_road(tmp_path, seed):
    found = list(findings(seed, tmp_path))
    assert {finding.road for finding in found if finding.share is not None} == set(ROADS)
    assert not [
        each for each in found if (not each.is_complex if each.share is None else not each.share <= 1)
    ]


def test_hops_do_not_cross_a_fold():
    """With points on both sides of x = -1, where the masters are analytic at the first orders."""
    system, xs = gridder.load_system(FAULTS / "landau-variable" / "bubble.yaml"), range(-300, -30, 9)
    dataset = system.evaluate_many({"x": [f"{x}/100" for x in xs]}, 12, [0])
    for x, value in zip(xs, dataset.value.values.ravel(), strict=True):
        assert abs(value - bubble(1, 1, -((1 - mpf(x) / 100) ** 2) * 100 / x)[0]) < 1e-11


def test_a_complex_point_without_a_value_is_refused_by_every_road():
    data = two_point("k", "a - k^2;b - (k + p)^2", "s a b")
    point = {"s": 9, "a": "1 + I", "b": "1 - I"}
    for source in gridder.load_family(data), gridder.load_system(data):
        with pytest.raises(gridder.InputError, match="sheet of the integrals is open"):
            source.evaluate(point)
    assert "sheet" in gridder.load_system(data).evaluate_many([point]).reason.item()


def test_a_series_does_not_cross_a_cut():
    system = gridder.load_system(two_point("k", "1 - k^2;1 - (k + p)^2", integrals={"B": "F[1,1]"}))
    for end in "5 - I", 5:
        with pytest.raises(gridder.InputError, match="crosses a branch cut"):
            system.series({"s": "5 + I" if end != 5 else "5 - I"}, {"s": end}, orders=[0])
    # Here a coefficient of F crosses the negative axis too, but below the threshold.
    series = system.series({"s": "3 + I"}, {"s": "3 - I"}, orders=[0])
    assert abs(series(1)["B"][0] - bubble(1, 1, mpmath.mpc(3, -1))[0]) < 1e-14


def test_a_root_in_an_integral_is_principal_everywhere():
    data = two_point("k", "1 - k^2;1 - (k + p)^2", integrals={"B": "Sqrt[s*(s - 4)]*F[1,1]"})
    system = gridder.load_system(data)
    for s in -1, 5:
        assert abs(system.evaluate({"s": s}, orders=[0])["B"][0] - 5**0.5 * bubble(1, 1, s)[0]) < 1e-13


def test_the_root_of_a_square_is_its_modulus():
    data = two_point("k", "1 - k^2;1 - (k + p)^2", integrals={"B": "Sqrt[(s - 2)^2]*F[1,1]"})
    for s in 1, 3:
        assert (
            abs(gridder.load_system(data).evaluate({"s": s}, orders=[0])["B"][0] - bubble(1, 1, s)[0]) < 1e-13
        )


def test_a_momentum_that_depends_on_a_variable():
    """Symanzik's polynomial then proves nothing here, and the propagators decide."""
    data = family("x", "k", "p", {"p^2": 1}, "1 - k^2;1 - (k + x*p)^2", integrals={"B": "F[1,1]"})
    system = gridder.load_system(data)
    for x in 3, -3, 1:
        assert abs(system.evaluate({"x": x}, orders=[0])["B"][0] - bubble(1, 1, x * x)[0]) < 1e-13


def test_masses_need_no_flow_where_the_sheet_is_proven(monkeypatch):
    kinematics = {
        "p1^2": 0,
        "p2^2": 0,
        "p3^2": 0,
        "(p1 + p2)^2": "E^2",
        "(p2 + p3)^2": "-q^2",
        "(p1 + p2 + p3)^2": 0,
    }
    lines = "-k^2;-(k + p1)^2;-(k + p1 + p2)^2;-(k + p1 + p2 + p3)^2"
    system = gridder.load_system(
        family("E q", "k", "p1 p2 p3", kinematics, lines, integrals={"X": "F[1,1,1,1]"})
    )
    start = [complex(x).real for x in system._model.boundary.point]
    monkeypatch.setattr(legs, "wrong_master", None)
    monkeypatch.setattr(path_solver, "fresh_state", None)
    for energy, momentum in (7, 2), (2, 7):
        point = {"E": energy * start[0] / abs(start[0]), "q": momentum * start[1] / abs(start[1])}
        assert abs(system.evaluate(point, orders=[0])["X"][0] - box(energy**2, -(momentum**2))[0]) < 1e-14


def test_verify_compares_points_with_the_propagators(tmp_path, capsys):
    """The stored boundary is spoilt, which no path from it can notice."""
    data = two_point("k", "1 - k^2;1 - (k + p)^2", integrals={"B": "F[1,1]"})
    gridder.load_system(data).save(tmp_path / "right.yaml")
    document = yaml.safe_load((tmp_path / "right.yaml").read_text())
    values = document["boundary"]["values"]
    document["boundary"]["values"] = {name: [f"2*({x})" for x in own] for name, own in values.items()}
    for name, source, status in ("right", tmp_path / "right.yaml", 0), ("wrong", document, 1):
        points = {"s": [-1.2345678, 2.5, 7.654321, 8 + 1j]}
        gridder.load_system(source).evaluate_many(points, 10, [0], out=tmp_path / name)
        assert main(["verify", str(tmp_path / name), "--workers", "1"]) == status
        assert "from the propagators" in capsys.readouterr().out


@pytest.mark.parametrize("a", [0, 6460 - 167j])
def test_a_complex_pole_with_massless_lines(a):
    """The self-energy of the Z at its pole, beside a photon or light fermions."""
    data = two_point("k", "a - k^2;b - (k + p)^2", "s a b", integrals={"B": "F[1,1]"})
    result = gridder.load_system(data).evaluate({"s": 8315 - 227j, "a": a, "b": 0}, orders=[0])
    assert abs(result["B"][0] - bubble(a, 0, mpmath.mpc(8315, -227))[0]) < 1e-12


def test_a_new_start_avoids_a_root_without_a_side():
    basis = {"T": "eps*F[2,0]", "R": "eps*Sqrt[s*(s - 4*m^2)]*F[2,1]"}
    data = two_point("k", "m^2 - k^2;m^2 - (k + p)^2", "s m", basis=basis, integrals={"B": "F[1,1]"})
    result = gridder.load_system(data).evaluate({"s": 5, "m": -1}, orders=[0])
    assert abs(result["B"][0] - bubble(1, 1, 5)[0]) < 1e-13


@pytest.mark.parametrize("xs", [[-0.93, -0.6, -0.31, -0.02], [-2.4 + 0.7j, -1.6 + 0.2j, -1.3 + 0.9j]])
def test_the_points_of_a_region_share_one_flow(xs):
    system = gridder.load_system(FAULTS / "landau-variable" / "bubble.yaml")._model
    targets = [(Exact(fmpq(round(100 * x.real), 100), fmpq(round(100 * x.imag), 100)),) for x in xs]
    (_,) = {simple_point(system, target) for target in targets} - {None}


def test_a_run_refuses_the_wrong_sheet_of_a_grid_of_2389cef(tmp_path, capsys):
    grid = str(shutil.copytree(EARLIER / "landau-grid.zarr", tmp_path / "grid"))
    run = ["run", str(FAULTS / "landau-variable" / "card.yaml"), "--out", grid, "--workers", "1"]
    assert main(run) == main(["lookup", grid, "--at", "x=-1/3"]) == 1
    assert capsys.readouterr().err.count("an earlier release gave B a wrong value") == 2
    assert main([*run, "--overwrite"]) == 0
    assert abs(printed(capsys, "lookup", grid, "--at", "x=-1/3") - LANDAU) < 1e-9


@pytest.mark.parametrize("further", ["", "170-I,79\n"])
def test_a_run_refuses_the_wrong_sheet_of_points_of_2389cef(tmp_path, capsys, further):
    dataset, points = shutil.copytree(EARLIER / "top-points.zarr", tmp_path / "points"), tmp_path / "p.csv"
    points.write_text((EARLIER / "top-points.csv").read_text() + further)
    top = FAULTS / "mass-as-variable" / "top.yaml"
    assert main([*map(str, ("eval", top, "--points", points, "--orders", 0, "--out", dataset))]) == 1
    assert "has a wrong value of X at point 0 from an earlier release" in capsys.readouterr().err
