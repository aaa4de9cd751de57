"""The opponent that a search ranges over."""

from exactplay.language.vectors import Vector
from exactplay.language.vocabulary import best_response
from exactplay.rules.learner import Learner
from exactplay.rules.names import ANY
from exactplay.rules.rule import built_in


@built_in(ANY)
def any(me: Learner) -> Vector:
    """Any opponent: all its actions are tied, so a search over ties tries every sequence."""
    return best_response(0 * me.x)
