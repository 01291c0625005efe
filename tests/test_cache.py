"""The cache: what its keys cover, whose files it trusts, and which files it deletes."""

import os
import time

import pytest

from gridder import cache
from gridder.cache import Cache
from gridder.families.flow.cache import folder_of

NOTES = Cache("notes")
OTHER_USER = 54321
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file to another user")


@pytest.fixture(autouse=True)
def own(tmp_path, monkeypatch):
    """The user's own folder inside the one that GRIDDER_CACHE names."""
    monkeypatch.setenv("GRIDDER_CACHE", str(tmp_path / "shared"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("GRIDDER_FLOWS")
    monkeypatch.setattr(cache, "_STARTED", time.time())
    return tmp_path / "shared" / f"gridder-{os.geteuid()}"


def restart(monkeypatch):
    monkeypatch.setattr(cache, "_STARTED", time.time())
    cache.code_digest.cache_clear()
    time.sleep(0.02)  # Files are stamped by a coarse clock.


def test_kinds_keys_and_libraries_keep_entries_apart(monkeypatch):
    NOTES.write(("a", 1), b"one")
    assert NOTES.read(("a", 1)) == NOTES.get(("a", 1), None) == b"one"
    assert NOTES.read(("a", "1")) is None and Cache("other").read(("a", 1)) is None
    assert len(cache._versions()) > len(cache._LIBRARIES)
    monkeypatch.setattr(cache, "_versions", lambda: ["newer"])
    assert NOTES.read(("a", 1)) is None


def test_an_entry_follows_its_source_even_if_that_is_edited_during_a_run(tmp_path, monkeypatch):
    (source := tmp_path / "made.py").write_text("factor = 2")
    notes = Cache("notes", code=(str(source),))
    restart(monkeypatch)
    notes.write("early", b"2")
    source.write_text("factor = 3")
    time.sleep(cache._CHECK_SECONDS)
    notes.write("late", b"2 or 3")
    restart(monkeypatch)
    assert notes.read("early") is None and notes.read("late") is None
    source.write_text("factor = 2")
    restart(monkeypatch)
    assert notes.read("early") == b"2" and notes.read("late") is None


def test_entries_are_private_under_any_umask(own):
    before = os.umask(0)
    try:
        NOTES.write(1, b"one")
    finally:
        os.umask(before)
    assert [path.stat().st_mode & 0o777 for path in (own, *own.iterdir())] == [0o700, 0o600]


def linked(path):
    path.symlink_to(path.rename(path.with_name("elsewhere")))


@pytest.mark.parametrize("part", ["file", "folder"])
@pytest.mark.parametrize(
    "expose",
    [
        lambda path: path.chmod(0o770),
        lambda path: path.chmod(0o707),
        linked,
        pytest.param(lambda path: os.chown(path, OTHER_USER, -1), marks=as_root),
    ],
)
def test_what_another_user_could_have_written_is_made_again(own, part, expose):
    NOTES.write(1, b"doubtful")
    expose(own if part == "folder" else next(own.iterdir()))
    assert NOTES.get(1, lambda: b"fresh") == NOTES.read(1) == b"fresh"


def test_a_pipe_in_place_of_an_entry_is_not_waited_for(own):
    NOTES.write(1, b"one")
    (entry,) = own.iterdir()
    entry.unlink()
    os.mkfifo(entry, 0o600)
    assert NOTES.read(1) is None


@as_root
def test_two_users_of_one_folder_each_have_their_own_entries(own, monkeypatch):
    NOTES.write(1, b"first")
    own.parent.chmod(0o1777)
    monkeypatch.chdir(own.parent)
    monkeypatch.setenv("GRIDDER_CACHE", ".")
    monkeypatch.setattr(cache, "_require_unedited", lambda *_: None)  # The checkout may be closed to them.
    os.seteuid(OTHER_USER)
    try:
        found = NOTES.get(1, lambda: b"second"), NOTES.read(1)
    finally:
        os.seteuid(0)
    assert found == (b"second", b"second") and NOTES.read(1) == b"first"
    assert (own.parent / f"gridder-{OTHER_USER}").stat().st_uid == OTHER_USER


def test_a_place_that_cannot_be_used_gives_way_to_the_next(own, tmp_path):
    own.parent.write_text("a file")
    NOTES.write(1, b"one")
    assert NOTES.read(1) == b"one" and len(list(tmp_path.glob("home/gridder/*/notes-*"))) == 1


def test_the_entries_used_least_recently_make_room_and_no_other_file(own, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 350_000)
    monkeypatch.setattr(cache, "_bytes_until_listing", 0)
    own.mkdir(mode=0o700, parents=True)
    theirs = [own / "thesis.tex", own / "notes-2", own.parent / f"notes-{'0' * 64}"]
    for path in theirs:
        path.write_bytes(bytes(400_000))
    for key in range(6):
        NOTES.write(key, bytes(110_000))
        time.sleep(0.02)
        NOTES.read(0)
    assert [key for key in range(6) if NOTES.read(key)] == [0, 4, 5]
    assert all(path.exists() for path in theirs)


def test_samples_go_where_the_flows_do_until_they_are_removed(tmp_path, monkeypatch):
    monkeypatch.setenv("GRIDDER_FLOWS", str(tmp_path / "flows"))
    folder_of("a").write("batch", b"values")
    assert len(list(tmp_path.glob("flows/*/samples-*"))) == 1 and folder_of("b").read("batch") is None
    resumed = folder_of("a")
    assert resumed.read("batch") == b"values" and resumed.names() == ["batch"]
    resumed.remove("batch")
    assert not list(tmp_path.glob("flows/*/*"))
