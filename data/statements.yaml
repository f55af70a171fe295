# Every row of `make verify`, under the notebook that checks it: [documented verdict, statement].
# A notebook never reads the verdict here. It computes one, and the report compares the two.
#
# A third entry may hold:
#   erratum    the key of its entry in docs/errata.md, which stands under that entry's heading
#   short_name how a sentence names the statement, as in "an error in Theorem 4". The first statement
#              of each erratum that changes a result needs one. The report's verdict also names
#              each statement that has one and holds.
#   section    the section of the paper, if it is not the usual one for that notebook
#   where      the place in the paper, if the section alone is not enough to find it
#   figure     the figure that the row is about, if its notebook does not draw that figure
#   rests_on   the choices of ours without which a claim about a figure would miss
#   varies     what a scenario changes: `checks` if they run at its values, and `verdict` if the
#              statement is a claim about those values. The claims about Figs. 4 and 5 are such
#              claims without saying so. Any other statement is checked on a fixed example.
#   ours       true for a statement of ours, which is not counted among the paper's

derivations/control_law:
  eq-4: [holds, "Eqs. (1), (4): the estimate is the mean state",
    {erratum: eq-4}]
  eq-5: [holds, "Eq. (5): a run of v brings the estimate to the target",
    {erratum: eq-4}]
  only-if-run: [holds under a condition, "Section III: the estimate reaches the target only after v packets in a row, under the paper's plan",
    {erratum: only-if-run, where: "Section III, before Definition 1", section: "III"}]
  holding-input: [holds under a condition, "Section II-B: a stored input holds the target, if it is an equilibrium",
    {erratum: holding-input}]
  bounded-deviation: [holds under a condition, "Section II-B: the deviation stays bounded, in controllable blocks",
    {erratum: bounded-deviation}]

derivations/lemma1:
  lemma-1: [holds, "Lemma 1, with Eqs. (2), (3): slot success, for α > 2",
    {erratum: lemma-1, short_name: "Lemma 1", varies: checks}]
  eq-9: [holds, "Eq. (9): the density on air",
    {varies: checks}]
  table-1-distance: [fails as printed, "Table I: r_j is the distance from a controller to its own actuator",
    {erratum: table-1-distance, where: "Table I", section: "II"}]

derivations/lemma2:
  lemma-2: [holds under a condition, "Lemma 2: the run probability χ, within one regime",
    {erratum: lemma-2, short_name: "Lemma 2", varies: checks}]
  eq-26: [fails as printed, "Eqs. (25), (26): the joint probability in Lemma 2's proof",
    {erratum: eq-26, where: "Appendix B"}]
  boundary-term: [fails as printed, "Appendix B: X_k stands for the runs at the edge of a block",
    {erratum: boundary-term, where: "Appendix B, after Eq. (26)"}]

derivations/theorem1:
  theorem-1: [holds, "Theorem 1, Eqs. (10), (11): P_O and π, in Remark 1's mean field",
    {erratum: theorem-1, short_name: "Theorem 1", varies: checks}]
  eq-15: [holds, "Eq. (15): P_Õ, in Remark 1's mean field",
    {erratum: theorem-1, varies: checks}]

derivations/theorem2:
  eq-6: [holds, "Eq. (6): the four parts of the peak latency",
    {section: "III"}]
  eq-28-31: [holds, "Eqs. (28), (31): mean failures at the ends of a block",
    {where: "Appendix C"}]
  eq-29-30: [holds, "Eqs. (29), (30): the distribution of κ, for a fixed history",
    {where: "Appendix C"}]
  renewal: [holds under a condition, "Appendix C: the gaps between arrivals are i.i.d., if the slot success is constant",
    {erratum: renewal, where: "Appendix C, before Eq. (29)"}]
  eq-27: [fails as printed, "Eq. (27): the total expectation, which lacks a plus sign",
    {erratum: eq-27, where: "Appendix C"}]
  kappa-event: [holds under a condition, "After Eq. (27): the chance of a gap κ is that of an arrival in block k − κ, if that arrival is the last",
    {erratum: kappa-event, where: "Appendix C, the line after Eq. (27)"}]
  theorem-2: [holds under a condition, "Theorem 2, Eqs. (12), (32): peak latency, if the history is fixed in advance",
    {erratum: theorem-2, short_name: "Theorem 2", varies: checks}]

derivations/theorem3:
  eq-8: [holds, "Eq. (8): the peak age of a block's first input",
    {section: "III"}]
  eq-7: [holds under a condition, "Eq. (7): Definition 3 gives the peak of Definition 4, if a packet arrives as its slot ends",
    {erratum: eq-7, section: "III"}]
  definition-3-subscript: [fails as printed, "Definition 3: the packet before packet ι has the subscript ι(t − 1)",
    {erratum: definition-3-subscript, where: "Section III, the line after Eq. (7)", section: "III"}]
  fig-2-caption: [fails as printed, "Fig. 2's caption: κ is the number of failed blocks",
    {erratum: fig-2-caption, where: "Section III, caption of Fig. 2", section: "III", figure: figure2}]
  theorem-3: [holds under a condition, "Theorem 3, Eqs. (13), (33): peak age, if the history is fixed in advance",
    {erratum: theorem-2, short_name: "Theorem 3", varies: checks}]
  dummy-packets: [holds, "Section II-B: dummy packets fill a block after its run, and count as arrivals",
    {erratum: dummy-packets, section: "II"}]
  non-preemptive: [holds, "Introduction: the queue is non-preemptive",
    {erratum: non-preemptive, where: "Section I-B", section: "I"}]
  slot-access-is-fresher: [holds under a condition, "Introduction: slot access gives a lower peak latency and age than block access, in the long run",
    {erratum: slot-access-is-fresher, where: "Section I-B, last bullet", section: "I"}]

