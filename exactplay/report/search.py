"""The result of a search over tiebreaks, as a section."""

from collections.abc import Iterator
from functools import partial

from exactplay.certificates.write import NotCertified, regret_certificate
from exactplay.numbers.text import show
from exactplay.report.document import Block, Heading, Paragraph, Picture, Pictures, labelled
from exactplay.report.evidence import describe_setup, matrices
from exactplay.report.expression import number
from exactplay.report.inline import prose
from exactplay.report.section import reproduce, shown_certificate
from exactplay.search.extreme import Extreme

_MOST_CHOICES = 60


def search_section(found: Extreme, command: str, picture_path: str | None) -> Iterator[Block]:
    """The regret found, how far it is known to be extreme, and the run that attains it."""
    setup, regret = found.run.setup, number(show(found.regret))
    extreme, side = ("greatest", "a lower") if found.goal == "max" else ("least", "an upper")
    horizon = f"Reg({number(show(setup.T))})" + " of the row player" * bool(found.opponent)
    yield Heading(1, f"The {extreme} regret on {setup.game}")
    if found.optimal:
        text = (
            f"The {extreme} {horizon} under {found.ranges_over} is {regret}, by a complete search."
        )
    else:
        text = f"One run has {horizon} = {regret}. This is only {side} bound on the {extreme} "
        text += f"regret, because {found.stopped}."
    kept = " The run goes on into a cycle that keeps this regret for ever." * found.cycle
    yield Paragraph([text + kept])
    yield labelled("Setup", *prose(describe_setup(setup)))
    yield from matrices(setup)
    choices = ", ".join(str(action + 1) for action in found.choices[:_MOST_CHOICES])
    choices += f", … ({len(found.choices):,} in all)" * (len(found.choices) > _MOST_CHOICES)
    yield labelled("Ties", f"They go, in turn, to {choices}." if choices else "None arises.")
    if picture_path:
        yield _picture(found, picture_path)
    yield from reproduce([command, f"exactplay run {setup.arguments()}"])
    try:
        certificate = regret_certificate(found.searched)
    except NotCertified as error:
        yield labelled("Certificate", f"There is none, because {error}.")
    else:
        limit = "It shows that this run attains the regret, and says nothing of other tiebreaks."
        yield labelled("Certificate", limit)
        yield shown_certificate(certificate)


def _picture(found: Extreme, path: str) -> Pictures:
    from exactplay.figures.canvas import render
    from exactplay.figures.curves import draw_regret

    svg = render([partial(draw_regret, runs={"": found.run})])
    return Pictures([Picture(path, "Regret", svg)], ["The regret of the run found."])
