"""Certificates about every tiebreak: a run, and a table of states that bounds all the others.

The table is drawn up in the verifier's terms, so it also tests the search that it backs.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import count

from exactplay.certificates.verifier.arithmetic import Refused, Rejected, Scalar, number
from exactplay.certificates.verifier.branching import exact_text
from exactplay.certificates.verifier.certificate import establish
from exactplay.certificates.verifier.closure import Arrival, Space
from exactplay.certificates.verifier.files import MAX_BYTES
from exactplay.certificates.verifier.gaps import GapSpace
from exactplay.certificates.verifier.optimality import space_of
from exactplay.certificates.verifier.rates import RateSpace
from exactplay.certificates.write import (
    Certificate,
    NotCertified,
    certificate_text,
    regret_certificate,
)
from exactplay.dynamics.setup import Setup
from exactplay.numbers.text import show
from exactplay.search.extreme import Extreme
from exactplay.search.graph import graph_of, has_graph
from exactplay.support.errors import Undecided

Progress = Callable[[float, float], None]
# More would not be checked within the verifier's budget of work.
MOST_STATES = 500_000
_FAR, _SHARE_FOR_RATES = str(10**100), 8


class Contradicted(Undecided):
    """The verifier's own search disagrees with the result that it was to confirm."""


def optimum_certificate(found: Extreme, progress: Progress | None = None) -> Certificate:
    """Certify a complete search. Raises NotCertified if its table does not fit the format."""
    if found.states > MOST_STATES:
        raise NotCertified(f"a table holds at most {MOST_STATES:,} states, not {found.states:,}")
    certificate = regret_certificate(found.searched) | _about(found.goal, found.searched.setup)
    return with_table(certificate, number(show(found.regret)), progress)


def least_loop_certificate(loop: Certificate, setup: Setup, regret: Fraction) -> Certificate:
    """A loop that keeps a regret, with a table by whose last round every run has as much."""
    certificate = loop | _about("min", setup) | {"setup": loop["setup"] | {"T": _FAR}}
    return with_table(certificate, regret, None)


def worst_loop_certificate(loop: Certificate) -> Certificate:
    """A loop, with a table which shows that no tiebreak has a greater limit of Reg(T)²/T."""
    return with_table(loop | {"goal": "max", "symmetries": []}, None, None)


def is_about_rps(worst_loop: Certificate) -> bool:
    """Whether the verifier takes the manual's argument on trust in accepting it."""
    space = space_of(worst_loop, 0)
    return isinstance(space, RateSpace) and bool(space.beater)


def _about(goal: str, setup: Setup) -> Certificate:
    group = sorted(graph_of(setup)[0].group)[1:] if has_graph(setup) else []
    symmetries = [[action + 1 for action in permutation] for permutation in group]
    return {"goal": goal, "symmetries": symmetries}


def with_table(
    certificate: Certificate, regret: Scalar | None, progress: Progress | None
) -> Certificate:
    """A certificate with the table that it lacks, as verified. A proof has no `regret`."""
    try:
        space = space_of(certificate, 0 if regret is None else regret)
        gaps = space if isinstance(space, GapSpace) else None
        rows, T = {}, int(certificate["setup"]["T"])
        if isinstance(space, RateSpace):
            if not space.beater and Fraction(certificate["loop"]["gain"]):
                raise Refused("beyond RPS, only a bounded regret is shown to be the worst")
            # If some run does better than the loop, this table never closes.
            space.work //= _SHARE_FOR_RATES
        for t, value, state, _ in (_by_level if gaps and space.sign < 0 else _by_round)(space):
            text = exact_text(Fraction(value, gaps.scale) if gaps else value)
            rows[t, state] = [str(t), text, state]
            if progress and len(rows) % 256 == 0:
                # Checking the table takes about as long again.
                progress(t / (2 * T), 1)
        complete = certificate | {"table": [*rows.values()]}
        if gaps and certificate["kind"] == "loop":
            last = max(gaps.latest, int(certificate["t"]))
            complete["setup"] = certificate["setup"] | {"T": str(last)}
        if len(certificate_text(complete).encode()) > MAX_BYTES:
            raise Refused(f"the file would be over {MAX_BYTES // 2**20} MiB")
        establish(complete)
    except Refused as error:
        raise NotCertified(str(error)) from None
    except (SyntaxError, RecursionError, ValueError):
        raise NotCertified("an expression or a number is too long for the verifier") from None
    except Rejected as error:
        raise Contradicted(f"the verifier disagrees with the search: {error}") from None
    return complete


def _by_round(space: Space) -> Iterator[Arrival]:
    """The arrivals that no other covers, where an entry never covers an earlier round."""
    queue: list[tuple[int, Scalar, int, Arrival]] = []
    best: dict[str, Scalar] = {}
    serial, arrivals = count(), space.opening()
    while True:
        for arrival in arrivals:
            heappush(queue, (arrival.t, -space.sign * arrival.regret, next(serial), arrival))
        if not queue:
            return
        _, rank, _, arrival = heappop(queue)
        arrivals = ()
        if arrival.state not in best or rank < best[arrival.state]:
            best[arrival.state], arrivals = rank, space.onward(arrival)
            yield arrival


def _by_level(space: Space) -> Iterator[Arrival]:
    """The same for the least regret: level by level, the latest arrival at each state."""
    levels: dict[int, dict[str, Arrival]] = {a.regret: {a.state: a} for a in space.opening()}
    latest: dict[str, int] = {}
    while levels:
        level = levels[regret := min(levels)]
        for state in _in_order(space, list(level.values())):
            if (arrival := level.get(state)) and arrival.t > latest.get(state, -1):
                latest[state] = arrival.t
                yield arrival
                for after in space.onward(arrival):
                    known = levels.setdefault(after.regret, {})
                    if after.state not in known or known[after.state].t < after.t:
                        known[after.state] = after
        del levels[regret]


def _in_order(space: Space, entries: list[Arrival]) -> list[str]:
    """The states of one level, each before those that it leads to."""
    onward: dict[str, list[str]] = {}
    while entries:
        if (arrival := entries.pop()).state not in onward:
            level = [after for after in space.onward(arrival) if after.regret == arrival.regret]
            onward[arrival.state] = [after.state for after in level]
            entries += level
    sorter = TopologicalSorter(onward)
    try:
        return [*sorter.static_order()][::-1]
    except CycleError:
        raise Rejected("a run can keep a lower regret for ever") from None
