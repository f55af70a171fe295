"""The parameters of one study: the paper's where it gives them, ours where it does not."""

import dataclasses
import functools
import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from paperlib.base import limits
from paperlib.base.reading import PathLike, naming, plain_key, read_mapping
from paperlib.base.scenario_keys import OTHER_UNITS, field_and_number, require_known_keys
from paperlib.base.validation import InputError, one_of, positive, real, shown, whole

# The keys whose value is a word.
CHOICES = {
    "equations": ("printed", "corrected"),
    "cdf_reading": ("threshold", "empirical", "rank"),
}
WORD_KEYS = CHOICES | {
    "block_success_reading": ("eq19", "exact"),
    "tie_break": ("slot_access", "block_access_first"),
}
INFERRED = ("link_distance", "latency_weight", "control_latency_weight", "grid_step")
_Class = TypeVar("_Class", bound=type)


def _naming_wrong_fields(cls: _Class) -> _Class:
    """Turn the TypeError for a wrong field into a ValueError, and keep the class's signature."""
    generated = cls.__init__  # type: ignore[misc]

    @functools.wraps(generated)
    def checked(self: Any, /, *unnamed: Any, **fields: Any) -> None:
        if unnamed:
            raise InputError(
                "Scenario takes its fields by name, as in Scenario(blocks=50); to read a file, "
                "use Scenario.from_file(path)"
            )
        require_known_keys("scenario field", fields, _FIELDS)
        generated(self, **fields)

    cls.__init__ = checked  # type: ignore[misc]
    return cls


