"""A job: the work, the grid, and the fingerprint that tells it from every other job."""

import json
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any

from exactplay.numbers.parse import whole
from exactplay.rules.names import ANY
from exactplay.support.errors import InputError, quote
from exactplay.support.packing import private_modules
from exactplay.sweeps.grid import Axes, Grid
from exactplay.sweeps.work import Options, Work

if TYPE_CHECKING:
    from exactplay.claims.claim import Claim

# What each command takes, beside the games, starts and horizons that all of them take.
_DYNAMICS = (
    "algo",
    "tiebreak",
    "eta",
    "alternate",
    "initial_dual",
    "initial_dual2",
    "opponent",
    "eta2",
)
_TAKES = {
    "run": (*_DYNAMICS, "brief"),
    "check": (*_DYNAMICS, "claim", "printed", "suite"),
    "search": (*(name for name in _DYNAMICS if name != "tiebreak"), "goal", "max_states", "beam"),
    "rate": (*_DYNAMICS, "max_segments"),
}
_COUNTS = ("max_states", "beam", "max_segments")
PLAIN_DIGITS, _DIGITS_WITH_OWN_RULES = 16, 20


@dataclass(frozen=True)
class Job:
    """Two jobs with one fingerprint have the same records."""

    work: Work
    grid: Grid
    fingerprint: str
    # What the same command line meant to earlier releases, whose files it resumes.
    earlier: tuple["Job", ...] = ()


def read_job(
    command: str,
    axes: Axes,
    options: Options,
    *,
    sample: str | None = None,
    seed: int = 0,
    literal: bool = False,
) -> Job:
    """Validate a job. Axes and options that are empty or None count as not given."""
    given = {name: value for name, value in options.items() if value or value == ""}
    _require_taken(command, [*given, *(name for name, values in axes.items() if values)])
    if command == "search":
        axes = {**axes, "goal": (goals := axes.get("goal") or ["max"])}
        if unknown := [goal for goal in goals if goal not in ("max", "min")]:
            raise InputError(f"unknown goal {quote(unknown[0])}; choose max or min")
    given |= {name: _count(given[name], name) for name in _COUNTS if name in given}
    grid = Grid(axes, None if sample is None else _count(sample, "sample"), seed, literal)
    if command != "search" and ANY in (axes.get("opponent") or ()):
        raise InputError(f"sweep {command} does not take the opponent any; search does")
    for algo, rule in grid.rules.items():
        if command == "search" and not rule.typical.ties and not axes.get("opponent"):
            raise InputError(f"sweep search does not take --algo {algo}, which has no ties")
    first, *others = (
        _checking(grid, **given) if command == "check" else [(Work(command, given), given)]
    )

    def job(work: Work, identity: object, *earlier: Job) -> Job:
        text = json.dumps([command, setups := grid.identity(), identity], sort_keys=True)
        digits = _DIGITS_WITH_OWN_RULES if "rules" in setups else PLAIN_DIGITS
        return Job(work, grid, sha256(text.encode()).hexdigest()[:digits], earlier)

    return job(*first, *(job(*other) for other in others))


def _require_taken(command: str, names: list[str]) -> None:
    if command not in _TAKES:
        raise InputError(f"cannot sweep {quote(command)}; choose from {', '.join(_TAKES)}")
    for name in names:
        if name not in ("game", "start", "start2", "T", *_TAKES[command]):
            raise InputError(f"sweep {command} does not take {_flag(name)}")


def _checking(
    grid: Grid, claim: list[str] | None = None, printed: bool = False, suite: Path | None = None
) -> list[tuple[Work, object]]:
    """The claims are found here and sent, so that a worker needs neither file nor suite."""
    from exactplay.checking.check import select
    from exactplay.claims.suite import load_suite

    loaded, sources = load_suite(suite), _source_digests(suite) if suite and suite.is_file() else []
    claims = {algo: select(rule, claim, printed, loaded) for algo, rule in grid.rules.items()}
    for algo, chosen in claims.items():
        if not chosen:
            raise InputError(f"the suite has no claim about {algo}; choose another --algo")
    # The installed suites grow, so a job is known by what was asked of them, not by their claims.
    asked = {"claim": claim, "printed": printed, "sources": sources or (suite and str(suite))}
    found: list[tuple[Work, object]] = [(Work("check", claims=claims), asked)]
    own = {c.id: c.statement for c in loaded.claims} if suite else {}
    for edition in load_suite().editions:
        old = claims if suite or claim else {a: _claims_then(edition, a, printed) for a in claims}
        worded = {entry["id"]: entry.get("statement") for entry in edition} | own
        stated = {algo: [(c.id, worded.get(c.id)) for c in chosen] for algo, chosen in old.items()}
        found.append((Work("check", claims=old), {"claims": stated, "sources": sources}))
    return found


def _claims_then(edition: Iterable[Mapping[str, Any]], algo: str, printed: bool) -> list["Claim"]:
    """What an earlier release checked by default."""
    from exactplay.claims.suite import find_claims

    ids = [entry["id"] for entry in edition if entry["algo"] is None or algo in entry["algo"]]
    return find_claims([name for name in ids if printed or not name.endswith(".printed")])


def _source_digests(suite: Path) -> list[str]:
    """Of the suite file, and of the modules beside it that have been imported."""
    folder = suite.resolve().parent
    elsewhere = [entry for entry in sys.path if Path(entry).resolve() != folder]
    private = {module.__name__ for module in private_modules(elsewhere)}
    files = {
        Path(file).resolve()
        for name, module in list(sys.modules.items())
        if name.partition(".")[0] in private and (file := getattr(module, "__file__", None))
    }
    beside = sorted(file for file in files if file.is_relative_to(folder))
    return [sha256(file.read_bytes()).hexdigest() for file in (suite, *beside)]


def _count(value: object, name: str) -> int:
    if not 0 < (count := whole(value, _flag(name))) <= sys.maxsize:
        raise InputError(f"{_flag(name)} must be from 1 to {sys.maxsize:,}")
    return count


def _flag(name: str) -> str:
    return f"--{name.removeprefix('initial_').replace('_', '-')}"
