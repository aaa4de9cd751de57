"""What to change in the paper, and which results each of its proofs uses.

The classes are model-labelled. Verdicts and counterexamples come from the audit.
"""

from exactplay import Finding

_FALSE = (
    Finding(
        "Lemma 13",
        "false",
        ["fp-phase-growth.printed", "fp-phase-window", "fp-phase-growth"],
        "Bound n − 1 phases together, or assume a balanced game.",
        place="Section 4.2",
        printed=r"\tau_k \ge \alpha_k \gamma_k - \beta_k",
        replacement=r"\tau_k + \dots + \tau_{k+n-2} \ge \gamma_k / a",
        text="The induction multiplies αₖ by a ratio of weights again and again, and in an "
        "unbalanced game this can drive it to 0. The replacement is for all weights "
        "([[fp-phase-window]]). In a balanced game the lemma survives ([[fp-phase-growth]]).",
        reading="The “absolute constants” αₖ and βₖ are taken to be uniform in k. If they are "
        "free to vary, the lemma is trivially true, but does not give Theorem 11.",
    ),
    Finding(
        "Lemma 28 (i)",
        "false",
        ["gd-cycling.printed", "gd-cycling"],
        "Allow the run to skip a vertex. Part (ii) stands.",
        place="Appendix G.2",
        printed=r"y^{t_k} \in P_{i+k}",
        replacement=r"P_{i \sim i+1} \to P_{i+1}, \ P_{i+1 \sim i+2} \text{ or } P_{i+2}",
        text="The proof argues that transitions (d) and (e) cease, because yᵢ₊₂ falls far behind "
        "the leader. In an unbalanced game it need not. All five transitions have to be kept; "
        r"each gains at most $b + 1/2$, which gives part (ii) ([[gd-cycling]]).",
        reading="Only that every vertex is visited in turn from some round on, however late. The "
        r"printed regions for $y^{t_{k+1}-1}$ also have a slip in their indices: the text below "
        r"the lemma means $P_{i+k}$ and $P_{(i+k) \sim (i+k+1)}$.",
    ),
    Finding(
        "Lemma 28 (iii)",
        "false",
        ["gd-phase-window.printed", "gd-phase-window"],
        "Bound 2n stays in a region together.",
        place="Appendix G.2",
        printed=r"\tau_k \ge \alpha_k \phi^*(y^{t_k}) - \beta_k",
        text="The proof repeats the calculation of Lemma 13. In the replacement, every stay in "
        "one region counts as a phase ([[gd-phase-window]]).",
        reading="Constants uniform in k, as in Lemma 13, and only stays at a vertex count.",
    ),
    Finding(
        "Proposition 4",
        "false",
        ["interior-equilibrium.printed", "interior-equilibrium"],
        "Assume a balanced game, here and in the remark after the proof.",
        place="Section 2.3",
        printed=r"\text{every RPS matrix has an interior } x^*",
        replacement=r"\text{exactly the balanced ones do}",
        text="For even n, the equations Ax = 0 force x = 0 unless the game is balanced "
        "(the replacement is [[interior-equilibrium]]). Lemma 34 assumes an interior x*, so it "
        "stands. Theorem 32 takes that x* from here, but does not need it ([[gd-boundary]]).",
    ),
    Finding(
        "Proposition 2",
        "false",
        ["equilibrium-kernel.printed", "equilibrium-kernel"],
        "Assume that x* is interior.",
        place="Section 2.2",
        text="An equilibrium equalises the payoffs only of the actions that it plays. The "
        "replacement ([[equilibrium-kernel]]) serves Lemma 34, but not Proposition 4.",
    ),
)

