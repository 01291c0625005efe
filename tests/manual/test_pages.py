"""The files, commands and code of the README and the manual, taken from their pages and run."""

import json
import re
import shlex
import subprocess
from collections import Counter

import mpmath
import pytest
from support import ROOT

from gridder.cli.main import main

KITE, PAGE = (ROOT / "docs" / "tutorial.md").read_text().split("## From your own equations")
README = (ROOT / "README.md").read_text()
TABLE_2 = 0.4989288717476986 + 0.3357385827462031j


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.DOTALL | re.MULTILINE)


def run_python(page):
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)
    return names


def first_value(output):
    return mpmath.mpc(*output.splitlines()[1].split()[2:4])


def _finite_part(s):
    beta = mpmath.sqrt(1 - 4 / mpmath.mpc(s, 1e-40))
    return 2 - beta * mpmath.log((beta + 1) / (beta - 1))


def run_page(page, folder, capsys):
    """Save its files and run its commands. Returns what each printed."""
    for name, text in re.findall(r"as `(\S+)`:\n\n```yaml\n(.*?)```", page, re.DOTALL):
        (folder / name).write_text(text)
    printed = {}
    for command, shown in re.findall(r"^\$ gridder (.*)\n((?:[^$`].*\n)*)", page, re.MULTILINE):
        assert main(shlex.split(command)) == 0
        output = printed[command.split()[0]] = capsys.readouterr().out
        assert output == shown or not shown
    return printed


def test_the_kite_from_its_propagators(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    printed = run_page(KITE, tmp_path, capsys)
    assert "from the propagators" in printed["verify"] and "passes" in printed["verify"]
    for command, tolerance in (("eval", 1e-15), ("lookup", 1e-10)):
        assert float(printed[command].splitlines()[1].split()[3]) == pytest.approx(
            mpmath.pi**3 / 18, rel=tolerance
        )


def test_the_example_of_a_family(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    printed = run_page((ROOT / "docs" / "families.md").read_text(), tmp_path, capsys)
    with mpmath.workdps(30):
        assert abs(mpmath.mpf(printed["eval"].splitlines()[1].split()[2]) - mpmath.pi**2 / 4) < 1e-19


def test_the_example_of_an_amplitude(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    printed = run_page((ROOT / "docs" / "amplitudes.md").read_text(), tmp_path, capsys)
    assert float(printed["eval"].splitlines()[1].split()[2]) == pytest.approx(
        1 - mpmath.pi**2 / 12, rel=1e-14
    )


def test_the_bubble_from_its_equations(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    printed = run_page(PAGE, tmp_path, capsys)
    assert list(printed) == ["check", "eval", "run", "verify", "lookup"]
    with mpmath.workdps(40):
        for command, tolerance in (("eval", 1e-25), ("lookup", 1e-10)):
            value = first_value(printed[command])
            assert abs(value - _finite_part(mpmath.mpf(16) / 3)) < tolerance
    names = run_python(PAGE)
    assert list(names["finite_part"]) == pytest.approx([_finite_part(s) for s in (2, 16 / 3, 10)], abs=1e-9)


def test_the_process_from_its_propagators_to_c(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "process.md").read_text()
    printed = run_page(page, tmp_path, capsys)
    assert "from the propagators" in printed["verify"] and "passes" in printed["verify"]
    (tmp_path / "zh.c").write_text(*blocks(page, "c"))
    for line in "".join(blocks(page, "sh")).splitlines():
        output = subprocess.run(shlex.split(line), check=True, capture_output=True, text=True).stdout
    point = "s=250000,t=-60000,mt2=173.05^2,mZ2=91.1876^2,mH2=125.09^2"
    assert main(["eval", "zh-box.yaml", "--at", point]) == 0
    exact = first_value(capsys.readouterr().out)
    for value in mpmath.mpc(*output.split()), first_value(printed["lookup"]):
        assert abs(value / exact - 1) < 1e-7


def test_the_triangle_of_the_readme(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    printed = run_page(README.partition("The two-loop integrals")[0], tmp_path, capsys)
    with mpmath.workdps(30):
        assert abs(first_value(printed["eval"]) - mpmath.pi**2 / 16) < 1e-20
        assert mpmath.nstr(mpmath.pi**2 / 16, 28)[:25] in README


@pytest.mark.slow
def test_the_whole_readme(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(re.search(r"`gridder (run .*?)`", README)[1])) == 0
    printed, names = run_page(README, tmp_path, capsys), run_python(README)
    with mpmath.workdps(40):
        shown = mpmath.mpc(*re.search(r"(0\.\d{28}) \+ (0\.\d{28}) i", README).groups())
        assert abs(first_value(printed["eval"]) - shown) < 1e-28 and abs(names["exact"] - shown) < 1e-28
    for value in shown, first_value(printed["lookup"]), names["interpolated"]:
        assert abs(value - TABLE_2) < 1e-10


def test_the_page_on_python(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, point = run_python((ROOT / "docs" / "python.md").read_text()), {"s": "16/3"}
    by_hand = names["by_hand"].evaluate(point).coefficient("B", 0)
    for value in names["result"].coefficient("bubble", 0), by_hand, names["grid"](**point)[0, 1]:
        assert abs(value - _finite_part(16 / 3)) < 1e-9


def test_no_block_of_the_readme_or_the_tutorial_is_left_out():
    """The tests above run all that has these forms, and .ci/run calls make."""
    made = re.findall(r"^make \S+$", (ROOT / ".ci" / "run").read_text(), re.MULTILINE)
    for page in README, KITE, PAGE:
        kinds = Counter(re.findall(r"^```(.*)", page, re.MULTILINE)[::2])
        assert set(kinds) <= {"yaml", "console", "python", "sh"}
        assert kinds["yaml"] == len(re.findall(r"as `\S+`:\n\n```yaml", page))
        assert all(line.startswith("$ gridder ") for line in re.findall(r"^\$.*", page, re.MULTILINE))
        lines = [line.partition("#")[0].strip() for line in "".join(blocks(page, "sh")).splitlines()]
        assert {*lines, *re.findall(r"`(make \w+)`", page)} <= {*made, ". .venv/bin/activate"}
    assert not blocks(KITE, "python")


def test_no_two_pages_write_a_file_of_one_name():
    pages = [README, *(path.read_text() for path in (ROOT / "docs").glob("*.md"))]
    written = r"""(?:as `| -o |\.save\(")([\w./-]+\.(?:yaml|json))"""
    counts = Counter(name for page in pages for name in set(re.findall(written, page)))
    assert counts["bubble.yaml"] and [name for name, count in counts.items() if count > 1] == []


def test_the_modules_that_the_method_names_exist():
    table = (ROOT / "docs" / "method.md").read_text().partition("## From the paper to the code")[2]
    modules = re.findall(r"`(\S+\.\w+)`", table)
    assert modules and [name for name in modules if not (ROOT / "gridder" / name).is_file()] == []


@pytest.mark.parametrize("name", ["paper", "own-family"])
def test_a_notebook_is_stored_without_outputs(name):
    cells = json.loads((ROOT / "notebooks" / f"{name}.ipynb").read_text())["cells"]
    assert cells and not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)


def test_the_example_of_a_table(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    table = run_python((ROOT / "docs" / "reduce.md").read_text())["table"]
    assert len(table.masters) == 7 and "F[1,1,1,0,0]" in table.masters and (tmp_path / "table.frm").exists()
