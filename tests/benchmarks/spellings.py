"""FP as users write it, beside the built-in walk: `python tests/benchmarks/spellings.py`."""

from measure import cpu_timed, duration, figure, require_same, walked

from exactplay import best_response, rule, run

T, TURNS = 10**9, 7


@rule(memory="q")
def totals(me):
    """`q += payoff`, `best_response(q)`"""
    me.q = me.q + me.payoff
    return best_response(me.q)


@rule(memory="count")
def counts(me):
    """`best_response(payoffs(count))`"""
    me.count = me.count + me.other.x
    return best_response(me.payoffs(me.count))


@rule
def averages(me):
    """`best_response(y / t)`"""
    return best_response(me.y / me.t)


@rule(memory="count")
def frequencies(me):
    """`best_response(payoffs(count / t))`"""
    me.count = me.count + me.other.x
    return best_response(me.payoffs(me.count / me.t))


@rule(memory="count")
def shares(me):
    """`best_response(payoffs(count / sum(count)))`"""
    me.count = me.count + me.other.x
    return best_response(me.payoffs(me.count / sum(me.count)))


@rule
def argmax(me):
    """`max(range(n), key=...)`"""
    best = max(range(me.n), key=lambda i: me.y[i])
    return [int(i == best) for i in range(me.n)]


@rule
def index(me):
    """`y.index(max(y))`"""
    best = me.y.index(max(me.y))
    return [int(i == best) for i in range(me.n)]


def rows():
    spellings = [totals, counts, averages, frequencies, shares, argmax, index]
    regrets, seconds = {}, {}
    # They take turns, so that a busy spell of the machine does not fall on one alone.
    for algo in ["fp", *spellings] * TURNS:
        (regrets[algo], _), spent = cpu_timed(lambda a=algo: walked(run("rps:3", algo=a, T=T)))
        seconds[algo] = min(spent, seconds.get(algo, spent))
    for algo in spellings:
        require_same(algo.name, regrets[algo], regrets["fp"])
        ratio = seconds[algo] / seconds["fp"]
        times = map(duration, (seconds[algo], seconds["fp"]))
        yield [algo.step.__doc__, *times, figure(ratio)]


if __name__ == "__main__":
    print("| FP on `rps:3`, T = 10^9 | time | built-in | ratio |")
    print("| --- " * 4 + "|")
    for cells in rows():
        print(f"| {' | '.join(cells)} |")
