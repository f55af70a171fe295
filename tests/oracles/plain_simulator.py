"""A static network with a fading draw for every pair in every slot.

It is the check on the fast simulator and the benchmark's baseline, and shares no code with it.
"""

import numpy as np


def plain_simulation(s, policy, links, rng):
    """Rows of (share controllable, share ever controllable, arrivals a link-slot) by block."""
    side, alpha = np.sqrt((links - 1) / s.density), s.path_loss_exponent
    controllers = rng.uniform(0, side, (links, 2))
    angle = rng.uniform(0, 2 * np.pi, links)
    actuators = controllers + s.link_distance * np.column_stack([np.cos(angle), np.sin(angle)])
    dx, dy = (
        (actuators[:, None, i] - controllers[:, i] + side / 2) % side - side / 2 for i in (0, 1)
    )
    gain = (dx * dx + dy * dy) ** (-alpha / 2)
    np.fill_diagonal(gain, 0)
    # The mean power from beyond the square window, whose edge lies at side / (2 cos θ).
    theta = (np.arange(200) + 0.5) * np.pi / 800
    beyond = (
        2 * np.pi * s.density * np.mean((side / 2 / np.cos(theta)) ** (2 - alpha)) / (alpha - 2)
    )
    noise = s.noise_power_w / 10 ** ((s.transmit_power_dbm - 30) / 10)

    block_access, slot_access, post_access = policy
    ever, rows = np.zeros(links, bool), []
    for _ in range(s.blocks):
        before = np.where(rng.random(links) < block_access, 1.0, slot_access)
        access = np.where(ever, post_access, before)
        streak, controllable, arrivals = np.zeros(links), np.zeros(links, bool), 0.0
        for _ in range(s.block_length):
            sends = rng.random(links) < access
            interference = (rng.standard_exponential((links, links)) * gain) @ sends.astype(float)
            signal = rng.standard_exponential(links) * s.link_distance**-alpha
            sinr = signal / (noise + interference + beyond * sends.mean())
            arrived = sends & (sinr > s.sinr_threshold)
            streak = (streak + 1) * arrived
            controllable |= streak >= s.controllability_index
            arrivals += arrived.mean() / s.block_length
        ever |= controllable
        rows.append((controllable.mean(), ever.mean(), arrivals))
    return np.array(rows)
