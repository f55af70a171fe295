"""Build the figures: the one code path behind ``make figures`` and ``paperlib figures``."""

import hashlib
import re
import sys
from pathlib import Path

from paperlib.base.locations import DATA, notebook_names
from paperlib.base.outputs import PAPER_MARK, protect_paper_outputs
from paperlib.base.reading import naming
from paperlib.base.scenario import Scenario, load_beside_figures, scenario_yaml
from paperlib.paper.search import search_grid
from paperlib_io.commands import freshness
from paperlib_io.commands.notebook_files import parameter_names
from paperlib_io.commands.ownership import RECORDS, foreign_figures, is_checkout, record_of
from paperlib_io.publishing import folder_lock, refuse_to_replace, require_writable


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
    protect_paper_outputs(folder, scenario)
    require_writable(*(folder / part for part in ("figures", "data", RECORDS)))
    with folder_lock(folder / RECORDS):
        # The run that we waited for may have put the paper's figures here.
        protect_paper_outputs(folder, scenario)
        _bring_up_to_date(folder, scenario, footer, is_named=out is not None)
    return folder / "figures"


def _bring_up_to_date(folder: Path, scenario: Scenario, footer: bool, is_named: bool) -> None:
    # A setting neither reaches nor outdates a notebook that has no parameter for it.
    inputs = {}
    for name in notebook_names("figures"):
        parameters = parameter_names(name)
        settings = [] if footer or "footer" not in parameters else [b"no footer"]
        if "scenario_file" in parameters:
            settings += [scenario_yaml(scenario).encode(), (DATA / "statements.yaml").read_bytes()]
        inputs[name] = freshness.fingerprint(name, settings)
    stale = [n for n in inputs if not freshness.is_fresh(record_of(folder, n), inputs[n], folder)]
    if not stale:
        print("The figures are up to date.", file=sys.stderr)
        return

    foreign = [] if is_named else foreign_figures(folder, stale)
    # Where we have drawn before, the checksums may just have been deleted with build/. The new
    # figures then show which files are still ours.
    if not (folder / PAPER_MARK).exists():
        refuse_to_replace(foreign)
    # Jupyter's libraries take longer to load than all the rest of a run with nothing to do.
    from paperlib_io.commands.drawing import redraw

    redraw(folder, scenario, footer, {name: inputs[name] for name in stale}, foreign)
