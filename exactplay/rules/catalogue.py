"""Finding a rule by name: one of ours, or `mine.py:NAME`."""

import re
from pathlib import Path

from exactplay.rules.names import BUILT_IN, DEFAULT
from exactplay.rules.rule import BuiltIn, Rule, built_in_named
from exactplay.support.errors import InputError, quote

# Those whose record a user's rule may turn out to have, and so share their tuned loops.
_ACCELERATED = BUILT_IN[:3]


def read_rule(given: object) -> Rule:
    """A Rule as it is, or the one that a name such as `rm+` or `mine.py:NAME:alpha=1/2` means."""
    if isinstance(given, Rule):
        return given
    given = DEFAULT if given is None else given
    if callable(given):
        raise InputError(f"mark {getattr(given, '__name__', 'the function')} with @rule")
    if isinstance(given, str) and given in BUILT_IN:
        return built_in_named(given)
    if not (own := re.fullmatch(r"(.+\.py):(\w+)(?::(.*))?", str(given))):
        choices = ", ".join(BUILT_IN)
        raise InputError(f"unknown algorithm {quote(given)}; choose from {choices} or mine.py:NAME")
    from exactplay.support.user_files import execute

    rules = {k: v for k, v in vars(execute(Path(own[1]), "rule")).items() if isinstance(v, Rule)}
    if own[2] not in rules:
        known = f"it has {', '.join(rules)}" if rules else "mark a function with @rule"
        raise InputError(f"{own[1]} has no rule {own[2]}; {known}")
    pairs = [item.partition("=") for item in own[3].split(",")] if own[3] else []
    return rules[own[2]](**{name.strip(): value for name, _, value in pairs})


def accelerator(rule: Rule, shape: tuple[int, int], symmetric: bool) -> str | None:
    """The tuned loop that plays exactly as the rule does in such a game, if there is one."""
    if isinstance(rule, BuiltIn):
        return rule.accelerator
    programs = rule.programs(shape, symmetric)
    alike = (
        o for o in map(built_in_named, _ACCELERATED) if o.programs(shape, symmetric) == programs
    )
    return next((ours.accelerator for ours in alike), None)
