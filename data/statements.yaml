# Every row of `make verify`, under the notebook that checks it: [documented verdict, statement].
# A third entry may name the row's heading in docs/errata.md by its first words; give
# a section other than its notebook's; or mark the row as ours or as undecidable.
# A notebook never reads the verdict here. It computes one, and the report compares the two.

derivations/control_law:
  eq-4: [holds, "Eqs. (1), (4): the estimate is the mean state",
    {erratum: "Eqs. (4) and (5)"}]
  eq-5: [holds, "Eq. (5): a run of v brings the estimate to the target",
    {erratum: "Eqs. (4) and (5)"}]
  holding-input: [holds under a condition, "Section II-B: a stored input holds the target, if it is an equilibrium",
    {erratum: "Section II-B: only an equilibrium"}]
  bounded-deviation: [holds under a condition, "Section II-B: the deviation stays bounded, in controllable blocks",
    {erratum: "Section II-B: the deviation"}]

derivations/lemma1:
  lemma-1: [holds, "Lemma 1, with Eqs. (2), (3): slot success, for α > 2",
    {erratum: "Lemma 1"}]
  eq-9: [holds, "Eq. (9): the density on air"]

derivations/lemma2:
  lemma-2: [holds under a condition, "Lemma 2: the run probability χ, within one regime",
    {erratum: "Lemma 2"}]
  eq-26: [fails as printed, "Eqs. (25), (26): the joint probability in Lemma 2's proof",
    {erratum: "Eq. (26)"}]

derivations/theorem1:
  theorem-1: [holds, "Theorem 1, Eqs. (10), (11): P_O and π, in Remark 1's mean field",
    {erratum: "Theorem 1"}]
  eq-15: [holds, "Eq. (15): P_Õ, in Remark 1's mean field",
    {erratum: "Theorem 1"}]

derivations/theorem2:
  eq-6: [holds, "Eq. (6): the four parts of the peak latency"]
  eq-28-31: [holds, "Eqs. (28), (31): mean failures at the ends of a block"]
  eq-29-30: [holds, "Eqs. (29), (30): the law of κ, for a fixed history"]
  renewal: [holds under a condition, "Appendix C: the gaps between arrivals are i.i.d., if the slot success is constant",
    {erratum: "Appendix C"}]
  eq-27: [fails as printed, "Eq. (27): the total expectation, which lacks a plus sign",
    {erratum: "Eq. (27)"}]
  theorem-2: [holds under a condition, "Theorem 2, Eqs. (12), (32): peak latency, if the history is fixed in advance",
    {erratum: "Theorems 2 and 3"}]

derivations/theorem3:
  eq-8: [holds, "Eq. (8): the peak age of a block's first input"]
  eq-7: [holds under a condition, "Eq. (7): Definition 3 gives the peak of Definition 4, if a packet arrives as its slot ends",
    {erratum: "Eq. (7)"}]
  fig-2-caption: [fails as printed, "Fig. 2's caption: κ is the number of failed blocks",
    {erratum: "Fig. 2"}]
  theorem-3: [holds under a condition, "Theorem 3, Eqs. (13), (33): peak age, if the history is fixed in advance",
    {erratum: "Theorems 2 and 3"}]
  dummy-packets: [holds, "Section II-B: dummy packets fill a block after its run, and count as arrivals",
    {erratum: "Section II-B: dummy", section: "II"}]

derivations/theorem4:
  theorem-4: [fails as printed, "Theorem 4, Eq. (14): the law of the control latency",
    {erratum: "Theorem 4"}]
  eq-16: [fails as printed, "Eq. (16): the mean control latency",
    {erratum: "Theorem 4"}]
  limit: [holds, "Section IV: the mean tends to 1/χ(δ_C ϱ)",
    {section: "IV"}]

derivations/proposition1:
  proposition-1: [holds, "Proposition 1: slot success and run success peak at different policies",
    {erratum: "Proposition 1"}]
  optima-diverge: [holds, "After Proposition 1: the best policies for latency and for runs can part with v, λ or T"]

