"""What rests on what: how a fault travels along the citations in a paper's proofs."""

from collections.abc import Iterable, Sequence
from graphlib import TopologicalSorter

from exactplay.auditing.findings import Judged


class Reliance:
    """The part of a paper that rests on a fault. A mended fault goes no further."""

    def __init__(
        self, cites: Iterable[tuple[str, Sequence[str]]], findings: Sequence[Judged]
    ) -> None:
        cited = dict(cites)
        self.faults = {one.source: one.kind for one in findings if not one.is_mended}
        # For each result, the faults behind it and the results through which they reach it.
        self._behind: dict[str, set[str]] = {}
        for name in TopologicalSorter(cited).static_order():
            harmed = [c for c in cited.get(name, ()) if c in self.faults or self._behind[c]]
            self._behind[name] = {*harmed, *(far for c in harmed for far in self._behind[c])}
        # (cited, citing), without the arrows that follow from others.
        self.arrows = [
            (source, name)
            for name, sources in cited.items()
            for source in dict.fromkeys(sources)
            if source in self._behind[name] and not any(source in self._behind[s] for s in sources)
        ]

    @property
    def roots(self) -> list[str]:
        """The faults that reach another result and that no earlier fault accounts for.

        A gap in an earlier proof does not account for a statement's being false.
        """

        def is_inherited(name: str) -> bool:
            earlier = {self.faults.get(source) for source in self._behind.get(name, ())}
            return bool(earlier & {"false", self.faults[name]})

        return [name for name in self.faults if self.reached_by(name) and not is_inherited(name)]

    def reached_by(self, fault: str) -> list[str]:
        """The results whose proofs rest on it, each after those that it cites."""
        return [name for name, behind in self._behind.items() if fault in behind]

    def faults_behind(self, name: str) -> list[str]:
        """The faults on which a result's proof rests."""
        return [fault for fault in self.faults if fault in self._behind.get(name, ())]
