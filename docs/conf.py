"""Sphinx settings for ``make html``. The book shows the stored outputs and runs nothing."""

import json
import re
import symtable
import sys
from base64 import b64decode
from hashlib import sha256
from html import escape
from pathlib import Path

import nbformat
import vl_convert
from docutils import nodes

import paperlib
from paperlib.notebook.sliders import VEGA_LITE
from paperlib_io.commands.notebook_files import without_strays
from paperlib_io.commands.notebook_paths import notebook_names

project = "Age and controllability"
html_title = "A companion to arXiv:2605.28399"
html_theme = "furo"
html_show_copyright = False
html_copy_source = False
# A summary would fetch each page, which a browser refuses for a book that is read from the disk.
html_show_search_summary = False
# Every picture gets its link from _link_pictures.
html_scaled_image_link = False
extensions = ["myst_nb", "sphinx-mathjax-offline"]
extensions += ["sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.viewcode"]
# The docstrings give the types in words.
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
root_doc = "index"
exclude_patterns = ["**/.*"]
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 3
# A computed heading stands alone in its output, where it seems to skip a level.
suppress_warnings = ["myst.header"]
html_static_path = ["book.css"]
html_css_files = ["book.css"]

_PAPER = """start_here derivations/control_law background derivations/lemma1 derivations/lemma2
derivations/theorem1 figures/figure3 derivations/theorem2 figures/figure1 derivations/theorem3
figures/figure2 derivations/theorem4 derivations/proposition1 derivations/algorithm1
figures/figure4ab figures/figure4c figures/figure5 figures/corrections"""
_BEYOND = "findings look_ahead static_network tradeoff closed_loop"
_APPENDIX = "sensitivity steady_state calibration prediction"
_PARTS = {
    "The paper": [f"notebooks/{name}" for name in _PAPER.split()],
    "Beyond the paper": [f"notebooks/extensions/{name}" for name in _BEYOND.split()],
    "Appendix": [f"notebooks/extensions/{name}" for name in _APPENDIX.split()],
    "Reference": ["docs/equations", "docs/errata", "docs/withdrawn", "docs/terms"],
    "Manual": [
        "Installing and running <README>",
        "docs/manual",
        *(f"docs/{name}" for name in ("commands", "verification", "api", "files", "tables", "fit")),
        "Example: a fit <notebooks/extensions/fit>",
        *(f"docs/{name}" for name in ("simulator", "prediction", "design")),
        "Example: a design <notebooks/extensions/design>",
        "Example: a design for a site <notebooks/extensions/site_design>",
        *(f"docs/{name}" for name in ("data", "limits", "benchmarks", "architecture")),
        "CHANGELOG",
    ],
}
# Nothing can be edited in the book, so an exercise keeps only its question.
_TRY_IT = r" To try it, change `[^`]+` to `[^`]+`\."
_ON_JUPYTER = r'<div class="not-in-book">[\s\S]*?</div>'
_TECHNICAL = {"trials", "seed", "workers", "output_dir", "scenario_file", "footer"}
_FOR_FILES = "for the saved files only"
_NUMBERED_TITLE = r"\A# ((?:Theorem|Lemma|Proposition|Algorithm|Fig\.) [^:\n]+):"
_ABBREVIATIONS = {
    "Eq.": ["Eq", "Equation"],
    "Fig.": ["Fig", "Figure"],
    "Theorem": ["Thm", "Thm."],
    "Proposition": ["Prop", "Prop."],
    "Algorithm": ["Alg", "Alg."],
}
# A search for one of these words should find the page that teaches it first.
_TAUGHT_IN = {
    "start_here": ["block controllability", "controllability", "run", "block access"],
    "derivations/lemma1": ["slot success", "load"],
    "derivations/theorem2": ["peak latency"],
    "derivations/theorem3": ["peak age", "age of information", "PAoI"],
    "derivations/theorem4": ["control latency", "peak control latency"],
    "derivations/algorithm1": ["objective", "current latency"],
    "figures/figure4ab": ["Fig. 4(a)", "Fig. 4(b)"],
}
# What each picture of the notebooks shows, under the name that myst-nb gives to its file.
_DESCRIPTIONS = {}
_EMBED = """document.addEventListener("DOMContentLoaded", () => {
  for (const place of document.querySelectorAll(".slider"))
    vegaEmbed(place, JSON.parse(place.dataset.chart), {mode: "vega-lite", renderer: "svg"});
});
"""


