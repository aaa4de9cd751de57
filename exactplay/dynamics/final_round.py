"""The quickest way to the end of a run, for when the rounds on the way are not wanted."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator

from gmpy2 import mpq

from exactplay.dynamics.engine import follow, segments
from exactplay.dynamics.pace import paced
from exactplay.dynamics.pattern import leap, may_repeat, watch
from exactplay.dynamics.rounds import Round, Stretch, first_stretch, stretches
from exactplay.dynamics.segment import Segment
from exactplay.dynamics.setup import Setup
from exactplay.support.errors import Undecided

# A long search for a pattern pays only where walking every segment is hopeless.
_HUGE_T, _LONG_WINDOW, _SHORT_WINDOW = 10**11, 2**18, 2**9


def final_round(setup: Setup) -> tuple[Round, int]:
    """Round T + 1, good for its duals and regrets alone, and the precision that was needed."""
    if not setup.is_exact:
        return _final_enclosed(setup)
    walk = _leaping(setup) if may_repeat(setup) else segments(setup, setup.T + 1)
    walk = paced(walk, setup.T, _advice(setup))
    if setup.symmetric:
        last = first_stretch(setup, deque(walk, maxlen=1)[0])
    elif setup.algo == "fp":
        last = _last_with_earnings(setup, walk)
    else:
        last = deque(stretches(setup, walk), maxlen=1)[0]
    return Round(last, last.segment.length), 0


def _leaping(setup: Setup) -> Iterator[Segment]:
    until = setup.T + 1
    window = _LONG_WINDOW if until > _HUGE_T else _SHORT_WINDOW
    for segment, pattern in watch(setup, segments(setup, until), window):
        yield segment
        if pattern and not pattern.ratio:
            landing = leap(setup, pattern, setup.T)
            yield landing
            yield from follow(setup, landing, until)
            return


def _last_with_earnings(setup: Setup, walk: Iterator[Segment]) -> Stretch:
    """What `stretches` ends with, but adding up FP's payoffs in plain integers."""
    opening = first_stretch(setup, next(walk))
    last = next(walk, None)
    if last is None:
        return opening
    earned = Counter[int]()
    for segment in walk:
        for player in (0, 1):
            (action,) = last.x[player]
            earned[player] += last.length * last.v[player][action]
        last = segment
    totals = [Round(opening, 1).earned(p) + mpq(earned[p], last.scale) for p in (0, 1)]
    return opening._replace(segment=last, earned=totals)


def _final_enclosed(setup: Setup) -> tuple[Round, int]:
    from exactplay.dynamics.enclosed import FIRST_BITS, MOST_BITS
    from exactplay.numbers.interval import Imprecise

    bits = FIRST_BITS
    while True:
        try:
            walk: Iterable[Segment] = segments(setup, setup.T + 1, bits)
            last = deque(stretches(setup, paced(walk, setup.T, _advice(setup))), maxlen=1)[0]
            return Round(last, 1), bits
        except Imprecise as error:
            if bits >= MOST_BITS:
                raise Undecided(f"{error}, the precision limit; use a smaller T") from None
            bits *= 2


def _advice(setup: Setup) -> str:
    if setup.algo == "fp":
        return "use a smaller T, or a symmetric run under first, last, stay or tournament"
    return "use a smaller T, or a constant eta large enough to keep gd at the vertices"
