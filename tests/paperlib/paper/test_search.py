from functools import partial
from unittest import mock

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal

from paperlib import Scenario, baseline, compare, evaluate, feedback_policy, optimize
from paperlib.checks.enumeration import protocol
from paperlib.checks.printed import algorithm1, lemma1
from paperlib.paper import screening
from paperlib.paper.objective import Grid, objective
from paperlib.paper.search import checked_screen, exhaustive_search, grid_objective
from tests.oracles.plain_search import plain_search

CHOICE = ["block_access", "slot_access", "post_access", "objective"]
READINGS = ["threshold", "empirical", "rank"]
FROM_EQ19 = Scenario(equations="printed", block_success_reading="eq19", tie_break="slot_access")


@st.composite
def scenarios(draw):
    T = draw(st.sampled_from([1, 2, 3, 5, 5, 8, 13, 24]))
    return Scenario(
        block_length=T,
        controllability_index=draw(st.integers(1, T)),
        link_distance=draw(st.sampled_from([1e-3, 10, 45, 80, 150, 400])),
        latency_threshold=draw(st.sampled_from([0, 0.4, 1, 2, 3, 50])),
        latency_weight=draw(st.sampled_from([0, 1e-12, 0.01, 0.1, 1])),
        control_latency_weight=draw(st.sampled_from([0, 1e-12, 0.1, 1])),
        grid_step=draw(st.sampled_from([1, 0.5, 0.2, 0.1])),
        equations=draw(st.sampled_from(["printed", "corrected"])),
        block_success_reading=draw(st.sampled_from(["eq19", "exact"])),
        tie_break=draw(st.sampled_from(["slot_access", "block_access_first"])),
        blocks=draw(st.sampled_from([3, 40])),
    )


@settings(max_examples=150)
@given(scenarios(), st.booleans())
def test_screening_changes_no_policy(scenario, fourth):
    fourth = fourth and scenario.equations == "corrected"
    # On a coarse grid of long blocks, so little may arrive that the search is refused.
    assume(evaluate(scenario.replace(blocks=1), (scenario.grid_step, 0, 0))["objective"][1] > 0)
    with mock.patch("paperlib.paper.search.is_tested_with", return_value=True):
        assert checked_screen(scenario, Grid.of(scenario, fourth))
        screened = optimize(scenario, post_block_access=fourth)
    assert_frame_equal(screened, exhaustive_search(scenario, Grid.of(scenario, fourth)), rtol=1e-12)


@pytest.mark.parametrize("eta", [3, 0.8])
def test_a_grid_that_is_searched_in_parts(eta):
    scenario = FROM_EQ19.replace(grid_step=0.02, blocks=8, latency_threshold=eta)
    expected = plain_search(scenario)[:, :3]
    assert_array_equal(optimize(scenario)[CHOICE[:3]], expected)
    assert_array_equal(exhaustive_search(scenario, Grid.of(scenario))[CHOICE[:3]], expected)


@pytest.mark.parametrize("v", [2, 3, 4, 5])
@pytest.mark.parametrize("reading", [FROM_EQ19, Scenario.paper()])
def test_the_printed_search_with_either_chance_of_an_arrival(reading, v):
    scenario = reading.replace(controllability_index=v)
    assert_allclose(optimize(scenario)[CHOICE], plain_search(scenario), rtol=1e-11)


@pytest.mark.parametrize("reading", READINGS)
def test_the_tie_break_only_renames_sending_in_every_slot(reading):
    scenario = Scenario.paper().replace(cdf_reading=reading, controllability_index=2, blocks=12)
    blocks_first, slots = optimize(scenario), optimize(scenario.replace(tie_break="slot_access"))
    assert_frame_equal(blocks_first.iloc[:, 2:], slots.iloc[:, 2:], rtol=1e-12)
    renamed = (slots["slot_access"] == 1) & (slots["ever_controllable"].shift(fill_value=0) < 0.99)
    assert renamed.any()
    assert (blocks_first.loc[renamed, CHOICE[:2]] == [1, 0]).all(axis=None)
    assert_frame_equal(blocks_first.loc[~renamed, CHOICE[:2]], slots.loc[~renamed, CHOICE[:2]])


@pytest.mark.parametrize("reading", READINGS)
def test_each_reading_with_the_corrected_equations(reading):
    scenario = Scenario(
        block_length=3, controllability_index=2, grid_step=0.25, blocks=3, latency_threshold=1.7,
        control_latency_weight=0.6, tie_break="slot_access", cdf_reading=reading,
    )  # fmt: skip
    rows_of = partial(protocol, block_length=3, run_length=2, slot_success=lemma1(scenario))
    table = optimize(scenario)
    assert_allclose(table[CHOICE], algorithm1(scenario, rows_of), rtol=1e-11)
    assert_frame_equal(evaluate(scenario, table), table)
    assert table.attrs == {"equations": "corrected", "cdf_reading": reading}


