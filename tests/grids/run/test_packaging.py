"""The package outside its checkout. Its dependencies are borrowed from this environment."""

import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
from run_support import bits, files
from support import ROOT

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A git repository of just the files that the container recipe copies."""
    folder = tmp_path_factory.mktemp("source")
    for line in re.findall(r"^COPY (?!--)(.*) \S+$", (ROOT / "deploy/Dockerfile").read_text(), re.MULTILINE):
        for name in line.split():
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    shutil.copy(ROOT / ".gitignore", folder)
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for words in (["init", "-q"], ["add", "."], ["commit", "-qm", "Test", "--no-gpg-sign"]):
        subprocess.check_call([*git, *words])
    return folder


def install(requirement, target):
    subprocess.check_call(
        [*PIP, "install", *OFFLINE, "--no-compile", "--target", target, requirement], stderr=-3
    )
    return {key: path.read_bytes() for key, path in files(target / "gridder").items()}


def test_a_wheel_and_a_git_url_run_with_no_writable_home(source, card, right_bits, tmp_path):
    subprocess.check_call([*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, source])
    [wheel] = tmp_path.glob("*-py3-none-any.whl")
    installed = install(wheel, tmp_path / "wheel")
    assert install(f"git+{source.as_uri()}", tmp_path / "git") == installed
    expected = {key for key in files(ROOT / "gridder") if "__pycache__" not in key}
    expected |= {f"configs/{key}" for key in files(ROOT / "configs")}
    assert set(installed) == expected
    assert "gridder/configs/hj-2l-a.yaml" in zipfile.ZipFile(wheel).namelist()
    assert wheel.stat().st_size < 15e6

    # Not even root can make a folder inside a file.
    environment = {"PATH": "", "HOME": str(wheel), "TMPDIR": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"}

    def run(place, *words):
        paths = {"PYTHONPATH": str(tmp_path / place)}
        return subprocess.check_output(words, env=environment | paths, cwd=tmp_path, text=True)

    where = run("git", sys.executable, "-c", "import gridder; print(gridder.__file__)")
    assert where.startswith(str(tmp_path / "git"))
    assert "72" in run("git", tmp_path / "git/bin/gridder", "check", "hj-2l-a")
    run("wheel", tmp_path / "wheel/bin/gridder", "run", card, "--workers", "2")
    assert bits(tmp_path / "grids/tiny.zarr") == right_bits
    run("wheel", tmp_path / "wheel/bin/gridder", "run", "hj-1l", "--shard", "1/100", "--workers", "1")
    assert (tmp_path / "grids/hj-1l.zarr/bookkeeping/receipts/0.0").exists()
    assert set(files(tmp_path / "wheel/gridder")) == expected
    assert list((tmp_path / f"gridder-{os.getuid()}").glob("compiled-*"))
