"""`exactplay search`: the greatest or least regret over every tiebreak rule."""

from typing import Annotated, Any

from typer import Option

from exactplay.cli.options import GameText, Horizon, Json, Literal, Start, Start2
from exactplay.cli.output import DONE, UNDECIDED, note, print_json, progress
from exactplay.numbers.text import show
from exactplay.search.extreme import Extreme, extreme_regret

Goal = Annotated[str, Option("--goal", metavar="max|min", help="The greatest regret or the least.")]
Seconds = Annotated[
    str | None, Option("--seconds", metavar="S", help="Stop searching after this long.")
]
MaxStates = Annotated[
    str | None,
    Option("--max-states", metavar="N", help="Stop after N states; the default fits in 2 GB."),
]
Beam = Annotated[
    str | None,
    Option("--beam", metavar="WIDTH", help="Keep this many states a round, for a bound; try 10."),
]


def command(
    game: GameText,
    start: Start = "e1",
    start2: Start2 = None,
    horizon: Horizon = "1000",
    goal: Goal = "max",
    seconds: Seconds = None,
    max_states: MaxStates = None,
    beam: Beam = None,
    literal: Literal = False,
    as_json: Json = False,
) -> int:
    """Find the greatest or least regret of Fictitious Play over every tiebreak rule."""
    with progress("searching") as update:
        found = extreme_regret(
            game,
            T=horizon,
            goal=goal,
            start=start,
            start2=start2,
            seconds=seconds,
            max_states=max_states,
            beam=beam,
            progress=update,
            literal=literal,
        )
    if as_json:
        print_json(_document(found))
    else:
        print(found)
    if found.optimal:
        return DONE
    advice = "try --beam 10 for a good bound, or use a smaller T or a larger budget"
    if beam is not None:
        advice = "a wider beam may do better, and a narrower one gets further in the same budget"
    note(f"undecided: {found.stopped}; {advice}")
    return UNDECIDED


def _document(found: Extreme) -> dict[str, Any]:
    return {
        "goal": found.goal,
        "regret": show(found.regret),
        "optimal": found.optimal,
        "stopped": found.stopped,
        "cycle": found.cycle,
        "states": found.states,
        "tiebreak": found.tiebreak,
        "choices": [action + 1 for action in found.choices],
        "curve": [[t, show(regret)] for t, regret in found.curve],
    }
