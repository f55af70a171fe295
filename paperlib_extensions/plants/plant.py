"""A linear plant, Eq. (1): how a user gives one, and what they can ask of it.

The constructor validates the matrices, samples a continuous-time plant, and finds the input that
holds the target. Questions about stability go to one of the control laws.
"""

from __future__ import annotations

import warnings
from itertools import combinations
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from paperlib.base.arrays import FloatArray
from paperlib.base.limits import BLOCK_LENGTH
from paperlib.base.reading import PathLike, naming
from paperlib.base.validation import (
    InputError,
    as_pandas,
    flag,
    label,
    one_of,
    positive,
    probabilities,
    real_array,
    whole,
)
from paperlib_extensions import limits
from paperlib_extensions.network.arrivals import Arrivals
from paperlib_extensions.plants import diagnosis
from paperlib_extensions.plants.control_law import ControlLaw
from paperlib_extensions.plants.dynamics import Dynamics
from paperlib_extensions.plants.files.fields import BOTH_TIME_BASES, read_plant_fields
from paperlib_extensions.plants.files.workspace import TIME_BASE_CURES
from paperlib_extensions.plants.known_laws import LAWS
from paperlib_extensions.plants.reachable import feeds, split
from paperlib_extensions.plants.second_moments import is_positive_definite


