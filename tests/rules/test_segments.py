"""However a rule is spelt, its segments are the rounds that calling it on fractions gives."""

import random
from fractions import Fraction
from types import SimpleNamespace

import numpy
import plain
import pytest

import exactplay as ep
from exactplay.dynamics.engine import follow, segments
from exactplay.dynamics.rounds import Round, stretches
from exactplay.dynamics.tiebreak import Chooser, read_tiebreak

pytestmark = pytest.mark.filterwarnings("ignore::exactplay.InputNote")
WORDS = ("best_response", "dot", "maximum", "normalise", "positive", "project")

# Each has the memories q, a vector of its own length; c, one of the other's; and s, a number.
COUNT, VERTEX = "me.c = me.c + me.other.x\n", "\nreturn [int(i == best) for i in range(me.n)]"
LIKE_FP = [
    "return best_response(me.y)",
    "return best_response(me.y / me.t)",
    "return best_response(me.y * (1 / (me.t + 1)) + me.payoff / 7)",
    "return best_response(me.y / (2 * me.t - 21))",
    "return best_response(me.y / (me.t - 30))",
    "return best_response(me.y - me.t * me.start + me.payoffs(me.other.y) / 2)",
    "me.q = me.q + me.payoff\nreturn best_response(me.q)",
    "me.q = me.q + me.payoff - dot(me.x, me.payoff)\nreturn best_response(me.q + me.x)",
    "me.q = me.q / 2 + me.payoff\nreturn best_response(me.y + me.q)",
    "me.q = me.q + me.y\nreturn best_response(me.q)",
    "me.q = me.payoff - me.q\nreturn best_response(me.y + me.q)",
    "old, me.q = me.q, me.payoff\nreturn best_response(me.y + 3 * me.payoff - 2 * old)",
    "me.q = me.q + me.x\nreturn best_response(me.payoffs(me.other.q))",
    "me.q = (me.q + 1) * me.x\nreturn best_response(me.y - me.q)",
    COUNT + "return best_response(me.payoffs(me.c))",
    COUNT + "return best_response(me.payoffs(me.c / me.t))",
    COUNT + "return best_response(me.payoffs(me.c / sum(me.c)))",
    COUNT + "me.s = me.s + 1\nreturn me.start if me.s < 9 else best_response(me.payoffs(me.c))",
    "if me.y[0] > 12:\n    raise ValueError\nreturn best_response(me.y)",
    "best = max(range(me.n), key=lambda i: me.y[i])" + VERTEX,
    "best = next(i for i in range(me.n) if me.y[i] == maximum(me.y))" + VERTEX,
    COUNT + "best = min(range(me.n), key=lambda i: -me.payoffs(me.c)[i] / me.t)" + VERTEX,
    "return normalise([1 if v + 2 >= maximum(me.y) else 0 for v in me.y])",
    "best = 1 if me.y[1] / (2 * me.t - 15) > me.y[0] / (2 * me.t - 15) else 0" + VERTEX,
]
OTHERS = [
    "return project(me.y + me.payoff)",
    "me.q = positive(me.q + me.payoff)\nreturn best_response(me.q)",
    "me.c = me.c + (me.other.x - me.c) / me.t\nreturn best_response(me.payoffs(me.c))",
    "x = best_response(me.y)\nme.q = me.q + x\nreturn x",
    "me.q = me.q + best_response(-me.y)\nreturn best_response(me.y + me.q)",
    "return best_response(me.payoffs(best_response(me.other.y)))",
    "return best_response(me.y) if me.t % 5 else best_response(me.payoff)",
    "return me.x if dot(me.x, me.y) == maximum(me.y) else best_response(me.y)",
    "return (best_response(me.y) + me.start) / 2",
    "me.s = me.s + me.t\nreturn project(abs(me.y) - me.s * me.start / 9 + me.t**2 // 7)",
    "return project(me.y / (me.t - 3)) if me.t != 3 else me.start",
]


def defined(body, words):
    exec("def step(me):\n" + "".join(f"    {line}\n" for line in body.splitlines()), words)
    return words["step"]


def array(values):
    return numpy.array([Fraction(value) for value in values])


def plain_rounds(body, setup, chooser):
    """(x, y, memory, picks, regret) for each round, with the rule called once for each move."""
    tables = [numpy.array(setup.game.A), numpy.array(setup.game.B).T]
    x, y = list(map(array, setup.starts)), list(map(array, setup.duals))
    players, picks, earned = range(len(x)), [], 0
    memory, totals = [{"q": 0 * x[p], "c": 0 * x[-1 - p], "s": 0} for p in players], [0, 0]

    def learner(p, t):
        fields = {"x": x[p], "y": y[p], "payoff": tables[p] @ x[-1 - p], "n": len(x[p])}
        fields |= {"t": Fraction(t), "start": array(setup.starts[p]), "payoffs": tables[p].dot}
        return SimpleNamespace(**fields, **memory[p])

    def best_response(scores):
        # Only the rule that answers an answer asks on behalf of the other player.
        who = players[-1 - p] if scores is me.other.y and "e(me.other.y" in body else p
        tied = tuple(i for i, score in enumerate(scores) if score == max(scores))
        if tied[1:]:
            picks.append(chooser.choose(who, tied, actions[who], t + 1))
        return array(i == (picks[-1] if tied[1:] else tied[0]) for i in range(len(scores)))

    words = {"best_response": best_response, "dot": numpy.dot, "maximum": max}
    words |= {"project": plain.project, "positive": lambda v: array(max(a, 0) for a in v)}
    step = defined(body, words | {"normalise": lambda v: array(v) / sum(v)})
    for t in range(setup.T + 1):
        totals = [totals[p] + tables[p] @ x[-1 - p] for p in players]
        earned += sum(x[p] @ tables[p] @ x[-1 - p] for p in players)
        regret = (sum(map(max, totals)) - earned) * (3 - len(x))
        yield listed([x, y, [kept.values() for kept in memory], picks, regret])
        actions, picks = [list(v).index(1) if 1 in v else None for v in x], []
        chooser.record(actions, 1)
        for movers in [[0], [1]] if setup.alternate else [players]:
            for p in movers:
                y[p] = y[p] + setup.eta * (tables[p] @ x[-1 - p])
            seen = [(p, learner(p, t + 1), learner(players[-1 - p], t + 1)) for p in movers]
            for p, me, other in seen if t < setup.T else ():
                me.other = other
                x[p] = array(step(me))
                memory[p] = {name: getattr(me, name) for name in memory[p]}


