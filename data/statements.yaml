# What we check, and what we found. The reviewer's report reads this file, and `make notebooks`
# writes docs/errata.md from it.

# Every row of `make verify`, under the notebook that checks it: [documented verdict, statement].
# A notebook never reads the verdict here. It computes one, and the report compares the two.
#
# A third entry may hold:
#   erratum    the key of its entry under `errata`
#   section    the section of the paper, if it is not the usual one for that notebook
#   where      the place in the paper, if the section alone is not enough to find it
#   figure     the figure that the row is about, if its notebook does not draw that figure
#   rests_on   the choices of ours without which a claim about a figure would miss
#   varies     what a scenario changes: `checks` if they run at its values, and `verdict` if the
#              statement is a claim about those values. The claims about Figs. 4 and 5 are such
#              claims without saying so. Any other statement is checked on a fixed example.
#   ours       true for a statement of ours, which is not counted among the paper's
statements:
  derivations/control_law:
    eq-4: [holds, "Eqs. (1), (4): the estimate is the mean state"]
    eq-5: [holds, "Eq. (5): a run of v brings the estimate to the target"]
    only-if-run: [holds under a condition, "Section III: the estimate reaches the target only after v packets in a row, under the paper's plan",
      {erratum: only-if-run, where: "Section III, before Definition 1", section: "III"}]
    holding-input: [holds under a condition, "Section II-B: a stored input holds the target, if it is an equilibrium",
      {erratum: holding-input}]
    bounded-deviation: [holds under a condition, "Section II-B: the deviation stays bounded, in controllable blocks",
      {erratum: bounded-deviation}]

  derivations/lemma1:
    lemma-1: [holds, "Lemma 1, with Eqs. (2), (3): slot success, for α > 2",
      {varies: checks}]
    eq-9: [holds, "Eq. (9): the density on air",
      {varies: checks}]
    table-1-distance: [fails as printed, "Table I: r_j is the distance from a controller to its own actuator",
      {erratum: table-1-distance, where: "Table I", section: "II"}]

  derivations/lemma2:
    lemma-2: [holds under a condition, "Lemma 2: the run probability χ, within one regime",
      {erratum: lemma-2, varies: checks}]
    eq-26: [fails as printed, "Eqs. (25), (26): the joint probability in Lemma 2's proof",
      {erratum: eq-26, where: "Appendix B"}]
    boundary-term: [fails as printed, "Appendix B: X_k stands for the runs at the edge of a block",
      {erratum: boundary-term, where: "Appendix B, after Eq. (26)"}]

  derivations/theorem1:
    theorem-1: [holds, "Theorem 1, Eqs. (10), (11): P_O and π, in the mean-field model",
      {varies: checks}]
    eq-15: [holds, "Eq. (15): P_Õ, in the mean-field model",
      {varies: checks}]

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
      {erratum: theorem-2, varies: checks}]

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
      {erratum: theorem-2, varies: checks}]
    slot-access-is-fresher: [holds under a condition, "Introduction: slot access gives a lower peak latency and age than block access, in the long run",
      {erratum: slot-access-is-fresher, where: "Section I-B, last bullet", section: "I"}]

  derivations/theorem4:
    theorem-4: [fails as printed, "Theorem 4, Eq. (14): the distribution of the control latency",
      {erratum: theorem-4, varies: checks}]
    eq-16: [fails as printed, "Eq. (16): the mean control latency",
      {erratum: theorem-4, varies: checks}]
    limit: [holds, "Section IV: the mean tends to 1/χ(δ_C ϱ)",
      {section: "IV", where: "Section IV, paragraph 4, sentence 8", figure: figure5}]

  derivations/proposition1:
    proposition-1: [holds, "Proposition 1: slot success and run success peak at different policies",
      {varies: checks}]
    optima-diverge: [holds, "After Proposition 1: the best policies for latency and for runs can part with v, λ or T"]

  derivations/algorithm1:
    only-x: [holds under a condition, "Section III-C: the present policy changes only the X of a peak, for one fixed history",
      {erratum: only-x, where: "Section III-C, before Eq. (17)"}]
    eq-17-19: [holds, "Eqs. (17) to (19): Θ^curr, given the true regime fractions",
      {varies: checks}]
    eq-20: [fails as printed, "Eq. (20): the regime fractions",
      {erratum: eq-20, varies: checks}]
    eq-21: [holds, "Eq. (21): the latency term, which is just P(Z=1) at T = 5, η = 3"]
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

  figures/corrections:
    corrections: [holds, "Ours: the corrected Theorem 4 and Eq. (20) match a crowd that plays the policy of the figures",
      {ours: true, varies: checks}]

  extensions/findings:
    adaptive-is-effective: [holds under a condition, "Abstract: Algorithm 1 is effective as a start-up aid",
      {erratum: abstract, section: "I", where: "Abstract, last sentence", varies: verdict}]
    stored-verdict: [holds, "Ours: the stored comparison with plain Aloha can be computed again",
      {ours: true}]

  extensions/look_ahead:
    static-scores: [holds, "Ours: compare measures a static network as the paper measures its model",
      {ours: true}]
    feedback: [holds, "Ours: feedback_policy is Algorithm 1 at the measured share of finished links",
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

# The objections that stand, in the order of the paper. From `printed` on, the texts are Markdown,
# and their links start from docs/.
#   place, title     the heading
#   severity         changes a result, left open, needs a condition, or a slip of the pen
#   edit             what the authors should change, in one sentence
#   ask, in_short    for an entry that belongs on the report's first page: its bold lead and its gist
#   printed, corrected, counter_example, best_reading
#   objection        stands, or stands in part; `because` says how far
#   at_our_values    what is true only of our scenario, so that a report at other values omits it
#   evidence         for any of those parts, or for the `effect`, the notebook's section that shows it
errata:
  abstract:
    place: Abstract
    title: Algorithm 1 is effective as a start-up aid
    severity: needs a condition
    edit: Compare Algorithm 1 with plain slot Aloha and plain block Aloha, and say that it is effective as a start-up aid, which brings the first run sooner than slot Aloha does.
    ask: Compare Algorithm 1 with plain Aloha.
    in_short: The abstract calls its policies effective, and the paper compares them with nothing.
    printed: The adaptive policies are effective in managing the trade-off between controllability and freshness.
    corrected: |-
      They are effective as a start-up aid. We judge them by three metrics of the paper: the time to the first run, the number of controllable blocks, and the peak age.
    best_reading: The claim is not that the policies are the best. And the protocol forbids block access after a first run, so block Aloha is no policy that Algorithm 1 could have chosen.
    objection: stands in part
    because: The claim needs that condition. Even then, for runs of two or three or over a longer horizon, it [has exceptions](../notebooks/extensions/findings.ipynb#at-other-values-and-on-static-networks), in which Algorithm 1 is slower than slot Aloha.
    evidence:
      corrected: extensions/findings.ipynb
      effect: extensions/findings.ipynb#the-verdict

  slot-access-is-fresher:
    place: Introduction
    title: slot access is fresher in the long run
    severity: needs a condition
    edit: Add "in the long run" to the last of the contributions.
    printed: The last of the contributions says that slot access reduces the peak latency and the peak age more than block access does.
    corrected: That is right [in the long run](../notebooks/derivations/theorem3.ipynb#is-slot-access-fresher-than-block-access), if the same share of the controllers is on air under both kinds of access. To compare them we let controllers keep block access after their first run, which the paper's protocol does not do.
    counter_example: In block 1 there is no earlier silence to count. Given an arrival, a controller with block access then has the shorter latency, because it tries in every slot.
    best_reading: The sentence is about a network that has been running for a while.
    objection: stands in part
    because: The statement needs that condition. The paper's figures do not test the sentence, since they plot neither peak.
    evidence:
      counter_example: derivations/theorem3.ipynb#block-access-in-block-1

  table-1-distance:
    place: Table I
    title: the distance of an interferer
    severity: a slip of the pen
    edit: Describe r_j as the distance from controller j to the typical actuator.
    printed: The table describes both $r_0$ and $r_j$ as the distance from a controller to its own actuator.
    corrected: In [Eq. (2)](../notebooks/derivations/lemma1.ipynb#eq-2), $r_j$ is the distance from controller $j$ to the *typical* actuator.
    best_reading: The row was written for $r_0$.
    objection: stands
    because: It is a misprint. The text under Eq. (2) has it right.

  holding-input:
    place: Section II-B
    title: only an equilibrium can be held
    severity: needs a condition
    edit: Say that the target must be an equilibrium of the plant under some constant input.
    printed: After a run, inputs that are stored in the actuator keep the estimate at the target for the rest of the block.
    corrected: Such inputs exist only if $(\mathbf{I}-\mathbf{A})\mathbf{x}_{\rm des}$ is in [the range of](../notebooks/derivations/control_law.ipynb#the-derivation) $\mathbf{B}$.
    counter_example: No input can hold a cart at a fixed position with a speed other than zero.
    best_reading: Section II assumes that suitable inputs can hold the target.
    objection: stands in part
    because: It is only a note on which targets that assumption allows.
    evidence:
      counter_example: derivations/control_law.ipynb#a-target-that-cannot-be-held

  bounded-deviation:
    place: Section II-B
    title: the deviation is bounded in controllable blocks
    severity: needs a condition
    edit: Say that the deviation is bounded in controllable blocks, and that it can grow in the others.
    printed: Because the controller plans anew in each block, the plant's deviation from its target stays bounded, with a variance in proportion to $T$.
    corrected: That describes a [controllable block](../notebooks/derivations/control_law.ipynb#does-the-error-stay-bounded), which ends with only its own noise. In the other blocks the deviation can grow, so a bound over all blocks needs [enough arrivals](../notebooks/extensions/closed_loop.ipynb#four-plants).
    counter_example: Take a scalar plant with $A=2$, $T=v=1$, and a chance 1/2 of an arrival. The mean squared deviation doubles in every block.
    best_reading: The paragraph is about blocks in which the estimate has reached the target.
    objection: stands in part
    because: The statement needs that condition. The variance is exactly proportional to $T$ only when $\mathbf{A}$ neither amplifies nor damps the noise.
    evidence:
      counter_example: derivations/control_law.ipynb#does-the-error-stay-bounded

  only-if-run:
    place: Section III
    title: only the paper's plan needs a run
    severity: needs a condition
    edit: Add "under the plan of Eq. (5)" to the sentence that says that control needs v packets in a row.
    printed: The estimate can be driven to the target only if $v$ packets arrive in a row.
    corrected: That is so under the plan of Eq. (5), from a general starting state. Other control laws can do without runs.
    counter_example: A cart with $v=2$ rests one metre from its target. A push in slot 1 and a brake in slot 3 stop it on the target, with no packet in slot 2.
    best_reading: The sentence is about the control law that Section II has just defined.
    objection: stands in part
    because: The statement needs that condition. No formula of the paper is affected.
    evidence:
      corrected: extensions/closed_loop.ipynb#a-control-law-that-expects-loss
      counter_example: derivations/control_law.ipynb#what-we-learned

  eq-7:
    place: Eq. (7)
    title: a packet arrives as its slot ends
    severity: needs a condition
    edit: Say in Definition 3 that t is the end of the slot in which the packet arrives.
    printed: Definition 3 measures the peak age up to $t$, the slot in which the packet arrives.
    corrected: Measure it [up to the end of that slot](../notebooks/derivations/theorem3.ipynb#eq-7), as Definition 4 does. The number of the slot gives one less.
    best_reading: The time $t$ is the moment at which reception is complete.
    objection: stands in part
    because: It is only a matter of notation.

  definition-3-subscript:
    place: Definition 3
    title: a subscript is garbled
    severity: a slip of the pen
    edit: Change the subscript ι(t − 1) to ι − 1 in the line after Eq. (7).
    printed: The line after Eq. (7) explains the symbol $t_{\iota(t-1)}$.
    corrected: The symbol in [Eq. (7)](../notebooks/derivations/theorem3.ipynb#eq-7) is $t_{\iota-1}$.
    best_reading: It is left over from a notation in which $\iota(t-1)$ was the last packet to arrive by slot $t-1$.
    objection: stands
    because: It is a misprint. The words beside it are right.

  fig-2-caption:
    place: Fig. 2
    title: the caption counts one failed block too many
    severity: a slip of the pen
    edit: Call κ − 1, and not κ, the number of failed blocks.
    printed: The caption calls $\kappa$ the number of failed blocks before block $k$.
    corrected: The number of failed blocks [is one less](../notebooks/derivations/theorem3.ipynb#the-idea-count-from-the-measurement), $\kappa-1$.
    best_reading: The caption means the $\kappa$ of Definition 4.
    objection: stands
    because: It is a misprint. The caption of Fig. 1 and all the formulas have it right.

  remark-1:
    place: Remark 1
    title: one average link cannot stand for a static network
    severity: needs a condition
    edit: Say in Remark 1 that the average misses the badly placed links, which can go without a run for hundreds of blocks, and that Theorems 1 to 4 hold in the mean-field model only.
    ask: Say what it costs to treat all links alike.
    in_short: Remark 1 gives every link the average chance of success, but some have a close neighbour.
    printed: |-
      The analysis gives every controller the same slot success $\varrho$, which is the mean over all the places where its interferers might be. If everyone is always on air, that implies

      $$P_{\rm O}(k)=1-(1-\chi(\varrho))^k.$$
    corrected: |-
      A controller in a static network has fixed neighbours, and so it has a slot success $S$ of its own. [The mean over the controllers must be taken last](../notebooks/extensions/static_network.ipynb#the-derivation):

      $$P_{\rm O}(k)=1-\mathbb{E}\left[(1-\chi(S))^k\right].$$
    counter_example: Suppose that half of the links have $S=0$ and the other half have $S=1$. Then $P_{\rm O}$ stays at 1/2 for ever, while the printed analysis takes it to 1.
    best_reading: Remark 1 declares this mean-field model, and Algorithm 1 ranks its candidates, which for runs of five serves the badly placed links far better. The remark says that an exact analysis is possible, and gives a reason to prefer the average.
    objection: stands in part
    because: This is a limit of a declared model, and not an error. The paper does not say how large the difference is, and it goes both ways, for well-placed links get far more runs than Fig. 5 shows.
    at_our_values: With everyone sending and $v=5$, block 1 of a static network [has a run with the chance 0.033](../notebooks/extensions/static_network.ipynb#the-code), where Theorem 1 gives 0.0047. On links of 79 to 89 m [the share with no run](../notebooks/extensions/findings.ipynb#who-gets-no-run) stays small under ranking, and grows fast with the distance under the other readings.
    evidence:
      counter_example: extensions/static_network.ipynb#the-idea-good-luck-repeats
      effect: extensions/static_network.ipynb#the-answer

  poor-geometries:
    place: Remark 1
    title: no reading serves the poor geometries at every v
    severity: needs a condition
    edit: Drop the claim that the policy performs well in poor geometries, or support it with a simulation of a static network.
    printed: The remark ends by saying that access which is tuned to the average link performs well in good and in poor geometries of the interferers.
    corrected: On a crowded static network, that depends on $v$ and on how Algorithm 1 is read. The finished controllers return while the badly placed links still wait, and then shut those links out. Our pass mark is that at most 5% of the links have no run in 400 blocks.
    counter_example: Take links of 81 m and $v=5$. With planned ranking only 2% of the links have no run, against 7% to 19% under the other readings. But at $v=2$ planned ranking leaves 7% with none.
    best_reading: Algorithm 1 ranks its candidates, as Section III-C says, and plans from the density alone, as the remark says. The sentence may also be about the mean over all geometries.
    objection: stands in part
    because: It applies only if the sentence is meant for each geometry. Every reading then misses our pass mark at some $v$, but ranking misses it narrowly.
    evidence:
      corrected: extensions/findings.ipynb#who-gets-no-run
      counter_example: extensions/findings.ipynb#who-gets-no-run

  lemma-2:
    place: Lemma 2
    title: it holds within one regime
    severity: needs a condition
    edit: Say that the lemma is conditional on the controller's regime.
    printed: The chance of a controllable block is $\chi(x)$, where $x$ is the chance of an arrival in a slot.
    corrected: That is right [for a controller whose regime is known](../notebooks/derivations/lemma2.ipynb#three-cautions). If the regime is random, compute $\chi$ for each regime and then take the mean.
    counter_example: Take $T=v=2$, $\delta_{\rm B}=1/2$, $\delta_{\rm S}=0$ and $\varrho=1$. Half of the controllers get both packets through, so the chance of a run is 1/2. But $x=1/2$, and $\chi(1/2)=1/4$.
    best_reading: The probabilities are conditional on the regime, which is how Theorem 1 uses them.
    objection: stands in part
    because: It concerns only the lemma's wording. No later result is affected.
    evidence:
      counter_example: derivations/lemma2.ipynb#three-cautions

  theorem-2:
    place: Theorems 2 and 3
    title: the history must not depend on the outcomes
    severity: needs a condition
    edit: State that the history is fixed in advance, with p₀ = 1, or else give the mean over the protocol.
    printed: |-
      The *history* $p_1,\dots,p_k$ lists a controller's chance of an arrival in a slot, block by block. Eqs. (12) and (13) take the history as given, and treat the blocks as independent. With $q=1-p$, the mean number $\kappa$ of blocks since an arrival then follows

      $$\mathbb{E}[\kappa_{k+1}]=1+q_k^T\mathbb{E}[\kappa_k].$$
    corrected: |-
      For a history that is fixed in advance, use Eqs. (12) and (13) as printed, with $p_0=1$. In the paper's protocol a controller changes its access after a run, so its history gives away that a run took place. For the mean over that protocol, keep apart the controllers with no run so far ($g=0$) and the others ($g=1$). In a block, group $g$ has the share $M_g$ and the chance $s_g$ of no arrival. The peak latency and the peak age are

      $$\Theta^{\rm pl}=\frac{\sum_g(1-s_g)D_g}{\sum_g(1-s_g)M_g}+\Theta^{\rm curr}+1,$$

      $$\Theta^{\rm pa}=T+T\frac{\sum_g(1-s_g)F_g}{\sum_g(1-s_g)M_g}+\Theta^{\rm curr}+1,$$

      where $\Theta^{\rm curr}$ is the mean number of slots that fail before the block's first arrival, by Eq. (17) with the corrected Eq. (20). The share $M_1$ is $P_{\rm O}$ of the block before, and $M_0=1-M_1$. The sums $D_g$ and $F_g$ carry the past. They are 0 in block 1, and the next block has

      $$F_g'=s_g(F_g+M_g),$$

      $$D_0'=s_0D_0+M_0N_0,$$

      $$D_1'=s_1D_1+M_1(R_1+N_1)+M_0R_0.$$

      Here $R_g$ is the sum, over the strings of a block that have a run, of the string's chance times the failures at its end. $N_g$ is the same sum over the strings with no run. With `equations: corrected`, the columns `peak_latency` and `peak_age` of `evaluate` are these two formulas.
    counter_example: Take $T=v=2$, $\delta_{\rm B}=0$, $\delta_{\rm S}=1/2$ and $\delta_{\rm C}=\varrho=1$. The history (1/2, 1) can occur only if both packets of block 1 arrived. The peak latency is then 1 and the peak age is 3, but the theorems give 7/4 and 7/2.
    best_reading: The $p_i$ are parameters that are given in advance, and the imagined block 0 implies $p_0=1$. Both theorems are then exact.
    objection: stands in part
    because: It applies only where the theorems are applied to the protocol, in which the paper itself calls $p_i$ random. No figure plots either peak, and the objective uses neither.
    evidence:
      corrected: derivations/theorem2.ipynb#when-the-history-depends-on-luck
      counter_example: derivations/theorem2.ipynb#when-the-history-depends-on-luck
      effect: derivations/theorem2.ipynb#when-the-history-depends-on-luck

  theorem-4:
    place: Theorem 4
    title: the first run gets the wrong weight
    severity: changes a result
    edit: Give the gap τ = k its own term in Eqs. (14) and (16) and in Appendix E, and redraw the control latency in Figs. 4 and 5.
    ask: Correct Theorem 4.
    in_short: It treats a controller's first run like a later one, so it is right only in late blocks.
    printed: |-
      Theorem 4 gives the distribution of the gap $\tau$ between a controllable block $k$ and the controllable block before it. Write $c_i=\chi(\delta_{\rm C}\varrho_i)$ for the chance of a run in block $i$, for a controller that has had one before. With an imagined block 0 that has $P_{\tilde{\rm O}}(0)=1$, Eqs. (14) and (16) use

      $$P(\tau)=\frac{w_\tau}{w_1+\dots+w_k},$$

      $$w_\tau=P_{\tilde{\rm O}}(k-\tau)\prod_{i=k-\tau+1}^{k-1}(1-c_i).$$
    corrected: |-
      The longest gap, $\tau=k$, belongs to a controller that has had no run yet. Such a controller does not use $\delta_{\rm C}$, so the $c_i$ do not apply to it. [The distribution is](../notebooks/derivations/theorem4.ipynb#the-derivation)

      $$P(\tau)=\frac{w_\tau c_k}{P_{\tilde{\rm O}}(k)}\quad\text{for }\tau<k,$$

      $$P(k)=\frac{(1-P_{\rm O}(k-1))\pi_k}{P_{\tilde{\rm O}}(k)}.$$

      The printed $w_k$ also has the factor $1-c_1$, and so depends on the $\delta_{\rm C}$ of block 1. Nobody uses that probability, so all its values give the same objective, and Algorithm 1 leaves it open. The corrected form does not depend on it.
    counter_example: Take $T=v=k=2$, $\delta_{\rm B}=1$ and $\delta_{\rm C}=\varrho=1/2$. The gaps 1 and 2 have the chances 1/13 and 12/13, but the printed formula gives 4/19 and 15/19.
    best_reading: The paper counts an imagined block 0 as controllable, so perhaps every controller is meant to use $\delta_{\rm C}$ from the start. Or perhaps the theorem is meant only for late blocks.
    objection: stands
    because: Section III says that no controller uses $\delta_{\rm C}$ at first, and Figs. 4 and 5 plot the formula from block 1. Its limit for late blocks is right.
    at_our_values: For $v=5$ the printed curve is more than 10% off in 345 of the 400 blocks, and 21% off in the last. With another policy in block 1, which is just as good, the error over all four curves runs from 27% too low to 23% too high. On links of 79 to 89 m [its size hardly changes](../notebooks/figures/corrections.ipynb#at-other-link-distances).
    evidence:
      counter_example: derivations/theorem4.ipynb#where-the-printed-form-slips
      effect: derivations/theorem4.ipynb#how-large-the-error-is

  only-x:
    place: Section III-C
    title: the policy also decides whose peak is counted
    severity: needs a condition
    edit: Add "for a given history" to the sentence that says that only X depends on the present access.
    printed: In Eqs. (12) and (13), only the term for $X$ depends on the present access. So the objective need only look at the mean of $X$, which is the current latency.
    corrected: That is true for one fixed history. Eq. (17) then mixes the regimes, given an arrival. In such a mean the access also decides [which controllers have the arrivals](../notebooks/derivations/algorithm1.ipynb#whose-peak-is-counted), and their pasts differ.
    counter_example: Take block 6 of Algorithm 1's policy for $v=3$ and links of 81 m, when the controllers that have had a run have been silent so far. Raising $\delta_{\rm C}$ from 0 to 0.25 moves the corrected mean of $X$ from 0.1 to 1.4 slots. It moves the mean of $\kappa T$ from 5.0 to 13.7 slots.
    best_reading: The sentence is about one controller whose history is given.
    objection: stands in part
    because: The sentence needs that condition. The current latency is only a part of what the access does to the network's mean peak age.
    evidence:
      counter_example: derivations/algorithm1.ipynb#whose-peak-is-counted

  eq-20:
    place: Eq. (20)
    title: the access probability is counted twice
    severity: changes a result
    edit: Delete the last factor, δ_S or δ_C, from the second and the third share of Eq. (20), and redraw the current latency in Fig. 4.
    ask: Correct Eq. (20).
    in_short: It double-counts the probability of sending.
    printed: |-
      Eq. (20) gives the share of the controllers in each regime. For the two regimes that use slot access, it has

      $$P_{\rm S}=(1-P_{\rm O})(1-\delta_{\rm B})\delta_{\rm S},\qquad P_{\rm C}=P_{\rm O}\delta_{\rm C}.$$
    corrected: |-
      The factors $\delta_{\rm S}$ and $\delta_{\rm C}$ are access probabilities, and Eq. (18) has already counted them. [The shares are](../notebooks/derivations/algorithm1.ipynb#eq-20-counts-the-access-probability-twice)

      $$P_{\rm S}=(1-P_{\rm O})(1-\delta_{\rm B}),\qquad P_{\rm C}=P_{\rm O}.$$
    counter_example: Take $T=2$, $k=1$, $\delta_{\rm B}=\delta_{\rm S}=1/2$ and $\varrho=1$. The chance $P(Z=1)$ of an arrival is 7/8, and the current latency $\Theta^{\rm curr}$ is 1/7. The printed shares give 11/16 and 1/11.
    best_reading: Eq. (20) is used only for $\Theta^{\rm curr}$, and the $P(Z=1)$ in the objective is the true chance of an arrival.
    objection: stands
    because: |-
      It affects the curve $\Theta^{\rm curr}$ of Fig. 4. The error is brief only under the policy of the figures, whose access probabilities are mostly near 0 or 1. [For a controller that seldom sends](../notebooks/figures/corrections.ipynb#when-controllers-seldom-send), it is wrong in every block: with the slot access $\delta$ for all, the printed shares give $\delta$ times the true $P(Z=1)$. That factor cancels in $\Theta^{\rm curr}$ only if everyone has the same access. Section III-A gives the shares correctly.
    at_our_values: Our Figs. 4 and 5 take the best reading, and match the paper's text with it. If the objective used Eq. (20) too, it would take 29 blocks and not 12 until 99% of the controllers have had a run of three. On links of 79 to 89 m [the peak of the error varies erratically](../notebooks/figures/corrections.ipynb#at-other-link-distances), and can exceed 50%.
    evidence:
      counter_example: derivations/algorithm1.ipynb#eq-20-counts-the-access-probability-twice
      effect: derivations/algorithm1.ipynb#eq-20-counts-the-access-probability-twice

  omitted-values:
    place: Section IV
    title: the values behind Figs. 4 and 5 are not all given
    severity: left open
    edit: State the link distance, both weights, the step of the grid, how the objective tests a latency and obtains P(Z=1), how ties are broken, and the block that Fig. 4(c) shows.
    ask: State the omitted values.
    printed: The paper does not give the link distance $r_0$, the weights $\rho_1$ and $\rho_2$, or the grid step. Its wording allows [three ways to test a latency](files.md#scenario) in the objective, and it leaves four more points open.
    at_our_values: We found our values and choices by searching against the paper's 24 claims about Figs. 4 and 5. Of the 846 settings that we tried, 6 meet every claim, and [the calibration](../notebooks/extensions/calibration.ipynb#how-much-of-the-scan-passes) says which.

  fig-4c:
    place: Fig. 4(c)
    title: its access trends need some controllers to be still waiting
    severity: needs a condition
    edit: Replace "steady-state" by the number of the block that the panel shows.
    printed: |-
      Section IV says that the panel shows the steady state. As $v$ grows, $P_{\tilde{\rm O}}$ falls, $\delta_{\rm B}$ rises, and $\delta_{\rm S}$ and $\delta_{\rm C}$ fall. So for some $v$,

      $$\delta_{\rm C}(v+1)<\delta_{\rm C}(v).$$
    corrected: |-
      Once $P_{\rm O}=1$ exactly, nobody uses $\delta_{\rm B}$ or $\delta_{\rm S}$. Suppose that the policy has settled too. For $T=5$, $\eta=3$ and $v\ge2$, and for any link distance, weights and grid, [we prove](../notebooks/extensions/steady_state.ipynb#the-derivation) that wherever $P_{\tilde{\rm O}}$ falls with $v$,

      $$\delta_{\rm C}(v+1)\ge\delta_{\rm C}(v).$$
    counter_example: With links of 81 m and both weights at 0.1, the steady $\delta_{\rm C}$ is 0.95 for every $v$ from 2 to 5.
    best_reading: |-
      "Steady state" means a late block, at which the smaller $v$ have settled. The text itself has $\delta_{\rm B}$ act before controllability, and $\delta_{\rm C}$ as the system "approaches or reaches" it. A scenario's `early_block` says which block we draw.
    objection: stands in part
    because: It applies only if "steady state" means $P_{\rm O}=1$ exactly, and the paper says $P_{\rm O}\approx1$. Our own page has a settled network with $P_{\rm O}>0.99$ in which $\delta_{\rm C}$ does fall. Our proof covers the three ways that we know to test a latency in the objective, and the authors may mean a fourth.
    evidence:
      counter_example: extensions/steady_state.ipynb#the-idea
      effect: figures/figure4c.ipynb#the-last-block-does-not

  fig-5:
    place: Fig. 5
    title: the curves need more than 400 blocks to converge
    severity: needs a condition
    edit: Replace "converge perfectly" by a sentence on the limit, or extend Fig. 5 until the corrected curve for v = 5 has reached its dashed line.
    printed: Section IV says that, as $k$ grows, the curves "converge perfectly" to their dashed lines, and that this confirms the limit.
    corrected: They do so only in the long run. Once Theorem 4 is corrected, a curve needs several times its limit in blocks. The printed curve overshoots, so it may be merely crossing its line where the figure ends.
    best_reading: The sentence is about the limit, and not about block 400.
    objection: stands in part
    because: The limit is right, but Fig. 5 cannot show that for a rare run. How many blocks a curve needs depends on the link distance, which the paper does not give.
    evidence:
      effect: figures/figure5.ipynb#why-they-overshoot

  eq-26:
    place: Eq. (26)
    title: the events lack their separating failures
    severity: a slip of the pen
    edit: Define each event in Eqs. (25) and (26) to include the failure before its run.
    printed: In the proof of Lemma 2, $l$ separate runs have the joint probability $x^{lv}(1-x)^{l-1}$.
    corrected: The factors $1-x$ stand for failures between the runs, but the events as defined ask for no failure. [Define each event to include the failure before its run](../notebooks/derivations/lemma2.ipynb#the-derivation). The lemma's formula is right.
    counter_example: For $T=3$ and $v=1$, runs in slots 1 and 3 have the chance $x^2$, and not $x^2(1-x)$.
    best_reading: The events are meant to include the failures, as the text around Eq. (26) suggests.
    objection: stands
    because: It is a slip, because Eq. (25) sums over the events without those failures.
    evidence:
      counter_example: derivations/lemma2.ipynb#three-cautions

  boundary-term:
    place: Appendix B
    title: a symbol from another proof
    severity: a slip of the pen
    edit: Change X_k to x in the sentence after Eq. (26).
    printed: After Eq. (26), the text says that $X_k$ accounts for the runs at the edge of a block.
    corrected: The [term that it describes](../notebooks/derivations/lemma2.ipynb#the-derivation) is $x$. The symbol $X_k$ is a count of failures, from Definition 2.
    best_reading: The symbol was mistyped.
    objection: stands
    because: It is a misprint. The formula beside it has $x$.

  eq-27:
    place: Eq. (27)
    title: a plus sign is missing
    severity: a slip of the pen
    edit: Put a plus sign between the first sum and T·E[κ].
    printed: The first sum and $T\mathbb{E}[\kappa]$ stand side by side, like a product.
    corrected: The two terms are [added](../notebooks/derivations/theorem2.ipynb#eq-27).
    best_reading: The sign was lost at a line break.
    objection: stands
    because: It is a misprint. The next step adds the terms.

  kappa-event:
    place: After Eq. (27)
    title: the arrival must be the last one
    severity: needs a condition
    edit: Add to the event that the blocks after block k − κ have no arrival.
    printed: The chance that the last arrival was $\kappa$ blocks ago is set equal to the chance of an arrival in block $k-\kappa$.
    corrected: For that arrival to be the last one, [the blocks after it must be empty](../notebooks/derivations/theorem2.ipynb#the-derivation) too.
    counter_example: Take $T=1$, $k=2$ and $p_1=1/2$. The gaps 1 and 2 each have the chance 1/2. The printed line gives 1/2 and 1, which add to more than 1.
    best_reading: |-
      $Z(k-\kappa)=1$ is short for "block $k-\kappa$ is the last one with an arrival", which is how Appendix C introduces that block.
    objection: stands in part
    because: It is only a matter of notation. Eq. (29) includes the empty blocks, and the proof uses Eq. (29).
    evidence:
      counter_example: derivations/theorem2.ipynb#an-arrival-that-is-not-the-last

  renewal:
    place: Appendix C
    title: the gaps are i.i.d. only once the policy has settled
    severity: needs a condition
    edit: Say that the gaps are i.i.d. only while the slot success is constant, or delete the remark.
    printed: The gaps between blocks with an arrival are independent and identically distributed.
    corrected: They are, but only [while the slot success is constant](../notebooks/derivations/theorem2.ipynb#gaps-that-are-not-alike).
    counter_example: Take $T=2$ and the history (1/2, 1, 1, 1). The first gap is 1 with chance 3/4, and the second gap is always 1.
    best_reading: It is a remark about the steady state.
    objection: stands in part
    because: The statement needs that condition. Eq. (29) needs only independent blocks, so the proof does not use the remark.
    evidence:
      counter_example: derivations/theorem2.ipynb#gaps-that-are-not-alike

# The points that `rests_on` names, and how our Figs. 4 and 5 settle them.
choices:
  P(Z=1):
    point: which chance of an arrival the objective takes
    settled: The paper gives no formula for the $P(Z=1)$ in the objective, and we take the true chance. Three claims rest on that, among them that $\delta_{\rm C}$ settles below 1.
  tie-break:
    point: how sending in every slot is written
    settled: |-
      $\delta_{\rm B}=1$ and $\delta_{\rm S}=1$ both mean that, and the paper does not say which of them its search reports. We report $\delta_{\rm B}=1$ until $P_{\rm O}$ reaches 0.99. Five of the paper's claims about [Fig. 4](../notebooks/figures/figure4ab.ipynb#panel-a-runs-of-two) rest on this tie-break.
  block:
    point: which block Fig. 4(c) shows
    settled: We show block 100. Three claims rest on a block from 85 to 156.
  δ_C in block 1:
    point: which of the tied policies is taken in block 1
    settled: Every $\delta_{\rm C}$ gives the same objective there, and our search returns 0. With 1, the printed curve for $v=5$ in Fig. 5 ends at 204 blocks and not at 213, so the claim that it reaches its dashed line rests on this.
