"""The C reader, called through ctypes."""

import os
import re
import struct
from ctypes import byref, c_double, c_int, c_size_t, c_void_p

import numpy as np
import pytest
from c_reader import CODES, look_up, opened
from plan_support import build, reference_values
from support import ROOT, reference_points
from synthetic_grid import (
    GAP,
    L_AXIS,
    NAMES,
    ORDERS,
    TOLERANCE,
    Z_AXIS,
    functions,
    identity_map,
    invariants,
    relative_error,
    sample,
    store,
)

from gridder import open_grid
from gridder.cli.main import main
from gridder.grids.store.axes import Axis

ROUNDING = 1e-13


def test_c_agrees_with_python(reader, exported, grid):
    l, z = sample(2000)
    l[:4], z[:4] = [0, 1, 0, 1], [1, 5e-5, *GAP]
    with opened(reader, exported) as handle:
        statuses, values = look_up(reader, handle, (l, z))
        assert not any(statuses) and relative_error(values, grid(l, z)).max() < ROUNDING
        given = invariants(l, z)
        statuses, values = look_up(reader, handle, given.values(), "eval_invariants")
        assert not any(statuses) and relative_error(values, grid(**given)).max() < ROUNDING


def test_names_subsets_and_errors(reader, exported, grid):
    point, index, truth = np.array([0.1, 0.9]), c_size_t(), grid(0.1, 0.9)
    with opened(reader, exported) as handle:
        everything = np.zeros_like(truth)
        assert reader.gridder_eval(handle, *map(c_double, point), everything.ctypes) == 0
        assert reader.gridder_find(handle, b"vanishing", 0, byref(index)) == 0 and index.value == 13
        indices, some = np.array([13, 2, 8], np.uintp), np.zeros(3, complex)
        assert reader.gridder_eval_subset(handle, point.ctypes, c_size_t(3), indices.ctypes, some.ctypes) == 0
        assert np.array_equal(some, everything.ravel()[indices])
        assert reader.gridder_eval_named(handle, point.ctypes, b"vanishing", some.ctypes) == 0
        assert np.array_equal(some, everything[4]) and relative_error(everything, truth).max() < ROUNDING
        errors = np.zeros(len(NAMES))
        for place in np.transpose(sample(100)).copy():
            assert reader.gridder_error(handle, place.ctypes, errors.ctypes) == 0
            assert np.allclose(errors, grid.error(*place), rtol=1e-12, atol=0)
            assert reader.gridder_eval_point(handle, place.ctypes, everything.ctypes) == 0
            assert (
                reader.gridder_eval_subset(handle, place.ctypes, c_size_t(1), indices.ctypes, some.ctypes)
                == 0
            )
            assert some[0] == everything.flat[indices[0]]

        for name, order in ((b"Real", 0), (b"real", 1)):
            assert reader.gridder_find(handle, name, order, byref(index)) == CODES["UNKNOWN_NAME"]
        status = reader.gridder_eval_subset(handle, point.ctypes, c_size_t(1), byref(index), some.ctypes)
        assert status == CODES["BAD_ARGUMENT"] and np.isnan(some[0])


def test_the_file_describes_itself(reader, exported):
    def names(kind):
        return [getattr(reader, f"gridder_{kind}_name")(handle, c_size_t(index)) for index in range(7)]

    low, high, order = c_double(), c_double(), c_int()
    with opened(reader, exported) as handle:
        assert names("integral") == [*map(str.encode, NAMES), None]
        assert (names("axis")[:3], names("invariant")[:4]) == ([b"l", b"z", None], [b"s", b"m", b"t", None])
        assert reader.gridder_axis_range(handle, c_size_t(1), byref(low), byref(high)) == 0
        assert reader.gridder_order(handle, c_size_t(0), byref(order)) == 0
        assert (low.value, high.value, order.value, reader.gridder_tolerance(handle)) == (5e-5, 1, -1, 1e-10)
        assert reader.gridder_size(handle) == len(NAMES) * len(ORDERS)
        assert b'"card": "the card"' in reader.gridder_origin(handle)


