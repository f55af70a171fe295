"""Build the figures: the one code path behind ``make figures`` and ``paperlib figures``."""

import hashlib
import re
import sys
from pathlib import Path

from paperlib.base.locations import DATA, notebook_names
from paperlib.base.locks import alone_in
from paperlib.base.outputs import (
    protect_paper_outputs,
    refuse_to_replace,
    require_writable,
)
from paperlib.base.reading import naming
from paperlib.base.scenario import Scenario, load_beside_figures, scenario_yaml
from paperlib.commands import freshness
from paperlib.commands.notebook_files import parameter_names
from paperlib.commands.ownership import RECORDS, foreign_figures, is_checkout, record_of
from paperlib.paper.search import search_grid


def folder_name(file: Path) -> str:
    """A folder name for what is made from ``file``; files of one name do not share it."""
    place = hashlib.sha256(bytes(file.resolve())).hexdigest()[:6]
    return re.sub(r"[^\w-]+", "_", file.stem)[:60] + f"-{place}"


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
    stale = [n for n in inputs if not freshness.is_fresh(record_of(folder, n), inputs[n], folder)]
    if not stale:
        print("The figures are up to date.", file=sys.stderr)
        return

    if not is_named:
        refuse_to_replace(foreign_figures(folder, stale))
    require_writable(*(folder / part for part in ("figures", "data", RECORDS)))
    # Jupyter's libraries take longer to load than all the rest of a run with nothing to do.
    from paperlib.commands.drawing import redraw

    redraw(folder, scenario, footer, {name: takes[name] for name in stale}, inputs)
