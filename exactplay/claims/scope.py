"""A claim's hypotheses on the kind of setup: testing them, and saying them."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from exactplay.claims.claim import Claim, Frame
from exactplay.dynamics.rounds import has_phases, phase_kind
from exactplay.dynamics.setup import ROOT_OF_HORIZON, ROOT_OF_ROUND, Setup
from exactplay.rules.program import leader_map
from exactplay.rules.rule import BuiltIn

# A proof's η is a constant, even for a claim that allows more.
_STEPSIZES = {
    "constant": "all constant η",
    ROOT_OF_HORIZON: "η = 1/√T",
    "any": "all constant η but not η = 1/√t",
}


def is_about(claim: Claim, setup: Setup) -> bool:
    """Whether the setup's rule is one of the claim's."""
    return any(rule.is_same(setup.rule, setup.game.shape) for rule in claim.rules)


def unmet_kind(claim: Claim, setup: Setup) -> str | None:
    """The first hypothesis about the kind of setup that fails, in words."""
    if claim.on != "game" and not is_about(claim, setup):
        return f"the algorithm {' or '.join(rule.name for rule in claim.rules)}"
    if not claim.kind.contains(setup.game):
        return claim.game_words()
    return None if claim.on == "game" else _unmet_play(claim, setup)


def _unmet_play(claim: Claim, setup: Setup) -> str | None:
    if setup.opponent and not claim.opponent:
        return 'both players to use the rule, or opponent="any"'
    if setup.alternate not in claim.orders:
        return "moves at once" if setup.alternate else "moves in turn, by --alternate"
    if claim.is_symmetric(setup.alternate) and not setup.symmetric:
        return claim.game_words()
    if claim.dual == "zero" and (setup.dual or setup.dual2):
        return "y⁰ = 0"
    if claim.tiebreak and setup.ties and claim.tiebreak != setup.tiebreak.name:
        return f"the tiebreak {claim.tiebreak}"
    if claim.eta == "constant" and setup.eta == ROOT_OF_ROUND:
        return "a constant η"
    if claim.eta == ROOT_OF_HORIZON and setup.eta != ROOT_OF_HORIZON:
        return "η = 1/√T"
    if claim.on == "phase" and not has_phases(setup):
        return "phases, which only runs that stay exact have"
    return None


def for_certificate(claim: Claim, setup: Setup) -> dict[str, object]:
    """The same hypotheses, for the verifier to check."""
    kind = claim.kind
    needs: dict[str, object] = {
        "games": next(iter(kind.within), "any") if kind.name == "family" else kind.name
    }
    if claim.on == "game":
        return needs
    names = [
        setup.algo if rule.is_same(setup.rule, setup.game.shape) else rule.name
        for rule in claim.rules
    ]
    needs = {"algo": names, **needs}
    optional = {
        "symmetric": claim.is_symmetric(setup.alternate) or None,
        "opponent": None if claim.opponent else "same",
        "alternate": claim.orders[0] if len(claim.orders) == 1 else None,
        "dual": claim.dual if claim.dual != "any" else None,
        "eta": claim.eta if claim.eta != "any" and setup.rule.has_stepsize else None,
        "tiebreak": claim.tiebreak if setup.ties else None,
        "since": str(claim.since) if claim.on == "step" else None,
    }
    return needs | {name: value for name, value in optional.items() if value is not None}


def span(sizes: Sequence[int]) -> str:
    """`3..6`, or `3..6, 9` where there are gaps."""
    runs = ([n for _, n in run] for _, run in groupby(enumerate(sizes), lambda at: at[1] - at[0]))
    return ", ".join(f"{run[0]}..{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def proof_scope(
    claim: Claim, sizes: str, frames: Sequence[Frame], remarks: Sequence[str] = ()
) -> str:
    """Every restriction on a proof that covers these frames, whose sizes are given in words."""
    if claim.on not in ("step", "phase"):
        return restricted(claim, [sizes, *[claim.kind.every] * (claim.on == "game")], remarks)
    rules = dict.fromkeys(frame.rule for frame in frames)
    programs = [p for frame in frames for p in frame.rule.programs(frame.shape, frame.symmetric)]
    parts = [sizes, " and ".join(rule.name for rule in rules), _either(map(_learning, frames))]
    parts += ["any opponent"] * bool(claim.opponent)
    parts += [claim.kind.every, "all starts", "y⁰ = 0" if claim.dual == "zero" else "all y⁰"]
    if any(program.ties for program in programs):
        parts.append(f"the tiebreak {claim.tiebreak}" if claim.tiebreak else "all tiebreaks")
    if any(rule.has_stepsize for rule in rules):
        parts.append(_STEPSIZES[claim.eta])
    fallible = any(map(_may_fail, frames))
    parts.append("all T that the rule reaches without an error" if fallible else "all T")
    parts += [f"phases {_either(map(_phases, frames))}"] if claim.on == "phase" else []
    if claim.on == "phase" and any(_may_be_symmetric(claim, frame) for frame in frames):
        parts.append("not for symmetric learning, whose phases differ")
    return restricted(claim, parts, remarks)


def restricted(claim: Claim, parts: Sequence[str], remarks: Sequence[str] = ()) -> str:
    """A scope, with the rounds, the remarks and the named hypotheses added."""
    rounds = [f"from round {claim.since}"] * (claim.on == "step")
    given = f"; given {' and '.join(claim.given)}" * bool(claim.given)
    return ", ".join([*parts, *rounds, *remarks]) + given


EQUILIBRIUM = "for an equilibrium in which every unplayed action is strictly worse"


def _either(ways: Iterable[str]) -> str:
    return " or ".join(dict.fromkeys(ways))


def _learning(frame: Frame) -> str:
    order = "in turn" if frame.alternate else "at once"
    return "symmetric learning" if frame.symmetric else f"two players moving {order}"


def _phases(frame: Frame) -> str:
    kind = phase_kind(
        frame.symmetric, leader_map(frame.rule.programs(frame.shape, frame.symmetric))
    )
    return f"by {kind} from {'t₀' if kind == 'action' else 'round 1'}"


def _may_be_symmetric(claim: Claim, frame: Frame) -> bool:
    """Whether a run that is proved as one of two players could have other phases as one learner."""
    is_possible = not (frame.alternate or claim.opponent) and frame.shape[0] == frame.shape[1]
    may_be_skew = claim.kind.name not in ("diagonal", "identical-interest")
    return is_possible and may_be_skew and _phases(frame) != _phases(frame._replace(symmetric=True))


def _may_fail(frame: Frame) -> bool:
    programs = frame.rule.programs(frame.shape, frame.symmetric)
    return not isinstance(frame.rule, BuiltIn) and any(program.may_fail for program in programs)
