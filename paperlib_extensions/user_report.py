"""Run a notebook on a user's files, and publish it as their report."""

from collections.abc import Mapping
from itertools import takewhile
from pathlib import Path

from paperlib.base.validation import InputError
from paperlib.base.wording import printable
from paperlib_io.commands.kernels import raise_failures, run_notebooks
from paperlib_io.publishing import folder_lock, publish, require_writable


def write_report(name: str, title: str, parameters: Mapping[str, object], out: Path) -> str:
    """Write ``report.html`` and the notebook's own files, and return its headline."""
    require_writable(out)
    for value in parameters.values():
        if printable(value) != str(value):
            raise InputError(f"{printable(value)} has a name that is not UTF-8; rename it")
    with folder_lock(out):
        return _run_and_publish(name, title, parameters, out)


def _run_and_publish(name: str, title: str, parameters: Mapping[str, object], out: Path) -> str:
    [run] = run_notebooks({name: {**parameters, "output_dir": ""}}, echo=True)
    raise_failures([run])
    # Imported late, because it is slow and bad input should be refused at once.
    from paperlib_io.commands.html_pages import notebook_page

    # The exercises are for the notebook's readers, and the progress bar was for the terminal.
    cells = takewhile(lambda cell: not cell.source.startswith("## Exercises"), run.notebook.cells)
    run.notebook.cells = list(cells)
    for cell in (cell for cell in run.notebook.cells if cell.cell_type == "code"):
        cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    headline = run.files.pop(Path("headline.txt")).decode()
    files = run.files | {Path("report.html"): notebook_page(run.notebook, title, code=False)}
    publish({out / path: content for path, content in files.items()})
    return headline
