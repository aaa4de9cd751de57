"""What a prover has to say for itself: a proof in words and as queries, or why there is none."""

from collections.abc import Iterator, Sequence
from itertools import islice

from exactplay.claims.result import Result
from exactplay.language.terms import Truth
from exactplay.proving.facts import Fact
from exactplay.proving.obligation import Means
from exactplay.proving.prover import Failure, Prover
from exactplay.proving.records import pieces
from exactplay.record.tree import Node, make
from exactplay.record.write import text
from exactplay.solver.queries import Effort
from exactplay.support.z3_process import clock

_MOST_PIECES, _LONGEST_PIECE = 200, 160


def steps(prover: Prover) -> Iterator[str]:
    """The proof in words, a fact to a line."""
    for fact in prover.used():
        if fact.claim and fact is not prover.fact:
            yield f"{fact.words}: a claim that is proved too"
        elif fact not in prover.proofs:
            yield f"{fact.words}: guessed from runs, and proved by induction with the other guesses"
        else:
            yield f"{'the claim' if fact is prover.fact else fact.words}: {_method(prover, fact)}"


def _method(prover: Prover, fact: Fact) -> str:
    plan, settled = prover.proofs[fact].plan, prover.proofs[fact].outcome.settled
    unit = "phases" if fact.on == "phase" else "rounds"
    ways = ["from the definitions, in any one state", f"by induction on the {unit}"]
    way = ways[plan.depth] if plan.depth < 2 else f"{ways[1]}, {plan.depth} at a time"
    means = {
        "z3's nonlinear arithmetic": not all(linear for *_, linear in settled),
        "products and squares of its inequalities": any(q.multiplied for _, q, *_ in settled),
        "the given hints": bool(prover.claim.hints) and fact in (prover.fact, prover.invariant),
    }
    tools = " and ".join(name for name, used in means.items() if used)
    return ("from the definitions" if fact.on == "game" else way) + f", with {tools}" * bool(tools)


def files(prover: Prover) -> Iterator[tuple[str, str]]:
    """The name and text of each query that the proof rests on."""
    frame, claim = prover.world.frame, prover.claim
    size = f"n{frame.shape[0]}" if frame.symmetric else "n{}x{}".format(*frame.shape)
    rule = frame.rule.name.replace("/", "_").replace(":", "-") + "-in-turn" * frame.alternate
    settled = (query for outcome in prover.outcomes() for query in outcome.settled)
    for index, (name, query, assumed, linear) in enumerate(settled, 1):
        title = f"{claim.id}.{size}.{rule}.{index:03}.{name}"
        yield (
            f"{title}.smt2",
            f"; {title}\n(set-logic ALL)\n{query.text(assumed, linear)}(check-sat)\n",
        )


def about_the_invariant(prover: Prover, invariant: Fact, failures: Sequence[Failure]) -> str:
    """Which half of its induction failed."""
    *_, base = prover.induction.obligations([invariant], 1, prover.declared)
    at_first = any(one.obligation.name.startswith("round") for one in failures)
    if at_first or base.check(Means(Effort.PRODUCTS, clock() + 10)).broken:
        return "the invariant does not hold at t = 1"
    return "the invariant is not kept by every step"


def about_the_claim(prover: Prover, failures: Sequence[Failure], found: Result | None) -> str:
    """Which of the claim's own comparisons did not follow, and what might make it."""
    fact, part = prover.fact, _part_at_fault(prover, failures)
    if part is prover.records.statement(fact).recorded.fault:
        return "its predicate may raise an error, such as a division by zero"
    what = (
        text(part) if part and not part.is_constant and len(text(part)) <= _LONGEST_PIECE else "it"
    )
    if fact.on == "game" or prover.claim.any_state:
        return f"{what} was not shown; `hints` can supply the products and squares that it needs"
    unit = "phase" if fact.on == "phase" else "round"
    reason = f"no invariant was found that carries {what} from one {unit} to the next"
    if found and found.witness:
        return f"{reason}: it fails at the bare state below, which an invariant must rule out"
    return f"{reason}; give one, or a lemma for `using`, that says why it cannot be about to fail"


def _part_at_fault(prover: Prover, failures: Sequence[Failure]) -> Node | None:
    # With the general facts at hand, a part that follows from them is not blamed.
    tried = sorted(failures, key=lambda one: (one.plan.help == "none", one.plan.reduced))
    plain = (
        one for one in tried if not one.plan.depth and not one.plan.nonlinear and one.outcome.query
    )
    if (
        prover.fact.on == "phase"
        or not (one := next(plain, None))
        or not (query := one.outcome.query)
    ):
        return None
    said = prover.records.statement(prover.fact).recorded
    known, failing = (
        [*map(query.switch, one.obligation.assumptions.values())],
        [(said.fault, said.fault)],
    )
    for premises, part in islice(pieces(said.says), _MOST_PIECES):
        failing += (
            [] if part.is_constant else [(part, make("all", (*premises, make("not", (part,)))))]
        )
    for part, fails in failing:
        truth: Truth = prover.records.filled(fails, [prover.induction.now])
        if (
            query.linearly(
                min(1, prover.around.seconds), Effort.PRODUCTS, [*known, query.switch(truth)]
            )
            == "sat"
        ):
            return part
    return None
