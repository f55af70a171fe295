"""What a notebook takes, and a file to give it, without loading Jupyter's slow libraries."""

import json
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from paperlib.base.locations import notebook_path
from paperlib.base.scenario import Scenario, scenario_yaml
from paperlib.base.validation import InputError
from paperlib.notebook.parameters import assignments
from paperlib_io.commands.exits import RunError


def parameter_names(name: str) -> set[str]:
    """What the cell tagged "parameters" of this notebook sets."""
    path = notebook_path(name)
    try:
        cells = json.loads(path.read_bytes())["cells"]
        sources = [c["source"] for c in cells if "parameters" in c["metadata"].get("tags", [])]
    except (ValueError, KeyError, TypeError) as error:
        raise RunError(f"{path.name} is not a readable notebook: {error}") from None
    if not sources:
        raise InputError(
            f"{name}.ipynb has no cell tagged 'parameters', so it cannot be given any values; put "
            "that tag back on the cell with its defaults. nb-clean and nbdev remove tags"
        )
    try:
        return set(assignments("".join(sources[0])))
    except SyntaxError as error:
        raise InputError(f"{name}.ipynb: its parameters are not plain Python: {error}") from None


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
