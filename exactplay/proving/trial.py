"""Trying what a proof assumed on real runs, before the proof is believed."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from exactplay.claims.claim import Claim, Frame
from exactplay.dynamics.setup import ROOT_OF_HORIZON
from exactplay.hunting.draws import Dealer
from exactplay.language.terms import Truth
from exactplay.proving.obligation import Key, Obligation
from exactplay.support.errors import BrokenModel, ExactplayError
from exactplay.symbolic.real import ENDLESS, Real
from exactplay.symbolic.soundness import Comparison
from exactplay.symbolic.world import SymbolicWorld

_DRAWS, _STRETCHES = 10, 10
# A larger game gets one run and not two, since a proof has many such frames.
_SMALL = 3
Premises = Iterable[tuple[Obligation, set[Key]]]


def real_runs(claim: Claim, frame: Frame, stretches: int, seed: str = "trial") -> Iterator[Real]:
    """Seeded runs in a frame, which need not meet the claim's `given`."""
    dealer = Dealer(claim, f"{seed}/{frame[1:]}")
    for _ in range(_DRAWS):
        draft = dealer.draft(frame, ENDLESS**2, narrower=False)
        if isinstance(draft.eta, str) and claim.eta != ROOT_OF_HORIZON:
            continue
        with suppress(ExactplayError):  # a family, or a rule, need not be defined everywhere
            yield Real(
                draft.quick_setup(), claim.kind, draft.values, stretches, dealer.comparators(frame)
            )


def faults(
    world: SymbolicWorld, premises: Premises, real: Real, every: bool = False
) -> Iterator[str]:
    """What some obligations assume and a run contradicts, in one round of it or in `every` one."""
    seen: dict[int, Comparison] = {}
    for obligation, used in premises:
        rounds = obligation.scene.rounds(real)
        for now in rounds if every else rounds[len(rounds) // 2 :][:1]:
            comparison = seen[now] = seen.get(now) or Comparison(world, real.at(now))
            given, *always = obligation.always
            facts = [(f"what defines its {obligation.name} case", truth) for truth in always]
            if comparison.is_true(given):
                known = obligation.assumptions.items()
                facts += [(key.words, truth) for key, truth in known if key in used]
            for fault in comparison.faults(facts, obligation.scene.places):
                yield f"{fault}, seen from round {now} of {real.world.setup}"


def try_on_runs(world: SymbolicWorld, given: Truth, premises: Premises) -> None:
    """Raise BrokenModel if a few runs contradict a proof. Runs that meet `given` are preferred."""
    fitting, others, premises = list[Real](), list[Real](), list(premises)
    wanted = 2 if max(world.frame.shape) <= _SMALL else 1
    for real in real_runs(world.claim, world.frame, _STRETCHES):
        (fitting if Comparison(world, real).is_true(given) else others).append(real)
        if len(fitting) == wanted:
            break
    for real in islice([*fitting, *others], wanted):
        for fault in faults(world, premises, real):
            raise BrokenModel(f"a real run contradicts the proof of {world.claim.id} in {fault}")
