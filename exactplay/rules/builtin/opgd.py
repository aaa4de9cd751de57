"""Optimistic projected Gradient Descent."""

from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import project
from exactplay.rules.learner import Learner
from exactplay.rules.rule import built_in


@built_in("opgd", memory={"p": lambda me: me.start})
def opgd(me: Learner) -> Vector:
    """Optimistic projected Gradient Descent: step a point p, and play one step beyond it."""
    me.p = project(me.p + me.eta * me.payoff)
    return project(me.p + me.eta * me.payoff)
