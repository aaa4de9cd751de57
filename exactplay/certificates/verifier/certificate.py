"""What a whole certificate establishes."""

from exactplay.certificates.verifier.arithmetic import (
    Json,
    Refused,
    is_recorded,
    require,
    shown,
    whole,
)
from exactplay.certificates.verifier.expressions import RELATIONS, echo, parse
from exactplay.certificates.verifier.loops import check_loop
from exactplay.certificates.verifier.optimality import check_table, first_round
from exactplay.certificates.verifier.quantities import Quantities
from exactplay.certificates.verifier.ratios import lowest
from exactplay.certificates.verifier.replay import Replay
from exactplay.certificates.verifier.setups import check_hypotheses, describe_setup
from exactplay.certificates.verifier.theorems import THEOREM, establish_theorem

FORMAT, VERSION = "exactplay-certificate", 3
KEYS = {"format", "version", "kind", "game", "setup", "choices", "through", "t", "state", "facts"}
SETUP_KEYS = {"algo", "start", "start2", "tiebreak", "eta", "T", "alternate", "dual", "dual2"}
SETUP_KEYS |= {"opponent", "eta2"}
OPTIONAL = {
    "claim",
    "equilibrium",
    "bare",
    "word",
    "loop",
    "predicate",
    "goal",
    "symmetries",
    "table",
}
OF_ANY_KIND = {
    "hypotheses",
    "rule",
    "intervals",
    "equilibrium2",
    "minimax",
    "comparator",
    "comparator2",
}
OF_AN_OPTIMUM = {"goal", "symmetries", "table"}
# The further keys that each kind must have, and those that it may.
KINDS: dict[str, tuple[set[str], set[str]]] = {
    "counterexample": ({"claim"}, {"equilibrium", "bare"}),
    "regret": (set(), OF_AN_OPTIMUM),
    "proof": ({"claim", "predicate", "table"}, {"equilibrium"}),
    "loop": ({"word", "loop"}, {"claim", "equilibrium", *OF_AN_OPTIMUM}),
}
ROLES = ("hypothesis", "premise", "violation", "result")


def check_keys(certificate: Json) -> None:
    require(certificate["format"] == FORMAT, "this is not an exactplay certificate", Refused)
    version, kind, keys = certificate["version"], certificate["kind"], set(certificate)
    require(type(version) is int and 1 <= version <= VERSION, f"version: 1 to {VERSION} are known")
    require(kind in KINDS, "kind: it is unknown")
    needed, allowed = KINDS[kind]
    known = keys <= KEYS | OPTIONAL | OF_ANY_KIND and set(certificate["setup"]) <= SETUP_KEYS
    require(known, "it has an unknown key", Refused)
    further = keys - KEYS - (OF_ANY_KIND if version > 1 else set())
    require(needed <= further <= needed | allowed, "kind: it does not fit the keys")
    require(("alternate" in certificate["setup"]) == (version > 1), "version: it does not fit")
    has_tables = version > (2 if kind == "loop" else 1)
    require(has_tables or not keys & OF_AN_OPTIMUM, "version: it has no such table")
    complete = kind == "proof" or further & OF_AN_OPTIMUM in (set(), OF_AN_OPTIMUM)
    require(complete, "a goal comes with its symmetries and its table")
    paired = version == 1 or ("claim" in keys) == ("hypotheses" in keys)
    require(paired, "a claim comes with its hypotheses")


def check_fact(fact: Json, quantities: Quantities, where: str) -> str:
    texts, sides = [], []
    for side in ("left", "right"):
        tree, recorded = parse(fact[side]), fact[f"{side}_value"]
        texts.append(echo(tree))
        sides.append(value := lowest(quantities.value(tree) + 0))
        wrong = f"{where}: {texts[-1]} is {shown(value)}, not {recorded[:60]}"
        require(is_recorded(value, recorded), wrong)
    relation = fact["relation"]
    statement, values = (f" {relation} ".join(pair) for pair in (texts, map(shown, sides)))
    require(RELATIONS[relation](*sides), f"{where}: {statement} is false, as {values} is")
    require(fact["role"] in ROLES, "a fact has an unknown role", Refused)
    return f"{fact['role']}: {statement}, since {values}"


def check_state(certificate: Json, run: Replay, t: int) -> list[str]:
    now, lines = run.at(t), []
    for player, suffix in enumerate(("", "2")[: len(run.sizes)]):
        for name, value in ((f"x{suffix}", now.x[player]), (f"y{suffix}", now.y[player])):
            recorded = certificate["state"][name]
            require(isinstance(recorded, list), "bad vector", Refused)
            same = len(value) == len(recorded) and all(map(is_recorded, value, recorded))
            text = ", ".join(entry[:40] for entry in recorded[:12])
            require(same, f"step t = {shown(t)}: {name} is {shown(value)}, not ({text})")
            lines.append(f"at t = {shown(t)}, {name} = {shown(value)}")
    return lines


def _establish(certificate: Json) -> list[str]:
    if certificate["format"] == FORMAT and certificate["kind"] == THEOREM:
        require(certificate["version"] == VERSION, f"version: a theorem has version {VERSION}")
        return establish_theorem(certificate)
    check_keys(certificate)
    t, through, facts = whole(certificate["t"]), whole(certificate["through"]), certificate["facts"]
    kind, where = certificate["kind"], f"step t = {shown(t)}"
    require(
        0 <= t <= through and (kind == "counterexample" or t == through), f"{where} is not replayed"
    )
    run = Replay(certificate, certificate["setup"]["eta"], through)
    quantities, lines = Quantities(run), describe_setup(run)
    if "claim" in certificate:
        since = first_round(certificate) if kind == "proof" else t
        lines.append(check_hypotheses(certificate.get("hypotheses"), run, since))
    lines += check_state(certificate, run, t)
    if "equilibrium" in certificate:
        pair = " against ".join(dict.fromkeys(map(shown, quantities.equilibrium)))
        lines.append(f"{pair} is an equilibrium, and every action that it leaves out is worse")
    chosen = [name for name in ("comparator", "comparator2") if name in certificate]
    lines += [f"{name} is the strategy {shown(quantities.named(name, []))}" for name in chosen]
    require(isinstance(facts, list), "facts are missing", Refused)
    lines += [check_fact(fact, quantities, f"{where}, fact {i}") for i, fact in enumerate(facts, 1)]
    if kind == "loop":
        lines += check_loop(certificate, run)
    if kind == "regret":
        require(t == run.T, f"{where} is not the last round")
        name = f"{'row_' * run.is_against_any}regret[{certificate['t']}]"
        stated = any(fact["left"] == name for fact in facts)
        require(stated, f"{where}: no fact is about the regret")
        caveat = "" if "table" in certificate else "; that it is optimal is not shown"
        lines.append(f"these choices attain {run.sought_name}(T) = {shown(run.sought(t))}{caveat}")
    if "table" in certificate:
        lines += check_table(certificate, run.sought(t))
    if "claim" in certificate:
        name = str(certificate["claim"]["id"])[:100]
        verb = "matches" if kind == "proof" else "contradicts"
        lines.append(f"whether this {verb} the wording of {name!r} is for the reader to judge")
    return lines


def establish(certificate: Json) -> list[str]:
    """What a certificate establishes, a line each. Raises Rejected or Refused."""
    try:
        return _establish(certificate)
    except KeyError as error:
        raise Refused(f"malformed certificate: {str(error)[:60]} is missing or unknown") from None
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise Refused(f"malformed certificate: {str(error)[:100]}") from None
    except (SyntaxError, RecursionError, MemoryError):
        raise Refused("malformed certificate: an expression cannot be read") from None
