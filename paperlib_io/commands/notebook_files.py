"""Read a notebook, say what it takes, and make a scenario file to give it."""

import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat

from paperlib.base.locations import notebook_path
from paperlib.base.outputs import PAPER_FIGURES
from paperlib.base.scenario import Scenario, scenario_yaml
from paperlib.base.validation import InputError, naming_failure
from paperlib.notebook.parameters import assignments


def read_notebook(path: Path) -> Any:
    with naming_failure(f"{path.name} is not a readable notebook"):
        return nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]


def parameter_names(name: str) -> set[str]:
    """What the cell tagged "parameters" of this notebook sets."""
    for cell in read_notebook(notebook_path(name)).cells:
        if "parameters" in cell.metadata.get("tags", []) and assignments(cell.source):
            return set(assignments(cell.source))
    raise InputError(f"{name}.ipynb has no cell of plain Python with the tag 'parameters'")


def without_strays(names: Iterable[str]) -> list[str]:
    """The notebooks that can be run. The others are skipped, except for the paper's figures."""
    usable = []
    for name in names:
        try:
            parameter_names(name)
            usable.append(name)
        except InputError as error:
            if name in PAPER_FIGURES:
                raise InputError(str(error), "restore it. nb-clean and nbdev remove tags") from None
            print(f"Skipped: {str(error).splitlines()[0]}", file=sys.stderr)
    return usable


@contextmanager
def scenario_file_for(scenario: Scenario) -> Iterator[str]:
    """A file for the kernels to read, so that they see the very values that were validated."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "scenario.yaml"
        path.write_text(scenario_yaml(scenario), encoding="utf-8")
        yield str(path)


def jobs_for(names: Iterable[str], settings: Mapping[str, object]) -> dict[str, dict[str, object]]:
    """For each notebook, those of the settings that it has a parameter for."""
    return {
        name: {key: settings[key] for key in settings.keys() & parameter_names(name)}
        for name in names
    }
