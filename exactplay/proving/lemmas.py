"""Proving each lemma that a proof draws on, in the frame of the claim that draws on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial

from exactplay.claims.claim import Claim, Frame
from exactplay.hunting.hunt import fitting_setups, survey
from exactplay.language.escapes import Unfollowed
from exactplay.proving.attempt import PROVED, in_frame
from exactplay.proving.prover import Learnt, Plan, Prover, Surroundings

# How deep one of the suite's claims may be taken up for the sake of another.
_DEEPEST = 2


@dataclass
class Lemmas:
    """What one claim's proofs share, at all sizes. `suite` has the claims that they may take up."""

    seconds: float
    suite: Sequence[Claim] = ()
    keep: bool = False
    learnt: Learnt = field(default_factory=dict)
    # The queries of the lemmas that were proved, if they are to be kept.
    queries: dict[str, str] = field(default_factory=dict)
    _answers: dict[object, bool] = field(default_factory=dict)
    _doubted: dict[str, bool] = field(default_factory=dict)

    def around(
        self, claim: Claim, plans: Sequence[Plan] = (), pending: Sequence[str] = ()
    ) -> Surroundings:
        """What a claim's prover is given, while the claims `pending` wait for it."""
        waiting = [*pending, claim.id]
        taken = {*waiting, *(lemma.id for lemma in claim.using)}
        offered = [
            other
            for other in (self.suite if len(pending) < _DEEPEST else ())
            if other.id not in taken and not other.printed and other.covers(claim)
            if all(lemma.id not in waiting for lemma in _all_used_by(other))
        ]
        holds = cache(partial(self._holds, claim, waiting))
        return Surroundings(
            self.seconds, partial(fitting_setups, claim), offered, holds, self.learnt, plans
        )

    def _holds(self, user: Claim, pending: Sequence[str], lemma: Claim, frame: Frame) -> bool:
        moved = lemma.moved_to(user, frame)
        try:
            content = (prover := Prover(moved, frame, self.around(moved, (), pending))).content()
        except Unfollowed:
            return False
        if content in PROVED and not self.keep:
            return True
        if content not in self._answers:
            tried = (
                None
                if self._is_doubted(moved, frame)
                else in_frame(prover, self.keep, is_lemma=True)
            )
            self._answers[content] = bool(tried and tried.shown)
            self.queries |= dict(tried.queries if tried else ())
        return self._answers[content]

    def _is_doubted(self, lemma: Claim, frame: Frame) -> bool:
        """Runs soon spare the solver most false lemmas; once is enough for that."""
        if lemma.id not in self._doubted:
            self._doubted[lemma.id] = bool(survey(lemma, [max(frame.shape)]).doubt)
        return self._doubted[lemma.id]


def _all_used_by(claim: Claim) -> Iterator[Claim]:
    for lemma in claim.using:
        yield from (lemma, *_all_used_by(lemma))
