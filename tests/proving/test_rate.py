"""The rate of two players, against the regret of long runs."""

from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import exactplay as ep
from exactplay.certificates.verifier.arithmetic import Rejected
from exactplay.certificates.verifier.certificate import establish
from exactplay.certificates.write import loop_certificate
from exactplay.dynamics.joint_loop import find_joint_loop

GROWING = [
    ("identity:2", {}, Fraction(1, 2)),
    ("identity:3", {}, Fraction(32, 27)),
    ("identity:3", {"tiebreak": "stay", "start2": "e2"}, Fraction(16, 9)),
    ("matching-pennies", {"algo": "gd"}, 2),
    ("matching-pennies", {"algo": "gd", "eta": "1/2", "start": "0.3,0.7"}, 2),
    ("identity:3", {"algo": "gd"}, Fraction(56, 243)),
    # Matching Pennies, but each player gets a little more that it has no say in.
    (ep.Game([[6, 6], [4, 8]], [[-1, 1], [4, 2]]), {"algo": "gd", "dual": "3,3"}, 2),
]


@pytest.mark.parametrize(("game", "setup", "limit"), GROWING, ids=str)
def test_a_limit_is_what_long_runs_tend_to(game, setup, limit):
    found = ep.rate(game, **setup)
    assert (found.verdict, found.limit, found.per_round) == ("proved", limit, 0)
    assert abs(ep.run(game, T=10**6, **setup).regret ** 2 / (limit * 10**6) - 1) < Fraction(1, 50)


def test_shapley_from_the_diagonal_has_linear_regret(cli):
    document = cli("rate", "shapley", "--json").json
    assert [document[key] for key in ("verdict", "limit", "per_round")] == ["proved", None, "2/3"]
    assert abs(ep.run("shapley", T=3000).regret - 2000) <= 2


def test_shapley_off_the_diagonal_has_logarithmic_regret():
    found = ep.rate("shapley", start2="e2")
    assert (found.limit, found.loop.growth, found.loop.gain) == (0, "geometric", 4)
    # A block is about 9.9 times as long as the one before.
    early, late = (ep.run("shapley", start2="e2", T=10**e).regret for e in (20, 120))
    assert 400 <= late - early <= 408


def test_players_at_rest_have_bounded_regret():
    found = ep.rate([[2, 1], [3, 0]])
    assert (found.limit, found.loop.growth, found.loop.gain) == (0, "constant", 0)


TABLES = st.lists(st.lists(st.integers(-2, 2), min_size=3, max_size=3), min_size=3, max_size=3)


@settings(max_examples=40)
@given(TABLES, TABLES | st.none(), st.sampled_from(["fp", "gd"]))
def test_each_block_gains_what_is_stated(A, B, algo):
    game, setup = ep.Game(A, B), {"algo": algo, "start2": "e2"}
    loop = find_joint_loop(ep.run(game, **setup).setup, 300)
    assume(loop)
    word, c = loop_certificate(loop)["word"], loop.recurrence
    t, u, regrets = loop.t, [1] + [0] * len(c), []
    for _ in range(4):
        regrets.append(ep.run(game, T=t - 1, **setup).regret)
        t += sum(
            int(term) * factor for p in word for term, factor in zip(p["length"], u, strict=True)
        )
        u = [1, *(u[j + 1] + u[j] + c[j] * u[-1] for j in range(len(c)))]
    assert [b - a for a, b in pairwise(regrets)] == [loop.gain] * 3


@pytest.mark.parametrize("start2", ["e1", "e2"])
@pytest.mark.parametrize("game", ["identity:3", "shapley"])
def test_a_falsified_loop_is_rejected(game, start2):
    certificate = ep.rate(game, start2=start2).certificate
    loop, piece = certificate["loop"], certificate["word"][1]
    places = [(loop, key) for key in ("gain", "limit", "per_round")]
    places += [
        (terms, i) for terms in (loop["recurrence"], piece["length"]) for i in range(len(terms))
    ]
    for holder, key in places:
        true, holder[key] = holder[key], str(Fraction(holder[key] or 0) + 1)
        with pytest.raises(Rejected):
            establish(certificate)
        holder[key] = true
    assert establish(certificate)
    piece["x2"] = piece["x2"][1:] + piece["x2"][:1]
    with pytest.raises(Rejected):
        establish(certificate)


def test_moves_in_turn_are_left_undecided(cli):
    outcome = cli("rate", "matching-pennies", "--algo", "rm+", "--alternate", "-T", 50, "--json")
    assert (outcome.status, outcome.json["verdict"]) == (3, "undecided")
