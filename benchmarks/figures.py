"""The time to rebuild every figure, over the time to start as many kernels: ``make bench``."""

import io
import tempfile
import time
from contextlib import redirect_stderr
from pathlib import Path
from statistics import median
from unittest.mock import patch

import nbformat

from paperlib.base.locations import notebook_names
from paperlib.commands import kernels
from paperlib.commands.figures import build_figures

ROUNDS = 5
# No notebook can draw a figure without these.
LIBRARIES = "import numpy, pandas, matplotlib.figure"


def seconds_to_rebuild(folder):
    started = time.perf_counter()
    build_figures(None, folder)
    return time.perf_counter() - started


def seconds_for_kernels(folder, source):
    """One kernel for each figure notebook, started in the same way, running only ``source``."""
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [nbformat.v4.new_code_cell(source)]
    path = folder / "bare.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
    started = time.perf_counter()
    with patch.object(kernels, "notebook_path", return_value=path):
        kernels.raise_failures(kernels.run_notebooks({n: {} for n in notebook_names("figures")}))
    return time.perf_counter() - started


def main():
    over_bare, over_empty = [], []
    # A machine's speed drifts, so the three take turns.
    for _ in range(ROUNDS):
        with tempfile.TemporaryDirectory() as name, redirect_stderr(io.StringIO()):
            rebuild = seconds_to_rebuild(Path(name))
            over_bare.append(rebuild / seconds_for_kernels(Path(name), LIBRARIES))
            over_empty.append(rebuild / seconds_for_kernels(Path(name), "pass"))
    ratio = median(over_bare)
    print(
        f"figures, over kernels that only import the libraries: {ratio:.3g} "
        f"({min(over_bare):.3g} to {max(over_bare):.3g})  target ≤ 1.6"
        + ("" if ratio <= 1.6 else " MISSED")
    )
    print(f"figures, over kernels that run nothing: {median(over_empty):.3g}")


if __name__ == "__main__":
    main()
