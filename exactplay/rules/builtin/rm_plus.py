"""Regret Matching+."""

from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import dot, normalise, positive
from exactplay.rules.learner import Learner
from exactplay.rules.rule import built_in


@built_in("rm+", memory="R", start="uniform")
def rm_plus(me: Learner) -> Vector:
    """Regret Matching+: the regrets are clipped at 0 as they are summed."""
    me.R = positive(me.R + (me.payoff - dot(me.x, me.payoff)))
    return normalise(me.R)
