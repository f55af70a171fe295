"""Build the figures: the one code path behind ``make figures`` and ``paperlib figures``."""

import hashlib
import re
import sys
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from paperlib.base.locations import DATA, notebook_names
from paperlib.base.locks import alone_in
from paperlib.base.outputs import (
    PAPER_MARK,
    as_it_will_be,
    holds_literal_figures,
    protect_paper_outputs,
    publish,
    refuse_to_replace,
    require_writable,
)
from paperlib.base.reading import naming
from paperlib.base.scenario import Scenario, load_beside_figures, scenario_yaml
from paperlib.commands import freshness
from paperlib.commands.kernels import (
    Run,
    held_to,
    notebook_bytes,
    parameter_names,
    raise_failures,
    run_notebooks,
    scenarios_used,
)
from paperlib.commands.ownership import RECORDS, foreign_figures, is_checkout
from paperlib.paper.search import search_grid


def folder_name(file: Path) -> str:
    """A folder name for what is made from ``file``; files of one name do not share it."""
    place = hashlib.sha256(bytes(file.resolve())).hexdigest()[:6]
    return re.sub(r"[^\w-]+", "_", file.stem)[:60] + f"-{place}"


@contextmanager
def scenario_file_for(scenario: Scenario) -> Iterator[str]:
    """A file for the kernels to read, so that they see the very values that were validated."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "scenario.yaml"
        path.write_text(scenario_yaml(scenario), encoding="utf-8")
        yield str(path)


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


def build_figures(scenario_path: Path | None, out: Path | None, footer: bool = True) -> Path:
    """Rerun the figure notebooks that are out of date, and return the folder of the figures."""
    scenario_path = scenario_path or DATA / "scenarios/paper.yaml"
    scenario = load_beside_figures(scenario_path)
    with naming(scenario_path):
        search_grid(scenario)
    # The committed figures of a checkout keep their footers.
    is_usual = scenario == Scenario.paper() and (footer or not is_checkout(Path()))
    folder = out or (Path() if is_usual else Path("build/scenarios", folder_name(scenario_path)))
    if not folder.is_dir():
        require_writable(folder)
    with alone_in(folder, f"Waiting for another run that writes to {folder} ..."):
        protect_paper_outputs(folder, scenario)
        _bring_up_to_date(folder, scenario, footer, is_named=out is not None)
    return folder / "figures"


def _bring_up_to_date(folder: Path, scenario: Scenario, footer: bool, is_named: bool) -> None:
    # A setting neither reaches nor outdates a notebook that has no parameter for it.
    takes = {name: parameter_names(name) for name in notebook_names("figures")}
    inputs = {}
    for name, parameters in takes.items():
        settings = [] if footer or "footer" not in parameters else [b"no footer"]
        if "scenario_file" in parameters:
            settings += [scenario_yaml(scenario).encode(), (DATA / "statements.yaml").read_bytes()]
        inputs[name] = freshness.fingerprint(name, settings)
    records = {name: folder / RECORDS / f"{name}.json" for name in inputs}
    stale = [name for name in inputs if not freshness.is_fresh(records[name], inputs[name], folder)]
    if not stale:
        print("The figures are up to date.", file=sys.stderr)
        return

    if not is_named:
        refuse_to_replace(foreign_figures(folder, stale))
    require_writable(*(folder / part for part in ("figures", "data", RECORDS)))
    runs = _draw({name: takes[name] for name in stale}, scenario, footer)
    # A folder holds one scenario, so the figures that show it are replaced together or not at all.
    is_whole = not any(run.failure and "scenario_file" in takes[run.name] for run in runs)
    files = _scenario_records(folder, scenario) if is_whole else {}
    for run in runs:
        counts = not run.failure and (is_whole or "scenario_file" not in takes[run.name])
        outputs = {p: as_it_will_be(folder / p, new) for p, new in run.files.items() if counts}
        files |= _files_of([run._replace(files=outputs)], folder)
        if counts:
            files[records[run.name]] = freshness.record(inputs[run.name], outputs)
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
        runs = [held_to(run, scenario) for run in run_notebooks(jobs)]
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
