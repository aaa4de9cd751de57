"""The report of one command: its verdicts, and what a reader needs to check them again."""

import shlex
from collections.abc import Iterator
from pathlib import Path

from exactplay.claims.result import Result
from exactplay.dynamics.setup import Setup
from exactplay.report.conclusion import conclusion
from exactplay.report.definitions import Played, meanings
from exactplay.report.document import Block, Bullets, Heading, Line, Paragraph, Span, labelled
from exactplay.report.evidence import describe_setup, matrices
from exactplay.report.inline import prose
from exactplay.report.section import (
    Context,
    anchor,
    commands_for,
    reproduce,
    section,
    shown_certificate,
    title_of,
    what_is_verified,
)


def verdicts(context: Context, setup: Setup | None) -> Iterator[Block]:
    """A section for each result, with the smallest counterexample first."""
    results = sorted(context.results, key=_order)
    if len(results) == 1:
        yield Heading(1, f"{title_of(results[0])}: {results[0].verdict}", anchor(results[0]))
    else:
        yield Heading(1, f"Verdicts on {len(results)} claims")
        yield from (Paragraph(prose(t)) for t in conclusion(results) or ["No claim was examined."])
    for result in results:
        if len(results) > 1:
            yield Heading(2, f"{title_of(result)}: {result.verdict}", anchor(result))
        yield from section(result, context)
    if setup and not all(result.witness for result in results):
        yield Heading(2, "The run", "run")
        yield Paragraph(prose(f"{describe_setup(setup)} The last round is {setup.T:,}."))
        yield from matrices(setup)


def _order(result: Result) -> tuple[bool, tuple[int, ...], int]:
    if witness := result.witness:
        return False, witness.setup.game.shape, witness.t
    return result.verdict != "refuted", (), 0


def rechecking(
    context: Context, command: str, played: Played, setup: Setup | None
) -> Iterator[Block]:
    """The files and the commands, and then the certificates."""
    backed = [result for result in context.results if result.certificate]
    yield Heading(2, "To check this again", "again")
    yield meanings(context.results)
    if files := list(_files(context, played, setup)):
        yield Paragraph(["Besides exactplay, a reader needs these files."])
        yield Bullets(files)
    # Each witness is replayed by itself, which is quicker than finding it again.
    replays = [c for r in backed if r.witness for c in commands_for(r, context)]
    names = [shlex.quote(_file_of(result, context)) for result in backed]
    verifying = [f"exactplay verify {' '.join(names)}"] * bool(names)
    yield from reproduce([*dict.fromkeys([command, *replays, *verifying])])
    for is_proof in sorted({not result.witness for result in backed}):
        yield labelled("What verify does", what_is_verified(is_proof))
    for result in backed:
        yield shown_certificate(result.certificate or {}, _file_of(result, context))


def _file_of(result: Result, context: Context) -> str:
    return context.certificates.get(result.id, Path(f"{result.id}.json")).as_posix()


def _files(context: Context, played: Played, setup: Setup | None) -> Iterator[Line]:
    holds: dict[str, list[str]] = {}
    if context.suite_path and context.suite_path.endswith(".py"):
        holds[Path(context.suite_path).as_posix()] = ["the claims"]
    for rule in played:
        if (file := rule.name.partition(".py:"))[1]:
            holds.setdefault(f"{file[0]}.py", []).append(f"the rule {rule.step.__name__}")
    if setup and setup.opponent and _is_file(setup.opponent.name):
        holds.setdefault(setup.opponent.name, []).append("the opponent's moves")
    for name, contents in holds.items():
        yield [Span("code", name), f": {', and '.join(contents)}."]
    for result in context.results:
        if result.certificate:
            where = "" if result.id in context.certificates else ", to be saved from below"
            about = f": the certificate for {result.id}{where}. To verify it needs no other file."
            yield [Span("code", _file_of(result, context)), about]


def _is_file(name: str) -> bool:
    try:
        return Path(name).is_file()
    except (OSError, ValueError):  # a list of moves can be too long for a file's name
        return False
