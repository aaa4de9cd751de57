"""Projected gradient descent."""

from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import project
from exactplay.rules.learner import Learner
from exactplay.rules.rule import built_in


@built_in("pgd", accelerator="greedy projection")
def pgd(me: Learner) -> Vector:
    """Projected gradient descent: a step from the last strategy, projected back."""
    return project(me.x + me.eta * me.payoff)
