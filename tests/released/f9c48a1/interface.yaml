# What release f9c48a1 offered beyond 53f159a. Change nothing in it.
# A signature is a list of parameters, in which = marks one that has a default.
imports:
  paperlib.notebook.verdicts:
    show_effect: key text figure= description=
  paperlib.plots.background:
    typical_point_figure: points radius link_distance=
  paperlib.studies.corrections:
    sending_in_block_1: post_access
  paperlib_extensions.network.comparison:
    beside_static: study **size
  paperlib_extensions.network.plots:
    two_findings_figure: table v size
  paperlib_extensions.tradeoff.look_ahead:
    best_constant: scenario
    candidates: scenario
    five_policies: scenario
    judged: scenario policy
    look_ahead: scenario state_count=
    one_block: scenario waiting optimistic=
    upper_bound: scenario state_count=
    waiting_shares: count=
  paperlib_extensions.tradeoff.plots:
    POLICY_NAMES: ''
    five_policies_figure: ever table v
    start_up_figure: costs by_weight
notebook_parameters:
  extensions/look_ahead: links output_dir replications seed workers
make_targets: test-paper
statements: table-1-distance definition-3-subscript adaptive-is-effective look-ahead-is-best
files: data/extensions/look_ahead.csv figures/extensions/look_ahead.pdf figures/extensions/look_ahead.png