@_naming_wrong_fields
@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The parameters of one study. A scenario is validated when it is made, and never changes.

    ``Scenario()`` has the values of the paper's Section IV, values that we inferred for what the
    paper omits, and the corrected equations. ``Scenario.paper()`` has the equations as printed.

    Controllers lie at random in a plane, and each sends packets to the *actuator* of its machine.
    ``help(evaluate)`` explains slots, blocks, runs and the score. *Algorithm 1* is ``optimize``.

    Parameters
    ----------
    block_length : int
        T, the slots in a block.
    controllability_index : int
        v, the packets that must arrive in a row, from 1 to T.
    density : float
        λ, the controllers per m².
    path_loss_exponent : float
        α, which says how fast the power falls with the distance. It must exceed 2.
    sinr_threshold : float
        γ, the least ratio of signal to interference and noise. It is linear, and not in dB.
    transmit_power_dbm : float
        ξ, the power of a sender, in dBm.
    noise_power_w : float
        N₀, the power of the noise, in watts.
    latency_threshold : float
        η, the longest wait that the score rewards: in slots for a packet, in blocks for a run.
    blocks : int
        K, the number of blocks.
    link_distance : float
        r₀, the metres from a controller to its actuator. Inferred.
    latency_weight : float
        ρ₁, the weight of an arrival in the score, from 0 to 1. Inferred.
    control_latency_weight : float
        ρ₂, the weight of a timely run in the score, from 0 to 1. Inferred.
    grid_step : float
        The step of Algorithm 1's grid, which must divide 1. Inferred.
    equations : {"corrected", "printed"}
        Whether Eqs. (12) to (14) and (20) are used as the errata correct them, or as they stand.
    cdf_reading : {"threshold", "empirical", "rank"}
        How the objective tests a latency: against η, by the share of the candidates that meet η, or
        by its rank among the candidates. Inferred.
    early_block : int
        The block that Fig. 4(c) shows. Inferred.
    block_success_reading : {"exact", "eq19"}
        Whether the chance of an arrival is the true one, or the denominator of Eq. (19). Inferred.
    tie_break : {"block_access_first", "slot_access"}
        Whether Algorithm 1 writes "send in every slot" as δ_B = 1 until 99% of the controllers
        have had a run, or always as δ_S = 1. Inferred.

    Examples
    --------
    >>> from paperlib import Scenario
    >>> scenario = Scenario(link_distance=60)
    >>> scenario.link_distance, scenario.block_length
    (60.0, 5)
    """

    block_length: int = 5
    controllability_index: int = 3
    density: float = 1e-4
    path_loss_exponent: float = 3.0
    sinr_threshold: float = 0.1
    transmit_power_dbm: float = 40.0
    noise_power_w: float = 1e-17
    latency_threshold: float = 3.0
    blocks: int = 400
    link_distance: float = 81.0
    latency_weight: float = 0.1
    control_latency_weight: float = 0.1
    grid_step: float = 0.05
    equations: str = "corrected"
    cdf_reading: str = "threshold"
    early_block: int = 100
    block_success_reading: str = "exact"
    tie_break: str = "block_access_first"

    def __post_init__(self) -> None:
        for name in _FIELDS:
            object.__setattr__(self, name, _checked(name, getattr(self, name)))
        if self.controllability_index > self.block_length:
            raise InputError(
                f"controllability_index ({self.controllability_index}) exceeds block_length "
                f"({self.block_length}), so no run fits in a block; lower one or raise the other"
            )
        limits.BLOCK_LENGTH.check(self.block_length)
        limits.BLOCKS.check(self.blocks)
        limits.SLOTS.check(self.blocks * self.block_length)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A field that a pickle lacks would silently take today's default.
        if state.keys() != _FIELDS.keys():
            raise InputError("this Scenario is too old", "use python -m tools.upgrade_pickle")
        vars(self).update(state)

    @classmethod
    def paper(cls) -> Self:
        """The scenario of our Figs. 4 and 5, which keep the paper's two errors.

        Use it to redraw or examine the paper. ``help(evaluate)`` says what the errors cost.

        Returns
        -------
        Scenario
            It differs from ``Scenario()`` only in ``equations``.

        Examples
        --------
        >>> from paperlib import Scenario
        >>> Scenario.paper() == Scenario(equations="printed")
        True
        """
        return cls(equations="printed")

    @classmethod
    def from_file(cls, path: PathLike) -> Self:
        """Read a scenario from YAML or JSON.

        Parameters
        ----------
        path : str or os.PathLike
            A file with any of the fields. It may give ``sinr_threshold_db``,
            ``noise_power_dbm`` or ``transmit_power_w`` in place of the field in the other unit.

        Returns
        -------
        Scenario
            A field that the file leaves out has its value in ``Scenario()``.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> from paperlib import Scenario
        >>> path = pathlib.Path(tempfile.mkdtemp(), "mine.yaml")
        >>> _ = path.write_text("sinr_threshold_db: -20")
        >>> Scenario.from_file(path).sinr_threshold
        0.01
        """
        with naming(path):
            return cls(**_fields_in_file(path))

    def replace(self, **changes: Any) -> Self:
        """Copy the scenario, with some fields changed.

        Parameters
        ----------
        **changes
            New values, by the names of the fields.

        Returns
        -------
        Scenario
            The copy, which is validated again.

        Examples
        --------
        >>> from paperlib import Scenario
        >>> Scenario().replace(controllability_index=5).controllability_index
        5
        """
        return type(self)(**{name: getattr(self, name) for name in _FIELDS} | changes)


# The type of a field decides how it is read and checked.
_FIELDS = {field.name: field.type for field in dataclasses.fields(Scenario)}
SCENARIO_KEYS = (*_FIELDS, *OTHER_UNITS)


def require_scenario(scenario: object) -> None:
    if not isinstance(scenario, Scenario):
        raise InputError(
            f"scenario must be a Scenario, not {shown(scenario)}; use Scenario.from_file(path) for "
            "a file, or Scenario(**fields) for a mapping"
        )


def given_fields(path: PathLike | None, settings: Mapping[str, str] = {}) -> dict[str, Any]:
    """The fields that a file sets, if there is one. ``settings`` win, and are read like a file."""
    with naming(path):
        in_file = _fields_in_file(path) if path else {}
    return in_file | _as_fields(settings)


def differences(scenario: Scenario, other: Scenario | None = None) -> dict[str, tuple[Any, Any]]:
    """Each field that differs, with its two values. ``other`` defaults to ``Scenario.paper()``."""
    other = other or Scenario.paper()
    pairs = {name: (getattr(scenario, name), getattr(other, name)) for name in _FIELDS}
    return {name: (here, there) for name, (here, there) in pairs.items() if here != there}


def _checked(name: str, value: object) -> object:
    match name:
        case _ if _FIELDS[name] is int:
            return whole(name, value)
        case _ if _FIELDS[name] is str:
            return one_of(name, value, WORD_KEYS[name])
        case "latency_weight" | "control_latency_weight":
            return real(name, value, 0, 1)
        case "density" | "latency_threshold":
            return real(name, value, 0)
        case "link_distance":
            return positive(name, value)
        case "grid_step":
            return _grid_step(positive(name, value))
    number = real(name, value)
    if name == "path_loss_exponent" and number <= 2:
        raise InputError(f"{name} must exceed 2, or interference is infinite; it is {number:g}")
    if name == "sinr_threshold" and number <= 0:
        raise InputError(
            f"{name} is a linear ratio above 0, not {number:g}; "
            "if that is in dB, use the file key sinr_threshold_db"
        )
    if name == "noise_power_w" and number < 0:
        raise InputError(
            f"{name} is in watts and cannot be {number:g}; "
            "if that is in dBm, use the file key noise_power_dbm"
        )
    return number


def _grid_step(step: float) -> float:
    intervals = 1 / step
    limits.GRID_POINTS.check(intervals - 1e-6)
    if not math.isclose(intervals, round(intervals), rel_tol=1e-9):
        raise InputError(f"grid_step must divide 1, as 0.1, 0.05 and 0.01 do; {step:g} does not")
    return step


def _fields_in_file(path: PathLike) -> dict[str, Any]:
    entries = read_mapping(path)
    if not entries:
        warnings.warn(f"{path} sets nothing, so every value is the default", stacklevel=3)
    return _as_fields(entries)


def _as_fields(entries: Mapping[str, object]) -> dict[str, Any]:
    require_known_keys("key", entries, SCENARIO_KEYS)
    fields: dict[str, Any] = {}
    for key, text in entries.items():
        if _FIELDS.get(key) is str:
            fields[key] = plain_key(text) if isinstance(text, str) else text
        else:
            field, number = field_and_number(key, text)
            if field != key and field in entries:
                raise InputError(f"{key} and {field} give the same quantity; keep only one")
            fields[field] = number
    return fields
