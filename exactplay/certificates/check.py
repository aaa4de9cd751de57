"""The verifier, called from Python."""

import os
from dataclasses import dataclass

from exactplay.certificates.verifier.files import verify_file


@dataclass(frozen=True)
class Verification:
    """The verifier's answer. `reason` says what was established, or why nothing was."""

    accepted: bool
    malformed: bool
    reason: str

    def __bool__(self) -> bool:
        return self.accepted


def verify(path: str | os.PathLike[str]) -> Verification:
    """Re-check a certificate file with the stand-alone verifier."""
    status, lines = verify_file(os.fspath(path))
    return Verification(accepted=status == 0, malformed=status == 2, reason="\n".join(lines))
