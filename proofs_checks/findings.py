"""What to change in the paper, and which results each of its proofs uses.

The classes are model-labelled. Verdicts and counterexamples come from the audit. The changes are
one set: all keep the regions of Definition 14, and `uses` follows each to wherever the paper
relies on what it changes.
"""

from exactplay import Finding

_FALSE = (
    Finding(
        "Lemma 13",
        "false",
        ["fp-phase-growth.printed", "fp-phase-window", "fp-phase-growth"],
        "Bound n − 1 phases together, and replace the proof.",
        place="Section 4.2",
        printed=r"\tau_k \ge \alpha_k \gamma_k - \beta_k",
        replacement=r"\tau_k + \dots + \tau_{k+n-2} \ge \gamma_k / a",
        text="The induction does not keep either constant uniform in k. It multiplies αₖ by a "
        "ratio of weights again and again, which can drive it to 0 in an unbalanced game. And when "
        "every weight is 1, it adds 1 to βₖ every n − 2 phases. In the replacement "
        "([[fp-phase-window]]), the run is continued past T if need be. Some yₘ is at most 0 when "
        "phase k starts; it leads within n − 1 phases, and climbs by at most $a$ in a round. In "
        "a balanced game the printed statement is true, but by another argument than the printed "
        "one ([[fp-phase-growth]]).",
        uses="The printed proofs of Theorem 11 and Lemma 28 (iii), and the sketches in Section 4.2 "
        "and at the start of Appendix D.3, are all replaced. The openings of Appendices G and G.2 "
        "cite the lemma for the length of each phase, and should speak of several phases together.",
        reading="The “absolute constants” αₖ and βₖ are taken to be uniform in k. If they are "
        "free to vary, the lemma is trivially true, but does not give Theorem 11.",
    ),
    Finding(
        "Lemma 28 (i)",
        "false",
        ["gd-cycling.printed", "gd-cycling"],
        "Let the run skip a vertex, count each stay in one region as a phase, and prove part (ii) "
        "again for those phases.",
        place="Appendix G.2",
        printed=r"y^{t_k} \in P_{i+k}",
        replacement=r"y^1 \in P_i, \text{ and each change of region is one of (a) to (e)}",
        text="The proof argues that transitions (d) and (e) cease, because yᵢ₊₂ falls far behind "
        "the leader. In an unbalanced game it need not. Keep the start of the proof, up to the "
        "five transitions (a) to (e), and drop the rest. From round 1 on, y is then always in a "
        "region, and never in the same edge region for two rounds running ([[gd-cycling]]). In "
        "place of the restated Definition 9, put t₀ = 1, and let a phase of GD end whenever y "
        "changes region.",
        uses="Part (ii) stands, but its proof follows the printed cycle. Argue instead that one "
        "change of region ends a phase, and that Lemma 31 bounds its gain. Part (iii) and the "
        "proof of Theorem 17 are replaced. Where Section 5.1, the openings of Appendices G and G.2 "
        "and the paragraph after the lemma say that GD visits each vertex in turn, say that it "
        "moves round the cycle and may skip some. The remark in Appendix H.1, that every iterate "
        "after x⁰ is on the boundary, still follows.",
        reading="Only that every vertex is visited in turn from some round on, however late. The "
        r"printed regions for $y^{t_{k+1}-1}$ also have a slip in their indices: the text below "
        r"the lemma means $P_{i+k}$ and $P_{(i+k) \sim (i+k+1)}$.",
    ),
    Finding(
        "Lemma 28 (iii)",
        "false",
        ["gd-phase-window.printed", "gd-phase-window"],
        "Bound 2n of those phases together, and replace the proof.",
        place="Appendix G.2",
        printed=r"\tau_k \ge \alpha_k \phi^*(y^{t_k}) - \beta_k",
        text="The proof repeats the calculation of Lemma 13. The replacement "
        "([[gd-phase-window]]) is argued as that of Lemma 13 is: within 2n changes of region, an "
        "action with yₘ ≤ 0 has climbed to the energy less ½. Here too the run is continued past "
        "T. The tables of both counterexamples to Lemma 28 list only the stays at a vertex, though "
        "Definition 9 makes a round with a mixed strategy a phase too.",
        uses="The printed proof of Theorem 17 is replaced. What the sentence before that theorem "
        "and the openings of Appendices G and G.2 say of each phase now holds of 2n together.",
        reading="Constants uniform in k, as in Lemma 13, and only stays at a vertex count.",
    ),
    Finding(
        "Proposition 4",
        "false",
        ["interior-equilibrium.printed", "interior-equilibrium"],
        "Assume a balanced game, replace the proof, and prove Theorem 32 without it.",
        place="Section 2.3",
        printed=r"\text{every RPS matrix has an interior } x^*",
        replacement=r"\text{exactly the balanced ones do}",
        text="The equations Ax = 0 say that aᵢxᵢ₊₁ = aᵢ₋₁xᵢ₋₁. Followed round the cycle, they have "
        "a positive solution if the game is balanced, and force x = 0 if not. With Proposition 2 "
        "as mended, this is the replacement ([[interior-equilibrium]]).",
        uses="Say “balanced” in the sentence before the proposition, the remark after its proof "
        "and the start of Appendix H.2. Lemma 34 assumes an interior x*, so it stands. Theorem 32 "
        "stands with D = ½ ([[gd-boundary]]), but its proof takes x* from here. Argue instead that "
        "an interior x is y less a constant c, so that φ*(y) = ½‖x‖² + c, and that c < 0 because "
        "some yₘ ≤ 0. The energy never falls, so once it reaches ½, x is not interior again. "
        "Lemma 34 is then unused, and Appendix H.2 should no longer say that this proof needs it.",
    ),
    Finding(
        "Proposition 2",
        "false",
        ["equilibrium-kernel.printed", "equilibrium-kernel"],
        "Assume that x* is interior.",
        place="Section 2.2",
        text="An equilibrium equalises the payoffs only of the actions that it plays. The "
        "replacement is [[equilibrium-kernel]].",
        uses="The replacement serves Lemma 34, and Proposition 4 as mended. The remark after Lemma "
        "16, that γ(x*) = 0, is still true: an equilibrium of RPS plays two actions or more, and "
        "their payoffs are equal.",
    ),
    Finding(
        "Proposition 18 (ii)",
        "false",
        ["conjugate.printed", "conjugate"],
        "Assume that φ has a gradient at x, and prove Proposition 7 without this part.",
        place="Appendix C.1",
        printed=r"Q(\mathbb{R}^n) = \Delta_n",
        replacement=r"Q(\nabla \phi(x)) = x \quad \text{wherever } \nabla \phi(x) \text{ exists}",
        text="Q(y) is the strategy that the regulariser φ picks at y. Part (i) is not affected, "
        "and for GD neither part is ([[conjugate]]). The counterexample is a known property of "
        "softmax, which our solver assumes and does not check.",
        uses="The note after the proof needs the same assumption. The proof of Proposition 7 uses "
        "part (ii) at every x, so the replacement does not serve it. One line does: Reg(T) is 2/η "
        "times the greatest ⟨x, y⟩ at round T + 1, and ⟨x, y⟩ ≤ φ*(y) + φ(x). Theorem 17 and "
        "Lemma 33 use Proposition 7 only for GD, so this fault does not reach them.",
    ),
)

