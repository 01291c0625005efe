import ctypes
import shutil
import subprocess
from ctypes import c_char_p, c_double

import pytest
import synthetic_grid as synthetic

from gridder import open_grid
from gridder.cli.main import main


@pytest.fixture(scope="session")
def stored(tmp_path_factory):
    return synthetic.store(tmp_path_factory.mktemp("lookup") / "square.zarr")


@pytest.fixture(scope="session")
def grid(stored):
    return open_grid(stored)


@pytest.fixture(scope="session")
def exported(stored, tmp_path_factory):
    path = tmp_path_factory.mktemp("export") / "square.grid"
    assert main(["export", stored, "-o", str(path)]) == 0
    return path


@pytest.fixture(scope="session")
def sdk(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sdk")
    assert main(["sdk", str(folder)]) == 0
    return folder


@pytest.fixture(scope="session")
def run():
    """Runs a tool, which must succeed, and gives its output. The test is skipped without the tool."""

    def run_tool(*command, **options):
        if not shutil.which(str(command[0])):
            pytest.skip(f"{command[0]} is not installed")
        done = subprocess.run([*map(str, command)], capture_output=True, text=True, timeout=600, **options)
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
        return done.stdout

    return run_tool


@pytest.fixture(scope="session", params=["-O2", "-O3 -ffast-math", "-O2 -DGRIDDER_NO_VECTORS"])
def reader(request, sdk, run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reader")
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-Werror"]
    # Linking is apart, because -ffast-math there would change the arithmetic of this whole process.
    run("cc", *strict, *request.param.split(), "-fPIC", "-c", sdk / "gridder.c", cwd=folder)
    run("cc", "-shared", "gridder.o", "-o", "reader.so", "-lm", cwd=folder)
    library = ctypes.CDLL(str(folder / "reader.so"))
    for name in ("message", "origin", "integral_name", "axis_name", "invariant_name"):
        getattr(library, f"gridder_{name}").restype = c_char_p
    library.gridder_tolerance.restype = c_double
    return library
