"""A run with one row per round: as CSV, with every value exact, or as a pandas frame."""

import csv
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from exactplay.dynamics.pace import paced
from exactplay.dynamics.rounds import Round, has_phases, phase_kind
from exactplay.dynamics.run import Run, walk
from exactplay.numbers.convert import public
from exactplay.numbers.text import approximate, brief, show
from exactplay.support.errors import ExactplayError, InputError, Undecided
from exactplay.support.files import replacing

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_ROWS, MAX_FRAME_ROWS = 10**8, 10**6
_Write = Callable[..., object]
_SUFFIXES = ("", "_column")


def write_trace(
    run: Run, path: Path, progress: Callable[[float, float], None] | None = None
) -> None:
    """Stream rounds 0..T to `path`; the file appears only when it is complete."""
    _require_at_most(run, MAX_ROWS)
    with replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        for t, row in enumerate(_rows(run, show, as_text)):
            if t == 0:
                writer.writerow(row)
            if progress and t % 64 == 0:
                progress(t, run.setup.T)
            writer.writerow(row.values())


def trace_frame(run: Run, *, exact: bool) -> "DataFrame":
    """Rounds 0..T as a pandas frame, indexed by t."""
    try:
        import pandas
    except ImportError:
        raise ExactplayError("a frame needs pandas; run `pip install pandas`") from None
    _require_at_most(run, MAX_FRAME_ROWS)
    frame = pandas.DataFrame(_rows(run, public if exact else _double, str))
    counts = frame.filter(regex="^(action|phase)")
    return frame.astype(dict.fromkeys(counts, "Int64")).set_index("t")


def _double(value: object) -> float:
    try:
        return float(approximate(value))
    except OverflowError:
        raise InputError("a value is too large for a double; pass exact=True") from None


def _require_at_most(run: Run, rows: int) -> None:
    if rows < run.setup.T:
        raise Undecided(
            f"a trace has a row per round, and T = {brief(run.setup.T)} is over the limit of "
            f"{rows:,}; use a smaller T, or Run.segments() in Python"
        )


def as_text(cell: str) -> str:
    """Keep a spreadsheet from running a user's label as a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _rows(run: Run, number: _Write, text: _Write) -> Iterator[dict[str, object]]:
    for stretch in paced(walk(run), run.setup.T, "use a smaller T", lambda s: s.segment.end):
        for k in range(stretch.segment.length):
            yield _row(Round(stretch, k), number, text)


def _row(now: Round, number: _Write, text: _Write) -> dict[str, object]:
    setup, segment = now.setup, now.segment
    row: dict[str, object] = {"t": int(now.t())}
    for player, suffix in enumerate(_SUFFIXES[: len(segment.y)]):
        for name, vector in (("x", now.x(player)), ("y", now.y(player))):
            row |= {f"{name}{i}{suffix}": number(value) for i, value in enumerate(vector, 1)}
        if setup.responses[player]:
            row[f"energy{suffix}"] = number(now.energy(player))
        for name in setup.programs[player].memory:
            kept = now.memory(player, name)
            entries = enumerate(kept, 1) if isinstance(kept, list) else [("", kept)]
            row |= {f"memory_{name}{i}{suffix}": number(value) for i, value in entries}
        action = segment.action(player)
        row[f"action{suffix}"] = None if action is None else action + 1
        if labels := (setup.game.row_labels, setup.game.column_labels)[player]:
            row[f"label{suffix}"] = "" if action is None else text(labels[action])
        if setup.ties:
            row[f"tied{suffix}"] = " ".join(str(i + 1) for i in segment.tied[player])
    row["regret"] = number(now.regret_through())
    if setup.opponent:
        row["row_regret"] = number(Round(now.stretch, now.k + 1).regret(0))
        row["opponent"] = "" if now.t() else text(setup.opponent.name)
    if has_phases(setup) and (kind := phase_kind(setup.symmetric, setup.leader)) != "supports":
        row["phase"] = int(now.stretch.phase.k) if now.stretch.phase else None
        if kind == "region":
            row["region"] = str(now.region() or "")
    return row
