"""A plant's mean-square radius under either control law, and the error of that radius."""

from functools import cached_property

import numpy as np

from paperlib.base.arrays import BoolArray, FloatArray
from paperlib.plants.coordinates import decimals, long_decimals, spectral_radius, triangular
from paperlib.plants.loss_aware import LossAware
from paperlib.plants.reach import Parts
from paperlib.plants.squares import growth, in_parts
from paperlib.plants.stability import Loop, expected_maps, loop_of

CONTROL_LAWS = ("paper", "loss_aware")
# An integrator left alone has radius 1 exactly, and round-off must not call that stable.
STABLE_BELOW = 1 - 1e-9


def within_round_off(radii: FloatArray, errors: FloatArray) -> BoolArray:
    """A radius that is surely 1 is not in doubt: it is not stable."""
    return errors > np.maximum(np.abs(radii - 1), 1 - STABLE_BELOW)


class Dynamics:
    """Both laws act on the controllable part. The rest decays by itself, and may set the radius."""

    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        # If nothing can be steered, one state that is always at rest stands in.
        at_rest = np.zeros((1, 1)), np.ones((1, parts.B.shape[1]))
        self.A, self.B = (parts.A, parts.B) if parts.A.size else at_rest

    @cached_property
    def loop(self) -> Loop:
        return loop_of(self.A, self.B, self.parts.steps)

    @cached_property
    def loss_aware(self) -> LossAware:
        return LossAware(self.A, self.B)

    @cached_property
    def slowest_hidden(self) -> float:
        """The size of the largest pole that no input moves."""
        if not (n := len(self.parts.rest)):
            return 0.0
        with long_decimals(n):
            form, _, groups = triangular(self.parts.rest, decimals(np.eye(n)))
        return float(spectral_radius(form.astype(float)[None], groups)[0])

    def with_hidden(self, radii: FloatArray, block_length: int) -> FloatArray:
        return np.maximum(radii, self.slowest_hidden ** (2 * block_length))

    def steered_radius(
        self, p: FloatArray, block_length: int, law: str, designed_for: FloatArray | None = None
    ) -> FloatArray:
        """For independent slots. The loss-aware gain is that of ``designed_for``, or else of p."""
        if law == "loss_aware":
            in_a_slot = self.loss_aware.slot_radius(p, p if designed_for is None else designed_for)
            with np.errstate(over="ignore"):
                return in_a_slot**block_length

        def of_plans(p: FloatArray) -> FloatArray:
            return growth(expected_maps(self.loop, p, block_length), self.loop.groups)

        return in_parts(of_plans, p, len(self.A) ** 4 * self.parts.steps)

    def radius(self, p: FloatArray, block_length: int, law: str) -> FloatArray:
        return self.with_hidden(self.steered_radius(p, block_length, law), block_length)

    def gains(self, rates: FloatArray) -> FloatArray:
        """The loss-aware K for each arrival rate, with a column for every state of the plant."""
        states = self.parts.states
        gains = np.zeros((len(rates), self.B.shape[1], self.parts.hidden.shape[1]))
        gains[..., states] = self.loss_aware.gains(rates)[..., : len(states)]
        return gains

    @cached_property
    def twins(self) -> list["Dynamics"]:
        """The same plant with other last digits, pushed one way and then the opposite way."""
        rng, parts = np.random.default_rng(0), self.parts
        A, rest = (x * rng.uniform(-4e-16, 4e-16, x.shape) for x in (parts.A, parts.rest))
        return [
            Dynamics(parts._replace(A=parts.A + sign * A, rest=parts.rest + sign * rest))
            for sign in (1, -1)
        ]

    def error(self, p: FloatArray, radii: FloatArray, block_length: int, law: str) -> FloatArray:
        """An estimate, not a bound: twice as far as the last digits of A move ``radii``."""
        with np.errstate(invalid="ignore"):
            moved = [np.abs(twin.radius(p, block_length, law) - radii) for twin in self.twins]
        return np.asarray(2 * np.max(moved, axis=0))
