"""The reviewer's report: run the notebooks, and compare their verdicts with the documented ones."""

import dataclasses
import json
import re
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd
from markupsafe import Markup

from paperlib.base import limits
from paperlib.base.locations import PAPER_SCENARIO, ROOT
from paperlib.base.reading import naming
from paperlib.base.scenario import Scenario, differences
from paperlib.base.validation import InputError, whole
from paperlib.notebook.statements import STATEMENTS_FILE, statements
from paperlib.paper.objective import Grid
from paperlib.paper.search import search_grid
from paperlib.studies.claims import (
    DESCRIBED_SCAN_FILE,
    LATER_BLOCKS,
    PAPER_CLAIMS,
    can_judge,
    require_checkable,
)
from paperlib.studies.figures import Study
from paperlib_io.commands.anonymity import without_paths
from paperlib_io.commands.errata import GRAVE, errata
from paperlib_io.commands.exits import RunError
from paperlib_io.commands.figures import folder_name
from paperlib_io.commands.html_pages import notebook_body, page
from paperlib_io.commands.kernels import (
    Run,
    notebook_bytes,
    run_notebooks,
    scenarios_used,
    with_scenario_checked,
)
from paperlib_io.commands.notebook_files import jobs_for
from paperlib_io.commands.notebook_paths import notebook_path, notebooks_named
from paperlib_io.commands.output_folder import OutputFolder
from paperlib_io.commands.provenance import SCENARIO_COPY, checksums, provenance
from paperlib_io.commands.report_page import report_files, report_text
from paperlib_io.commands.report_rows import Row, collect_rows
from paperlib_io.commands.report_summary import findings, tally
from paperlib_io.publishing import folder_lock, require_writable
from paperlib_io.scenario_files import load_scenario, scenario_yaml

PAPER = {
    "title": "Information Age-Controllability Trade-offs in Communication-Constrained Networks",
    "authors": "S. Das, G. Ghatak, C. Quan and G. Joseph",
    "version": "arXiv:2605.28399v1, 27 May 2026",
}
# Two notebooks on the extensions read this stored table.
_VERDICT_FILE = ROOT / "data/extensions/verdict.csv"


def _unmeasured_errors(rows: Sequence[Row]) -> list[str]:
    """The first page gives the size of each error that changes a result, so it needs one."""
    return [
        f"the erratum {found.erratum.key} changes a result, but nothing says by how much; call "
        f"show_effect in {statements()[found.rows[0].key].notebook}.ipynb"
        for found in findings(rows)
        if found.erratum.severity == GRAVE and not found.effect
    ]


def _notebook_files(runs: Sequence[Run]) -> dict[Path, bytes]:
    files, names = {}, [run.name for run in runs]
    for run in runs:
        stem = Path("notebooks", run.name)
        title, body = run.name, Markup("<pre>{}</pre>").format(without_paths(str(run.failure)))
        if run.notebook:
            files[stem.with_suffix(".ipynb")] = notebook_bytes(run.notebook)
            body = notebook_body(run.notebook, run.name, names)
            headings = re.findall(r"(?s)<h1.*?</h1>", body)
            title = Markup(headings[0]).striptags() if headings else title
        way_back = "../" * len(stem.parent.parts) + "report.html"
        files[stem.with_suffix(".html")] = page(title, body, way_back)
    return files


def _search() -> dict[str, int]:
    """How special the scenario of the figures is."""
    scan = pd.read_csv(DESCRIBED_SCAN_FILE)
    return {
        "claims": len(PAPER_CLAIMS),
        "settings": len(scan),
        "settings_that_meet_all": int(scan[PAPER_CLAIMS].eq(1).all(axis=1).sum()),
    }


def _verifiable(path: Path | None, settings: Mapping[str, str]) -> Scenario:
    scenario = load_scenario(path or PAPER_SCENARIO, settings)
    with naming(path):
        if not can_judge(Study(scenario)):
            raise InputError(
                "Section IV speaks of v = 2 to 5 over hundreds of blocks, so the report needs a "
                f"block_length of 5 or more and 200 blocks or more, and not {scenario.block_length}"
                f" and {scenario.blocks}"
            )
        require_checkable(scenario)
        limits.VERIFIED_BLOCK_LENGTH.check(scenario.block_length)
        limits.VERIFIED_BLOCKS.check(scenario.blocks)
        # The notebooks follow Fig. 5 past its end, and evaluate every candidate in every block.
        search_grid(scenario.replace(blocks=max(scenario.blocks, LATER_BLOCKS)))
        Grid.of(scenario).require_affordable(scenario, limits.SEARCH_PLAIN)
    return scenario