_LARGE_STEP = "The run also meets the hypotheses of Lemma 28, which this proposition serves."
_LOCAL = (
    Finding(
        "Proposition 29",
        "false",
        ["gd-vertex-exit.printed", "gd-vertex-exit"],
        "Weaken the third bullet.",
        place="Appendix G.2.1",
        text=r"The third bullet is about round $t + \tau$ and all j but i and i + 1. The proof "
        "shows it only for a step into P_i+1, and it can fail on an edge when n ≥ 4. "
        "The rest of the proposition stands, with the replacement ([[gd-vertex-exit]]).",
        reading=_LARGE_STEP,
        uses="The bullet supplied a hypothesis of Proposition 30, which is dropped below. Lemma 28 "
        "needs only the two transitions.",
        local=True,
    ),
    Finding(
        "Proposition 30",
        "false",
        [
            "gd-edge-exit.fall.printed",
            "gd-edge-exit.printed",
            "gd-edge-exit.equality.printed",
            "gd-edge-exit.otherwise.printed",
            "gd-edge-exit",
        ],
        "Weaken the fall of yᵢ₋₁, and drop the hypothesis on yᵢ₊₁ − yⱼ. Say that one of (i) to "
        "(iii) occurs, and that (i) does if its test holds strictly.",
        place="Appendix G.2.1",
        printed=r"y^{t+1}_{i-1} < y^t_{i-1} - 2c",
        replacement=r"y^{t+1}_{i-1} \le y^t_{i-1} - 2 x^t_i \quad \text{if } n \ge 4",
        text="When n = 3, action i − 1 is also action i + 2, which the step raises; and xᵢ can be "
        "0. The proof already uses the strict test for case (i). It can do without the hypothesis "
        "on yᵢ₊₁ − yⱼ: as xᵢ = (1 + yᵢ − yᵢ₊₁)/2 and ηaᵢ > 2, the step lifts yᵢ₊₁ to at least the "
        "old yᵢ + 1, and so more than 1 above every entry but yᵢ₊₂. For n = 3, add together the "
        "proof's velocities of i − 1 and i + 2, which turns its equation for yᵢ₊₁ − yᵢ₊₂ into a "
        "lower bound. The mended proposition is [[gd-edge-exit]].",
        uses="Lemma 28 as mended needs only the three transitions. The fall and the test served "
        "the parts of its proof that are dropped.",
        reading="The undefined τ is 0, and “otherwise” means “if case (i) does not occur”. "
        + _LARGE_STEP,
        local=True,
    ),
    Finding(
        "Proposition 15",
        "false",
        ["gd-regions.printed", "gd-region-play"],
        "Keep only the direction from y to x, and allow a vertex in an edge region.",
        place="Section 5",
        printed=r"y \in P_i \iff x = e_i, \quad "
        r"y \in P_{i \sim i+1} \iff \mathrm{supp}(x) = \{i, i+1\}",
        text="Only the boundaries of the regions are affected: where yᵢ − yⱼ = 1 exactly, x can be "
        "eᵢ though y is not in P_i. The cause is that FindSupport can keep an action whose weight "
        "is 0. The replacement is [[gd-region-play]]. Do not close the "
        "regions instead, since Proposition 29 and Lemma 31 (ii) need them as they are.",
        uses="Lemma 16, Propositions 29 and 30 and Lemma 31 use this direction alone. The proof of "
        "Lemma 28 (i) uses the other to get y¹ ∈ P_i, which the proof of Lemma 16 shows directly. "
        "Drop “and vice versa” from the sentence after the proposition, and in Section 5.1 and "
        "Appendix G.2 let an edge include its two vertices. Section 5.1 also infers the edge "
        "region from the support, in a parenthesis: put “while y is in the edge region” in its "
        "place. Section 3.3 infers the region from x = eᵢ, which puts y only in the closure of "
        "P_i. In Appendix F, say that the set from FindSupport contains the support; its formulas "
        "stand ([[gd-closed-form]]).",
        local=True,
    ),
)

