"""The certificate for a claim that a search has proved under every tiebreak."""

import ast
from typing import Any

from exactplay.certificates.tables import Progress, with_table
from exactplay.certificates.verifier.expressions import MAX_EXPRESSION
from exactplay.certificates.write import Certificate, NotCertified, proof_outline
from exactplay.checking.observed import RunWorld
from exactplay.checking.witness import about, hypothesis_facts
from exactplay.claims.claim import Claim
from exactplay.claims.evaluation import record
from exactplay.claims.slots import SlotPoint, SlotWorld
from exactplay.claims.views import State
from exactplay.dynamics.setup import Setup
from exactplay.language.terms import Term, Truth
from exactplay.language.written import text
from exactplay.support.errors import ExactplayError, describe
from exactplay.support.limits import MOST_AHEAD


class _Slots(SlotWorld):
    """The verifier knows no family of games, so a family's parameters go in as numbers."""

    def __init__(self, world: RunWorld) -> None:
        game, setup = world.setup.game, world.setup
        super().__init__(
            game.shape, setup.rule, world.kind, bool(game.weights), bool(setup.response)
        )
        self._world = world

    def read(self, name: str) -> Any:
        return self._world.read(name) if name.startswith("parameter:") else super().read(name)


class _Tidier(ast.NodeTransformer):
    """Takes out the constants that recording leaves in `all_of` and `any_of`."""

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        name = getattr(node.func, "id", "")
        if name not in ("all_of", "any_of"):
            return node
        idle = name == "all_of"
        node.args = [part for part in node.args if getattr(part, "value", None) is not idle]
        return node if node.args[1:] else node.args[0] if node.args else ast.Constant(idle)


def proof_certificate(claim: Claim, setup: Setup, progress: Progress | None = None) -> Certificate:
    """Raises NotCertified, with the reason, if the claim or its table does not fit the format."""
    if claim.on != "step":
        raise NotCertified("a table covers claims about steps, and this one is about phases")
    world = RunWorld(setup, kind=claim.kind)
    slots = _Slots(world)
    try:
        goal = record(claim.predicate, State(slots, SlotPoint(slots, "t"), MOST_AHEAD)).goal
        if _written_size(goal, {}) > MAX_EXPRESSION:
            raise NotCertified("it is too long")
        predicate = ast.unparse(_Tidier().visit(ast.parse(text(goal))))
    except (ExactplayError, RecursionError) as error:
        reason = " ".join(describe(error).split())
        raise NotCertified(f"the predicate cannot be written as an expression: {reason}") from None
    outline = proof_outline(setup, hypothesis_facts(claim, world), about(claim, setup), predicate)
    return with_table(outline, None, progress)


def _written_size(node: Any, known: dict[int, int]) -> int:
    """How many parts a record has once each shared part is written out in full."""
    if id(node) not in known:
        parts = node._args if type(node) in (Term, Truth) else node
        inner = [_written_size(part, known) for part in parts] if isinstance(parts, tuple) else []
        known[id(node)] = 1 + sum(inner)
    return known[id(node)]
