"""`exactplay solve`: the value and optimal strategies of a constant-sum game."""

from collections.abc import Sequence
from fractions import Fraction

from exactplay.cli.options import GameText, Json, Literal, with_timeout
from exactplay.cli.output import DONE, print_fields, print_json, progress
from exactplay.formats import load_game
from exactplay.games.equilibria import solve
from exactplay.numbers.text import brief, brief_vector, show
from exactplay.support.deadline import NEVER, Deadline
from exactplay.support.limits import SOLVE_SECONDS

_MOST_IN_A_VECTOR = 12


@with_timeout
def command(
    game: GameText, as_json: Json = False, literal: Literal = False, deadline: Deadline = NEVER
) -> int:
    """Find the exact value and optimal strategies of a zero-sum or constant-sum game."""
    loaded = load_game(game, literal=literal)
    with progress(f"solving, for at most {SOLVE_SECONDS} s"):
        solution = solve(loaded, timeout=deadline)
    if as_json:
        print_json(
            {
                "value": show(solution.value),
                "row": list(map(show, solution.row)),
                "column": list(map(show, solution.column)),
                "interior": solution.interior,
            }
        )
        return DONE
    print_fields(
        [
            ("game", " ".join((loaded.title or str(loaded)).split())),
            ("value", brief(solution.value)),
            ("row", _strategy(solution.row, loaded.row_labels)),
            ("column", _strategy(solution.column, loaded.column_labels)),
            ("interior", "yes" if solution.interior else "no"),
        ]
    )
    return DONE


def _strategy(shares: Sequence[Fraction], labels: Sequence[str] | None) -> str:
    """A short strategy as a vector, and a long one as the list of every action that it plays."""
    names = [" ".join(label.split()) for label in labels or ()]
    if len(shares) <= _MOST_IN_A_VECTOR:
        return brief_vector(shares) + (f" on {', '.join(names)}" if names else "")
    names = names or [f"action {i}" for i in range(1, len(shares) + 1)]
    played = [f"{name}: {brief(p)}" for name, p in zip(names, shares, strict=True) if p]
    return "\n".join([f"plays {len(played)} of {len(shares)} actions", *played]).replace(
        "\n", "\n" + " " * len("interior  ")
    )
