"""What is wrong with a plant, and its cure, in words."""

import warnings

import numpy as np

from paperlib.base.arrays import FloatArray
from paperlib.base.validation import InputError
from paperlib.plants.dynamics import STABLE_BELOW, Dynamics, within_round_off
from paperlib.plants.reach import Parts, split
from paperlib.plants.stability import controllability_matrix

ROUND_OFF_CURE = "the last digits of A move its repeated poles, so give A in triangular form"
_ILL_CONDITIONED = 1e8


def _complex(pole: complex) -> str:
    real, turning = round(pole.real, 12) + 0, round(abs(pole.imag), 12)
    return f"{real:.6g}" + f" ± {turning:.6g}i" * bool(turning)


def _worst_hidden_mode(parts: Parts, sample_time: float | None) -> str:
    """The largest pole that no input moves, and the states that make up its mode."""
    poles, weights = np.linalg.eig(parts.rest.T)
    worst = np.abs(poles).argmax()
    pole, shares = complex(poles[worst]), np.abs(weights[:, worst] @ parts.hidden)
    states = np.flatnonzero(shares > 0.1 * shares.max()) + 1
    before = f", {_complex(np.log(pole) / sample_time)} before sampling," if sample_time else ""
    return (
        f"{_complex(pole)}{before} in state{'s' * (len(states) > 1)} {', '.join(map(str, states))}"
    )


def _sampling_cure(sampled: Parts, continuous: Parts, sample_time: float) -> str:
    """Empty unless it is the sampling that hides a mode."""
    if len(continuous.states) <= len(sampled.states):
        return ""
    fastest = np.abs(np.linalg.eigvals(continuous.A)).max()
    if fastest * sample_time < 1:
        return "the plant barely moves in a slot, so use a longer sample_time"
    return (
        "the slot is too long for the fastest mode, so sample faster, with a sample_time near "
        f"{1 / fastest:.1g}"
    )


def check_reach(
    dynamics: Dynamics, given: tuple[FloatArray, FloatArray], sample_time: float | None
) -> None:
    parts = dynamics.parts
    if not parts.rest.size:
        return
    reach = f"the inputs reach {len(parts.states)} of {len(given[0])} state directions"
    cure = _sampling_cure(parts, split(*given), sample_time) if sample_time else ""
    if dynamics.slowest_hidden >= STABLE_BELOW:
        # A pole that sampling hides may be aliased, so its logarithm would mislead.
        mode = _worst_hidden_mode(parts, None if cure else sample_time)
        raise InputError(
            f"(A, B) is not controllable and cannot be stabilised: {reach}, and miss the unstable "
            f"mode at {mode}; {cure or 'add an input that reaches it, or remove that mode'}"
        )
    if cure:
        warnings.warn(
            f"{reach}; the rest are stable, so the design leaves them alone. If you need to steer "
            f"them: {cure}",
            stacklevel=3,
        )


def check_plans(dynamics: Dynamics) -> None:
    with np.errstate(over="ignore", invalid="ignore"):
        psi = controllability_matrix(dynamics.A, dynamics.B, dynamics.parts.steps + 1)
    if not np.isfinite(psi).all():
        raise InputError("the powers of A overflow; rescale the plant or sample faster")
    singular = np.linalg.svdvals(psi[:, dynamics.B.shape[1] :])
    if singular[0] > _ILL_CONDITIONED * singular[-1]:
        warnings.warn(
            "the paper's control law is ill-conditioned: the condition number of Ψ is over "
            f"{_ILL_CONDITIONED:g}, so inputs are huge and a plan may miss its target; "
            "rescale the states, change the sample time, or use the law loss_aware",
            stacklevel=3,
        )


def check_verdicts(dynamics: Dynamics, p: FloatArray, radii: FloatArray, T: int, law: str) -> None:
    if not (near := np.abs(radii - 1) < 0.5).any():
        return
    p, radii = p[near], radii[near]
    errors = dynamics.error(p, radii, T, law)
    if (undecided := within_round_off(radii, errors)).any():
        at = undecided.argmax()
        warnings.warn(
            f"at p = {p[at]:g} the radius is {radii[at]:.9g} ± {errors[at]:.1g}, so the verdict "
            f"is within round-off; {ROUND_OFF_CURE}",
            stacklevel=3,
        )
