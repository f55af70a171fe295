"""Run a notebook on a user's files, and publish it as their report."""

from collections.abc import Mapping
from itertools import takewhile
from pathlib import Path

from paperlib.base.validation import InputError
from paperlib_io.commands.kernels import raise_failures, run_notebooks
from paperlib_io.commands.output_folder import OutputFolder
from paperlib_io.commands.streams import printable
from paperlib_io.publishing import folder_lock, require_writable


def write_report(
    name: str, title: str, parameters: Mapping[str, object], folder: OutputFolder, files: list[str]
) -> str:
    """Write ``report.html`` and the notebook's own ``files``, and return its headline."""
    require_writable(folder.path)
    for value in parameters.values():
        if printable(value) != str(value):
            raise InputError(f"{printable(value)} has a name that is not UTF-8; rename it")
    with folder_lock(folder.path):
        folder.require_replaceable([*map(Path, ["report.html", *files]), *folder.written()])
        return _run_and_publish(name, title, parameters, folder)


def _run_and_publish(
    name: str, title: str, parameters: Mapping[str, object], folder: OutputFolder
) -> str:
    [run] = run_notebooks({name: {**parameters, "output_dir": ""}}, echo=True)
    # Some faults of the input show only in the middle of the work.
    if refusal := (run.failure or "").partition(f"{InputError.__name__}: ")[2]:
        raise InputError(refusal)
    raise_failures([run])
    # Imported late, because it is slow and bad input should be refused at once.
    from paperlib_io.commands.html_pages import notebook_body, page

    # The exercises are for the notebook's readers, and the progress bar was for the terminal.
    cells = takewhile(lambda cell: not cell.source.startswith("## Exercises"), run.notebook.cells)
    run.notebook.cells = list(cells)
    for cell in (cell for cell in run.notebook.cells if cell.cell_type == "code"):
        cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    headline = run.files.pop(Path("headline.txt")).decode()
    body = notebook_body(run.notebook, code=False)
    folder.publish(run.files | {Path("report.html"): page(title, body)})
    return headline
