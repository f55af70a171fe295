"""A policy that is a function of the block, and of the share that has had a run."""

import subprocess
import sys
import threading

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from paperlib import (
    Layout,
    Scenario,
    compare,
    evaluate,
    feedback_policy,
    optimize,
    predict,
    simulate,
    simulate_links,
)

SCENARIO = Scenario.paper().replace(blocks=12, grid_step=0.25)
SIZE = {"links": 100, "replications": 3, "workers": 1, "progress": False}
ROWS = [(1, 0, 0)] * 4 + [(0.5, 0.25, 0.75)] * 8


def echo(block, finished):
    return {"block_access": 1, "slot_access": block / 12, "post_access": finished}


class Counter:
    calls = 0

    def __call__(self, block, finished):
        self.calls += 1
        return 1 / self.calls, 0.5, finished


def remembering():
    seen = []
    return lambda block, finished: seen.append(finished) or (1 / len(seen), 0.5, seen[-1])


@pytest.mark.parametrize("model", [evaluate, simulate, simulate_links])
def test_a_function_that_looks_its_row_up_gives_the_result_of_the_table(model):
    size = {} if model is evaluate else SIZE
    by_function = model(SCENARIO, lambda block, finished: ROWS[block - 1], **size)
    assert_frame_equal(by_function, model(SCENARIO, ROWS, **size))


@pytest.mark.parametrize(
    "run",
    [
        lambda: evaluate(SCENARIO, echo),
        lambda: simulate(SCENARIO, echo, **SIZE),
        lambda: simulate(SCENARIO, echo, **SIZE | {"links": 5000, "replications": 1}),
        lambda: simulate(SCENARIO, echo, layout=Layout([[0, 0], [9, 0]], [[0, 60], [9, 60]])),
    ],
)
def test_it_is_told_the_block_and_the_share_before_it(run):
    table = run()
    np.testing.assert_allclose(table["slot_access"], table.index / 12)
    np.testing.assert_allclose(table["post_access"], table["ever_controllable"].shift(fill_value=0))


@pytest.mark.parametrize("make", [Counter, remembering])
def test_each_replication_has_its_own_memory_with_any_number_of_workers(make):
    policy = make()
    alone, shared = (simulate(SCENARIO, policy, **SIZE | {"workers": n}) for n in (1, 2))
    assert_frame_equal(alone, shared)
    for table in (alone, evaluate(SCENARIO, policy)):
        np.testing.assert_allclose(table["block_access"], 1 / table.index)


@pytest.mark.parametrize("model", [evaluate, simulate, compare])
@pytest.mark.parametrize(
    ("third_row", "named"),
    [
        (lambda: 1 / 0, "ZeroDivisionError"),
        (lambda: (0, 1.5, 0), "slot_access.*1.5"),
        (lambda: (0, 0, np.nan), "post_access.*nan"),
        (lambda: 0.5, "0.5"),
        (lambda: None, "None"),
        (lambda: {"block_access": 1}, "slot_access"),
    ],
)
def test_a_mistake_is_named_with_its_block(model, third_row, named):
    def policy(block, finished):
        return third_row() if block == 3 else (1, 0, 0)

    given = {"mine": policy} if model is compare else policy
    with pytest.raises(ValueError, match=f"block 3.*{named}"):
        model(SCENARIO, given, **{} if model is evaluate else SIZE)


def test_what_cannot_be_done_is_refused():
    with pytest.raises(ValueError, match="simulate"):
        predict(SCENARIO, echo)
    with pytest.raises(ValueError, match="corrected"):
        evaluate(SCENARIO, lambda block, finished: (1, 0, 0, 1))
    lock = threading.Lock()
    with pytest.raises(ValueError, match=r"copied.*lock"):
        evaluate(SCENARIO, lambda block, finished: lock and (1, 0, 0))
    with pytest.raises(ValueError, match=r"block 13.* 12"):
        evaluate(SCENARIO.replace(blocks=13), feedback_policy(SCENARIO))


@pytest.mark.parametrize("reading", ["threshold", "empirical", "rank"])
@pytest.mark.parametrize("equations", ["printed", "corrected"])
@pytest.mark.parametrize("v", [2, 5])
def test_in_the_mean_field_feedback_gives_what_optimize_gives(reading, equations, v):
    changes = {"cdf_reading": reading, "equations": equations, "controllability_index": v}
    scenario = SCENARIO.replace(blocks=120, **changes)
    assert_frame_equal(evaluate(scenario, feedback_policy(scenario)), optimize(scenario))


def test_compare_plays_a_function_in_both_models():
    table = compare(SCENARIO, {"told": feedback_policy(SCENARIO)}, **SIZE)
    static = table.columns.str.startswith("static")
    told, planned = table.loc["told"], table.loc["algorithm_1"]
    pd.testing.assert_series_equal(told[~static], planned[~static], check_names=False)
    assert told["static_total_score"] != planned["static_total_score"]


HELPERS = """
calls = 0

def count():
    global calls
    calls += 1

def counting(block, finished):
    count()
    return 1 / calls, 0, 0.5
"""
SCRIPT = """
import functools
import helpers
from paperlib import Scenario, evaluate, simulate

class ReadsGlobal:
    def __call__(self, block, finished):
        return level, 0, 0.5

class CountsInClass:
    calls = 0
    def __call__(self, block, finished):
        type(self).calls += 1
        return 1 / self.calls, 0, 0.5

def through_module(block, finished):
    helpers.count()
    return 1 / helpers.calls, 0, 0.5

@functools.cache
def share(block):
    return 1 if block == 1 else share(block - 1) * (block - 1) / block

scenario, method = Scenario(blocks=2), ReadsGlobal.__call__
for level in (0.25, 0.5, 1.0):
    print(evaluate(scenario, ReadsGlobal())["block_access"][1])
print(ReadsGlobal.__call__ is method)
for policy in (CountsInClass(), helpers.counting, through_module, lambda k, _: (share(k), 0, 0.5)):
    runs = [simulate(scenario, policy, links=60, replications=3, workers=n) for n in (1, 2)]
    print(*(table["block_access"][2] for table in [*runs, evaluate(scenario, policy)]))
print(CountsInClass.calls, helpers.calls)
"""


def test_each_run_starts_afresh_wherever_a_script_keeps_its_memory(tmp_path):
    (tmp_path / "helpers.py").write_text(HELPERS)
    (tmp_path / "script.py").write_text(SCRIPT)
    printed = subprocess.check_output([sys.executable, tmp_path / "script.py"], text=True)
    assert printed.splitlines() == ["0.25", "0.5", "1.0", "True", *["0.5 0.5 0.5"] * 4, "0 0"]
