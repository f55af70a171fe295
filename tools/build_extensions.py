"""The figures that go beyond the paper, at full size: ``make extensions``."""

import sys

from paperlib.base.locations import ROOT
from paperlib_io.commands.exits import run_guarded
from paperlib_io.commands.kernels import raise_failures, run_notebooks
from paperlib_io.publishing import publish

FULL_SIZE: dict[str, dict[str, object]] = {
    "static_network": {
        "links": 1000,
        "replications": 16,
        "redrawn_blocks": 400,
        "map_loads": [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0],
        "map_blocks": 100,
        "workers": -1,
    },
    "tradeoff": {},
    "look_ahead": {"replications": 48, "workers": -1},
    "findings": {"networks": 16, "workers": -1},
    "prediction": {},
    "closed_loop": {},
    "calibration": {},
}


def main() -> None:
    print("Running the notebooks at full size; the slowest takes half an hour.", file=sys.stderr)
    runs = run_notebooks(
        {f"extensions/{name}": size | {"output_dir": ""} for name, size in FULL_SIZE.items()}
    )
    publish({ROOT / path: content for run in runs for path, content in run.files.items()})
    raise_failures(runs)


if __name__ == "__main__":
    sys.exit(run_guarded(main))