derivations/theorem4:
  theorem-4: [fails as printed, "Theorem 4, Eq. (14): the distribution of the control latency",
    {erratum: theorem-4, short_name: "Theorem 4", varies: checks}]
  eq-16: [fails as printed, "Eq. (16): the mean control latency",
    {erratum: theorem-4, varies: checks}]
  limit: [holds, "Section IV: the mean tends to 1/χ(δ_C ϱ)",
    {section: "IV", where: "Section IV, paragraph 4, sentence 8", figure: figure5}]

derivations/proposition1:
  proposition-1: [holds, "Proposition 1: slot success and run success peak at different policies",
    {erratum: proposition-1, short_name: "Proposition 1", varies: checks}]
  optima-diverge: [holds, "After Proposition 1: the best policies for latency and for runs can part with v, λ or T"]

derivations/algorithm1:
  only-x: [holds under a condition, "Section III-C: the present policy changes only the X of a peak, for one fixed history",
    {erratum: only-x, where: "Section III-C, before Eq. (17)"}]
  eq-17-19: [holds, "Eqs. (17) to (19): Θ^curr, given the true regime fractions",
    {varies: checks}]
  eq-20: [fails as printed, "Eq. (20): the regime fractions",
    {erratum: eq-20, short_name: "Eq. (20)", varies: checks}]
  eq-21: [holds, "Eq. (21): the latency term, which is just P(Z=1) at T = 5, η = 3",
    {erratum: eq-21}]
  eq-22-23: [holds, "Eqs. (22), (23): the control term and J, given the corrected parts",
    {varies: checks}]
  algorithm-1: [holds, "Algorithm 1, Eq. (24): the best candidate of the grid"]

figures/figure1:
  fig-1-caption: [holds, "Fig. 1: the peak latency is the sum of the four parts in the caption",
    {where: "Section III, caption of Fig. 1", section: "III"}]

figures/figure2:
  fig-2-formula: [holds, "Fig. 2: the peak age is κT + X + 1, with κ as in Definition 4",
    {where: "Section III, caption of Fig. 2", section: "III"}]

figures/figure3:
  fig-3-caption: [holds, "Fig. 3: a controller moves to Φ_C for good after its first run",
    {where: "Section III, caption of Fig. 3", section: "III"}]

figures/figure4ab:
  4ab-two-phases: [holds, "Fig. 4(a, b): a phase with P_O < 1 gives way to one with P_O ≈ 1",
    {where: "Section IV, paragraph 2, sentence 2"}]
  4ab-first-run-first: [holds, "Fig. 4(a, b): at first the search maximises the chance of a first run",
    {where: "Section IV, paragraph 2, sentence 3"}]
  4ab-block-access-rises: [holds, "Fig. 4(a, b): δ_B climbs fast in the first blocks",
    {where: "Section IV, paragraph 2, sentence 4", rests_on: [tie-break]}]
  4ab-block-access-drops: [holds, "Fig. 4(a, b): δ_B ends at 0 and δ_S at 1",
    {where: "Section IV, paragraph 2, sentence 6", rests_on: [tie-break]}]
  4ab-drop-comes-late: [holds, "Fig. 4(a, b): δ_B drops only once P_O ≈ 1",
    {where: "Section IV, paragraph 2, sentences 5 and 6", rests_on: [tie-break]}]
  4ab-post-access-governs: [holds, "Fig. 4(a, b): in the end δ_C alone sets P_Õ",
    {where: "Section IV, paragraph 2, sentence 7"}]
  4ab-post-access-balances: [holds, "Fig. 4(a, b): δ_C trades interference against control",
    {where: "Section IV, paragraph 2, sentence 7", rests_on: [P(Z=1)]}]
  4ab-few-blocks: [holds, "Fig. 4(a): v = 2 is controllable within a few blocks",
    {where: "Section IV, paragraph 2, sentence 9"}]
  4ab-delayed: [holds, "Fig. 4(b): v = 3 takes markedly longer",
    {where: "Section IV, paragraph 2, sentences 8 and 9"}]
  4ab-steady-controllable: [holds, "Fig. 4(a, b): steady P_Õ is higher for the smaller v",
    {where: "Section IV, paragraph 2, sentence 10"}]
  4ab-current-latency-settles: [holds, "Fig. 4(a, b): Θ^curr settles fast",
    {where: "Section IV, paragraph 2, sentence 11"}]
  4ab-control-latency-rises: [holds, "Fig. 4(a, b): the control latency rises at first",
    {where: "Section IV, paragraph 2, sentence 13"}]
  4ab-control-latency-settles: [holds, "Fig. 4(a, b): the control latency then converges",
    {where: "Section IV, paragraph 2, sentence 14"}]

