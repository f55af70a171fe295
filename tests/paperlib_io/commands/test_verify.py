import hashlib
import json
import math
import re
from collections import Counter

import pytest

from paperlib import Scenario
from paperlib.base.locations import ROOT, notebook_names, notebook_path
from paperlib.checks.comparison import Check, agree, within_error
from paperlib.notebook.statements import SECTIONS, statements
from paperlib.notebook.verdicts import EFFECT_KEY, check_in_words, decide
from paperlib.studies.claims import CLAIMS, PAPER_CLAIMS
from paperlib_io.commands.errata import OUTCOMES, errata, erratum_of
from paperlib_io.commands.notebook_files import read_notebook, without_strays
from paperlib_io.commands.report_text import METHOD_KEYS
from tests.quoted import numbers_in
from tools.mutants import ERRORS, source_file

MET, MISSED = Check("met", 0, 1), Check("missed", 2, 1)
IMPORTS = "from paperlib.checks.comparison import Check\nfrom paperlib.notebook.verdicts import *"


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
        key
        for key, row in statements().items()
        if re.match(r"figures/figure[45](?!\d)", row.notebook)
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
    project.statements({"small": rows})
    project.notebook("small", IMPORTS, *cells)
    ended, text = project.run("verify", "--seed", "5", "--out", "report")
    assert (ended, "does NOT match" in text.splitlines()[-1]) == (status, bool(status))
    report = json.loads((project.root / "report/report.json").read_text())
    assert [row["verdict"] for row in report["rows"]] == verdicts
    assert (report["seed"], report["passed"]) == (5, status == 0)
    page = (project.root / "report/report.html").read_text()
    assert "A &lt; B" in page
    for link in re.findall('href="(.*?)"', page):
        assert f'id="{link[1:]}"' in page or (project.root / "report" / link).is_file()


@pytest.mark.parametrize("error", ERRORS, ids=[error[1] for error in ERRORS])
def test_each_planted_error_still_has_its_place(error):
    assert source_file(ROOT, error[1]).read_text("utf-8").count(error[2]) == 1


def test_the_summary_of_real_notebooks(project):
    for name in ("derivations/theorem4", "figures/figure4ab"):
        copy = project.root / f"notebooks/{name}.ipynb"
        copy.parent.mkdir(parents=True)
        copy.write_bytes(notebook_path(name).read_bytes())
    only = "--only", "derivations/theorem4", "--only", "figures/figure4ab"
    # As when Windows redirects the output.
    process = project.start("verify", *only, PYTHONIOENCODING="cp1252")
    text, status = process.communicate(timeout=200)[0], process.returncode
    assert (status, text.isascii(), "\\" in text) == (0, True, False)
    assert max(map(len, text.splitlines())) < 80
    # Theorem 4 and Eq. (16) both fail, for one reason.
    assert re.search(r"\b1 error\b", text)

    report = json.loads((project.root / "build/verify-only/report.json").read_text("utf-8"))
    assert {"passed", "summary", "seed", "commit", "versions", "failures"} < set(report)
    listed = {name: [s for s in statements().values() if s.notebook == name] for name in only[1::2]}
    tallies = [Counter(statement.verdict for statement in each) for each in listed.values()]
    assert [report["tally"]["analysis"], report["tally"]["figures"]] == tallies
    assert Scenario(**report["scenario"]) == Scenario.paper()
    folders = {"checksums": project.root, "output_checksums": project.root / "build/verify-only"}
    for key, folder in folders.items():
        for name, digest in report[key].items():
            assert hashlib.sha256((folder / name).read_bytes()).hexdigest() == digest
    ran = {f"notebooks/{name}.ipynb" for name in only[1::2]}
    lists = {
        "data/statements.yaml",
        "docs/errata.md",
        "docs/withdrawn.md",
        "data/calibration_scan_described.csv",
    }
    assert (set(report["checksums"]), set(report["output_checksums"])) == (ran | lists, ran)
    row = report["rows"][0]
    assert {"key", "statement", "verdict", "documented", "checks", "notebook"} < set(row)
    assert (row["verdict"], row["severity"]) == ("fails as printed", "changes a result")
    page = (project.root / "build/verify-only/report.html").read_text("utf-8")
    first_page, finding = re.findall(r"(?s)<section.*?</section>", page)
    facts = ["2605.28399v1", "Theorem 4", report["date"], report["command"]]
    assert [fact for fact in facts if fact not in first_page] == []
    assert ("81 m" in first_page, 'href="#theorem-4"' in first_page) == (True, True)
    assert all(len(text.split()) > 4 for text in re.findall('<img alt="(.*?)"', page))
    assert report["search"] == {"claims": 24, "settings": 846, "settings_that_meet_all": 6}
    # What is printed of a statement has its counter-example's value and pass mark.
    printed = re.sub(r"(?s)<details>.*?</details>", "", page)
    assert re.search(r"<td>0.635</td><td>≤ 1e-11</td>", printed)
    assert all(part in finding for part in ("<math", "1/13", row["effect"], "data:image/png"))
    beside_figure = page[page.index("<h3>Fig. 4") : page.index("<h3>Fig. 5")]
    claims = listed["figures/figure4ab"]
    assert beside_figure.count("Section IV") == len(claims)
    assert beside_figure.count("tie-break</small>") == sum(
        "tie-break" in s.rests_on for s in claims
    )
    assert not re.search(r"\$|<script|<link|src=.http", page)


