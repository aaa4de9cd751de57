"""A tiebreak that is written out: a script, and then a word that repeats or a table."""

import re

from exactplay.certificates.verifier.arithmetic import Refused, require, whole
from exactplay.certificates.verifier.strategies import TIEBREAKS


class WrittenTiebreak:
    """Read from text such as `script:2,3,repeat:1,2` or `table:1+2@1=2/1+2@2=1`."""

    def __init__(self, text: str) -> None:
        parts = re.split(r"(?:^|,)(script|repeat|table):", text)
        given = dict(zip(parts[1::2], parts[2::2], strict=True))
        endings = [name for name in parts[1::2] if name != "script"]
        fits = given and not parts[0] and parts[1::2] in (endings[:1], ["script", *endings[:1]])
        require(fits, "the tiebreak is unknown")
        self.script, self.word = (actions_in(given.get(name, "")) for name in ("script", "repeat"))
        halves = given["table"].split("/", 1) if "table" in given else []
        self.tables = [*map(read_choices, halves)]

    def takes(self, index: int, player: int, tied: list[int], before: int | None) -> int | None:
        """The choice at a run's tie of this index, from 0."""
        if index < len(self.script):
            return self.script[index]
        if self.word:
            return self.word[(index - len(self.script)) % len(self.word)]
        if not self.tables:
            return min(tied)
        listed = self.tables[-1 if player else 0]
        return listed.get((frozenset(tied), before), TIEBREAKS["stay"](tied, before, 0))


def actions_in(text: str) -> list[int]:
    return [whole(item) - 1 for item in re.split("[,+]", text)] if text else []


def read_choices(text: str) -> dict[tuple[frozenset[int], int | None], int]:
    table: dict[tuple[frozenset[int], int | None], int] = {}
    for entry in text.split(",") if text else ():
        tied, last, pick = re.split("[@=]", entry)
        key = frozenset(actions_in(tied)), whole(last) - 1
        require(key not in table, "a tiebreak's table repeats an entry", Refused)
        table[key] = whole(pick) - 1
    return table
