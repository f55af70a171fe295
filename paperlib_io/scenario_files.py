"""A scenario as the commands read it and write it."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import yaml

from paperlib.base.reading import PathLike, naming
from paperlib.base.scenario import Scenario, given_fields


def load_scenario(
    path: PathLike | None, settings: Mapping[str, str] = {}, **defaults: Any
) -> Scenario:
    """The scenario of ``given_fields``. ``defaults`` fill what neither sets."""
    fields = defaults | given_fields(path, settings)
    with naming(None if settings else path):
        return Scenario(**fields)


def scenario_yaml(scenario: Scenario) -> str:
    return yaml.safe_dump(dataclasses.asdict(scenario), sort_keys=False)
