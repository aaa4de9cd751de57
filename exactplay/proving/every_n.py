"""Proofs for every n: a claim names a theorem, and Coq must accept it then and there."""

from collections.abc import Sequence
from pathlib import Path

from exactplay.claims.claim import Claim
from exactplay.claims.result import Result, Results
from exactplay.claims.scope import proof_scope
from exactplay.hunting.hunt import survey
from exactplay.language.calling import place
from exactplay.proving.coq import check_theorems

EVERY_N = "all"
_READER = "that the theorem says what the claim says is for the reader to judge"


def by_coq(claims: Sequence[Claim]) -> Results:
    """`proved` for each claim whose theorem Coq accepts, unless a run contradicts the claim."""
    references = {claim: _reference(claim) for claim in claims if claim.coq}
    checked = check_theorems(list(references.values())) if references else {}
    results = []
    for claim in claims:
        if claim not in references:
            note = 'it names no Coq theorem; add coq="File.v:name", or give sizes for the solver'
            results.append(Result(claim, "undecided", note=note))
        elif not (theorem := checked[references[claim]]).accepted:
            results.append(Result(claim, "undecided", note=theorem.reason))
        elif not claim.finite:
            results.append(
                Result(
                    claim,
                    "undecided",
                    note="Coq is asked only about claims on steps, phases and games",
                )
            )
        elif doubt := survey(claim, None).doubt:
            results.append(doubt)
        else:
            name = references[claim].rpartition(":")[2]
            scope = proof_scope(claim, "every n", claim.rules, [f"by the Coq theorem {name}"])
            coq = {"theorem": claim.coq, "statement": theorem.statement}
            proof = [" ".join(theorem.statement.split()), f"Coq has just accepted this; {_READER}"]
            results.append(
                Result(claim, "proved", scope=scope, details={"coq": coq, "proof": proof})
            )
    return Results(results)


def _reference(claim: Claim) -> str:
    """The claim's `File.v:name`, with the file found from beside the claim's own."""
    home = Path(place(claim.predicate).rpartition(", line ")[0]).resolve().parent
    file, _, name = (claim.coq or "").rpartition(":")
    return f"{home / file}:{name}"
