import json

import numpy as np
import pandas as pd
import pytest

from paperlib import Scenario
from paperlib.base.locations import DATA
from paperlib.paper.horizon import follow
from paperlib_extensions.fit.contradictions import contradiction
from paperlib_extensions.fit.misfit import Misfit, residual
from paperlib_extensions.fit.readings import read_readings
from paperlib_extensions.fit.result import Fit
from paperlib_extensions.fit.search import search_settings
from paperlib_io.commands.cli import main
from tools.benchmarks.hidden_settings import hidden_setting, noisy_readings

pytestmark = pytest.mark.tooling

HEADER = "figure,curve,v,block,value\n"


def fitted(write, text, **fixed):
    scenario = Scenario(**fixed)
    readings = read_readings(write(text, "r.csv"), scenario)
    return Fit(readings, search_settings(readings, scenario, fixed, workers=1), fixed)


def limits(*values):
    return HEADER + "".join(f"5,limit,{v},,{x}\n" for v, x in enumerate(values, start=2))


@pytest.mark.parametrize(
    ("equations", "reading", "distance"),
    [("corrected", "threshold", 88.0), ("printed", "rank", 57.5)],
)
def test_a_hidden_setting_is_recovered(write, equations, reading, distance):
    known = {"cdf_reading": reading, "grid_step": 0.1, "block_success_reading": "eq19"}
    known |= {"blocks": 100}
    truth = Scenario(
        link_distance=distance, latency_weight=0.07, control_latency_weight=0.4, early_block=8,
        equations=equations, tie_break="slot_access", **known,
    )  # fmt: skip
    fit = fitted(write, noisy_readings(truth, 1).to_csv(index=False), **known)
    assert fit.fits
    assert fit.scenario.link_distance == pytest.approx(distance, abs=2)
    for name in ("link_distance", "latency_weight", "control_latency_weight"):
        assert fit.allowed(name)[0] <= getattr(truth, name) <= fit.allowed(name)[1]
    assert fit.allowed("equations") == [equations]
    assert "slot_access" in fit.allowed("tie_break")
    assert 8 in fit.allowed("early_block")
    assert fit.in_words("grid_step") == "held fixed"


def test_one_misread_limit_does_not_drag_the_answer(write):
    clean, misread = (
        fitted(write, limits(2.83, value, 40.1, 188), cdf_reading="threshold", equations="printed")
        for value in (10.1, 1.01)
    )
    assert misread.fits
    assert misread.disagreeing()["v"].tolist() == [3]
    assert misread.scenario.link_distance == pytest.approx(clean.scenario.link_distance, abs=0.1)
    assert clean.scenario.link_distance == pytest.approx(80, abs=0.2)
    assert clean.in_words("latency_weight") == clean.in_words("early_block") == "not determined"
    assert clean.next_reading["figure"] in ("4a", "4b")


def test_limits_that_differ_because_controllers_stay_silent_are_explained(write):
    truth = Scenario(
        link_distance=96.7,
        latency_weight=0.84,
        control_latency_weight=0.04,
        grid_step=0.1,
        cdf_reading="rank",
        equations="printed",
        block_success_reading="eq19",
    )
    text = noisy_readings(truth, 0, only_limits=True).to_csv(index=False)
    fit = fitted(write, text, cdf_reading="rank", equations="printed", grid_step=0.1)
    assert fit.fits
    assert fit.scenario.link_distance == pytest.approx(truth.link_distance, abs=2)


def test_access_is_compared_up_to_its_tie_and_not_once_all_are_controllable(write):
    scenario = Scenario(controllability_index=2, blocks=40)
    run = follow(scenario, np.array([[0.5, 0, 0, 0]] + [[0, 1, 1, 0]] * 39))

    def agrees(block, block_access, slot_access):
        rows = f"4a,block_access,2,{block},{block_access}\n4a,slot_access,2,{block},{slot_access}"
        misfit = Misfit(read_readings(write(HEADER + rows, "r.csv"), scenario), 40)
        return bool((np.abs(residual(misfit.ends({2: run}))) <= 1).all())

    assert [agrees(2, 0, 1), agrees(2.1, 1, 0), agrees(2, 0.5, 0)] == [True, True, False]
    assert [agrees(1, 0.5, 0), agrees(1, 1, 0), agrees(40, 0.5, 0.2)] == [True, False, True]


