"""Executed notebooks as single HTML files that need no script and no network."""

import re
from collections.abc import Collection
from html import escape
from posixpath import dirname, join, normpath
from typing import Any

from latex2mathml.converter import convert
from nbconvert.exporters.html import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from pygments.formatters import HtmlFormatter
from traitlets.config import Config

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; max-width: 62em; margin: 2em auto;
       padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0; font-size: 14px }
th, td { border-bottom: 1px solid #ddd; padding: .3em .7em; vertical-align: top; text-align: left }
img { max-width: 100% }
pre { background: #f6f6f6; padding: .6em; overflow-x: auto; font-size: 13px }
math { font-size: 1.1em }
math[display=block] { margin: 1em 0; overflow-x: auto; overflow-y: hidden; padding: .2em }
.prompt, .anchor-link { display: none }
.wrong { background: #fbd9d3 }
code { overflow-wrap: anywhere }
.finding { border-top: 1px solid #bbb; margin-top: 1.5em }
.finding h3 { margin-bottom: .2em }
.tag { font: 600 13px system-ui; border: 1px solid; border-radius: 1em; padding: .1em .7em;
       white-space: nowrap; color: #555 }
.tag.grave { color: #a63d00 }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(26em, 1fr)); gap: 0 2em }
.pair > * { min-width: 0 }
table.statements { width: 100%; table-layout: fixed; margin-top: .3em }
.statements > thead th { border-bottom: 1px solid #888 }
.statements > thead th:nth-child(3), .statements > thead th:nth-child(4) { width: 10% }
.statements > thead th:nth-child(5) { width: 15% }
.statements > tbody { border-bottom: 1px solid #ddd }
.statements > tbody > tr > * { border: 0; font-weight: normal; overflow-wrap: break-word }
.statements small, .statements > tbody > tr > td:first-of-type { color: #555 }
.fold > td { padding-top: 0; font-size: 13px }
.figure.narrow img { width: 28em }
pre.checksums { font-size: 11px }
.first-page { border-bottom: 3px double #888; display: flow-root }
.first-page p.verdict { font-size: 1.15em; border-left: 3px solid #888; padding-left: .8em }
.first-page figure { float: right; width: 34%; margin: 0 0 .5em 1.5em; font-size: .85em }
.differences { font-size: .9em }
summary { cursor: pointer; color: #555 }
@media screen and (max-width: 50em) {
  .pair { display: block }
  .first-page figure { float: none; width: auto; margin: 1em 0 }
  table { display: block; overflow-x: auto }
  /* Five columns do not fit, so each statement becomes a paragraph. */
  .statements > thead { display: none }
  .statements > tbody, .statements > tbody > tr { display: flex; flex-flow: wrap }
  .statements > tbody > tr, .statements > tbody > tr > :is(th, td:first-of-type, .verdict) {
    flex: 100%; min-width: 0 }
}
@media print {
  body { font-size: 10pt; margin: 0; padding: 0; max-width: none }
  .first-page { break-after: page; border: 0; line-height: 1.2; font-size: 8.5pt }
  .first-page h1 { font-size: 15pt; margin: 0 }
  .first-page h2 { font-size: 11pt; margin: .7em 0 .2em }
  .first-page p, .first-page ul { margin: .35em 0 }
  .first-page ul { padding-left: 1.2em }
  .first-page table { margin: .3em 0 }
  table { font-size: 8pt; line-height: 1.25 }
  th, td { padding: .25em .4em }
  .finding img { max-height: 5.5cm; object-fit: contain }
  .figure.narrow img { width: 9.5cm }
  .finding p, .figure, .statements > tbody, tr { break-inside: avoid }
  h2, h3, .figure { break-after: avoid }
  /* Paper cannot scroll. */
  pre, math[display=block] { overflow: visible; white-space: pre-wrap }
  pre.checksums { font-size: 6.5pt }
  a { color: inherit; text-decoration: none }
  .fold, details:not([open]) { display: none }
}
"""


def page(title: str, body: str) -> bytes:
    code_style = HtmlFormatter().get_style_defs(".highlight")
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{code_style}{_STYLE}</style></head>\n"
        f"<body>{body}</body></html>\n"
    ).encode()


class _MathRenderer(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return convert(body)

    def block_math(self, body: str) -> str:
        # latex2mathml knows this layout only by its other name.
        return convert(body.replace("{aligned}", "{split}"), display="block")


def markdown(source: str) -> str:
    return MarkdownWithMath(renderer=_MathRenderer(escape=False)).render(source)


def notebook_page(
    notebook: Any, name: str, others: Collection[str] = (), code: bool = True
) -> bytes:
    """Links to the notebooks in ``others`` lead to their pages; other local links become text."""

    class Exporter(HTMLExporter):
        def markdown2html(self, source: str) -> str:
            return markdown(source)

    def link(match: re.Match[str]) -> str:
        target = match[1].removesuffix(".ipynb")
        present = normpath(join(dirname(name), target)) in others
        return f'<a href="{target}.html">{match[2]}</a>' if present else match[2]

    # Of the formats that an output offers, these are the ones that need no script.
    formats = ["text/html", "text/markdown", "image/png", "text/plain"]
    options = {"template_name": "basic", "exclude_input": not code, "exclude_anchor_links": True}
    settings = Config({"NbConvertBase": {"display_data_priority": formats}})
    exporter = Exporter(settings, **options)  # type: ignore[no-untyped-call]
    body, _ = exporter.from_notebook_node(notebook)
    return page(name, re.sub(r'<a href="(?!https?:|#)([^"]*)">(.*?)</a>', link, body, flags=re.S))
