"""What a worker does with one setup, and how the outcome is put in a record."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from gmpy2 import mpz

from exactplay.dynamics.run import Run, final
from exactplay.dynamics.setup import Setup
from exactplay.numbers.text import is_interval
from exactplay.support.errors import ExactplayError, Undecided, describe
from exactplay.support.workers import WorkerLost
from exactplay.sweeps.grid import Point

if TYPE_CHECKING:
    from exactplay.claims.claim import Claim

Fields = dict[str, object]
Options = Mapping[str, Any]
_BRIEF_PLACES = 9


@dataclass(frozen=True)
class Work:
    """A command with its options. For `check`, `claims` lists what to examine, by algorithm."""

    command: str
    options: Options = field(default_factory=dict)
    claims: Mapping[str, list["Claim"]] = field(default_factory=dict)

    def __call__(self, item: tuple[int, Point, Setup | ExactplayError]) -> Fields:
        """A status and the command's results. No failure of one setup may stop the others."""
        _, point, setup = item
        if isinstance(setup, ExactplayError):
            return failure(setup)
        try:
            return COMMANDS[self.command](self, setup, point)
        except (Exception, SystemExit) as error:
            return failure(error)


def failure(error: BaseException) -> Fields:
    """The fields of a setup that has no result."""
    status = "undecided" if isinstance(error, Undecided) else "error"
    return {
        "status": "crashed" if isinstance(error, WorkerLost) else status,
        "error": " ".join(describe(error).split()),
    }


def _run(work: Work, setup: Setup, point: Point) -> Fields:
    followed = Run(setup)
    if work.options.get("brief"):
        return {"status": "done", "regret_bounds": _enclosure(final(followed).total_regret())}
    restated = setup.to_json()
    return {"status": "done"} | {k: v for k, v in followed.to_json().items() if k not in restated}


def _enclosure(value: Any) -> list[str]:
    """Decimals of a few places on either side of a value, however long it is."""
    low, high = (value.lo, value.hi) if is_interval(value) else (value, value)
    unit, ends = 10**_BRIEF_PLACES, []
    for end in (low * unit // 1, -(-high * unit // 1)):
        whole, part = divmod(mpz(abs(end)), unit)
        ends.append(f"{'-' if end < 0 else ''}{whole}.{int(part):0{_BRIEF_PLACES}}")
    return ends


def _check(work: Work, setup: Setup, point: Point) -> Fields:
    from exactplay.checking.check import check

    results = check(Run(setup), work.claims[point["algo"]])
    verdicts = {result.verdict for result in results}
    status = next((verdict for verdict in ("refuted", "undecided") if verdict in verdicts), "done")
    return {"status": status, "claims": [result.to_json() for result in results]}


def _search(work: Work, setup: Setup, point: Point) -> Fields:
    from exactplay.forever.any_horizon import extreme_regret

    names = ("start", "start2", "eta", "alternate", "dual", "dual2", "opponent")
    where = {name: getattr(setup, name) for name in names} | {"T": point["T"]}
    if "eta2" in setup.options():
        where["eta2"] = setup.eta2
    found = extreme_regret(setup.game, algo=setup.rule, goal=point["goal"], **where, **work.options)
    return {"status": "done" if found.optimal else "undecided", **found.to_json()}


def _rate(work: Work, setup: Setup, point: Point) -> Fields:
    from exactplay.proving.rate import rate

    result = rate(Run(setup), **work.options)
    return {"status": "done" if result.verdict == "proved" else "undecided", **result.to_json()}


COMMANDS = {"run": _run, "check": _check, "search": _search, "rate": _rate}