def test_the_command_from_four_limits_to_the_figures(write, tmp_path, capsys, monkeypatch):
    monkeypatch.delenv("MAKELEVEL", raising=False)
    readings = write(limits(1.56, 3.1, 7.0, 19), "it's <b>mine.csv")
    held = write("cdf_reading: threshold\nearly_block: 7")
    out = tmp_path / "fit"
    assert main(["fit", f"--readings={readings}", f"--scenario={held}", f"--out={out}"]) == 0
    printed = capsys.readouterr()
    assert printed.err.startswith("Fitting")
    assert "paperlib figures --scenario " in printed.out
    assert json.loads((out / "report.json").read_text())["fits"] is True
    page = (out / "report.html").read_text()
    assert ("&lt;b&gt;mine" in page, "Exercises" in page, "synthetic" in page) == (
        True,
        False,
        False,
    )
    assert Scenario.from_file(out / "scenario.yaml").link_distance == pytest.approx(60, abs=1)

    again = [f"--scenario={out / 'scenario.yaml'}", f"--out={out}"]
    assert main(["fit", f"--readings={readings}", *again]) == 2
    assert main(["figures", *again, "--only=figure4c"]) == 0
    assert set(pd.read_csv(out / "data/figure4c.csv")["block"]) == {7, 400}


def test_impossible_readings_are_a_finding_with_a_reason(write, tmp_path):
    readings, held = (
        write(limits(188, 40, 10, 2.8), "r.csv"),
        write("cdf_reading: threshold\nequations: corrected"),
    )
    assert main(["fit", f"--readings={readings}", f"--scenario={held}", f"--out={tmp_path}"]) == 0
    report = json.loads((tmp_path / "report.json").read_text())
    assert (report["fits"], report["ranges"]) == (False, None)
    assert len(report["disagreeing"]) >= 2
    assert report["contradiction"]["headline"] in (tmp_path / "report.html").read_text()
    # 1/2.8 is p⁵ at p = 0.814, which anyone can check.
    assert "0.814" in report["contradiction"]["reason"]


def test_a_search_that_fails_accuses_nobody(write):
    wrong = {"link_distance": 60, "latency_weight": 0.1, "control_latency_weight": 0.1}
    wrong |= {"grid_step": 0.1, "equations": "corrected"}
    fit = fitted(write, limits(2.83, 10.1, 40.1, 188), cdf_reading="threshold", **wrong)
    assert (fit.fits, fit.contradiction) == (False, None)
    assert f"{len(fit.disagreeing())} of 4" in fit.headline()


@pytest.mark.parametrize("case", [102, 105, 106, 113, 1003])
def test_readings_from_the_model_are_never_called_impossible(write, case):
    text = noisy_readings(hidden_setting(case), case).to_csv(index=False)
    assert contradiction(read_readings(write(text, "r.csv"), Scenario()), Scenario()) is None


def test_a_gap_longer_than_the_time_so_far_is_impossible(write):
    def found(*values):
        rows = "".join(f"5,control_latency,3,{k},{x}\n" for k, x in enumerate(values, start=2))
        return contradiction(read_readings(write(HEADER + rows, "r.csv"), Scenario()), Scenario())

    assert found(2, 3, 4, 50) is None
    assert "the 40 in row 4" in found(2, 3, 40, 50).reason


@pytest.mark.parametrize("with_panels", [False, True])
def test_our_own_figures_give_our_own_scenario_back(write, with_panels):
    last = pd.read_csv(DATA / "figure5.csv").query("block == 400")
    text = limits(*last["limit"].round(1))
    for row in pd.read_csv(DATA / "figure4.csv").to_dict("records") if with_panels else []:
        block = "" if row["panel"] == "c" else row["block"]
        for curve in ("block_access", "slot_access", "post_access", "ever_controllable"):
            text += f"4{row['panel']},{curve},{row['controllability_index']},{block},"
            text += f"{row[curve]:.2f}\n"
    fit = fitted(write, text, cdf_reading="threshold", equations="printed")
    assert fit.scenario == Scenario.paper()
    assert ("slot_access" in fit.allowed("tie_break")) != with_panels
