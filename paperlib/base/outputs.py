"""Write results so that a failure, or another scenario, never damages earlier ones."""

import errno
import os
import re
import shutil
import stat
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import pandas as pd

from paperlib.base.locations import IS_CHECKOUT, ROOT
from paperlib.base.locks import alone_in
from paperlib.base.round_off import same_output
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError
from paperlib.base.wording import listed

# A folder that has this file holds the paper's outputs.
PAPER_MARK = Path("data/scenarios/paper.yaml")


def csv_bytes(table: pd.DataFrame) -> bytes:
    """The table as CSV, with columns that say which equations produced it."""
    labels = {
        key: table.attrs[key]
        for key in ("equations", "cdf_reading", "method")
        if key in table.attrs
    }
    if "name" in table:
        table = table.assign(name=table["name"].map(as_spreadsheet_text))
    return table.assign(**labels).to_csv(float_format="%.12g", lineterminator="\n").encode()


def as_spreadsheet_text(name: str) -> str:
    """A name with an apostrophe in front, if a spreadsheet would otherwise run it as a formula."""
    return f"'{name}" if re.match(r"'*\s*[=+@-]", name) else name


def from_spreadsheet_text(cell: str) -> str:
    """The name that ``as_spreadsheet_text`` was given."""
    return cell[1:] if re.match(r"'+\s*[=+@-]", cell) else cell


def holds_literal_figures(folder: Path) -> bool:
    """Whether an earlier release marked this folder, when its figures were ``Scenario()``'s."""
    mark = folder / PAPER_MARK
    if not mark.exists() or (IS_CHECKOUT and folder.resolve() == ROOT):
        return False
    return Scenario.from_file(mark) == Scenario()


def protect_paper_outputs(folder: Path, scenario: Scenario) -> None:
    """Refuse to put the figures of another scenario where those of the paper are."""
    holds_paper = (folder / PAPER_MARK).exists() or (IS_CHECKOUT and folder.resolve() == ROOT)
    is_own = scenario == Scenario() and holds_literal_figures(folder)
    if holds_paper and scenario != Scenario.paper() and not is_own:
        raise InputError(
            f"{folder} holds the paper's outputs and this is another scenario; "
            "choose another folder"
        )


def refuse_to_replace(foreign: Iterable[Path]) -> None:
    """Stop at files that may be the user's own, in a folder that the user did not name."""
    if names := sorted(map(str, foreign)):
        raise InputError(
            f"this would replace {listed(names)}, which may be your own work; name another folder "
            "with --out, or name this one to allow it"
        )


def require_writable(*folders: Path) -> None:
    """Fail now, and not after the work is done. A folder that is missing is not made yet."""
    for folder in folders:
        nearest = next(path for path in (folder, *folder.parents) if path.exists())
        try:
            tempfile.TemporaryFile(dir=nearest).close()
        except OSError as error:
            raise InputError(
                f"cannot write to {nearest.resolve()} ({error.strerror}); choose another folder "
                "with paperlib's option --out"
            ) from None


def publish(files: Mapping[Path, bytes]) -> None:
    """Write all files or none. One that would change only by round-off is left as it is.

    Each is written beside its place and then moved there, so it is never seen half written.
    """
    # Moving a file onto a symbolic link would replace the link, and not what it points to.
    files = {_followed(path): content for path, content in files.items()}
    with ExitStack() as locks:
        # Every run takes the locks in the same order, so that two never wait for each other.
        for folder in sorted({path.parent.resolve() for path in files}):
            locks.enter_context(alone_in(folder))
        _replace_all(files)


def as_it_will_be(path: Path, content: bytes) -> bytes:
    """What the file holds after ``publish``, which keeps it if only round-off differs."""
    with suppress(OSError):
        if same_output(path.suffix, earlier := path.read_bytes(), content):
            return earlier
    return content


def _replace_all(files: Mapping[Path, bytes]) -> None:
    earlier = {}
    for path in filter(Path.is_file, files):
        with _naming_if_held(path):
            earlier[path] = path.read_bytes()
    changed = [
        path
        for path, content in files.items()
        if path not in earlier or not same_output(path.suffix, earlier[path], content)
    ]
    replaced = []
    try:
        for path in changed:
            _write_draft(path, files[path])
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


def _followed(path: Path) -> Path:
    return Path(os.path.realpath(path)) if path.is_symlink() else path


def _draft(path: Path) -> Path:
    return path.with_name(f".{path.name}.partial")


def _write_draft(path: Path, content: bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    # A crash may have left one behind.
    _remove(_draft(path))
    with _draft(path).open("wb") as stream:
        if path.is_file():
            _copy_permissions(path, _draft(path))
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())
    return _draft(path)


def _copy_permissions(source: Path, target: Path) -> None:
    # Only root may give a file away, so the group and the owner are kept as far as that is allowed.
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(target, -1, source.stat().st_gid)
            os.chown(target, source.stat().st_uid, -1)
    shutil.copymode(source, target)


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