_LOCAL = (
    Finding(
        "Proposition 29",
        "false",
        ["gd-vertex-exit.printed", "gd-vertex-exit"],
        "Weaken the third bullet.",
        place="Appendix G.2.1",
        text=r"The third bullet is about round $t + \tau$ and all j but i and i + 1. The proof "
        "shows it only for a step into P_i+1, and it can fail on an edge when n ≥ 4. "
        "The replacement ([[gd-vertex-exit]]) is enough for Proposition 30 as mended below.",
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
        "Restrict the fall of yᵢ₋₁ to n ≥ 4, and make the test for case (i) strict.",
        place="Appendix G.2.1",
        printed=r"y^{t+1}_{i-1} < y^t_{i-1} - 2c",
        replacement=r"y^{t+1}_{i-1} \le y^t_{i-1} - 2 x^t_i \quad \text{if } n \ge 4",
        text="When n = 3, action i − 1 is also action i + 2, which the step raises. Equality in "
        "the test for case (i) can reach the boundary of Proposition 15. With both changes, the "
        "hypothesis on yᵢ₊₁ − yⱼ is not needed ([[gd-edge-exit]]).",
        reading="The undefined τ is 0, and “otherwise” means “if case (i) does not occur”.",
        local=True,
    ),
    Finding(
        "Proposition 15",
        "false",
        ["gd-regions.printed", "gd-regions"],
        "State it with the strict and weak inequalities exchanged.",
        place="Section 5",
        text="Only the boundaries of the regions are affected, so a counterexample has to be a "
        "tie. The edge regions change in the same way ([[gd-regions]]).",
        local=True,
    ),
    Finding(
        "the interior energy formula",
        "false",
        ["gd-interior-energy.printed", "gd-interior-energy"],
        "Divide the linear term by n, not 2n.",
        place="Appendices F.3 and H.4",
        text="Proposition 25 has the right term (the replacement is [[gd-interior-energy]]).",
        local=True,
    ),
    Finding(
        "Proposition 18 (ii)",
        "false",
        ["conjugate.printed", "conjugate"],
        "Assume that φ has a gradient at x.",
        place="Appendix C.1",
        printed=r"Q(\mathbb{R}^n) = \Delta_n",
        replacement=r"Q(\nabla \phi(x)) = x \quad \text{wherever } \nabla \phi(x) \text{ exists}",
        text="Q(y) is the strategy that the regulariser φ picks at y. Part (i) is not affected, "
        "and for GD neither part is ([[conjugate]]).",
        local=True,
    ),
    Finding(
        "the experiments (Figure 7)",
        "false",
        ["large-step-wins.printed"],
        "Check the runs at T = 1000: we do not reproduce their order.",
        place="Appendix I.2",
        printed=r"\mathrm{Reg}_{\eta = 10}(T) < \mathrm{Reg}_{\eta = 1/\sqrt{T}}(T)",
        text="The text finds less regret with the large stepsize in both Figures 7 and 8. We "
        "reproduce this for Figure 8, at T = 5000, but not for Figure 7.",
        reading="GD as the paper defines it, with the parameters in the caption. The order does "
        "appear under the update x ← Π(x + ηAx), but that is another algorithm.",
        local=True,
        figure="gd-regret",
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
    ),
    Finding(
        "Corollary 22",
        "unproved",
        ["fp-regret-phases.printed", "fp-regret-phases"],
        "Keep only the upper bound.",
        place="Appendix D.4",
        text="Here cₖ is 1 if phase k starts with more energy than the last. Such a gain is called "
        "Θ(1), but Proposition 12 bounds it only from above, which gives the replacement "
        "([[fp-regret-phases]]).",
        reading="A run whose energy never rises is no counterexample: the paper sets it aside.",
    ),
    Finding(
        "Lemma 31 (last sentence)",
        "unproved",
        ["gd-least-gain.printed", "gd-least-gain"],
        "Drop the least gain c, or prove it.",
        place="Appendix G.2.2",
        printed=r"\phi^*(y^t) > 0 \implies \phi^*(y^t) \ge c",
        text="The proof does not show that the positive gains along a run stay away from 0. They "
        "are at least what the replacement says ([[gd-least-gain]]).",
        reading="The printed φ* means the gain Δφ*, as in the proof. No one c serves every start, "
        "but the paper's constants may depend on x⁰, so that refutes nothing.",
    ),
    Finding(
        "Lemma 33",
        "unproved",
        ["gd-small-steps"],
        "Mend the last step of the proof, which loses a factor of 2.",
        place="Appendix H.4",
        printed=r"\mathrm{Reg}(T) \le \sqrt{T} \, (n a^2 / 2 + 1)",
        replacement=r"\mathrm{Reg}(T) \le \sqrt{T} \, (n a^2 / 2 + 1) \quad \text{if } n a^2 \ge 2",
        text="The proof's own estimates give only twice this bound, but we know no counterexample "
        "(the lemma [[gd-small-steps]]). The replacement, which is not machine-checked, follows "
        "from max y < 1: the entries of y differ by less than 1 while x is interior, and one of "
        "them is at most 0.",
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
    ),
    Finding(
        "Definition 23, Theorem 24",
        "wording",
        ["fp-tournament.printed", "fp-tournament"],
        "Say that the higher index wins a tie.",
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
        "equilibrium nothing moves, but a step that changes x does gain ([[gd-least-gain]]).",
    ),
)

FINDINGS = (*_FALSE, *_LOCAL, *_UNPROVED, *_WORDING)

# Only the results through which a finding could matter are listed.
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
    "Theorem 17": ["Lemma 28 (iii)", "Lemma 28 (ii)", "Lemma 31 (last sentence)", "Proposition 7"],
    "Lemma 33": ["the interior energy formula", "Proposition 7"],
}
