"""The verifier, called from Python."""

import os
from dataclasses import dataclass

from exactplay.certificates.verifier.files import verify_file
from exactplay.support.deadline import Deadline, Timeout


@dataclass(frozen=True)
class Verification:
    """The verifier's answer. `reason` says what was established, or why nothing was.

    `optimal` tells that it holds under every tiebreak: an extreme regret, or a proved claim.
    """

    accepted: bool
    malformed: bool
    reason: str
    optimal: bool = False

    def __bool__(self) -> bool:
        return self.accepted


def verify(path: str | os.PathLike[str], *, timeout: Timeout = None) -> Verification:
    """Re-check a certificate file with the stand-alone verifier."""
    status, lines, optimal = Deadline.after(timeout).run(lambda: verify_file(os.fspath(path)))
    return Verification(status == 0, status == 2, "\n".join(lines), optimal)
