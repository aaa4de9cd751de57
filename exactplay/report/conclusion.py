"""The sentences that open a report, computed from its verdicts."""

from collections.abc import Iterable, Iterator, Sequence

from exactplay.auditing.findings import is_for_every_n, repair_of
from exactplay.claims.result import Result
from exactplay.report.document import counted
from exactplay.report.section import name_of, short_scope, support, title_of

# What is said of one statement, and of several.
_OUTCOMES = {
    "proved": ("is proved over a stated scope", "are proved, each over a stated scope"),
    "held": (
        "held in the cases examined but is not proved",
        "held in the cases examined but are not proved",
    ),
    "refuted": ("is refuted", "are refuted"),
    "untested": ("is untested", "are untested"),
    "not-applicable": ("does not apply to the setup", "do not apply to the setup"),
    "undecided": ("is undecided", "are undecided"),
}
_FLAW_NAMES = {
    "gap": "False as printed, through a gap in the proof",
    "slip": "False as printed, through a slip of the pen",
    None: "False as printed, and not classed as either",
}


def conclusion(results: Sequence[Result]) -> list[str]:
    """Paragraphs on the main theorems, on what should stand, and on what is false as printed."""
    if len(results) == 1:
        return [_alone(results[0])]
    paragraphs = (" ".join(part(results)) for part in (_main_theorems, _standing, _printed))
    return [*filter(None, paragraphs), *_flaws(results)]


def _alone(result: Result) -> str:
    name = title_of(result)
    if result.verdict == "held":
        return f"{name} held in the {counted(result.checked, 'case')} examined, and is not proved."
    detail = short_scope(result) if result.verdict == "proved" else support(result)
    return f"{name} is {result.verdict}{f' ({detail})' if detail else ''}."


def main_results(results: Sequence[Result]) -> list[Result]:
    """The main theorems, and their printed forms."""
    return [r for r in results if r.claim.main or _repairs_main(r, results)]


def main_news(main: Sequence[Result]) -> str:
    """One sentence on them all, which gives the worst news."""
    refuted = [result for result in main if result.verdict == "refuted"]
    if any(not result.claim.printed for result in refuted):
        return "A main theorem is refuted."
    if refuted:
        return "A main theorem is refuted as printed."
    if any(result.verdict not in ("proved", "held") for result in main):
        return "No main theorem is refuted, but not every one was decided."
    if all(map(is_for_every_n, main)):
        subjects = {1: "The main theorem is", 2: "Both main theorems are"}
        return f"{subjects.get(len(main), 'Every main theorem is')} true."
    openings = {1: "The main theorem is not", 2: "Neither main theorem is"}
    return f"{openings.get(len(main), 'No main theorem is')} refuted."


def _main_theorems(results: Sequence[Result]) -> Iterator[str]:
    if not (main := main_results(results)):
        return
    refuted = [result for result in main if result.verdict == "refuted"]
    yield main_news(main)
    yield from map(_alone, [*refuted, *(result for result in main if result not in refuted)])
    if any(result.claim.source and not result.claim.printed for result in main):
        yield "Each verdict is on the statement as this report words it."


def _repairs_main(result: Result, results: Sequence[Result]) -> bool:
    repair = repair_of(result, results)
    return repair is not None and repair.claim.main


def _standing(results: Sequence[Result]) -> Iterator[str]:
    standing = [result for result in results if not result.claim.printed]
    if standing:
        meant = " meant to stand" if len(standing) < len(results) else ""
        yield f"Of the {counted(len(standing), 'statement')}{meant}, {_tally(standing)}."
        yield from _bare(standing)


def _printed(results: Sequence[Result]) -> Iterator[str]:
    printed = [result for result in results if result.claim.printed]
    refuted = [result for result in printed if result.verdict == "refuted"]
    if printed:
        yield f"Of the {counted(len(printed), 'statement')} taken as printed, {_tally(printed)}."
    yield from _bare(printed)
    repairs = {repair.id: repair for r in refuted if (repair := repair_of(r, results))}
    if repairs:
        yield f"Of the {counted(len(repairs), 'repair')}, {_tally(list(repairs.values()))}."
    if unrepaired := [result for result in refuted if not repair_of(result, results)]:
        yield f"No repair was examined for {_ids(unrepaired)}."


def _flaws(results: Sequence[Result]) -> Iterator[str]:
    refuted = [r for r in results if r.claim.printed and r.verdict == "refuted"]
    if any(result.claim.flaw for result in refuted):
        for flaw, name in _FLAW_NAMES.items():
            if group := [result for result in refuted if result.claim.flaw == flaw]:
                yield f"{name}: {'; '.join(dict.fromkeys(map(name_of, group)))}."


def _tally(results: Sequence[Result]) -> str:
    """How many have each verdict. Those that call for a look are named."""
    usual = ("refuted",) if results[0].claim.printed else ("proved", "held")
    parts = []
    for verdict in dict.fromkeys([*usual, *_OUTCOMES]):
        if group := [result for result in results if result.verdict == verdict]:
            names = "" if verdict in usual else f" ({_ids(group)})"
            parts.append(f"{len(group)} {_OUTCOMES[verdict][len(group) > 1]}{names}")
    return "; ".join(parts)


def _bare(results: Sequence[Result]) -> Iterator[str]:
    if bare := [r for r in results if r.verdict == "refuted" and r.witness and r.witness.bare]:
        yield f"No run is known to reach the state that refutes {_ids(bare)}."


def _ids(results: Iterable[Result]) -> str:
    return ", ".join(result.id for result in results)
