"""Say what the readings determine: the best setting, the range of each parameter, or why none.

The search hands over its trials. Those whose loss is near the best are *kept*, since the readings
cannot tell them apart, and a range is the spread of one parameter over the kept trials.
"""

import json
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from paperlib.base.arrays import FloatArray
from paperlib.base.locations import user_path
from paperlib.base.policy import Access
from paperlib.base.scenario import WORD_KEYS, Scenario
from paperlib.base.wording import stretches
from paperlib.paper.block import Block, Past
from paperlib.paper.channel import load
from paperlib.paper.horizon import all_blocks, walk
from paperlib.paper.search import NEAR_ONE, as_reported, chooser, search_grid
from paperlib_extensions.fit.climbs import WEIGHT_NAMES, WEIGHTS, steps_for
from paperlib_extensions.fit.contradictions import contradiction, loads_for
from paperlib_extensions.fit.misfit import WAITING_ACCESS, Misfit, curve_of, is_tied, residual
from paperlib_extensions.fit.next_reading import most_telling
from paperlib_extensions.fit.readings import LATENCIES, TOLERANCE
from paperlib_extensions.fit.search import (
    SEARCHED,
    as_in_our_figures,
    margin_for,
    only_limits,
)
from paperlib_extensions.fit.trials import DISTANCES, Trial
from paperlib_io.publishing import publish
from paperlib_io.scenario_files import scenario_yaml

NOT_DETERMINED = "not determined"
_MOST_JUDGED = 3
# Under the rank reading, Algorithm 1 can silence some controllers for good, which looks like a
# lower load. In random settings whose four limits still agreed, at most this share was silent.
_UNSEEN_SILENT_SHARE = 0.06


