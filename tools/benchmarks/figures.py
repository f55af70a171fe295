"""The time to rebuild every figure, over the time to start as many kernels: ``make bench``."""

import io
import tempfile
import time
from contextlib import redirect_stderr
from pathlib import Path
from statistics import median
from unittest.mock import patch

from paperlib_io.commands import kernels
from paperlib_io.commands.figures import build_figures
from paperlib_io.commands.notebook_files import read_notebook
from paperlib_io.commands.notebook_paths import notebook_names, notebook_path

ROUNDS = 5
# No notebook can draw a figure without these.
LIBRARIES = "import numpy, pandas, matplotlib.figure"


def seconds_to_rebuild(folder: Path) -> float:
    started = time.perf_counter()
    build_figures(None, folder)
    return time.perf_counter() - started


def seconds_for_kernels(folder: Path) -> float:
    """One kernel for each figure notebook, started in the same way, that only imports."""
    notebook = read_notebook(notebook_path("figures/figure1"))
    notebook.cells = [cell for cell in notebook.cells if cell.cell_type == "code"][:1]
    notebook.cells[0].source = LIBRARIES
    path = folder / "bare.ipynb"
    path.write_bytes(kernels.notebook_bytes(notebook))
    started = time.perf_counter()
    with patch.object(kernels, "notebook_path", return_value=path):
        kernels.raise_failures(kernels.run_notebooks({n: {} for n in notebook_names("figures")}))
    return time.perf_counter() - started


def main() -> None:
    ratios = []
    # A machine's speed drifts, so the two take turns.
    for _ in range(ROUNDS):
        with tempfile.TemporaryDirectory() as name, redirect_stderr(io.StringIO()):
            ratios.append(seconds_to_rebuild(Path(name)) / seconds_for_kernels(Path(name)))
    print(f"time, figures over bare kernels: {median(ratios):.3g}, at most {max(ratios):.3g}")


if __name__ == "__main__":
    main()