@pytest.mark.parametrize("reading", READINGS)
def test_a_searched_fourth_probability_evaluates_to_the_same_table(reading):
    scenario = Scenario(
        grid_step=0.25, blocks=20, latency_weight=0.01, control_latency_weight=0.9,
        link_distance=80, cdf_reading=reading,
    )  # fmt: skip
    table = optimize(scenario, post_block_access=True)
    assert_frame_equal(evaluate(scenario, table), table)
    assert table["objective"].iloc[-1] >= optimize(scenario)["objective"].iloc[-1]


def test_ties_go_to_least_block_most_slot_least_post_access():
    # With no interference, all that send always tie in block 1, and all candidates in block 2.
    clear = FROM_EQ19.replace(
        density=0, noise_power_w=0, latency_weight=0, control_latency_weight=0
    )
    assert optimize(clear.replace(blocks=2))[CHOICE].to_numpy().tolist() == [[0, 1, 0, 1]] * 2


def test_the_screen_is_marked_as_tested_with_todays_formulas():
    """After an edit, see the other tests of this file pass, and put the new checksum there."""
    assert screening.formulas_checksum(objective, grid_objective) == screening._TESTED_FORMULAS


def test_long_blocks_fall_back_to_the_plain_search():
    scenario = Scenario(block_length=1000, controllability_index=12, blocks=2, grid_step=0.25)
    best = optimize(scenario)["objective"][1]
    others = [
        evaluate(scenario, [(b / 4, s / 4, 0)])["objective"][1] for b in range(5) for s in range(5)
    ]
    assert best == pytest.approx(max(others), abs=1e-12)


@pytest.mark.parametrize(
    "fields",
    [
        {"grid_step": 0.002, "cdf_reading": "rank", "blocks": 1},
        {"grid_step": 0.001, "blocks": 10_000},
    ],
)
def test_an_impossible_search_is_refused(fields):
    with pytest.raises(ValueError, match=r"past the limit.*grid_step"):
        optimize(Scenario(**fields))


@pytest.mark.parametrize("density", [0.05, 0.2])
@pytest.mark.parametrize("reading", ["threshold", "rank"])
def test_under_overload_the_tiny_scores_are_still_told_apart(density, reading):
    scenario = Scenario(density=density, blocks=3, cdf_reading=reading)
    best = optimize(scenario)
    first_block = scenario.replace(blocks=1)
    rare = [(0, 0.05, 0), (0.05, 0, 0), (0.05, 0.05, 0), (0.1, 0, 0), (0, 1, 0)]
    highest = max(evaluate(first_block, policy)["objective"][1] for policy in rare)
    assert 0 < highest < 1e-11
    assert best["objective"][1] == pytest.approx(highest, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    "search", [optimize, feedback_policy, compare, partial(baseline, name="slot_aloha")]
)
@pytest.mark.parametrize(
    "hopeless", [{"density": 100}, {"noise_power_w": 1, "cdf_reading": "rank"}]
)
def test_if_every_candidate_has_the_objective_zero_none_is_chosen(search, hopeless):
    with pytest.raises(ValueError, match="density"):
        search(Scenario(blocks=2, **hopeless))


def for_one_candidate_half_way(block, pool=None):
    """It acts only on δ_C = 0.35 with block access 0.5, and only while P_O is 0.55 to 0.7."""
    is_chosen = (block.access.post_access == 0.35) & (block.access.block_access == 0.5)
    return objective(block, pool) + is_chosen * (block.past.ever > 0.55) * (block.past.ever < 0.7)


def with_a_cost_of_sending(block, pool=None):
    return objective(block, pool) - 0.05 * block.active_fraction


def without_much_block_access(block, pool=None):
    return objective(block, pool) - (block.access.block_access >= 0.5)


def with_a_cost_of_long_gaps(block, pool=None):
    return objective(block, pool) - 0.3 * block.active_fraction * (block.past.block > 20)


@pytest.mark.parametrize(
    ("place", "edited"),
    [
        ("search.objective", with_a_cost_of_sending),
        ("search.objective", without_much_block_access),
        ("search.objective", with_a_cost_of_long_gaps),
        ("search.objective", for_one_candidate_half_way),
        ("block.outage_exponent", lambda scenario, active: (1.5 * active) ** 1.5),
        ("block.chi", lambda p, block_length, run_length: p**run_length),
    ],
)
def test_an_edited_formula_reaches_optimize(monkeypatch, place, edited):
    scenario = Scenario.paper().replace(blocks=25)
    before = optimize(scenario)
    monkeypatch.setattr(f"paperlib.paper.{place}", edited)
    with pytest.warns(UserWarning, match="screening.py"):
        table = optimize(scenario)
    assert_frame_equal(table, exhaustive_search(scenario, Grid.of(scenario)))
    assert not table[CHOICE[:3]].equals(before[CHOICE[:3]])


def test_an_edit_in_the_file_reaches_optimize(project):
    file = project.root / "paperlib/paper/objective.py"
    term = "        block.ever_controllable\n"
    bonus = "        + (block.access.post_access == 0.5) * (abs(block.past.ever - 0.6) < 0.1)\n"
    file.write_text(file.read_text("utf-8").replace(term, term + bonus), "utf-8")
    status, output = project.run("optimize")
    [fourth] = [line.split(",") for line in output.splitlines() if line.startswith("4,")]
    assert (status, fourth[3]) == (0, "0.5")
