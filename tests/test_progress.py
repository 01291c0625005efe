import io
import sys
import time

import pytest

from gridder import progress
from gridder.progress import Progress, command_stage, log, stage


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def wait_for(self, text):
        deadline = time.monotonic() + 60
        while text not in self.getvalue():
            assert time.monotonic() < deadline, self.getvalue()
            time.sleep(0.01)

    def screen(self):
        lines = []
        for written in self.getvalue().split("\n"):
            line = ""
            for part in written.split("\r"):
                line = part + line[len(part) :]
            lines.append(line.rstrip())
        return lines


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(progress, "_SILENT_SECONDS", 0.02)
    monkeypatch.setattr(progress, "_TICK_SECONDS", 0.01)


def attach(monkeypatch, stream):
    monkeypatch.setattr(sys, "stderr", stream)
    return stream


def test_a_long_stage_speaks_and_leaves_no_trace(impatient, monkeypatch):
    terminal = attach(monkeypatch, Terminal())
    with pytest.raises(KeyError), stage("solving"), stage("compiling") as inner:
        terminal.wait_for("solving: compiling (")
        log("news")
        inner.text = "linking"
        terminal.wait_for("solving: linking (")
        raise KeyError
    assert terminal.screen() == ["news", ""]


def test_a_stage_shares_the_line_of_a_bar(impatient, monkeypatch):
    terminal = attach(monkeypatch, Terminal())
    with Progress(2, "points") as bar, stage("compiling"):
        terminal.wait_for("left, compiling")
        bar.advance(2)
    assert terminal.screen()[0].endswith("2/2 points, 00:00 left")


def test_a_short_stage_is_silent(monkeypatch):
    terminal = attach(monkeypatch, Terminal())
    monkeypatch.setattr(progress, "_SILENT_SECONDS", 1000)
    with stage("solving"):
        time.sleep(2 * progress._TICK_SECONDS)
    assert terminal.getvalue() == ""


def test_a_log_hears_of_a_long_stage(impatient, monkeypatch):
    pipe = attach(monkeypatch, Terminal())
    pipe.isatty = lambda: False
    monkeypatch.setattr(progress, "_LINE_SECONDS", (0.02, 1))
    with stage("planning"), stage("3 of 7 tasks done"):
        pipe.wait_for("planning: 3 of 7 tasks done (")
    assert "\r" not in pipe.getvalue()


def test_a_brief_stage_is_silent_in_a_pipe(impatient, monkeypatch):
    pipe = attach(monkeypatch, io.StringIO())
    with stage("solving"):
        time.sleep(0.4)
    assert pipe.getvalue() == ""


def test_a_command_makes_way_for_its_output_and_for_better_words(impatient, monkeypatch):
    terminal = attach(monkeypatch, Terminal())
    monkeypatch.setattr(sys, "stdout", terminal)
    with command_stage("planning a very large grid"):
        terminal.wait_for("planning")
        print("1\n", end="")
        with stage("compiling"):
            terminal.wait_for("\rcompiling (")
    assert terminal.screen() == ["1", ""]


def test_a_log_hears_of_a_stall(impatient, monkeypatch):
    pipe = attach(monkeypatch, Terminal())
    pipe.isatty = lambda: False
    monkeypatch.setattr(progress, "_LINE_SECONDS", (0.02, 1))
    with Progress(4, "contours", 1) as counter:
        pipe.wait_for("1/4 contours (25%), none finished in the last ")
        counter.advance(3)
    assert "4/4 contours (100%), 0 s left" in pipe.getvalue()


def test_an_announced_stage_speaks_once_in_a_log(capsys, monkeypatch):
    monkeypatch.setattr(progress, "_announced", set())
    for _ in range(2):
        with progress.announced_stage("compiling the solver"), stage("linking"):
            pass
    assert [line[20:] for line in capsys.readouterr().err.splitlines()] == ["compiling the solver"]
