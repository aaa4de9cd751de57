"""Each rule against its own plain loop, in the engine and in the verifier; and users' own rules."""

import json
import random
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import mpmath
import plain_rules
import pytest
from gmpy2 import mpfr

import exactplay as ep
from exactplay.dynamics.engine import segments
from exactplay.hunting.draws import Dealer
from exactplay.numbers.enclosed import combined, shares
from exactplay.numbers.interval import Interval
from exactplay.rules.names import BUILT_IN

G = "[[-3,0,3],[0,-3,4],[0,0,-1]]"
pytestmark = pytest.mark.filterwarnings("ignore::exactplay.InputNote")


def setups(algo, count, T):
    claim = ep.claim("c", algo=algo, games="any", alternate=algo != "eg" and "any", dual="any")(
        bool
    )
    dealer = Dealer(claim, f"rules/{algo}")
    for _ in range(count):
        draft = dealer.draft(dealer.frame(dealer.random.choice([2, 3, 3, 4])), T)
        tiebreak = dealer.random.choice(["first", "last", "stay", "tournament"])
        draft = draft._replace(T=T, tiebreak=tiebreak if draft.frame.rule.typical.ties else "first")
        if not isinstance(draft.eta, str) and draft.eta * max(map(abs, draft.values)) < 50:
            yield draft.setup()


def agrees(ours, theirs):
    if not hasattr(ours, "lo") and isinstance(theirs, Fraction | int):
        return ours == theirs
    low, high = (getattr(ours, end, ours) for end in ("lo", "hi"))
    near = (real(low) + real(high)) / 2
    return abs(near - real(theirs)) < mpmath.mpf(10) ** -20


def real(value):
    return mpmath.mpf(value.numerator) / value.denominator if isinstance(value, Fraction) else value


@pytest.mark.parametrize("algo", BUILT_IN)
def test_each_rule_is_its_plain_loop(algo):
    for setup in setups(algo, 14, 6 if "rm" in algo else 25):
        numbers = [setup.game.A, setup.game.B, setup.starts, setup.duals]
        with mpmath.workdps(200):
            if setup.irrational:
                numbers = [[list(map(real, row)) for row in table] for table in numbers]
            eta = real(setup.eta) if setup.irrational else setup.eta
            rounds = list(
                plain_rules.play(*numbers, setup.T, algo, eta, setup.tiebreak.name, setup.alternate)
            )
            run = ep.Run(setup)
            for step, (x, y, regret) in zip(run.steps(), rounds, strict=True):
                ours = [*step.x, *step.x2, *step.y, *step.y2, step.regret]
                assert all(map(agrees, ours, [*x[0], *x[-1], *y[0], *y[-1], regret])), setup
            assert agrees(run.regret, regret)
            average = [sum(x[0][i] for x, _, _ in rounds) / len(rounds) for i in range(len(x[0]))]
            assert all(map(agrees, run.averages[0], average))


@pytest.mark.parametrize("algo", BUILT_IN)
def test_the_verifier_replays_each_rule(algo):
    options = {"games": "any", "alternate": "any", "dual": "any"}
    claim = ep.claim("c", algo=algo, **options)(lambda s: s.t + s.regret * 0 + s.gap * 0 < 9)
    for setup in setups(algo, 4, 9):
        assert ep.check(ep.Run(setup), claim)[0].verdict == "refuted", setup


@pytest.mark.parametrize(
    ("options", "regret"),
    [
        ("fp -T 100", "23"),
        ("fp -T 100 --alternate", "12"),
        ("ofp -T 100", "7"),
        ("ogd -T 3 --eta 1/10", "189/50"),
        ("opgd -T 3 --eta 1/10", "33/5"),
        ("eg -T 2 --eta 1/10", "36/5"),
        ("rm -T 3", "13/3"),
        ("rm+ -T 3", "139/33"),
        ("rm+ -T 3 --alternate", "2101/546"),
        ("prm+ -T 3", "3331/870"),
    ],
)
def test_known_regrets(cli, options, regret):
    assert cli("run", G, "--json", "--algo", *options.split()).json["regret"] == regret


