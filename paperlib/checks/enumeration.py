"""The oracle: list every slot string and count, in exact fractions.

It imports nothing from this package, so it cannot share an error with a formula.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, product
from math import prod
from typing import Any, NamedTuple

Exact = Fraction | int


def strings(success: Any, length: int) -> Iterator[tuple[str, Any]]:
    """Each string of independent slots with its probability. ``success`` may be a symbol."""
    for bits in product("01", repeat=length):
        ones = bits.count("1")
        yield "".join(bits), success**ones * (1 - success) ** (length - ones)


def run_chance(success: Any, block_length: int, run_length: int) -> Any:
    return sum(
        chance for bits, chance in strings(success, block_length) if "1" * run_length in bits
    )


def _mean(total: Exact, mass: Exact) -> Fraction | float:
    return Fraction(total) / mass if mass else float("nan")


def _traces(history: Sequence[Exact], block_length: int) -> Iterator[tuple[list[str], Any]]:
    for blocks in product(*(list(strings(p, block_length)) for p in history)):
        yield [bits for bits, _ in blocks], prod(chance for _, chance in blocks)


def _without_dummies(bits: str, run_length: int) -> str:
    before, run, after = bits.partition("1" * run_length)
    return before + run + "0" * len(after)


def fixed_history_peaks(
    history: Sequence[Exact], block_length: int, dummies_after: int | None = None
) -> list[Fraction | float]:
    """Mean peak latency and peak age at the last block, over whole traces.

    Given ``dummies_after``, a block's packets after a run of that length do not count.
    """
    T = block_length
    mass: Exact = 0
    latency: Exact = 0
    age: Exact = 0
    for blocks, chance in _traces(history, T):
        trace = "1" * T + "".join(_without_dummies(bits, dummies_after or T) for bits in blocks)
        arrival = trace.find("1", len(trace) - T)
        if arrival >= 0:
            previous = trace.rfind("1", 0, arrival)
            mass += chance
            latency += chance * (arrival - previous)
            age += chance * (arrival + 1 - previous // T * T)
    return [_mean(latency, mass), _mean(age, mass)]


def first_two_gaps(history: Sequence[Exact], block_length: int) -> dict[tuple[int, ...], Exact]:
    """The law of the first gap between blocks with an arrival, and of the first two."""
    law: dict[tuple[int, ...], Exact] = defaultdict(int)
    for blocks, chance in _traces(history, block_length):
        heard = [0, *(k for k, bits in enumerate(blocks, start=1) if "1" in bits)]
        gaps = tuple(later - earlier for earlier, later in pairwise(heard))
        for count in {1, 2} & set(range(len(heard))):
            law[gaps[:count]] += chance
    return law


class _Memory(NamedTuple):
    """Traces that agree on these two have the same future, so they are counted together."""

    last_arrival: int
    last_controllable: int


def protocol(
    policy: Sequence[Sequence[Exact]],
    block_length: int,
    run_length: int,
    slot_success: Callable[[Fraction], Exact],
) -> list[dict[str, Any]]:
    """Every metric of the adaptive protocol, by block. ``slot_success`` maps λ_eff/λ to ϱ."""
    T = block_length
    memories = {_Memory(T - 1, 0): Fraction(1)}
    rows = []
    for k, row in enumerate(policy, start=1):
        block, slot, post, post_block = (*row, 0)[:4]
        users = []
        for memory, mass in memories.items():
            whole, single = (post_block, post) if memory.last_controllable else (block, slot)
            users += [
                (memory, mass * whole, Fraction(1)),
                (memory, mass * (1 - whole), Fraction(single)),
            ]
        on_air = sum((mass * sends for _, mass, sends in users), Fraction(0))
        rho = slot_success(on_air)
        outcomes = {sends: list(strings(sends * rho, T)) for sends in {user[2] for user in users}}
        sums: dict[str, Fraction] = defaultdict(Fraction)
        gaps = [Fraction(0)] * k
        following: dict[_Memory, Fraction] = defaultdict(Fraction)
        for (last_arrival, last_controllable), mass, sends in users:
            sums["never"] += 0 if last_controllable else mass
            for bits, string_chance in outcomes[sends] if mass else ():
                chance, arrived, controlled = mass * string_chance, last_arrival, last_controllable
                if "1" in bits:
                    first, arrived = k * T + bits.index("1"), k * T + bits.rindex("1")
                    sums["heard"] += chance
                    sums["waited"] += chance * bits.index("1")
                    sums["latency"] += chance * (first - last_arrival)
                    sums["age"] += chance * (first + 1 - last_arrival // T * T)
                if "1" * run_length in bits:
                    controlled = k
                    gaps[k - last_controllable - 1] += chance
                following[_Memory(arrived, controlled)] += chance
        memories = following
        rows.append(
            {
                "on_air": on_air,
                "slot_success": rho,
                "first_controllable": _mean(gaps[-1], sums["never"]),
                "ever_controllable": 1 - sums["never"] + gaps[-1],
                "controllable": sum(gaps),
                "block_success": sums["heard"],
                "current_latency": _mean(sums["waited"], sums["heard"]),
                "peak_latency": _mean(sums["latency"], sums["heard"]),
                "peak_age": _mean(sums["age"], sums["heard"]),
                "control_latency": _mean(sum(t * g for t, g in enumerate(gaps, 1)), sum(gaps)),
                "control_latency_pmf": [_mean(gap, sum(gaps)) for gap in gaps],
            }
        )
    return rows
