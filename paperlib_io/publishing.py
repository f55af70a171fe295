"""Replace output files so that a failure, or a second run, never damages earlier results."""

import errno
import os
import shutil
import stat
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from paperlib.base.validation import InputError
from paperlib_io.round_off import same_output


@contextmanager
def folder_lock(folder: Path) -> Iterator[None]:
    """Make a second run wait for the first. The system frees the lock of a run that crashes."""
    # Imported here, so that the commands that write no folder start without it.
    from filelock import FileLock, Timeout

    # The file stays, so other users who can write to the folder must be able to open it too.
    lock = FileLock(folder / ".paperlib-lock", mode=0o666)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        print(f"Waiting for another run that writes to {folder} ...", file=sys.stderr, flush=True)
        lock.acquire()
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EPERM):
            raise InputError(f"cannot open {lock.lock_file}; delete it, and run again") from None
        # Some network drives have no locks, and that is no reason to stop.
        if error.errno not in (errno.ENOLCK, errno.ENOTSUP):
            raise
    try:
        yield
    finally:
        lock.release()


def require_writable(*folders: Path) -> None:
    """Fail now, and not after the work is done. A folder that is missing is not made yet."""
    for folder in folders:
        nearest = next(path for path in (folder, *folder.parents) if path.exists())
        # Not tempfile, which on Windows takes a refusal for a name in use and tries again.
        probe = _draft(nearest / f"probe-{os.getpid()}")
        try:
            probe.touch()
            probe.unlink()
        except OSError as error:
            raise InputError(
                f"cannot write to {nearest.resolve()} ({error.strerror}); choose another folder "
                "with paperlib's option --out"
            ) from None


def is_unchanged(path: Path, content: bytes) -> bool:
    """Whether the file already holds this content, up to round-off."""
    with _naming_if_held(path):
        return path.is_file() and same_output(path.suffix, path.read_bytes(), content)


def publish(files: Mapping[Path, bytes]) -> None:
    """Write all files or none. One that would change only by round-off is left as it is.

    Each is written beside its place and then moved there, so it is never seen half written.
    """
    # Moving a file onto a symbolic link would replace the link, and not what it points to.
    changed = {path.resolve(): new for path, new in files.items() if not is_unchanged(path, new)}
    earlier = {path: path.read_bytes() for path in changed if path.is_file()}
    replaced = []
    try:
        for path, content in changed.items():
            _write_draft(path, content)
        for path in changed:
            with _naming_if_held(path):
                _draft(path).replace(path)
            replaced.append(path)
    except BaseException:
        # The drafts go first, to make room on a full disk.
        for path in changed:
            with suppress(OSError):
                _remove(_draft(path))
        for path in replaced:
            if path in earlier:
                _write_draft(path, earlier[path]).replace(path)
            else:
                path.unlink()
        raise


def _remove(draft: Path) -> None:
    """The draft of a read-only file is read-only too, and Windows would refuse to delete it."""
    if draft.is_file() and not draft.is_symlink():
        draft.chmod(stat.S_IWRITE)
    draft.unlink(missing_ok=True)


def _draft(path: Path) -> Path:
    return path.with_name(f".{path.name}.partial")


def _write_draft(path: Path, content: bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    # A crash may have left one behind.
    _remove(_draft(path))
    with _draft(path).open("wb") as stream:
        if path.is_file():
            shutil.copymode(path, _draft(path))
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())
    return _draft(path)


@contextmanager
def _naming_if_held(path: Path) -> Iterator[None]:
    """Windows refuses to replace a file that a viewer or a spreadsheet has open."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EBUSY):
            raise
        raise InputError(
            f"{path} is open in another program, or is read-only; close it or make it writable, "
            "and run again. The earlier outputs are unchanged."
        ) from None
