"""``paperlib verify --scenario``: the report at a reviewer's own values."""

import json
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from paperlib import Scenario
from paperlib_io.commands.notebook_paths import notebook_path
from paperlib_io.commands.report_summary import _on_the_figures
from paperlib_io.publishing import publish
from paperlib_io.scenario_files import scenario_yaml

pytestmark = pytest.mark.tooling

SET_UP = """from paperlib.checks.comparison import Check, not_run
from paperlib.notebook.lessons import lesson_scenario
from paperlib.notebook.verdicts import conclude, decide, show_findings
metres = {metres}
claim = decide("claim", [Check("long links", metres, 60, "≥")], otherwise="not reproduced")
show_findings([claim])
conclude("formula", Check("not 30 m", abs(metres - 30), 1, "≥"), not_run("a list", "it is long"))"""


@pytest.fixture
def file_with(write):
    return lambda **changes: str(write(scenario_yaml(Scenario.paper().replace(**changes))))


def small(project, metres="lesson_scenario(scenario_file).link_distance"):
    rows = {
        "claim": ["holds", "The claim", {"varies": "verdict"}],
        "formula": ["holds", "The formula", {"varies": "checks"}],
    }
    project.statements({"small": rows})
    project.notebook("small", SET_UP.format(metres=metres))


def report_in(folder):
    return json.loads((folder / "report.json").read_bytes())


def test_a_missed_claim_is_a_result_and_a_failed_formula_is_not(project, file_with):
    small(project)
    assert project.run("verify")[0] == 0
    usual = (project.root / "build/verify/report.json").read_bytes()
    status, text = project.run("verify", "--scenario", file_with(link_distance=50))
    [beside] = project.root.glob("build/verify-*")
    report = report_in(beside)
    assert (status, report["passed"], report["differences"]) == (
        0,
        True,
        {"link_distance": [50, 81]},
    )
    assert [row["verdict"] for row in report["rows"]] == ["not reproduced", "holds"]
    assert "link_distance 50" in text
    first_page, rest = (beside / "report.html").read_text("utf-8").split("</section>")
    assert ("link_distance 50" in first_page, "it is long" in rest) == (True, True)
    assert re.findall(r'<li><a href="#(claim|formula)"', rest) == ["claim"]

    assert project.run("verify", "--scenario", file_with(link_distance=30))[0] == 1
    over_ours = "--scenario", file_with(link_distance=50), "--out", "build/verify"
    assert project.run("verify", *over_ours)[0] == 2
    assert (project.root / "build/verify/report.json").read_bytes() == usual


@pytest.mark.parametrize("metres", ["81", "lesson_scenario('', link_distance=70).link_distance"])
def test_a_notebook_that_drops_the_scenario_fails_the_report(project, file_with, metres):
    small(project, metres)
    status, _ = project.run("verify", "--scenario", file_with(link_distance=65), "--out", "o")
    assert (status, len(report_in(project.root / "o")["failures"])) == (1, 1)


@pytest.mark.parametrize(
    "changes",
    [
        {"blocks": 50},
        {"block_length": 4},
        {"density": 0},
        {"link_distance": 1e3},
        {"grid_step": 1e-3},
    ],
)
def test_what_cannot_be_verified_is_refused_before_any_notebook(project, file_with, changes):
    small(project)
    status, text = project.run("verify", "--scenario", file_with(**changes))
    assert (status, "[1/" in text, next(iter(changes)) in text.splitlines()[-1]) == (2, False, True)
    assert not (project.root / "build").exists()


@pytest.mark.parametrize(
    ("missed", "undecidable", "counts"), [(7, 2, [7, 10, 2]), (0, 2, [3, 2]), (2, 0, [2, 3])]
)
def test_the_summary_does_not_count_an_undecidable_claim_as_missed(missed, undecidable, counts):
    def claim(verdict):
        return SimpleNamespace(group="figures", shown_verdict=verdict)

    rows = [*map(claim, ["holds", *["not reproduced"] * missed, *["undecidable"] * undecidable])]
    numbers = re.findall(r"\d+", _on_the_figures(rows, is_ours=False))
    assert list(map(int, numbers)) == [4, 5, *counts]


