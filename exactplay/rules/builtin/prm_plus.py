"""Predictive Regret Matching+."""

from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import dot, normalise, positive
from exactplay.rules.learner import Learner
from exactplay.rules.rule import built_in


@built_in("prm+", memory="R", start="uniform")
def prm_plus(me: Learner) -> Vector:
    """Predictive Regret Matching+: the latest regret counts once more."""
    latest = me.payoff - dot(me.x, me.payoff)
    me.R = positive(me.R + latest)
    return normalise(positive(me.R + latest))
