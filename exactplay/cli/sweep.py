"""`exactplay sweep`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from exactplay.cli import options as o
from exactplay.cli.output import BAD_INPUT, DONE, REFUTED, UNDECIDED, note, progress
from exactplay.support.deadline import NEVER, Deadline
from exactplay.sweeps.draws import RANDOM_GAMES
from exactplay.sweeps.job import read_job
from exactplay.sweeps.journal import STATUSES
from exactplay.sweeps.sweep import sweep

Values = list[str] | None
# The first status that occurs gives the exit status.
_EXITS = {"refuted": REFUTED, "error": BAD_INPUT, "undecided": UNDECIDED, "crashed": UNDECIDED}


def _option(flag: str, metavar: str, text: str) -> object:
    return Option(flag, metavar=metavar, help=text)


@o.with_timeout
def command(
    task: Annotated[str, Argument(metavar="COMMAND", help="run, check, search or rate.")],
    game: Annotated[Values, _option("--game", "GAME", f"Any game, or {RANDOM_GAMES}.")] = None,
    algo: Annotated[Values, _option("--algo", "NAME", o.ALGORITHMS)] = None,
    start: Annotated[Values, _option("--start", "X", "A start, or random.")] = None,
    start2: Annotated[Values, _option("--start2", "X", "The column player's, or random.")] = None,
    tiebreak: Annotated[Values, _option("--tiebreak", "RULE", "A tiebreak, or random.")] = None,
    eta: Annotated[Values, _option("--eta", "E", "A stepsize, or random.")] = None,
    T: Annotated[Values, _option("-T", "N", "The last round.")] = None,
    alternate: o.Alternate = False,
    dual: Annotated[Values, _option("--dual", "Y", "y⁰, a prior belief.")] = None,
    dual2: Annotated[Values, _option("--dual2", "Y", "The column player's y⁰.")] = None,
    opponent: Annotated[Values, _option("--opponent", "WHO", "The column player.")] = None,
    eta2: Annotated[Values, _option("--eta2", "E", "The opponent's own stepsize.")] = None,
    goal: Annotated[Values, _option("--goal", "max|min", "search: which extreme.")] = None,
    sample: Annotated[str | None, _option("--sample", "N", "Take N setups at random.")] = None,
    seed: Annotated[int, _option("--seed", "N", "Seeds the sample and random values.")] = 0,
    brief: Annotated[bool, Option("--brief", help="run: keep only bounds on the regret.")] = False,
    claim: Annotated[Values, _option("--claim", "ID", "check: only this claim.")] = None,
    printed: Annotated[bool, Option("--printed", help="check: add the printed forms.")] = False,
    suite: o.Suite = None,
    max_states: Annotated[str | None, _option("--max-states", "N", "search: its budget.")] = None,
    beam: Annotated[str | None, _option("--beam", "WIDTH", "search: states a round.")] = None,
    max_segments: Annotated[str | None, _option("--max-segments", "N", "rate: its budget.")] = None,
    out: Annotated[Path | None, _option("--out", "F.jsonl", "Write here, or resume.")] = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    literal: o.Literal = False,
    as_json: Annotated[bool, Option("--json", hidden=True)] = False,
    deadline: Deadline = NEVER,
) -> int:
    """Run, check, search or rate many setups, one JSON line each.

    Repeat --game, --algo, --opponent, --start, --start2, --tiebreak, --eta, -T or --goal
    to make a grid.
    """
    axes = {"game": game, "algo": algo, "start": start, "start2": start2, "tiebreak": tiebreak}
    axes |= {"eta": eta, "T": T, "goal": goal, "initial_dual": dual, "initial_dual2": dual2}
    axes |= {"opponent": opponent, "eta2": eta2}
    options = {"brief": brief, "claim": claim, "printed": printed, "suite": suite}
    budgets = {"max_states": max_states, "beam": beam, "max_segments": max_segments}
    given = axes | {"alternate": [True] if alternate else None}
    job = read_job(task, given, options | budgets, sample=sample, seed=seed, literal=literal)
    with progress("sweeping") as update:
        statuses, earlier = sweep(
            job, out, workers=workers, scheduler=scheduler, progress=update, deadline=deadline
        )
    if left := job.grid.size - statuses.total():
        statuses["undecided"] += left
        note(f"note: {deadline.reason}; {left:,} have no record yet, and `--out` resumes with them")
    counts = ", ".join(f"{statuses[status]:,} {status}" for status in STATUSES if statuses[status])
    resumed = f"; {earlier:,} already in {out}" if earlier else ""
    note(f"{job.grid.size:,} setup{'s' * (job.grid.size != 1)}: {counts}{resumed}")
    return next((code for status, code in _EXITS.items() if statuses[status]), DONE)