def engine_rounds(setup, walk):
    players = range(len(setup.starts))
    for stretch in stretches(setup, walk):
        for now in (Round(stretch, k) for k in range(stretch.segment.length)):
            memory = [[now.memory(p, name) for name in "qcs"] for p in players]
            x, y, picks = map(now.x, players), map(now.y, players), stretch.segment.picks()
            yield listed([x, y, memory, picks, now.regret_through()])


def listed(nested):
    return list(map(listed, nested)) if hasattr(nested, "__iter__") else nested


def until_error(rounds, errors):
    found = []
    try:
        found.extend(rounds)
    except errors:
        found.append("error")
    return found


def random_options(draw):
    n, m = draw.randint(2, 4), draw.randint(2, 4)
    values = draw.choice([[0, 1], [-1, 0, 1], range(-9, 9), [Fraction(k, 6) for k in range(-4, 5)]])

    def table(rows, columns):
        return numpy.array([array(draw.choices(values, k=columns)) for _ in range(rows)])

    A, two = table(n, n), draw.random() < 0.6
    game = [table(n, m), table(n, m)] if two else [A - A.T]
    options = {"game": ep.Game(*(part.tolist() for part in game)), "T": 40}
    options |= {"alternate": two and draw.random() < 0.5, "eta": draw.choice([1, 1, "2/3"])}
    for suffix, size in [("", n), ("2", m)][: 1 + two]:
        options["start" + suffix] = draw.choice(["e1", "e2", "uniform"])
        options["dual" + suffix] = draw.choice([None, list(table(1, size)[0] * 3)])
    return options


def looking_back(asked):
    def tiebreak(tied, history):
        asked.append((history.t, history.player, tied, history[-1], history.opponent[-1]))
        return tied[len(asked) % len(tied)]

    return tiebreak


@pytest.mark.parametrize("body", LIKE_FP + OTHERS)
def test_segments_are_the_plain_rounds(body, monkeypatch):
    memory = {"q": lambda me: 0 * me.x, "c": lambda me: 0 * me.other.x, "s": 0}
    step = defined(body, {name: getattr(ep, name) for name in WORDS})
    rule, draw = ep.rule(memory=memory, stepsize=True)(step), random.Random(body)
    assert bool(rule.program(3, 3).affine) == (body in LIKE_FP)
    for name in (
        draw.choice(["first", "last", "tournament"]),
        "stay",
        "random:5",
        "script",
        "function",
    ):
        monkeypatch.setattr("exactplay.dynamics.straight._LONG_RUN", draw.choice([0, 1000]))
        options, asked = random_options(draw), ([], [])
        rules = list(map(looking_back, asked)) if name == "function" else [name, name]
        if name == "script":
            source = ep.run(algo=rule, tiebreak="random:1", **options).setup
            walk = until_error(segments(source, 12), ep.InputError)
            picks = [i + 1 for segment in walk if segment != "error" for i in segment.picks()]
            rules = ["script:" + ",".join(map(str, picks))] * 2
        run = ep.run(algo=rule, tiebreak=rules[0], **options)
        setup, sizes = run.setup, list(map(len, run.setup.starts))
        theirs = plain_rounds(body, setup, Chooser(read_tiebreak(rules[1]), sizes))
        theirs = until_error(theirs, (ValueError, ZeroDivisionError))
        assert until_error(engine_rounds(setup, segments(setup, 41)), ep.InputError) == theirs
        assert asked[0] == asked[1]
        if name == "stay" and theirs[-1] != "error":
            assert until_error(engine_rounds(setup, resumed(setup)), ()) == theirs
        assert theirs[-1] == "error" or run.regret == theirs[-1][-1]


def resumed(setup):
    """The segments as a search takes them, each from a new start of the engine."""
    yield (last := next(segments(setup, 1)))
    while last.end <= setup.T:
        yield (last := next(follow(setup, last, setup.T + 1)))


@pytest.mark.parametrize("body", [LIKE_FP[i] for i in (1, 6, 14, 15, 16, 19, 20, 21)])
def test_fp_jumps_however_it_is_spelt(body):
    memory = {"q": lambda me: 0 * me.x, "c": lambda me: 0 * me.other.x}
    rule = ep.rule(memory=memory)(defined(body, {name: getattr(ep, name) for name in WORDS}))
    for game in ("rps:3", "[[2,-1],[-3,1]]"):
        ours, built_in = (ep.run(game, algo=algo, T=10**4) for algo in (rule, "fp"))
        assert sum(1 for _ in ours.segments()) < 500
        assert (ours.regrets, ours.averages) == (built_in.regrets, built_in.averages)