def _require_no_better_report(folder: OutputFolder, is_ours: bool, only: Sequence[str]) -> None:
    if not folder.is_as_written(Path("report.json")):
        return
    earlier = json.loads((folder.path / "report.json").read_bytes())
    cure = "choose another folder with --out"
    if only and not earlier["only"]:
        raise InputError(f"{folder.path} holds a whole report, and this is only a part", cure)
    if not is_ours and not earlier["differences"]:
        raise InputError(f"{folder.path} holds the report on our own scenario", cure)


def _run_at(scenario: Scenario, is_given: bool, seed: int, names: Sequence[str]) -> list[Run]:
    """Each notebook must prove that it used ``scenario``, if it was given that scenario's file."""
    jobs = jobs_for(names, {"seed": seed} | ({"scenario_file": scenario} if is_given else {}))
    varying = {each.notebook for each in statements().values() if each.varies}
    for name in varying.intersection(names) if is_given else ():
        if "scenario_file" not in jobs[name]:
            raise InputError(f"{name}.ipynb has lost its parameter scenario_file; put it back")
    runs = [with_scenario_checked(run, scenario) for run in run_notebooks(jobs)]
    return [
        run._replace(failure=f"{run.name}.ipynb did not use the scenario that it was given")
        if "scenario_file" in jobs[run.name] and not (run.failure or scenarios_used(run))
        else run
        for run in runs
    ]


def verify(
    out: Path | None,
    seed: int,
    only: Sequence[str] = (),
    scenario_path: Path | None = None,
    settings: Mapping[str, str] = {},
) -> None:
    """Write the report. Raises ``RunError`` if a notebook fails, or a verdict cannot be accepted.

    In our own scenario only the documented verdicts can. In another, so can any verdict on a claim.
    """
    seed = whole("seed", seed, 0)
    names = list(dict.fromkeys(statement.notebook for statement in statements().values()))
    names = notebooks_named(only, names)
    only = names if only else []
    # A fault in the list of errata should show now, and not after the notebooks have run.
    errata()
    scenario = _verifiable(scenario_path, settings)
    # The extensions come last in the list. They are the slowest, so they start first.
    names = sorted(names, key=lambda name: not name.startswith("extensions"))
    own_name = [folder_name(scenario_path, settings)] if scenario_path or settings else []
    out = out or Path("build", "-".join(["verify", *own_name, *["only"] * bool(only)]))
    require_writable(out)
    folder = OutputFolder(out, "verify", [scenario_path])
    with folder_lock(out):
        _require_no_better_report(folder, scenario == Scenario.paper(), only)
        pages = [f"notebooks/{name}.{kind}" for name in names for kind in ("ipynb", "html")]
        outputs = map(Path, ["report.json", "report.html", *pages])
        folder.require_replaceable([*outputs, *folder.written()])
        _write_report(folder, names, scenario, scenario_path is not None, seed, only)


def _write_report(
    folder: OutputFolder,
    names: Sequence[str],
    scenario: Scenario,
    is_given: bool,
    seed: int,
    only: Sequence[str],
) -> None:
    started, is_ours = time.monotonic(), scenario == Scenario.paper()
    runs = _run_at(scenario, is_given or not is_ours, seed, names)
    rows, exhibits = collect_rows(runs, is_ours)
    agreeing = sum(row.matches for row in rows)
    failures = [run.failure for run in runs if run.failure] or _unmeasured_errors(rows)
    files = _notebook_files(runs)
    executed = {path: content for path, content in files.items() if path.suffix == ".ipynb"}
    judges_figures = is_ours and any(row.group == "figures" for row in rows)
    read = [*map(notebook_path, names), STATEMENTS_FILE]
    read += [DESCRIBED_SCAN_FILE] if judges_figures else []
    read += [_VERDICT_FILE] if any(name.startswith("extensions") for name in names) else []
    report = {
        "passed": all(row.accepted for row in rows) and not failures,
        "summary": f"{agreeing} of {len(rows)} verdicts are the documented ones"
        + (", in the chosen notebooks only." if only else "."),
        "tally": tally(rows),
        "only": list(only),
        "seed": seed,
        "paper": PAPER,
        "scenario": dataclasses.asdict(scenario),
        "differences": differences(scenario),
        **provenance(seed, only, is_ours, time.monotonic() - started),
        "checksums": checksums({path.relative_to(ROOT): path.read_bytes() for path in read}),
        "output_checksums": checksums(executed),
        "search": _search() if judges_figures else None,
        "failures": list(map(without_paths, failures)),
        "rows": rows,
    }
    as_json = json.dumps(report, indent=1, ensure_ascii=False, default=dataclasses.asdict)
    files[Path("report.json")] = as_json.encode()
    files |= report_files(report, exhibits)
    if not is_ours:
        files[SCENARIO_COPY] = scenario_yaml(scenario).encode()
    folder.publish(files)
    for failure in failures:
        print(f"paperlib: {failure}", file=sys.stderr)
    print(report_text(report, folder.path / "report.html"))
    if not report["passed"]:
        # The error needs no message, because the last printed line says that the report failed.
        raise RunError
