"""Plant plausible errors in a copy of the library, and see verify catch each: ``make mutants``.

mutants.csv lists the errors. Each is first shown to the one notebook that should catch it, which
``make verify`` runs unchanged. Only if that passes does the whole report run.
"""

import csv
import json
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from paperlib.base.locations import ROOT
from paperlib_io.commands.exits import RunError, run_guarded

PACKAGES = ("paperlib", "paperlib_io", "paperlib_extensions")
_, *ERRORS = csv.reader(Path(__file__).with_suffix(".csv").read_text("utf-8").splitlines())


def _objections(tree: Path, *options: str) -> list[str]:
    """The rows that verify rejects. A crash only leaves rows missing, and is no catch."""
    command = [sys.executable, "-m", "paperlib", "verify", "--out=report", *options]
    status = subprocess.run(command, cwd=tree, capture_output=True).returncode
    rows = json.loads((tree / "report/report.json").read_bytes())["rows"]
    wrong = [row for row in rows if not row["matches"] and row["verdict"] != "missing"]
    return [f"{row['key']}: {row['verdict']}" for row in wrong] if status else []


def source_file(tree: Path, module: str) -> Path:
    """No folder has the same name in two packages, so the module says which package is meant."""
    [file] = filter(Path.exists, (tree / package / f"{module}.py" for package in PACKAGES))
    return file


def attempt(error: list[str] | None = None) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder)
        for part in (*PACKAGES, "notebooks", "data"):
            shutil.copytree(ROOT / part, tree / part, ignore=shutil.ignore_patterns("__pycache__"))
        if error is None:
            return _objections(tree)
        _, module, right, wrong, notebook = error
        file = source_file(tree, module)
        file.write_text(file.read_text("utf-8").replace(right, wrong), "utf-8")
        return _objections(tree, "--only", notebook) or _objections(tree)


def main() -> None:
    if attempt():
        raise RunError("verify fails with no error planted, so it can show nothing")
    missed = 0
    pool = ThreadPoolExecutor(2)
    try:
        for error, objections in zip(ERRORS, pool.map(attempt, ERRORS), strict=True):
            missed += not objections
            print(f"{error[0]:<44} {objections[0] if objections else 'NOT CAUGHT'}", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    print(f"{len(ERRORS) - missed} of {len(ERRORS)} planted errors were caught.")
    if missed:
        raise RunError("verify has a gap")


if __name__ == "__main__":
    sys.exit(run_guarded(main))
