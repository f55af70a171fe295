"""``compare`` and its command."""

import io
from collections import defaultdict
from itertools import product
from unittest import mock

import numpy as np
import pandas as pd
import pytest

from paperlib import Layout, Scenario, compare, evaluate, optimize
from paperlib_extensions.network.simulation import Experiment
from paperlib_extensions.tradeoff import command, comparison, plots
from paperlib_extensions.tradeoff.static_scores import static_score
from paperlib_io.commands.cli import main
from paperlib_io.scenario_files import scenario_yaml

QUICK = Scenario.paper().replace(blocks=12, grid_step=0.25)
SMALL = {"links": 60, "replications": 3, "workers": 1, "progress": False}


def test_the_totals_and_first_runs_of_a_separate_program():
    table = compare(Scenario.paper(), progress=False)
    assert list(table.index) == list(comparison.BUILT_IN)
    expected = [(426.18, 10.82), (429.72, 6.23), (433.35, 3.46), (433.47, 3.26), (433.45, 3.29)]
    np.testing.assert_allclose(table.iloc[:, :2], [*expected, (431.23, 3.24)], atol=0.006)


def by_every_outcome(survives, policy):
    """Two links, T = v = 2, η = 1, weights 0.3 and 0.7. ``survives[i]`` is under interference."""
    paths, means = {((), ()): 1.0}, defaultdict(float)
    for block, slot, post in policy:
        following = defaultdict(float)
        for past, mass in paths.items():
            ways = [[(1, post)] if any(p) else [(block, 1), (1 - block, slot)] for p in past]
            for (first, d0), (second, d1) in product(*ways):
                # One slot's chance of each pair of arrivals.
                one = defaultdict(float)
                for sends, got in product(product((0, 1), repeat=2), repeat=2):
                    arrive = [sends[i] * (survives[i] if sends[1 - i] else 1) for i in (0, 1)]
                    draws = zip((*sends, *got), (d0, d1, *arrive), strict=True)
                    one[got] += np.prod([p if seen else 1 - p for seen, p in draws])
                for a, b in product(one, repeat=2):
                    chance = mass * first * second * one[a] * one[b]
                    now = tuple((*past[i], a[i] and b[i]) for i in (0, 1))
                    following[now] += chance
                    for i, runs in enumerate(now):
                        timely = runs[-1] and (1, *runs)[-2]
                        score = any(runs) + 0.3 * (a[i] or b[i]) + 0.7 * timely
                        means["total_score"] += chance * score / 2
        paths = following
    for pair, mass in paths.items():
        for runs in pair:
            means["mean_first_run"] += mass / 2 * (runs.index(1) + 1 if any(runs) else len(runs))
            means["no_run"] += mass / 2 * (not any(runs))
            means["no_late_run"] += mass / 2 * (not any(runs[2:]))
            means["runs_per_link"] += mass / 2 * sum(runs)
    return means


def test_the_static_columns_against_every_outcome_of_two_links():
    weights = {"latency_weight": 0.3, "control_latency_weight": 0.7, "latency_threshold": 1}
    scenario = Scenario(block_length=2, controllability_index=2, sinr_threshold=1, **weights)
    site = Layout([[0, 0], [30, 0]], [[20, 0], [12, 0]])
    survives = 1 / (1 + (20 / 10) ** 3), 1 / (1 + (18 / 12) ** 3)
    policy = [(0.5, 0.25, 0), (0.75, 0.5, 0.5), (0, 1, 0.75), (0.25, 0.5, 1)]
    experiment = Experiment(scenario, policy, "static", 0, 6000, 0, site)
    columns = static_score(experiment, 1, False).columns
    for name, exact in by_every_outcome(survives, policy).items():
        error = columns[f"static_{name}_se"]
        assert 0 < error < 0.02
        assert abs(columns[f"static_{name}"] - exact) < 4.5 * error, name


