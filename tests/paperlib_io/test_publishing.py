import errno
import os
import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import pandas as pd
import pytest

from paperlib import Layout
from paperlib.base.outputs import csv_bytes
from paperlib_io.publishing import folder_lock, publish
from paperlib_io.round_off import same_data


def test_a_full_disk_changes_no_file(tmp_path, monkeypatch):
    files = [tmp_path / "figure.pdf", tmp_path / "figure.png"]
    publish(dict.fromkeys(files, b"earlier"))
    room = iter([True, False])

    def sync(descriptor):
        if not next(room):
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(OSError, match="No space"):
        publish(dict.fromkeys(files, b"later"))
    assert {path: path.read_bytes() for path in Path(tmp_path).iterdir()} == dict.fromkeys(
        files, b"earlier"
    )


@pytest.mark.parametrize(
    ("other", "same"),
    [
        (b"x,y,e\n1.00000000001,,p\n", True), (b"x,y,e\n1.000001,,p\n", False),
        (b"x,y,e\n1,0,p\n", False), (b"x,y,e\n1,,c\n", False), (b"x,z,e\n1,,p\n", False),
        (b"", False),
    ],
)  # fmt: skip
def test_only_round_off_counts_as_the_same_data(other, same):
    assert same_data(b"x,y,e\n1,,p\n", other) == same


@pytest.mark.parametrize(
    ("method", "fault", "raised"),
    [
        ("replace", PermissionError(errno.EACCES, "Access is denied"), ValueError),
        ("replace", OSError(errno.EBUSY, "Device or resource busy"), ValueError),
        ("read_bytes", PermissionError(errno.EACCES, "Permission denied"), ValueError),
        ("replace", KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_file_held_open_is_named_and_the_set_stays_whole(
    tmp_path, monkeypatch, method, fault, raised
):
    first, new, held = (tmp_path / name for name in ("first.png", "new.csv", "held.pdf"))
    publish(dict.fromkeys([first, held], b"earlier"))
    original = getattr(Path, method)

    def refuse(*paths):
        if held in paths:
            raise fault
        return original(*paths)

    monkeypatch.setattr(Path, method, refuse)
    with pytest.raises(
        raised, match=r"held\.pdf is open.*close it" if raised is ValueError else None
    ):
        publish(dict.fromkeys([first, new, held], b"later"))
    assert {p: p.read_text() for p in tmp_path.iterdir()} == dict.fromkeys([first, held], "earlier")


def test_an_unchanged_file_is_not_touched(tmp_path):
    path = tmp_path / "report.html"
    publish({path: b"same"})
    os.utime(path, (0, 0))
    publish({path: b"same"})
    assert path.stat().st_mtime == 0


@pytest.mark.parametrize(("old", "new"), [("100000000000001", "100000000000002"), ("7", "007")])
def test_a_name_that_looks_like_a_number_is_still_replaced(tmp_path, old, new):
    for name in (old, new):
        publish({tmp_path / "links.csv": f"link,name,radius\n0,{name},0.5\n".encode()})
    assert new in (tmp_path / "links.csv").read_text()


def test_a_name_is_never_written_as_a_formula_and_is_read_back(tmp_path):
    names = ["=1+1", "+24V", "-x", "@SUM(A1)", "'=quoted", "'plain", "a-b"]
    ends = {"controller_x": 0, "controller_y": 0, "actuator_x": 9, "actuator_y": 0}
    written = csv_bytes(pd.DataFrame({"name": names} | ends))
    (tmp_path / "site.csv").write_bytes(written)
    assert not pd.read_csv(tmp_path / "site.csv")["name"].str.match("[=+@-]").any()
    assert list(Layout.from_file(tmp_path / "site.csv").names) == names


def test_replacing_a_file_keeps_its_permissions_and_follows_a_link(tmp_path):
    (tmp_path / "kept").mkdir()
    target, link = tmp_path / "kept/result.txt", tmp_path / "result.txt"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to("kept/result.txt")
    publish({link: b"new"})
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o640)


@pytest.fixture
def as_on_windows(monkeypatch):
    """Windows neither deletes a read-only file nor moves another onto it."""

    def refusing(original):
        def operation(*paths, **options):
            if paths[-1].exists() and not paths[-1].stat().st_mode & stat.S_IWRITE:
                raise PermissionError(errno.EACCES, "Access is denied")
            return original(*paths, **options)

        return operation

    for method in ("replace", "unlink"):
        monkeypatch.setattr(Path, method, refusing(getattr(Path, method)))


@pytest.mark.usefixtures("as_on_windows")
def test_a_read_only_output_leaves_the_whole_set_as_it_was(tmp_path):
    first, locked = tmp_path / "first.txt", tmp_path / "locked.txt"
    publish(dict.fromkeys([first, locked], b"earlier"))
    locked.chmod(stat.S_IREAD)
    with pytest.raises(ValueError, match=r"locked\.txt.*read-only"):
        publish(dict.fromkeys([first, locked], b"later"))
    assert {p: p.read_text() for p in tmp_path.iterdir()} == {first: "earlier", locked: "earlier"}


@pytest.mark.usefixtures("as_on_windows")
def test_a_read_only_draft_from_a_crash_is_no_obstacle(tmp_path):
    (tmp_path / ".result.txt.partial").touch(stat.S_IREAD)
    publish({tmp_path / "result.txt": b"new"})
    assert [path.name for path in tmp_path.iterdir()] == ["result.txt"]


def test_runs_that_publish_at_once_take_turns(tmp_path):
    def write_often(text):
        for _ in range(50):
            with folder_lock(tmp_path):
                publish({tmp_path / name: text for name in ("a.txt", "b.txt")})

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(write_often, [b"one", b"two"]))
    assert len({path.read_bytes() for path in tmp_path.glob("*.txt")}) == 1


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOTSUP])
def test_a_drive_without_locks_is_written_to_all_the_same(tmp_path, monkeypatch, code):
    monkeypatch.setattr("fcntl.flock", mock.Mock(side_effect=OSError(code, "No locks available")))
    with folder_lock(tmp_path):
        publish({tmp_path / "result.txt": b"new"})
    assert (tmp_path / "result.txt").read_text() == "new"


def test_the_lock_is_open_to_the_next_user(tmp_path):
    with folder_lock(tmp_path):
        [lock] = tmp_path.iterdir()
        assert lock.stat().st_mode & stat.S_IWOTH
