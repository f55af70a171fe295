"""Read a notebook, and say what it takes."""

import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import nbformat

from paperlib.base.outputs import PAPER_FIGURES
from paperlib.base.validation import InputError, naming_failure
from paperlib.notebook.parameters import assignments
from paperlib_io.commands.notebook_paths import notebook_path


def read_notebook(path: Path) -> Any:
    with naming_failure(f"{path.name} is not a readable notebook"):
        if re.search(rb"(?m)^<{7}", path.read_bytes()):
            raise InputError("it has git's conflict markers; resolve the conflict")
        return nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]


def parameter_names(name: str) -> set[str]:
    """What the cell tagged "parameters" of this notebook sets."""
    for cell in read_notebook(notebook_path(name)).cells:
        if "parameters" in cell.metadata.get("tags", []) and assignments(cell.source):
            return set(assignments(cell.source))
    raise InputError(
        f"{name}.ipynb has no cell of plain Python with the tag 'parameters'. nb-clean and nbdev "
        "remove tags"
    )


def without_strays(names: Iterable[str]) -> list[str]:
    """The notebooks that can be run. The others are skipped, except for the paper's figures."""
    usable = []
    for name in names:
        try:
            if "output_dir" not in parameter_names(name) and name.startswith("figures/"):
                raise InputError(f"{name}.ipynb saves no figure, since it takes no output_dir")
            usable.append(name)
        except InputError as error:
            if name in PAPER_FIGURES:
                raise
            print(f"Skipped: {str(error).splitlines()[0]}", file=sys.stderr)
    return usable


def jobs_for(names: Iterable[str], settings: Mapping[str, object]) -> dict[str, dict[str, object]]:
    """For each notebook, those of the settings that it has a parameter for."""
    return {
        name: {key: settings[key] for key in settings.keys() & parameter_names(name)}
        for name in names
    }
