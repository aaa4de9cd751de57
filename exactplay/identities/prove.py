"""Proving a claim for every dimension: its statement, its identities, and the verifier's word."""

from collections.abc import Iterator
from contextlib import nullcontext, suppress
from time import process_time
from typing import TYPE_CHECKING

from exactplay.certificates.verifier.arithmetic import Refused, Rejected
from exactplay.certificates.verifier.certificate import establish
from exactplay.certificates.verifier.identities import Goal, Theory, is_plainly_true
from exactplay.certificates.verifier.theorems import theory_of
from exactplay.certificates.write import Certificate, NotCertified
from exactplay.claims.claim import Claim, Frame
from exactplay.claims.predicates import Predicate
from exactplay.hunting.draws import Draft
from exactplay.identities.statement import ForOneSize, frame_outline, frames_of, outline, said
from exactplay.identities.trial import try_on_runs
from exactplay.language.calling import place
from exactplay.language.roots import as_written
from exactplay.support.errors import Undecided

# Most claims read single entries, and are turned away before the solver is loaded.
if TYPE_CHECKING:
    from exactplay.identities.search import WorstCase

_STRICT = {
    "<": "it has a strict inequality, or takes a minimum or maximum over what may be no round",
    "!=": "it needs two numbers to differ, as a divisor must from 0",
}


class Theorem:
    """The search for one claim's certificate. It raises Undecided if none could state it."""

    def __init__(self, claim: Claim, seconds: float) -> None:
        if claim.on != "step" or claim.any_state or claim.contrary:
            raise ForOneSize(f"{place(claim.predicate)} is not about the steps of runs")
        self.claim, self.seconds, self._outline = claim, seconds, outline(claim)
        self._stated = [(frame, *self._stated_in(frame)) for frame in frames_of(claim)]
        self._worst: list[tuple[Frame, WorstCase]] = []

    def certificate(self) -> Certificate:
        """One that the verifier has accepted. Raises Undecided if none is found."""
        self._deadline = process_time() + self.seconds
        certificate = self._outline | {"frames": [self._in_frame(*own) for own in self._stated]}
        try:
            establish(certificate)
        except (Refused, Rejected) as error:
            raise NotCertified(f"the verifier did not accept the identity: {error}") from None
        try_on_runs(self.claim, certificate)
        return certificate

    def seeds(self) -> list[Draft]:
        """Setups like the worst cases of the programs that had no solution."""
        from exactplay.identities.seeds import seeds

        return [draft for frame, case in self._worst for draft in seeds(self.claim, frame, case)]

    def _stated_in(self, frame: Frame) -> tuple[Certificate, str]:
        bare: Certificate = frame_outline(self.claim, frame) | {"lemmas": [], "proofs": []}
        try:
            theory_of(self._outline, bare | {"predicate": "True"})
        except Refused as error:
            raise _explained(error, frame.rule.step) from None
        return bare, self._statement(frame, bare, self.claim.predicate)

    def _in_frame(self, frame: Frame, bare: Certificate, statement: str) -> Certificate:
        helped = bare
        for predicate, since in dict.fromkeys(_helps(self.claim)):
            with suppress(Undecided):
                lemma = self._statement(frame, helped, predicate)
                proofs = self._proofs(frame, helped | {"predicate": lemma}, since)
                lemmas = [*helped["lemmas"], {"since": since, "predicate": lemma}]
                helped = helped | {"lemmas": lemmas, "proofs": proofs}
        self._worst.clear()
        proofs = self._proofs(frame, helped | {"predicate": statement}, self.claim.since)
        return {k: v for k, v in helped.items() if k != "proofs"} | {
            "predicate": statement,
            "proofs": proofs,
        }

    def _statement(self, frame: Frame, proved: Certificate, predicate: Predicate) -> str:
        """A predicate as linear in inner products: as it is, or else with its norms squared."""
        for manner in (as_written, nullcontext):
            with manner():
                text = said(self.claim, frame, predicate)
            try:
                theory = theory_of(self._outline, proved | {"predicate": text})
                for goal in theory.goals[len(proved["proofs"]) :]:
                    if not is_plainly_true(theory, goal) and goal.inequality.differs:
                        raise Refused(_STRICT[goal.inequality.differs])
                return text
            except Refused as error:
                problem = _explained(error, predicate)
        raise problem

    def _proofs(self, frame: Frame, proved: Certificate, since: int) -> list[Certificate | None]:
        theory = theory_of(self._outline | {"since": since}, proved)
        return [
            *proved["proofs"],
            *(self._proof(frame, theory, goal) for goal in theory.goals[len(proved["proofs"]) :]),
        ]

    def _proof(self, frame: Frame, theory: Theory, goal: Goal) -> Certificate | None:
        from exactplay.identities.search import Search

        try:
            if is_plainly_true(theory, goal):
                return None
            proof = (search := Search(theory, goal, self._deadline)).proof()
        except Refused as error:
            raise _explained(error, self.claim.predicate) from None
        if proof:
            return proof
        self._worst += [(frame, case) for case in search.worst]
        if process_time() > self._deadline:
            raise Undecided(f"no identity was found within {self.seconds:g} s")
        raise Undecided(
            f"no identity was found for {place(self.claim.predicate)}: it is false, or needs more "
            "of the simplex than inner products show"
        )


def _helps(claim: Claim) -> Iterator[tuple[Predicate, int]]:
    """The lemmas and invariants that a claim names, each after those that it draws on."""
    for lemma in claim.using:
        if lemma.on == "step":
            yield from (*_helps(lemma), (lemma.predicate, lemma.since))
    yield from [(claim.invariant, claim.since)] if claim.invariant else ()


def _explained(error: Refused, function: Predicate) -> ForOneSize:
    return ForOneSize(f"{place(function)}: {error}")
