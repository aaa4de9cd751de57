"""How far a hunt went, counting only the setups that met the claim's hypotheses."""

from dataclasses import dataclass, field
from typing import Any

from exactplay.claims.claim import Claim
from exactplay.claims.game_kinds import KINDS
from exactplay.claims.scope import span
from exactplay.dynamics.setup import ROOT_OF_ROUND
from exactplay.hunting.draws import Draft, names_of
from exactplay.numbers.text import brief, show

_OPPONENTS = "opponents that repeat pure or mixed moves"
_COMPARATORS = "comparators among the vertices, uniform, early iterates and random strategies"


@dataclass
class Reach:
    """Sets of what was seen, and the latest round of any run."""

    shapes: set[tuple[int, int]] = field(default_factory=set)
    kinds: set[str] = field(default_factory=set)
    rules: set[str] = field(default_factory=set)
    weights: set[Any] = field(default_factory=set)
    stepsizes: set[Any] = field(default_factory=set)
    also: set[str] = field(default_factory=set)
    horizon: int = 0

    def add(self, draft: Draft, reached: int) -> None:
        """Take in a run that was examined up to a round."""
        self.shapes.add(draft.frame.shape)
        self.kinds.add(draft.kind.name)
        self.rules.add(names_of(draft.frame)[0])
        self.weights.update(draft.values)
        if draft.frame.rule.has_stepsize:
            self.stepsizes.add(draft.eta)
        if draft.moves or draft.comparators:
            self.also.update(
                [_OPPONENTS] * bool(draft.moves), [_COMPARATORS] * bool(draft.comparators)
            )
        self.horizon = max(self.horizon, reached)

    def merge(self, other: "Reach") -> None:
        """Take in another's."""
        for name, seen in vars(other).items():
            setattr(
                self,
                name,
                max(self.horizon, seen) if name == "horizon" else getattr(self, name) | seen,
            )

    @property
    def sizes(self) -> list[int]:
        """The longer sides of the games."""
        return sorted({max(shape) for shape in self.shapes})

    def never(self, claim: Claim) -> list[str]:
        """What the claim covers and no run had."""
        missed = [f"any other n than {span(self.sizes)}"] * (claim.kind.name != "family")
        narrower = [
            k.name for k in KINDS.values() if k.is_within(claim.kind) and k.name not in self.kinds
        ]
        missed += [f"{name} games as such" for name in narrower]
        missed += ["a player with one action"] * (
            not claim.kind.square and claim.kind.name != "family"
        )
        if claim.on != "game":
            missed += [rule.name for rule in claim.rules if rule.name not in self.rules]
            changing = claim.eta == "any" and any(rule.has_stepsize for rule in claim.rules)
            missed += ["η = 1/√t"] * (changing and ROOT_OF_ROUND not in self.stepsizes)
            missed.append("later rounds")
        return [*missed, "payoffs outside that range"]

    def _ranges(self) -> dict[str, list[Any]]:
        sets = {
            "weights": {abs(w) for w in self.weights if w},
            "eta": {e for e in self.stepsizes if not isinstance(e, str)},
        }
        return {name: [min(values), max(values)] for name, values in sets.items() if values}

    def words(self, claim: Claim) -> str:
        """The reach in a sentence."""
        oblong = any(rows != columns for rows, columns in self.shapes)
        parts = [
            f"n = {span(self.sizes)}{' (wide and tall too)' * oblong}",
            f"{'/'.join(sorted(self.kinds))} games",
        ]
        names = {"weights": "weights", "eta": "η"}
        ranges = [
            f"{names[k]} from {brief(low)} to {brief(high)}"
            for k, (low, high) in self._ranges().items()
        ]
        runs = ["/".join(sorted(self.rules)), f"T up to {self.horizon:,} on the longest"]
        parts += ranges[:1] if claim.on == "game" else [*ranges, *runs]
        parts += sorted(self.also)
        return f"reach: {', '.join(parts)}; never drawn: {', '.join(self.never(claim))}"

    def to_json(self, claim: Claim) -> dict[str, Any]:
        """The reach as JSON values."""
        ranges = {name: list(map(show, ends)) for name, ends in self._ranges().items()}
        lists = {"sizes": self.sizes, "games": sorted(self.kinds), "algorithms": sorted(self.rules)}
        lists |= {"also": sorted(self.also)} if self.also else {}
        return lists | {"horizon": self.horizon, **ranges, "never_drawn": self.never(claim)}
