"""Whether a run meets a claim's hypotheses."""

from collections.abc import Iterator, Sequence
from functools import partial

from exactplay.checking.quick import Habits, Shortcut
from exactplay.checking.tables.columns import values_in
from exactplay.checking.tables.setting import RunWorld
from exactplay.claims.claim import Claim
from exactplay.claims.game_kinds import Family
from exactplay.claims.predicates import Recorded, record
from exactplay.claims.scope import unmet_kind
from exactplay.language.calling import UserFunction
from exactplay.language.terms import Term, Truth
from exactplay.language.vectors import Vector, operand
from exactplay.language.vocabulary import dot
from exactplay.record.tree import Node, Substitution, constant, make, slots
from exactplay.support.errors import Undecided


def unmet_hypothesis(claim: Claim, world: RunWorld) -> str | None:
    """The first hypothesis that the setup breaks, in words."""
    if unmet := unmet_kind(claim, world.setup):
        return unmet
    if (unmet := unmet_given(claim, world)) and isinstance(claim.kind, Family):
        return None if _other_parameters_do(claim, claim.kind, world) else unmet
    return unmet


def unmet_given(claim: Claim, world: RunWorld, shortcut: Shortcut | None = None) -> str | None:
    """The name of the first of its `given` that fails."""
    habits = shortcut.habits if shortcut else Habits()
    for name, test in claim.given.items():
        met = shortcut.meets(test) if shortcut else None
        if not (_asked(claim, habits.user(test), world).holds if met is None else met):
            return name
    return None


def answers(claim: Claim, world: RunWorld) -> Iterator[Recorded]:
    """What each of its `given` says of the run."""
    return (_asked(claim, UserFunction(test), world) for test in claim.given.values())


def _asked(claim: Claim, test: UserFunction, world: RunWorld) -> Recorded:
    return record(test, claim.setting(world.stage_for(claim)), values_in(world))


def _other_parameters_do(claim: Claim, family: Family, world: RunWorld) -> bool:
    """Several sets of parameters may give one game. Take one that meets `given`, if any."""
    tests = (
        record(UserFunction(test), claim.setting(world.stage_for(claim)))
        for test in claim.given.values()
    )
    try:
        wanted = make("all", tuple([test.goal for test in tests]))
    except Undecided:
        if family.is_the_only_way(world.setup.game):
            return False
        raise
    if not any(slot.name.startswith("parameter:") for slot in slots(wanted)):
        return False
    if (
        values := family.solved_for(world.setup.game, partial(_of_parameters, wanted, world))
    ) is None:
        return False
    family.known[world.setup.game] = values
    if unmet_given(claim, world):
        raise Undecided("no rational parameters were found that give this game and meet `given`")
    return True


def _of_parameters(wanted: Node, world: RunWorld, unknowns: Sequence[Term]) -> Truth:
    """A condition on the setting, with the run's numbers for all but the family's parameters."""

    def filled(fill: Substitution, node: Node) -> Node | None:
        if node.op == "payoffs":
            game, against = world.setup.game, Vector(fill(node.args[0]))
            rows = zip(*game.B, strict=True) if node.data.player else game.A
            return operand([dot(row, against) for row in rows])
        if node.op != "input":
            return None
        kind, _, name = node.data.name.partition(":")
        if kind == "parameter":
            return unknowns[world.kind.names.index(name)]._node
        value = world[node.data.name]
        return make("vector", tuple(map(constant, value))) if node.size else constant(value)

    return Truth(Substitution(filled)(wanted))