def _choose_pages(app, config):
    """A new figure is listed by itself. Any other notebook that is not listed is left out."""
    listed = set(re.findall(r"notebooks/([\w/]+)", str(_PARTS)))
    others = without_strays(name for name in notebook_names() if name not in listed)
    further = [name for name in others if name.startswith("figures/")]
    for name in sorted(set(others) - set(further)):
        print(f"Skipped: {name}.ipynb is not listed in docs/conf.py", file=sys.stderr)
    if further:
        _PARTS["Further figures"] = [f"notebooks/{name}" for name in further]
    notebooks = [f"notebooks/{name}.ipynb" for name in (*listed, *further)]
    config.include_patterns = ["index.md", "README.md", "CHANGELOG.md", "docs/*.md", *notebooks]


def _add_navigation(app, name, source):
    """Added here, so that the front page stays plain Markdown."""
    for caption, pages in _PARTS.items() if name == root_doc else ():
        options = f":hidden:\n:caption: {caption}\n\n"
        source[0] += "\n```{toctree}\n" + options + "\n".join(pages) + "\n```\n"


def _spellings(name):
    """A numbered name as people type it, such as "Eq.(29)" or "Thm 4"."""
    if not re.search(r"\d", name):
        return {name}
    kind, _, number = name.partition(" ")
    kinds, numbers = [kind, *_ABBREVIATIONS.get(kind, [])], {number, re.sub("[()]", "", number)}
    typed = {k + gap + n for k in kinds for gap in ("", " ") for n in numbers}
    return typed | ({number} if kind == "Eq." else set())


def _index(*names):
    """The search ignores numbers in the text. It finds entries of the index, and "!" goes first."""
    entries = sorted(f"!{spelling}" for name in names for spelling in _spellings(name))
    return f"```{{index}} {', '.join(entries)}\n```\n\n" if entries else ""


def _with_anchors(text, taught):
    anchor = r'<a id="eq-(\d+)"></a>'
    text = re.sub(anchor, lambda m: _index(f"Eq. ({m[1]})") + f"(eq-{m[1]})=", text)
    if text.startswith("# "):
        return _index(*re.findall(_NUMBERED_TITLE, text), *taught) + text
    return text


def _add_docstrings(app, name, source):
    """Added here, so that the page stays plain Markdown on a forge."""
    if name == "docs/api":
        source[0] += "\n## Every name in full\n"
        for public in paperlib.__all__:
            is_class = isinstance(getattr(paperlib, public), type)
            directive = (
                "autoclass:: paperlib.{}\n   :members:"
                if is_class
                else "autofunction:: paperlib.{}"
            )
            source[0] += f"\n```{{eval-rst}}\n.. {directive.format(public)}\n```\n"
        # In the book, a name leads to its docstring, and not to its file.
        source[0] = re.sub(r"\[`(\w+)`\]\([\w./]+\.py\)", r"{py:obj}`~paperlib.\1`", source[0])


def _link_equations(app, name, source):
    """The book knows an equation's anchor by its name alone, whichever page has it."""
    source[0] = re.sub(r"\]\([\w./]*\.ipynb(#eq-\d+)\)", r"](\1)", source[0])


def _prepare_notebook(app, name, source):
    if not name.startswith("notebooks/"):
        return
    notebook = nbformat.reads(source[0], as_version=4)
    # These cells compare a reader's edit with the library, and nothing can be edited in the book.
    notebook.cells = cells = [c for c in notebook.cells if "hold_to_library(" not in c.source]
    for cell in (cell for cell in cells if _has_tag(cell, "exercise")):
        # The book cannot check an answer, so it shows only the function to write.
        cell["source"], cell["outputs"] = cell["source"].split("\n\n\nexercise.check")[0], []
    _place_parameters(cells, with_the_code=name.startswith("notebooks/derivations/"))
    _fold_or_drop(cells)
    taught = _TAUGHT_IN.get(name.removeprefix("notebooks/"), [])
    for cell in cells:
        if cell["cell_type"] == "markdown":
            text = _with_anchors(cell["source"], taught)
            cell["source"] = re.sub(f"{_TRY_IT}|{_ON_JUPYTER}", "", text)
        for output in cell.get("outputs", []):
            _embed_slider(output.get("data", {}))
            _note_description(output.get("data", {}))
    source[0] = nbformat.writes(notebook)