class Plant:
    """A linear plant, x(t+1) = A x(t) + B u(t) + noise, which takes one step in each slot: Eq. (1).

    The *plant* is the machine that is steered, and a *slot* is the time of one packet. A *control
    law* says what is sent. The paper's law sends a plan of several inputs, which must all arrive
    in a row. Our loss-aware law sends a gentle correction in every slot.

    Parameters
    ----------
    A : array_like
        The n × n matrix of the state. Every mode that no input reaches must be stable.
    B : array_like
        The n × m matrix of the inputs. A flat list is one column.
    sample_time : float, optional
        The length of a slot, in the plant's unit of time. It says that A and B are continuous-time,
        and they are sampled with a zero-order hold. Give either this or ``discrete=True``.
    target : array_like, optional
        The equilibrium to reach and hold. Without it, that is 0.
    noise_covariance : array_like, optional
        The noise of one slot: a matrix, its diagonal, or one variance. Without it, there is none.
    name, source : str
        Text for a report.
    discrete : bool
        Says that A and B are discrete-time, with one step in each slot.
    state_weight, input_weight : array_like, optional
        Q and R of the loss-aware law: a matrix, its diagonal, or one number. Without them, both
        are the identity.

    Attributes
    ----------
    A : numpy.ndarray
        The discrete-time matrix of the state.
    B : numpy.ndarray
        The discrete-time matrix of the inputs.
    controllability_index : int
        v, the packets in a row that bring the controllable part to its target.
    holding_input : numpy.ndarray
        The input that holds the target.

    Examples
    --------
    A unit mass needs a push and a brake.

    >>> from paperlib import Plant
    >>> Plant([[0, 1], [0, 0]], [0, 1], sample_time=0.1).controllability_index
    2
    """

    def __init__(
        self,
        A: ArrayLike,
        B: ArrayLike,
        *,
        sample_time: float | None = None,
        target: ArrayLike | None = None,
        noise_covariance: ArrayLike | None = None,
        name: str = "plant",
        source: str = "",
        discrete: bool = False,
        state_weight: ArrayLike | None = None,
        input_weight: ArrayLike | None = None,
    ) -> None:
        self.name, self.source = label("name", name), label("source", source)
        discrete = flag("discrete", discrete)
        _require_one_order_of_states(A, B, target, noise_covariance, state_weight)
        self._given = _system_matrices(A, B)
        self.sample_time = None if sample_time is None else positive("sample_time", sample_time)
        if discrete and self.sample_time:
            raise InputError(BOTH_TIME_BASES)
        if not (discrete or self.sample_time):
            raise InputError(f"the plant does not say its time base; {TIME_BASE_CURES}")
        n, m = self._given[1].shape
        self.state_weight = self.input_weight = None
        if state_weight is not None:
            self.state_weight = _semidefinite("state_weight", state_weight, n)
        if input_weight is not None:
            self.input_weight = _semidefinite("input_weight", input_weight, m)
            if not is_positive_definite(self.input_weight):
                raise InputError("input_weight must be positive definite, so that no input is free")
        self.A, self.B = self._given
        if self.sample_time:
            self.A, self.B = _sampled(self.A, self.B, self.sample_time)
        parts = split(self.A, self.B)
        self._dynamics = Dynamics(self.A, parts, self.state_weight, self.input_weight)
        self.controllability_index = parts.steps
        diagnosis.check_reach(self._dynamics, self._given, self.sample_time)
        diagnosis.check_state_weight(self._dynamics)
        self.target = np.zeros(n) if target is None else _finite("target", target).ravel()
        if len(self.target) != n:
            raise InputError(f"target must have {n} entries, one a state, not {len(self.target)}")
        self.holding_input = _holding_input(self.A, self.B, self.target)
        self.noise_covariance = _semidefinite(
            "noise_covariance", 0.0 if noise_covariance is None else noise_covariance, n
        )
        diagnosis.check_plans(self._dynamics)
        # Results are cached, so the arrays behind them must not change.
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    @classmethod
    def from_file(
        cls, path: PathLike, *, sample_time: float | None = None, discrete: bool = False
    ) -> Self:
        """Read a plant from YAML, JSON, NumPy's .npz or MATLAB's .mat.

        Parameters
        ----------
        path : str or os.PathLike
            A file whose keys are the parameters of ``Plant``.
        sample_time : float, optional
            The length of a slot, if A and B are continuous-time. It replaces the file's own.
        discrete : bool
            Says that A and B are discrete-time. One of the two is needed unless the file has it.

        Returns
        -------
        Plant
            Unless the file gives a name, the plant has the name of the file.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> from paperlib import Plant
        >>> path = pathlib.Path(tempfile.mkdtemp(), "mass.yaml")
        >>> _ = path.write_text("A: [0 1; 0 0]\\nB: [0, 1]")
        >>> Plant.from_file(path, sample_time=0.1)
        <Plant 'mass': 2 states, 1 inputs, index 2>
        """
        with naming(path):
            return cls(**read_plant_fields(path, sample_time, flag("discrete", discrete)))

    @classmethod
    def from_state_space(
        cls,
        system: Any,
        *,
        sample_time: float | None = None,
        discrete: bool = False,
        **options: Any,
    ) -> Self:
        """Take a plant from python-control or SciPy.

        Parameters
        ----------
        system : control.StateSpace or scipy.signal.StateSpace
            Its C and D are ignored.
        sample_time : float, optional
            The length of a slot. A continuous-time system needs it.
        discrete : bool
            Says that a python-control system with ``dt=None`` is discrete-time.
        **options
            The other parameters of ``Plant``.

        Returns
        -------
        Plant
            The plant, sampled if it was continuous-time.

        Examples
        --------
        >>> from scipy.signal import StateSpace
        >>> from paperlib import Plant
        >>> mass = StateSpace([[0, 1], [0, 0]], [[0], [1]], [[1, 0]], 0)
        >>> Plant.from_state_space(mass, sample_time=0.1).A.round(3).tolist()
        [[1.0, 0.1], [0.0, 1.0]]
        """
        from scipy import signal

        discrete = flag("discrete", discrete)
        if not all(hasattr(system, name) for name in ("A", "B", "dt")):
            raise InputError(
                f"system must be a StateSpace, not a {type(system).__name__}; convert it with "
                "control.ss(system), or in SciPy with system.to_ss()"
            )
        if isinstance(system, signal.lti | signal.dlti):
            is_discrete = isinstance(system, signal.dlti)
        elif system.dt is not None:
            is_discrete = bool(system.dt)
        elif discrete or sample_time is not None:
            is_discrete = sample_time is None
        else:
            raise InputError(
                "dt=None leaves the time base ambiguous; give sample_time, the slot length, if the "
                "system is continuous-time, or discrete=True if it is discrete-time"
            )
        if is_discrete:
            if sample_time not in (None, system.dt):
                raise InputError("the system is already discrete-time; leave out sample_time")
            return cls(system.A, system.B, discrete=True, **options)
        if sample_time is None:
            raise InputError("the system is continuous-time; give sample_time, the slot length")
        return cls(system.A, system.B, sample_time=sample_time, discrete=discrete, **options)

    def mean_square_radius(
        self, p: ArrayLike, block_length: int, *, control_law: str = "paper"
    ) -> FloatArray:
        """The factor by which the mean squared error grows in a block. Below 1, the loop is stable.

        Parameters
        ----------
        p : array_like
            The chance that a slot brings a packet. The slots are independent.
        block_length : int
            T, the slots in a block.
        control_law : {"paper", "loss_aware"}
            The paper's plan of inputs, or the linear-quadratic gain that is best for each ``p``.

        Returns
        -------
        numpy.ndarray
            The factor, in the shape of ``p``. It is the spectral radius of E[M⊗M], where M is a
            block's map of the error. A factor that round-off could put on the wrong side of 1 is
            refused.

        Examples
        --------
        >>> from paperlib import Plant
        >>> plant = Plant(1.2, 1, discrete=True)
        >>> plant.mean_square_radius([0.2, 0.5], block_length=5).round(2).tolist()
        [2.03, 0.19]
        """
        rates, law = probabilities("p", p), law_for(self, block_length, control_law)
        limits.RADIUS_WORK.check(rates.size * law.work_for_one_radius())
        radii = law.radius(Arrivals(rates.ravel()))
        diagnosis.check_verdicts(law, rates.ravel(), radii)
        # The empty index turns an array with no axes into a number.
        return radii.reshape(rates.shape)[()]

    def rms_error(
        self, p: ArrayLike, block_length: int, *, control_law: str = "paper"
    ) -> FloatArray:
        """The steady root-mean-square distance from the target, as a block begins.

        Parameters
        ----------
        p : array_like
            The chance that a slot brings a packet. The slots are independent.
        block_length : int
            T, the slots in a block.
        control_law : {"paper", "loss_aware"}
            The paper's plan of inputs, or the linear-quadratic gain that is best for each ``p``.

        Returns
        -------
        numpy.ndarray
            The error under the plant's ``noise_covariance``, in the shape of ``p``. It is infinite
            for an unstable loop, and NaN with a warning if round-off hides it.

        Examples
        --------
        >>> from paperlib import Plant
        >>> plant = Plant(1.2, 1, discrete=True, noise_covariance=1)
        >>> round(float(plant.rms_error(0.5, block_length=5, control_law="loss_aware")), 2)
        3.88
        """
        rates, law = probabilities("p", p), law_for(self, block_length, control_law)
        limits.RADIUS_WORK.check(rates.size * law.work_for_one_radius())
        if not self.noise_covariance.any():
            warnings.warn(
                "the plant has no noise_covariance, so a stable loop has no error", stacklevel=2
            )
        errors = law.rms_error(Arrivals(rates.ravel()), self.noise_covariance)
        if np.isnan(errors).any():
            warnings.warn(f"the error is NaN where {diagnosis.ERROR_IS_HIDDEN}", stacklevel=2)
        return errors.reshape(rates.shape)[()]

    def __repr__(self) -> str:
        n, m = self.B.shape
        return f"<Plant {self.name!r}: {n} states, {m} inputs, index {self.controllability_index}>"


