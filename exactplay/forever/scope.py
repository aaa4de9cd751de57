"""The setups that a search for ever covers."""

from dataclasses import replace

from exactplay.dynamics.pattern import NO_HORIZON
from exactplay.dynamics.setup import Setup, read_setup
from exactplay.formats import load_game
from exactplay.rules.names import ANY
from exactplay.search.graph import has_graph
from exactplay.support.errors import InputError

_COVERS = (
    "-T inf covers plain FP (moves at once, y⁰ = 0, no other opponent) "
    "in zero-sum and constant-sum games with rational payoffs"
)


def read_covered(game: object, literal: bool, alternate: bool, **options: object) -> Setup:
    """The setup, with no horizon; or an error that says what is covered."""
    try:
        loaded = load_game(game, literal=literal)
    except InputError as error:
        raise InputError(f"{error}; {_COVERS}") from None
    if loaded.constant_sum is None:
        raise InputError(f"{_COVERS}, and {loaded} is general-sum; give a finite T")
    if not (isinstance(options["opponent"], str) and options["opponent"] == ANY):
        setup = read_setup(loaded, T=1, literal=literal, alternate=alternate, **options)
        if has_graph(setup) and setup.accelerator:
            return replace(setup, T=NO_HORIZON)
    raise InputError(f"{_COVERS}; for any other rule or setup, give a finite T")
