"""Each link's own peak age and control latency, in the long run, on a static network.

Everyone keeps one access δ, which is drawn for each slot or for each block. A link's surroundings
are the *harms* u of its interferers: the chance that one destroys a packet if it sends. They fix
A_n, the chance that n given slots all bring a packet, and both quantities follow from the A_n.

A few badly placed links decide the means, and a sample misses those. So the quantiles come from
sampled surroundings, and the means from the generating functional of the Poisson process.
"""

import math
from itertools import count, product
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import integrate, special

from paperlib.base import limits
from paperlib.base.arrays import FloatArray, Floats
from paperlib.base.scenario import Scenario
from paperlib.base.validation import InputError, whole
from paperlib.paper.channel import load, noise_exponent
from paperlib.paper.latency import arrival_coefficients
from paperlib.paper.runs import run_coefficients

FAMILIES, INDICES, ACCESSES = ("slot", "block"), (3, 5), np.arange(1, 21) / 20
# This many nearest interferers are sampled. The others are so weak that their mean will do.
_NEAREST = 30


class Aloha(NamedTuple):
    family: str
    access: float

    def sends(self, slots: int) -> float:
        """The chance of sending in each of ``slots`` given slots of one block."""
        return self.access**slots if self.family == "slot" else self.access

    def spares(self, slots: int, harm: Floats) -> Floats:
        """The chance that the packets of ``slots`` given slots all survive one interferer."""
        if self.family == "slot":
            return math.prod([1 - self.access * harm] * slots)
        return 1 - self.access + self.access * math.prod([1 - harm] * slots)


class Surroundings(NamedTuple):
    harms: FloatArray
    """By (interferer, link)."""
    far_harm: Floats
    """By link, the sum of the harms of all the other interferers."""


def sample_surroundings(scenario: Scenario, links: int, rng: np.random.Generator) -> Surroundings:
    """Independent links. The areas out to successive interferers grow by exponential steps."""
    power = scenario.path_loss_exponent / 2
    # The mean number of controllers that are near enough to have a harm above 1/2.
    crowd = load(scenario) * np.sinc(1 / power)
    areas = rng.exponential(size=(_NEAREST, links)).cumsum(axis=0) / crowd
    return Surroundings(1 / (1 + areas**power), crowd * areas[-1] ** (1 - power) / (power - 1))


def all_arrive(scenario: Scenario, aloha: Aloha, around: Surroundings) -> FloatArray:
    """A_n by (n, link), for n = 1 to T."""
    one_survives_rest = np.exp(-noise_exponent(scenario) - aloha.access * around.far_harm)
    return np.array(
        [
            aloha.sends(n) * np.prod(aloha.spares(n, around.harms), axis=0) * one_survives_rest**n
            for n in range(1, scenario.block_length + 1)
        ]
    )


def own_peak_age(arrive: FloatArray) -> FloatArray:
    """By link, the mean of Eq. (8), in which E[κ] is one over the chance of an arrival."""
    T = len(arrive)
    heard, waited = np.array(arrival_coefficients(T))[:, 1:] @ arrive
    return np.asarray((T + waited) / heard + 1)


def own_control_latency(arrive: FloatArray, run_length: int) -> FloatArray:
    """By link, one over its chance of a run."""
    return np.asarray(1 / (np.array(run_coefficients(len(arrive), run_length)[1:]) @ arrive))


def _log_mean(scenario: Scenario, aloha: Aloha, powers: dict[int, int]) -> float:
    """The logarithm of the mean over links of the product of A_n^power, for each n in ``powers``.

    The mean of a product ∏f(u) over the interferers is exp(λ∫(f - 1)). Written in terms of u,
    λ∫h is the load times the mean of h/u under the beta distribution with (1 - 2/α, 2/α).
    """

    def excess(harm: float) -> float:
        # The quotient has a limit at 0, which round-off would hide.
        harm = max(harm, 1e-7)
        return float(math.prod(aloha.spares(n, harm) ** k for n, k in powers.items()) - 1) / harm

    shape = 2 / scenario.path_loss_exponent
    integral, _ = integrate.quad(excess, 0, 1, weight="alg", wvar=(-shape, shape - 1))
    noise = noise_exponent(scenario)
    own = sum(k * (math.log(aloha.sends(n)) - n * noise) for n, k in powers.items())
    return float(own + load(scenario) * integral / special.beta(1 - shape, shape))


