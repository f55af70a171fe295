"""Decide whether a notebook's outputs are still those of its present inputs.

The record lives under ``build/``, so committed outputs never look fresh after a clone.
"""

import hashlib
import json
import sys
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

from paperlib.base.locations import PACKAGE, notebook_path
from paperlib.base.scenario import Scenario


def fingerprint(name: str, settings: tuple[Scenario, bool] | None) -> str:
    """``settings`` are the scenario and the footer, for a notebook that takes either.

    The whole package counts, since a full rebuild takes seconds and a stale figure misleads.
    """
    tools = [sys.version, *(version(package) for package in ("matplotlib", "numpy", "pandas"))]
    digest = hashlib.sha256(repr([settings, tools]).encode())
    for file in (notebook_path(name), *sorted(PACKAGE.rglob("*.py"))):
        # The time is included so that touching a file forces a run, as it does under make.
        digest.update(file.read_bytes() + str(file.stat().st_mtime_ns).encode())
    return digest.hexdigest()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def record(inputs: str, files: Mapping[Path, bytes]) -> bytes:
    outputs = {str(path): _digest(content) for path, content in files.items()}
    return json.dumps({"inputs": inputs, "outputs": outputs}).encode()


def _read(record_file: Path) -> tuple[str, dict[str, str]]:
    try:
        stored = json.loads(record_file.read_bytes())
        return stored["inputs"], dict(stored["outputs"])
    except (OSError, ValueError, KeyError, TypeError):
        return "", {}


def as_written(record_file: Path, out: Path) -> dict[Path, bool]:
    """For each output in the record, whether it still is what the notebook wrote."""
    return {
        out / file: (out / file).is_file() and _digest((out / file).read_bytes()) == digest
        for file, digest in _read(record_file)[1].items()
    }


def is_fresh(record_file: Path, name: str, scenario: Scenario, footer: bool, out: Path) -> bool:
    """Either fingerprint will do, which spares reading the notebook to see what it takes."""
    inputs = fingerprint(name, (scenario, footer)), fingerprint(name, None)
    return _read(record_file)[0] in inputs and all(as_written(record_file, out).values())
