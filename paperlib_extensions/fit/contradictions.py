"""Find a reason, which a person can check, why no setting can give a set of readings.

A search that finds nothing proves nothing. So the report says that readings are impossible only
with one of the reasons here. A reason must hold even if as many readings as a fit forgives were
misread, and each of the others is off by its whole tolerance.
"""

import math
from typing import NamedTuple

import pandas as pd
from scipy import optimize

from paperlib.base.scenario import Scenario
from paperlib.paper.channel import noise_exponent
from paperlib.paper.runs import chi
from paperlib_extensions.fit.misfit import forgiven_misses


class Contradiction(NamedTuple):
    headline: str
    reason: str


def contradiction(readings: pd.DataFrame, scenario: Scenario) -> Contradiction | None:
    """What cannot be and why, in words, or None if we know of no reason."""
    forgiven = forgiven_misses(len(readings))
    if reason := _impossible_gaps(readings, forgiven):
        return Contradiction("No setting can give these readings.", reason)
    if reason := _unequal_loads(readings, scenario, forgiven):
        headline = "No setting can give these readings, if every controller gets a run."
        return Contradiction(headline, reason)
    return None


def _impossible_gaps(readings: pd.DataFrame, forgiven: int) -> str | None:
    gaps = readings[readings["curve"].isin(["control_latency", "limit"])]
    too_short = gaps["value"] + gaps["tolerance"] < 1
    # A click may miss its block by one.
    too_long = gaps["value"] - gaps["tolerance"] > gaps["block"] + 1
    impossible = gaps[too_short | too_long]
    if len(impossible) <= forgiven:
        return None
    example = impossible.iloc[0]
    return (
        "By Definition 5, the control latency is at least 1, and in block k it is at most k. "
        f"{len(impossible)} readings lie outside those bounds, such as the {example['value']:g} "
        f"in {example['place']}."
    )


def loads_for(arrival_rate: float) -> tuple[float, float]:
    """The least and the most load at which Algorithm 1 can settle at this arrival rate.

    Once every controller has had a run, the rate is δ_C·exp(-a·δ_C). Algorithm 1 never settles
    below the rate of δ_C = 1, since that access would then score better. And no δ_C gives more than
    the peak, which is at δ_C = 1/a.
    """
    least = -math.log(arrival_rate)
    return least, least if least <= 1 else 1 / (math.e * arrival_rate)


class _Limit(NamedTuple):
    v: int
    value: float
    arrival_rate: float
    least_load: float
    most_load: float


def _arrival_rate(limit: float, block_length: int, v: int) -> float:
    """The δ_C·ϱ for which 1/χ equals this limit."""
    chance = min(1 / max(limit, 1e-9), 1.0)
    rate = optimize.brentq(lambda p: chi(p, block_length, v) - chance, 0, 1, xtol=1e-15)
    return max(float(rate), 1e-300)


def _unequal_loads(readings: pd.DataFrame, scenario: Scenario, forgiven: int) -> str | None:
    """Whether the dashed lines of Fig. 5 need different loads.

    Different values of δ_C·ϱ alone would prove nothing. Above a load of 1, Algorithm 1 can settle
    at another δ_C for each v. And under the ``rank`` reading it can silence controllers for good,
    which looks like a lower load. On links of 150 m, that can even make the lines fall with v.

    So the argument holds only if every controller gets a run, and the headline says so. To be safe,
    we also ask that one line needs a load below 1 and another over twice as much, and that the
    scenario has the paper's long horizon, block length and threshold, and next to no noise.
    """
    T, paper = scenario.block_length, Scenario()
    is_noisy = noise_exponent(scenario.replace(link_distance=300)) > 1e-3
    if scenario.blocks < paper.blocks or paper.block_length != T or is_noisy:
        return None
    if scenario.latency_threshold < paper.latency_threshold:
        return None
    limits = []
    dashed = readings[(readings["curve"] == "limit") & (readings["figure"] == "5")]
    for v, value, tolerance in dashed[["v", "value", "tolerance"]].itertuples(index=False):
        factor = 1 + tolerance / value
        least, _ = loads_for(_arrival_rate(value / factor, T, v))
        _, most = loads_for(_arrival_rate(value * factor, T, v))
        limits.append(_Limit(v, value, _arrival_rate(value, T, v), least, most))

    # Each inconsistent pair holds a wrong reading, so disjoint pairs bound their number from below.
    by_load = sorted(limits, key=lambda limit: limit.most_load)
    heaviest_first = sorted(limits, key=lambda limit: -limit.least_load)
    at_odds = [
        (light, heavy)
        for light, heavy in zip(by_load, heaviest_first, strict=True)
        if light.most_load < min(1, heavy.least_load / 2)
    ]
    if len(at_odds) <= forgiven:
        return None
    sentences = [
        "The paper says that every controller gets a run. A dashed line of Fig. 5 then lies at "
        "1/χ(δ_C·ϱ), and a δ_C·ϱ above 1/e = 0.37 needs a load below 1. At such a load, every v "
        "takes δ_C = 1, so every line must have the same δ_C·ϱ."
    ]
    for light, heavy in at_odds[:2]:
        sentences.append(
            f"The line at {light.value:g} for v = {light.v} needs δ_C·ϱ = "
            f"{light.arrival_rate:.3g}, but that at {heavy.value:g} for v = {heavy.v} needs "
            f"{heavy.arrival_rate:.3g}."
        )
    return " ".join(sentences)
