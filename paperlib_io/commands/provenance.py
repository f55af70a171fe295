"""What someone needs in order to repeat a report: the command, the machine and the inputs."""

import platform
import shlex
import subprocess
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

from paperlib.base.locations import IS_CHECKOUT, ROOT
from paperlib.base.version import __version__
from paperlib_io.commands.output_folder import checksum

# The report names this copy beside it, because the path of the original could name the referee.
SCENARIO_COPY = Path("report_scenario.yaml")
_PACKAGES = ("numpy", "scipy", "pandas", "sympy", "papermill")


def provenance(seed: int, only: Sequence[str], is_ours: bool, seconds: float) -> dict[str, Any]:
    """These fields of ``report.json``."""
    chosen = [f"--only={name}" for name in only]
    chosen += [] if is_ours else [f"--scenario={SCENARIO_COPY}"]
    return {
        "command": shlex.join(["paperlib", "verify", f"--seed={seed}", *chosen]),
        "date": datetime.now(UTC).date().isoformat(),
        "platform": f"{platform.system()} {platform.machine()}",
        "seconds": round(seconds, 1),
        "commit": _commit(),
        "versions": {"python": platform.python_version(), "paperlib": __version__}
        | {p: version(p) for p in _PACKAGES},
    }


def checksums(contents: Mapping[Path, bytes]) -> dict[str, str]:
    return {path.as_posix(): checksum(content) for path, content in sorted(contents.items())}


def _commit() -> str:
    if not (IS_CHECKOUT and (ROOT / ".git").exists()):
        return "unknown (not a git checkout)"
    options = "--always", "--exclude=*", "--abbrev=40", "--dirty= with local changes"
    command = ["git", "describe", *options]
    try:
        return subprocess.run(
            command, cwd=ROOT, capture_output=True, text=True, check=True
        ).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown (git did not answer)"
