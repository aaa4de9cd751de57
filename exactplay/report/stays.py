"""A run that repeats for ever, shown as the lengths of its first phases."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, islice

from exactplay.claims.result import Witness
from exactplay.dynamics.run import Run, Step
from exactplay.numbers.text import show
from exactplay.report.document import Block, Line, Paragraph, Span, Table, counted, listed
from exactplay.report.expression import energy_symbol, number
from exactplay.report.inline import prose

_HORIZON, _MOST_PHASES, _MOST_COLUMNS = 10**6, 60, 12


def stays(witness: Witness) -> Iterator[Block]:
    """The first stays at a vertex, then what the certificate shows of all the later ones."""
    setup, loop = witness.setup, witness.certificate["loop"]
    # A run that gains nothing may never begin a phase, however far it is followed.
    horizon = _HORIZON if loop["gain"] != "0" else min(witness.t, _HORIZON)
    phases = list(islice(Run(replace(setup, T=horizon)).phases(), _MOST_PHASES))
    # On the boundary between two regions, one stay at a vertex can be two phases.
    groups = [list(group) for _, group in groupby(phases, key=lambda phase: phase.start.action)]
    pure = [
        (group[0].start, sum(phase.length or 0 for phase in group))
        for group in groups[:-1]
        if group[0].start.action is not None
    ][:_MOST_COLUMNS]
    text = ""
    if pure and setup.symmetric:
        yield _table(pure, energy_symbol(setup.response) if setup.response else None)
        if any(phase.start.action is None for phase in phases):
            text = "Rounds with a mixed strategy are left out. "
    text += f"From round {witness.t:,} on, a block of phases repeats for ever in the same "
    text += "order, though their lengths may grow; a separate program checks this by induction. "
    text += f"Each block adds {number(loop['gain'])} to max yᵢ"
    if skipped := [f"$e_{{{action}}}$" for action in loop["skipped"]]:
        text += f", and {listed(skipped)} {'are' if len(skipped) > 1 else 'is'} never played"
    elif short := loop["short_phases"]:
        action, length = min(short, key=lambda stay: int(stay[1]))
        text += f", and has a phase of just {counted(int(length), 'round')} at $e_{{{action}}}$"
    yield Paragraph(prose(f"{text}."))


def _table(pure: list[tuple[Step, int]], energy: str | None) -> Table:
    vertices = [f"e_{{{(start.action or 0) + 1}}}" for start, _ in pure]
    rows: list[list[Line]] = [[["rounds"], *([str(length)] for _, length in pure)]]
    if energy:
        values = ([number(show(start.energy))] for start, _ in pure)
        rows.append([["energy ", Span("math", energy)], *values])
    return Table([["phase at"], *([Span("math", vertex)] for vertex in vertices)], rows)