def test_the_errata_may_be_reworded_and_a_lost_key_is_named_before_any_notebook_runs(project):
    rows = {"a": ["holds", "A", {"erratum": "eq-20", "short_name": "A"}]}
    project.statements({"small": rows})
    project.notebook("small", IMPORTS, "conclude('a', Check('x', 0, 1)); show_effect('a', 'Big.')")
    file = project.root / "docs/errata.md"
    reworded = re.sub(r"(?m)^(##+) .*", r"\1 In other words", file.read_text("utf-8"))
    file.write_text(reworded, "utf-8")
    assert project.run("verify")[0] == 0
    [row] = json.loads((project.root / "build/verify/report.json").read_bytes())["rows"]
    assert (row["erratum"], row["severity"]) == ("In other words", "changes a result")
    for lost in ("eq-20", "Our objection stands", "In short"):
        file.write_text(reworded.replace(lost, "other"), "utf-8")
        status, text = project.run("verify")
        assert (status, lost in text, "[1/" in text) == (2, True, False)


def test_the_verdict_lists_each_error_by_its_short_name_and_a_missing_one_is_named(project):
    file = project.root / "docs/errata.md"
    entry = re.search(r"(?s)### Eq. \(20\).*?(?=\n## )", file.read_text("utf-8"))[0]
    new = entry.replace("eq-20", "noise").replace("### Eq. (20)", "### Noise")
    file.write_text(file.read_text("utf-8").replace(entry, f"{entry}\n{new}"), "utf-8")
    names = {"theorem-4": "Theorem 4", "eq-20": "Eq. (20)", "noise": "Lemma 1"}
    rows = {k: ["holds", f"The {k}: wrong", {"erratum": k, "short_name": names[k]}] for k in names}
    checks = [f"conclude('{key}', Check('x', 0, 1)); show_effect('{key}', 'Big.')" for key in names]
    project.notebook("small", IMPORTS, *checks)
    project.statements({"small": rows})
    assert project.run("verify")[0] == 0
    page = (project.root / "build/verify/report.html").read_text("utf-8")
    assert "Theorem 4, Eq. (20) and Lemma 1" in page
    del rows["noise"][2]["short_name"]
    project.statements({"small": rows})
    status, text = project.run("verify")
    assert (status, "short_name" in text, "The noise" in text) == (2, True, True)


