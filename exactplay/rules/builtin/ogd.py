"""Optimistic Gradient Descent."""

from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import project
from exactplay.rules.learner import Learner
from exactplay.rules.rule import built_in


@built_in("ogd")
def ogd(me: Learner) -> Vector:
    """Optimistic Gradient Descent: the latest payoff counts twice."""
    return project(me.y + me.eta * me.payoff)