def test_a_users_own_report_is_not_replaced(project):
    small(project)
    publish({project.root / "build/verify/report.html": b"mine"})
    status, text = project.run("verify")
    assert (status, "report.html" in text, "--out" in text, "[1/" in text) == (2, True, True, False)


def test_real_notebooks_report_on_the_reviewers_values(project, file_with):
    names = "derivations/algorithm1", "figures/figure5"
    publish({project.root / f"notebooks/{n}.ipynb": notebook_path(n).read_bytes() for n in names})
    options = ["--scenario", file_with(link_distance=50), "--out", "o"]
    assert project.run("verify", *options, *(f"--only={name}" for name in names))[0] == 0
    rows = {row["key"]: row for row in report_in(project.root / "o")["rows"]}
    assert rows.pop("eq-20")["effect_range"] == pytest.approx([-0.526, 0], abs=5e-4)
    assert {row["effect_range"] for row in rows.values()} == {None}
    assert rows["5-near-linear"]["verdict"] == "not reproduced"
    page = re.sub(r'src="data:[^"]*"', "", (project.root / "o/report.html").read_text("utf-8"))
    assert ("53%" in page, "36%" in page, "1,366" in page) == (True, False, False)


def test_an_edit_of_paper_yaml_reaches_the_report_and_the_lessons(project, file_with):
    small(project)
    edited = Path(file_with(link_distance=50)).read_bytes()
    (project.root / "data/scenarios/paper.yaml").write_bytes(edited)
    status, text = project.run("verify")
    report = report_in(project.root / "build/verify")
    assert (status, report["differences"]) == (0, {"link_distance": [50, 81]})
    assert (report["rows"][0]["verdict"], "link_distance 50" in text) == ("not reproduced", True)
    script = (
        "from paperlib.notebook.lessons import *; assert lesson_scenario('').link_distance == 50"
    )
    subprocess.run([sys.executable, "-c", script], cwd=project.root, check=True)


def test_a_part_never_replaces_a_whole_report_and_an_edited_page_is_kept(project):
    small(project)
    assert project.run("verify")[0] == 0
    whole = (project.root / "build/verify/report.json").read_bytes()
    assert project.run("verify", "--only=small")[0] == 0
    assert project.run("verify", "--only=small", "--out=build/verify")[0] == 2
    assert (project.root / "build/verify/report.json").read_bytes() == whole
    publish({project.root / "build/verify/notebooks/small.ipynb": b"my notes"})
    status, text = project.run("verify")
    assert (status, "small.ipynb" in text, "[1/" in text) == (2, True, False)


@pytest.mark.parametrize("fault", ["", "open(os.path.abspath('absent'))"])
def test_the_report_does_not_say_who_the_referee_is(project, tmp_path, fault):
    with tempfile.TemporaryDirectory(prefix="referee", dir="/tmp") as home:
        scenario, scratch = Path(home, "referee.yaml"), Path(home, "tmp")
        scenario.write_text("link_distance: 70")
        scratch.mkdir()
        small(project)
        noisy = f"import os, warnings, paperlib; warnings.warn(paperlib.__file__); {fault}"
        project.notebook(
            "small", SET_UP.format(metres="lesson_scenario(scenario_file).link_distance"), noisy
        )
        options = {"HOME": home, "TMPDIR": str(scratch)}
        status, _ = project.run("verify", f"--scenario={scenario}", "--out=o", **options)
    assert status == bool(fault)
    written = [path.read_text("utf-8") for path in project.root.glob("o/**/*") if path.is_file()]
    for secret in ("referee", "/tmp/", tmp_path.name, sys.prefix, platform.release(), "input_path"):
        assert not any(secret in text for text in written), secret
    # The copy beside the report takes the place of the file's path.
    [copy] = re.findall(r"--scenario=(\S+)", report_in(project.root / "o")["command"])
    assert Scenario.from_file(project.root / "o" / copy) == Scenario(link_distance=70)
