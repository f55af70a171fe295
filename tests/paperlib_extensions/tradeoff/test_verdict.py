"""The plain Alohas, and the verdict on Algorithm 1 at every setting that fits the paper."""

import numpy as np
import pandas as pd
import pytest

from paperlib import Scenario, baseline, compare, evaluate
from paperlib.checks.printed import lemma1
from paperlib_extensions.tradeoff import verdict
from paperlib_extensions.tradeoff.verdict import METRICS, Sample, over_algorithm_1

QUICK = Scenario(blocks=30, grid_step=0.1)
STORED = verdict.stored_verdict()
SLOT, BLOCK = (over_algorithm_1(STORED, name) for name in ("slot_aloha", "block_aloha"))


def total(policy):
    return evaluate(QUICK, policy)["objective"].sum()


def test_a_baseline_is_the_policy_of_its_row_and_the_alohas_reserve_no_name():
    own = {name: baseline(QUICK, name) for name in ("slot_aloha", "block_aloha")}
    totals = compare(QUICK, own, progress=False)["total_score"]
    assert [total(baseline(QUICK, name)) for name in totals.index] == pytest.approx(list(totals))
    grid = np.arange(11) / 10
    assert totals["slot_aloha"] == pytest.approx(max(total((0, d, d)) for d in grid))
    assert totals["block_aloha"] == pytest.approx(max(total((d, 0, 0, d)) for d in grid))
    with pytest.raises(ValueError, match="slot_aloha"):
        baseline(QUICK, "aloha")


def test_the_table_covers_every_setting_and_reading():
    assert set(STORED.index.droplevel([3, 4, 5, 6])) == set(verdict.FITTING)
    assert SLOT.groupby("model").size().to_dict() == {"mean_field": 7 * 4 * 3, "static": 7 * 4 * 6}


def test_for_long_runs_it_is_a_start_up_aid_in_both_models():
    slot, block = (ratios.query("controllability_index >= 4") for ratios in (SLOT, BLOCK))
    assert (slot["mean_first_run"] > 1.05).all()
    assert slot["late_age"].between(0.95, 1.05).all()
    assert (block["runs_per_link"] > 1.5).all()
    assert (block["late_age"] > 2).all()
    assert (block.query("model == 'mean_field'")["runs_per_link"] > 3).all()


def test_block_aloha_mostly_starts_sooner_too():
    sooner = BLOCK["mean_first_run"] < 1
    assert sooner.xs((5, "mean_field"), level=["controllability_index", "model"]).all()
    assert sooner.xs("static", level="model").sum() == 166


def test_for_short_runs_it_has_the_exceptions_that_its_page_names():
    slower = SLOT["mean_first_run"] < 1
    in_mean_field = slower.xs("mean_field", level="model")
    assert list(in_mean_field.index[in_mean_field]) == [(81, 0.12, 0.9, 3, "algorithm_1", "rank")]
    share = slower.xs("static", level="model").groupby("controllability_index").mean()
    assert share[2] > 0.5 > share[3] > 0
    static = SLOT["mean_first_run"].xs("static", level="model").unstack("variant")
    short = static.query("controllability_index <= 3")
    for name in ("threshold", "empirical", "rank"):
        assert (short[f"{name}, with feedback"] > 1.5 * short[name]).all()


def test_a_part_of_the_stored_table_is_computed_again():
    case = Scenario.paper().replace(link_distance=85, latency_weight=0.15, controllability_index=2)
    every = verdict.readings(case, with_feedback=True) | verdict.alohas(10)
    some = [("algorithm_1", "threshold, with feedback"), ("block_aloha", "0.5")]
    again = verdict.on_static_networks(case, {n: every[n] for n in some}, Sample(500, 16, 0))
    stored = STORED.loc[85, 0.15, 0.1, 2, "static"].loc[some, again.columns]
    pd.testing.assert_frame_equal(again, stored, rtol=1e-6)


def test_slot_alohas_age_in_the_table_is_the_block_plus_the_wait_for_a_packet():
    rows = STORED.loc[89, 0.1, 0.1, 3, "mean_field", "slot_aloha"]
    success = lemma1(Scenario(link_distance=89))
    by_hand = [5 + 1 / (access * success(access)) for access in rows.index.astype(float)]
    assert rows["late_age"].tolist() == pytest.approx(by_hand, rel=1e-6)


@pytest.mark.parametrize(
    ("first_runs", "numbers"), [((5, 5), [5]), ((10, 5), [5, 5]), ((10, 11), [5])]
)
def test_the_words_name_only_the_indices_at_which_every_reading_agrees(first_runs, numbers):
    rows = {}
    for v, first_run, block_runs in zip((4, 5), first_runs, (15, 30), strict=True):
        rows[v, "algorithm_1", "best"] = 1, 1, 8
        rows[v, "algorithm_1", "worst"] = first_run, 10, 8
        rows[v, "slot_aloha", "1"] = 10, 9, 8
        rows[v, "slot_aloha", "0.1"] = 99, 1, 20
        rows[v, "block_aloha", "0.5"] = 3, block_runs, 12
    index = pd.MultiIndex.from_tuples(rows, names=["controllability_index", "policy", "variant"])
    words = verdict.verdict_in_words(pd.DataFrame(rows.values(), index, METRICS), 400)
    assert [int(each[0]) for each in words.split("v = ")[1:]] == numbers
    assert (" not " in words) == (min(first_runs) >= 10)