def mean_control_latency(scenario: Scenario, aloha: Aloha) -> float:
    """Exact. The chance of a run is (1 + m)·A_v - m·A_(v+1), where m = T - v is at most v.

    One over that is a geometric series in A_(v+1)/A_v, and each term is a mean of a product.
    """
    v = scenario.controllability_index
    spare_slots = scenario.block_length - v
    if spare_slots > v:
        raise InputError("the mean control latency needs a run of at least half a block")
    if aloha.access == 1:
        return math.inf
    total, quotient = 0.0, spare_slots / (1 + spare_slots)
    for k in count():
        with np.errstate(over="ignore"):
            term = quotient**k * np.exp(_log_mean(scenario, aloha, {v: -k - 1, v + 1: k}))
        total += term
        if not term > 1e-12 * total:
            break
    return total / (1 + spare_slots)


def mean_peak_age(
    scenario: Scenario, aloha: Aloha, around: Surroundings, rng: np.random.Generator
) -> float:
    """Exact under slot access. Under block access only a factor between 1 and 2T is sampled.

    The age is 1/A_1 times that factor. The mean of 1/A_1 is exact, and it weights the links by
    1/A_1, which is the same as adding a few more interferers to each.
    """
    delta, shape = aloha.access, 2 / scenario.path_loss_exponent
    if delta == 1:
        return math.inf
    more_interferers = load(scenario) * delta * (1 - delta) ** (shape - 1)
    slots_per_packet = math.exp(noise_exponent(scenario) + more_interferers) / delta
    if aloha.family == "slot":
        return scenario.block_length + slots_per_packet
    counts = rng.poisson(more_interferers, around.harms.shape[1])
    drawn = rng.beta(1 - shape, shape, (counts.max(), len(counts)))
    is_present = np.arange(counts.max())[:, None] < counts
    added = is_present * drawn / (drawn + (1 - delta) * (1 - drawn))
    arrive = all_arrive(scenario, aloha, around._replace(harms=np.vstack([around.harms, added])))
    return slots_per_packet * float(np.mean(own_peak_age(arrive) * arrive[0]))


def spread_over_links(scenario: Scenario, links: int, seed: int) -> pd.DataFrame:
    """The table ``by_link.csv``, from so many sampled surroundings."""
    limits.TRIALS.check(whole("the number of surroundings", links, 1000))
    rng = np.random.default_rng(whole("seed", seed, 0))
    around = sample_surroundings(scenario, links, rng)
    # The mean of a bounded factor needs a far smaller sample than the 95th percentile does.
    few, rows = sample_surroundings(scenario, links // 10, rng), {}
    for family, access in product(FAMILIES, ACCESSES.tolist()):
        aloha = Aloha(family, access)
        arrive = all_arrive(scenario, aloha, around)
        age = _summary(own_peak_age(arrive), mean_peak_age(scenario, aloha, few, rng))
        for v in INDICES:
            mean = mean_control_latency(scenario.replace(controllability_index=v), aloha)
            latency = _summary(own_control_latency(arrive, v), mean)
            rows[family, access, v, "peak_age"] = age
            rows[family, access, v, "control_latency"] = latency
    names = ["family", "access", "controllability_index", "quantity"]
    index = pd.MultiIndex.from_tuples(list(rows), names=names)
    return pd.DataFrame(list(rows.values()), index).sort_index()


def _summary(by_link: FloatArray, mean: float) -> dict[str, float]:
    median, p95 = np.quantile(by_link, [0.5, 0.95])
    return {"median": median, "p95": p95, "mean": mean}
