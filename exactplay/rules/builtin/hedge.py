"""Hedge."""

from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import exp, normalise
from exactplay.rules.learner import Learner
from exactplay.rules.rule import built_in


@built_in("hedge", memory={"w": lambda me: me.start})
def hedge(me: Learner) -> Vector:
    """Hedge: in proportion to x·exp(ηu)."""
    # Normalising the weights themselves would widen their intervals every round.
    me.w = me.w * exp(me.eta * me.payoff)
    return normalise(me.w)