def test_every_row_is_scored_alike_and_algorithm_1_is_that_of_the_scenario():
    ranked = QUICK.replace(cdf_reading="rank", equations="printed", block_success_reading="eq19")
    table, usual = (compare(each, progress=False) for each in (ranked, QUICK))
    pd.testing.assert_frame_equal(table.drop("algorithm_1"), usual.drop("algorithm_1"))
    total = evaluate(QUICK.replace(equations="corrected"), optimize(ranked))["objective"].sum()
    assert table["total_score"]["algorithm_1"] == total != usual["total_score"]["algorithm_1"]


def test_all_policies_meet_the_same_networks_with_any_number_of_workers():
    own = {"same": (1, 0, 1), "longer": [(0, 1, 1)] * 20, "fourth": (0.5, 0, 0, 0.5)}
    one, two = (compare(QUICK, own, **SMALL | {"workers": workers}) for workers in (1, 2))
    pd.testing.assert_frame_equal(one, two, check_exact=True)
    assert (list(one.index[6:]), one.shape[1]) == (list(own), 6 + 2 * 7)
    np.testing.assert_allclose(one.loc[["same", "longer"]], one.loc[["always_send"] * 2])
    assert not one.equals(compare(QUICK, own, **SMALL, seed=1))


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"policies": {"mine": [(1, 1, 1)] * 11}}, "mine.*11.*12"),
        ({"policies": {"look_ahead": (1, 1, 1)}}, "look_ahead"),
        ({"policies": {"mine": (1, 2, 1)}}, "mine.*slot_access"),
        ({"policies": (1, 1, 1)}, "mapping"),
        ({"links": 5}, "links"),
        ({"links": 10**7}, "links"),
    ],
)
def test_a_wrong_request_is_refused_before_any_work(arguments, named):
    with mock.patch.object(comparison, "measures", None), pytest.raises(ValueError, match=named):
        compare(QUICK, **arguments)


@pytest.mark.filterwarnings("ignore:.*too small a torus")
@pytest.mark.parametrize(
    "changes",
    [
        {"controllability_index": 1},
        {"controllability_index": 5},
        {"blocks": 1},
        {"block_length": 1, "controllability_index": 1},
        {"block_length": 300, "controllability_index": 200},
        {"density": 0},
        {"density": 1e-14},
        {"latency_threshold": 0.4, "latency_weight": 1},
        {"latency_threshold": 1e12},
        {"grid_step": 1},
    ],
    ids=str,
)
def test_any_scenario_has_finite_totals_and_no_constant_beats_the_best(changes):
    scenario = QUICK.replace(**changes)
    table = compare(scenario, {"other": (1, 0, 0)}, **SMALL)
    assert np.isfinite(table.filter(regex="total|first_run|no_|runs")).all(axis=None)
    assert not np.isinf(table).any(axis=None)
    totals = table["total_score"]
    assert totals["best_constant"] >= totals[["always_send", "other"]].max() * (1 - 1e-9)


@pytest.mark.parametrize("changes", [{"density": 0.05}, {"path_loss_exponent": 2.001}])
def test_under_overload_the_totals_are_finite_and_a_small_network_is_refused(changes):
    scenario = QUICK.replace(**changes)
    assert np.isfinite(compare(scenario)["total_score"]).all()
    with pytest.raises(ValueError, match="links"):
        compare(scenario, **SMALL)