_UNPROVED = (
    Finding(
        "Theorem 11",
        "unproved",
        ["fp-regret", "fp-regret-sharp"],
        "Keep the statement, and replace the proof.",
        place="Section 4.2",
        replacement=r"\mathrm{Reg}(T) \le 2a \left( \sqrt{2(n-2)T} + 2n - 3 \right)",
        text="The printed proof uses Lemma 13 and Corollary 22. The theorem is true without them "
        "([[fp-regret]]), and the argument given below has these constants ([[fp-regret-sharp]]).",
        uses="The statement is unchanged, so all that cites it still follows.",
    ),
    Finding(
        "Theorem 17",
        "unproved",
        ["gd-regret", "gd-regret-any-step"],
        "Replace the proof; the conditions on η and x⁰ can then go.",
        place="Section 5.1",
        replacement=r"\mathrm{Reg}(T) \le \frac{2}{\eta} \left( \sqrt{2GbT} + 2G + b + 1 \right)",
        text="Here G = (n − 2)(b + 1). The printed proof uses Lemma 28, which also needs η above "
        "the maximum of 2/a_min and 1/γ(x⁰), where the theorem prints the minimum. The theorem is "
        "true with the maximum ([[gd-regret]]), and indeed for every η > 0 and every start "
        "([[gd-regret-any-step]]).",
        uses="Section 5.2 and Appendix H.1 call the case of any constant stepsize open, and the "
        "introduction gives a large stepsize as the reason for the bound. Those sentences can go. "
        "The introduction and Appendix H.1 also credit the bound to the cycling of the iterates, "
        "which the new proof does not use.",
    ),
    Finding(
        "Corollary 22",
        "unproved",
        ["fp-regret-phases.printed", "fp-regret-phases"],
        "Keep only the upper bound.",
        place="Appendix D.4",
        replacement=r"\mathrm{Reg}(T) \le 2 \gamma_0 + 2a \sum_{k \ge 1, \, t_k \le T + 1} c_k",
        text="Here cₖ is 1 if phase k starts with more energy than the last. Such a gain is called "
        "Θ(1), but Proposition 12 bounds it only from above, which gives the replacement "
        "([[fp-regret-phases]]).",
        reading="A run whose energy never rises is no counterexample: the paper sets it aside.",
        uses="Only the printed proof of Theorem 11, which is replaced.",
    ),
    Finding(
        "Lemma 31 (last sentence)",
        "unproved",
        ["gd-least-gain.printed", "gd-least-gain"],
        "Replace the least gain c by ½‖xᵗ⁺¹ − xᵗ‖², and drop the lines of the proof about c.",
        place="Appendix G.2.2",
        printed=r"\phi^*(y^t) > 0 \implies \phi^*(y^t) \ge c",
        text="The proof does not show that the positive gains along a run stay away from 0. They "
        "are at least what the replacement says, for t ≥ 1 ([[gd-least-gain]]): ⟨x, y⟩ − ½‖x‖² "
        "is 1-strongly concave in x, and ⟨xᵗ, Axᵗ⟩ = 0.",
        reading="The printed φ* means the gain Δφ*, as in the proof. No one c serves every start, "
        "but the paper's constants may depend on x⁰, so that refutes nothing.",
        uses="Only the printed proof of Theorem 17, and the dropped part of that of Lemma 28 (i).",
    ),
    Finding(
        "Lemma 33",
        "unproved",
        ["gd-small-steps"],
        r"Replace the proof, whose last step loses a factor of 2. Our proof needs $n a^2 \ge 2$; "
        "the statement may be true without that.",
        place="Appendix H.4",
        printed=r"\mathrm{Reg}(T) \le \sqrt{T} \, (n a^2 / 2 + 1)",
        replacement=r"\mathrm{Reg}(T) \le \sqrt{T} \, (n a^2 / 2 + 1) \quad \text{if } n a^2 \ge 2",
        text="The proof's own estimates give only twice this bound, but we know no counterexample "
        "(the lemma [[gd-small-steps]]). The replacement, which is not machine-checked, follows "
        "from max y < 1: the entries of y differ by less than 1 while x is interior, and one of "
        "them is at most 0. So Reg(T) < 2√T, and the energy is below ½, as for Theorem 32.",
        uses="Section 5.2 and Appendix H.1 need only O(√T), which that gives for all weights.",
    ),
)

