"""The paper needs no extension, and its formulas and notebooks need no paperlib_io either.

In the ``project`` fixture, importing the extensions is an error. notebooks/conftest.py runs the
notebooks on the paper with neither package.
"""

import shutil
import subprocess
import sys

import pytest

from paperlib_io.commands.notebook_paths import notebook_path

ON_OUR_OWN_VALUES = """
import sys, numpy, paperlib
from paperlib import Scenario, evaluate, optimize
scenario = Scenario(blocks=3)
table = optimize(scenario)
row, columns = table.iloc[-1], table.to_dict("list")
for policy in (1, 0, 1), numpy.ones((2, 3)), table, table[:1], row, dict(row), columns:
    evaluate(scenario, policy)
print([name for name in sys.modules if name.startswith("paperlib_")])
"""


def test_evaluate_on_numbers_and_on_our_tables_loads_no_other_package():
    assert subprocess.check_output([sys.executable, "-c", ON_OUR_OWN_VALUES]).strip() == b"[]"


@pytest.mark.xdist_group("notebooks")
@pytest.mark.tooling
def test_papermill_writes_a_figure_with_paperlib_alone(project, monkeypatch):
    shutil.rmtree(project.root / "paperlib_io")
    (project.root / "paperlib_io.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", str(project.root))
    papermill = [sys.executable, "-m", "papermill", notebook_path("figures/figure3"), "o.ipynb"]
    subprocess.run([*papermill, "-p", "output_dir", "o"], cwd=project.root, check=True)
    assert {path.suffix for path in project.root.glob("o/*/figure3.*")} == {".csv", ".pdf", ".png"}


@pytest.mark.tooling
def test_the_extensions_cannot_be_imported_in_a_copy(project):
    project.notebook("figures/figure1", "from paperlib import simulate")
    status, output = project.run("figures")
    assert (status, "ImportError: this copy has no extensions" in output) == (1, True)


@pytest.mark.parametrize("command", ["--help", "optimize", "evaluate --policy policy.csv"])
@pytest.mark.tooling
def test_the_papers_commands(project, command):
    (project.root / "policy.csv").write_text("block_access,slot_access,post_access\n1,1,1\n")
    status, output = project.run(*command.split())
    assert (status, "simulate" in output or "\n400," in output) == (0, True)