def _has_tag(cell, tag):
    return tag in cell["metadata"].get("tags", [])


def _place_parameters(cells, with_the_code):
    """Fold the parameters that only steer the computer, and show the rest where they are used."""
    [parameters] = [cell for cell in cells if _has_tag(cell, "parameters")]
    lines = parameters["source"].splitlines()
    technical = [line for line in lines if _FOR_FILES in line or line.split()[0] in _TECHNICAL]
    parameters["source"] = "\n".join(line for line in lines if line not in technical)
    place = cells.index(parameters)
    del cells[place]
    label, _, set_up = cells[place]["source"].partition("\n")
    cells[place]["source"] = "\n".join([label, *technical, "", set_up])
    if with_the_code:
        place = next(at for at, cell in enumerate(cells) if _has_tag(cell, "formula"))
    if parameters["source"]:
        cells.insert(place, parameters)


def _names(source):
    """The global names that some code defines, and those that it uses."""
    tables = [symtable.symtable(source, "cell", "exec")]
    defined = {s.get_name() for s in tables[0].get_symbols() if s.is_assigned() or s.is_imported()}
    for table in tables:
        tables += table.get_children()
    symbols = [symbol for table in tables for symbol in table.get_symbols()]
    return defined, {s.get_name() for s in symbols if s.is_global() and s.is_referenced()}


def _fold_or_drop(cells):
    """Hidden code can be unfolded if it is a check, or defines a name that later code uses.

    The rest only draws, and is left out of the book.
    """
    needed = set()
    for cell in (cell for cell in reversed(cells) if cell["cell_type"] == "code"):
        defined, used = _names(cell["source"])
        is_hidden = _has_tag(cell, "hide-input")
        if is_hidden and not (_has_tag(cell, "check") or defined & needed):
            cell["metadata"]["tags"] = ["remove-input" if cell["outputs"] else "remove-cell"]
            continue
        needed = (needed | used) - defined
        if is_hidden:
            label = "Code: " + cell["source"].partition("\n")[0].removeprefix("# ").strip()
            cell["metadata"]["mystnb"] = {"code_prompt_show": label, "code_prompt_hide": label}


def _embed_slider(data):
    """The script finds the chart in an attribute. Until it runs, the still picture shows."""
    if VEGA_LITE in data:
        chart, still = escape(json.dumps(data.pop(VEGA_LITE))), data.pop("image/png")
        description = escape(data.get("text/plain", ""))
        picture = f'<img alt="{description}" src="data:image/png;base64,{still}">'
        data["text/html"] = (
            f'<div class="slider" role="group" aria-label="{description}" data-chart="{chart}">'
            f"{picture}</div>"
        )


def _note_description(data):
    if "image/png" in data:
        name = sha256(b64decode(data["image/png"])).hexdigest()
        _DESCRIPTIONS[name] = data.get("text/plain", "")


def _describe_pictures(app, tree):
    """myst-nb takes no alternative text from an output, and would use the path of the file."""
    for picture in tree.findall(nodes.image):
        if "alt" not in picture:
            picture["alt"] = _DESCRIPTIONS.get(Path(picture["uri"]).stem, "A picture")


def _link_pictures(app, name, template, context, tree):
    """A tap opens a picture by itself, where it can be enlarged."""
    if "body" in context:
        picture = r'<img [^>]*src="([./]*_images/[^"]+)"[^>]*>'
        context["body"] = re.sub(picture, r'<a href="\1">\g<0></a>', context["body"])


def _add_slider_script(app, name, template, context, tree):
    if 'class="slider"' in context.get("body", ""):
        app.add_js_file("sliders.js")


def _finish(app, error):
    if error is None:
        # The function keeps the bundle's short names from clashing with the theme's.
        script = f"(() => {{{vl_convert.javascript_bundle(vl_version='5.20')}\n}})();\n{_EMBED}"
        Path(app.outdir, "_static/sliders.js").write_text(script, encoding="utf-8")


def setup(app):
    app.connect("config-inited", _choose_pages)
    app.connect("source-read", _add_navigation)
    app.connect("source-read", _add_docstrings)
    app.connect("source-read", _link_equations)
    app.connect("source-read", _prepare_notebook)
    app.connect("doctree-read", _describe_pictures)
    app.connect("html-page-context", _link_pictures)
    app.connect("html-page-context", _add_slider_script)
    app.connect("build-finished", _finish)
