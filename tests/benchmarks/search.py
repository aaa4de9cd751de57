"""The tiebreak search against a plain earliest-arrival search: `python tests/benchmarks/search.py`.

Each case runs in a fresh process, so that its peak memory is its own.
"""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from heapq import heappop, heappush
from multiprocessing import get_context
from time import process_time

from exactplay import extreme_regret


def plain_search(n, T):
    """(greatest regret, states) on identity:n from (e1, e1), with no symmetries and no caches.

    It jumps whole segments and expands each state once, at its earliest arrival.
    """
    gets = [[int(i == j) for i in range(n)] for j in range(n)]
    pays = [[-entry for entry in row] for row in gets]
    root = _after([0] * n, gets[0], 1)[1], _after([0] * n, pays[0], 1)[1]
    queue, earliest, greatest = [(0, 1, root)], {root: 0}, 1
    while queue:
        t, energy, state = heappop(queue)
        if earliest[state] < t:
            continue
        greatest = max(greatest, energy)
        row, column = state
        for i in [action for action in range(n) if not row[action]]:
            for j in [action for action in range(n) if not column[action]]:
                rounds = min(_held(row, i, gets[j], T + 1), _held(column, j, pays[i], T + 1))
                rise, new_row = _after(row, gets[j], rounds)
                other_rise, new_column = _after(column, pays[i], rounds)
                reached = new_row, new_column
                if t + rounds < earliest.get(reached, T + 1):
                    earliest[reached] = t + rounds
                    heappush(queue, (t + rounds, energy + rise + other_rise, reached))
    return greatest, len(earliest)


def _held(gaps, own, payoffs, rounds):
    for action, gap in enumerate(gaps):
        closing = payoffs[action] - payoffs[own]
        if action != own and gap <= closing:
            return 1
        if closing > 0:
            rounds = min(rounds, -(-gap // closing))
    return rounds


def _after(gaps, payoffs, rounds):
    totals = [rounds * payoff - gap for payoff, gap in zip(payoffs, gaps, strict=True)]
    best = max(totals)
    return best, tuple([best - total for total in totals])


def _exactplay(n, T, beam=None):
    found = extreme_regret(f"identity:{n}", T=T, beam=beam)
    return int(found.regret), found.states


def _in_turn(T):
    found = extreme_regret("rps:3", T=T, alternate=True)
    return int(found.regret), found.states


CASES = {
    "plain identity:3, T = 300": (plain_search, 3, 300),
    "identity:3, T = 300": (_exactplay, 3, 300),
    "identity:3, T = 1000": (_exactplay, 3, 1000),
    "identity:5, T = 10^5, beam 10": (_exactplay, 5, 10**5, 10),
    "rps:3 in turn, T = 90": (_in_turn, 90),
}


def _timed(name):
    search, *arguments = CASES[name]
    began = process_time()
    regret, states = search(*arguments)
    seconds = process_time() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return {"regret": regret, "states": states, "seconds": seconds, "megabytes": megabytes}


def timings(names=CASES):
    """For each case, its regret, states, CPU seconds and peak megabytes."""
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        return {name: pool.submit(_timed, name).result() for name in names}


def main():
    results = timings()
    for name, result in results.items():
        line = "regret {regret:>5}  {states:>9,} states  {seconds:6.2f} s  {megabytes:5.0f} MB"
        print(f"{name:<30}  {line.format(**result)}")
    plain, ours = (results[f"{kind}identity:3, T = 300"]["seconds"] for kind in ("plain ", ""))
    print(f"{plain / ours:.1f} times as fast as the plain search")


if __name__ == "__main__":
    main()
