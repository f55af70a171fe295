"""Run figure notebooks, and publish what they made together with the records of the run."""

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path

from paperlib.base.outputs import PAPER_MARK, holds_literal_figures
from paperlib.base.scenario import Scenario, scenario_yaml
from paperlib_io.commands import freshness
from paperlib_io.commands.kernels import (
    Run,
    notebook_bytes,
    raise_failures,
    run_notebooks,
    scenarios_used,
    with_scenario_checked,
)
from paperlib_io.commands.notebook_files import jobs_for, scenario_file_for
from paperlib_io.commands.ownership import RECORDS, record_of
from paperlib_io.publishing import is_unchanged, publish, refuse_to_replace


def _files_of(runs: Iterable[Run], out: Path) -> dict[Path, bytes]:
    files: dict[Path, bytes] = {}
    for run in runs:
        files |= {out / path: content for path, content in run.files.items()}
        if run.notebook:
            files[out / RECORDS / f"{run.name}.ipynb"] = notebook_bytes(run.notebook)
    return files


def publish_runs(runs: Iterable[Run], out: Path) -> None:
    """Publish, as one set, the executed notebooks and the files of those that reached their end."""
    publish(_files_of(runs, out))


def redraw(
    folder: Path,
    scenario: Scenario,
    footer: bool,
    fingerprints: Mapping[str, str],
    foreign: Iterable[Path],
) -> None:
    """Run the notebooks that ``fingerprints`` names. The ``foreign`` files must not change."""
    with scenario_file_for(scenario) as file:
        jobs = jobs_for(fingerprints, {"scenario_file": file, "footer": int(footer)})
        given = {name for name in jobs if "scenario_file" in jobs[name]}
        # Those with no scenario are quick, so they go last and fill the cores that have finished.
        order = sorted(jobs, key=lambda name: name not in given)
        jobs = {name: jobs[name] | {"output_dir": ""} for name in order}
        runs = run_notebooks(jobs, with_checks=False)
    runs = [with_scenario_checked(run, scenario) for run in runs]
    for run in runs:
        is_silent = run.name in given and not (run.failure or scenarios_used(run))
        if is_silent and scenario != Scenario.paper():
            warnings.warn(
                f"{run.name}.ipynb does not say which scenario it drew, so that was not checked; "
                "pass the scenario to save_figure",
                stacklevel=1,
            )
    # A folder holds one scenario, so the figures that show it are replaced together or not at all.
    is_whole = not any(run.failure and run.name in given for run in runs)
    files = _scenario_records(folder, scenario) if is_whole else {}
    for run in runs:
        is_kept = not run.failure and (is_whole or run.name not in given)
        # The record needs the checksum of the file that stays, if only round-off differs.
        outputs = {
            path: (folder / path).read_bytes() if is_unchanged(folder / path, new) else new
            for path, new in run.files.items()
            if is_kept
        }
        files |= _files_of([run._replace(files=outputs)], folder)
        if is_kept:
            files[record_of(folder, run.name)] = freshness.record(fingerprints[run.name], outputs)
    refuse_to_replace(p for p in foreign if p in files and not is_unchanged(p, files[p]))
    publish(files)
    raise_failures(runs)


def _scenario_records(folder: Path, scenario: Scenario) -> dict[Path, bytes]:
    """The files that say which scenario the figures of a folder show."""
    paths = [folder / RECORDS / "scenario.yaml"]
    is_unmarked = not (folder / PAPER_MARK).exists() or holds_literal_figures(folder)
    if scenario == Scenario.paper() and is_unmarked:
        paths.append(folder / PAPER_MARK)
    return dict.fromkeys(paths, scenario_yaml(scenario).encode())