derivations/algorithm1:
  eq-17-19: [holds, "Eqs. (17) to (19): Θ^curr, given the true regime fractions"]
  eq-20: [fails as printed, "Eq. (20): the regime fractions",
    {erratum: "Eq. (20)"}]
  eq-21: [holds, "Eq. (21): the latency term, which is just P(Z=1) at T = 5, η = 3"]
  eq-22-23: [holds, "Eqs. (22), (23): the control term and J, given the corrected parts"]
  algorithm-1: [holds, "Algorithm 1, Eq. (24): the best candidate of the grid"]

figures/figure4ab:
  4ab-two-phases: [holds, "Fig. 4(a, b): a phase with P_O < 1 gives way to one with P_O ≈ 1"]
  4ab-first-run-first: [holds, "Fig. 4(a, b): at first the optimiser goes for the largest π"]
  4ab-block-access-rises: [not reproduced, "Fig. 4(a, b): δ_B climbs fast in the first blocks",
    {undecidable: true}]
  4ab-block-access-drops: [holds under a condition, "Fig. 4(a, b): δ_B ends at 0 and δ_S at 1",
    {undecidable: true}]
  4ab-drop-comes-late: [not reproduced, "Fig. 4(a, b): δ_B drops only once P_O ≈ 1",
    {undecidable: true}]
  4ab-post-access-governs: [holds, "Fig. 4(a, b): in the end δ_C alone sets P_Õ"]
  4ab-post-access-balances: [not reproduced, "Fig. 4(a, b): δ_C trades interference against control"]
  4ab-few-blocks: [holds, "Fig. 4(a): v = 2 is controllable within a few blocks"]
  4ab-delayed: [holds, "Fig. 4(b): v = 3 takes markedly longer"]
  4ab-steady-controllable: [holds, "Fig. 4(a, b): steady P_Õ is higher for the smaller v"]
  4ab-current-latency-settles: [holds, "Fig. 4(a, b): Θ^curr settles fast"]
  4ab-control-latency-rises: [holds, "Fig. 4(a, b): the control latency rises at first"]
  4ab-control-latency-settles: [holds, "Fig. 4(a, b): the control latency then converges"]

figures/figure4c:
  4c-controllable-falls: [holds, "Fig. 4(c): steady P_Õ falls fast with v"]
  4c-control-latency-grows: [holds, "Figs. 4(c), 5: steady control latency grows with v"]
  4c-block-access: [not reproduced, "Fig. 4(c): steady δ_B rises with v",
    {undecidable: true}]
  4c-post-access: [not reproduced, "Fig. 4(c): steady δ_C falls with v",
    {erratum: "Fig. 4(c)"}]
  4c-slot-access: [not reproduced, "Fig. 4(c): steady δ_S is high, then drops with v",
    {undecidable: true}]
  4c-trends-at-some-block: [holds under a condition, "Ours: Fig. 4(c)'s three access trends show, at an early block and with our tie-break",
    {ours: true}]
  4c-current-latency-flat: [holds, "Fig. 4(c): Θ^curr hardly depends on v"]

figures/figure5:
  5-settles-quickly: [holds, "Fig. 5: v = 2 settles quickly"]
  5-settles-low: [holds, "Fig. 5: v = 2 settles at a low value"]
  5-saturates: [holds, "Fig. 5: v = 3 saturates"]
  5-near-linear: [holds, "Fig. 5: v = 4 and 5 grow almost linearly for long"]
  5-limit: [holds, "Fig. 5: each curve reaches 1/χ(δ_C ϱ)"]

extensions/steady_state:
  4c-no-steady-state: [holds, "Ours: at P_O = 1 and T = 5, δ_C and P_Õ cannot both fall with v",
    {erratum: "Fig. 4(c)", ours: true}]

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
    {erratum: "Remark 1", section: "III-A"}]