class Fit:
    """``trials`` come from ``search_settings``, and ``fixed`` names the keys that it kept."""

    def __init__(
        self, readings: pd.DataFrame, trials: Sequence[Trial], fixed: Collection[str]
    ) -> None:
        self.fixed, self.readings = fixed, readings
        self._misfit = Misfit(readings, trials[0].setting.blocks)
        best = next((trial for trial in trials if trial.fits), trials[0])
        self.cutoff = best.loss + margin_for(readings)
        self.kept = [trial for trial in trials if trial.loss <= self.cutoff]
        # The trials used quick_search, so the chosen setting is checked with Algorithm 1 itself.
        for setting in self._preferred_settings(best)[:_MOST_JUDGED]:
            self._judge(setting)
            if self.fits:
                break
        else:
            self._judge(best.setting)
        self._take_tie_break(self.allowed("tie_break")[-1])
        self.contradiction = None if self.fits else contradiction(readings, self.scenario)

    def _preferred_settings(self, best: Trial) -> list[Scenario]:
        """The setting of our figures if the readings allow it, and then those most like it."""
        ours = as_in_our_figures(best.setting, self.fixed)
        block = min(ours.early_block, ours.blocks)
        is_allowed = any(
            trial.setting.replace(early_block=ours.early_block) == ours
            and trial.by_block[block - 1] <= self.cutoff
            and trial.misses <= best.misses
            for trial in self.kept
        )

        def differences(trial: Trial) -> list[bool]:
            keys = (*WORD_KEYS, "grid_step", *WEIGHT_NAMES)
            return [getattr(trial.setting, key) != getattr(ours, key) for key in keys]

        fitting = [trial for trial in self.kept if trial.fits]
        as_good = [t for t in fitting if t.loss <= best.loss + 1 and t.misses <= best.misses]
        settings = [trial.setting for trial in sorted(as_good, key=differences) + fitting]
        return list(dict.fromkeys([ours, *settings] if is_allowed else settings))

    def _judge(self, setting: Scenario) -> None:
        self.scenario, self.block_4c = setting, min(setting.early_block, setting.blocks)
        self.runs: dict[int, Block] = {}
        for v in set(self._misfit.index.tolist()):
            case = setting.replace(controllability_index=v, tie_break="slot_access")
            self.runs[v] = walk(case, chooser(case, search_grid(case)))
        off = np.abs(residual(self._misfit.ends(self.runs, self.block_4c)))
        self.readings = self.readings.assign(tolerances_off=off, agrees=off <= 1)
        self.fits = self._misfit.is_fit(off > 1)

    def _take_tie_break(self, tie_break: str) -> None:
        """The tie-break changes how δ_B and δ_S are plotted, and no other result."""
        self.scenario = self.scenario.replace(tie_break=tie_break)
        for v, run in self.runs.items():
            case, rows = run.scenario.replace(tie_break=tie_break), np.column_stack(run.access)
            pasts = [Past(*past) for past in np.column_stack(run.past)]
            drawn = [
                as_reported(case, *block)
                for block in zip(pasts, map(Access._make, rows), strict=True)
            ]
            self.runs[v] = all_blocks(case, pasts, drawn)

    def _blocks_of(self, rows: pd.DataFrame) -> pd.Series:
        block = rows["block"].mask(rows["figure"] == "4c", self.block_4c)
        return block.fillna(self.scenario.blocks).clip(1, self.scenario.blocks)

    def _tie_breaks(self) -> list[str]:
        """The tie-breaks that draw δ_B and δ_S most as they were read. That of our figures is last.

        They differ only while the waiting controllers always send and P_O is not yet near 1.
        """
        rows = self.readings[self.readings["curve"].isin(WAITING_ACCESS)]
        votes_for_blocks = 0
        for row, block in zip(rows.to_dict("records"), self._blocks_of(rows), strict=True):
            run, at = self.runs[row["v"]], round(block) - 1
            if is_tied(run)[at] and np.asarray(run.past.ever)[at] < NEAR_ONE:
                shows_blocks = (row["value"] > 0.5) == (row["curve"] == "block_access")
                votes_for_blocks += 1 if shows_blocks else -1
        if votes_for_blocks == 0:
            return list(WORD_KEYS["tie_break"])
        return ["block_access_first" if votes_for_blocks > 0 else "slot_access"]

    def disagreeing(self) -> pd.DataFrame:
        """The readings that miss, with the worst first, beside the fitted values."""
        rows = self.readings[~self.readings["agrees"]]
        every_block = np.arange(1, self.scenario.blocks + 1)
        fitted = [
            np.interp(block, every_block, self.curve(v, name))
            for v, name, block in zip(rows["v"], rows["curve"], self._blocks_of(rows), strict=True)
        ]
        table = rows.assign(fitted=fitted).sort_values("tolerances_off", ascending=False)
        shown = ["place", "figure", "curve", "v", "block", "value", "fitted", "tolerances_off"]
        return table[shown]

    def curve(self, v: int, name: str) -> FloatArray:
        """A fitted curve by block, in its own unit. It is NaN where it is not defined."""
        values = curve_of(self.runs[v], name)
        return np.exp(np.where(values < 700, values, np.nan)) if name in LATENCIES else values

    def allowed(self, name: str) -> list[Any]:
        """The two ends of a number's range, or else every value that is still possible."""
        if name in self.fixed:
            return [getattr(self.scenario, name)]
        if name == "link_distance":
            return self._allowed_distances()
        if name == "early_block":
            least = np.min([trial.by_block for trial in self.kept], axis=0)
            return [int(block) + 1 for block in np.flatnonzero(least <= self.cutoff)]
        if name == "tie_break":
            return self._tie_breaks()
        if only_limits(self.readings):
            return [0.0, 1.0] if name in WEIGHT_NAMES else list(self._tried(name, ["threshold"]))
        values = sorted({getattr(trial.setting, name) for trial in self.kept})
        if name == "block_success_reading" and "corrected" in self.allowed("equations"):
            return list(WORD_KEYS[name])
        if name in WEIGHT_NAMES:
            # Widen the range to the next grid values, since no weight between them was tried.
            below = [weight for weight in WEIGHTS if weight < values[0]]
            above = [weight for weight in WEIGHTS if weight > values[-1]]
            return [max(below, default=0.0), min(above, default=1.0)]
        return values

    @staticmethod
    def _tried(name: str, cdf_readings: list[str]) -> Sequence[Any]:
        if name != "grid_step":
            return WORD_KEYS[name]
        return max(map(steps_for, cdf_readings), key=len)

    def _allowed_distances(self) -> list[float]:
        ends = []
        for trial in self.kept:
            # Widen the range to the first distance on each side whose loss exceeds the cutoff.
            inside = np.flatnonzero(trial.nearby <= self.cutoff)
            first, last = max(inside[0] - 1, 0), min(inside[-1] + 1, len(trial.nearby) - 1)
            ends += [trial.distances[first], trial.distances[last]]
        if only_limits(self.readings):
            ends += self._distances_for_any_access()
            if "rank" in self.allowed("cdf_reading"):
                ends.append(max(ends) / np.sqrt(1 - _UNSEEN_SILENT_SHARE))
        rounded_outwards = np.floor(10 * min(ends)) / 10, np.ceil(10 * max(ends)) / 10
        return [float(end) for end in np.clip(rounded_outwards, *DISTANCES)]

    def _distances_for_any_access(self) -> list[float]:
        """The limits give only δ_C·ϱ. Above a load of 1, that leaves a range of loads open."""
        run = self.runs[min(self.runs)]
        rate = float((run.access.post_access * run.slot_success)[-1])
        if not 0 < rate < 1 / np.e or load(self.scenario) == 0:
            return []
        least, most = loads_for(rate)
        loads = np.array([least - TOLERANCE, most * (1 + TOLERANCE)])
        return list(self.scenario.link_distance * np.sqrt(loads / load(self.scenario)))

    def in_words(self, name: str) -> str:
        if name in self.fixed:
            return "held fixed"
        allowed = self.allowed(name)
        if name == "link_distance":
            is_open, text = allowed[1] > 3 * allowed[0], "{:g} to {:g}".format(*allowed)
        elif name in WEIGHT_NAMES:
            # The least weight that was tried is all but 0, and the paper's are below 1.
            is_open = allowed[0] <= WEIGHTS[0] and allowed[1] >= 1
            text = "{:g} to {:g}".format(*allowed)
        elif name == "early_block":
            blocks = pd.RangeIndex(1, self.scenario.blocks + 1).to_series()
            is_open, text = len(allowed) == len(blocks), stretches(blocks.isin(allowed))
        else:
            is_open = set(allowed) >= set(self._tried(name, self.allowed("cdf_reading")))
            text = " or ".join(map(str, allowed))
        return NOT_DETERMINED if is_open else text

    def ranges(self) -> pd.DataFrame:
        rows = [(name, str(getattr(self.scenario, name)), self.in_words(name)) for name in SEARCHED]
        return pd.DataFrame(rows, columns=["parameter", "best", "the readings allow"])

    @cached_property
    def next_reading(self) -> dict[str, Any] | None:
        return most_telling([trial.setting for trial in self.kept], self.readings)

    def headline(self) -> str:
        count, misses = len(self.readings), int((~self.readings["agrees"]).sum())
        if self.contradiction:
            return self.contradiction.headline
        if not self.fits:
            return (
                f"The search found no setting that fits. The closest misses {misses} of {count} "
                "readings."
            )
        text = (
            f"A setting fits {count - misses} of {count} readings, with a link distance of "
            f"{self.scenario.link_distance:g} m (range: {self.in_words('link_distance')})."
        )
        if self.scenario == Scenario.paper():
            text += " It is the scenario of our own figures."
        return text

    def advice(self) -> str:
        if self.contradiction:
            return f"{self.contradiction.reason} Check those readings, and the v of each."
        if not self.fits:
            return (
                "This is no finding against the paper, because the search can miss a setting. "
                "Check the readings that miss. If you know a parameter, fix it in a scenario file, "
                "so that the search can spend its effort on the others."
            )
        if not (wanted := self.next_reading):
            return "No one further reading of those that we tried would narrow the ranges."
        text = f"To narrow the ranges most, read {wanted['curve']} for v = {wanted['v']}"
        if wanted["block"]:
            text += f" at block {wanted['block']}"
        text += f" off Fig. {wanted['figure']}"
        if wanted["curve"] in WAITING_ACCESS:
            [partner] = set(WAITING_ACCESS) - {wanted["curve"]}
            text += f", with {partner} beside it"
        return f"{text}."

    def save(self, output_dir: str) -> None:
        if not output_dir:
            return
        report: dict[str, Any] = {
            "fits": self.fits,
            "contradiction": self.contradiction and self.contradiction._asdict(),
            "headline": self.headline(),
            "best": {name: getattr(self.scenario, name) for name in SEARCHED},
            "ranges": None,
            "next_reading": None,
            "readings": len(self.readings),
            "disagreeing": json.loads(self.disagreeing().to_json(orient="records")),
        }
        note, summary = "The closest setting. It does NOT fit.", [self.headline(), self.advice()]
        if self.fits:
            report["ranges"] = {
                name: {"allowed": self.allowed(name), "in_words": self.in_words(name)}
                for name in SEARCHED
            }
            report["next_reading"], note = self.next_reading, "Fitted to readings."
            summary.insert(1, self.ranges().to_string(index=False))
        files = {
            "report.json": json.dumps(report, indent=1),
            "scenario.yaml": f"# {note} See report.html.\n{scenario_yaml(self.scenario)}",
            "headline.txt": "\n".join(summary),
        }
        publish({user_path(output_dir) / name: text.encode() for name, text in files.items()})
