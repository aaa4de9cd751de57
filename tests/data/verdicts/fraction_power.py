from fractions import Fraction

from exactplay import claim


@claim
def discount(s):
    """(1 - 10^-20)^t < 1: true for every t >= 1."""
    return (1 - Fraction(1, 10**20)) ** s.t < 1
