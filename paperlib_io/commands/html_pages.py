"""Executed notebooks as single HTML files that need no script and no network."""

import re
from collections.abc import Collection
from posixpath import dirname, join, normpath
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape
from latex2mathml.converter import convert
from markupsafe import Markup
from nbconvert.exporters.html import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments.formatters import HtmlFormatter
from traitlets.config import Config

TEMPLATES = Environment(
    loader=PackageLoader("paperlib_io.commands"),
    autoescape=select_autoescape(),
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.globals["code_style"] = Markup(HtmlFormatter().get_style_defs(".highlight"))


def page(title: str, body: Markup, way_back: str = "") -> bytes:
    """``way_back`` is the address of the report that links to this page."""
    template = TEMPLATES.get_template("page.html")
    return template.render(title=title, body=body, way_back=way_back).encode()


class _MathRenderer(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return convert(body)

    def block_math(self, body: str) -> str:
        # latex2mathml knows this layout only by its other name.
        return convert(body.replace("{aligned}", "{split}"), display="block")


def markdown(source: str) -> str:
    renderer = _MathRenderer(escape=False, exclude_anchor_links=True)
    return MarkdownWithMath(renderer=renderer).render(source)


def notebook_body(
    notebook: Any, name: str = "", others: Collection[str] = (), code: bool = True
) -> Markup:
    """Links to the notebooks in ``others`` lead to their pages; other local links become text."""

    class Exporter(HTMLExporter):
        def markdown2html(self, source: str) -> str:
            return markdown(source)

    def link(match: re.Match[str]) -> str:
        target = match[1].partition("#")[0].removesuffix(".ipynb")
        present = normpath(join(dirname(name), target)) in others
        return f'<a href="{target}.html">{match[2]}</a>' if present else match[2]

    # Of the formats that an output offers, these are the ones that need no script.
    formats = ["text/html", "text/markdown", "image/png", "text/plain"]
    options = {"template_name": "basic", "exclude_input": not code}
    settings = Config({"NbConvertBase": {"display_data_priority": formats}})
    exporter = Exporter(settings, **options)  # type: ignore[no-untyped-call]
    body, _ = exporter.from_notebook_node(notebook)
    return Markup(re.sub(r'<a href="(?!https?:|#)([^"]*)">(.*?)</a>', link, body, flags=re.S))
