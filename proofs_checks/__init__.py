"""Fast and Furious Symmetric Learning in Zero-Sum Games.

The paper's results as claims. `ID` is the statement that should stand; where the paper prints
something else, or can be read to, that is `ID.printed`, whose remark names the reading. It is
`FINDINGS` that says which of those count against the paper.
Only exactplay's public API is used.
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
from proofs_checks.findings import CITES as CITES
from proofs_checks.findings import FINDINGS as FINDINGS
from proofs_checks.wording import NOTATION as NOTATION
from proofs_checks.wording import NOTES as NOTES
from proofs_checks.wording import READINGS as READINGS
from proofs_checks.wording import SUMMARY as SUMMARY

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