def test_shares_and_payoffs_enclose_every_corner():
    draw = random.Random(1)
    for _ in range(100):
        n = draw.randint(2, 4)
        ends = [sorted(draw.choices([0, 1, 3**20, 5**9, 7], k=2)) for _ in range(n)]
        weights = [Interval((mpfr(low), mpfr(high)), 8) for low, high in ends]
        columns = [[(0, draw.choice([-1, 1]) * (2 ** draw.randint(0, 99) + 1))] for _ in ends]
        (total,), found = combined(weights, columns, 1, 8), shares(weights)
        assert (found is None) == (sum(low > 0 for low, _ in ends) < 2)
        for corner in product(*ends):
            pairs = [(total, sum(w * c[0][1] for w, c in zip(corner, columns, strict=True)))]
            pairs += zip(found or (), (Fraction(w, sum(corner)) for w in corner), strict=False)
            assert all(getattr(a, "lo", a) <= b <= getattr(a, "hi", a) for a, b in pairs)


def test_regret_matching_goes_on_in_intervals(cli):
    low, high = cli("run", G, "--json", "--algo", "rm+").json["regret_bounds"]
    assert (
        Fraction(low) <= Fraction(high)
        and abs(Fraction(low) - Fraction("30.6453111137011")) < 1e-11
    )


@pytest.mark.parametrize(("algo", "eta"), [("mwu", "1/2"), ("rm+", 1), ("gd", "1/sqrt(t)")])
def test_a_failure_in_intervals_has_a_certificate(algo, eta, tmp_path):
    claim = ep.claim("c", algo=algo, games="any", eta="any", since=40)(lambda s: s.regret < 1)
    (result,) = ep.check(G, claim, algo=algo, eta=eta, T=50)
    result.witness.save(path := tmp_path / "c.json")
    assert "rounded outwards" in ep.verify(path).reason
    certificate = json.loads(path.read_text())
    certificate["facts"][-1]["left_value"] = "[1, 1.1]"
    path.write_text(json.dumps(certificate))
    assert not ep.verify(path).accepted


@ep.rule(memory="total")
def counted_fp(me):
    me.total = me.total + me.payoff
    return ep.best_response(me.total)


@ep.rule(memory="total")
def counted_gd(me):
    me.total = me.total + me.eta * me.payoff
    return ep.project(me.total)


@ep.rule(memory={"total": lambda me: me.x * 0})
def stepping(me):
    me.total = me.total + me.payoff
    return ep.project(me.x + me.eta * me.payoff)


@pytest.mark.parametrize(
    ("ours", "name"), [(counted_fp, "fp"), (counted_gd, "gd"), (stepping, "pgd")]
)
def test_the_tuned_loops_are_their_rules(ours, name):
    draw = random.Random(name)
    for game in ("rps:1,2,3", "rps:4", "shapley", G, "[[1,0,1],[0,1,0]]"):
        options = (
            {"tiebreak": draw.choice(["stay", "last", "random:3"])} if name == "fp" else {"eta": 2}
        )
        runs = [ep.run(game, algo=algo, T=60, **options) for algo in (ours, name)]
        assert not runs[0].setup.accelerator and runs[1].setup.accelerator
        mine, tuned = ([(s.x, s.y, s.x2, s.tied, s.regret) for s in run.steps()] for run in runs)
        assert mine == tuned


def test_any_rule_jumps_where_strategies_stand_still():
    run = ep.run("rps:3", algo=counted_fp, T=10**5)
    assert run.regret == ep.run("rps:3", T=10**5).regret
    assert sum(1 for _ in segments(run.setup, 10**5)) < 2000
    assert (
        ep.run("[[2,1],[0,0]]", algo="rm+", T=10**20).regret
        == ep.run("[[2,1],[0,0]]", algo="rm+", T=9).regret
    )


def test_a_leap_keeps_the_average():
    for options in ({}, {"algo": "gd", "eta": 3, "start": "1/2,1/2,0"}):
        run = ep.run("rps:3", T=3000, **options)
        total = [sum(step.x[i] * length for step, length in run.segments()) for i in range(3)]
        assert list(run.averages[0]) == [share / 3001 for share in total]