_WORDING = (
    Finding(
        "Proposition 1",
        "wording",
        ["duality-gap.printed", "duality-gap"],
        "Divide by T + 1.",
        place="Section 2.1",
        text="The sum has T + 1 terms, so the printed average is not quite a strategy. The "
        "printed identity and the rate are unharmed (with T + 1 it is [[duality-gap]]).",
        printed=r"\tilde{x}^T = \frac{1}{T} \sum_{t=0}^{T} x^t",
        replacement=r"\tilde{x}^T = \frac{1}{T+1} \sum_{t=0}^{T} x^t",
        uses="Section 2.2 and the proof repeat the average. The rate becomes Reg(T)/(T + 1).",
    ),
    Finding(
        "the interior energy formula",
        "wording",
        ["gd-interior-energy.printed", "gd-interior-energy"],
        "Divide the linear term by n, not 2n.",
        place="Appendices F.3 and H.4",
        text="Proposition 25 has the right term (the replacement is [[gd-interior-energy]]).",
        uses="The printed proof of Lemma 33 is replaced for another reason. This slip does it no "
        "harm, since both formulas are 1-smooth.",
    ),
    Finding(
        "the second formula for γ",
        "wording",
        ["gd-first-vertex.printed", "gd-first-vertex"],
        "Take the minimum over k ≠ ℓ, as Section 5.1 does.",
        place="Appendix G.1",
        printed=r"\min_{k, \ell}",
        replacement=r"\min_{k \ne \ell}",
        text="This copy allows k = ℓ, which makes γ(x⁰) = 0 for every start. With the γ of "
        "Section 5.1, Lemma 16 is [[gd-first-vertex]].",
        uses="Lemma 28 takes its γ from this copy, so to the letter no start meets its "
        "hypotheses. We read it with the γ of Section 5.1, as the proof of Theorem 17 does, and "
        "our counterexamples use that γ.",
    ),
    Finding(
        "Definition 23, Theorem 24",
        "wording",
        ["fp-tournament.printed", "fp-tournament"],
        "Say that the higher index wins a tie, except that 1 beats n.",
        place="Appendix E",
        text="“Lexicographically” does not say which end wins. Only the higher index gives the "
        "exception for 1 and n a meaning, and then the theorem is true ([[fp-tournament]]).",
    ),
    Finding(
        "the intuition for GD",
        "wording",
        ["gd-least-gain.strict.printed"],
        "Say that the energy strictly increases if the strategy changes.",
        place="Section 3.3",
        text="Away from a vertex, a step is said to increase the energy strictly. At an interior "
        "equilibrium nothing moves, but a step that changes x does gain, by Lemma 31 as mended "
        "([[gd-least-gain]]).",
    ),
)

FINDINGS = (*_FALSE, *_LOCAL, *_UNPROVED, *_WORDING)

# Only the results through which a finding could matter are listed. Theorem 17 and Lemma 33 cite
# Proposition 7 only for GD, where Proposition 18 (ii) is true.
CITES = {
    "Proposition 4": ["Proposition 2"],
    "Theorem 32": ["Proposition 4"],
    "Theorem 11": ["Corollary 22", "Lemma 13"],
    "Proposition 7": ["Proposition 18 (ii)"],
    "Lemma 16": ["Proposition 15"],
    "Proposition 29": ["Proposition 15"],
    "Proposition 30": ["Proposition 15"],
    "Lemma 28 (i)": ["Lemma 16", "Proposition 29", "Proposition 30", "Lemma 31 (last sentence)"],
    "Lemma 28 (iii)": ["Lemma 13", "Lemma 28 (i)", "Proposition 29", "Proposition 30"],
    "Lemma 28 (ii)": ["Lemma 28 (i)"],
    "Theorem 17": ["Lemma 28 (iii)", "Lemma 28 (ii)", "Lemma 31 (last sentence)"],
    "Lemma 33": ["the interior energy formula"],
}
