"""Classic results on learning in games.

The themes are well known. Each statement and its constants are our own, so a refuted one says
nothing against any paper.
"""

from proofs_checks.classics import any_opponent, fictitious_play, gradients, regret_matching

SECTIONS = (fictitious_play, gradients, regret_matching, any_opponent)
READINGS = (
    "The statements and their constants are our own. Those that are expected to be refuted are "
    "tempting guesses, and no paper is said to make them.",
)