@pytest.mark.parametrize("policy", ["ERROR", "NAN", "NEAREST"])
def test_policies_are_those_of_python(reader, exported, stored, policy):
    cases = [
        ("OFF_GRID", {"l": 0.5, "z": 0.13}),
        ("OFF_GRID", {"l": 0.5, "z": 0.130000009}),
        ("OFF_GRID", {"l": -1e-9, "z": np.inf}),
        ("NOT_A_NUMBER", {"l": 2, "z": np.nan}),
        ("NOT_A_NUMBER", {"l": np.nan, "z": 2}),
        ("OFF_GRID", {"s": 5, "m": 0.52, "t": 1}),
        ("OFF_SURFACE", {"s": 5, "m": 0.53, "t": -1}),
        ("NOT_A_NUMBER", {"s": 5, "m": 0.52, "t": -np.inf}),
    ]
    with opened(reader, exported, policy) as handle:
        for code, point in cases:
            function = "eval_point" if "l" in point else "eval_invariants"
            (status,), (values,) = look_up(reader, handle, point.values(), function)
            if (policy, code) == ("NEAREST", "OFF_GRID"):
                truth = open_grid(stored, off_grid="nearest")(**point)
                assert status == 0 and relative_error(values, truth).max() < ROUNDING
            else:
                assert status == (0 if policy == "NAN" else CODES[code]) and np.isnan(values).all()


def test_a_looser_selection_is_smaller_and_meets_its_tolerance(reader, stored, tmp_path):
    l, z = sample(2000)
    sizes = []
    for tolerance in (1e-10, 1e-6, 1e-2):
        options = ["--integrals", "steep,threshold,vanishing", "--tolerance", str(tolerance)]
        assert main(["export", stored, "-o", str(tmp_path / "part"), *options]) == 0
        with opened(reader, tmp_path / "part") as handle:
            error = relative_error(look_up(reader, handle, (l, z))[1], functions(l, z)[:, [3, 2, 4]]).max()
            assert tolerance / 1000 < error < tolerance == reader.gridder_tolerance(handle)
        sizes.append((tmp_path / "part").stat().st_size)
    assert sizes[0] > 1.5 * sizes[1] > 1.5**2 * sizes[2]


@pytest.mark.parametrize("axes", [[Z_AXIS], [L_AXIS, Z_AXIS, Axis("m", values=(1.0, 2.0))]], ids=len)
def test_other_numbers_of_axes(reader, tmp_path, axes):
    def function(*point):
        return (
            functions(0.5, *point) if len(point) == 1 else functions(*point[:2]) * point[2][..., None, None]
        )

    mapping = identity_map([axis.name for axis in axes], inverse=False)
    stored = store(tmp_path / "grid.zarr", axes, function, mapping, rows=50)
    assert main(["export", stored, "-o", str(tmp_path / "file")]) == 0
    points = sample(200)[1:] if len(axes) == 1 else (*sample(200), 2.0)
    with opened(reader, tmp_path / "file") as handle:
        statuses, values = look_up(reader, handle, points)
        assert not any(statuses) and relative_error(values, open_grid(stored)(*points)).max() < ROUNDING
        assert (
            reader.gridder_eval(handle, c_double(0.5), c_double(0.5), values.ctypes) == CODES["NOT_TWO_AXES"]
        )
        statuses, values = look_up(reader, handle, points, "eval_invariants")
        assert (
            not any(statuses) and relative_error(values, open_grid(stored)(*points)).max() < 1e-3 * TOLERANCE
        )


@pytest.mark.parametrize("version", [1, 2])
def test_a_file_of_each_format_still_opens(reader, version):
    (point,) = (point for point in reference_points("hj-1l") if point["s12"] == "26/25")
    with opened(reader, ROOT / "tests" / "data" / "formats" / f"export-{version}.grid") as handle:
        statuses, values = look_up(reader, handle, (1.04, 0.52, -0.26), "eval_invariants")
        errors = np.zeros(2)
        assert reader.gridder_error(handle, np.array([0.5, 0.5]).ctypes, errors.ctypes) == 0
    truth = reference_values(point, ["B5", "J9"])[:, 2:4]
    assert statuses == [0] and relative_error(values, truth).max() < 1e-10
    assert (np.abs(values[0] - truth).max(axis=1) <= errors).all() and errors.max() < 1e-10


