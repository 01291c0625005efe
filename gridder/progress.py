"""Progress on standard error: a bar or a status line on a terminal, and plain dated lines in a batch log."""

import os
import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from functools import cache
from typing import Any, Self

from gridder.forks import LOADING

_LINE_SECONDS = (15, 600)
"""The shortest and longest interval between the lines of a log, which grows while nothing finishes."""
_SILENT_SECONDS = 2.0
_TICK_SECONDS = 0.25
_announced: set[str] = set()
_is_silent = False


class Stage:
    """A piece of work under way, whose ``text`` may be changed as it goes on."""

    def __init__(self, text: str) -> None:
        self.text, self.started = text, time.monotonic()


@contextmanager
def stage(text: str) -> Iterator[Stage]:
    """Say on a terminal what a block, or decorated function, is doing once it has lasted two seconds.

    The line has a clock, shows nested stages as "outer: inner", and vanishes at the end. A log gets that line
    whenever it has been silent for a while. Child processes are silent, as they share their parent's output.
    """
    current, status = Stage(text), _status
    if _is_child():
        yield current
        return
    status.add(current)
    try:
        yield current
    finally:
        status.remove(current)


@contextmanager
def announced_stage(text: str) -> Iterator[Stage]:
    """A stage that is also named where there is no terminal: by one line, when it first begins."""
    if not (_on_terminal() or _is_child() or text in _announced):
        _announced.add(text)
        log(text)
    with stage(text) as current:
        yield current


@contextmanager
def command_stage(text: str) -> Iterator[None]:
    """The stage of a whole command. It shows when no other does, and makes way for what is printed."""
    if not _on_terminal():
        yield
        return
    with stage(text) as _status.fallback, redirect_stdout(_Output(sys.stdout)):  # type: ignore[type-var]
        yield


@contextmanager
def printing() -> Iterator[None]:
    """Take the status line away, for text that goes to the terminal."""
    with _status.lock:
        _status.erase()
        yield


def log(message: str) -> None:
    """Print one line, without disturbing a bar."""
    stamp = "" if _on_terminal() else time.strftime("%Y-%m-%d %H:%M:%S ")
    with printing():
        _status.logged = time.monotonic()
        if (bar := _status.bar()) is not None:
            bar.write(stamp + message, file=sys.stderr)
        else:
            print(stamp + message, file=sys.stderr, flush=True)


def fall_silent() -> None:
    """Make this process show no progress, as a worker should, which shares the terminal with its parent."""
    global _is_silent
    _is_silent = True


def duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"


class Progress:
    """A progress counts up to ``total``, from what was ``done`` before, and estimates the time left."""

    def __init__(self, total: int, unit: str, done: int = 0) -> None:
        self.total, self.unit, self.done = total, unit, done
        self._done_before = self._done_logged = done
        self.started = self._logged = self._advanced = time.monotonic()
        self.bar: Any = None
        if _on_terminal() and not _is_silent:
            style = "{percentage:3.0f}%|{bar}| {n_fmt}/{total_fmt} {unit}, {remaining} left{postfix}"
            # Left to itself, tqdm draws nothing on a terminal that does not know its size.
            columns, rows = shutil.get_terminal_size()
            size = {"ncols": min(columns, 100) - 1, "nrows": rows}
            with printing():
                self.bar = _bar_class()(
                    total=total, initial=done, unit=unit, bar_format=style, smoothing=0.02, **size
                )

    def __enter__(self) -> Self:
        _status.add(self)
        return self

    def __exit__(self, *_: object) -> None:
        with _status.lock:
            _status.remove(self)
            if self.bar is not None:
                self.bar.set_postfix_str("", refresh=False)
                self.bar.close()

    def advance(self, count: int = 1) -> None:
        with _status.lock:
            self.done, self._advanced = self.done + count, time.monotonic()
            if self.bar is not None:
                self.bar.update(count)
            else:
                self.log_if_due()

    def log_if_due(self) -> None:
        now, (shortest, longest) = time.monotonic(), _LINE_SECONDS
        is_news = self.done > self._done_logged
        interval = shortest if is_news else min(max(self._logged - self._advanced, shortest), longest)
        if _is_silent or (now - self._logged < interval and not (is_news and self.done == self.total)):
            return
        self._logged, self._done_logged = now, self.done
        if is_news:
            left = (now - self.started) * (self.total - self.done) / (self.done - self._done_before)
            outlook = f"{duration(left)} left"
        else:
            outlook = f"none finished in the last {duration(now - self._advanced)}"
        log(f"{self.done}/{self.total} {self.unit} ({self.done / max(self.total, 1):.0%}), {outlook}")


