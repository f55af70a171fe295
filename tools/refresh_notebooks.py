"""Refresh the outputs that are stored in the notebooks, and the errata page: ``make notebooks``."""

import sys
from base64 import b64decode
from collections.abc import Sequence
from typing import Any

from nbconvert.preprocessors import CoalesceStreamsPreprocessor

from paperlib.base.locations import ROOT
from paperlib.notebook.verdicts import RANGE_KEY, RECORD_KEY
from paperlib_io.commands.exits import run_guarded
from paperlib_io.commands.kernels import notebook_bytes, raise_failures, run_notebooks
from paperlib_io.commands.notebook_files import without_strays
from paperlib_io.commands.notebook_paths import notebook_names, notebook_path, notebooks_named
from paperlib_io.publishing import publish
from tools.errata_page import ERRATA_PAGE, errata_page

FRONT_PICTURE, _CART = ROOT / "docs/cart.png", "The plant's position is drawn over time"


def for_storage(notebook: Any) -> Any:
    """Drop what differs between runs: times, paths, versions and round-off."""
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    # A kernel may send one printed text in several pieces, which differ from run to run.
    CoalesceStreamsPreprocessor().preprocess(notebook, {})  # type: ignore[no-untyped-call]
    for cell in notebook.cells:
        tags = cell.metadata.get("tags")
        cell.metadata = {"tags": tags} if tags else {}
        # The tag folds a cell in the book, and this in JupyterLab.
        if tags and "hide-input" in tags:
            cell.metadata["jupyter"] = {"source_hidden": True}
        for output in cell.get("outputs", []):
            for unrounded in (RECORD_KEY, RANGE_KEY):
                output.get("metadata", {}).pop(unrounded, None)
    return notebook


def front_picture(notebook: Any) -> bytes:
    """The book's front page shows the cart of ``start_here``, and needs it as a file."""
    outputs = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]
    [cart] = [data for data in outputs if data.get("text/plain", "").startswith(_CART)]
    return b64decode(cart["image/png"])


def refresh_notebooks(names: Sequence[str]) -> None:
    chosen = notebooks_named(names, without_strays(notebook_names()))
    runs = run_notebooks({name: {} for name in chosen})
    done = [run for run in runs if not run.failure]
    files = {notebook_path(run.name): notebook_bytes(for_storage(run.notebook)) for run in done}
    for run in done:
        if run.name == "start_here":
            files[FRONT_PICTURE] = front_picture(run.notebook)
    publish(files)
    publish({ERRATA_PAGE: errata_page()})
    raise_failures(runs)


if __name__ == "__main__":
    sys.exit(run_guarded(lambda: refresh_notebooks(sys.argv[1:])))
