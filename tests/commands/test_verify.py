import json
import math
import re

import pytest
import yaml

from paperlib.base.locations import PACKAGE
from paperlib.checks.comparison import Check, agree, within_error
from paperlib.notebook.verdicts import decide, statements
from paperlib.studies.claims import CLAIMS
from tools.mutants import ERRORS

MET, MISSED = Check("met", 0, 1), Check("missed", 2, 1)
IMPORTS = (
    "from paperlib.checks.comparison import Check\nfrom paperlib.notebook.verdicts import conclude"
)


@pytest.mark.parametrize(
    ("checks", "counter", "verdict"),
    [
        ([MET], {}, "holds"), ([MET], {"as_printed": MISSED}, "fails as printed"),
        ([MET], {"as_printed": MET}, "holds"),
        ([MET, MISSED], {"as_printed": MISSED}, "check failed"),
        ([MET], {"without_condition": MISSED}, "holds under a condition"), ([], {}, "check failed"),
    ],
)  # fmt: skip
def test_verdicts_come_from_the_checks(checks, counter, verdict):
    assert decide("lemma-1", checks, **counter).verdict == verdict


def test_checks_can_fail():
    assert agree("", [0, math.nan], [0, math.nan]).passed
    assert not agree("", 1e-300, 1.001e-300).passed
    assert not agree("", math.nan, 1).passed
    assert within_error("", 1.4, 0.1, 1).passed
    assert not within_error("", 1.5, 0.1, 1).passed
    assert not within_error("", 1, math.nan, 2).passed


def test_every_result_equation_and_claim_has_a_row():
    assert set(CLAIMS) == {
        key for key, row in statements().items() if row.notebook.startswith("figures")
    }
    text = " ".join(row.says for row in statements().values())
    numbers = {int(number) for number in re.findall(r"\((\d+)\)", text)}
    assert numbers | {18} == set(range(1, 34))
    assert "(17) to (19)" in text


@pytest.mark.parametrize(
    ("cells", "status", "verdicts"),
    [
        (
            ["conclude('a', Check('seed', seed, 5, '≥'))", "conclude('b', Check('x', 0, 1))"],
            0,
            ["holds", "holds"],
        ),
        (["conclude('a', Check('x', 0, 1))"], 1, ["holds", "missing"]),
        (
            ["conclude('a', Check('x', float('nan'), 1))", "conclude('b', Check('x', 0, 1))"],
            1,
            ["check failed", "missing"],
        ),
    ],
)
def test_the_exit_status_and_the_report(project, cells, status, verdicts):
    rows = {"a": ["holds", "A < B"], "b": ["holds", "B"]}
    (project.root / "data/statements.yaml").write_text(yaml.safe_dump({"small": rows}))
    project.notebook("small", IMPORTS, *cells)
    assert project.run("verify", "--seed", "5", "--out", "report")[0] == status
    report = json.loads((project.root / "report/report.json").read_text())
    assert [row["verdict"] for row in report["rows"]] == verdicts
    assert (report["seed"], report["passed"]) == (5, status == 0)
    page = (project.root / "report/report.html").read_text()
    assert "A &lt; B" in page
    assert all(
        (project.root / "report" / link).exists() for link in re.findall('href="(.*?)"', page)
    )


@pytest.mark.parametrize("error", ERRORS, ids=[error[1] for error in ERRORS])
def test_each_planted_error_still_has_its_place(error):
    assert (PACKAGE / f"{error[1]}.py").read_text().count(error[2]) == 1
