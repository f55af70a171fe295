"""Find what is wrong with a plant, and say it together with its cure."""

import warnings

import numpy as np

from paperlib.base.arrays import FloatArray
from paperlib.base.validation import InputError
from paperlib_extensions.network.arrivals import Arrivals
from paperlib_extensions.plants.control_law import ControlLaw, within_round_off
from paperlib_extensions.plants.dynamics import STABLE_BELOW, Dynamics
from paperlib_extensions.plants.plans import (
    ILL_CONDITIONED,
    controllability_matrix,
    is_ill_conditioned,
)
from paperlib_extensions.plants.reachable import Parts, split

ROUND_OFF_CURE = "the last digits of A move its repeated poles, so give A in triangular form"
ERROR_IS_HIDDEN = (
    "round-off hides it, because the inputs barely reach some state; rescale the states, or sample "
    "faster"
)


def check_reach(
    dynamics: Dynamics, given: tuple[FloatArray, FloatArray], sample_time: float | None
) -> None:
    """Refuse an unstable mode that no input reaches, and warn of a mode that sampling hides."""
    parts = dynamics.parts
    if not parts.hidden_A.size:
        return
    reach = f"the inputs reach {len(parts.states)} of {len(given[0])} state directions"
    cure = _sampling_cure(parts, split(*given), sample_time) if sample_time else None
    if dynamics.slowest_hidden_pole >= STABLE_BELOW:
        # A pole that sampling hides may be aliased, so its value before sampling would mislead.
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
    """Refuse a plant whose plans overflow, and warn if they ask for huge inputs."""
    index = dynamics.parts.steps
    with np.errstate(over="ignore", invalid="ignore"):
        powers = controllability_matrix(dynamics.A, dynamics.B, index + 1)
    if not np.isfinite(powers).all():
        raise InputError("the powers of A overflow; rescale the plant or sample faster")
    if is_ill_conditioned(dynamics.A, dynamics.B, index):
        warnings.warn(
            "the paper's control law is ill-conditioned: the condition number of Ψ is over "
            f"{ILL_CONDITIONED:g}, so inputs are huge and a plan may miss its target; "
            "rescale the states, change the sample time, or use the law loss_aware",
            stacklevel=3,
        )


def check_verdicts(law: ControlLaw, rates: FloatArray, radii: FloatArray) -> None:
    """Refuse a radius that round-off could move across 1."""
    near_one = np.abs(radii - 1) < 0.5
    if not near_one.any():
        return
    rates, radii = rates[near_one], radii[near_one]
    errors = law.round_off(Arrivals(rates), radii)
    undecided = within_round_off(radii, errors)
    if undecided.any():
        at = undecided.argmax()
        raise InputError(
            f"at p = {rates[at]:g} the radius is {radii[at]:.9g} ± {errors[at]:.1g}, so the "
            f"verdict is within round-off; {ROUND_OFF_CURE}"
        )


def _sampling_cure(sampled: Parts, continuous: Parts, sample_time: float) -> str | None:
    """What to do if it is the sampling that hides a mode, and else None."""
    if len(continuous.states) <= len(sampled.states):
        return None
    fastest = np.abs(np.linalg.eigvals(continuous.A)).max()
    if fastest * sample_time < 1:
        return "the plant barely moves in a slot, so use a longer sample_time"
    return (
        "the slot is too long for the fastest mode, so sample faster, with a sample_time near "
        f"{1 / fastest:.1g}"
    )


def _worst_hidden_mode(parts: Parts, sample_time: float | None) -> str:
    """The largest pole that no input moves, and the states that make up its mode."""
    poles, modes = np.linalg.eig(parts.hidden_A.T)
    worst = np.abs(poles).argmax()
    pole, shares = complex(poles[worst]), np.abs(modes[:, worst] @ parts.hidden)
    states = np.flatnonzero(shares > 0.1 * shares.max()) + 1
    text = _pole_in_words(pole)
    if sample_time:
        text += f", {_pole_in_words(np.log(pole) / sample_time)} before sampling,"
    noun = "state" if len(states) == 1 else "states"
    return f"{text} in {noun} {', '.join(map(str, states))}"


def _pole_in_words(pole: complex) -> str:
    # Adding 0 turns -0.0 into 0.0.
    real, imaginary = round(pole.real, 12) + 0, round(abs(pole.imag), 12)
    return f"{real:.6g} ± {imaginary:.6g}i" if imaginary else f"{real:.6g}"


def check_state_weight(dynamics: Dynamics) -> None:
    """A mode that costs nothing is left alone by the best gain, so it must decay by itself."""
    Q = dynamics.state_weight
    if Q is None:
        return
    if not Q.any():
        raise InputError("state_weight is all zero; give some state a positive weight")
    # The modes that Q does not see are those that Q, as an input, cannot reach in Aᵀ.
    transposed = dynamics.own_A.T
    if Dynamics(transposed, split(transposed, Q)).slowest_hidden_pole >= STABLE_BELOW:
        raise InputError(
            "state_weight gives no weight to a mode that does not decay by itself, so the best "
            "gain would not stabilise it; give every state a positive weight, however small"
        )
