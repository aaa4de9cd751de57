"""Proofs for every n: by an identity that is found here, or by a Coq theorem that is named."""

from collections.abc import Callable, Sequence
from pathlib import Path

from exactplay.claims.claim import Claim
from exactplay.claims.result import Result
from exactplay.claims.scope import proof_scope
from exactplay.hunting.draws import sizes_of
from exactplay.hunting.hunt import hunt_from, survey
from exactplay.identities.prove import Theorem
from exactplay.identities.statement import frames_of
from exactplay.identities.written import written
from exactplay.language.calling import place
from exactplay.proving.coq import Checked, check_theorems
from exactplay.support.errors import Undecided

EVERY_N = "all"
_SECONDS_PER_UNIT, _HUNTED_FOR_A_CASE = 8, 600
_READER = "that the theorem says what the claim says is for the reader to judge"


def by_identity(claim: Claim, seconds: float, examples: int = 0) -> Result:
    """`proved` by a certificate; else any failure on a run, or why neither was found.

    A hunt of so many `examples` follows the one that starts from the programs' worst cases.
    """
    try:
        theorem = Theorem(claim, _SECONDS_PER_UNIT * seconds)
    except Undecided as error:
        doubt = (
            survey(claim, None).doubt if examples and claim.finite and not claim.contrary else None
        )
        return Result(claim, "undecided", note=str(error)) if doubt is None else doubt
    seen = survey(claim, sizes_of(claim)[:3])
    if not seen.doubt and not seen.met:
        seen = survey(claim, None, examples=_HUNTED_FOR_A_CASE)
    if seen.doubt:
        return seen.doubt
    try:
        certificate = theorem.certificate()
    except Undecided as error:
        found = hunt_from(claim, theorem.seeds(), examples)
        return found or Result(claim, "undecided", note=str(error))
    if not seen.met:
        note = "an identity implies it, but no run was found that meets its hypotheses"
        return Result(claim, "untested", note=note)
    frames = frames_of(claim)
    sizes = "{}×{}".format(*frames[0].shape) if claim.kind.name == "family" else "every n"
    said = " ".join(one["predicate"] for one in certificate["frames"])
    ranged = [f"every {name}" for name in ("comparator", "equilibrium") if name in said]
    scope = proof_scope(claim, sizes, frames, ranged)
    details = {"proof": [*map(str, written(certificate))]}
    return Result(claim, "proved", 0, None, scope, None, details, "certificate", certificate)


def theorems_of(claims: Sequence[Claim], is_unwanted: Callable[[], bool]) -> dict[Claim, Checked]:
    """What Coq says of the theorem that each claim names, for those that name one."""
    references = {claim: _reference(claim) for claim in claims if claim.coq}
    checked = check_theorems([*references.values()], is_unwanted=is_unwanted) if references else {}
    return {claim: checked[reference] for claim, reference in references.items()}


def by_coq(claim: Claim, theorem: Checked | None) -> Result:
    """`proved` if Coq accepted the claim's theorem. Its callers also look for an objection."""
    if theorem is None or not claim.finite:
        note = "it names no Coq theorem about its runs"
        return Result(claim, "undecided", note=note)
    if not theorem.accepted:
        return Result(claim, "undecided", note=theorem.reason)
    name = (claim.coq or "").rpartition(":")[2]
    scope = proof_scope(
        claim, "every n", claim.frames(sizes_of(claim)[0]), [f"by the Coq theorem {name}"]
    )
    coq = {"theorem": claim.coq, "statement": theorem.statement}
    proof = [" ".join(theorem.statement.split()), f"Coq has just accepted this; {_READER}"]
    return Result(
        claim, "proved", scope=scope, details={"coq": coq, "proof": proof}, evidence="coq"
    )


def _reference(claim: Claim) -> str:
    """The claim's `File.v:name`, with the file found from beside the claim's own."""
    home = Path(place(claim.predicate).rpartition(", line ")[0]).resolve().parent
    file, _, name = (claim.coq or "").rpartition(":")
    return f"{home / file}:{name}"
