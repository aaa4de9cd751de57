from fractions import Fraction

from exactplay import claim


@claim(
    on="phase",
    algo="gd",
    games="diagonal",
    alternate=True,
    given={"small steps": lambda g: g.eta * max(g.A[0][0], g.A[1][1]) <= Fraction(1, 1000)},
)
def barely_moves(p):
    """With small steps, the row player's first probability moves by at most 1/100 in a phase."""
    return abs(p.end.x[0] - p.x[0]) <= Fraction(1, 100)
