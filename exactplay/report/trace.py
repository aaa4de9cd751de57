"""A run as CSV: one row per round, every value exact."""

import csv
from collections.abc import Callable, Iterator
from pathlib import Path

from exactplay.dynamics.pace import paced
from exactplay.dynamics.rounds import Round, has_phases, phase_kind
from exactplay.dynamics.run import Run, walk
from exactplay.numbers.text import brief, show
from exactplay.support.errors import Undecided
from exactplay.support.files import replacing

MAX_ROWS = 10**8
_SUFFIXES = ("", "_column")


def write_trace(
    run: Run, path: Path, progress: Callable[[float, float], None] | None = None
) -> None:
    """Stream rounds 0..T to `path`; the file appears only when it is complete."""
    if run.setup.T > MAX_ROWS:
        raise Undecided(
            f"a trace has a row per round, and T = {brief(run.setup.T)} is over the limit of "
            f"{MAX_ROWS:,}; use a smaller T, or Run.segments() in Python"
        )
    with replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        for t, row in enumerate(_rows(run)):
            if t == 0:
                writer.writerow(row)
            if progress and t % 64 == 0:
                progress(t, run.setup.T)
            writer.writerow(row.values())


def as_text(cell: str) -> str:
    """Keep a spreadsheet from running a user's label as a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _rows(run: Run) -> Iterator[dict[str, str]]:
    for stretch in paced(walk(run), run.setup.T, "use a smaller T", lambda s: s.segment.end):
        for k in range(stretch.segment.length):
            yield _row(Round(stretch, k))


def _row(now: Round) -> dict[str, str]:
    setup, segment = now.setup, now.segment
    row = {"t": str(now.t())}
    for player, suffix in enumerate(_SUFFIXES[: len(segment.y)]):
        for name, vector in (("x", now.x(player)), ("y", now.y(player))):
            row |= {f"{name}{i}{suffix}": show(value) for i, value in enumerate(vector, 1)}
        if setup.responses[player]:
            row[f"energy{suffix}"] = show(now.energy(player))
        for name in setup.programs[player].memory:
            kept = now.memory(player, name)
            entries = enumerate(kept, 1) if isinstance(kept, list) else [("", kept)]
            row |= {f"memory_{name}{i}{suffix}": show(value) for i, value in entries}
        action = segment.action(player)
        row[f"action{suffix}"] = "" if action is None else str(action + 1)
        if labels := (setup.game.row_labels, setup.game.column_labels)[player]:
            row[f"label{suffix}"] = "" if action is None else as_text(labels[action])
        if setup.ties:
            row[f"tied{suffix}"] = " ".join(str(i + 1) for i in segment.tied[player])
    row["regret"] = show(now.regret_through())
    if setup.opponent:
        row["row_regret"] = show(Round(now.stretch, now.k + 1).regret(0))
        row["opponent"] = "" if now.t() else as_text(setup.opponent.name)
    if has_phases(setup) and (kind := phase_kind(setup.symmetric, setup.leader)) != "supports":
        row["phase"] = str(now.stretch.phase.k) if now.stretch.phase else ""
        if kind == "region":
            row["region"] = str(now.region() or "")
    return row
