"""How a test asks whether a verdict is good, since the truth of a result does not tell."""

import sys
import warnings
from collections.abc import Sequence, Sized
from typing import Protocol


class Verdict(Protocol):
    """Something with a verdict, which `str` explains."""

    @property
    def verdict(self) -> str: ...


class Testable:
    """Gives `ok` and `require()`, from the verdicts that should fail a test."""

    __slots__ = ()

    def _failures(self) -> Sequence[Verdict]:
        raise NotImplementedError

    @property
    def ok(self) -> bool:
        """Whether a test of this should pass."""
        return not self._failures()

    def require(self) -> None:
        """Fail a test unless `ok`, with each witness or reason."""
        __tracebackhide__ = True
        if not self.ok:
            reasons = "\n\n".join(map(str, self._failures()))
            raise AssertionError(f"\n{reasons or 'no claim was examined'}")

    def __bool__(self) -> bool:
        # Our own code writes `result or …` to ask whether there is a result at all.
        if not sys._getframe(1).f_globals.get("__name__", "").startswith("exactplay."):
            verdicts = {failure.verdict for failure in self._failures()}
            if bad := sorted(verdicts & {"refuted", "undecided"}):
                warnings.warn(
                    f"a result is always true, even if {bad[0]} as here; "
                    "use `.ok`, or `.require()` to fail a test with the witness",
                    stacklevel=2,
                )
        return not isinstance(self, Sized) or len(self) > 0
