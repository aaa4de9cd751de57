"""Rules whose regret can fall, against running every script."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactplay as ep
from exactplay.certificates.tables import optimum_certificate
from exactplay.dynamics.tiebreak import FIXED_RULES


@ep.rule(memory={"m": lambda me: 0 * me.x})
def fading(me):
    me.m = me.m / 2 + me.payoff
    return ep.best_response(me.m)


@ep.rule(stepsize=True)
def inert(me):
    return ep.best_response(me.y + me.x * (me.t // 2))


@ep.rule
def hedged(me):
    return (ep.best_response(me.y) + ep.best_response(me.payoff)) / 2


SETUPS = [
    {"algo": "ofp"},
    {"algo": "ofp", "alternate": True},
    {"alternate": True},
    {"dual": "1,0,2"},
    {"dual2": "0,1/2,0", "alternate": True},
    {"algo": fading},
    {"algo": inert, "eta": "1/2"},
    {"algo": inert, "eta": "1/sqrt(T)"},
    {"algo": hedged},
]
TABLES = st.lists(st.lists(st.integers(-1, 2), min_size=3, max_size=3), min_size=3, max_size=3)
GAMES = st.sampled_from(["rps:3", "rps:1,1,2", "identity:3"]) | st.builds(ep.Game, TABLES, TABLES)


def every_regret(game, most, **setup):
    """Reg(T) under each sequence of choices, or None if there are over `most` of them."""
    pending, regrets = [()], []
    while pending and len(regrets) < most:
        script, ties = pending.pop(), []

        def rule(tied, history, script=script, ties=ties):
            ties.append(tied)
            return script[len(ties) - 1] if len(ties) <= len(script) else tied[0]

        regrets.append(ep.run(game, tiebreak=rule, **setup).regret)
        made = (*script, *(tied[0] for tied in ties[len(script) :]))
        pending += [(*made[:i], a) for i in range(len(script), len(ties)) for a in ties[i][1:]]
    return None if pending else regrets


@pytest.mark.parametrize("setup", SETUPS, ids=range(len(SETUPS)))
@settings(max_examples=3)
@given(GAMES)
def test_both_extremes_and_their_certificates(setup, game):
    for T in (9, 5, 3, 1):
        if regrets := every_regret(game, 40 if T > 1 else 10**4, T=T, **setup):
            break
    for goal, pick in (("max", max), ("min", min)):
        found = ep.extreme_regret(game, T=T, goal=goal, **setup)
        assert (found.regret, found.optimal) == (pick(regrets), True)
        assert optimum_certificate(found)["goal"] == goal


def test_regret_can_fall_so_no_curve_is_given():
    early, late = (ep.extreme_regret("rps:3", T=T, goal="min", alternate=True) for T in (12, 20))
    assert (early.regret, late.regret) == (2, 0)
    assert ep.extreme_regret("rps:3", T=5, alternate=True).curve == ()


@pytest.mark.parametrize(("goal", "pick"), [("max", max), ("min", min)])
@pytest.mark.parametrize("limit", [{"beam": 1}, {"max_states": 5}], ids=str)
def test_a_limited_search_never_loses_to_a_plain_rule(goal, pick, limit):
    setup = {"T": 30, "alternate": True}
    found = ep.extreme_regret("identity:3", goal=goal, **setup, **limit)
    plain = [ep.run("identity:3", tiebreak=rule, **setup).regret for rule in FIXED_RULES]
    assert not found.optimal and found.regret == pick(found.regret, *plain)
    assert ep.run("identity:3", tiebreak=found.tiebreak, **setup).regret == found.regret


@pytest.mark.parametrize(
    ("flags", "setup"),
    [
        (["--algo", "ofp"], {"algo": "ofp"}),
        (["--alternate"], {"alternate": True}),
        (["--dual", "5,0,0"], {"dual": "5,0,0"}),
        (["--dual2", "0,9,0"], {"dual2": "0,9,0"}),
    ],
    ids=str,
)
def test_search_and_sweep_honour_each_flag(cli, flags, setup):
    found = ep.extreme_regret("rps:3", T=12, **setup)
    expected = {"regret": ep.show(found.regret), "tiebreak": found.tiebreak}
    assert found.tiebreak != ep.extreme_regret("rps:3", T=12).tiebreak
    searched = cli("search", "rps:3", "-T", 12, *flags, "--json").json
    swept = cli("sweep", "search", "--game", "rps:3", "-T", 12, *flags, "--workers", 1)
    assert searched.items() >= expected.items() <= json.loads(swept.out).items()
