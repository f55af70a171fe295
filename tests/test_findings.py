"""Each number of the README's findings and of the errata's counter-examples, by its meaning."""

import re
from fractions import Fraction

import pandas as pd
import pytest

from paperlib import (
    Plant,
    Scenario,
    compare,
    control_latency_pmf,
    evaluate,
    optimize,
    peak_age,
    peak_latency,
    run_probability,
)
from paperlib.base.locations import DATA, ROOT
from paperlib.checks.enumeration import first_two_gaps, fixed_history_peaks
from paperlib.checks.printed import equation29
from paperlib.checks.witnesses import with_slot_success
from paperlib_extensions.plants.plant import needed_success
from paperlib_extensions.tradeoff.reach import FITTING_DISTANCES, QUIET_DISTANCE, REACH_FILE
from paperlib_extensions.tradeoff.steady_state import steady_choices
from paperlib_io.commands.errata import errata
from tests.quoted import assert_quotes

INTRODUCTION, *FINDINGS = re.split(
    r"(?m)^- ",
    (ROOT / "README.md").read_text("utf-8").split("from here. -->")[1].split("\n## ")[0],
)
BY_DISTANCE = pd.read_csv(REACH_FILE, index_col="link_distance")
FITTING = BY_DISTANCE.loc[list(FITTING_DISTANCES)]
HALF = Fraction(1, 2)


def span(name, values):
    return {f"least {name}": min(values), f"greatest {name}": max(values)}


def test_the_findings_stand_once_and_the_book_includes_them():
    assert len(FINDINGS) == 5
    front_page = (ROOT / "index.md").read_text("utf-8")
    assert "{include} README.md" in front_page
    assert not any(finding in front_page for finding in FINDINGS)
    assert_quotes(INTRODUCTION, span("distance", FITTING.index))


def test_the_size_of_the_two_errors():
    theorem4 = {
        "Theorem 4, too short": -FITTING["theorem4_least"].min(),
        "Theorem 4, too long": FITTING["theorem4_greatest"].max(),
    }
    assert_quotes(FINDINGS[0], theorem4)
    assert FITTING["eq20_least"].min() < -0.5 < FITTING["eq20_least"].max() < 0
    assert (FITTING["theorem4_blocks_off_v5"] >= 200).all()


