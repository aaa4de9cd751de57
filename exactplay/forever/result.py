"""What a search for ever has found."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

from exactplay.certificates.write import Certificate, save_certificate
from exactplay.numbers.text import at_most, brief, show
from exactplay.support.deadline import Deadline, OutOfTime
from exactplay.support.display import EVIDENCE, Summarised
from exactplay.support.errors import InputError

_SHOWN_TIEBREAK = 2000


@dataclass(frozen=True)
class Forever(Summarised):
    """A `tiebreak` that is proved to keep `regret` (min), or to have Reg(T)²/T → `limit` (max).

    Unless that is `optimal`, `stopped` says why. For min, no tiebreak keeps to the bound
    `excluded`. For max, `reached` is (T, the greatest Reg(T)) from an exact search, and
    `outgrows_root` tells that this search suggests more than √T, which is no proof.
    """

    goal: str
    states: int
    stopped: str | None = None
    tiebreak: str | None = None
    certificate: Certificate | None = field(default=None, repr=False)
    regret: Fraction | None = None
    excluded: Fraction | None = None
    limit: Fraction | None = None
    reached: tuple[int, Fraction] | None = None
    outgrows_root: bool = False
    # Whether `optimal` also rests on the manual's argument for RPS.
    by_argument: bool = False

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no tiebreak does better."""
        return self.stopped is None

    @property
    def evidence(self) -> str | None:
        """What backs `optimal`: a `certificate`, or the `search` if its table would not fit."""
        if not self.optimal:
            return None
        return "certificate" if "table" in (self.certificate or {}) else "search"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate."""
        if self.certificate is None:
            raise InputError("no tiebreak was found, so there is no certificate")
        save_certificate(self.certificate, path)

    def to_json(self) -> dict[str, object]:
        """The JSON values that `search` and `sweep search` have in common."""
        own: dict[str, object] = {"regret": _text(self.regret), "excluded": _text(self.excluded)}
        if self.reached:
            reached = dict(zip(("T", "regret"), map(show, self.reached), strict=True))
            own = {"limit": _text(self.limit), "reached": reached}
            own["outgrows_root"] = self.outgrows_root
        shared = "optimal", "evidence", "stopped", "states", "tiebreak"
        return own | {name: getattr(self, name) for name in shared}

    def _summary(self) -> list[tuple[str, str]]:
        rows, extreme = [], "least" if self.goal == "min" else "greatest limit"
        if self.regret is not None:
            rows.append(("regret", f"{brief(self.regret)} for ever"))
        elif self.excluded is not None:
            bound = at_most(self.excluded)
            rows.append(("excluded", f"no tiebreak keeps Reg(t) ≤ {bound} for ever"))
        if self.limit is not None:
            rows.append(("limit", f"Reg(T)²/T → {brief(self.limit)}, proved for this tiebreak"))
        verdict = "not known"
        if self.evidence:
            verdict = f"yes, the {extreme} under any tiebreak rule; {EVIDENCE[self.evidence]}"
            verdict += ", and by the manual's argument for RPS" * self.by_argument
        rows.append(("optimal", verdict))
        if self.reached:
            T, regret = self.reached
            ratio = f", so Reg²/T ≈ {_decimal(regret**2 / T)}" if T else ""
            rows.append(("search", f"the greatest Reg({T}) is {brief(regret)}{ratio}"))
        if self.outgrows_root:
            rows.append(("growth", "the search suggests, with no proof, that it outgrows √T"))
        if text := self.tiebreak:
            cut = "… (--json has all of it)" * (len(text) > _SHOWN_TIEBREAK)
            rows.append(("tiebreak", text[:_SHOWN_TIEBREAK] + cut))
        return [*rows, ("states", f"{self.states:,}")]


def improved(found: Forever, better: Iterator[Forever], deadline: Deadline) -> Forever:
    """The last of some ever stronger results that comes before the deadline or Ctrl-C."""
    try:
        while stronger := deadline.run(lambda: next(better, None)):
            found = stronger
    except OutOfTime as error:
        return found if found.optimal else replace(found, stopped=str(error))
    except KeyboardInterrupt:
        return found if found.optimal else replace(found, stopped="the search was interrupted")
    return found


def _text(value: Fraction | None) -> str | None:
    return None if value is None else show(value)


def _decimal(value: Fraction) -> str:
    thousandths = round(1000 * value)
    return f"{brief(thousandths // 1000)}.{thousandths % 1000:03}"
