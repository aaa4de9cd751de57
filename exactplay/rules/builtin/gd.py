"""Gradient Descent."""

from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import project
from exactplay.rules.learner import Learner
from exactplay.rules.rule import built_in


@built_in("gd", accelerator="lazy projection")
def gd(me: Learner) -> Vector:
    """Gradient Descent: the strategy nearest to y."""
    return project(me.y)
