"""Extragradient."""

from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import project
from exactplay.rules.learner import Learner
from exactplay.rules.rule import built_in


@built_in("eg", alternates=False)
def eg(me: Learner) -> Vector:
    """Extragradient: a projected step against where a trial step takes the other player."""
    trial = project(me.other.x + me.eta * me.other.payoff)
    return project(me.x + me.eta * me.payoffs(trial))
