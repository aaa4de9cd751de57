"""The report's prose about the paper as a whole. [[id]] becomes the verdict on that claim."""

SUMMARY = (
    "Our counterexamples to Proposition 4, Lemma 13 and Lemma 28 (i) and (iii) lie in a kind of "
    "game that the paper overlooks. A Rock-Paper-Scissors game is unbalanced if it has an even "
    "number of actions, and its odd-numbered and even-numbered weights have different products. "
    "Such a game has no interior equilibrium, and in it phases can stay short, or vertices be "
    "skipped, for ever. The other false statements miss a hypothesis or a special case.",
    "One short argument, with no phases and no equilibrium, replaces both proofs: some action "
    "always has a total payoff of at most 0, and it holds the others back. It also answers a "
    "question that the paper leaves open: Gradient Descent has O(√T) regret at every constant "
    "stepsize, from every start ([[gd-regret-any-step]]).",
    "A machine checked each statement that is marked proved, and every counterexample but one: "
    "for Proposition 18 (ii), it assumes a known fact. A language model chose the readings, judged "
    "the classes of error, and wrote the arguments that are given in words. Please check those "
    "against your text.",
)
NOTATION = (
    "As in the paper, action i + 1 beats action i by the weight aᵢ, and indices wrap round after "
    "n. Round t has the strategy xᵗ and the dual vector yᵗ, with y⁰ = 0 and yᵗ⁺¹ = yᵗ + ηAxᵗ. The "
    "energy is Ψ(y) = max yᵢ for Fictitious Play (FP), and φ*(y) for Gradient Descent (GD). Phase "
    "k starts in round tₖ with energy γₖ, and lasts τₖ rounds. GD plays the vertex eᵢ in the "
    "region P_i, and only i and i + 1 in P_i~i+1. An equilibrium is x*, and γ(x⁰) is the least "
    "gap between two entries of Ax⁰, as in Section 5.1.",
    r"We add $a = a_{\max}$ and b = ηa. A game is balanced if n is odd or "
    r"$a_1 a_3 \cdots a_{n-1} = a_2 a_4 \cdots a_n$.",
    "One fact is used throughout: in every round, some m has yₘ ≤ 0. To see this, write y = ηAc, "
    "where c ≥ 0 sums the strategies so far. As $A$ is skew, ⟨c, y⟩ = 0, so the entries of y "
    "cannot all be positive.",
    "The changes below are one set, to be made together. They leave Definition 14 as printed: "
    "P_i and P_i~i+1 keep their inequalities, strict and weak, in every statement here.",
)
NOTES = {
    "One proof for both theorems": (
        "This argument uses no other result of the paper. It gives the bound for FP "
        "([[fp-regret-sharp]]) and for GD ([[gd-regret-any-step]]).",
        "Suppose that only actions with yᵢ ≥ max y − δ are played. FP has δ = 0 under any "
        "tiebreak. GD has δ = 1 at any stepsize: its strategy is y less a constant c, clipped at "
        "0, so a played action has yᵢ > c, and max y ≤ c + 1. Put d = b + δ and G = (n − 2)d.",
        "As noted at the start, in every round some m has yₘ ≤ 0. And yᵢ₊₁ rises only while i is "
        "played, so a step that raises it leaves it at most d above the old yᵢ.",
        r"Now let max y ≤ U, and take r with $br + \delta \le U$. Before each of the next r steps, "
        "yₘ + d ≤ U. So yₘ₊₁ never passes U, yₘ₊₂ never passes U + d, and so on round the cycle: "
        "through this window of r rounds, max y ≤ U + G.",
        r"Window k starts with $U = d + kG$, and can last more than $kG/b$ rounds. If it holds the "
        r"step of round T, then $T \ge Gk(k-1)/2b$. So $\max y^{T+1} \le d + (k+1)G$ gives "
        r"$\eta \, \mathrm{Reg}(T)/2 \le \sqrt{2GbT} + 2G + d$, the bound stated above for "
        r"Theorems 11 and 17. A variant gives multiplicative weights "
        r"$O(\sqrt{T \, \log \, T})$ regret at every constant stepsize ([[mwu-regret]]).",
    ),
    "A question about Figure 7": (
        "Appendix I.2 finds less regret with η = 10 than with the small stepsize, in Figures 7 and "
        "8. With GD as the paper defines it and the parameters in the captions, our exact runs "
        "show that order for Figure 8, at T = 5000, and the opposite order for Figure 7, at "
        "T = 1000. There the regret is 30 with η = 10, and about 0.998 with η = 1/√T. The full "
        "audit plots these runs. We have not seen the authors' code, so we count this as no "
        "error, and ask only that the runs be compared.",
    ),
}
READINGS = (
    "A finding's class is model-labelled. A printed form tests one reading, which its remark "
    "names; where that reading is not the kindest, its refutation is not held against the paper.",
    "A step is large if γ(x⁰) > 0 and η > max(2/a_min, 1/γ(x⁰)).",
    "FP's phases start at t₀, the first round with Ψ(yᵗ) > Ψ(y¹), which need not exist. GD's "
    "phases are stays in one region. The last phase of a run is cut short and has no length.",
    "Proposition 21 stands: “all other j” leaves out i − 1.",
    "Propositions 21 and 29 are checked one step at a time, in a form that gives the multi-step "
    "statement by induction.",
    "In Lemma 33, interior play is required for rounds 1 to T + 1.",
    "The experiments' starts (0.3, 0.4, 0.3) and (0.2, 0.2, 0.25, 0.35) have 1/γ = 10 exactly, so "
    "their runs with η = 10 lie on the edge of the large-step hypothesis and not inside it.",
)
