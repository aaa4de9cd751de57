"""Gradient Descent: it spirals out when moves are at once, and circles when they are in turn."""

from fractions import Fraction

from exactplay import State, Term, Truth, all_of, claim, dot, implies

_PENNIES = {"source": "GD on 2×2 games", "algo": "gd", "games": lambda: [[1, -1], [-1, 1]]}


def _stays_interior(s: State) -> Truth:
    return all_of(p > 0 for x in (s.x, s.x2, s.next.x, s.next.x2) for p in x)


def _distance(s: State) -> Term:
    """The squared distance from the equilibrium of Matching Pennies."""
    half = Fraction(1, 2)
    return (s.x[0] - half) ** 2 + (s.x2[0] - half) ** 2


@claim(source="GD in zero-sum games", algo="gd", games="exactly-zero-sum")
def energies_never_fall(s: State) -> Truth:
    """The sum of the two players' energies never falls."""
    return s.next.energy + s.next.energy2 >= s.energy + s.energy2


@claim(**_PENNIES)
def pennies_spiral_out(s: State) -> Truth:
    """In Matching Pennies, an interior step multiplies the squared distance by 1 + 4η²."""
    return implies(_stays_interior(s), _distance(s.next) == (1 + 4 * s.eta**2) * _distance(s))


@claim(**_PENNIES, expect="refuted")
def pennies_converge(s: State) -> Truth:
    """In Matching Pennies, no step moves play away from the equilibrium."""
    return _distance(s.next) <= _distance(s)


def _conserved(s: State) -> Term:
    return s.energy + s.energy2 + s.eta * dot(s.x, s.payoffs(s.x2)) / 2


@claim(source="alternating GD", algo="gd", games="exactly-zero-sum", alternate=True)
def alternation_conserves(s: State) -> Truth:
    """With moves in turn, an interior step keeps the two energies plus η/2 times the payoff."""
    return implies(_stays_interior(s), _conserved(s.next) == _conserved(s))
