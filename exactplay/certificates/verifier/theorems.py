"""A certificate that a claim holds in every dimension and every round, and what it establishes."""

import ast
import re
from collections.abc import Sequence

from exactplay.certificates.verifier.arithmetic import Json, Refused, require, whole
from exactplay.certificates.verifier.description import response_of
from exactplay.certificates.verifier.expressions import parse
from exactplay.certificates.verifier.identities import Goal, Theory, check_goal, slacks_of
from exactplay.certificates.verifier.statements import consequences, inequalities
from exactplay.certificates.verifier.strategies import NAMED_RULES, WITHOUT_STEPSIZE
from exactplay.certificates.verifier.window import Play, with_strategies

THEOREM = "theorem"
_PLAYERS = {
    "symmetric": "symmetric learning",
    "both": "both players using it",
    "any opponent": "the row player using it against any opponent",
}
_ETAS = {
    "1": "no stepsize",
    "constant": "every constant eta",
    "1/sqrt(T)": "eta = 1/sqrt(T), t <= T",
}
_FRAME_KEYS = {"algo", "players", "alternate", "eta", "lemmas", "predicate", "proofs"}


def theory_of(certificate: Json, frame: Json) -> Theory:
    """What a frame's proofs may use, and what they must show."""
    games, algo, players = certificate["games"], frame["algo"], frame["players"]
    named, own = NAMED_RULES.get(algo), frame.get("rule")
    require((named is None) != (own is None), "the algorithm does not fit the file")
    initial, lines = (
        {name: parse(text) for name, text in part.items()}
        for part in named or (own["initial"], own["lines"])
    )
    require(players in _PLAYERS and frame["eta"] in _ETAS, "unknown kind of play", Refused)
    require(not named or (frame["eta"] == "1") == (algo in WITHOUT_STEPSIZE), "eta does not fit")
    require(isinstance(frame["alternate"], bool), "alternate is true or false", Refused)
    is_skew = games in ("rps", "skew") and not frame["alternate"]
    require(players != "symmetric" or is_skew, "symmetric learning needs a skew game")
    remembered = {name for name in lines if name.startswith("next.")}
    require(remembered == {*initial, "next.x"} and "next.x" not in initial, "bad memory", Refused)
    statements = [
        *frame["lemmas"],
        {"since": certificate["since"], "predicate": frame["predicate"]},
    ]
    texts = [statement["predicate"] for statement in statements]
    play = Play(
        initial,
        lines,
        games,
        players == "symmetric",
        frame["alternate"],
        players == "any opponent",
        {"zero": False, "any": True}[certificate["dual"]],
        frame["eta"],
        response_of(lines, lines["next.x"]),
        bool(re.search(r"(played2?|regret)\[", " ".join(texts))),
    )
    given = [one for text in certificate["given"] for one in consequences(_of_the_setting(text))]
    goals = [
        Goal(inequality, _round(statement["since"]), group)
        for group, statement in enumerate(statements)
        for inequality in inequalities(_statement(statement["predicate"]))
    ]
    return Theory(with_strategies(play._replace(slacks=slacks_of(play, given))), given, goals)


def _round(text: Json) -> int:
    require((t := whole(text)) >= 0, "a round is negative")
    return t


def _statement(text: str, banned: Sequence[str] = ()) -> ast.expr:
    """The words that proofs have for their own unknowns mean nothing in a statement."""
    names = {node.id for node in ast.walk(parse(text)) if isinstance(node, ast.Name)}
    for name in names & {"lam", "loose", "loose2", "choice", "argmax", "k", *banned}:
        raise Refused(f"a statement cannot speak of {name}")
    return parse(text)


def _of_the_setting(text: str) -> ast.expr:
    return _statement(text, ("t", "r", "x", "x2", "y", "y2", "memory", "memory2"))


def establish_theorem(certificate: Json) -> list[str]:
    keys = {"format", "version", "kind", "claim", "games", "dual", "since", "given", "frames"}
    require(set(certificate) == keys, "it has an unknown key, or lacks one", Refused)
    require(isinstance(certificate["frames"], list) and certificate["frames"], "no frame", Refused)
    dual = "y = 0 in round 0" if certificate["dual"] == "zero" else "every y in round 0"
    lines = [f"for every number of actions, games: {certificate['games']}, every start, {dual}"]
    lines += [f"given {ast.unparse(parse(text))}" for text in certificate["given"]]
    for frame in certificate["frames"]:
        require(set(frame) - {"rule"} == _FRAME_KEYS, "a frame has an unknown key", Refused)
        theory = theory_of(certificate, frame)
        require(len(theory.goals) == len(frame["proofs"]), "each inequality needs one proof")
        count = sum(
            check_goal(theory, goal, proof, f"inequality {i}")
            for i, (goal, proof) in enumerate(zip(theory.goals, frame["proofs"], strict=True), 1)
        )
        lines += _described(frame, theory)
        statement = ast.unparse(parse(frame["predicate"]))
        lines.append(f"in every round t >= {whole(certificate['since'])}: {statement}")
        lines.append(
            f"by {count} exact identit{'y' if count == 1 else 'ies'}, from facts derived here"
        )
    name = str(certificate["claim"]["id"])[:100]
    return [*lines, f"whether this matches the wording of {name!r} is for the reader to judge"]


def _described(frame: Json, theory: Theory) -> list[str]:
    order = "in turn" if frame["alternate"] else "at once"
    how = f"{_PLAYERS[frame['players']]}, moving {order}, {_ETAS[frame['eta']]}, every tiebreak"
    steps = [f"at first {n[5:]} = {ast.unparse(tree)}" for n, tree in theory.play.initial.items()]
    steps += [f"{name} = {ast.unparse(tree)}" for name, tree in theory.play.lines.items()]
    return [f"for {frame['algo'][:100]}: {how}", f"rule: {'; '.join(steps)}"]
