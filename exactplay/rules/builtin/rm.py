"""Regret Matching."""

from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import dot, normalise, positive
from exactplay.rules.learner import Learner
from exactplay.rules.rule import built_in


@built_in("rm", memory="R", start="uniform")
def rm(me: Learner) -> Vector:
    """Regret Matching: in proportion to the regrets that are positive."""
    me.R = me.R + (me.payoff - dot(me.x, me.payoff))
    return normalise(positive(me.R))
