"""No command replaces a file that is not of its own kind."""

import shutil
from pathlib import Path

import pytest
from support import ROOT

import gridder
from gridder.cli.main import main

FILES = {
    "card.yaml": "system: s.yaml\naxes:\n  u: {range: [1, 2]}\ntolerance: 1e-4\n",
    "family.yaml": "variables: [m2]\nloop_momenta: [k]\npropagators: {file: lines.yaml}\n"
    "description: {file: included.yaml, name: description}\n",
    "lines.yaml": "- m2 - k^2\n",
    "included.yaml": "description: a system file\nequations: {}\n",
    "table.m": "{F[2] -> F[1]}\n",
    "notes": "Mine.\n",
    "paper.pdf": "%PDF-1.5\nMine.\n",
    "values.png": "Not a picture.\n",
}
IMPORT = "import ancillary A.m --boundary start.m --at u=1 -o"
WRITERS = {
    "derive family.yaml --workers 1 -o": [*FILES, "new.m"],
    IMPORT: [
        "card.yaml",
        "family.yaml",
        "lines.yaml",
        "table.m",
        "notes",
        "A.m",
        "start.m",
        "new.m",
        "config",
    ],
    "import kira config --family bub -o": [
        "card.yaml",
        "s.yaml",
        "table.m",
        "config/kinematics.yaml",
        "new.m",
    ],
    "export grid -o": ["card.yaml", "s.yaml", "notes", "grid"],
    "plot grid -o": ["paper.pdf", "values.png", "card.yaml"],
    "plan card.yaml --plot": ["paper.pdf"],
    "series s.yaml --from u=1 --to u=2 --plot": ["paper.pdf"],
    "run card.yaml --overwrite --out": ["notes", "config"],
}


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    folder, faults = tmp_path_factory.mktemp("targets") / "work", ROOT / "tests" / "data" / "faults"
    shutil.copytree(faults / "boundary-by-master", folder)
    shutil.copytree(faults / "kira" / "config", folder / "config")
    for name, text in FILES.items():
        (folder / name).write_text(text)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        assert main([*IMPORT.split(), "s.yaml"]) == 0
        assert main(["run", "card.yaml", "--out", "grid", "--workers", "1"]) == 0
    return folder


@pytest.fixture(autouse=True)
def folder(prepared, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(prepared, tmp_path / "work"))


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(("command", "target"), [(c, name) for c, names in WRITERS.items() for name in names])
def test_another_kind_of_file_is_left_alone(capsys, command, target):
    before = contents()
    assert main([*command.split(), target]) == 2
    assert target in capsys.readouterr().err and contents() == before


@pytest.mark.parametrize(
    "command",
    [
        "derive family.yaml --workers 1 -o s.yaml",
        f"{IMPORT} s.json.gz",
        "import kira config --family bub -o family.yaml",
        "export grid -o exported",
        *(f"plot grid -o plot.{ending}" for ending in ("png", "pdf", "svg")),
    ],
)
def test_a_file_of_its_own_kind_is_replaced(command):
    assert main(command.split()) == main(command.split()) == 0


def test_python_leaves_other_files_alone_too():
    system, grid, before = gridder.load_system("s.yaml"), gridder.open_grid("grid"), contents()
    for write in system.save, grid.export, lambda path: grid.plot(path=path):
        for target in "card.yaml", "table.m", "paper.pdf":
            with pytest.raises(gridder.InputError, match=target):
                write(target)
    assert contents() == before
