"""What the two design reports share: the control laws, the plant's facts, remedies and files.

A report is about one control law, which the user chose. It works out the other laws too, so that
it can say whether one of them would do better.
"""

import math
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from paperlib.base.arrays import FloatArray
from paperlib.base.locations import user_path
from paperlib.base.outputs import csv_bytes
from paperlib.base.policy import policy_table, schedule
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError, whole
from paperlib_extensions.design import gain_tables, remedies
from paperlib_extensions.design.common_access import ENOUGH, Choice, scenario_for
from paperlib_extensions.design.criterion import Criterion
from paperlib_extensions.design.error_size import ErrorSize
from paperlib_extensions.design.remedies import Remedy
from paperlib_extensions.network.arrivals import Arrivals
from paperlib_extensions.network.radio import decibels, radio_in_words
from paperlib_extensions.plants.control_law import ControlLaw
from paperlib_extensions.plants.diagnosis import ERROR_IS_HIDDEN, ROUND_OFF_CURE
from paperlib_extensions.plants.known_laws import LAWS
from paperlib_extensions.plants.plant import Plant, law_for, time_base
from paperlib_io.publishing import publish
from paperlib_io.scenario_files import scenario_yaml
from paperlib_io.tables.recorded_scenario import DESIGN_SCENARIO

# With this radius the error takes a million blocks to fall.
_BARELY_DECAYING = 1 - 1e-6


def percent(share: float) -> str:
    """A share as text. It is never rounded up to 95% or to 100%, which read as promises."""
    rounded = round(share, 3)
    if share > 0 and rounded == 0:
        return "under 0.1%"
    if share < rounded and rounded in (ENOUGH, 1):
        rounded -= 0.001
    return f"{100 * rounded:.4g}%"


def limit_text(field: str, limit: Remedy) -> str:
    """The largest value of a scenario's field that works, in words and with its unit."""
    if limit.value == math.inf:
        return "no limit found"
    if limit.value == 0:
        return "none is low enough"
    if field == "sinr_threshold":
        return f"{limit.value:g} ({decibels(limit.value)}) or less"
    unit = {"density": "per m²", "link_distance": "m"}[field]
    return f"{limit.value:g} {unit} or less"