@pytest.mark.parametrize("suffix", [".png", ".svg"])
@pytest.mark.parametrize("changes", [{}, {"density": 0.1}])
def test_the_plot_repeats_and_has_no_age_for_a_policy_that_falls_silent(
    write, tmp_path, changes, suffix
):
    scenario, rows = QUICK.replace(blocks=40, **changes), {"never": "0,0,0.5", "once": "1,0,0"}
    files = [
        write(f"block_access,slot_access,post_access\n{rows[name]}", f"{name}.csv") for name in rows
    ]
    words = [
        "compare",
        f"--scenario={write(scenario_yaml(scenario))}",
        *(f"--policy={file}" for file in files),
    ]
    for name in "ab":
        assert main([*words, f"--plot={tmp_path / name}{suffix}"]) == 0
    assert (tmp_path / f"a{suffix}").read_bytes() == (tmp_path / f"b{suffix}").read_bytes()
    compared = comparison.Comparison(scenario, {"never": (0, 0, 0.5), "once": (1, 0, 0)})
    *_, never, once = plots.policies_figure([(3, compared, "peak_age")], "").axes[0].lines
    assert np.isnan([never.get_ydata(), once.get_ydata()]).all()


def test_the_command_names_each_policy_after_its_file(write, capsys):
    policy = str(write("block_access;slot_access;post_access\n0,5;0;0,25", "mine.csv"))
    options = ["compare", "--scenario", str(write(scenario_yaml(QUICK))), "--policy", policy]
    assert main([*options, "--links=60", "--replications=3", "--workers=1"]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="policy")
    expected = compare(QUICK, {"mine": (0.5, 0, 0.25)}, **SMALL)
    pd.testing.assert_frame_equal(printed[expected.columns], expected, check_dtype=False)
    assert main([*options, "--policy", policy]) == 2


def test_the_command_reads_paper_yaml_names_any_file_and_warns_of_an_unused_seed(
    write, capsys, monkeypatch
):
    monkeypatch.setattr(command, "PAPER_SCENARIO", write(scenario_yaml(QUICK)))
    policy = write("block_access,slot_access,post_access\n1,0,1", "M\udcfcller.csv")
    assert main(["compare", "--policy", str(policy), "--seed", "3"]) == 0
    printed = capsys.readouterr()
    totals = pd.read_csv(io.StringIO(printed.out), index_col="policy")["total_score"]
    expected = compare(QUICK, {"mine": (1, 0, 1)}, progress=False)["total_score"]
    assert (list(totals), totals.index[-1]) == (pytest.approx(list(expected)), r"M\xfcller")
    assert "--seed" in printed.err


def test_the_picture_has_every_policy_in_both_models():
    own = {"_mine $1$": (0.5, 0, 0.25), "slot_aloha": (0, 1, 1)}
    figure = plots.waiting_figure({3: comparison.Comparison(QUICK, own, **SMALL)}, "")
    assert [len(axes.lines) for axes in figure.axes] == [8, 8]
    assert len(figure.legends[0].texts) == 8
    waiting = 100 * (1 - evaluate(QUICK, (0.5, 0, 0.25))["ever_controllable"])
    np.testing.assert_allclose(figure.axes[0].lines[6].get_ydata(), waiting)


@pytest.mark.parametrize(("suffix", "start"), [("PNG", b"\x89PNG"), ("svg", b"<?xml"), ("x", None)])
def test_the_command_draws_the_policies(write, tmp_path, capsys, suffix, start):
    plot = tmp_path / f"new/policies.{suffix}"
    status = main(["compare", "--scenario", str(write(scenario_yaml(QUICK))), f"--plot={plot}"])
    if start:
        assert (status, plot.read_bytes().startswith(start)) == (0, True)
    else:
        assert (status, capsys.readouterr().out) == (2, "")


@pytest.mark.parametrize(
    "silent",
    [(1, 0, 0), (1, 0, 1e-6), [(1, 1, 1)] * 14 + [(0, 0, 0)] * 16 + [(0.1, 0, 0)] * 10],
    ids=["after a run", "nearly", "in mid-course"],
)
def test_a_policy_that_falls_silent_has_no_age_and_one_that_delivers_has(silent):
    table = compare(QUICK.replace(blocks=40), {"silent": silent}, **SMALL)
    ages = table[["early_age", "late_age", "static_early_age", "static_late_age"]]
    assert ages.loc["silent"].isna().all()
    assert ages.drop("silent").notna().all(axis=None)
