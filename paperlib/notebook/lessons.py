"""What a lesson needs beside its figures: its scenario, and a check on the reader's own lines."""

import dataclasses
from collections.abc import Mapping
from html import escape
from typing import Any

from paperlib.base.locations import PAPER_SCENARIO
from paperlib.base.reading import PathLike
from paperlib.base.scenario import Scenario, differences, given_fields
from paperlib.base.validation import InputError
from paperlib.checks.comparison import agree
from paperlib.notebook.cells import emit, say_other_values
from paperlib.notebook.parameters import KEY_OF_PARAMETER, SCENARIO_KEY, injected_parameters
from paperlib.studies.claims import require_checkable


class ExperimentError(AssertionError):
    """The reader's lines no longer compute what the library does."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback."""
        return [str(self)]


def hold_to_library(name: str, yours: Any, ours: Any) -> None:
    """``yours`` comes from the reader's function ``name``, and ``ours`` from the library."""
    try:
        same = agree(name, yours, ours, 1e-9).passed
    except (TypeError, ValueError):
        same = False
    if not same:
        raise ExperimentError(
            f"Your {name} no longer gives what paperlib gives. That is just what an experiment "
            "should do, and nothing is broken. Undo your edit to return to the derivation above."
        )
    text = f"Your {name} agrees with paperlib."
    emit({"text/html": f"<p>{escape(text)}</p>", "text/plain": text})


def hold_solution(number: int, *values: str) -> None:
    """Record the values that a solution quotes. A test reads them, and a reader sees nothing."""
    text = " | ".join([f"Solution {number}", *values])
    emit({"text/html": "<span hidden></span>", "text/plain": f"\n{text}\n"})


def scenario_with(
    changes: Mapping[str, Any], scenario_file: str, output_dir: str, **defaults: Any
) -> Scenario:
    """The file's scenario, or ``Scenario()``, with the changes that a reader typed or injected."""
    # An experiment that was left in a notebook must not reach a saved result.
    if changes and output_dir:
        raise InputError("set changes back to {} in the notebook, and use a scenario file")
    return Scenario(**defaults | chosen_fields(changes, scenario_file))


def chosen_fields(changes: Mapping[str, Any], scenario_file: PathLike) -> dict[str, Any]:
    """What the file sets. The typed changes win over it, and papermill's values over both."""
    injected = given_fields(None, injected_parameters().settings)
    return {**given_fields(scenario_file), **changes, **injected}


def figure_scenario(changes: Mapping[str, Any], scenario_file: str, output_dir: str) -> Scenario:
    """The scenario of the file, or of paper.yaml, with the changes that a reader typed or injected.

    The output tells the reader which values are not ours, and records for the caller which were
    used. ``output_dir`` is ignored, but the copies that users made of figure5.ipynb pass it.
    """
    scenario = Scenario(**chosen_fields(changes, scenario_file or PAPER_SCENARIO))
    proof = {SCENARIO_KEY: dataclasses.asdict(scenario)}
    if other := differences(scenario):
        say_other_values(other, **proof)
    elif scenario_file:
        emit({"text/plain": "The scenario in the file is that of our figures."}, proof)
    return scenario


def lesson_scenario(scenario_file: str, **parameters: Any) -> Scenario:
    """``figure_scenario`` for a lesson that lists some scenario keys among its parameters.

    A parameter wins over the file only if it was given to papermill, or edited in the notebook.
    """
    values = {KEY_OF_PARAMETER.get(name, name): value for name, value in parameters.items()}
    edited = {key: value for key, value in values.items() if value != getattr(Scenario(), key)}
    scenario = figure_scenario(edited, scenario_file, "")
    require_checkable(scenario)
    return scenario