class Report(ABC):
    CRITERION: type[Criterion]
    """Whether this kind of report keeps a safety margin."""
    CHANGEABLE: tuple[str, ...]
    """The fields of the scenario that a remedy may lower."""

    def __init__(
        self, plant: Plant, scenario: Scenario, seed: int, control_law: str, progress: bool
    ) -> None:
        self.plant, self.seed, self.progress = plant, whole("seed", seed, 0), progress
        self.scenario = scenario_for(plant, scenario, control_law)
        self._largest: dict[tuple[str, str], Remedy] = {}
        self.announce("Analysing the plant")
        self.law = law_for(plant, scenario.block_length, control_law)
        # Each of these is by the law's name, with the chosen law first.
        self.criteria = {control_law: self.CRITERION(self.law, plant.noise_covariance)}
        self.obstacles: dict[str, str] = {}
        for name in LAWS:
            if name != control_law:
                self._add_other_law(name)
        self.laws = {name: criterion.law for name, criterion in self.criteria.items()}

    def _add_other_law(self, name: str) -> None:
        """Another law that cannot serve this plant is no reason to refuse the report."""
        try:
            law = law_for(self.plant, self.scenario.block_length, name)
            # A law computes lazily, so this call makes it fail now if it is going to.
            law.steered_radius_at(0)
            self.criteria[name] = self.CRITERION(law, self.plant.noise_covariance)
        except InputError as error:
            self.obstacles[name] = error.cause

    @abstractmethod
    def headline(self) -> str: ...

    @abstractmethod
    def find_access(self, criterion: Criterion, scenario: Scenario) -> str | None:
        """Describe an access that makes enough loops stable, or give None if there is none."""

    @abstractmethod
    def share(self, control_law: str) -> float:
        """The share of stable loops, with the access that this report recommends for that law."""

    @abstractmethod
    def arrivals(self, control_law: str) -> Arrivals:
        """The arrivals of every link, with the access that this report recommends for that law."""

    @abstractmethod
    def typical_rate(self, control_law: str) -> float:
        """The median arrival rate of the links that this law serves."""

    @abstractmethod
    def stable_errors_with(self, size: ErrorSize) -> FloatArray:
        """The rms errors of the loops that the law of ``size`` makes stable."""

    @cached_property
    def stable_errors(self) -> FloatArray:
        return self.stable_errors_with(self.error_size)

    @cached_property
    def error_size(self) -> ErrorSize:
        return ErrorSize(self.plant, self.law)

    def errors(self) -> pd.DataFrame:
        return self.error_size.table(self.stable_errors)

    @abstractmethod
    def left_alone(self) -> str | None:
        """For a plant that is stable with no control: a sentence on the loops best left alone."""

    def with_errors(self, result: str) -> str:
        """The sentence ``result``, with what a reader must know beside it.

        If the plant is stable with no control, that is said first. A warning comes last if the
        errors are large.
        """
        sentences = [result, self.error_size.warning(self.stable_errors)]
        if self.law.stable_when_silent:
            error = self.criteria[self.law.name].silent_error
            noise = "" if self.error_size.has_noise else " for unit noise"
            size = f", with an rms error of {error:.3g}{noise}" if np.isfinite(error) else ""
            sentences[:0] = f"The plant is stable with no control at all{size}.", self.left_alone()
        return " ".join(filter(None, sentences))

    @property
    def other_laws(self) -> list[ControlLaw]:
        return [law for law in self.laws.values() if law is not self.law]

    @property
    def law_with_gain(self) -> ControlLaw | None:
        """The chosen law if it uses a gain, and else the first other law that does."""
        return next((law for law in self.laws.values() if law.uses_gain), None)

    def announce(self, stage: str) -> None:
        if self.progress:
            print(f"{stage} ...", file=sys.stderr, flush=True)

    def other_laws_in_words(self, results: dict[str, str]) -> str:
        """The sentences that follow the chosen law's result. ``results`` has each law's."""
        others = {law.name: results[law.name] for law in self.other_laws} | self.obstacles
        sentences = [f"Under {LAWS[name].title}, {text}." for name, text in others.items()]
        best = max(self.laws, key=self.share)
        if self.share(best) > self.share(self.law.name):
            size = ErrorSize(self.plant, self.laws[best])
            sentences += [
                f"To serve the larger number, run again with the control law {best}.",
                size.in_words(self.stable_errors_with(size), self.error_size),
            ]
        return " ".join(sentences)

    def own_cautions(self) -> list[str]:
        """The warnings that only this kind of report can have."""
        return []

    @cached_property
    def cautions(self) -> list[str]:
        cautions = self.own_cautions()
        undecided = self.criteria[self.law.name].undecided(self.arrivals(self.law.name)).mean()
        if undecided:
            raise InputError(
                f"for {undecided:.1%} of loops the verdict is within round-off; {ROUND_OFF_CURE}"
            )
        if np.isnan(self.stable_errors).any():
            cautions.append(f"the rms error is missing where {ERROR_IS_HIDDEN}")
        for law in self.laws.values():
            if law.uses_gain and law.radius(Arrivals(np.ones(1))) > _BARELY_DECAYING:
                cautions.append(
                    f"under {law.title} the error takes over a million blocks to fall, even on a "
                    "perfect link; if the inputs are in small units, give a smaller input_weight"
                )
        return cautions

    def channel(self) -> str:
        return radio_in_words(self.scenario)

    def facts_table(self, network: dict[str, str]) -> pd.DataFrame:
        """A table of facts about the plant, followed by those in ``network``."""
        plant = self.plant
        facts = {
            "Plant": plant.name,
            "Source": plant.source or "not given",
            "States, inputs": "{}, {}".format(*plant.B.shape),
            "Controllability index": str(plant.controllability_index),
        }
        if hidden := len(self.law.dynamics.parts.hidden_A):
            facts["States that no input reaches"] = (
                f"{hidden}, stable; no radius is below {self.law.hidden_radius:.4g}"
            )
        facts["Radius with no control"] = _silent_radius_text(self.law)
        for law in self.laws.values():
            facts[f"Arrival rate needed by {law.title}"] = _needed_rate_text(law)
        facts |= network
        return pd.DataFrame({"Quantity": list(facts), "Value": list(facts.values())})

    def radii(self) -> pd.DataFrame:
        """The radius under each law, against the arrival rate of independent slots."""
        rates = np.linspace(0, 1, 101)
        by_law = {law.title: law.radius(Arrivals(rates)) for law in self.laws.values()}
        return pd.DataFrame(by_law, rates)

    def largest(self, field: str, control_law: str = "") -> Remedy:
        """The largest value of a scenario's field at which enough loops are stable."""
        name = control_law or self.law.name
        if (field, name) not in self._largest:
            self._announce_remedy(field, self.laws[name])
            self._largest[field, name] = remedies.largest(
                field, self.criteria[name], self.scenario, self.find_access
            )
        return self._largest[field, name]

    def remedies(self) -> pd.DataFrame:
        """One row for each change that was tried. A change of control law comes first."""
        rows = list(self._remedy_rows(self.law))
        for other in self.other_laws:
            if self.share(other.name) >= ENOUGH:
                switch = other.title, "control_law", self.law.name, other.name, "no other change"
                rows.insert(0, switch)
            elif self.law.needs_runs and not other.needs_runs:
                # The more tolerant law may get there with a smaller change.
                rows += self._remedy_rows(other)
        return pd.DataFrame(rows, columns=["Under", "Change", "Now", "Stable at", "With"])

    def _remedy_rows(self, law: ControlLaw) -> Iterator[tuple[str, str, float | str, str, str]]:
        plant, scenario, criterion = self.plant, self.scenario, self.criteria[law.name]
        for field in self.CHANGEABLE:
            limit = self.largest(field, law.name)
            found = limit_text(field, limit)
            yield law.title, field, getattr(scenario, field), found, limit.access or ""
        if law.needs_runs:
            self._announce_remedy("block_length", law)
            length = remedies.block_length(plant, criterion, scenario, self.find_access)
            yield law.title, "block_length", law.block_length, *_found(length, " slots")
        if plant.sample_time:
            self._announce_remedy("sample_time", law)
            time = remedies.sample_time(plant, criterion, scenario, self.find_access)
            yield law.title, "sample_time", plant.sample_time, *_found(time)

    def _announce_remedy(self, field: str, law: ControlLaw) -> None:
        self.announce(f"Trying other values of {field} under {law.title}")

    def gains(self) -> pd.DataFrame:
        """The table of ``gain.csv``."""
        assert self.law_with_gain
        return gain_tables.by_rate(self.law_with_gain)

    def write_files(self, output_dir: str, choice: Choice, tables: dict[str, pd.DataFrame]) -> None:
        """Write the files of every report, with ``choice`` as its policy, and also ``tables``."""
        _, rows = schedule(self.scenario, choice.policy)
        tables = tables | {"policy.csv": policy_table(rows)}
        summary = [time_base(self.plant), f"Channel: {self.channel()}", self.headline()]
        summary += [f"Warning: {caution}." for caution in self.cautions]
        files = {name: csv_bytes(table, self.scenario) for name, table in tables.items()}
        if self.law_with_gain:
            # A gain follows from the plant and the arrival rate, so it needs no scenario.
            files["gain.csv"] = csv_bytes(self.gains())
        files[DESIGN_SCENARIO] = scenario_yaml(self.scenario).encode()
        files["headline.txt"] = "\n".join(summary).encode()
        publish({user_path(output_dir) / name: content for name, content in files.items()})


def _found(remedy: Remedy | None, unit: str = "") -> tuple[str, str]:
    """The value that works and the access with which it does, as two cells of a table."""
    if remedy is None:
        return "none found", ""
    return f"{remedy.value:g}{unit}", remedy.access or ""


def _silent_radius_text(law: ControlLaw) -> str:
    [radius] = law.radius(Arrivals(np.zeros(1)))
    if abs(radius - 1) < 1e-9:
        return f"{radius:.9g}, on the very edge: not stable"
    # Near 1, four digits would not show on which side it is.
    return f"{radius:.4g}" if abs(radius - 1) > 1e-3 else f"{radius:.9g}"


def _needed_rate_text(law: ControlLaw) -> str:
    if not len(law.edges):
        return "none"
    text = f"above {law.needed_rate:.4f}" if law.needed_rate > 5e-5 else "any above 0"
    if law.stable_when_silent:
        text += ", or none at all"
    return text
