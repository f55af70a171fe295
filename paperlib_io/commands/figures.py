"""Build the figures: the one code path behind ``make figures`` and ``paperlib figures``."""

import hashlib
import os
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from paperlib.base.locations import PAPER_SCENARIO
from paperlib.base.outputs import PAPER_MARK, protect_paper_outputs
from paperlib.base.reading import naming
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError
from paperlib.paper.search import search_grid
from paperlib_io.commands import freshness
from paperlib_io.commands.freshness import RECORDS, SCENARIO_RECORD
from paperlib_io.commands.notebook_paths import (
    is_checkout,
    named_outputs,
    notebook_names,
    notebooks_named,
)
from paperlib_io.commands.output_folder import OutputFolder
from paperlib_io.publishing import folder_lock, require_writable
from paperlib_io.scenario_files import load_scenario


def folder_name(file: Path | None, settings: Mapping[str, str] = {}) -> str:
    """A folder name for what is made from a file and settings. No others share it."""
    words = [f"{key}={value}" for key, value in sorted(settings.items())]
    place = hashlib.sha256(os.fsencode(" ".join([str(file.resolve() if file else ""), *words])))
    readable = "-".join([file.stem, *words] if file else words)
    return re.sub(r"[^\w-]+", "_", readable)[:60] + f"-{place.hexdigest()[:6]}"


def build_figures(
    scenario_path: Path | None,
    out: Path | None,
    footer: bool = True,
    only: Sequence[str] = (),
    settings: Mapping[str, str] = {},
) -> Path:
    """Rerun the figure notebooks that are out of date, and return the folder of the figures."""
    names = notebooks_named(only, notebook_names("figures"))
    scenario = load_scenario(scenario_path or PAPER_SCENARIO, settings)
    with naming(scenario_path):
        search_grid(scenario)
    # The committed figures of a checkout keep their footers.
    is_usual = scenario == Scenario.paper() and (footer or not is_checkout(Path()))
    own_name = folder_name(scenario_path or PAPER_SCENARIO, settings)
    folder = out or (Path() if is_usual else Path("build/scenarios", own_name))
    protect_paper_outputs(folder, scenario)
    require_writable(*(folder / part for part in ("figures", "data", RECORDS)))
    with folder_lock(folder / RECORDS):
        # The run that we waited for may have put the paper's figures here.
        protect_paper_outputs(folder, scenario)
        outputs = OutputFolder(folder, "figures", [scenario_path or PAPER_SCENARIO])
        has_drawn = _bring_up_to_date(names, outputs, scenario, footer)
        if skipped := [name for name in names if only and not freshness.last_run(outputs, name)[1]]:
            raise InputError(f"{skipped[0]}.ipynb draws no figure of its own")
    if not has_drawn:
        print("The figures are up to date.", file=sys.stderr)
    return folder / "figures"


def _bring_up_to_date(
    names: Sequence[str], folder: OutputFolder, scenario: Scenario, footer: bool
) -> bool:
    """False if there was nothing to run."""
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
        return False
    # In a new folder, refuse foreign files now. In an old one, only the run shows what changes.
    if not (earlier.exists() or (folder.path / PAPER_MARK).exists()):
        folder.require_replaceable(file for name in stale for file in named_outputs(name))
    redraw(stale, folder, scenario, footer, is_other)
    return True