def test_bad_files_give_a_status(reader, exported, stored, tmp_path):
    def status_of(path):
        handle = c_void_p(1)
        status = reader.gridder_open(os.fsencode(path), byref(handle))
        assert not handle
        return status

    def status_with(content):
        (tmp_path / "bad").write_bytes(content)
        return status_of(tmp_path / "bad")

    good = exported.read_bytes()
    for size in (0, 5, 12, 16, 24, 1000, len(good) - 8, len(good) - 1):
        assert status_with(good[:size]) == CODES["TRUNCATED"]
    assert status_with(good + bytes(8)) == CODES["TRUNCATED"]
    for position in (12, 16, 500, len(good) // 2, len(good) - 9):
        assert (
            status_with(good[:position] + bytes([good[position] ^ 4]) + good[position + 1 :])
            == CODES["CORRUPT"]
        )
    assert status_with(good[:8] + struct.pack("<I", 4) + good[12:]) == CODES["NEWER_FORMAT"]
    os.mkfifo(tmp_path / "pipe")
    assert {status_with(b"l,z\n0.5,0.5\n"), status_of(stored), status_of(tmp_path / "pipe")} == {
        CODES["FOREIGN_FILE"]
    }
    assert status_of(tmp_path / "absent") == CODES["CANNOT_READ"]


def test_null_arguments_give_a_status(reader, exported):
    half, room = c_double(0.5), np.zeros(100)
    reader.gridder_close(None)
    with opened(reader, exported) as handle:
        statuses = {
            reader.gridder_open(None, byref(c_void_p())),
            reader.gridder_open(os.fsencode(exported), None),
            reader.gridder_open_with_policy(os.fsencode(exported), 3, byref(c_void_p())),
            reader.gridder_eval(None, half, half, room.ctypes),
            reader.gridder_eval(handle, half, half, None),
            reader.gridder_eval_invariants(handle, None, room.ctypes),
            reader.gridder_eval_subset(handle, room.ctypes, c_size_t(1), None, room.ctypes),
            reader.gridder_eval_named(handle, room.ctypes, None, room.ctypes),
            reader.gridder_error(handle, None, room.ctypes),
        }
    assert statuses == {CODES["BAD_ARGUMENT"]} and reader.gridder_size(None) == 0


def test_every_status_has_its_own_message_and_its_fortran_constant(reader, sdk):
    statuses = [number for name, number in CODES.items() if not name.startswith("POLICY")]
    assert len({reader.gridder_message(status) for status in [*statuses, -1]}) == len(statuses) + 1
    constants = re.findall(r"GRIDDER_(\w+) = (\d+)", (sdk / "gridder_module.f90").read_text())
    assert {name: int(number) for name, number in constants} == CODES


def test_a_complex_map_leaves_the_coordinates_alone(reader, tmp_path):
    (tmp_path / "power.yaml").write_text(
        "variables: [x]\nmasters: [g]\nequations: {x: {g: eps g/(1 - x)}}\n"
        "boundary: {at: {x: 0}, values: {g: 1}}\n"
    )
    card = "system: power.yaml\naxes: {s: {range: [0, 3]}}\nmap: {x: s/(1 - I/10)}\norders: [1]\n"
    assert main(["export", build(tmp_path, card)[0], "-o", str(tmp_path / "power.grid")]) == 0
    with opened(reader, tmp_path / "power.grid") as handle:
        statuses, values = look_up(reader, handle, np.array([[1.0]]))
        assert abs(values.item() + np.log(1 - 1 / (1 - 0.1j))) < 1e-10 and list(statuses) == [0]
        assert reader.gridder_invariant_count(handle) == 0
        assert list(look_up(reader, handle, np.array([[1.0]]), "eval_invariants")[0]) == [CODES["NO_INVERSE"]]
