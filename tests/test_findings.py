"""Each number of the README's findings and of the errata's counter-examples, by its meaning."""

from fractions import Fraction

import pytest

from paperlib import (
    Plant,
    Scenario,
    control_latency_pmf,
    evaluate,
    optimize,
    peak_age,
    peak_latency,
    run_probability,
)
from paperlib.base.locations import ROOT
from paperlib.checks.enumeration import first_two_gaps, fixed_history_peaks
from paperlib.checks.printed import equation29
from paperlib.checks.witnesses import with_slot_success
from paperlib.studies.corrections import both_ways, effect_range
from paperlib.studies.figures import Study
from paperlib_extensions.tradeoff.steady_state import steady_choices
from paperlib_extensions.tradeoff.verdict import quickest, stored_verdict
from paperlib_io.commands.errata import errata
from tests.quoted import assert_quotes

NO_RUN = stored_verdict()["no_run"].xs((0.1, 0.1, "static", "algorithm_1"), level=[1, 2, 4, 5])
HALF = Fraction(1, 2)


def span(name, values):
    return {f"least {name}": min(values), f"greatest {name}": max(values)}


def test_the_numbers_of_the_readmes_findings():
    lines = (ROOT / "README.md").read_text("utf-8").splitlines()
    theorem, equation, static = (
        next(line for line in lines if line.startswith(start))
        for start in ("- [Theorem 4]", "- [Eq. (20)]", "**The formulas describe")
    )
    study = Study(Scenario.paper())
    gaps, waits = (both_ways(study, name) for name in ("control_latency", "current_latency"))
    assert_quotes(theorem, {"worst": max(map(abs, effect_range(gaps)))})
    assert_quotes(equation, {"worst": max(map(abs, effect_range(waits.loc[[2, 3]])))})
    rival = quickest(stored_verdict().loc[81, 0.1, 0.1, 5, "static"], "slot_aloha")["no_run"]
    assert_quotes(static, span("share", NO_RUN.loc[81, 5]) | {"blocks": 400, "slot Aloha": rival})


def test_the_share_with_no_run_from_79_to_89_metres():
    no_run = NO_RUN.xs(5, level="controllability_index").unstack()
    assert no_run.filter(like="rank").max(axis=None) < 0.1
    others = no_run.filter(regex="threshold|empirical")
    assert (others.loc[89] > 3 * others.loc[79]).all()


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
    case = case.replace(block_success_reading="eq19")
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
    no_run = NO_RUN.loc[81].unstack()
    planned = no_run.pop("rank")
    at_five = {"distance": 81, "v": 5, "planned ranking": planned[5]}
    return at_five | span("other", no_run.loc[5]) | {"short": 2, "at two": planned[2]}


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
    [e for e in errata().values() if e.counter_example and e.key not in WITHOUT_A_RESULT],
    ids=lambda entry: entry.key,
)
def test_the_numbers_of_a_counter_example(entry):
    assert entry.key in COUNTER_EXAMPLES, (
        f"nothing computes the numbers of the counter-example of {entry.key}; write a function of "
        "that name in this file, and list it in COUNTER_EXAMPLES"
    )
    assert_quotes(entry.counter_example, COUNTER_EXAMPLES[entry.key]())
