# What release d655c8d offered beyond the earlier ones. Change nothing in it.
# A signature is a list of parameters, in which = marks one that has a default.
imports:
  paperlib:
    compare: scenario policies= * links= replications= seed= workers= progress=
  paperlib.checks.comparison:
    agree: method value reference tolerance= unless=
    within_draws: method samples truth span=
  paperlib.checks.sampling:
    sinr_arrivals: scenario active trials rng
  paperlib.checks.witnesses:
    listed_peaks: history block_length
  paperlib.commands.cli:
    main: arguments=
  paperlib.notebook.cells:
    save_figure: figure data name output_dir scenario= description=
  paperlib.notebook.lessons:
    hold_solution: number *values
    lesson_scenario: scenario_file **parameters
  paperlib.notebook.verdicts:
    show_effect: key text figure= description= effect_range=
    show_findings: findings
  paperlib.plots.study:
    blocks_figure: table scenario footer=
    control_latency_figure: curves scenario footer=
    indices_figure: table scenario footer=
    three_panel_figure: table scenario footer=
  paperlib.studies.corrections:
    effect_range: curves
    error_in_words: curves
  paperlib_extensions.network.plots:
    network_map: links blocks v=
  paperlib_extensions.tradeoff:
    verdict: ''
  paperlib_extensions.tradeoff.comparison:
    Comparison: scenario policies= * links= replications= seed= workers= progress=
  paperlib_extensions.tradeoff.look_ahead:
    as_scored: scenario
    with_small_weights: scenario
  paperlib_extensions.tradeoff.plots:
    LABELS: ''
    waiting_figure: by_index size
  paperlib_extensions.tradeoff.reach:
    REACH_FILE: ''
    exact_findings: scenario
    findings_table: '**size'
  paperlib_extensions.tradeoff.verdict:
    MODELS: ''
    finding: table model
    gaps_in_words: by_index
    leads: by_index
    share_of_gap_closed: totals
    verdict_in_words: table model
notebook_parameters:
  derivations/algorithm1: scenario_file
  derivations/lemma1: scenario_file
  derivations/lemma2: scenario_file
  derivations/proposition1: scenario_file
  derivations/theorem1: scenario_file
  derivations/theorem2: scenario_file
  derivations/theorem3: scenario_file
  derivations/theorem4: scenario_file
  extensions/findings: output_dir replications seed workers
  extensions/look_ahead: scenario_file
  extensions/static_network: scenario_file
  extensions/steady_state: scenario_file
  figures/figure4ab: footer
  figures/figure4c: footer
  figures/figure5: footer
commands:
  figures: --no-footer --out --scenario
  verify: --only --out --scenario --seed
  compare: --decimal --links --policy --replications --scenario --seed --workers
make_targets: sweep
statements: only-if-run non-preemptive adaptive-is-effective-static static-scores two-phases poor-geometries
files: data/extensions/findings.csv figures/extensions/findings.pdf figures/extensions/findings.png
file_columns:
  data/extensions/findings.csv: link_distance,load,theorem4_least,theorem4_greatest,theorem4_blocks_off_v5,eq20_least,access_for_least_age,access_for_most_runs,static_access_for_least_age,static_access_for_most_runs,gap_closed_v2,static_lead_v2,static_lead_v2_se,static_runs_ratio_v2,gap_closed_v3,static_lead_v3,static_lead_v3_se,static_runs_ratio_v3,gap_closed_v4,static_lead_v4,static_lead_v4_se,static_runs_ratio_v4,gap_closed_v5,static_lead_v5,static_lead_v5_se,static_runs_ratio_v5,mean_first_run_v5,mean_first_run_v5_two_phases,early_age_v5,early_age_v5_two_phases,static_mean_first_run_v5,static_mean_first_run_v5_two_phases,static_early_age_v5,static_early_age_v5_two_phases,static_no_run_v5,static_no_run_v5_two_phases,static_no_late_run_v5,static_no_late_run_v5_two_phases,static_packets_without_a_run_v5
  data/extensions/look_ahead.csv: controllability_index,policy,total_score,mean_first_run,blocks_to_99_percent,early_age,late_age,upper_bound,static_total_score,static_total_score_se,static_mean_first_run,static_mean_first_run_se,static_no_run,static_no_run_se,static_no_late_run,static_no_late_run_se,static_runs_per_link,static_runs_per_link_se,static_early_age,static_early_age_se,static_late_age,static_late_age_se,equations
