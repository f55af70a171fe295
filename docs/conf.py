"""Sphinx settings for ``make html``. The book shows the stored outputs and runs nothing."""

import shutil
from pathlib import Path

project = "Age and controllability"
html_title = "A companion to arXiv:2605.28399"
html_theme = "furo"
html_show_copyright = False
html_copy_source = False
extensions = ["myst_nb", "sphinx-mathjax-offline"]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "notebooks/*.ipynb", "notebooks/*/*.ipynb"]
exclude_patterns = ["**/.ipynb_checkpoints"]
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
# A computed heading stands alone in its output, where it seems to skip a level.
suppress_warnings = ["myst.header"]
html_static_path = ["book.css"]
html_css_files = ["book.css"]

_DERIVATIONS = (
    "control_law lemma1 lemma2 theorem1 theorem2 theorem3 theorem4 proposition1 algorithm1"
)
_EXTENSIONS = "static_network steady_state calibration closed_loop tradeoff design"
_PARTS = {
    "Derivations": [
        "notebooks/start_here",
        *(f"notebooks/derivations/{n}" for n in _DERIVATIONS.split()),
    ],
    "Figures": ["notebooks/figures/*"],
    "Beyond the paper": [f"notebooks/extensions/{name}" for name in _EXTENSIONS.split()],
    "Manual": ["docs/*"],
}


def _add_navigation(app, name, source):
    """Added here, so that the README stays plain Markdown."""
    if name == root_doc:
        for caption, pages in _PARTS.items():
            options = f":hidden:\n:glob:\n:caption: {caption}\n\n"
            source[0] += "\n```{toctree}\n" + options + "\n".join(pages) + "\n```\n"


def _add_index(app, error):
    if error is None:
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", _add_navigation)
    app.connect("build-finished", _add_index)
