"""Run figure notebooks, and publish what they made together with the records of the run."""

import sys
from collections.abc import Sequence
from pathlib import Path

from paperlib.base.outputs import PAPER_FIGURES, PAPER_MARK
from paperlib.base.scenario import Scenario, differences
from paperlib.base.validation import InputError
from paperlib.base.wording import in_place_of
from paperlib_io.commands import freshness
from paperlib_io.commands.freshness import RECORDS, SCENARIO_RECORD
from paperlib_io.commands.kernels import (
    Run,
    notebook_bytes,
    raise_failures,
    run_notebooks,
    scenarios_used,
    with_scenario_checked,
)
from paperlib_io.commands.notebook_files import jobs_for
from paperlib_io.commands.notebook_paths import is_checkout, named_outputs, notebook_names
from paperlib_io.commands.output_folder import OutputFolder
from paperlib_io.scenario_files import scenario_yaml


def redraw(
    names: Sequence[str], folder: OutputFolder, scenario: Scenario, footer: bool, is_other: bool
) -> None:
    """Run these notebooks, and publish the files of each that succeeds.

    ``is_other`` says that the folder holds another scenario, of which nothing may remain.
    """
    jobs = jobs_for(names, {"scenario_file": scenario, "footer": int(footer)})
    inputs = {n: freshness.fingerprint(n, (scenario, footer) if jobs[n] else None) for n in jobs}
    # Notebooks with no scenario are quick, so they go last and fill the cores that are free.
    order = sorted(jobs, key=lambda name: not jobs[name])
    runs = run_notebooks({n: jobs[n] | {"output_dir": ""} for n in order}, with_checks=False)
    runs = _without_copies([with_scenario_checked(run, scenario) for run in runs], folder)
    of_paper = [run for run in runs if run.name in PAPER_FIGURES]
    if is_other:
        raise_failures(of_paper)
    exempt = {file for run in of_paper for file in run.files if is_checkout(folder.path)}
    files = {
        RECORDS / f"{run.name}.ipynb": notebook_bytes(run.notebook) for run in runs if run.notebook
    }
    refusals = []
    for run in (run for run in runs if not run.failure):
        try:
            folder.require_replaceable(set(folder.changes(run.files)) - exempt)
        except InputError as refusal:
            refusals.append(f"{run.name}.ipynb: {refusal}")
        else:
            files |= run.files | freshness.record(run.name, inputs[run.name], run.files)
            files |= _scenario_records(run, scenario, folder)
    # Only we write under RECORDS, so those files may be replaced even if their checksums are lost.
    exempt |= {file for file in files.keys() - folder.written() if file.is_relative_to(RECORDS)}
    folder.publish(files, keep_others=not is_other, exempt=exempt)
    raise_failures(runs)
    if refusals:
        raise InputError("\n".join(refusals))


def _without_copies(runs: Sequence[Run], folder: OutputFolder) -> list[Run]:
    """Leave out each run that wrote another notebook's file, as a copy of that notebook does."""
    names, kept = notebook_names("figures"), []
    # A file belongs to the notebook that it is named after, or else to one that wrote it. The
    # paper's notebooks come last, so that they keep their files whatever another is called.
    owners = {file: name for name in names for file in freshness.last_run(folder, name)[1]}
    owners |= {file: name for name in [*names, *PAPER_FIGURES] for file in named_outputs(name)}
    # Of two notebooks that write one file, the shorter name keeps it, since JupyterLab names a
    # copy NAME-Copy1.
    for run in sorted(runs, key=lambda run: len(run.name)):
        if others := {owners.setdefault(file, run.name) for file in run.files} - {run.name}:
            print(
                f"Skipped: {run.name}.ipynb saves the figure of {min(others)}.ipynb; to keep it, "
                "give save_figure another name",
                file=sys.stderr,
            )
        else:
            kept.append(run)
    return kept


def _scenario_records(run: Run, scenario: Scenario, folder: OutputFolder) -> dict[Path, bytes]:
    """The files that say which scenario the folder holds, and which one this run used."""
    scenarios = {SCENARIO_RECORD: scenario}
    if scenario == Scenario.paper() and not (folder.path / PAPER_MARK).exists():
        scenarios[PAPER_MARK] = scenario
    for used in scenarios_used(run)[-1:]:
        scenarios[RECORDS / f"{run.name}.yaml"] = used
        if used != scenario:
            own_values = in_place_of(differences(used, scenario))
            print(f"{run.name}.ipynb fixes its own values: {own_values}", file=sys.stderr)
    return {file: scenario_yaml(each).encode() for file, each in scenarios.items()}
