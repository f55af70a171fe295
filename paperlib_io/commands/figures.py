"""Build the figures: the one code path behind ``make figures`` and ``paperlib figures``."""

import hashlib
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from paperlib.base.locations import PAPER_SCENARIO, is_checkout, notebook_names
from paperlib.base.outputs import PAPER_MARK, named_outputs, protect_paper_outputs
from paperlib.base.reading import naming
from paperlib.base.scenario import Scenario, load_scenario
from paperlib.base.validation import InputError, require_known
from paperlib.paper.search import search_grid
from paperlib_io.commands import freshness
from paperlib_io.commands.freshness import RECORDS, SCENARIO_RECORD
from paperlib_io.commands.output_folder import OutputFolder
from paperlib_io.publishing import folder_lock, require_writable


def folder_name(file: Path) -> str:
    """A folder name for what is made from ``file``; files of one name do not share it."""
    place = hashlib.sha256(bytes(file.resolve())).hexdigest()[:6]
    return re.sub(r"[^\w-]+", "_", file.stem)[:60] + f"-{place}"


def build_figures(
    scenario_path: Path | None, out: Path | None, footer: bool = True, only: Sequence[str] = ()
) -> Path:
    """Rerun the figure notebooks that are out of date, and return the folder of the figures."""
    by_stem = {name.removeprefix("figures/"): name for name in notebook_names("figures")}
    only = [name.removeprefix("figures/").removesuffix(".ipynb") for name in only]
    require_known("notebook", only, by_stem)
    names = [name for stem, name in by_stem.items() if stem in (only or by_stem)]
    scenario_path = scenario_path or PAPER_SCENARIO
    scenario = load_scenario(scenario_path)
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
        _bring_up_to_date(names, OutputFolder(folder, "figures", [scenario_path]), scenario, footer)
    return folder / "figures"


def _bring_up_to_date(
    names: Sequence[str], folder: OutputFolder, scenario: Scenario, footer: bool
) -> None:
    earlier = folder.path / SCENARIO_RECORD
    is_other = earlier.exists() and Scenario.from_file(earlier) != scenario
    left_out = set(notebook_names("figures")) - set(names)
    if is_other and any(freshness.last_run(folder, name)[1] for name in left_out):
        raise InputError(
            f"{folder.path} holds figures for other values; draw them all again, or choose "
            "another folder with --out"
        )
    stale = [n for n in names if is_other or not freshness.is_fresh(folder, n, scenario, footer)]
    if stale:
        # Jupyter's libraries take longer to load than all the rest of a run with nothing to do.
        from paperlib_io.commands.drawing import redraw
        from paperlib_io.commands.notebook_files import without_strays

        stale = without_strays(stale)
    if not stale:
        print("The figures are up to date.", file=sys.stderr)
        return
    # Where we have drawn before, a file may not need replacing, and only the run can tell.
    if not (earlier.exists() or (folder.path / PAPER_MARK).exists()):
        folder.require_replaceable(file for name in stale for file in named_outputs(name))
    redraw(stale, folder, scenario, footer, is_other)
