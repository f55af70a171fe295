"""The index of the paper's equations, and every link to one of them."""

import pkgutil
import re

import pytest
import yaml

from paperlib.base.locations import DATA, ROOT
from paperlib_io.commands.notebook_files import read_notebook, without_strays
from paperlib_io.commands.notebook_paths import notebook_names, notebook_path

INDEX = ROOT / "docs/equations.md"
ROW = r"(?m)^\| \((\d+)\) \| .+ \| \[.+\]\((.+)\) \| (.+) \| `(.+)` \|$"
ROWS = re.findall(ROW, INDEX.read_text("utf-8"))
PROSE = {
    path.resolve(): "\n".join(
        cell.source for cell in read_notebook(path).cells if cell.cell_type == "markdown"
    )
    for path in map(notebook_path, without_strays(notebook_names()))
}
# The statement of `make verify` that judges each equation. Eq. (25) shares a statement with the
# misprinted Eq. (26), but is right itself.
JUDGED_BY = {
    "eq-4": [1, 4],
    "lemma-1": [2, 3],
    "theorem-1": [10, 11],
    "theorem-2": [12, 32],
    "theorem-3": [13, 33],
    "theorem-4": [14],
    "eq-17-19": [17, 18, 19],
    "eq-22-23": [22, 23],
    "algorithm-1": [24],
    "eq-28-31": [28, 31],
    "eq-29-30": [29, 30],
} | {f"eq-{number}": [number] for number in (5, 6, 7, 8, 9, 15, 16, 20, 21, 26, 27)}


def test_the_index_has_each_equation_once():
    assert [int(row[0]) for row in ROWS] == list(range(1, 34))


@pytest.mark.parametrize(("number", "link", "verdict", "function"), ROWS)
def test_a_row_leads_to_the_displayed_equation_and_names_real_code(number, link, verdict, function):
    notebook, anchor = link.split("#")
    assert anchor == f"eq-{number}"
    _, after_anchor = PROSE[(INDEX.parent / notebook).resolve()].split(f'<a id="{anchor}"></a>')
    displayed = re.findall(r"(?s)\$\$(.+?)\$\$", after_anchor)
    assert any(f"({number})" in formula for formula in displayed[:3])
    assert pkgutil.resolve_name(f"paperlib.{function}")


def test_the_verdicts_are_those_that_verify_expects():
    by_notebook = yaml.safe_load((DATA / "statements.yaml").read_text("utf-8"))["statements"]
    expected = {key: row[0] for rows in by_notebook.values() for key, row in rows.items()}
    verdicts = {number: expected[key] for key, numbers in JUDGED_BY.items() for number in numbers}
    assert {int(row[0]): row[2] for row in ROWS} == verdicts | {25: "holds"}


def test_every_link_to_an_equation_finds_its_anchor():
    pages = PROSE | {page: page.read_text("utf-8") for page in ROOT.glob("docs/*.md")}
    links = [
        ((page.parent / target).resolve() if target else page, anchor)
        for page, text in pages.items()
        for target, anchor in re.findall(r"\]\(([^)#]*)#(eq-\d+)\)", text)
    ]
    assert len(links) > len(ROWS)
    for target, anchor in links:
        assert f'<a id="{anchor}"></a>' in pages[target], (target.name, anchor)
