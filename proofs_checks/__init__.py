"""Fast and Furious Symmetric Learning in Zero-Sum Games.

The paper's results as claims. `ID` is the statement that should stand; where the paper prints
something else, that is `ID.printed`. Only exactplay's public API is used.
"""

import json
from pathlib import Path

from proofs_checks import (
    duals,
    equilibria,
    experiments,
    fp_cycling,
    fp_phases,
    fp_regret,
    gd_cycling,
    gd_energy,
    gd_exits,
    gd_regions,
    gd_small_steps,
    general,
    greedy,
    tournament,
)
from proofs_checks.figures import FIGURES as FIGURES

SECTIONS = (
    duals,
    fp_cycling,
    fp_phases,
    fp_regret,
    tournament,
    gd_regions,
    gd_exits,
    gd_energy,
    gd_cycling,
    greedy,
    gd_small_steps,
    equilibria,
    general,
    experiments,
)
EDITIONS = [json.loads(Path(__file__).with_name("first_edition.json").read_text("utf-8"))]
CITATION = (
    "J. Lazarsfeld, G. Piliouras, R. Sim and A. Wibisono, Fast and Furious Symmetric Learning in "
    "Zero-Sum Games: Gradient Descent as Fictitious Play, COLT 2025, arXiv:2506.13086."
)
READINGS = (
    "Notation: a is the largest weight and b = ηa. Ψ(y) = max yᵢ and φ* are the energies of FP and "
    "GD. Phase k has length τₖ and starts with energy γₖ. Action indices wrap round.",
    "A game is balanced if n is odd or a₁a₃… = a₂a₄…. A step is large if γ(x⁰) > 0 and "
    "η > max(2/a_min, 1/γ(x⁰)), where γ(x⁰) is the least gap between two entries of Ax⁰.",
    "FP's phases start at t₀, the first round with Ψ(yᵗ) > Ψ(y¹), which need not exist. GD's "
    "phases are stays in one region. The last phase of a run is cut short and has no length.",
    "The constants of Lemmas 13 and 28 are read as the same for every k. If they may depend on k, "
    "the lemmas hold trivially and do not give the theorems. The constant of Lemma 31 may depend "
    "on the game and on η, but not on the start.",
    "The last sentence of Lemma 31 prints φ* where its proof, and the use made of it, have the "
    "gain Δφ*. It is read as being about the gain.",
    "In Definition 23, lexicographic order is read as the highest index, which makes Theorem 24 "
    "true; the printed form takes the usual meaning, the lowest.",
    "Propositions 21 and 29 are checked one step at a time, in a form that gives the multi-step "
    "statement by induction. The undefined τ in Proposition 30 is read as 0.",
    "Theorem 17 prints η > min(2/a_min, 1/γ(x⁰)); its lemmas need the maximum, which is used here.",
    "In Lemma 33, interior play is required for rounds 1 to T + 1.",
    "The experiments' starts (0.3, 0.4, 0.3) and (0.2, 0.2, 0.25, 0.35) have 1/γ = 10 exactly, so "
    "their runs with η = 10 lie on the edge of the large-step hypothesis and not inside it.",
)
