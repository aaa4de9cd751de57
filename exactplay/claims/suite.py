"""Finding claims: in a user's file, or in the suites that are installed."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType
from typing import Any

from exactplay.claims.claim import Claim
from exactplay.support.errors import InputError, quote
from exactplay.support.user_files import execute

# Suites in the first group make up the default one; those in the second are asked for by name.
ENTRY_POINT, NAMED_ENTRY_POINT = "exactplay.suites", "exactplay.named_suites"
_DECLARATIONS: dict[str, tuple[type, ...]] = {"CITATION": (str,)}
_DECLARATIONS |= dict.fromkeys(("READINGS", "FIGURES", "SECTIONS", "EDITIONS"), (list, tuple))
_DECLARATIONS |= {"FINDINGS": (list, tuple), "CITES": (dict,), "NOTES": (dict,)}


@dataclass(frozen=True)
class Suite:
    """Claims in order, with what a report says about them as a whole."""

    claims: tuple[Claim, ...]
    title: str
    citation: str = ""
    readings: tuple[str, ...] = ()
    path: str | None = None
    figures: tuple[object, ...] = ()
    # The claims of earlier releases, by which their sweep files are recognised.
    editions: tuple[Any, ...] = ()
    findings: tuple[object, ...] = ()
    # Each result of the paper, with the results that its printed proof uses.
    cites: tuple[tuple[str, tuple[str, ...]], ...] = ()
    summary: tuple[str, ...] = ()
    notation: tuple[str, ...] = ()
    # Further sections of the report: a heading, and its paragraphs.
    notes: tuple[tuple[str, tuple[str, ...]], ...] = ()


SuiteRef = Suite | ModuleType | str | os.PathLike[str] | None
ClaimRef = Claim | str


def load_suite(suite: SuiteRef = None) -> Suite:
    """The suite in a file or module, or of a name; by default, the installed ones together."""
    if isinstance(suite, Suite):
        return suite
    if suite is None:
        return _installed()
    if isinstance(suite, ModuleType):
        return _gather([suite], None)
    if not Path(suite).is_file() and os.fspath(suite) in suite_names():
        return _named(os.fspath(suite))
    return _gather([execute(Path(suite), "suite")], os.fspath(suite))


def find_claims(wanted: ClaimRef | Sequence[ClaimRef], suite: SuiteRef = None) -> list[Claim]:
    """Look claims up by id: in the given suite first, then in the installed ones."""
    items = [wanted] if isinstance(wanted, Claim | str) else list(wanted)
    known: dict[str, Claim] = {}
    if any(isinstance(item, str) for item in items):
        known = {c.id: c for source in (None, suite) for c in load_suite(source).claims}
        if any(isinstance(item, str) and item not in known for item in items):
            known = {c.id: c for name in suite_names() for c in _named(name).claims} | known
    for item in items:
        if not isinstance(item, Claim) and item not in known:
            near = get_close_matches(str(item), known, n=1)
            hint = f"did you mean {near[0]}?" if near else "`exactplay claims` lists them"
            raise InputError(f"unknown claim {quote(item)}; {hint}")
    claims = [item if isinstance(item, Claim) else known[item] for item in items]
    for claim in claims:
        claim.refresh()
    return claims


@cache
def _installed() -> Suite:
    points = sorted(entry_points(group=ENTRY_POINT), key=lambda point: point.name)
    return _gather([point.load() for point in points], None)


@cache
def suite_names() -> list[str]:
    """The installed suites that are not part of the default one."""
    return sorted(entry_points(group=NAMED_ENTRY_POINT).names)


@cache
def _named(name: str) -> Suite:
    return _gather([entry_points(group=NAMED_ENTRY_POINT)[name].load()], name)


def _gather(modules: Sequence[ModuleType], path: str | None) -> Suite:
    claims = _claims_of(modules, path)
    for module in modules:
        for name, kind in _DECLARATIONS.items():
            if not isinstance(getattr(module, name, kind[0]()), kind):
                raise InputError(f"{path or 'the suite'}: {name} must be a {kind[0].__name__}")
    names = [(m.__doc__ or m.__name__.removeprefix("suite:")).strip() for m in modules]
    return Suite(
        claims,
        title="; ".join(name.partition("\n")[0].rstrip(".") for name in names),
        citation=" ".join(getattr(module, "CITATION", "") for module in modules).strip(),
        readings=_listed(modules, "READINGS"),
        path=path,
        editions=_listed(modules, "EDITIONS"),
        figures=_listed(modules, "FIGURES"),
        findings=_listed(modules, "FINDINGS"),
        cites=_named_texts(modules, "CITES"),
        summary=tuple(t for m in modules for t in _texts(getattr(m, "SUMMARY", ()), "SUMMARY")),
        notation=tuple(t for m in modules for t in _texts(getattr(m, "NOTATION", ()), "NOTATION")),
        notes=_named_texts(modules, "NOTES"),
    )


def _claims_of(modules: Sequence[ModuleType], path: str | None) -> tuple[Claim, ...]:
    claims = tuple(dict.fromkeys(claim for module in modules for claim in _claims_in(module)))
    if not claims:
        raise InputError(f"{path or 'the suite'} defines no claims; mark a function with @claim")
    for claim in claims:
        claim.refresh()
    ids = [claim.id for claim in claims]
    if repeated := [name for name in ids if ids.count(name) > 1]:
        raise InputError(f"two claims have the id {repeated[0]}")
    return claims


def _listed(modules: Sequence[ModuleType], name: str) -> tuple[Any, ...]:
    return tuple(item for module in modules for item in getattr(module, name, ()))


def _texts(value: object, name: str) -> tuple[str, ...]:
    texts = tuple(value) if isinstance(value, list | tuple) else (value,)
    if not all(isinstance(text, str) for text in texts):
        raise InputError(f"{name} may hold only text")
    return tuple(map(str, texts))


def _named_texts(
    modules: Sequence[ModuleType], name: str
) -> tuple[tuple[str, tuple[str, ...]], ...]:
    entries = (entry for module in modules for entry in getattr(module, name, {}).items())
    return tuple((_texts([key], name)[0], _texts(value, name)) for key, value in entries)


def _claims_in(module: ModuleType) -> Iterator[Claim]:
    for section in getattr(module, "SECTIONS", None) or ():
        yield from _claims_in(section)
    yield from (value for value in vars(module).values() if isinstance(value, Claim))