@cache
def _bar_class() -> Any:
    """Tqdm's bar, without its thread and its lock, which would fix the start method of multiprocessing."""
    with LOADING:  # The import takes 30 ms, and most commands show no bar.
        from tqdm import tqdm

    bar: Any = type("Bar", (tqdm,), {"monitor_interval": 0})
    bar.set_lock(_status.lock)
    return bar


class _Status:
    """The stages and bars under way. A thread reports them, so that a stall is never silent."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.fallback: Stage | None = None
        self.quiet_until = self.logged = 0.0
        self._under_way: list[Stage | Progress] = []
        self._ticking = False
        self._width = 0

    def add(self, new: Stage | Progress) -> None:
        with self.lock:
            self._under_way.append(new)
            if not self._ticking:
                self._ticking = True
                threading.Thread(target=self._tick, name="gridder-status", daemon=True).start()

    def remove(self, ended: Stage | Progress) -> None:
        if self is not _status:  # in a child that was forked meanwhile
            return
        with self.lock:
            self._under_way = [each for each in self._under_way if each is not ended]
            if not self._text():
                self._show("")

    def bar(self) -> Any:
        return next((each.bar for each in reversed(self._under_way) if isinstance(each, Progress)), None)

    def erase(self) -> None:
        if self._width:
            self._write("")

    def _tick(self) -> None:
        while True:
            time.sleep(_TICK_SECONDS)
            with self.lock, suppress(OSError, ValueError):  # the terminal may be gone
                if not self._under_way:
                    self._ticking = False
                    return
                if _on_terminal():
                    self._show(self._text())
                else:
                    self._log_stages()
                for each in self._under_way:
                    if isinstance(each, Progress) and each.bar is None:
                        each.log_if_due()

    def _log_stages(self) -> None:
        """Break the silence of a log, the more rarely the longer the innermost stage has lasted."""
        if text := self._text():
            now, (shortest, longest) = time.monotonic(), _LINE_SECONDS
            interval = min(max((self.logged - self._under_way[-1].started) / 4, shortest), longest)
            if now > max(self.logged, self._under_way[0].started) + interval:
                log(text)

    def _text(self) -> str:
        stages: list[Stage] = []
        for each in self._under_way:
            stages = [*stages, each] if isinstance(each, Stage) else []  # a bar speaks for those around it
        now = time.monotonic()
        if not stages or now < max(stages[0].started + _SILENT_SECONDS, self.quiet_until):
            return ""
        texts = dict.fromkeys(each.text for each in stages if each is not self.fallback) or [stages[0].text]
        return f"{': '.join(texts)} ({duration(now - stages[0].started)})"

    def _show(self, text: str) -> None:
        if (bar := self.bar()) is not None:
            if text or bar.postfix:
                bar.set_postfix_str(text)
        elif text:
            # A line that wraps could not be erased. Its end is the news.
            room = max(shutil.get_terminal_size().columns - 1, 20)
            self._write(text if len(text) <= room else "..." + text[3 - room :])
        else:
            self.erase()

    def _write(self, text: str) -> None:
        # The cursor goes back, so that a warning overwrites the line and is not joined to it.
        with suppress(OSError, ValueError):
            print(f"\r{text.ljust(self._width)}", end="\r", file=sys.stderr, flush=True)
        self._width = len(text)


class _Output:
    """Standard output, after whose text the status line stays away for a while."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with printing():
            _status.quiet_until = time.monotonic() + _SILENT_SECONDS
            return int(self._stream.write(text))


_status = _Status()


def _forget_other_threads() -> None:
    """Start afresh in a forked child, where the parent's threads would hold their locks for ever."""
    global _status
    _status = _Status()
    _bar_class.cache_clear()


os.register_at_fork(after_in_child=_forget_other_threads)


def _is_child() -> bool:
    processes = sys.modules.get("multiprocessing.process")
    return _is_silent or (processes is not None and processes.parent_process() is not None)


def _on_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # there is no standard error, or it is closed
        return False
