"""A policy's score and costs on simulated static networks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from paperlib.base.arrays import FloatArray, ratio
from paperlib.paper.objective import at_most
from paperlib_extensions.network.protocol import Outcome
from paperlib_extensions.network.simulation import Experiment
from paperlib_extensions.network.tallies import pooled_ratio
from paperlib_extensions.tradeoff.measures import EARLY_BLOCKS, covers_the_time, late_blocks


class StaticScore(NamedTuple):
    columns: dict[str, float]
    """Each measure and its standard error, under the names that ``compare`` gives them."""
    by_block: pd.DataFrame
    """The columns ``ever_controllable`` and ``peak_age``, over all the networks."""


def _count(experiment: Experiment, outcomes: Iterator[Outcome]) -> FloatArray:
    """By (count, block), in the order in which ``static_score`` unpacks them."""
    K, threshold = experiment.scenario.blocks, experiment.scenario.latency_threshold
    counts = np.zeros((7, K))
    for outcome in outcomes:
        measured = outcome.measured
        heard, run, gap = measured.block_success, measured.controllable, measured.control_latency
        is_last = outcome.block == K - 1
        added = (
            np.count_nonzero(run | outcome.was_controllable),
            np.count_nonzero(heard),
            np.count_nonzero(run),
            np.count_nonzero(run & (gap <= threshold)),
            (measured.leading_failures * heard).sum(),
            (measured.peak_age * heard).sum(),
            np.count_nonzero(~run & (gap >= K - K // 2)) if is_last else 0,
        )
        counts[:, outcome.block] += np.array(added, float)
    return counts


def static_score(experiment: Experiment, workers: int | None, progress: bool) -> StaticScore:
    """J of Eq. (23), with each chance replaced by the share of the links that it stands for."""
    scenario, late = experiment.scenario, late_blocks(experiment.scenario)
    shares = np.array(experiment.run(_count, workers, progress)) / experiment.links
    ever, heard, runs, timely_runs, failures, ages, no_late_run = np.moveaxis(shares, 1, 0)
    # The test of Eq. (21) is on a mean, so all the networks together estimate that mean.
    current_latency = ratio(failures.sum(axis=0), heard.sum(axis=0))
    in_time = current_latency <= at_most(scenario.latency_threshold)
    scores = ever + scenario.latency_weight * heard * in_time
    totals = (scores + scenario.control_latency_weight * timely_runs).sum(axis=1)
    each_network = np.ones(len(shares))
    ratios = {
        "total_score": (totals, each_network),
        "mean_first_run": (1 + (1 - ever[:, :-1]).sum(axis=1), each_network),
        "no_run": (1 - ever[:, -1], each_network),
        "no_late_run": (no_late_run[:, -1], each_network),
        "runs_per_link": (runs.sum(axis=1), each_network),
        "early_age": (ages[:, :EARLY_BLOCKS].sum(axis=1), heard[:, :EARLY_BLOCKS].sum(axis=1)),
        "late_age": (ages[:, late].sum(axis=1), heard[:, late].sum(axis=1)),
    }
    covered = covers_the_time(scenario, (ages - failures - heard).mean(axis=0))
    for name, is_covered in zip(("early_age", "late_age"), covered, strict=True):
        if not is_covered:
            ratios[name] = np.nan * each_network, each_network
    columns = {}
    for name, parts in ratios.items():
        columns[f"static_{name}"], columns[f"static_{name}_se"] = map(float, pooled_ratio(*parts))
    curves = {"ever_controllable": ever.mean(axis=0), "peak_age": pooled_ratio(ages, heard)[0]}
    return StaticScore(columns, pd.DataFrame(curves, range(1, scenario.blocks + 1)))
