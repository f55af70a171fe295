"""Decide whether a notebook's outputs are still those of its present inputs.

The record lives under ``build/``, so committed outputs never look fresh after a clone.
"""

import hashlib
import json
import sys
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

from paperlib.base.locations import PACKAGE, notebook_path


def fingerprint(name: str, other_inputs: Iterable[bytes]) -> str:
    """The whole package counts, since a full rebuild takes seconds and a stale figure misleads."""
    tools = [sys.version, *(version(package) for package in ("matplotlib", "numpy", "pandas"))]
    digest = hashlib.sha256(b"".join(other_inputs) + repr(tools).encode())
    for file in (notebook_path(name), *sorted(PACKAGE.rglob("*.py"))):
        # The time is included so that touching a file forces a run, as it does under make.
        digest.update(file.read_bytes() + str(file.stat().st_mtime_ns).encode())
    return digest.hexdigest()


def _hashes(out: Path, files: Iterable[str]) -> dict[str, str]:
    return {file: hashlib.sha256((out / file).read_bytes()).hexdigest() for file in files}


def record(inputs: str, out: Path, files: Iterable[Path]) -> bytes:
    return json.dumps({"inputs": inputs, "outputs": _hashes(out, map(str, files))}).encode()


def is_fresh(record_file: Path, inputs: str, out: Path) -> bool:
    try:
        stored = json.loads(record_file.read_bytes())
        return bool(stored == {"inputs": inputs, "outputs": _hashes(out, stored["outputs"])})
    except (OSError, ValueError, KeyError):
        return False
