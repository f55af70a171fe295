"""Run the notebook ``sensitivity`` through papermill, and keep its results: ``make vary``."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from paperlib.base.reading import plain_key
from paperlib_extensions.tradeoff.sensitivity import Sensitivity
from paperlib_io.commands.exits import run_guarded
from paperlib_io.commands.kernels import notebook_bytes, raise_failures, run_notebooks
from paperlib_io.commands.notebook_paths import named_outputs
from paperlib_io.commands.options import add_scenario
from paperlib_io.commands.output_folder import OutputFolder
from paperlib_io.publishing import folder_lock, require_writable

NOTEBOOK, EXECUTED = "extensions/sensitivity", Path("sensitivity.ipynb")


def vary(options: Namespace) -> None:
    field, values = plain_key(options.field), options.values.split()
    # Bad input is refused here, before a kernel starts.
    job = Sensitivity(field, values, options.scenario, options.settings).fixed
    job |= {"field": field, "values": values, "show_progress": 1, "output_dir": ""}
    folder = OutputFolder(Path("build/vary", field), "vary", [options.scenario])
    require_writable(folder.path)
    with folder_lock(folder.path):
        folder.require_replaceable([EXECUTED, *named_outputs(NOTEBOOK)])
        [run] = run_notebooks({NOTEBOOK: job}, echo=True)
        raise_failures([run])
        folder.publish(run.files | {EXECUTED: notebook_bytes(run.notebook)})
    print("The results are", *(folder.path / file for file in sorted(run.files)), sep="\n  ")


if __name__ == "__main__":
    parser = ArgumentParser("make vary")
    parser.add_argument("--field", required=True)
    parser.add_argument("--values", required=True)
    add_scenario(parser)
    sys.exit(run_guarded(lambda: vary(parser.parse_args())))
