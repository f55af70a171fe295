"""Decide whether a notebook's outputs are still those of its present inputs.

The record lives under ``build/``, so committed outputs never look fresh after a clone.
"""

import hashlib
import json
import sys
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path

from paperlib.base.locations import PACKAGE
from paperlib.base.scenario import Scenario
from paperlib_io.commands.notebook_paths import notebook_path
from paperlib_io.commands.output_folder import OutputFolder

RECORDS = Path("build/executed")
SCENARIO_RECORD = RECORDS / "scenario.yaml"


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


def record(name: str, inputs: str, outputs: Iterable[Path]) -> dict[Path, bytes]:
    content = json.dumps({"inputs": inputs, "outputs": sorted(map(str, outputs))})
    return {RECORDS / f"{name}.json": content.encode()}


def last_run(folder: OutputFolder, name: str) -> tuple[str, list[Path]]:
    """The fingerprint and the outputs of the notebook's last run into this folder, if any."""
    try:
        stored = json.loads((folder.path / RECORDS / f"{name}.json").read_bytes())
        return stored["inputs"], list(map(Path, stored["outputs"]))
    except (OSError, ValueError, KeyError, TypeError):
        return "", []


def is_fresh(folder: OutputFolder, name: str, scenario: Scenario, footer: bool) -> bool:
    inputs, outputs = last_run(folder, name)
    # Accept the fingerprint with or without the scenario, so that we need not open the notebook
    # to learn whether it takes one.
    is_same = inputs in (fingerprint(name, (scenario, footer)), fingerprint(name, None))
    return is_same and all(map(folder.is_as_written, outputs))
