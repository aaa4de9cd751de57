"""Verdicts and witnesses."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from exactplay.certificates.write import Certificate, Fact, save_certificate
from exactplay.claims.claim import Claim
from exactplay.dynamics.setup import Setup
from exactplay.numbers.text import abbreviate
from exactplay.record.tree import OPPOSITE, Node
from exactplay.record.write import SIGNS, text
from exactplay.support.display import EVIDENCE, Summarised, html_table
from exactplay.support.errors import InputError
from exactplay.support.testable import Testable


@dataclass(frozen=True)
class Witness:
    """Where a claim fails, with a certificate that the verifier has accepted.

    A `bare` state is one that no run is known to reach: only its game and η are meaningful.
    """

    setup: Setup
    certificate: Certificate = field(repr=False)
    # The record of each side of a fact, by its text in the certificate.
    _sides: Mapping[str, Node] = field(default_factory=dict, repr=False, compare=False)

    @property
    def t(self) -> int:
        """The round that fails, or at which the failing phase or the loop begins."""
        return int(self.certificate["t"])

    @property
    def bare(self) -> bool:
        """Whether the state was set up directly rather than reached from a start."""
        return "bare" in self.certificate

    @property
    def violations(self) -> list[Fact]:
        """The comparisons, true of the run, that contradict the claim."""
        facts = (Fact(**fact) for fact in self.certificate["facts"])
        return [fact for fact in facts if fact.role == "violation"]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate."""
        save_certificate(self.certificate, path)

    def to_json(self) -> dict[str, Any]:
        """The witness as JSON values; each comparison is the one that the claim needs."""
        failed = [fact._replace(relation=OPPOSITE[fact.relation]) for fact in self.violations]
        return {
            "t": self.t,
            "n": self.setup.game.shape[0],
            **self.setup.to_json(),
            "bare_state": self.bare,
            **self.certificate["state"],
            "failed": [{k: v for k, v in f._asdict().items() if k != "role"} for f in failed],
            **{
                key: self.certificate[key]
                for key in ("loop", "equilibrium", "comparator", "comparator2")
                if key in self.certificate
            },
        }

    def _rows(self) -> list[tuple[str, str]]:
        setup = self.setup
        bare = f"a bare state of {setup.algo} on {setup.game}, η = {setup.eta}; no start is known"
        rows = [("setup", bare if self.bare else str(setup))]
        state = ", ".join(
            f"{name} = ({', '.join(map(abbreviate, vector))})"
            for name, vector in self.certificate["state"].items()
        )
        rows.append(("state", f"t = {self.t}, {state}"))
        if equilibrium := self.certificate.get("equilibrium"):
            rows = rows if self.certificate["through"] != "0" else [("game", str(setup.game))]
            rows.append(("equilibrium", f"({', '.join(map(abbreviate, equilibrium))})"))
        for name in ("comparator", "comparator2"):
            if strategy := self.certificate.get(name):
                rows.append((name, f"({', '.join(map(abbreviate, strategy))})"))
        if not self.violations and self.certificate["kind"] == "counterexample":
            rows += [("found", "the predicate is false here")] * (
                "result" not in {f["role"] for f in self.certificate["facts"]}
            )
        for fact in self.violations:
            left, right = (
                text(self._sides[side]) if side in self._sides else side
                for side in (fact.left, fact.right)
            )
            rows.append(("claimed", f"{left} {SIGNS[OPPOSITE[fact.relation]]} {right}"))
            sides = abbreviate(fact.left_value), abbreviate(fact.right_value)
            rows.append(("found", "left side {}, right side {}".format(*sides)))
        return rows


@dataclass(frozen=True, repr=False)
class Result(Summarised, Testable):
    """A verdict on one claim: `checked` counts the cases, and `scope` bounds a proof.

    `evidence` is what backs a proof: `certificate`, `coq`, `solver` or `search`.
    """

    claim: Claim
    verdict: str
    checked: int = 0
    witness: Witness | None = None
    scope: str | None = None
    note: str | None = None
    details: dict[str, Any] = field(default_factory=dict)
    evidence: str | None = None
    # That of a proof for every n, which the verifier has accepted.
    theorem: Certificate | None = None

    @property
    def id(self) -> str:
        """The claim's id."""
        return self.claim.id

    @property
    def certificate(self) -> Certificate | None:
        """That of the witness, or of the proof for every n."""
        return self.witness.certificate if self.witness else self.theorem

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate."""
        if self.certificate is None:
            raise InputError(f"this verdict on {self.id} has no certificate")
        save_certificate(self.certificate, path)

    def to_json(self) -> dict[str, Any]:
        """The result as JSON values."""
        return {
            "id": self.id,
            "verdict": self.verdict,
            "checked": self.checked,
            "scope": self.scope,
            "evidence": self.evidence,
            "note": self.note,
            "witness": self.witness.to_json() if self.witness else None,
            **self.details,
        }

    def gist(self) -> str:
        """What backs the verdict, in a few words."""
        if self.verdict == "refuted" and self.witness and not self.note:
            if self.claim.on == "game":
                return f"by {self.witness.setup.game}"
            return (
                "at a state that no run is known to reach"
                if self.witness.bare
                else f"at t = {self.witness.t}"
            )
        cases = f"{self.checked:,} case{'s' * (self.checked != 1)}"
        parts = [self.scope, f"in {cases}" if self.verdict == "held" else None, self._notes()[0]]
        parts.append(self.evidence and EVIDENCE[self.evidence])
        return "; ".join(filter(None, parts))

    def _notes(self) -> tuple[str, str]:
        """The note without what a hunt reached, and that reach."""
        note = self.note or ""
        reach = re.search(r"(?:; )?reach: ([^;]*; never drawn: [^;]*)", note)
        return (note.replace(reach[0], ""), reach[1]) if reach else (note, "")

    def _summary(self) -> list[tuple[str, str]]:
        rows = [("claim", f"{self.id}: {self.claim.statement}")]
        rows.append(("verdict", f"{self.verdict} ({self.gist()})" if self.gist() else self.verdict))
        if reach := self._notes()[1]:
            rows.append(("reach", reach))
        if call := self.details.get("closest"):
            rows.append(("closest", "{comparison}, with sides {left} and {right}".format(**call)))
            rows.append(("in", call["setup"]))
        rows += [
            ("" if i else "proof", line) for i, line in enumerate(self.details.get("proof", ()))
        ]
        return rows + (self.witness._rows() if self.witness else [])

    def _failures(self) -> list["Result"]:
        return [] if self.verdict in ("held", "proved") else [self]

    def _repr_html_(self) -> str:
        from exactplay.report.notebook import result_html

        return result_html(self)

    def __repr__(self) -> str:
        return f"<{self.id}: {self.verdict}>"


class Results(Testable, tuple[Result, ...]):
    """Several results, in order; `results["fp-cycling"]` finds one by its id."""

    __slots__ = ()

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str):
            return tuple.__getitem__(self, key)
        for result in self:
            if result.id == key:
                return result
        raise KeyError(key)

    @property
    def ok(self) -> bool:
        """Whether some claim held or was proved, and none is refuted or undecided."""
        return len(self) > 0 and not self._failures()

    def _failures(self) -> list[Result]:
        # Few setups fit every claim of a suite, but a test that tests nothing must not pass.
        bad = [result for result in self if result.verdict in ("refuted", "undecided")]
        return bad if bad or any(result.ok for result in self) else list(self)

    def _repr_html_(self) -> str:
        table = html_table([(r.id, r.verdict, r.gist()) for r in self])
        return table + "".join(r._repr_html_() for r in self if r.certificate)
