"""Proofs for every n: a claim names a theorem, and Coq must accept it then and there."""

from collections.abc import Sequence
from pathlib import Path

from exactplay.claims.claim import Claim
from exactplay.claims.result import Result
from exactplay.claims.scope import proof_scope
from exactplay.hunting.draws import sizes_of
from exactplay.language.calling import place
from exactplay.proving.coq import Checked, check_theorems

EVERY_N = "all"
_READER = "that the theorem says what the claim says is for the reader to judge"


def theorems_of(claims: Sequence[Claim]) -> dict[Claim, Checked]:
    """What Coq says of the theorem that each claim names, for those that name one."""
    references = {claim: _reference(claim) for claim in claims if claim.coq}
    checked = check_theorems(list(references.values())) if references else {}
    return {claim: checked[reference] for claim, reference in references.items()}


def by_coq(claim: Claim, theorem: Checked | None) -> Result:
    """`proved` if Coq accepted the claim's theorem. Its callers also look for an objection."""
    if theorem is None or not claim.finite:
        note = 'it names no Coq theorem about its runs; add coq="File.v:name", or give sizes'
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