# Functions and not methods, because every public name of Plant is a promise to users.
def dynamics_of(plant: Plant) -> Dynamics:
    return plant._dynamics


def law_for(plant: Plant, block_length: int, control_law: str = "paper") -> ControlLaw:
    """The law of that name, set up for this plant and block length."""
    block_length = whole("block_length", block_length)
    BLOCK_LENGTH.check(block_length)
    return LAWS[one_of("control_law", control_law, LAWS)](plant._dynamics, block_length)


def needed_success(plant: Plant, block_length: int, *, control_law: str = "paper") -> float:
    """The arrival rate above which the loop is always stable, if slots are independent."""
    return law_for(plant, block_length, control_law).needed_rate


def resampled(plant: Plant, sample_time: float) -> Plant:
    """A plant that was given in continuous time, at another slot length."""
    return Plant(
        *plant._given,
        sample_time=sample_time,
        state_weight=plant.state_weight,
        input_weight=plant.input_weight,
    )


def time_base(plant: Plant) -> str:
    if plant.sample_time:
        return f"A and B are continuous-time, sampled every {plant.sample_time:g} (in their unit)."
    return "A and B are discrete-time, one step a slot."


def _require_one_order_of_states(*given: object) -> None:
    """The matrices go by position, so labels in different orders would mix up the states."""
    axes = [list(axis) for each in map(as_pandas, given) for axis in getattr(each, "axes", ())]
    if any(a != b and set(a) == set(b) for a, b in combinations(axes, 2)):
        raise InputError("the labels list the states in different orders; give them all one order")


