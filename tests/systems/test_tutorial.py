"""The tutorial's files, commands and code, taken from its page and run."""

import re
import shlex

import mpmath
import pytest
from support import ROOT

from gridder.cli.main import main

PAGE = (ROOT / "docs" / "tutorial.md").read_text()


def _finite_part(s):
    beta = mpmath.sqrt(1 - 4 / mpmath.mpc(s, 1e-40))
    return 2 - beta * mpmath.log((beta + 1) / (beta - 1))


def test_the_tutorial(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in re.findall(r"as `(\S+)`:\n\n```yaml\n(.*?)```", PAGE, re.DOTALL):
        (tmp_path / name).write_text(text)
    printed = {}
    for command, shown in re.findall(r"^\$ gridder (.*)\n((?:[^$`].*\n)*)", PAGE, re.MULTILINE):
        assert main(shlex.split(command)) == 0
        output = printed[command.split()[0]] = capsys.readouterr().out
        assert output == shown or not shown
    assert list(printed) == ["check", "eval", "run", "verify", "lookup"]
    with mpmath.workdps(40):
        for command, tolerance in (("eval", 1e-25), ("lookup", 1e-10)):
            value = mpmath.mpc(*printed[command].splitlines()[1].split()[2:4])
            assert abs(value - _finite_part(mpmath.mpf(16) / 3)) < tolerance
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], names)
    assert list(names["finite_part"]) == pytest.approx([_finite_part(s) for s in (2, 16 / 3, 10)], abs=1e-9)
