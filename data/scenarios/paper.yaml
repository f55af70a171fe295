# The scenario of the committed figures, which is Scenario.paper() in Python.
#
# Every value here is the default, but for `equations`. The paper's figures use the equations as
# printed, and the default is to correct them.

# Given in Section IV of the paper.
block_length: 5 # T, slots
controllability_index: 3 # v, slots; the figures also sweep 2 to 5
density: 1e-4 # λ, controllers per square metre
path_loss_exponent: 3 # α
sinr_threshold: 0.1 # γ, linear
transmit_power_dbm: 40 # ξ
noise_power_w: 1e-17 # N₀
latency_threshold: 3 # η
blocks: 400 # K

# Inferred. The paper does not give these, so we searched for values that meet its claims.
link_distance: 81 # r₀, metres
latency_weight: 0.1 # ρ₁
control_latency_weight: 0.1 # ρ₂
grid_step: 0.05
early_block: 100 # the block that Fig. 4(c) shows

# How the paper is read. docs/files.md explains each choice.
equations: printed # or corrected
cdf_reading: threshold # or empirical, rank
block_success_reading: exact # or eq19
tie_break: block_access_first # or slot_access
