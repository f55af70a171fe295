"""Run figure notebooks, and publish what they made together with the records of the run."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from paperlib.base.outputs import PAPER_MARK
from paperlib.base.scenario import Scenario, differences, scenario_yaml
from paperlib.base.wording import in_place_of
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
from paperlib_io.commands.ownership import RECORDS, owners_of_outputs, record_of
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
    names: Sequence[str], folder: Path, scenario: Scenario, footer: bool, foreign: Iterable[Path]
) -> None:
    """Run these notebooks, and publish their files. The ``foreign`` files must not change."""
    with scenario_file_for(scenario) as file:
        jobs = jobs_for(names, {"scenario_file": file, "footer": int(footer)})
        inputs = {
            n: freshness.fingerprint(n, (scenario, footer) if jobs[n] else None) for n in jobs
        }
        # Those with no scenario are quick, so they go last and fill the cores that have finished.
        order = sorted(jobs, key=lambda name: not jobs[name])
        runs = run_notebooks({n: jobs[n] | {"output_dir": ""} for n in order}, with_checks=False)
    runs = _without_copies([with_scenario_checked(run, scenario) for run in runs], folder)
    # A folder holds one scenario, so the figures that show it are replaced together or not at all.
    is_whole = not any(run.failure and jobs[run.name] for run in runs)
    files = _scenario_records(folder, scenario) if is_whole else {}
    for run in runs:
        is_kept = not run.failure and (is_whole or not jobs[run.name])
        # The record needs the checksum of the file that stays, if only round-off differs.
        outputs = {
            path: (folder / path).read_bytes() if is_unchanged(folder / path, new) else new
            for path, new in run.files.items()
            if is_kept
        }
        files |= _files_of([run._replace(files=outputs)], folder)
        if is_kept:
            record = record_of(folder, run.name)
            files[record] = freshness.record(inputs[run.name], outputs)
            for used in scenarios_used(run)[-1:]:
                files[record.with_suffix(".yaml")] = scenario_yaml(used).encode()
                if used != scenario:
                    own_values = in_place_of(differences(used, scenario))
                    print(f"{run.name}.ipynb fixes its own values: {own_values}", file=sys.stderr)
    refuse_to_replace(p for p in foreign if p in files and not is_unchanged(p, files[p]))
    publish(files)
    raise_failures(runs)


def _without_copies(runs: Sequence[Run], folder: Path) -> list[Run]:
    """Leave out each run that wrote another notebook's file, as a copy of that notebook does."""
    owners, kept = owners_of_outputs(folder), []
    # A copy has a longer name than its original.
    for run in sorted(runs, key=lambda run: len(run.name)):
        others = {owners.setdefault(folder / path, run.name) for path in run.files} - {run.name}
        if others:
            print(
                f"Skipped: {run.name}.ipynb saves the figure of {min(others)}.ipynb; to keep it, "
                "give save_figure another name",
                file=sys.stderr,
            )
        else:
            kept.append(run)
    return kept


def _scenario_records(folder: Path, scenario: Scenario) -> dict[Path, bytes]:
    """The files that say which scenario the figures of a folder show."""
    paths = [folder / RECORDS / "scenario.yaml"]
    if scenario == Scenario.paper() and not (folder / PAPER_MARK).exists():
        paths.append(folder / PAPER_MARK)
    return dict.fromkeys(paths, scenario_yaml(scenario).encode())