def _finite(name: str, values: ArrayLike) -> FloatArray:
    array = real_array(name, values)
    limits.PLANT_ORDER.check(max(array.shape, default=1))
    if not (np.abs(array) < 1e100).all():
        raise InputError(
            f"{name} must hold finite numbers below 1e100; replace any NaN or infinity"
        )
    return array.copy()


def _system_matrices(A: ArrayLike, B: ArrayLike) -> tuple[FloatArray, FloatArray]:
    a, b = np.atleast_2d(_finite("A", A)), _finite("B", B)
    if b.ndim < 2:
        b = b.reshape(-1, 1)
    if a.ndim != 2 or a.shape[0] != a.shape[1] or a.size == 0:
        raise InputError(f"A must be a square matrix; its shape is {a.shape}")
    if b.ndim != 2 or len(b) != len(a) or b.size == 0:
        raise InputError(f"B must have {len(a)} rows, as A has; its shape is {b.shape}")
    return a, b


def _sampled(A: FloatArray, B: FloatArray, sample_time: float) -> tuple[FloatArray, FloatArray]:
    n, m = B.shape
    joint = np.block([[A, B], [np.zeros((m, n + m))]])
    paths = feeds(joint)
    with np.errstate(all="ignore"):
        # Round-off where a zero belongs would close a loop round a chain of equal poles.
        held = linalg.expm(sample_time * joint) * paths
        # A state on no feedback loop keeps its own pole, so an integrator's stays exactly 1.
        alone = np.flatnonzero((paths * paths.T).sum(axis=1) == 1)
        held[alone, alone] = np.exp(sample_time * joint[alone, alone])
    if not (np.abs(held) < 1e100).all():
        raise InputError("the plant overflows within one sample_time; use a shorter one")
    return held[:n, :n], held[:n, n:]


def _holding_input(A: FloatArray, B: FloatArray, target: FloatArray) -> FloatArray:
    """ū with A x_des + B ū = x_des."""
    drift = target - A @ target
    holding = np.asarray(np.linalg.lstsq(B, drift, rcond=None)[0], dtype=float)
    # The first term lets a target be typed to six digits.
    allowed = 1e-5 * linalg.norm(drift) + 1e-12 * linalg.norm(target)
    if linalg.norm(B @ holding - drift) > allowed:
        raise InputError(
            "no input can hold this target: (I - A)·target is not in the range of B; "
            "choose an equilibrium of the plant"
        )
    return holding


def _semidefinite(name: str, given: ArrayLike, n: int) -> FloatArray:
    """An n×n matrix, from itself, its diagonal or one number."""
    values = _finite(name, given)
    if values.ndim < 2 and values.size in (1, n):
        values = np.eye(n) * values
    if values.shape != (n, n):
        raise InputError(f"{name} must be {n}×{n}, a diagonal of {n} or one number")
    slack = 1e-9 * np.abs(values).max()
    if np.abs(values - values.T).max() > slack or linalg.eigvalsh(values)[0] < -slack:
        raise InputError(f"{name} must be symmetric and positive semidefinite")
    return (values + values.T) / 2
