"""What a certificate's table shows about every tiebreak."""

from exactplay.certificates.verifier.arithmetic import (
    Json,
    Refused,
    Scalar,
    number,
    require,
    shown,
    whole,
)
from exactplay.certificates.verifier.branching import Branching, ClaimSpace, RegretSpace
from exactplay.certificates.verifier.closure import Space, check_closure
from exactplay.certificates.verifier.expressions import echo
from exactplay.certificates.verifier.gaps import GapSpace, has_gaps
from exactplay.certificates.verifier.rates import RateSpace


def first_round(certificate: Json) -> int:
    """The round from which a proof's predicate is to hold."""
    return whole(certificate["hypotheses"]["since"])


def space_of(certificate: Json, regret: Scalar) -> Space:
    """The runs that a table must cover. `regret` is the bound, unless there is a predicate."""
    require("intervals" not in certificate, "a table needs exact numbers", Refused)
    run = Branching(certificate)
    require(run.T >= 0, "T is negative")
    if certificate["kind"] == "proof":
        return ClaimSpace(run, certificate["predicate"], first_round(certificate))
    sign = {"max": 1, "min": -1}[certificate["goal"]]
    if certificate["kind"] == "loop":
        require(has_gaps(run), "a loop's table needs plain fp")
        if sign > 0:
            require(certificate["symmetries"] == [], "a table of rates has no symmetries")
            return RateSpace(run, certificate)
        require(number(certificate["loop"]["gain"]) == 0, "the loop does not keep its regret")
    if has_gaps(run):
        return GapSpace(run, sign, regret, certificate["symmetries"])
    require(certificate["symmetries"] == [], "symmetries are used for plain fp only")
    return RegretSpace(run, sign, regret)


def check_table(certificate: Json, regret: Scalar) -> list[str]:
    space, T = space_of(certificate, regret), shown(whole(certificate["setup"]["T"]))
    check_closure(space, certificate["table"])
    count = len(certificate["table"])
    closed = f"a table of {count} state{'s' * (count != 1)} is closed under every choice at a tie"
    is_free = certificate["setup"].get("opponent") == "any"
    every = "tiebreak" + " and sequence of the opponent's actions" * is_free
    if isinstance(space, ClaimSpace):
        rounds = f"from t = {shown(space.since)} to {T}"
        return [closed, f"so under every {every}, {rounds}: {echo(space.predicate.tree)}"]
    if isinstance(space, RateSpace):
        why = f"{closed}, so no tiebreak's regret is unbounded"
        if space.moduli:
            why = f"{closed}, so in this RPS no tiebreak gains more per phase in the long run"
        elif space.beater:
            why = "this RPS is unbalanced, so its phases grow geometrically under every tiebreak"
        trust = ", by the written argument for RPS, which is not checked here" * bool(space.beater)
        return [why, f"so under no tiebreak is the upper limit of Reg(T)^2/T greater{trust}"]
    if certificate["kind"] == "loop":
        kept = f"so {shown(regret)}, which this tiebreak keeps, is the least regret for ever"
        return [f"{closed}, so every tiebreak has Reg({T}) >= {shown(regret)}", kept]
    extreme = "greatest" if space.sign > 0 else "least"
    return [
        closed,
        f"so {shown(regret)} is the {extreme} {'row ' * is_free}Reg({T}) under any {every}",
    ]
