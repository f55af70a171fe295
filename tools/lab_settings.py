"""Settings for JupyterLab, with which merely opening a notebook changes no file."""

from pathlib import Path
from typing import Any

from paperlib_io.commands.notebook_files import read_notebook


def keep_stored_kernel(model: dict[str, Any], path: str, contents_manager: Any, **_: Any) -> None:
    """JupyterLab autosaves the kernel's label and its version of Python, and these are personal."""
    file = Path(contents_manager.root_dir, path.strip("/"))
    if model["type"] != "notebook" or not file.is_file():
        return
    try:
        stored = read_notebook(file).metadata
    except ValueError:
        return
    saved = model["content"]["metadata"]
    if saved.get("kernelspec", {}).get("name") == stored.get("kernelspec", {}).get("name"):
        saved.update({key: stored[key] for key in ("kernelspec", "language_info") if key in stored})


c = get_config()  # type: ignore[name-defined]  # noqa: F821
c.ContentsManager.pre_save_hook = keep_stored_kernel
c.LabApp.default_url = "/lab/tree/notebooks/start_here.ipynb"
