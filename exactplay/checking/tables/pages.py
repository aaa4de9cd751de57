"""Cutting a run into pages: many short segments for one sheet, or one segment for spans."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from exactplay.checking.tables.chain import Link
from exactplay.checking.tables.columns import TROUBLE
from exactplay.checking.tables.setting import RunWorld
from exactplay.dynamics.segment import Segment
from exactplay.support.errors import ExactplayError

# Told the round that has been reached. If it answers True, the pass ends there.
Watcher = Callable[[int, Segment], bool | None]
# Up to so many rounds are quicker as rows than as ramps.
_SHORT = 24
_DRAWN_ROWS, _MOST_ROWS = 64, 512
# What a sheet may hold: rows times actions times the machine words of a number.
_MOST_WORDS = 20_000


class Page(NamedTuple):
    """Links with their rows; or one link and no counts, for which the watcher has to be told."""

    links: list[Link]
    counts: list[int]
    is_last: bool = False


def pages(
    world: RunWorld, watcher: Watcher | None, steps: bool, phases: bool, drawn: bool
) -> Iterator[Page]:
    """Rounds 0..T. Unless the run is `drawn`, pages start small, so that its pace soon shows."""
    link, T, done = world.chain(phases), world.setup.T, 0
    while True:
        words = (world.n + world.n2) * (1 + link.segment.bits() // 256)
        room = min(max(done // 8, _DRAWN_ROWS if drawn else 1), _MOST_ROWS, _MOST_WORDS // words)
        page = _gathered(link, T, room if world.setup.is_exact else 0, watcher, steps)
        yield page
        link, done = page.links[-1], done + (sum(page.counts) or 1)
        if link.segment.end > T:
            return
        for key, running in list(world.sums.items()):
            try:
                link.following().carried(running)
            except TROUBLE:
                del world.sums[key]  # its own claim will meet the error, and report it
        link = link.moved_on(())


def _gathered(link: Link, T: int, room: int, watcher: Watcher | None, steps: bool) -> Page:
    first, links, counts = link, [], []
    while room > 0:
        segment = link.segment
        left, count = T + 1 - segment.t, segment.length if steps else 1
        if count > left:
            count = left + 1
        if count > _SHORT:
            break
        links.append(link)
        counts.append(count)
        if watcher and watcher(segment.t + min(segment.length, left) - 1, segment):
            return Page(links, counts, True)
        if segment.length >= left or (room := room - count) <= 0:
            break
        try:
            link = link.following()
        except ExactplayError:
            break  # it is raised again if a claim is still open by then
    return Page(links, counts) if links else Page([first], [])
