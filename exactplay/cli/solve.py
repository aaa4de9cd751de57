"""`exactplay solve`: the value and optimal strategies of a constant-sum game."""

from collections.abc import Sequence
from fractions import Fraction

from exactplay.cli.options import GameText, Json, Literal
from exactplay.cli.output import DONE, print_fields, print_json
from exactplay.formats import load_game
from exactplay.games.equilibria import solve
from exactplay.numbers.text import brief, brief_vector, show

_MOST_LABELS = 12


def command(game: GameText, as_json: Json = False, literal: Literal = False) -> int:
    """Find the exact value and optimal strategies of a zero-sum or constant-sum game."""
    loaded = load_game(game, literal=literal)
    solution = solve(loaded)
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
    if not labels or len(labels) > _MOST_LABELS:
        return brief_vector(shares)
    return f"{brief_vector(shares)} on {', '.join(' '.join(label.split()) for label in labels)}"
