"""The manual's command that turns a lesson into homework."""

import re
import shlex
import subprocess
import sys

import papermill
import pytest

from paperlib.base.locations import ROOT
from paperlib_io.commands.notebook_files import read_notebook, without_strays
from paperlib_io.commands.notebook_paths import notebook_names, notebook_path

NAMES = without_strays(notebook_names())
pytestmark = pytest.mark.xdist_group("homework")


@pytest.fixture(scope="module")
def homework(tmp_path_factory):
    """The folder that the command fills when it is given every notebook."""
    manual = (ROOT / "docs/commands.md").read_text().replace("\\\n", "")
    [options] = re.findall(r"jupyter nbconvert \S+ (.*)", manual)
    folder = tmp_path_factory.mktemp("lecturer")
    command = [sys.executable, "-m", "nbconvert", *map(notebook_path, NAMES), *shlex.split(options)]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return folder / "homework"


@pytest.mark.parametrize("name", NAMES)
def test_every_question_is_left_and_no_answer(homework, name):
    path = homework / notebook_path(name).name
    left = read_notebook(path).cells
    assert not re.search(r"Solution( \d|<)|hold_solution|## The checks", path.read_text())
    whole = read_notebook(notebook_path(name)).cells
    checks = [at for at, cell in enumerate(whole) if cell.source.startswith("## The checks")]
    lesson = [cell.source for cell in whole[: min(checks, default=None)]]
    folds = [text for text in lesson if text.startswith("<details><summary>Solution")]
    assert all(text.endswith("</details>") for text in folds)
    assert [cell.source for cell in left] == [text for text in lesson if text not in folds]
    for code in re.findall(r"(?s)```python\n.*?\n(.*?)```", "".join(folds)):
        assert code.strip() not in "\n".join(cell.source for cell in left)


def test_the_homework_runs(homework, tmp_path):
    """The test above shows that each copy is the start of its lesson, which nbval runs."""
    done = papermill.execute_notebook(
        homework / "lemma2.ipynb", tmp_path / "done.ipynb", progress_bar=False, cwd=tmp_path
    )
    [answer] = [cell for cell in done.cells if "exercise" in cell.metadata.tags]
    assert "chi_by_recursion" in answer.outputs[0].data["text/plain"]
