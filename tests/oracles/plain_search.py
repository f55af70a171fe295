"""Algorithm 1 straight from the printed equations, for tests and as the benchmark's baseline.

It evaluates every candidate with NumPy and shares no code with paperlib.
"""

from math import comb, pi, sin

import numpy as np


def chi(x, T, v):
    return sum(
        (-1) ** (n + 1)
        * (x + (T - n * v + 1) / n * (1 - x))
        * comb(T - n * v, n - 1)
        * x ** (n * v)
        * (1 - x) ** (n - 1)
        for n in range(1, (T + 1) // (v + 1) + 1)
    )


def heard_and_waited(p, T):
    q, first_at, heard, waited = 1 - p, p, p, 0.0
    for failures in range(1, T):
        first_at = first_at * q
        heard, waited = heard + first_at, waited + failures * first_at
    return heard, waited


def plain_search(s):
    """Rows of (δ_B, δ_S, δ_C, J) under the printed equations and the threshold reading."""
    T, v, eta, alpha = (
        s.block_length,
        s.controllability_index,
        s.latency_threshold,
        s.path_loss_exponent,
    )
    values = np.arange(round(1 / s.grid_step) + 1) / round(1 / s.grid_step)
    B, S, C = values[:, None, None], values[None, ::-1, None], values[None, None, :]
    a = s.density * pi * s.link_distance**2 * s.sinr_threshold ** (2 / alpha)
    a *= 2 * pi / alpha / sin(2 * pi / alpha)
    watts = 10 ** (s.transmit_power_dbm / 10) / 1000
    noise = s.sinr_threshold * s.noise_power_w * s.link_distance**alpha / watts
    ever, gaps, rows = 0.0, np.ones(1), []
    for _ in range(s.blocks):
        shares = (1 - ever) * B, (1 - ever) * (1 - B) * S, ever * C
        rho = np.exp(-noise - a * sum(shares))
        newly = (1 - ever) * (B * chi(rho, T, v) + (1 - B) * chi(S * rho, T, v))
        again = chi(C * rho, T, v)
        now = newly + ever * again
        terms = [heard_and_waited(p, T) for p in (rho, S * rho, C * rho)]
        heard, waited = (sum(w * t[i] for w, t in zip(shares, terms, strict=True)) for i in (0, 1))
        first, second = waited <= eta * heard, gaps[: int(eta)].sum() / gaps.sum()
        if s.block_success_reading == "exact":
            truly = (1 - ever) * B, (1 - ever) * (1 - B), ever
            heard = sum(w * t[0] for w, t in zip(truly, terms, strict=True))
        J = (
            ever
            + newly
            + s.latency_weight * first * heard
            + s.control_latency_weight * second * now
        )
        best = np.unravel_index(np.argmax(max(J.max() - 1e-12, J.max() * (1 - 1e-9)) <= J), J.shape)
        rows.append((values[best[0]], values[::-1][best[1]], values[best[2]], J[best]))
        if s.tie_break == "block_access_first" and ever < 0.99 and rows[-1][1] == 1:
            rows[-1] = (1, 0, *rows[-1][2:])
        gaps = np.append(now[best], gaps * (1 - again[best]))
        ever += newly[best]
    return np.array(rows)