def test_the_slow_start_and_its_price_in_age():
    starts = FITTING["mean_first_run_v5"]
    assert_quotes(
        FINDINGS[1],
        {"quickest start": starts.min(), "slowest, in whole hundreds": starts.max() // 100 * 100}
        | span("start of the rule", FITTING["mean_first_run_v5_two_phases"])
        | span("ratio of ages", FITTING["early_age_v5_two_phases"] / FITTING["early_age_v5"]),
    )
    assert (FITTING.filter(regex="gap_closed_v[234]") > 0.8).all(axis=None)
    assert (FITTING["gap_closed_v5"] < 0).all()


@pytest.mark.parametrize("v", [3, 5])
def test_a_constant_policy_wins_if_nobody_moves_but_gives_fewer_runs(v):
    assert_quotes(FINDINGS[2], {})
    errors = BY_DISTANCE[f"static_lead_v{v}"] / BY_DISTANCE[f"static_lead_v{v}_se"]
    assert (errors[FITTING.index] < -3).all()
    assert errors[QUIET_DISTANCE] > 3
    assert (FITTING[f"static_runs_ratio_v{v}"] > 1).all()
    assert (FITTING["static_packets_without_a_run_v5"] > 0.3).all()


def test_the_trade_off_outlasts_the_start_only_if_nobody_moves():
    assert_quotes(FINDINGS[3], {})
    assert FITTING["access_for_least_age"].equals(FITTING["access_for_most_runs"])
    apart = FITTING["static_access_for_most_runs"] - FITTING["static_access_for_least_age"]
    assert (apart > 0.25).all()


def test_what_the_pole_and_the_reactor_need():
    def needs(name, ms):
        plant = Plant.from_file(DATA / f"plants/{name}.yaml", sample_time=ms / 1000)
        laws = ("paper", "loss_aware")
        return {(name, ms, law): needed_success(plant, 5, control_law=law) for law in laws}

    quick = {"quick slot": 10} | needs("pendulum", 10)
    slow = {"slow slot": 100} | needs("pendulum", 100) | needs("batch_reactor", 100)
    assert_quotes(FINDINGS[4], quick | slow)


def test_the_limit_that_the_weight_of_a_packet_sets():
    hardest = Scenario.paper().replace(controllability_index=5)
    lower, half = (compare(hardest.replace(latency_weight=w), progress=False) for w in (0.09, 0.05))
    assert lower["total_score"]["algorithm_1"] > lower["total_score"]["best_constant"]
    assert half["mean_first_run"]["algorithm_1"] < 1.5 * half["mean_first_run"]["two_phases"]


def theorem_4():
    case = with_slot_success(0.5, block_length=2, controllability_index=2, blocks=2)
    gaps = {
        (equations, gap): chance
        for equations in ("corrected", "printed")
        for gap, chance in enumerate(
            control_latency_pmf(case.replace(equations=equations), (1, 0, 0.5)), start=1
        )
    }
    return {"T": 2, "δ_B": 1, "δ_C": HALF, "short gap": 1, "long gap": 2} | gaps


def eq_20():
    case = with_slot_success(1, block_length=2, controllability_index=1, blocks=1)
    values = {
        (equations, column): evaluate(case.replace(equations=equations), (0.5, 0.5, 0))[column][1]
        for equations in ("corrected", "printed")
        for column in ("block_success", "current_latency")
    }
    return {"T": 2, "k": 1, "δ": HALF, "ϱ": 1, "Z": 1} | values


def theorem_2():
    given = {"T": 2, "δ_B": 0, "δ_S": HALF, "δ_C": 1, "p₁": HALF, "p₂": 1, "block": 1}
    # Both packets of block 1 arrived, as they would with the history (1, 1).
    true = dict(zip(("latency", "age"), fixed_history_peaks([1, 1], 2), strict=True))
    printed = {"Eq. (12)": peak_latency([0.5, 1], 2), "Eq. (13)": peak_age([0.5, 1], 2)}
    return given | true | printed


def fig_4c():
    paper = Scenario.paper()
    [steady] = {
        d for v in range(2, 6) for d in steady_choices(paper.replace(controllability_index=v))
    }
    given = {"distance": paper.link_distance, "weight": paper.latency_weight}
    return given | {"δ_C": steady} | span("v", range(2, 6))


def only_x():
    case = Scenario.paper().replace(blocks=6)
    policy, rows = optimize(case), {}
    for access in (0, 0.25):
        policy.loc[6, "post_access"] = access
        rows[access] = evaluate(case.replace(equations="corrected"), policy).loc[6]
    given = {"block": 6, "v": 3, "distance": 81} | span("δ_C", rows)
    waits = {("X", access): row["current_latency"] for access, row in rows.items()}
    rest = {("κT", d): row["peak_age"] - row["current_latency"] - 1 for d, row in rows.items()}
    return given | waits | rest


def remark_1():
    def ever(success):
        return 1 - (1 - run_probability(success, 5, 3)) ** 1000

    return {"poor": 0, "good": 1, "true": (ever(0) + ever(1)) / 2, "printed": ever(0.5)}


def poor_geometries():
    table = pd.read_csv(DATA / "extensions/look_ahead.csv", index_col=[0, 1])
    no_run = table["static_no_run"][5]
    given = {"distance": 81, "v": 5}
    return given | {
        "Algorithm 1": no_run["algorithm_1"],
        "blocks": 400,
        "constant": no_run["best_constant"],
    }


def bounded_deviation():
    assert Plant([[2]], [[1]], discrete=True).mean_square_radius(0.5, 1) == pytest.approx(2)
    return {"A": 2, "T": 1, "p": HALF}


def lemma_2():
    case = with_slot_success(1, block_length=2, controllability_index=2, blocks=1)
    true = evaluate(case, (0.5, 0, 0))["controllable"][1]
    given = {"T": 2, "δ_B": HALF, "δ_S": 0, "ϱ": 1}
    return given | {"true": true, "x": HALF, "x again": HALF, "χ": run_probability(0.5, 2, 2)}


def renewal():
    history = [HALF, 1, 1, 1]
    law = first_two_gaps(history, 2)
    [second] = {gaps[1] for gaps, chance in law.items() if gaps[1:] and chance}
    return {"T": 2} | dict(enumerate(history)) | {"first": 1, "chance": law[1,], "second": second}


def kappa_event():
    short, long = equation29([HALF, 1], 1)
    assert short == long
    given = {"T": 1, "k": 2, "p₁": HALF, "short": 1, "long": 2}
    return given | {"true": short, "block 1 heard": HALF, "block 0 heard": 1, "certainty": 1}


COUNTER_EXAMPLES = {
    example.__name__.replace("_", "-"): example
    for example in (
        *(theorem_4, eq_20, theorem_2, fig_4c, only_x, remark_1, poor_geometries),
        *(bounded_deviation, lemma_2, renewal, kappa_event),
    )
}
# The numbers in these only name a slot or a block, or stand in a formula.
WITHOUT_A_RESULT = {"only-if-run", "holding-input", "slot-access-is-fresher", "eq-26"}


@pytest.mark.parametrize(
    "entry",
    [e for e in errata() if "Counter-example" in e.parts and e.key not in WITHOUT_A_RESULT],
    ids=lambda entry: entry.key,
)
def test_the_numbers_of_a_counter_example(entry):
    assert entry.key in COUNTER_EXAMPLES, (
        f"nothing computes the numbers of the counter-example of {entry.key}; write a function of "
        "that name in this file, and list it in COUNTER_EXAMPLES"
    )
    assert_quotes(entry.parts["Counter-example"], COUNTER_EXAMPLES[entry.key]())
