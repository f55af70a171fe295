"""Sphinx settings for ``make html``. The book shows the stored outputs and runs nothing."""

import json
import shutil
from html import escape
from pathlib import Path

import vl_convert

from paperlib.notebook.sliders import VEGA_LITE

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
    "lemma1 lemma2 theorem1 theorem2 theorem3 theorem4 proposition1 algorithm1 control_law"
)
_EXTENSIONS = (
    "static_network prediction steady_state calibration fit closed_loop tradeoff design site_design"
)
_PARTS = {
    "Derivations": [
        "notebooks/start_here",
        *(f"notebooks/derivations/{n}" for n in _DERIVATIONS.split()),
    ],
    "Figures": ["notebooks/figures/*"],
    "Beyond the paper": [f"notebooks/extensions/{name}" for name in _EXTENSIONS.split()],
    "Manual": ["docs/*"],
}
_EMBED = """document.addEventListener("DOMContentLoaded", () => {
  for (const place of document.querySelectorAll(".slider"))
    vegaEmbed(place, JSON.parse(place.dataset.chart), {mode: "vega-lite", renderer: "svg"});
});
"""


def _add_navigation(app, name, source):
    """Added here, so that the README stays plain Markdown."""
    if name == root_doc:
        for caption, pages in _PARTS.items():
            options = f":hidden:\n:glob:\n:caption: {caption}\n\n"
            source[0] += "\n```{toctree}\n" + options + "\n".join(pages) + "\n```\n"


def _prepare_notebook(app, name, source):
    """Label each fold with its cell's opening comment, and hand each slider to the script."""
    if not name.startswith("notebooks/"):
        return
    notebook = json.loads(source[0])
    for cell in notebook["cells"]:
        if "hide-input" in cell["metadata"].get("tags", []):
            comment = cell["source"][0].removeprefix("# ").strip()
            # A solution's own fold follows, and must not be mistaken for this one.
            label = "Code" if comment.startswith("Solution") else f"Code: {comment}"
            cell["metadata"]["mystnb"] = {"code_prompt_show": label, "code_prompt_hide": label}
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            if VEGA_LITE in data:
                chart, still = escape(json.dumps(data.pop(VEGA_LITE))), data.pop("image/png")
                picture = f'<img alt="" src="data:image/png;base64,{still}">'
                data["text/html"] = f'<div class="slider" data-chart="{chart}">{picture}</div>'
    source[0] = json.dumps(notebook)


def _add_slider_script(app, name, template, context, tree):
    if 'class="slider"' in context.get("body", ""):
        app.add_js_file("sliders.js")


def _finish(app, error):
    if error is None:
        # The function keeps the bundle's short names from clashing with the theme's.
        script = f"(() => {{{vl_convert.javascript_bundle(vl_version='5.20')}\n}})();\n{_EMBED}"
        Path(app.outdir, "_static/sliders.js").write_text(script, encoding="utf-8")
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", _add_navigation)
    app.connect("source-read", _prepare_notebook)
    app.connect("html-page-context", _add_slider_script)
    app.connect("build-finished", _finish)
