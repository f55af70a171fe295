import json
import math
import re

import pytest
import yaml

from paperlib.base.locations import PACKAGE, ROOT, notebook_names, notebook_path
from paperlib.checks.comparison import Check, agree, within_error
from paperlib.commands.kernels import read_notebook
from paperlib.notebook.statements import SECTIONS, errata, erratum_of
from paperlib.notebook.verdicts import EFFECT_KEY, decide, statements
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
    ended, text = project.run("verify", "--seed", "5", "--out", "report")
    assert (ended, "does NOT match" in text.splitlines()[-1]) == (status, bool(status))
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


def test_the_summary_of_real_notebooks(project):
    for name in ("derivations/theorem4", "figures/figure4ab"):
        copy = project.root / f"notebooks/{name}.ipynb"
        copy.parent.mkdir(parents=True)
        copy.write_bytes(notebook_path(name).read_bytes())
    only = "--only", "derivations/theorem4", "--only", "figures/figure4ab"
    # As when Windows redirects the output.
    status, text = project.run("verify", *only, PYTHONIOENCODING="cp1252")
    assert (status, text.isascii(), "\\" in text) == (0, True, False)
    assert max(map(len, text.splitlines())) < 80
    assert "2 fail as printed" in text
    assert text.splitlines()[-1].startswith("This run matches")

    report = json.loads((project.root / "build/verify/report.json").read_text("utf-8"))
    assert {"passed", "summary", "seed", "commit", "versions", "failures"} < set(report)
    assert report["tally"]["figures"] == {"holds": 9, "not reproduced": 1, "undecidable": 3}
    row = report["rows"][0]
    assert {"key", "statement", "verdict", "documented", "checks", "notebook"} < set(row)
    assert (row["verdict"], row["severity"]) == ("fails as printed", "changes a result")
    page = (project.root / "build/verify/report.html").read_text("utf-8")
    finding = page[page.index("<section") : page.index("</section>")]
    assert all(part in finding for part in ("<math", "1/13", row["effect"], "data:image/png"))
    assert not re.search(r"\$|<script|<link|src=.http", page)


def stored_effects():
    cells = [cell for name in notebook_names() for cell in read_notebook(notebook_path(name)).cells]
    return {
        output.metadata[EFFECT_KEY]: output.data["text/markdown"]
        for cell in cells
        for output in cell.get("outputs", [])
        if EFFECT_KEY in output.get("metadata", {}) and "text/markdown" in output.data
    }


def test_the_errata_agree_with_the_verdicts_and_the_notebooks():
    effects = stored_effects()
    for entry in errata():
        keys = [key for key, row in statements().items() if erratum_of(row) == entry]
        assert keys, entry.title
        assert {"Best reading", "Survives"} <= set(entry.parts)
        assert entry.parts["Survives"].startswith("No.") == (entry.severity is None)
        assert entry.parts.get("Effect", "") == " ".join(effects[k] for k in keys if k in effects)
        assert (entry.title + entry.parts.get("Effect", "")).isascii()
    for key, row in statements().items():
        assert row.ours or row.section in SECTIONS
        if not (row.ours or row.notebook.startswith("figures")):
            graded = bool(row.erratum and erratum_of(row).severity)
            assert graded == (row.verdict != "holds"), key


def test_the_readme_counts_only_the_papers_claims():
    claims = [statements()[key] for key in CLAIMS if not statements()[key].ours]
    decided = [row.verdict for row in claims if not row.undecidable]
    sentence = (
        f"of its {len(claims)} claims about Figs. 4 and 5, {decided.count('holds')} hold, "
        f"{decided.count('not reproduced')} do not, and {len(claims) - len(decided)} are "
        "undecidable"
    )
    assert sentence in (ROOT / "README.md").read_text("utf-8")