figures/figure4c:
  4c-controllable-falls: [holds, "Fig. 4(c): P_Õ falls fast with v",
    {where: "Section IV, paragraph 3, sentence 2"}]
  4c-control-latency-grows: [holds, "Fig. 4(c): the control latency grows with v",
    {where: "Section IV, paragraph 3, sentence 3"}]
  4c-block-access: [holds, "Fig. 4(c): δ_B rises with v",
    {where: "Section IV, paragraph 3, sentence 4", rests_on: [tie-break, block]}]
  4c-post-access: [holds, "Fig. 4(c): δ_C falls with v",
    {where: "Section IV, paragraph 3, sentence 5", rests_on: [block, P(Z=1)], erratum: fig-4c}]
  4c-slot-access: [holds, "Fig. 4(c): δ_S is high, then drops with v",
    {where: "Section IV, paragraph 3, sentence 6", rests_on: [tie-break, block]}]
  4c-trends-at-some-block: [holds under a condition, "Ours: Fig. 4(c)'s three access trends show together, at some block",
    {ours: true}]
  4c-current-latency-flat: [holds, "Fig. 4(c): Θ^curr hardly depends on v",
    {where: "Section IV, paragraph 3, sentence 7"}]

figures/figure5:
  5-settles-quickly: [holds, "Fig. 5: v = 2 settles quickly",
    {where: "Section IV, paragraph 4, sentence 2"}]
  5-settles-low: [holds, "Fig. 5: v = 2 settles at a low value",
    {where: "Section IV, paragraph 4, sentence 2"}]
  5-saturates: [holds, "Fig. 5: v = 3 saturates",
    {where: "Section IV, paragraph 4, sentence 3"}]
  5-near-linear: [holds, "Fig. 5: v = 4 and 5 grow almost linearly for long",
    {where: "Section IV, paragraph 4, sentence 4"}]
  5-limit: [holds under a condition, "Fig. 5: each curve reaches 1/χ(δ_C ϱ)",
    {where: "Section IV, paragraph 4, sentences 9 and 10", rests_on: [P(Z=1), δ_C in block 1], erratum: fig-5}]

extensions/look_ahead:
  adaptive-is-effective: [holds, "Abstract: the adaptive policies are effective, in the mean-field model",
    {section: "I", where: "Abstract, last sentence", varies: verdict}]
  adaptive-is-effective-static: [holds under a condition, "Abstract: the adaptive policies are effective, on a static network",
    {section: "I", where: "Abstract, last sentence", varies: verdict}]
  static-scores: [holds, "Ours: compare scores a static network as the paper scores its model",
    {ours: true}]
  feedback: [holds, "Ours: feedback_policy is Algorithm 1 at the measured share of finished links",
    {ours: true}]
  stored-versions: [holds, "Ours: the stored table of Algorithm 1's versions can be computed again",
    {ours: true}]
  two-phases: [holds, "Ours: the two rules give the most runs at first, and the least age afterwards",
    {ours: true}]
  look-ahead-is-best: [holds, "Ours: a dynamic programme finds the best policy for two terms of J, and a bound for all three",
    {ours: true}]

extensions/steady_state:
  4c-no-steady-state: [holds, "Ours: at P_O = 1 exactly, T = 5 and v ≥ 2, δ_C and P_Õ cannot both fall with v",
    {erratum: fig-4c, ours: true}]

extensions/tradeoff:
  own-values: [holds, "Ours: a link's own peak age and control latency follow from its surroundings",
    {ours: true}]
  mean-over-links: [holds, "Ours: their means over the links, from the generating functional",
    {ours: true}]

extensions/prediction:
  predict-exact: [holds, "Ours: predict is exact when access does not depend on earlier runs",
    {ours: true}]
  predict-pairs: [holds, "Ours: its pair approximation is exact for two links under block access, and close on a site",
    {ours: true}]
  predict-poisson: [holds, "Ours: its mean over Poisson layouts is the joint moments in block 1",
    {ours: true}]
  meta-distribution: [holds, "Ours: the share of links below each slot success, from the moments",
    {ours: true}]

extensions/static_network:
  per-slot: [holds, "Ours: the corrected equations describe a network redrawn every slot",
    {ours: true}]
  per-block: [holds, "Ours: the joint moments describe a network redrawn every block",
    {ours: true}]
  static-first-block: [holds, "Ours: the joint moments describe block 1 of a static network",
    {ours: true}]
  static-network: [holds under a condition, "Remark 1: the mean-field P_O serves for a static network, if the load is below about 0.02",
    {erratum: remark-1, section: "III-A"}]
  poor-geometries: [holds under a condition, "Remark 1: the policy performs well in good and in poor geometries, for runs of five under planned ranking",
    {erratum: poor-geometries, section: "III-A"}]
