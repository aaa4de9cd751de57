"""A claim as the statement of a certificate, or the line that keeps it from every n."""

from collections.abc import Iterator
from contextlib import suppress

from exactplay.certificates.verifier.certificate import FORMAT, VERSION
from exactplay.certificates.verifier.points import TRANSPOSES
from exactplay.certificates.verifier.strategies import NAMED_RULES
from exactplay.certificates.verifier.theorems import THEOREM
from exactplay.certificates.write import Certificate
from exactplay.claims.claim import Claim, Frame, view_of
from exactplay.claims.predicates import Predicate, record
from exactplay.claims.stage import Shape, Stage
from exactplay.dynamics.setup import ROOT_OF_HORIZON
from exactplay.language.calling import UserFunction, place
from exactplay.language.roots import as_written
from exactplay.record.tree import Node, nodes
from exactplay.record.write import Data
from exactplay.rules.listing import lines
from exactplay.rules.program import energy_map
from exactplay.rules.rule import BuiltIn
from exactplay.support.errors import Undecided

_LARGEST_RECORD = 2000


class ForOneSize(Undecided):
    """No proof for every dimension can be about this. The message has the line."""


def frames_of(claim: Claim) -> list[Frame]:
    """One for each rule and order of moves, at a size that stands for all."""
    shape = _shapes(claim)[0]
    return [frame for frame in claim.frames(max(shape)) if frame.shape == shape]


def _shapes(claim: Claim) -> list[Shape]:
    """A record that does not look at sizes is the same for both of these."""
    if claim.kind.name == "family":
        return [shape for n in range(1, 100) for shape in claim.kind.shapes(n)]
    return [(3, 3), (4, 4) if claim.kind.square else (5, 4)]


def outline(claim: Claim) -> Certificate:
    """A certificate with the hypotheses, and no frame yet."""
    kind, given = claim.kind, []
    for test in claim.given.values():
        # A proof can only be the stronger for doing without a hypothesis.
        with suppress(Undecided), as_written():
            given.append(said(claim, frames_of(claim)[0], test, on="setting"))
    return {
        "format": FORMAT,
        "version": VERSION,
        "kind": THEOREM,
        "claim": {"id": claim.id, "statement": claim.statement},
        "games": next(name for name in (kind.name, *kind.within, "any") if name in TRANSPOSES),
        "dual": claim.dual,
        "since": claim.since,
        "given": given,
        "frames": [],
    }


def frame_outline(claim: Claim, frame: Frame) -> Certificate:
    """How the rule is played in one frame."""
    rule, own = frame.rule, []
    for program in (p for shape in _shapes(claim) for p in rule.programs(shape)):
        _require_every_size(program.sized_at, rule.step)
        own.append({"initial": lines(program.initial), "lines": lines(program.outputs)})
    if any(other != own[0] for other in own) or (rule.name in NAMED_RULES) != isinstance(
        rule, BuiltIn
    ):
        raise ForOneSize(f"{place(rule.step)} does not do the same at every size")
    eta = ROOT_OF_HORIZON if claim.eta == ROOT_OF_HORIZON else "constant"
    return {
        "algo": rule.name,
        **({} if isinstance(rule, BuiltIn) else {"rule": own[0]}),
        "players": "symmetric" if frame.symmetric else "any opponent" if claim.opponent else "both",
        "alternate": frame.alternate,
        "eta": eta if rule.has_stepsize else "1",
    }


def _require_every_size(sized_at: str | None, function: Predicate) -> None:
    if sized_at is not None:
        where = sized_at or place(function)
        raise ForOneSize(f"{where} reads single entries, or the number of actions")


def said(claim: Claim, frame: Frame, predicate: Predicate, on: str = "step") -> str:
    """What a function of a round, or of the setting, says at every size."""
    frames = [frame] if on == "step" else frames_of(claim)
    texts = {Data()(node).text for own in frames for node in _records(claim, own, predicate, on)}
    if len(texts) > 1:
        raise ForOneSize(f"{place(predicate)} does not do the same at every size")
    return texts.pop()


def _records(claim: Claim, frame: Frame, predicate: Predicate, on: str) -> Iterator[Node]:
    kind = claim.kind
    for shape in _shapes(claim):
        has_energy = bool(energy_map(frame.rule.programs(shape, frame.symmetric)))
        stage = Stage(shape, frame.rule, kind.names, kind.name == "rps", has_energy, claim.hidden)
        view = view_of(on, stage) if on == "step" else claim.setting(stage)
        recorded = record(UserFunction(predicate), view)
        _require_every_size(recorded.sized_at, predicate)
        if sum(1 for _ in nodes(recorded.goal)) > _LARGEST_RECORD:
            raise ForOneSize(f"{place(predicate)} says too much at once")
        yield recorded.goal
