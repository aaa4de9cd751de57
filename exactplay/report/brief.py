"""A witness in a few lines: enough to check it by hand, and no more."""

from collections.abc import Iterator

from exactplay.certificates.write import Fact
from exactplay.claims.result import Result, Witness
from exactplay.record.tree import OPPOSITE
from exactplay.report.document import Block, Line, Paragraph, Span, labelled
from exactplay.report.evidence import (
    describe_equilibrium,
    describe_setup,
    game_name,
    matrices,
    reasons,
)
from exactplay.report.expression import comparison, number, side
from exactplay.report.inline import prose
from exactplay.report.iterates import Iterates
from exactplay.report.stays import stays

_NAME = "Counterexample"
_LONGEST_COMPARISON, _MOST_REASONS = 100, 3


def brief_witness(result: Result) -> Iterator[Block]:
    """Why a claim is refuted."""
    claim, witness = result.claim, result.witness
    if claim.contrary or not witness:
        yield labelled(_NAME, *prose(claim.contrary or result.note or ""))
    elif claim.on == "game":
        game = f"Take {game_name(witness.setup)}. {describe_equilibrium(witness)}"
        yield labelled(_NAME, *prose(game.strip()), *_failure(witness))
    elif "word" in witness.certificate:
        yield labelled(_NAME, *prose(describe_setup(witness.setup, witness)))
        yield from stays(witness)
    else:
        setup, iterates = describe_setup(witness.setup, witness), Iterates(witness)
        if witness.setup.symmetric and claim.on == "step":
            yield labelled(_NAME, *prose(f"{setup} {iterates.in_words()}"), *_failure(witness))
        else:
            yield labelled(_NAME, *prose(setup))
            yield iterates.table("phase begins" if claim.on == "phase" else "fails")
            yield Paragraph(_failure(witness))
    if witness and not claim.contrary and not witness.setup.game.weights:
        yield from matrices(witness.setup)


def _failure(witness: Witness) -> Line:
    facts = reasons(witness.violations)
    if not facts:
        return [" The statement is false here."]
    line: list[str | Span] = []
    for index, fact in enumerate(facts[:_MOST_REASONS]):
        line += [" Failing that, it needs " if index else " The statement needs "]
        line += _unmet(fact, witness)
    return line + [" Its other alternatives fail too."] * (len(facts) > _MOST_REASONS)


def _unmet(fact: Fact, witness: Witness) -> Line:
    left, right = number(fact.left_value), number(fact.right_value)
    sides = f"both sides are {left}" if left == right else f"its sides are {left} and {right}"
    if len(fact.left + fact.right) > _LONGEST_COMPARISON:
        kind = "an equation" if fact.relation == "!=" else "an inequality"
        return prose(f"{kind} to hold here, but {sides}.")
    needed = comparison(fact.left, OPPOSITE[fact.relation], fact.right, witness)
    if fact.right == fact.right_value and needed.style == "math":
        return [needed, ", but ", side(fact.left, witness), *prose(f" is {left}.")]
    return [needed, *prose(f", but {sides}.")]
