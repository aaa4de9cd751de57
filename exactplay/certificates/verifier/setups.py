"""Saying what was replayed, and holding that against the hypotheses of a certificate's claim."""

from exactplay.certificates.verifier.arithmetic import Json, Refused, require, shown, whole
from exactplay.certificates.verifier.expressions import echo
from exactplay.certificates.verifier.replay import Replay
from exactplay.certificates.verifier.strategies import TIEBREAKS


def describe_setup(run: Replay) -> list[str]:
    certificate = run.certificate
    bare, eta = "bare" in certificate, certificate["setup"]["eta"]
    origin = "a bare state, which no run is shown to reach" if bare else "its start"
    lines = [f"{run.algo[:100]} was replayed from {origin}, through round {shown(run.through)}"]
    if "rule" in certificate:
        for first, later, _ in zip(run.initial, run.lines, run.names, strict=False):
            steps = [f"at first {name[5:] or name} = {echo(tree)}" for name, tree in first.items()]
            steps += [f"{name[:40]} = {echo(tree)}" for name, tree in later.items()]
            text = (
                f"rule, as this file gives it: {'; '.join(steps[:50])}{'; ...' * (len(steps) > 50)}"
            )
            lines += [text] * (text not in lines)
    if run.moves:
        lines.append(f"opponent: from round 1, round and round, {shown(run.moves)}")
    elif run.opponent is not None:
        own = f"{run.opponent[:100]}, with eta {certificate['setup']['eta2'][:100]}"
        lines.append(
            f"opponent: {'any; the choices have its actions' if run.is_against_any else own}"
        )
    lines.append(f"game: {run.game}")
    learning = "moving in turn" if run.alternate else "moving at once"
    starts = " against ".join(map(shown, run.starts))
    lines += [f"start: {starts}, {learning if run.sizes[1:] else 'for both players'}"] * (not bare)
    if any(value != 0 for dual in run.duals for value in dual):
        lines.append(f"y in round 0: {' and '.join(map(shown, run.duals))}")
    lines.append(f"eta: {eta if eta.startswith('1/sqrt') else shown(run.eta)}; T: {shown(run.T)}")
    if "intervals" in certificate:
        lines.append(f"intervals: {run.digits} digits, rounded outwards")
    return [*lines, f"tiebreak: {_ties(run)}"]


def _ties(run: Replay) -> str:
    if not (count := len(run.certificate["choices"])):
        return "no tie arose"
    choices = f"{count} choice{'s' * (count > 1)}"
    if run.tiebreak != "script":
        return f"{run.tiebreak[:200]}{'...' * (len(run.tiebreak) > 200)}, in {choices}"
    others = ", ".join(rule for rule in TIEBREAKS if rule not in run.agreeing)
    verdicts = [f"agrees with {', '.join(run.agreeing)}"] * bool(run.agreeing)
    verdicts += [f"does not follow {others}"] * bool(others)
    return f"a script of {choices}, which {' and '.join(verdicts)}"


def check_hypotheses(needs: Json, run: Replay, t: int) -> str:
    """Each key is a restriction on the kind of setup; one that is absent restricts nothing."""
    if needs is None:
        return "the file does not say what its claim assumes, so compare that with the lines above"
    eta, met = run.certificate["setup"]["eta"], []
    require(isinstance(needs, dict), "hypotheses must be an object", Refused)
    for name, wanted in needs.items():
        match name, wanted:
            case "algo", [*names]:
                holds, words = run.algo in names, " or ".join(names)
            case "games", str():
                holds, words = run.game.kinds[wanted], f"games: {wanted}"
            case "symmetric", True:
                holds, words = len(run.sizes) == 1, "symmetric learning"
            case "alternate", bool():
                holds, words = (
                    run.alternate == wanted,
                    f"moves {'in turn' if wanted else 'at once'}",
                )
            case "opponent", "same":
                holds, words = run.opponent is None, "no other opponent"
            case "dual", "zero":
                holds, words = all(v == 0 for y in run.duals for v in y), "y = 0 in round 0"
            case "eta", "constant" | "1/sqrt(T)":
                holds = eta == wanted or (wanted == "constant" and run.eta is not None)
                words = f"eta {wanted}"
            case "tiebreak", str() if wanted in TIEBREAKS:
                holds, words = wanted in run.agreeing, f"the tiebreak {wanted}"
            case "since", str():
                holds, words = t >= whole(wanted), f"t >= {wanted}"
            case _:
                raise Refused(f"unknown hypothesis {name[:40]!r}")
        require(holds, f"the setup does not meet the claim's hypothesis: {words[:200]}")
        met.append(words[:200])
    return f"the setup meets the claim's hypotheses: {'; '.join(met) or 'it lists none'}"
