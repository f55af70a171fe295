"""Run the fit notebook on a reader's readings: ``make fit`` and ``paperlib fit``."""

import os
import shlex
import shutil
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from paperlib_io.commands.options import add_decimal, add_file, add_out, add_scenario


def declare(parser: ArgumentParser) -> None:
    parser.set_defaults(action=_fit)
    add_scenario(parser)
    add_out(parser, "under build/fit")
    add_file(parser, "--readings", "values off Figs. 4 and 5", required=True)
    add_decimal(parser)


def _fit(options: Namespace) -> None:
    print(f"Fitting the values in {options.readings} ...", file=sys.stderr, flush=True)
    readings_path, scenario_path, decimal = options.readings, options.scenario, options.decimal
    # Imported here, because they take seconds and the user should see a first line at once.
    from paperlib.base.reading import naming
    from paperlib.base.scenario import given_fields
    from paperlib_extensions.fit.readings import read_readings_file
    from paperlib_extensions.fit.search import require_searchable
    from paperlib_extensions.user_report import write_report
    from paperlib_io.commands.figures import folder_name
    from paperlib_io.commands.output_folder import OutputFolder
    from paperlib_io.scenario_files import load_scenario

    scenario = load_scenario(scenario_path, options.settings)
    fixed = given_fields(scenario_path, options.settings)
    with naming(scenario_path):
        require_searchable(scenario, set(fixed))
    print(read_readings_file(readings_path, scenario, decimal).in_words, file=sys.stderr)
    out = options.out or Path("build/fit", folder_name(readings_path))
    fitted = out / "scenario.yaml"
    folder = OutputFolder(out, "fit", [readings_path, scenario_path])
    job = fixed | {
        "readings_file": str(readings_path.absolute()),
        "decimal": decimal or "",
        "workers": -1,
        "show_progress": 1,
    }
    print(write_report("extensions/fit", "Fit report", job, folder, [fitted.name, "report.json"]))
    print(f"The report is {out / 'report.html'}")
    print(f"To draw the figures: {_figures_command(fitted)}")


def _figures_command(scenario_file: Path) -> str:
    """The command in a form that works where this one was typed."""
    if "MAKELEVEL" in os.environ and Path("paperlib/paper").is_dir():
        return f"make figures SCENARIO={shlex.quote(str(scenario_file))}"
    # A paperlib on the PATH may belong to another environment.
    on_path = shutil.which("paperlib")
    is_ours = on_path is not None and Path(on_path).parent == Path(sys.executable).parent
    program = ["paperlib"] if is_ours else [sys.executable, "-m", "paperlib"]
    words = [*program, "figures", "--scenario", str(scenario_file)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
