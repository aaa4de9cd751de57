"""Fictitious Play."""

from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import best_response
from exactplay.rules.learner import Learner
from exactplay.rules.rule import built_in


@built_in("fp", accelerator="leader")
def fp(me: Learner) -> Vector:
    """Fictitious Play: a best response to the payoffs so far."""
    return best_response(me.y)