def test_the_first_page_names_what_holds_and_not_what_fails(project):
    rows = {
        "a": ["holds", "A", {"short_name": "Lemma 7"}],
        "b": ["fails as printed", "B", {"short_name": "Lemma 8"}],
    }
    project.statements({"small": rows})
    met, missed = "Check('x', 0, 1)", "Check('x', 2, 1)"
    project.notebook(
        "small", IMPORTS, f"conclude('a', {met})", f"conclude('b', {met}, as_printed={missed})"
    )
    assert project.run("verify")[0] == 0
    page = (project.root / "build/verify/report.html").read_text("utf-8")
    assert ("Lemma 7" in page, "Lemma 8" in page) == (True, False)


def test_a_grave_error_whose_effect_nobody_measured_fails_the_report(project):
    rows = {"a": ["holds", "A", {"erratum": "eq-20", "short_name": "A"}]}
    project.statements({"small": rows})
    project.notebook("small", IMPORTS, "conclude('a', Check('x', 0, 1))")
    status, text = project.run("verify")
    assert (status, "show_effect" in text, "small.ipynb" in text) == (1, True, True)


def test_a_new_figure_is_not_counted_among_the_claims_about_figs_4_and_5(project):
    rows = {"figures/figure6": {"a": ["holds", "A"]}}
    project.statements(rows)
    project.notebook("figures/figure6", IMPORTS, "conclude('a', Check('x', 0, 1))")
    assert project.run("verify")[0] == 0
    report = json.loads((project.root / "build/verify/report.json").read_bytes())
    assert (report["tally"], report["rows"][0]["figure"]) == ({"analysis": {"holds": 1}}, "figure6")


def stored_effects():
    cells = [
        cell
        for name in without_strays(notebook_names())
        for cell in read_notebook(notebook_path(name)).cells
    ]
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
        assert {"Best reading", entry.outcome} <= set(entry.parts)
        assert (entry.outcome == OUTCOMES[-1]) == (entry.severity is None)
        measured = " ".join(effects[key] for key in keys if key in effects)
        assert numbers_in(entry.parts.get("Effect", "")) == numbers_in(measured)
        assert (entry.title + measured).isascii()
    for key, row in statements().items():
        assert row.ours or row.section in SECTIONS
        # The condition on the abstract's claim comes from our own measure, so it is no erratum.
        if not (row.ours or row.notebook.startswith("figures") or key in METHOD_KEYS):
            graded = bool(row.erratum and erratum_of(row).severity)
            assert graded == (row.verdict != "holds"), key


def test_each_claim_says_where_the_paper_makes_it():
    places = [statements()[key].where for key in PAPER_CLAIMS]
    assert all(re.match(r"Section IV, paragraph \d, sentence", place) for place in places)


@pytest.mark.parametrize(
    ("check", "shown"),
    [
        (Check("", 0.2, 1e-6, "≥"), ("0.2", "≥ 1e-06", "yes")),
        (Check("", 2e-7, 1e-6, "≥"), ("2e-07", "≥ 1e-06", "no")),
        (Check("", 2e-7, 1e-6), ("below 1e-06", "≤ 1e-06", "yes")),
        (Check("", 3e-16, 1e-11), ("below 1e-12", "≤ 1e-11", "yes")),
        (Check("", 3e-13, 1e-14, "≥"), ("3e-13", "≥ 1e-14", "yes")),
        (Check("", 0.8996, 0.9, "≥"), ("0.8996", "≥ 0.9", "no")),
        (Check("", math.nan, 1), ("undefined", "≤ 1", "no")),
    ],
)
def test_a_measured_value_is_shown_on_its_own_side_of_the_bound(check, shown):
    assert check_in_words("", check)[1:] == shown


def test_an_erratum_that_no_statement_names_is_an_error(project):
    listing = project.root / "data/statements.yaml"
    listing.write_text(listing.read_text("utf-8").replace("erratum: eq-20", "ours: false"), "utf-8")
    status, text = project.run("verify")
    assert (status, "erratum: eq-20" in text, "[1/" in text) == (2, True, False)
