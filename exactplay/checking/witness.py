"""Turning a failed case into a witness, by way of the independent verifier."""

from collections.abc import Iterator
from dataclasses import replace

from exactplay.certificates.write import Certificate, Fact, NotCertified, case_certificate, recorded
from exactplay.checking.cases import Case, ask
from exactplay.checking.hypotheses import answers, unmet_hypothesis
from exactplay.checking.tables.columns import values_in
from exactplay.checking.tables.setting import COMPARATORS, Comparators, RunWorld
from exactplay.claims.claim import Claim
from exactplay.claims.predicates import Recorded
from exactplay.claims.result import Result, Witness
from exactplay.claims.scope import for_certificate
from exactplay.claims.views import Setting
from exactplay.dynamics.opponent import Moves
from exactplay.dynamics.setup import ROOT_OF_HORIZON, Setup, read_stepsize
from exactplay.language.calling import UserFunction
from exactplay.numbers.ramp import at_start
from exactplay.numbers.spectral import settled
from exactplay.numbers.text import abbreviate, show
from exactplay.record.evaluate import Evaluation, Value
from exactplay.record.tree import (
    ONE,
    OPPOSITE,
    ZERO,
    Node,
    Running,
    Slot,
    Substitution,
    constant,
    given,
    make,
)
from exactplay.record.write import SIGNS, Data, text
from exactplay.support.deadline import NEVER, Deadline, OutOfTime
from exactplay.support.errors import InputError

# A failure that was found just in time gets so long to be confirmed.
_GRACE_SECONDS = 1.0
_MOST_PREMISES = 2000
# Certificates name these as quantities of rounds 0 and 1.
_PLACES = {"dual": ("y", 0), "dual2": ("y2", 0), "first_y": ("y", 1), "first_energy": ("energy", 1)}


class Pinning(Substitution):
    """Gives a case's slots the names that they have in the run as a whole, such as `y[4]`."""

    def __init__(self, world: RunWorld, values: Evaluation, of_phases: bool = False) -> None:
        super().__init__(lambda _, node: self._pinned(node))
        self.world, self.values, self.of_phases = world, values, of_phases

    def _value(self, name: str, offset: int) -> Value:
        return at_start(self.values(given(Slot(name, "t", offset))))

    def _round(self, offset: int) -> int:
        return int(self._value("t", offset) if self.of_phases else self._value("t", 0) + offset)

    def _pinned(self, node: Node) -> Node | None:
        if node.op == "running":
            if not (t := self._round(node.data.end.offset)) and node.size:
                return make("vector", (ZERO,) * node.size)
            return make("running", (self(node.args[0]),), Running(node.data.kind, Slot("t", "", t)))
        if node.op != "input":
            return None
        name, place, offset = node.data
        kind, _, detail = name.partition(":")
        if kind in ("parameter", "k"):
            return constant(at_start(self.values(node)))
        if kind == "regret_with":
            name = f"{kind}:{replace(self.world.setup, eta=read_stepsize(detail)).options()['eta']}"
        if name in _PLACES:
            (name, offset), place = _PLACES[name], ""
        elif place == "t":
            return self._of_the_case(name, offset, node)
        return make("input", (), Slot(name, place, offset), node.sort)

    def _of_the_case(self, name: str, j: int, node: Node) -> Node:
        if name == "base_energy":
            return given(Slot(name))
        if name == "rises":
            return given(Slot(name, "", self._value("k", j) + 1))
        if name == "length":
            ended = self._value("k", j + 1) is not None
            return given(Slot("phase_length" if ended else "phase_so_far", "", self._value("k", j)))
        if name == "t" and self.of_phases and self._value("k", j) is None:
            return make(
                "+", tuple([self(given(Slot(part, "t", j - 1))) for part in ("t", "length")])
            )
        return make("input", (), Slot(name, "", self._round(j)), node.sort)


