"""Fictitious Play goes round the cycle, and gains energy only when it moves on."""

from exactplay import State, Truth, all_of, any_of, claim, implies
from proofs_checks.notions import past_t0, theorem


def _others_trail(s: State) -> Truth:
    """Only the neighbours of the action played can be level with it."""
    i = s.action
    return all_of(s.y[j] < s.y[i] for j in s.others(i - 1, i, i + 1))


@claim(
    source="Lemma 10",
    invariant=lambda s: implies(past_t0(s), lambda: _others_trail(s)),
    coq=theorem("fp_cycling"),
    latex=r"t \ge t_0,\ x^t = e_i \ne x^{t+1} \implies x^{t+1} = e_{i+1}",
)
def fp_cycling(s: State) -> Truth:
    """From t₀ on, the action of each phase is the successor of the one before."""
    moves = all_of(s.next.action != s.action, past_t0(s))
    return implies(moves, s.next.x[s.action + 1] == 1)


@claim(source="text after Lemma 10", coq=theorem("fp_tie_adjacency"))
def fp_tie_adjacency(s: State) -> Truth:
    """From t₀ on, a tie is between exactly the action just played and its successor."""
    i, y, top = s.action, s.next.y, s.next.energy
    tie = any_of(y[j] == top for j in s.others(s.next.action))
    return implies(
        all_of(past_t0(s.next), tie),
        lambda: all_of(y[i] == top, y[i + 1] == top, (y[j] < top for j in s.others(i, i + 1))),
    )


@claim(
    source="Proposition 12",
    since=0,
    coq=theorem("fp_energy_growth"),
    latex=r"0 \le \Psi(y^{t+1}) - \Psi(y^t) \le a",
)
def fp_energy_growth(s: State) -> Truth:
    """Ψ is unchanged by a step that keeps the action, and gains between 0 and a on any other."""
    gain, stays = s.next.energy - s.energy, s.next.action == s.action
    return all_of(implies(stays, gain == 0), gain >= 0, gain <= s.a_max)


def _runs_straight(s: State) -> Truth:
    i = s.action
    far = s.y[i] - s.y[i + 1] > s.a[i]
    return implies(far, lambda: all_of(s.next.x[i] == 1, _others_trail(s.next)))


@claim(source="Proposition 21", any_state=True)
def fp_straight_run(s: State) -> Truth:
    """If eᵢ is played and yⱼ < yᵢ for every j outside i − 1, i, i + 1, then both stay true while
    yᵢ − yᵢ₊₁ > aᵢ; so y moves in a straight line for ⌈(yᵢ − yᵢ₊₁)/aᵢ⌉ steps."""
    return implies(_others_trail(s), _runs_straight(s))


@claim(
    "fp-straight-run.printed",
    source="Proposition 21",
    any_state=True,
    expect="untested",
    remark="Tests a reading that is not the kindest: that j ranges over i − 1 too. The paper's "
    "“all other j” leaves it out, and the proposition stands.",
)
def fp_straight_run_printed(s: State) -> Truth:
    """If eᵢ is played and yᵢ ≥ yᵢ₋₁ > yⱼ for every j outside i, i + 1, then y moves in a straight
    line for ⌈(yᵢ − yᵢ₊₁)/aᵢ⌉ steps."""
    i, y = s.action, s.y
    ordered = all_of(y[i] >= y[i - 1], (y[i - 1] > y[j] for j in s.others(i, i + 1)))
    return implies(ordered, lambda: _runs_straight(s))
