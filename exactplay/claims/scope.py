"""A claim's hypotheses on the kind of setup: testing them, and saying them."""

from collections.abc import Sequence
from typing import Any

from exactplay.claims.claim import Claim
from exactplay.dynamics.rounds import has_phases
from exactplay.dynamics.setup import ROOT_OF_HORIZON, ROOT_OF_ROUND, Setup
from exactplay.rules.rule import BuiltIn, Rule


def is_about(claim: Claim, setup: Setup) -> bool:
    """Whether the setup's rule is one of the claim's."""
    return any(rule.is_same(setup.rule, setup.game.shape) for rule in claim.rules)


def unmet_kind(claim: Claim, setup: Setup) -> str | None:
    """The first hypothesis about the kind of setup that fails, in words."""
    if claim.on != "game" and not is_about(claim, setup):
        return f"the algorithm {' or '.join(rule.name for rule in claim.rules)}"
    if not claim.kind.contains(setup.game):
        return claim.game_words()
    if claim.on == "game":
        return None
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


def for_certificate(claim: Claim, setup: Setup) -> dict[str, Any]:
    """The same hypotheses, for the verifier to check."""
    kind = claim.kind
    needs: dict[str, Any] = {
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
        "alternate": claim.orders[0] if len(claim.orders) == 1 else None,
        "dual": claim.dual if claim.dual != "any" else None,
        "eta": claim.eta if claim.eta != "any" and setup.rule.has_stepsize else None,
        "tiebreak": claim.tiebreak if setup.ties else None,
        "since": str(claim.since) if claim.on == "step" else None,
    }
    return needs | {name: value for name, value in optional.items() if value is not None}


def span(sizes: Sequence[int]) -> str:
    """`3..6`, or a list where there are gaps."""
    if len(sizes) > 1 and sizes[-1] - sizes[0] == len(sizes) - 1:
        return f"{sizes[0]}..{sizes[-1]}"
    return ", ".join(map(str, sizes))


def proof_scope(
    claim: Claim, sizes: str, rules: Sequence[Rule], remarks: Sequence[str] = ()
) -> str:
    """Every restriction on a proof that covers these sizes and rules."""
    parts = [sizes]
    if claim.on in ("step", "phase"):
        parts += [" and ".join(rule.name for rule in rules), _learning(claim), claim.kind.every]
        parts.append("all starts")
        if any(rule.typical.reads_dual for rule in rules):
            parts.append("y⁰ = 0" if claim.dual == "zero" else "all y⁰")
        if any(rule.typical.ties for rule in rules):
            parts.append(f"the tiebreak {claim.tiebreak}" if claim.tiebreak else "all tiebreaks")
        if any(rule.has_stepsize for rule in rules):
            # The solver's η is a constant, even for a claim that allows more.
            parts.append("η = 1/√T" if claim.eta == ROOT_OF_HORIZON else "all constant η")
        fallible = any(not isinstance(r, BuiltIn) and r.typical.may_fail for r in rules)
        parts.append("all T that the rule reaches without an error" if fallible else "all T")
    elif claim.on == "game":
        parts.append(claim.kind.every)
    return restricted(claim, parts, remarks)


def restricted(claim: Claim, parts: Sequence[str], remarks: Sequence[str] = ()) -> str:
    """A scope, with the rounds, the remarks and the named hypotheses added."""
    rounds = [f"from round {claim.since}"] * (claim.on == "step")
    given = f"; given {' and '.join(claim.given)}" * bool(claim.given)
    return ", ".join([*parts, *rounds, *remarks]) + given


EQUILIBRIUM = "for an equilibrium in which every unplayed action is strictly worse"


def _learning(claim: Claim) -> str:
    words = {False: "two players moving at once", True: "two players moving in turn"}
    return " or ".join(
        "symmetric learning" if claim.is_symmetric(order) else words[order]
        for order in claim.orders
    )
