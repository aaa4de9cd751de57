"""Putting reports on disk. No file is replaced until all of them are complete."""

import json
import operator
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from exactplay.certificates.check import verify
from exactplay.certificates.write import NotCertified, certificate_text
from exactplay.claims.result import Result
from exactplay.dynamics.setup import Setup
from exactplay.figures.diagram import as_svg
from exactplay.report.definitions import definitions, rules_played, written_by
from exactplay.report.document import (
    Block,
    Fold,
    Graph,
    Listing,
    Pictures,
    unfolded,
)
from exactplay.report.markdown import markdown
from exactplay.report.overview import draw, erratum, overview, plots_of
from exactplay.report.search import search_section
from exactplay.report.section import Context
from exactplay.report.tex import document, fragment
from exactplay.report.verdicts import rechecking, verdicts
from exactplay.search.extreme import Extreme
from exactplay.support.errors import InputError
from exactplay.support.files import replacing
from exactplay.support.workers import Pool

if TYPE_CHECKING:
    from exactplay.auditing.audit import Audit

PathLike = str | os.PathLike[str]
_CERTIFICATES = "certificates"


def require_report_path(path: PathLike) -> None:
    """Refuse, before any long work, a name that a report cannot be written to."""
    target = Path(path)
    if target.suffix.lower() not in (".html", ".md", ".tex"):
        raise InputError(f"cannot report to {path}: its name must end in .html, .md or .tex")
    if os.path.isdir(target):
        raise InputError(f"cannot write {path}: it is a folder")
    require_folder(target.parent)


def require_folder(folder: Path) -> None:
    """Refuse a folder that cannot be made or written to."""
    nearest = next((p for p in (folder, *folder.parents) if os.path.exists(p)), folder)
    if not os.path.isdir(nearest) or not os.access(nearest, os.W_OK):
        raise InputError(f"cannot write to {folder}: {nearest} is not a writable folder")


def write_report(
    results: Sequence[Result],
    path: PathLike,
    *,
    command: str,
    suite_path: str | None,
    setup: Setup | None = None,
    saved: Mapping[str, Path] | None = None,
) -> None:
    """Write a section on each result, whatever its verdict. `command` is what produced them.

    `setup` is the one run that they are about, and `saved` has their certificates' files, by id.
    """
    require_report_path(path)
    target, saved = Path(path), dict(saved or {})
    beside = {}
    # LaTeX has no room for a certificate.
    for result in results if target.suffix.lower() == ".tex" else ():
        if result.certificate and result.id not in saved:
            saved[result.id] = file = target.with_name(f"{target.stem}.{result.id}.json")
            beside[file.name] = _encoded(certificate_text(result.certificate))
    filed = {name: Path(os.path.relpath(file, target.parent)) for name, file in saved.items()}
    context = Context(results, suite_path, _picture_stem(target), filed)
    blocks = list(verdicts(context, setup))
    played = rules_played(results, setup)
    blocks += definitions(played, markdown(_without_certificates(blocks)))
    _write_one([*blocks, *rechecking(context, command, played, setup)], target, beside)


def write_search_report(extreme: Extreme, path: PathLike, *, command: str) -> None:
    """Write a section on the greatest or least regret that a search found."""
    require_report_path(path)
    stem = _picture_stem(Path(path))
    blocks = list(search_section(extreme, command, stem and f"{stem}regret.svg"))
    said = markdown(_without_certificates(blocks))
    _write_one([*blocks, *definitions(rules_played((), extreme.run.setup), said)], Path(path), {})


def write_audit(audit: "Audit", folder: Path, pool: Pool | None = None) -> list[str]:
    """Write an audit's files into a folder, and return their paths within it."""
    certificates = {
        f"{_CERTIFICATES}/{result.id}.json": _encoded(certificate_text(result.certificate))
        for result in audit.results
        if result.certificate
    }
    plots = plots_of(audit)
    jobs: list[Callable[[], bytes | str | None]] = [
        partial(_confirm, *item) for item in certificates.items()
    ]
    jobs += [partial(draw, plot) for plot in plots.values()]
    outcomes = (pool or Pool()).map(operator.call, jobs)
    drawn = dict(zip(plots, [svg for svg in outcomes if svg is not None], strict=True))
    blocks = list(overview(audit, _CERTIFICATES, drawn))
    texts = {
        "audit.html": _page(blocks),
        "audit.md": markdown(_without_certificates(blocks)),
        "erratum.tex": document(list(erratum(audit))),
        "audit.json": json.dumps(audit.to_json(), indent=2, ensure_ascii=False) + "\n",
    }
    files = (
        {name: _encoded(text) for name, text in texts.items()} | certificates | _pictures(blocks)
    )
    _write_all(files, folder)
    return list(files)


def _confirm(name: str, content: bytes) -> None:
    """Have the verifier read a certificate's very bytes, on whichever machine this runs."""
    with TemporaryDirectory(prefix="exactplay-") as scratch:
        (path := Path(scratch, "certificate.json")).write_bytes(content)
        if not (checked := verify(path)):
            raise NotCertified(f"the verifier did not accept {name}: {checked.reason}")


def _without_certificates(blocks: Sequence[Block]) -> list[Block]:
    """Markdown links to the certificates, which the page has to carry with it."""
    return [
        replace(block, blocks=_without_certificates(block.blocks))
        if isinstance(block, Fold)
        else block
        for block in blocks
        if not (isinstance(block, Listing) and block.summary)
    ]


def _picture_stem(target: Path) -> str | None:
    return None if target.suffix.lower() == ".tex" else f"{target.stem}."


def _write_one(blocks: Sequence[Block], target: Path, beside: dict[str, bytes]) -> None:
    writer = {".html": _page, ".md": markdown, ".tex": fragment}[target.suffix.lower()]
    beside = beside | (_pictures(blocks) if writer is markdown else {})
    _write_all({target.name: _encoded(writer([*blocks, written_by()]))} | beside, target.parent)


def _page(blocks: Sequence[Block]) -> str:
    from exactplay.report.page import page

    return page(blocks)


def _encoded(text: str) -> bytes:
    # A file name that is not UTF-8 reaches a command line as lone surrogates.
    return text.encode(errors="replace")


def _pictures(blocks: Iterable[Block]) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    for block in unfolded(blocks):
        if isinstance(block, Pictures):
            files |= {picture.path: picture.svg for picture in block.pictures}
        elif isinstance(block, Graph):
            files[block.path] = as_svg(block.diagram)
    return files


def _write_all(files: Mapping[str, bytes], folder: Path) -> None:
    with ExitStack() as pending:
        for name, content in files.items():
            pending.enter_context(replacing(folder / name)).write_bytes(content)
