"""`exactplay show`: a game as it was read."""

import warnings

from exactplay.cli.options import GameText, Json, Literal
from exactplay.cli.output import DONE, print_fields, print_json
from exactplay.formats import load_game
from exactplay.games.game import kind_of, payoff_table
from exactplay.numbers.text import show
from exactplay.support.display import plain
from exactplay.support.errors import InputNote


def command(game: GameText, as_json: Json = False, literal: Literal = False) -> int:
    """Print a game as it was read: its kind, labels, both players' payoffs and any notes."""
    with warnings.catch_warnings(record=True, action="always", category=InputNote) as caught:
        loaded = load_game(game, literal=literal)
    notes = list(dict.fromkeys(str(warning.message) for warning in caught))
    if as_json:
        print_json(
            {
                "title": loaded.title,
                "shape": loaded.shape,
                "kind": kind_of(loaded).split()[1],
                "skew": loaded.is_skew,
                "row_labels": loaded.row_labels,
                "column_labels": loaded.column_labels,
                "A": [list(map(show, row)) for row in loaded.A],
                "B": [list(map(show, row)) for row in loaded.B],
                "notes": notes,
            }
        )
        return DONE
    fields = [("title", loaded.title)] if loaded.title else []
    fields += [("game", kind_of(loaded) + ", skew" * loaded.is_skew)]
    print_fields((name, plain(text)) for name, text in [*fields, *(("note", n) for n in notes)])
    table = payoff_table(loaded)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    print("", *("   ".join(map(str.rjust, line, widths)) for line in table), sep="\n")
    return DONE