RULES = """\
from exactplay import *

@rule
def strays(me):
    x = best_response(me.y)
    return x * 2 if me.t == 4 else x

@rule
def divides(me):
    scale = 1 / (me.t - 3)
    return best_response(me.y * scale)

@rule
def raises(me):
    if max(me.y) > 1:
        raise RuntimeError("too high")
    return best_response(me.y)

@rule
def forgets(me):
    me.q = me.y
    return best_response(me.q)

@rule
def damped(me, share=0.5):
    return (1 - share) * me.x + share * best_response(me.payoff)

@claim(algo=damped)
def bounded(s):
    return s.regret < 3

@rule(memory={"q": lambda me: me.payoff / me.x[1]})
def stumbles(me):
    return best_response(me.q)
"""


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(RULES)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("strays", "line 6, in choosing round 4: it returns (0, 0, 2)"),
        ("divides", "line 10, in choosing round 3: ZeroDivisionError"),
        ("raises", "line 16, in choosing round 4: RuntimeError: too high"),
        (
            "forgets",
            'line 21: AttributeError: only a memory of its own can be set, as in @rule(memory="q")',
        ),
        ("stumbles", "in choosing round 0: division by zero"),
        ("missing", "has no rule missing"),
        ("damped:size=1", "no parameter 'size'; it has share"),
    ],
)
def test_a_faulty_rule_is_told_its_line_and_round(cli, mine, name, words):
    outcome = cli("run", "rps:3", "--algo", f"mine.py:{name}")
    assert outcome.status == 2 and words in outcome.err and outcome.err.count("\n") == 1


def test_every_command_takes_a_users_rule(cli, mine, tmp_path):
    own = ("--algo", "mine.py:damped", "-T", 40)
    assert cli("run", "rps:3", *own, "--plot", "p.svg", "--trace", "t.csv").status == 0
    assert (
        cli(
            "check", "rps:3", *own, "--suite", "mine.py", "--out", "c.json", "--report", "r.md"
        ).status
        == 1
    )
    assert "best_response(me.payoff)" in ep.verify("c.json").reason
    assert (
        cli("hunt", "bounded", "--suite", "mine.py", "--examples", 50, "--workers", 1).status == 1
    )
    swept = cli("sweep", "check", "--game", "rps:3", *own, "--suite", "mine.py", "--workers", 1)
    assert swept.json["status"] == "refuted"
    other = cli(
        "check",
        "rps:3",
        "--algo",
        "mine.py:damped:share=1/3",
        "--suite",
        "mine.py",
        "--claim",
        "bounded",
    )
    assert "not-applicable" in other.out


def test_a_certificates_rule_is_data(cli, mine, tmp_path):
    cli("check", "rps:3", "--algo", "mine.py:damped", "--suite", "mine.py", "--out", "c.json")
    certificate = json.loads((tmp_path / "c.json").read_text())
    for line in ("open('touched', 'w')", "me.x", "me.x*2", "next.x"):
        certificate["rule"][0]["lines"]["next.x"] = line
        (tmp_path / "c.json").write_text(json.dumps(certificate))
        assert not ep.verify("c.json").accepted
    assert not (tmp_path / "touched").exists()


def test_mwu_says_that_it_forgets_a_mixed_start(cli):
    assert "hedge" in cli("run", "rps:3", "--algo", "mwu", "--start", "1/2,1/2,0", "-T", 2).err
    assert not cli("run", "rps:3", "--algo", "mwu", "--start", "uniform", "-T", 2).err


@pytest.mark.parametrize(
    "top, body",
    [
        ("seen = []", "seen.append(me.payoff); y = sum(seen[-2:])"),
        ("import random", "y = me.y * random.randrange(1, 9)"),
        ("from random import choice", "y = me.y * choice([1, -1])"),
        ("import numpy.random", "y = me.y * int(numpy.random.randint(9))"),
    ],
)
def test_an_impure_rule_is_refused(top, body):
    names = {"ep": ep}
    exec(f"{top}\ndef impure(me):\n    {body}\n    return ep.best_response(y)", names)
    with pytest.raises(ep.InputError, match="outside its `memory`"):
        ep.run("rps:3", algo=ep.rule(names["impure"]), T=5).regret  # noqa: B018


def test_a_rule_follows_a_variable_that_is_changed_between_calls():
    settings = SimpleNamespace(weight=0)
    sticky = ep.rule(lambda me: ep.best_response(me.y * settings.weight + me.x))
    claim = ep.claim("c", algo=sticky, since=2)(lambda s: s.next.action == s.action)
    assert ep.hunt(claim, examples=30).verdict == "held"
    settings.weight = 1
    assert ep.hunt(claim, examples=30).verdict == "refuted"
    settings.weight = 0
    assert ep.run("rps:3", algo=sticky, T=50).averages[0] == (1, 0, 0)
