"""The certificate for a claim that a search has proved under every tiebreak."""

from functools import cache

from exactplay.certificates.tables import Progress, with_table
from exactplay.certificates.verifier.expressions import MAX_EXPRESSION
from exactplay.certificates.write import Certificate, NotCertified, proof_outline
from exactplay.checking.tables.setting import RunWorld
from exactplay.checking.witness import Facts, about
from exactplay.claims.claim import Claim, view_of
from exactplay.claims.predicates import record
from exactplay.dynamics.setup import Setup
from exactplay.language.calling import UserFunction
from exactplay.record.tree import Node, Substitution, constant
from exactplay.record.write import Data
from exactplay.support.errors import ExactplayError, describe


def proof_certificate(claim: Claim, setup: Setup, progress: Progress | None = None) -> Certificate:
    """Raises NotCertified, with the reason, if the claim or its table does not fit the format."""
    if claim.on != "step":
        raise NotCertified("a table covers claims about steps, and this one is about phases")
    world = RunWorld(setup, kind=claim.kind)
    hypotheses = Facts(claim, world).of_hypotheses()

    def numbered(_: Substitution, node: Node) -> Node | None:
        """The verifier knows no family of games, so a family's parameters go in as numbers."""
        is_parameter = node.op == "input" and node.data.name.startswith("parameter:")
        return constant(world[node.data.name]) if is_parameter else None

    @cache
    def written_size(node: Node) -> int:
        return 1 + sum(map(written_size, node.args))

    try:
        goal = record(UserFunction(claim.predicate), view_of("step", world.stage_for(claim))).goal
        if written_size(goal) > MAX_EXPRESSION:
            raise NotCertified("it is too long")
        predicate = Data()(Substitution(numbered)(goal)).text
    except (ExactplayError, RecursionError) as error:
        reason = " ".join(describe(error).split())
        raise NotCertified(f"the predicate cannot be written as an expression: {reason}") from None
    return with_table(
        proof_outline(setup, hypotheses, about(claim, setup), predicate), None, progress
    )
