"""Run figure notebooks, and publish what they made together with the records of the run."""

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path

from paperlib.base.outputs import PAPER_MARK, as_it_will_be, holds_literal_figures, publish
from paperlib.base.scenario import Scenario, scenario_yaml
from paperlib.commands import freshness
from paperlib.commands.kernels import (
    Run,
    held_to,
    notebook_bytes,
    raise_failures,
    run_notebooks,
    scenarios_used,
)
from paperlib.commands.notebook_files import scenario_file_for
from paperlib.commands.ownership import RECORDS, record_of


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
    takes: Mapping[str, set[str]],
    inputs: Mapping[str, str],
) -> None:
    """``takes`` has the parameters of each notebook to run, and ``inputs`` its fingerprint."""
    runs = _draw(takes, scenario, footer)
    # A folder holds one scenario, so the figures that show it are replaced together or not at all.
    is_whole = not any(run.failure and "scenario_file" in takes[run.name] for run in runs)
    files = _scenario_records(folder, scenario) if is_whole else {}
    for run in runs:
        is_kept = not run.failure and (is_whole or "scenario_file" not in takes[run.name])
        outputs = {p: as_it_will_be(folder / p, new) for p, new in run.files.items() if is_kept}
        files |= _files_of([run._replace(files=outputs)], folder)
        if is_kept:
            files[record_of(folder, run.name)] = freshness.record(inputs[run.name], outputs)
    publish(files)
    raise_failures(runs)


def _draw(takes: Mapping[str, set[str]], scenario: Scenario, footer: bool) -> list[Run]:
    """Run each notebook with the settings that it takes, and compare what it used with them."""
    with scenario_file_for(scenario) as file:
        settings = {"scenario_file": file, "footer": int(footer)}
        # Those with no scenario are quick, so they go last and fill the cores that have finished.
        order = sorted(takes, key=lambda name: "scenario_file" not in takes[name])
        jobs = {
            name: {"output_dir": ""} | {key: settings[key] for key in settings.keys() & takes[name]}
            for name in order
        }
        runs = [held_to(run, scenario) for run in run_notebooks(jobs, with_checks=False)]
    for run in runs:
        is_silent = "scenario_file" in takes[run.name] and not (run.failure or scenarios_used(run))
        if is_silent and scenario != Scenario.paper():
            warnings.warn(
                f"{run.name}.ipynb does not say which scenario it drew, so that was not checked; "
                "pass the scenario to save_figure",
                stacklevel=1,
            )
    return runs


def _scenario_records(folder: Path, scenario: Scenario) -> dict[Path, bytes]:
    """The files that say which scenario the figures of a folder show."""
    paths = [folder / RECORDS / "scenario.yaml"]
    is_unmarked = not (folder / PAPER_MARK).exists() or holds_literal_figures(folder)
    if scenario == Scenario.paper() and is_unmarked:
        paths.append(folder / PAPER_MARK)
    return dict.fromkeys(paths, scenario_yaml(scenario).encode())