class Facts:
    """The comparisons behind a claim's answer on one run, each turned so that it is true."""

    def __init__(self, claim: Claim, world: RunWorld) -> None:
        self.claim, self.world = claim, world
        self.sides: dict[str, Node] = {}
        self._written = Data()

    def of_hypotheses(self) -> list[Fact]:
        """Those by which the setup meets the claim's hypotheses."""
        claim, world, game = self.claim, self.world, self.world.setup.game
        world.kind, parts = claim.kind, []
        if claim.kind.name == "family":
            if unmet := unmet_hypothesis(claim, world):  # which also picks the parameters
                raise NotCertified(f"it needs {unmet}")
            setting = Setting(world.stage_for(claim))
            tables = claim.kind.tables(game.shape, claim.kind.values_of(game) or ())
            for rows, table in zip(
                (setting.A, setting.B), tables[: 1 + (game.constant_sum != 0)], strict=False
            ):
                parts += [(rows[i][j] == value)._node for (i, j), value in table.items()]
        for said in answers(claim, world):
            parts += [*(branch.truth for branch in said.branches), said.says]
        pin = Pinning(world, values_in(world))
        return [
            fact._replace(role="hypothesis") for part in parts for fact in self._of(part, "", pin)
        ]

    def of_case(self, case: Case) -> tuple[bool, list[Fact]]:
        """The predicate's answer on a case, and all that is behind it."""
        claim, world, hypotheses = self.claim, self.world, self.of_hypotheses()
        said = ask(claim, UserFunction(claim.predicate), world, case.table(world))
        return said.holds is not False, list(dict.fromkeys([*hypotheses, *self._of_answer(said)]))

    def _of_answer(self, said: Recorded) -> list[Fact]:
        pin, branches = Pinning(self.world, said.values, self.claim.on == "phase"), [*said.branches]
        decisive = [*self._of(said.says, "violation", pin)]
        # Where plain Python returned a bare False, the last comparison it acted on decided that.
        if branches and not branches[-1].pin and all(f.role != "violation" for f in decisive):
            decisive += self._of(branches.pop().truth, "violation", pin)
        steering = (self._of(branch.truth, "premise", pin) for branch in branches[-_MOST_PREMISES:])
        return [*(fact for facts in steering for fact in facts), *decisive]

    def _of(self, truth: Node, role: str, pin: Pinning) -> Iterator[Fact]:
        if (holds := pin.values(truth)) is None:
            return
        if truth.op == "integer":
            truth = make("==", (truth.args[0], make("//", (truth.args[0], ONE))))
        if truth.op in OPPOSITE:
            left, right = (self._side(pin(side)) for side in truth.args)
            values = (recorded(settled(at_start(pin.values(side)))) for side in truth.args)
            yield Fact(role, left, truth.op if holds else OPPOSITE[truth.op], right, *values)
            return
        for index, part in enumerate(truth.args):
            yield from self._of(
                part, "premise" if truth.op == "implies" and not index else role, pin
            )

    def _side(self, node: Node) -> str:
        self.sides[written := self._written(node).text] = node
        return written

    def in_words(self, fact: Fact) -> str:
        """A comparison as the screen shows it."""
        left, right = (text(self.sides[side]) for side in (fact.left, fact.right))
        return f"{left} {SIGNS[fact.relation]} {right}"

    def certified(self, case: Case, found: list[Fact]) -> Witness:
        """A witness on the shortest run that shows the case."""
        claim, world, setup = self.claim, self.world, self.world.setup
        if ROOT_OF_HORIZON not in (setup.eta, setup.eta2) and "T" not in world.reads:
            setup = replace(setup, T=max(0, case.through - (claim.on == "step")))
        through = max(case.through, world.furthest)
        chosen = {name: [*map(show, world[name])] for name in COMPARATORS if name in world.reads}
        setup, certificate = case_certificate(
            setup, case.now, through, found, about(claim, setup) | chosen, case.bare, world.bits
        )
        return Witness(setup, certificate, self.sides)


def refutation(
    claim: Claim,
    setup: Setup,
    case: Case,
    checked: int,
    bits: int = 0,
    comparators: Comparators = (),
    deadline: Deadline = NEVER,
) -> Result:
    """`refuted` if the verifier accepts the case, else `undecided` with what was seen."""
    facts, found = Facts(claim, RunWorld(setup, bits, claim.kind, comparators)), list[Fact]()
    deadline = deadline.later(_GRACE_SECONDS)
    try:
        holds, found = deadline.run(lambda: facts.of_case(case))
        if holds:
            raise InputError(f"{claim.id} gave two answers for one case; a predicate must be pure")
        witness = deadline.run(lambda: facts.certified(case, found))
        return Result(claim, "refuted", checked, witness, note=_past_the_file(witness))
    except (NotCertified, OutOfTime, RecursionError) as error:
        seen = "".join(
            f": {facts.in_words(f)}, with sides "
            f"{abbreviate(f.left_value)} and {abbreviate(f.right_value)}"
            for f in found[-1:]
        )
        where = f" at t = {case.now.t()}" if case.now else ""
        why = "it is nested too deeply to write out" if isinstance(error, RecursionError) else error
        return Result(claim, "undecided", checked, note=f"it fails{where}{seen}; but {why}")


def _past_the_file(witness: Witness) -> str | None:
    """A claim that looks beyond round T may read moves that the opponent's file does not have."""
    moves, through = witness.setup.opponent, int(witness.certificate["through"])
    if isinstance(moves, Moves) and moves.file and through > (last := len(moves.strategies)):
        return f"at t = {witness.t}; {moves.file} ends after round {last:,}, so it began again"
    return None


def about(claim: Claim, setup: Setup) -> Certificate:
    """How a certificate names its claim, and what the claim assumes."""
    named = {"id": claim.id, "source": claim.source, "statement": claim.statement}
    return {"claim": named, "hypotheses": for_certificate(claim, setup)}
