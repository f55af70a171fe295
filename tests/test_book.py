"""The book's one path, its links and its pictures."""

import ast
import re
from itertools import pairwise

import pytest

from paperlib.base.locations import ROOT
from paperlib_io.commands.notebook_files import read_notebook, without_strays
from paperlib_io.commands.notebook_paths import notebook_names, notebook_path
from tools.refresh_notebooks import FRONT_PICTURE, front_picture

NOTEBOOKS = {name: read_notebook(notebook_path(name)) for name in without_strays(notebook_names())}
MARKDOWN_FILES = [*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/*.md"))]


def settings():
    """The constants of docs/conf.py, whose imports only the book's own packages can meet."""
    tree = ast.parse((ROOT / "docs/conf.py").read_text("utf-8"))
    tree.body = [node for node in tree.body if isinstance(node, ast.Assign)]
    namespace = {}
    exec(compile(tree, "conf.py", "exec"), namespace)
    return namespace


def prose(name):
    return "\n".join(cell.source for cell in NOTEBOOKS[name].cells if cell.cell_type == "markdown")


def test_the_book_lists_every_notebook_once():
    listed = " ".join(page for pages in settings()["_PARTS"].values() for page in pages)
    names = re.findall(r"notebooks/([\w/]+)", listed)
    assert sorted(names) == sorted(set(names) & set(NOTEBOOKS))
    # The book lists any further figure by itself.
    assert set(NOTEBOOKS) - set(names) <= set(notebook_names("figures"))


def test_each_page_of_the_path_leads_to_the_next():
    parts = settings()["_PARTS"]
    path = [
        page.removeprefix("notebooks/") for page in parts["The paper"] + parts["Beyond the paper"]
    ]
    for name, following in pairwise(path):
        [link] = re.findall(r"Next: \[.*?\]\((.*?)\)", prose(name))
        assert (notebook_path(name).parent / link).resolve() == notebook_path(following)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_an_exercise_is_still_a_question_where_nothing_can_be_edited(name):
    for line in re.findall(r"(?m)^.*[Cc]hange `.*$", prose(name)):
        assert re.sub(settings()["_TRY_IT"], "", line).endswith("?")


def test_each_link_to_a_heading_finds_it():
    texts = {page: page.read_text("utf-8") for page in MARKDOWN_FILES}
    texts |= {notebook_path(name): prose(name) for name in NOTEBOOKS}
    for path, text in texts.items():
        for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#([^)]+)\)", text):
            there = texts[(path.parent / target).resolve() if target else path]
            headings = re.findall(r"(?m)^#+ (.+)", there)
            slugs = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
            assert anchor in slugs + re.findall(r'<a id="(.+?)"', there), f"{path.name}: {anchor}"


@pytest.mark.parametrize("page", MARKDOWN_FILES, ids=lambda page: page.name)
def test_no_formula_has_a_backslash_that_markdown_would_remove(page):
    """A forge reads the Markdown first, and there a backslash before punctuation is an escape."""
    text = re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text("utf-8"))
    for formula in re.findall(r"\$\$.+?\$\$|\$.+?\$", text):
        assert not re.search(r"\\[^A-Za-z ]", formula), formula


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_every_picture_has_a_sentence_that_says_what_it_shows(name):
    for cell in NOTEBOOKS[name].cells:
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            if "image/png" in data:
                assert re.fullmatch(r"(\S+ ){4,}\S+\.", data["text/plain"])


def test_the_front_page_shows_the_cart_of_the_first_notebook():
    assert FRONT_PICTURE.read_bytes() == front_picture(NOTEBOOKS["start_here"])
