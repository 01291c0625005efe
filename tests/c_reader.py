"""The C reader, called through ctypes."""

import os
import re
from contextlib import contextmanager
from ctypes import byref, c_void_p

import numpy as np
from support import ROOT

HEADER = (ROOT / "gridder" / "grids" / "lookup" / "sdk_files" / "gridder.h").read_text()
CODES = {name: int(number) for name, number in re.findall(r"GRIDDER_(\w+) = (\d+)", HEADER)}


@contextmanager
def opened(reader, path, policy="ERROR"):
    handle = c_void_p()
    assert reader.gridder_open_with_policy(os.fsencode(path), CODES[f"POLICY_{policy}"], byref(handle)) == 0
    yield handle
    reader.gridder_close(handle)


def look_up(reader, handle, points, function="eval_point"):
    """Statuses and values[point, integral, order] for points as [coordinate, point]."""
    points = np.array(np.broadcast_arrays(*map(np.atleast_1d, points)), float).T.copy()
    shape = reader.gridder_integral_count(handle), reader.gridder_order_count(handle)
    values, call = np.zeros((len(points), *shape), complex), getattr(reader, f"gridder_{function}")
    return [call(handle, p.ctypes, out.ctypes) for p, out in zip(points, values, strict=True)], values
