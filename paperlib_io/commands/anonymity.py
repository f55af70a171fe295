"""Keep the paths of this machine out of what we write, since a referee's report is sent on."""

import re
import sys
import tempfile
from pathlib import Path
from typing import Any

from paperlib.base.locations import ROOT


def without_paths(text: str, *folders: Path) -> str:
    """The text with "…" in place of these folders, and of all that could name the user."""
    places = [
        *folders,
        ROOT,
        Path.home(),
        *map(Path, (sys.prefix, sys.base_prefix, tempfile.gettempdir())),
    ]
    names = {str(form) for place in places for form in (place, place.resolve()) if form.name}
    return re.sub("|".join(map(re.escape, sorted(names, key=len, reverse=True))), "…", text)


def anonymous_notebook(notebook: Any, scratch: Path) -> Any:
    """A notebook as papermill ran it in the folder ``scratch``, without any path."""
    for key in ("input_path", "output_path"):
        notebook.metadata.papermill.pop(key, None)
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        if output.output_type == "stream":
            output.text = without_paths(output.text, scratch)
        elif output.output_type == "error":
            output.evalue = without_paths(output.evalue, scratch)
            # IPython writes the files of a traceback in forms of its own, such as ~/name.
            output.traceback = [f"{output.ename}: {output.evalue}"]
    return notebook
