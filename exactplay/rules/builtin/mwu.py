"""Multiplicative Weights."""

from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import softmax
from exactplay.rules.learner import Learner
from exactplay.rules.rule import built_in


@built_in("mwu", about_start="mwu forgets its start after round 0; hedge is the form that keeps it")
def mwu(me: Learner) -> Vector:
    """Multiplicative Weights: in proportion to exp y."""
    return softmax(me.y)
