"""Run the notebooks over a spread of values, and see that no check fails: ``make sweep``.

A check may fail only when a formula is wrong, so every failure here is a fault of a notebook.
Names of notebooks, such as ``lemma1``, restrict the sweep to those.
"""

import sys
from collections.abc import Sequence
from typing import Any

from paperlib.base.scenario import Scenario
from paperlib_io.commands.exits import RunError, run_guarded
from paperlib_io.commands.kernels import run_notebooks, with_scenario_checked
from paperlib_io.commands.notebook_files import jobs_for, without_strays
from paperlib_io.commands.notebook_paths import notebook_names, notebooks_named

# These make a report on a user's own plant or readings, and have tests of their own.
_REPORTS = ("extensions/design", "extensions/site_design", "extensions/fit")
# Each case has its changes to the scenario, and parameters for the notebooks that take them.
CASES: list[tuple[dict[str, Any], dict[str, Any]]] = [
    ({"link_distance": 2}, {"seed": 1}),
    ({"link_distance": 25, "controllability_index": 1}, {"seed": 2, "trials": 1000}),
    ({"link_distance": 50, "controllability_index": 5}, {"seed": 3, "trials": 3000}),
    ({"link_distance": 130, "controllability_index": 5}, {"seed": 4, "trials": 1000}),
    ({"link_distance": 300, "controllability_index": 4, "grid_step": 0.1}, {"seed": 5}),
    ({"block_length": 2, "controllability_index": 2, "blocks": 30}, {"seed": 6}),
    ({"block_length": 1, "controllability_index": 1, "blocks": 1}, {"seed": 7, "trials": 1000}),
    ({"block_length": 7, "controllability_index": 7, "latency_threshold": 1}, {"seed": 8}),
    ({"block_length": 16, "controllability_index": 9, "blocks": 200}, {"seed": 9}),
    ({"latency_weight": 0, "control_latency_weight": 0, "equations": "corrected"}, {"seed": 10}),
    (
        {"cdf_reading": "rank", "grid_step": 0.1, "path_loss_exponent": 4, "noise_power_w": 1e-6},
        {"seed": 11, "trials": 300_000},
    ),
    (
        {"controllability_index": 5, "block_length": 8},
        {"block_length": 8, "history": [0.001, 1, 0.5, 0.001]},
    ),
]


def failures_in(names: Sequence[str], changes: dict[str, Any], given: dict[str, Any]) -> list[str]:
    scenario = Scenario.paper().replace(**changes)
    jobs = jobs_for(names, given | ({"scenario_file": scenario} if changes else {}))
    runs = run_notebooks({name: job for name, job in jobs.items() if job})
    return [
        run.failure for run in (with_scenario_checked(r, scenario) for r in runs) if run.failure
    ]


def sweep(only: Sequence[str]) -> None:
    names = [name for name in without_strays(notebook_names()) if name not in _REPORTS]
    names = notebooks_named(only, names)
    failed = 0
    for changes, given in CASES:
        print(f"With {changes | given}:", flush=True)
        for failure in failures_in(names, changes, given):
            failed += 1
            print(failure, flush=True)
    print(f"{failed} runs failed, in {len(CASES)} cases.")
    if failed:
        raise RunError


if __name__ == "__main__":
    sys.exit(run_guarded(lambda: sweep(sys.argv[1:])))
