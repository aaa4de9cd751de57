"""Calling a rule's function: on unknowns for its program, and on a round's numbers to check it."""

import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from operator import itemgetter
from types import FrameType

from exactplay.language.calling import Function, Impure, UserFunction, place
from exactplay.language.escapes import Unfollowed
from exactplay.language.paths import Recording, explore, merged, outcomes
from exactplay.language.vectors import operand
from exactplay.record.evaluate import Evaluation, Source, Value
from exactplay.record.tree import (
    FAULT,
    Length,
    Node,
    Slot,
    Substitution,
    given,
    make,
    nodes,
)
from exactplay.rules.learner import Learner
from exactplay.rules.program import Program
from exactplay.support.errors import InputError


class Original:
    """A rule's function as it stood when it was recorded, for a player with n actions."""

    def __init__(
        self,
        step: Function,
        memory: Mapping[str, object],
        parameters: Mapping[str, object],
        sizes: tuple[int, int],
    ) -> None:
        self.user, self.parameters, self.sizes = UserFunction(step, memory), parameters, sizes
        self._recording = Recording()
        self.initial = self._first_values(memory, "me")
        self.inputs = _inputs(sizes) | {
            f"{who}.{name}": given(Slot(f"{who}.{name}"), _length(v))
            for who, values in (
                ("me", self.initial),
                ("other", self._first_values(memory, "other")),
            )
            for name, v in values.items()
        }
        # The round at which a run is next to be compared with the function.
        self.due = 1
        self.program = self.user.use(self._recorded)
        if self.user.use(self._recorded) != self.program:
            raise Impure(place(step), "it does not do the same in each call")

    def _first_values(self, memory: Mapping[str, object], who: str) -> dict[str, Node]:
        learner, found = Learner(_inputs(self.sizes), (), who), {}
        for name, value in memory.items():
            user = UserFunction(value) if callable(value) else self.user

            def first(user: UserFunction = user, value: object = value) -> Node:
                paths = explore(
                    lambda: operand(user(learner) if callable(value) else value),
                    own=self._recording,
                )
                return outcomes(paths) and merged(paths, lambda node: node)  # type: ignore[return-value]

            found[name] = user.use(first)
        return found

    def _once(self) -> dict[str, Node]:
        me = Learner(self.inputs, self.initial)
        x = self.user(me, **self.parameters)
        kept = {name: _shaped(me._memory[name], v.size, name) for name, v in self.initial.items()}
        return kept | {"x": _shaped(x, self.sizes[0], "the strategy that a rule returns")}

    def _recorded(self) -> Program:
        paths = explore(self._once, own=(recording := Recording()))
        outputs = {name: merged(paths, itemgetter(name)) for name in outcomes(paths)[0]}
        # A division whose result goes unused may still raise, and the rule may act on that.
        used = set(nodes(*outputs.values()))
        if idle := [when for when, step in recording.faults if step and step not in used]:
            outputs["x"] = make("where", (make("any", tuple(idle)), FAULT, outputs["x"]))
        if any(node.op == "best_response" for node in nodes(*self.initial.values())):
            raise ValueError("a memory cannot begin with a best response")
        *memory, strategy = map(_with_choosers(outputs, self.sizes), outputs.values())
        sized = self._recording.sized_at if recording.sized_at is None else recording.sized_at
        return Program(self.initial, dict(zip(outputs, memory, strict=False)), strategy, sized)

    def on_numbers(self, source: Source, t: int) -> dict[str, Value] | None:
        """The outputs that the function gives in choosing round t; None if it cannot say."""
        values = Evaluation(source)

        def work() -> dict[str, Value] | None:
            (path,) = explore(self._once, own=Recording(values))
            # The program computes only the side of a `where` that it needs, and so may get by.
            if path.error and not isinstance(path.error, ArithmeticError | ValueError):
                raise path.error
            return path.outcome and {name: values(node) for name, node in path.outcome.items()}

        return self.user.use(work, f", in choosing round {t}")

    def blame(self, source: Source, t: int, problem: str) -> InputError:
        """The error that the function raises in choosing round t, or else `problem` at its end."""
        code, when = self.user.function.__code__, f", in choosing round {t}"
        line = code.co_firstlineno

        def watch(frame: FrameType, event: str, _: object) -> None:
            nonlocal line
            is_ours = (frame.f_code.co_filename, frame.f_code.co_name) == (
                code.co_filename,
                code.co_name,
            )
            line = frame.f_lineno if event == "return" and is_ours else line

        def again() -> None:
            for path in explore(self._once, own=Recording(Evaluation(source))):
                if path.error:
                    raise path.error

        profiler: Callable[..., object] | None = sys.getprofile()
        sys.setprofile(watch)
        try:
            with suppress(Unfollowed):
                # Round 0 comes from the memory's first values, not from the function.
                if t:
                    self.user.use(again, when)
        except InputError as error:
            return error
        finally:
            sys.setprofile(profiler)
        return InputError(f"{code.co_filename}, line {line}{when}: {problem}")


def _length(node: Node) -> Length | None:
    return node.sort if isinstance(node.sort, Length) else None


def _inputs(sizes: tuple[int, int]) -> dict[str, Node]:
    named = {name: given(Slot(name)) for name in ("eta", "t")}
    for player, who in enumerate(("me", "other")):
        names = (f"{who}.{quantity}" for quantity in ("x", "y", "payoff", "start"))
        named |= {name: given(Slot(name), Length(sizes[player], player)) for name in names}
    return named


def _shaped(value: object, size: int, what: str) -> Node:
    if value is None or (node := operand(value)).size != size:
        raise TypeError(
            f"{what} must be {f'a vector of {size} numbers' if size else 'a single number'}"
        )
    return node


def _with_choosers(outputs: Mapping[str, Node], sizes: tuple[int, int]) -> Substitution:
    """Marks the other player's best responses: those of its length, or only ever played against."""
    ours = set(outputs.values())
    for node in nodes(*ours):
        ours.update(() if node.op == "payoffs" and not node.data.player else node.args)

    def marked(rebuilt: Substitution, node: Node) -> Node | None:
        if node.op != "best_response":
            return None
        if node.size not in sizes:
            raise ValueError("best_response takes a score for each action of one player")
        theirs = node.size != sizes[0] or node not in ours
        return make(node.op, (rebuilt(node.args[0]),), 1 if theirs else None)

    return Substitution(marked)
