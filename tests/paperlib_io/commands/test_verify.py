import hashlib
import json
import math
import re
from collections import Counter

import pytest

from paperlib import Scenario
from paperlib.base.locations import ROOT
from paperlib.checks.comparison import Check, agree, within_error
from paperlib.notebook.statements import SECTIONS, statements, statements_yaml
from paperlib.notebook.verdicts import check_in_words, decide
from paperlib.studies.claims import CLAIMS, PAPER_CLAIMS
from paperlib_io.commands.errata import GRAVE, LEFT_OPEN, MISPRINT, errata
from paperlib_io.commands.notebook_paths import notebook_path
from tools.errata_page import ERRATA_PAGE, errata_page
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
@pytest.mark.tooling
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


@pytest.mark.tooling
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
    assert (len(text.splitlines()) <= 18, "Theorem 4" in text) == (True, True)

    report = json.loads((project.root / "build/verify-only/report.json").read_text("utf-8"))
    assert {"passed", "summary", "seed", "commit", "versions", "failures"} < set(report)
    rows_of = {
        name: [s for s in statements().values() if s.notebook == name] for name in only[1::2]
    }
    tallies = [Counter(statement.verdict for statement in each) for each in rows_of.values()]
    assert [report["tally"]["analysis"], report["tally"]["figures"]] == tallies
    assert Scenario(**report["scenario"]) == Scenario.paper()
    folders = {"checksums": project.root, "output_checksums": project.root / "build/verify-only"}
    for key, folder in folders.items():
        for name, digest in report[key].items():
            assert hashlib.sha256((folder / name).read_bytes()).hexdigest() == digest
    ran = {f"notebooks/{name}.ipynb" for name in only[1::2]}
    lists = {"data/statements.yaml", "data/calibration_scan_described.csv"}
    assert (set(report["checksums"]), set(report["output_checksums"])) == (ran | lists, ran)
    row = report["rows"][0]
    assert {"key", "statement", "verdict", "documented", "checks", "notebook"} < set(row)
    assert (row["verdict"], row["severity"]) == ("fails as printed", "changes a result")
    page = (project.root / "build/verify-only/report.html").read_text("utf-8")
    first_page, finding, _ = re.findall(r"(?s)<section.*?</section>", page)
    facts = ["2605.28399v1", "23%", "38%", "81 m", report["date"], 'href="#finding-theorem-4"']
    assert [fact for fact in facts if fact not in first_page] == []
    assert all(len(text.split()) > 4 for text in re.findall('<img alt="(.*?)"', page))
    assert report["search"] == {"claims": 24, "settings": 846, "settings_that_meet_all": 6}
    # The finding has its correction, and then its counter-example's value and pass mark.
    in_order = 'id="finding-theorem-4"', "<math", "1/13", "data:image/png", "0.635", "≤ 1e-11"
    assert re.search(".*".join(in_order), finding, re.DOTALL)
    beside_figure = page[page.index("<h3>Fig. 4") : page.index("<h3>Fig. 5")]
    assert beside_figure.count("Section IV") == len(rows_of["figures/figure4ab"])
    assert not re.search(r"\$|<script|<link|src=.http", page)
    folder = project.root / "build/verify-only"
    for link in re.findall('href="(?!#)(.*?)"', page):
        assert (folder / link).is_file()
    assert "pictures/figure4.png" in page
    lesson = (folder / "notebooks/derivations/theorem4.html").read_text("utf-8")
    assert ("<title>Theorem 4" in lesson, 'href="../../report.html"' in lesson) == (True, True)


@pytest.mark.tooling
def test_the_report_lists_the_edits_in_the_files_order_and_the_errors_first(project):
    def entry(place, severity):
        texts = {"title": "<t>", "printed": "P", "edit": f"Edit {place}.", "ask": f"Ask {place}."}
        return texts | {"place": place, "severity": severity}

    severities = {"c": "needs a condition", "b": GRAVE, "m": MISPRINT, "a": GRAVE}
    further = {key: entry(f"Lemma {key}", severity) for key, severity in severities.items()}
    rows = {key: ["holds", key, {"erratum": key}] for key in sorted(further)}
    cells = [f"conclude('{k}', Check('x', 34, 99)); show_effect('{k}', 'Big.')" for k in further]
    project.notebook("small", IMPORTS, *cells)
    project.statements({"small": rows}, **further)
    status, text = project.run("verify")
    assert (status, re.findall(r"Lemma\s(\w)", text)) == (0, ["b", "a"])
    page = (project.root / "build/verify/report.html").read_text("utf-8")
    assert re.findall(r"Ask Lemma (\w)", page) == ["b", "a", "c", "m"]
    assert re.findall(r"Edit Lemma (\w)", page)[:4] == list(severities)
    # The misprint shows no numbers.
    assert (page.count("≤ 99"), "<t>" in page) == (3, False)


@pytest.mark.parametrize(
    ("right", "wrong", "named"),
    [
        ("erratum: eq-20", "ours: false", "erratum: eq-20"),
        ('Eq. (9): the density on air",\n      {', 'x", {erratum: eq-99, ', "eq-99"),
        ("    edit: Put a plus", "    edits: Put a plus", "eq-27"),
        ("severity: left open", "severity: open", "severity"),
    ],
)
@pytest.mark.tooling
def test_a_fault_in_the_errata_is_named_before_any_notebook_runs(project, right, wrong, named):
    listing = project.root / "data/statements.yaml"
    listing.write_text(listing.read_text("utf-8").replace(right, wrong), "utf-8")
    status, text = project.run("verify")
    assert (status, named in text, "[1/" in text) == (2, True, False)


@pytest.mark.tooling
def test_a_grave_error_whose_effect_nobody_measured_fails_the_report(project):
    rows = {"a": ["holds", "A", {"erratum": "eq-20"}]}
    project.statements({"small": rows})
    project.notebook("small", IMPORTS, "conclude('a', Check('x', 0, 1))")
    status, text = project.run("verify")
    assert (status, "show_effect" in text, "small.ipynb" in text) == (1, True, True)


@pytest.mark.tooling
def test_a_new_figure_is_not_counted_among_the_claims_about_figs_4_and_5(project):
    rows = {"figures/figure6": {"a": ["holds", "A"]}}
    project.statements(rows)
    project.notebook("figures/figure6", IMPORTS, "conclude('a', Check('x', 0, 1))")
    assert project.run("verify")[0] == 0
    report = json.loads((project.root / "build/verify/report.json").read_bytes())
    assert (report["tally"], report["rows"][0]["figure"]) == ({"analysis": {"holds": 1}}, "figure6")


def test_the_errata_page_is_up_to_date():
    assert ERRATA_PAGE.read_bytes() == errata_page()


def test_the_errata_are_whole_and_agree_with_the_verdicts():
    for entry in errata().values():
        assert len(re.findall(r"(?<!Eq)(?<!Eqs)(?<!Fig)(?<!Figs)(?<!\.d)\.( |$)", entry.edit)) == 1
        if entry.severity != LEFT_OPEN:
            assert all([entry.corrected, entry.best_reading, entry.because]), entry.key
        if entry.severity == GRAVE:
            assert all([entry.ask, entry.in_short, entry.counter_example]), entry.key
    for key, row in statements().items():
        assert row.ours or row.section in SECTIONS
        assert set(row.rests_on) <= set(statements_yaml()["choices"])
        if not (row.ours or key == "4c-post-access"):
            assert bool(row.erratum) == (row.verdict != "holds"), key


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
