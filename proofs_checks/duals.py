"""The fact that repairs both main theorems: some dual coordinate is never positive."""

from exactplay import State, Truth, claim, dot, minimum

_ANY_SKEW_RUN = {"algo": ("fp", "gd"), "games": "skew", "source": "new, for Theorems 11 and 17"}


@claim(**_ANY_SKEW_RUN)
def dual_orthogonal(s: State) -> Truth:
    """yᵗ is orthogonal to the sum of the strategies played before round t."""
    return dot(s.played, s.y) == 0


@claim(**_ANY_SKEW_RUN, latex=r"\min_i y^t_i \le 0")
def dual_nonpositive(s: State) -> Truth:
    """Some coordinate of yᵗ is at most 0."""
    return minimum(s.y) <= 0
