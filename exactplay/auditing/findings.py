"""What a suite says is wrong with a paper, and how much of that an audit bears out."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Any

from exactplay.claims.claim import Claim
from exactplay.claims.result import Result
from exactplay.claims.suite import Suite
from exactplay.support.errors import InputError, quote

CLASSES = ("false", "unproved", "wording")
PROVED_ANEW = "true, new proof"
STATUSES = ("false", PROVED_ANEW, "unproved", "wording")
FLAWS = {"slip": "a slip of the pen", "gap": "a gap in the proof"}
# In a suite's prose, [[id]] stands for whatever verdict that claim gets.
VERDICT_OF = re.compile(r"\[\[(\w[\w.-]*[A-Za-z][\w.-]*)\]\]")
_PROSE = ("change", "reading", "text", "uses")
_TEXTS = ("source", "place", "printed", "replacement", "figure", *_PROSE)


@dataclass(frozen=True)
class Finding:
    """A fault in one result of a paper: `kind` is `false`, `unproved` or `wording`.

    `claims` are the claims about it, or their ids, and `change` says in a sentence what to do.
    docs/reports.md explains the options. A suite lists its findings in `FINDINGS`.
    """

    source: str
    kind: str
    claims: Sequence[Claim | str]
    change: str = ""
    _: KW_ONLY
    place: str = ""
    printed: str = ""
    replacement: str = ""
    reading: str = ""
    text: str = ""
    local: bool = False
    figure: str = ""
    uses: str = ""

    def __post_init__(self) -> None:
        if self.kind not in CLASSES:
            raise InputError(f"unknown class {quote(self.kind)}; choose from {', '.join(CLASSES)}")
        for name in _TEXTS:
            if not isinstance(getattr(self, name), str):
                raise InputError(f"a finding's {name} must be text")
        if not self.source.strip():
            raise InputError("a finding's source names the result that it is about")
        claims = self.claims if isinstance(self.claims, list | tuple) else ()
        if not claims or not all(isinstance(claim, Claim | str) for claim in claims):
            raise InputError(f"the finding on {self.source} takes a list of claims, or their ids")

    @property
    def ids(self) -> list[str]:
        """The ids of its claims."""
        return [claim if isinstance(claim, str) else claim.id for claim in self.claims]


@dataclass(frozen=True)
class Judged:
    """A finding with the verdicts on its claims."""

    finding: Finding
    results: tuple[Result, ...]

    @property
    def source(self) -> str:
        """The result that it is about."""
        return self.finding.source

    @property
    def charged(self) -> list[Result]:
        """The claims that state the result itself: its printed forms, if it has any."""
        return [result for result in self.results if result.claim.printed] or list(self.results)

    @property
    def refutation(self) -> Result | None:
        """The first of those that was refuted. A refuted repair says nothing against a paper."""
        return next((result for result in self.charged if result.verdict == "refuted"), None)

    @property
    def kind(self) -> str:
        """The class that this audit supports."""
        unsupported = self.finding.kind == "false" and not self.refutation
        return "unproved" if unsupported else self.finding.kind

    @property
    def status(self) -> str:
        """What every page calls the result: its class, unless a main theorem is proved anew."""
        # Any other claim might be a weaker statement than the one that the paper makes.
        is_anew = any(result.claim.main for result in self.results) and all(
            is_for_every_n(result) and not result.claim.printed for result in self.results
        )
        return PROVED_ANEW if is_anew and self.finding.kind == "unproved" else self.kind

    @property
    def standing(self) -> list[Result]:
        """The claims that are meant to stand in its place."""
        others = (result for result in self.results if not result.claim.printed)
        return [result for result in others if result is not self.refutation]

    @property
    def is_mended(self) -> bool:
        """Whether the proofs that cite it are unharmed: it is local, and its repair is proved."""
        repaired = {result.verdict for result in self.standing} == {"proved"}
        return self.kind == "wording" or (self.finding.local and repaired)

    def to_json(self) -> dict[str, Any]:
        """The finding as JSON values."""
        status = {"status": self.status} if self.status != self.kind else {}
        return {"source": self.source, "class": self.kind, **status, "claims": self.finding.ids}


def is_for_every_n(result: Result) -> bool:
    """Whether it is proved at every size."""
    return result.verdict == "proved" and bool(re.match(r"every n([,;]|$)", result.scope or ""))


def judge(suite: Suite, results: Sequence[Result]) -> tuple[Judged, ...]:
    """The suite's findings, gravest first. One whose false statement was proved is left out."""
    require_findings(suite)
    by_id = {result.id: result for result in results}
    declared = [finding for finding in suite.findings if isinstance(finding, Finding)]
    judged = [
        Judged(finding, tuple(by_id[name] for name in finding.ids))
        for finding in declared or _from_flaws(results)
    ]
    kept = [
        one
        for one in judged
        if one.finding.kind != "false" or any(r.verdict != "proved" for r in one.charged)
    ]
    return tuple(sorted(kept, key=lambda one: (STATUSES.index(one.status), one.finding.local)))


def repair_of(result: Result, results: Sequence[Result]) -> Result | None:
    """The result on `X`, for `X.printed` or `X.part.printed`."""
    standing = {other.id: other for other in results if not other.claim.printed}
    name = result.id if result.claim.printed else ""
    while name := name.rpartition(".")[0]:
        if name in standing:
            return standing[name]
    return None


def _from_flaws(results: Sequence[Result]) -> Iterator[Finding]:
    """Without `FINDINGS`, it is `flaw=` on a printed claim that calls a paper wrong."""
    groups: dict[str, list[Result]] = {}
    for result in results:
        if result.claim.printed and result.claim.flaw and result.verdict == "refuted":
            groups.setdefault(result.claim.source or result.id, []).append(result)
    for source, group in groups.items():
        first, repairs = group[0].claim, filter(None, (repair_of(r, results) for r in group))
        ids = list(dict.fromkeys(result.id for result in (*group, *repairs)))
        change = f"It fails through {FLAWS[first.flaw or '']}."
        yield Finding(source, "false", ids, change, text=first.remark or "")


def require_findings(suite: Suite) -> None:
    """Refuse, before any long work, findings or prose that do not fit the suite."""
    findings = [finding for finding in suite.findings if isinstance(finding, Finding)]
    if len(findings) < len(suite.findings):
        raise InputError("FINDINGS lists findings, as made by exactplay.Finding")
    sources = [finding.source for finding in findings]
    if repeated := [source for source in sources if sources.count(source) > 1]:
        raise InputError(f"two findings are about {repeated[0]}")
    _require_what_is_named(suite, findings)
    try:
        TopologicalSorter(dict(suite.cites)).prepare()
    except CycleError as error:
        raise InputError(f"CITES goes round in a circle: {', '.join(error.args[1])}") from None


def _require_what_is_named(suite: Suite, findings: Sequence[Finding]) -> None:
    texts = [*suite.summary, *suite.notation, *(text for _, note in suite.notes for text in note)]
    texts += [getattr(finding, name) for finding in findings for name in _PROSE]
    named = [name for finding in findings for name in finding.ids]
    named += [name for text in texts for name in VERDICT_OF.findall(text)]
    known = {claim.id for claim in suite.claims}
    if unknown := [name for name in named if name not in known]:
        raise InputError(f"a finding or a note names {quote(unknown[0])}, which is not a claim")
    figures = {"", *(getattr(figure, "name", "") for figure in suite.figures)}
    if absent := [finding.figure for finding in findings if finding.figure not in figures]:
        raise InputError(f"a finding names the figure {quote(absent[0])}, which is not in FIGURES")
