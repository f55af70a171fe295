"""Write docs/errata.md from data/statements.yaml and the effects that the notebooks show."""

from jinja2 import StrictUndefined, Template

from paperlib.base.locations import ROOT
from paperlib.notebook.cells import typeset
from paperlib.notebook.statements import statements, statements_yaml
from paperlib.notebook.verdicts import EFFECT_KEY
from paperlib_io.commands.errata import SEVERITIES, errata
from paperlib_io.commands.notebook_files import read_notebook
from paperlib_io.commands.notebook_paths import notebook_path

ERRATA_PAGE, _TEMPLATE = ROOT / "docs/errata.md", ROOT / "tools/errata.md.jinja"


def _stored_effects() -> dict[str, list[str]]:
    """For each erratum's key, the texts that ``show_effect`` left in the stored notebooks."""
    effects: dict[str, list[str]] = {key: [] for key in errata()}
    for name in dict.fromkeys(each.notebook for each in statements().values() if each.erratum):
        cells = read_notebook(notebook_path(name)).cells
        for output in (output for cell in cells for output in cell.get("outputs", [])):
            key = output.get("metadata", {}).get(EFFECT_KEY)
            if key and "text/markdown" in output.data:
                effects[statements()[key].erratum].append(output.data["text/markdown"])
    return effects


def errata_page() -> bytes:
    source = _TEMPLATE.read_text("utf-8")
    template: Template = Template(source, trim_blocks=True, undefined=StrictUndefined)
    return template.render(
        errata=errata().values(),
        choices=statements_yaml()["choices"].values(),
        effects=_stored_effects(),
        severities=SEVERITIES,
        typeset=typeset,
    ).encode()
