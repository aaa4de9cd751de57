import math

from exactplay import claim


@claim(games="any")
def false_one(s):
    """(√11·t)² differs from 11t²: false in every round."""
    return (math.sqrt(11) * s.t) ** 2 != 11 * s.t**2


@claim(games="any")
def true_one(s):
    """(√11·t)² ≤ 11t²: true in every round."""
    return (math.sqrt(11) * s.t) ** 2 <= 11 * s.t**2
