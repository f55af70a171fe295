"""Keep make's virtual environment at the pinned versions. Any Python from 3.8 can run this.

    environment.py where           prints the folder that make may use
    environment.py FOLDER EXTRA    prepares it; the EXTRA "library" adds nothing to the library

pip decides what is missing, and repairs the environment where it stands, so a failure leaves
what worked before. Asking pip takes seconds, so we note what it last approved of, and ask again
only if the pins or the installed packages have changed since.
"""

from __future__ import annotations

import fcntl
import hashlib
import json
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

USUAL, BESIDE = Path(".venv"), Path(".venv-paperlib")
# This file says that the folder is ours, and holds the note.
MARK = "made-by-paperlib"
OLDEST, NEWEST = (3, 11), (3, 14)


def is_ours(folder: Path) -> bool:
    """A link is never ours, whatever it leads to."""
    if folder.is_symlink() or folder.is_file():
        return False
    names = {path.name for path in folder.glob("*")}
    return not names or MARK in names


def installed(folder: Path) -> list[Path]:
    """A folder for each package, whose name has its version."""
    return sorted(folder.glob("lib/python*/site-packages/*.dist-info"))


def fingerprint(folder: Path) -> str:
    names = [path.relative_to(folder).as_posix() for path in installed(folder)]
    files = [Path(name).read_bytes() for name in ("requirements.lock", "pyproject.toml")]
    return hashlib.sha256(repr([names, files]).encode()).hexdigest()


def read_note(folder: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError):
        return dict(json.loads((folder / MARK).read_bytes()))
    return {}


def why_unusable(folder: Path) -> str:
    """What keeps the environment from working where it stands, or "" if nothing does."""
    # Its commands hold the whole path of its Python, so those of a copy would act on the original.
    if read_note(folder).get("checkout") not in (None, str(Path.cwd())):
        return "the checkout has been moved or copied"
    where = "import sysconfig; print(sysconfig.get_path('purelib'))"
    try:
        packages = subprocess.check_output(
            [folder / "bin/python", "-I", "-c", where], stderr=subprocess.DEVNULL
        )
    except (OSError, subprocess.CalledProcessError):
        return "its Python no longer starts"
    now = Path(os.fsdecode(packages)).parent.name
    others = sorted({path.name for path in folder.glob("lib/python*")} - {now})
    return f"its packages are for {others[0]}, but its Python is now {now}" if others else ""


def wait_for_other_runs() -> None:
    """The lock is on the checkout itself, and ends with this process."""
    checkout = os.open(".", os.O_RDONLY)
    # Some network file systems cannot lock a folder, and that is no reason to stop.
    with suppress(OSError):
        try:
            fcntl.flock(checkout, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            print("Waiting for another make to finish its set-up.", flush=True)
            fcntl.flock(checkout, fcntl.LOCK_EX)


def create(folder: Path) -> None:
    """Only for a folder whose packages cannot be used, so nothing is lost."""
    if not OLDEST <= sys.version_info[:2] <= NEWEST:
        sys.exit(
            "The pinned packages need Python {}.{} to {}.{}, and this is {}.{}; try make "
            "PYTHON=python3.13".format(*OLDEST, *NEWEST, *sys.version_info)
        )
    if folder != USUAL:
        print(f"make did not create {USUAL}, so it leaves that alone and uses {folder}.")
    folder.mkdir(exist_ok=True)
    (folder / MARK).write_text("{}")
    for part in ("bin", "lib"):
        shutil.rmtree(folder / part, ignore_errors=True)
    subprocess.run([sys.executable, "-I", "-m", "venv", "--without-pip", folder], check=True)


def install(folder: Path, extra: str) -> None:
    print(f"Bringing {folder} to the pinned versions; this may take a minute.", flush=True)
    # pip writes this file last, so a package without it was interrupted half way.
    for package in installed(folder):
        if not (package / "INSTALLER").exists():
            shutil.rmtree(package)
    command = [str(folder / "bin/python"), "-I", "tools/install.py", "--no-compile"]
    command += ["--no-build-isolation", "-c", "requirements.lock"]
    subprocess.run([*command, "hatchling", "editables"], check=True)
    subprocess.run([*command, "-e", "." if extra == "library" else f".[{extra}]"], check=True)


def prepare(folder: Path, extra: str) -> None:
    wait_for_other_runs()
    if not is_ours(folder):
        sys.exit(f"make did not create {folder}, so it leaves it alone. Move it away, and retry.")
    if reason := why_unusable(folder):
        if installed(folder):
            print(f"{folder} is built again, because {reason}.", flush=True)
        create(folder)
    note = read_note(folder)
    is_current = note.get("fingerprint") == fingerprint(folder)
    extras = set(note["extras"]) if is_current else set()
    if extra in extras or "dev" in extras:
        return
    install(folder, extra)
    approved = sorted({"library", extra, *extras})
    note = {"checkout": str(Path.cwd()), "fingerprint": fingerprint(folder), "extras": approved}
    (folder / MARK).write_text(json.dumps(note))


if __name__ == "__main__":
    if sys.argv[1] == "where":
        print(USUAL if is_ours(USUAL) else BESIDE)
        sys.exit()
    try:
        prepare(Path(sys.argv[1]), sys.argv[2])
    except subprocess.CalledProcessError:
        sys.exit("The set-up failed, as shown above. What was installed before is still there.")
    except OSError as error:
        sys.exit(
            f"The set-up cannot write here ({error}). If the checkout is read-only, install it "
            "elsewhere with pip, and give paperlib a folder with --out."
        )
