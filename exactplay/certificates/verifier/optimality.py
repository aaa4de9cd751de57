"""What a certificate's table shows about every tiebreak."""

from exactplay.certificates.verifier.arithmetic import Json, Refused, Scalar, require, shown, whole
from exactplay.certificates.verifier.branching import Branching, ClaimSpace, RegretSpace
from exactplay.certificates.verifier.closure import Space, check_closure
from exactplay.certificates.verifier.expressions import echo
from exactplay.certificates.verifier.gaps import GapSpace, has_gaps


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
    extreme = "greatest" if space.sign > 0 else "least"
    return [
        closed,
        f"so {shown(regret)} is the {extreme} {'row ' * is_free}Reg({T}) under any {every}",
    ]
