"""``optimize`` with an objective of the user's."""

from itertools import product

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from paperlib import Scenario, evaluate, optimize

SCENARIO = Scenario.paper().replace(blocks=8, grid_step=0.25)
ACCESS = ["block_access", "slot_access", "post_access"]


@pytest.mark.parametrize("reading", ["threshold", "empirical", "rank"])
@pytest.mark.parametrize("fourth", [False, True])
def test_the_papers_objective_as_a_score_gives_the_papers_table(reading, fourth):
    scenario = SCENARIO.replace(cdf_reading=reading, equations="corrected")
    own = optimize(scenario, post_block_access=fourth, score=lambda each: each["objective"])
    assert_frame_equal(own, optimize(scenario, post_block_access=fourth))


def runs_less_a_cost(table):
    return 3 * table["controllable"] - table["block_access"] - 0.1 * table["current_latency"] - 5


def test_each_block_takes_the_best_of_what_evaluate_gives():
    table = optimize(SCENARIO.replace(blocks=2), score=runs_less_a_cost)
    first = table.loc[1, ACCESS].tolist()
    rivals = [evaluate(SCENARIO, [first, row]) for row in product(np.arange(5) / 4, repeat=3)]
    best = np.nanmax([runs_less_a_cost(rival)[2] for rival in rivals])
    assert [table["objective"][2], runs_less_a_cost(table)[2]] == pytest.approx([best, best])


def test_the_tie_break_renames_only_a_candidate_that_ties():
    indifferent = optimize(SCENARIO, score=lambda each: -each["post_access"])
    against_blocks = optimize(SCENARIO, score=lambda each: -each["block_access"])
    assert indifferent.loc[1, ACCESS].tolist() == [1, 0, 0]
    assert against_blocks.loc[1, ACCESS].tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    "score",
    [
        lambda each: each["objective"].sort_values(),
        lambda each: each.set_index(ACCESS)["objective"],
        lambda each: each.set_index("post_access")["objective"],
        lambda each: each.groupby(ACCESS[::-1])["objective"].max(),
    ],
)
def test_a_series_goes_by_its_labels(score):
    assert_frame_equal(optimize(SCENARIO, score=score), optimize(SCENARIO))


def test_a_masked_candidate_is_never_chosen():
    def score(each):
        return np.ma.masked_where(each["block_access"] > 0, each["objective"])

    assert not optimize(SCENARIO, score=score)["block_access"].any()


def test_a_score_that_tells_no_candidate_from_another_is_refused():
    with pytest.raises(ValueError, match="same"):
        optimize(SCENARIO, score=lambda each: np.zeros(len(each)))


@pytest.mark.parametrize(
    ("score", "named"),
    [
        (lambda each: each["age"], "KeyError"),
        (lambda each: 1.0, "125"),
        (lambda each: each["objective"] * np.nan, "125"),
        (lambda each: ["high"] * len(each), "numbers"),
        ("objective", "callable"),
        (lambda each: each["objective"].rename(lambda row: row + 1), "index"),
        (lambda each: each.set_index("post_access")["objective"].sort_values(), "index"),
    ],
)
def test_a_bad_score_is_named_with_its_block(score, named):
    with pytest.raises(ValueError, match=f"block 1.*{named}"):
        optimize(SCENARIO, score=score)
