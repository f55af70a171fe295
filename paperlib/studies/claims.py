"""The statements of Section IV as predicates. ``make verify`` and the scan both use these.

The paper uses words such as "rapidly", so we chose a threshold for each. We set them with curves
for our own weights and nearly our own link distance in view, so they are no blind test.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from paperlib.base import limits
from paperlib.base.arrays import BoolArray, FloatArray, ratio
from paperlib.base.locations import DATA
from paperlib.base.policy import COLUMNS, schedule
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError
from paperlib.checks.comparison import Check
from paperlib.paper.block import Block
from paperlib.paper.channel import outage_exponent
from paperlib.paper.horizon import follow
from paperlib.paper.objective import Grid
from paperlib.paper.runs import run_probability
from paperlib.paper.search import NEAR_ONE
from paperlib.studies.figures import PAPER_INDICES, Study

_PAIR = (2, 3)
DESCRIBED_SCAN_FILE = DATA / "calibration_scan_described.csv"
# How far past the last block of Fig. 5 its slowest curve is followed.
LATER_BLOCKS = 2000


# δ_B = 1 and δ_S = 1 are one policy, so a solver may report either. Each rule says, from v and
# P_O(k-1), where it reports δ_B = 1.
TieBreak = Callable[[int, FloatArray], BoolArray | bool]
TIE_BREAKS: dict[str, TieBreak] = {
    "slot access": lambda v, ever: False,
    "block access": lambda v, ever: True,
    "block access until P_O is near 1": lambda v, ever: ever < NEAR_ONE,
    "block access for large v": lambda v, ever: v > 3,
}
# In place of a rule's name, this takes δ_B and δ_S as the scenario's own tie-break reports them.
AS_DRAWN = "ours"


class Claim(NamedTuple):
    method: str
    measure: Callable[..., float | FloatArray]
    relation: str
    threshold: float
    sees_the_tie: bool = False
    """Whether ``measure`` reads δ_B or δ_S, and so takes a tie-break after the study."""
    by_block: bool = False
    """Whether ``measure`` gives a value for each block that Fig. 4(c) might show."""

    def values(self, study: Study, tie_break: str = AS_DRAWN) -> FloatArray:
        arguments = (study, tie_break) if self.sees_the_tie else (study,)
        return np.asarray(self.measure(*arguments))

    def check(self, study: Study, tie_break: str = AS_DRAWN) -> Check:
        values = self.values(study, tie_break)
        return self.compare(float(values[study.panel_block - 1] if self.by_block else values))

    def compare(self, value: float) -> Check:
        return Check(self.method, value, self.threshold, self.relation)

    def dissent(self, study: Study) -> Check | None:
        """The check under another tie-break that reverses the result, if there is one."""
        ours = self.check(study).passed
        for name in TIE_BREAKS if self.sees_the_tie else ():
            if (other := self.check(study, name)).passed != ours:
                return other._replace(method=f"the same, with ties going to {name}")
        return None

    def dissent_in(self, study: Study, other_study: Study, difference: str) -> Check | None:
        """The check in another study, if that reverses the result."""
        other = self.check(other_study)
        if other.passed == self.check(study).passed:
            return None
        return other._replace(method=f"the same {difference}")


def can_judge(study: Study) -> bool:
    """The claims speak of v = 2 to 5 over hundreds of blocks."""
    return study.scenario.block_length >= 5 and study.scenario.blocks >= 200


def require_checkable(scenario: Scenario) -> None:
    """The lessons draw interferers, and their checks need some packets to arrive."""
    if scenario.density == 0:
        raise InputError("density must be above 0 here, because the checks place interferers")
    limits.CHECKED_LOSS.check(float(outage_exponent(scenario, 1.0)))


def _curves(study: Study, column: str, indices: Sequence[int] = PAPER_INDICES) -> FloatArray:
    """Indices down the rows, blocks across."""
    return np.array([study.table(v)[column] for v in indices])


def _ever_before(study: Study, v: int) -> FloatArray:
    return np.append(0.0, study.table(v)["ever_controllable"].to_numpy()[:-1])


def _reported_access(
    study: Study, indices: Sequence[int], tie_break: str
) -> tuple[FloatArray, FloatArray]:
    """δ_B and δ_S, as a solver with this tie-break would report them."""
    block, slot = (_curves(study, name, indices) for name in ("block_access", "slot_access"))
    if tie_break == AS_DRAWN:
        return block, slot
    for row, v in enumerate(indices):
        always_on_air = (block[row] == 1) | (slot[row] == 1)
        as_block_access = TIE_BREAKS[tie_break](v, _ever_before(study, v))
        block[row] = np.where(always_on_air, as_block_access, block[row])
        slot[row] = np.where(always_on_air, np.logical_not(as_block_access), slot[row])
    return block, slot


def _block_reaching_one(study: Study, v: int) -> int:
    return int((study.table(v)["ever_controllable"] < NEAR_ONE).sum()) + 1


def _drift(study: Study, column: str, indices: Sequence[int], from_block: int) -> float:
    """The largest relative distance from the final value, from a block on."""
    curves = _curves(study, column, indices)
    return float(np.abs(ratio(curves[:, from_block - 1 :], curves[:, -1:]) - 1).max())


def _steps_in_v(study: Study, column: str) -> FloatArray:
    """The ratio of v = 3 to v = 2, and so on, down the rows. Blocks go across."""
    curves = _curves(study, column)
    return ratio(curves[1:], curves[:-1])


def _two_phases(study: Study) -> float:
    return sum(1 < _block_reaching_one(study, v) <= study.scenario.blocks for v in _PAIR)


def _share_of_best_first_run(study: Study) -> float:
    shares = []
    for v in _PAIR:
        candidates = Grid.of(study.scenario).candidates()
        for block in (1, 2):
            best = Block(study.at(v), study.past(v, block), candidates).first_controllable.max()
            shares.append(ratio(study.table(v)["first_controllable"][block], best))
    return float(np.min(shares))


def _early_rise(study: Study, tie_break: str) -> float:
    block, _ = _reported_access(study, _PAIR, tie_break)
    return float((block[:, :10].max(axis=1) - block[:, 0]).min())


def _distance_from_slot_access(study: Study, tie_break: str) -> float:
    block, slot = _reported_access(study, _PAIR, tie_break)
    return float(np.max([block[:, -1], 1 - slot[:, -1]]))


def ever_at_the_drop(study: Study, tie_break: str = AS_DRAWN) -> list[float]:
    """For v = 2 and 3, P_O(k-1) at the block from which δ_B stays 0; NaN if it never drops."""
    shares = []
    for v, block in zip(_PAIR, _reported_access(study, _PAIR, tie_break)[0], strict=True):
        used = np.flatnonzero(block)
        drops = len(used) and block[-1] == 0
        shares.append(float(_ever_before(study, v)[used[-1] + 1]) if drops else np.nan)
    return shares


def _gap_to_post_regime(study: Study) -> float:
    success = (_curves(study, "post_access", _PAIR) * _curves(study, "slot_success", _PAIR))[:, -1]
    T = study.scenario.block_length
    again = [run_probability(p, T, v) for p, v in zip(success, _PAIR, strict=True)]
    return float(np.abs(ratio(_curves(study, "controllable", _PAIR)[:, -1], again) - 1).max())


def _post_access_inside(study: Study) -> float:
    post = _curves(study, "post_access", _PAIR)[:, -1]
    return float(np.minimum(post, 1 - post).min())


def _monotone_change(by_index: FloatArray) -> FloatArray:
    """By block, the rise from v = 2 to 5; zero if any step in v goes down."""
    steady = (np.diff(by_index, axis=0) >= 0).all(axis=0)
    return np.asarray(np.round(by_index[-1] - by_index[0], 9) * steady + 0.0)


def access_trends(study: Study, tie_break: str = AS_DRAWN) -> FloatArray:
    """By block, how far δ_B rises, δ_C falls and δ_S falls with v: the trends of Fig. 4(c)."""
    block, slot = _reported_access(study, PAPER_INDICES, tie_break)
    return np.array([*map(_monotone_change, (block, -_curves(study, "post_access"), -slot))])


def blocks_with_trends(study: Study) -> list[int]:
    """The blocks at which all three access trends of Fig. 4(c) show."""
    trends = panel_c_by_block(study).filter(like="-access")
    return trends.index[trends.all(axis=1)].tolist()


def _spread_of_current_latency(study: Study) -> FloatArray:
    curves = _curves(study, "current_latency")
    return ratio(curves.max(axis=0), curves.min(axis=0))


def _latency_rise(study: Study) -> float:
    curves = _curves(study, "control_latency", _PAIR)
    return float((curves[:, :10].max(axis=1) / curves[:, 0]).min())


def _gap_to_limit(study: Study) -> float:
    lines = [study.limit(v) for v in PAPER_INDICES]
    return float(np.abs(_curves(study, "control_latency")[:, -1] / lines - 1).max())


# fmt: off
CLAIMS = {
    "4ab-two-phases": Claim(
        "of v = 2 and 3, those whose P_O starts below 0.99 and passes it", _two_phases, "≥", 2),
    "4ab-first-run-first": Claim(
        "chosen π over the grid's best π, least of blocks 1 and 2",
        _share_of_best_first_run, "≥", 0.9),
    "4ab-block-access-rises": Claim(
        "rise of δ_B in 10 blocks, least of v = 2 and 3", _early_rise, "≥", 0.2, sees_the_tie=True),
    "4ab-block-access-drops": Claim(
        "larger of δ_B and 1 - δ_S at the last block", _distance_from_slot_access, "≤", 0.05,
        sees_the_tie=True),
    "4ab-drop-comes-late": Claim(
        "P_O as δ_B drops to 0, least of v = 2 and 3",
        lambda s, ties: np.min(ever_at_the_drop(s, ties)), "≥", 0.9, sees_the_tie=True),
    "4ab-post-access-governs": Claim(
        "relative gap between P_Õ and χ(δ_C ϱ) at the last block", _gap_to_post_regime, "≤", 0.01),
    "4ab-post-access-balances": Claim(
        "distance of the last δ_C from 0 and 1", _post_access_inside, "≥", 0.005),
    "4ab-few-blocks": Claim(
        "block at which P_O passes 0.99 for v = 2", lambda s: _block_reaching_one(s, 2), "≤", 6),
    "4ab-delayed": Claim(
        "blocks to P_O = 0.99, v = 3 over v = 2",
        lambda s: _block_reaching_one(s, 3) / _block_reaching_one(s, 2), "≥", 1.5),
    "4ab-steady-controllable": Claim(
        "last P_Õ, v = 3 over v = 2",
        lambda s: _steps_in_v(s, "controllable")[0, -1], "≤", 0.9),
    "4ab-current-latency-settles": Claim(
        "relative drift of Θ^curr from block 20 on",
        lambda s: _drift(s, "current_latency", _PAIR, 20), "≤", 0.05),
    "4ab-control-latency-rises": Claim(
        "growth factor of the control latency in 10 blocks", _latency_rise, "≥", 1.5),
    "4ab-control-latency-settles": Claim(
        "relative drift of the control latency from block 200 on",
        lambda s: _drift(s, "control_latency", _PAIR, 200), "≤", 0.01),
    "4c-controllable-falls": Claim(
        "largest ratio of P_Õ from one v to the next",
        lambda s: _steps_in_v(s, "controllable").max(axis=0), "≤", 0.67, by_block=True),
    "4c-control-latency-grows": Claim(
        "least ratio of the control latency from one v to the next",
        lambda s: _steps_in_v(s, "control_latency").min(axis=0), "≥", 1.5, by_block=True),
    "4c-block-access": Claim(
        "monotone rise of δ_B from v = 2 to 5",
        lambda s, ties: access_trends(s, ties)[0], "≥", 0.1, sees_the_tie=True, by_block=True),
    "4c-post-access": Claim(
        "monotone fall of δ_C from v = 2 to 5",
        lambda s: access_trends(s)[1], "≥", 0.1, by_block=True),
    "4c-slot-access": Claim(
        "monotone fall of δ_S from v = 2 to 5",
        lambda s, ties: access_trends(s, ties)[2], "≥", 0.5, sees_the_tie=True, by_block=True),
    "4c-trends-at-some-block": Claim(
        "blocks at which all three trends show", lambda s: len(blocks_with_trends(s)), "≥", 1),
    "4c-current-latency-flat": Claim(
        "largest over least of Θ^curr across v",
        _spread_of_current_latency, "≤", 1.1, by_block=True),
    "5-settles-quickly": Claim(
        "relative drift for v = 2 from block 20 on",
        lambda s: _drift(s, "control_latency", [2], 20), "≤", 0.05),
    "5-settles-low": Claim(
        "last control latency for v = 2, in blocks",
        lambda s: _curves(s, "control_latency", [2])[0, -1], "≤", 5),
    "5-saturates": Claim(
        "relative drift for v = 3 from block 100 on",
        lambda s: _drift(s, "control_latency", [3], 100), "≤", 0.05),
    "5-near-linear": Claim(
        "least latency per elapsed block, v = 4 and 5, up to block 40",
        lambda s: (_curves(s, "control_latency", [4, 5])[:, :40] / np.arange(1, 41)).min(),
        "≥", 0.5),
    "5-limit": Claim(
        "largest relative gap to 1/χ(δ_C ϱ) at the last block", _gap_to_limit, "≤", 0.01),
}
# fmt: on
# This one is our own statement, so no count of the paper's claims includes it.
PAPER_CLAIMS = [key for key in CLAIMS if key != "4c-trends-at-some-block"]


def panel_c_by_block(study: Study) -> pd.DataFrame:
    """Whether each claim about Fig. 4(c) would hold, for each block that the panel might show."""
    holds = {
        key: [claim.compare(value).passed for value in claim.values(study).tolist()]
        for key, claim in CLAIMS.items()
        if claim.by_block
    }
    return pd.DataFrame(holds, pd.RangeIndex(1, study.scenario.blocks + 1, name="block"))


def gaps_to_limit_later(study: Study) -> FloatArray:
    """For v = 5, the relative gap to the dashed line in later blocks, if the access is held."""
    policy = study.table(5)[list(COLUMNS[:3])].to_numpy()
    held = np.vstack([policy, np.tile(policy[-1], (LATER_BLOCKS, 1))])
    latency = follow(*schedule(study.at(5), held)).control_latency[len(policy) - 1 :]
    return np.abs(latency / study.limit(5) - 1)
