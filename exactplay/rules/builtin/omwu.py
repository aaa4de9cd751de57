"""Optimistic Multiplicative Weights."""

from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import softmax
from exactplay.rules.learner import Learner
from exactplay.rules.rule import built_in


@built_in("omwu", about_start="omwu forgets its start after round 0, as mwu does")
def omwu(me: Learner) -> Vector:
    """Optimistic Multiplicative Weights: the latest payoff counts twice."""
    return softmax(me.y + me.eta * me.payoff)
