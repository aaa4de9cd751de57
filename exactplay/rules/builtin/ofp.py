"""Optimistic Fictitious Play."""

from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import best_response
from exactplay.rules.learner import Learner
from exactplay.rules.rule import built_in


@built_in("ofp")
def ofp(me: Learner) -> Vector:
    """Optimistic Fictitious Play: the latest payoff counts twice."""
    return best_response(me.y + me.payoff)
