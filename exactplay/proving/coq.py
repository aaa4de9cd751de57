"""Asking Coq whether a theorem is proved, from nothing but the standard library's reals."""

import re
import shutil
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from textwrap import dedent, shorten

from exactplay.support.errors import quote

# What the standard library's real numbers, with their sqrt, exp and ln, rest on. The library's
# own name comes before each: Coq up to version 8.20, and Stdlib in Rocq 9.
REAL_AXIOMS = (
    "Reals.ClassicalDedekindReals.sig_forall_dec",
    "Reals.ClassicalDedekindReals.sig_not_dec",
    "Logic.FunctionalExtensionality.functional_extensionality_dep",
    "Logic.Classical_Prop.classic",
)
# Each program, and the subcommand of `rocq` that replaces it.
_PROGRAMS = {"coqc": "compile", "coqdep": "dep", "coqchk": "check"}
# The logical name of the folder. It keeps the full names of a user's axioms apart from Coq's.
_ROOT = "Checked"
_WATCH_SECONDS = 0.2
_WORD = r"[^\W\d][\w']*"


@dataclass(frozen=True)
class Checked:
    """Coq's answer on one theorem. `statement` is as Coq prints it, and empty unless accepted."""

    accepted: bool
    statement: str = ""
    reason: str = ""


class _Refused(Exception):
    """The theorem is not accepted, for the reason given."""


def available() -> bool:
    """Whether Coq or Rocq is on the PATH."""
    return _has_old_names() or bool(shutil.which("rocq"))


def _has_old_names() -> bool:
    return all(map(shutil.which, _PROGRAMS))


def check_theorems(
    references: Sequence[str], seconds: float = 600, is_unwanted: Callable[[], bool] = lambda: False
) -> dict[str, Checked]:
    """Check each `path/to/File.v:theorem` from its sources, within `seconds` for them all.

    A file may require the standard library and the files beside it, by their bare names.
    """
    deadline = time.monotonic() + seconds

    def require_time() -> None:
        if is_unwanted():
            raise _Refused("Coq was stopped before it had finished")
        if time.monotonic() > deadline:
            raise _Refused(f"Coq did not finish within {seconds:g} s")

    answers: dict[str, Checked] = {}
    wanted: dict[Path, dict[str, dict[str, str]]] = defaultdict(lambda: defaultdict(dict))
    for reference in references:
        try:
            path, theorem = _read_reference(reference)
            wanted[path.parent][path.stem][reference] = theorem
        except _Refused as refusal:
            answers[reference] = Checked(False, reason=str(refusal))
    for folder, modules in wanted.items():
        with TemporaryDirectory(prefix="exactplay-coq-") as scratch:
            build = _Build(folder, Path(scratch), require_time)
            for module, theorems in modules.items():
                found = build.check(module, list(theorems.values()))
                answers |= zip(theorems, found, strict=True)
    return {reference: answers[reference] for reference in references}


def _read_reference(reference: str) -> tuple[Path, str]:
    file, _, theorem = reference.rpartition(":")
    path = Path(file).absolute()
    if path.suffix != ".v" or not re.fullmatch(rf"{_WORD}(\.{_WORD})*", theorem):
        raise _Refused(f"{quote(reference)} is not of the form File.v:theorem")
    if not re.fullmatch(_WORD, path.stem):
        raise _Refused(f"Coq needs a file name of letters, digits and _, not {quote(path.name)}")
    if not path.is_file():
        raise _Refused(f"there is no file {path}")
    if not available():
        missing = next(program for program in _PROGRAMS if not shutil.which(program))
        raise _Refused(
            f"neither rocq nor {missing} is on the PATH; install Coq, as by `apt install coq`"
        )
    return path, theorem


class _Build:
    """A fresh copy of one folder's sources, compiled on demand."""

    def __init__(self, folder: Path, scratch: Path, require_time: Callable[[], None]) -> None:
        self._folder, self._scratch, self._sources = folder, scratch, scratch / "sources"
        self._require_time = require_time
        # Each module tried, with why it failed if it did.
        self._compiled: dict[str, str | None] = {}
        self._rechecked: set[str] = set()

    def check(self, module: str, theorems: list[str]) -> list[Checked]:
        """An answer for each of one file's theorems."""
        try:
            self._prepare(module)
        except _Refused as refusal:
            return [Checked(False, reason=str(refusal))] * len(theorems)
        return self._examine(module, theorems)

    def _prepare(self, module: str) -> None:
        if not self._sources.exists():
            self._copy_sources()
        order = map(Path, self._run("coqdep", "-sort", f"{module}.v").split())
        needed = [path.stem for path in order if path.parent == Path()]
        for name in needed:
            self._compile(name)
        # Print Assumptions misses a disabled check in code that a functor has inlined. coqchk
        # does not; -norec spares it the standard library.
        fresh = [name for name in needed if name not in self._rechecked]
        if fresh:
            options = (word for name in fresh for word in ("-norec", f"{_ROOT}.{name}"))
            self._run("coqchk", "-silent", *options)
            self._rechecked.update(fresh)

    def _copy_sources(self) -> None:
        try:
            texts = {p.name: p.read_bytes() for p in self._folder.glob("*.v") if p.is_file()}
            self._sources.mkdir()
            for name, text in texts.items():
                (self._sources / name).write_bytes(text)
        except OSError as error:
            raise _Refused(f"cannot copy {error.filename}: {error.strerror}") from None

    def _compile(self, module: str) -> None:
        if module not in self._compiled:
            try:
                self._run("coqc", f"{module}.v")
                self._compiled[module] = None
            except _Refused as refusal:
                self._compiled[module] = str(refusal)
        if failure := self._compiled[module]:
            raise _Refused(failure)

    def _examine(self, module: str, theorems: list[str]) -> list[Checked]:
        # One walk over the library serves them all, so they are parted only to place a fault.
        try:
            return [Checked(True, statement) for statement in self._statements(module, theorems)]
        except _Refused as refusal:
            if len(theorems) == 1:
                return [Checked(False, reason=str(refusal))]
        return [self._examine(module, [theorem])[0] for theorem in theorems]

    def _statements(self, module: str, theorems: list[str]) -> list[str]:
        """The statements of the theorems, provided that every one of them is acceptable."""
        folder = Path(mkdtemp(dir=self._scratch))
        # The file's own imports give its statements the names and notation that its author saw.
        index = (self._sources / f"{module}.glob").read_text("utf-8", "replace")
        imports = re.findall(r"^R\d+:\d+ (\S+) <> <> lib$", index, re.M)
        (folder / "Query.v").write_text(_query(module, theorems, imports), "utf-8")

        def printed(name: str) -> str:
            path = folder / f"{name}.out"
            return path.read_text("utf-8", "replace").strip() if path.exists() else ""

        try:
            self._run("coqc", "Query.v", folder=folder)
        except _Refused as refusal:
            if "was not found" in str(refusal) and not printed("exists"):
                raise _Refused(f"{module}.v has no theorem {theorems[0]}") from None
            if printed("exists") and 'expected to have type "Prop"' in str(refusal):
                raise _Refused(f"{theorems[0]} is not a proof of a Prop") from None
            raise
        standard = {
            _short(axiom)
            for i, axiom in enumerate(REAL_AXIOMS)
            if _is_the_librarys(axiom, printed(f"axiom{i}"))
        }
        _judge_assumptions(printed("assumptions"), standard)
        return [_type_in(printed(f"statement{i}")) for i in range(len(theorems))]

    def _run(self, program: str, *arguments: str, folder: Path | None = None) -> str:
        """The output of one of Coq's programs, provided that it succeeds in time."""
        self._require_time()
        command = [program] if _has_old_names() else ["rocq", _PROGRAMS[program]]
        program = " ".join(command)
        try:
            process = subprocess.Popen(
                [*command, "-R", "../sources" if folder else ".", _ROOT, *arguments],
                cwd=folder or self._sources,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
            )
        except OSError as error:
            raise _Refused(f"cannot run {program}: {error.strerror}") from None
        output, errors = self._awaited(process)
        if process.returncode:
            # Warnings come first, and the error last.
            last = re.split(r'^(?=File ")', errors, flags=re.M)[-1]
            said = shorten(last, 600, placeholder=" …") or f"exit status {process.returncode}"
            raise _Refused(f"{program} failed: {said}")
        return output

    def _awaited(self, process: "subprocess.Popen[str]") -> tuple[str, str]:
        with process:
            try:
                while True:
                    with suppress(subprocess.TimeoutExpired):
                        return process.communicate(timeout=_WATCH_SECONDS)
                    self._require_time()
            finally:
                process.kill()


def _short(axiom: str) -> str:
    """How Coq prints a constant of a file that is loaded but not imported."""
    return ".".join(axiom.split(".")[-2:])


def _is_the_librarys(axiom: str, about: str) -> bool:
    """Whether the output of About ends with the axiom's full name, or with that and its place."""
    ending = rf"\nExpands to: Constant (?:Coq|Stdlib)\.{re.escape(axiom)}(?:\nDeclared in .*)?\Z"
    return bool(re.search(ending, about))


def _query(module: str, theorems: list[str], imports: list[str]) -> str:
    """A Coq file that writes out what the theorems assume and what they say."""
    library = f"{_ROOT}.{module}"
    names = [f"@{library}.{theorem}" for theorem in theorems]
    # Nothing is imported until the assumptions are out, so no notation can change the question.
    return "\n".join(
        [
            f"Require {library}.",
            "Set Printing Width 1000. Set Printing Depth 100000.",
            *(f'Redirect "exists" Check {name}.' for name in names),
            *(f"Check (ltac:(let t := type of ({name}) in exact t) : Prop)." for name in names),
            f"Definition together := {''.join(f'conj ({name}) (' for name in names)}"
            f"I{')' * len(names)}.",
            'Redirect "assumptions" Print Assumptions together.',
            *(f'Redirect "axiom{i}" About {_short(name)}.' for i, name in enumerate(REAL_AXIOMS)),
            *(f"Import {name}." for name in [*imports, library]),
            "Set Printing Width 100. Set Printing Depth 100000.",
            *(f'Redirect "statement{i}" Check {name}.' for i, name in enumerate(names)),
            "",
        ]
    )


def _judge_assumptions(printed: str, standard: set[str]) -> None:
    """Refuse unless the output of Print Assumptions lists only the `standard` names."""
    if printed == "Closed under the global context":
        return
    heading, *entries = re.split(r"\n(?=\S)", printed)
    if heading != "Axioms:" or not entries:
        raise _Refused(f"cannot read Coq's list of assumptions: {quote(printed)}")
    # An axiom is printed as `name : type`, and a disabled check as a sentence.
    names = (" ".join(entry.split()).partition(" : ")[0].rstrip(".") for entry in entries)
    if foreign := [name for name in names if name not in standard]:
        raise _Refused(f"it rests on what Coq has not proved or checked: {'; '.join(foreign)}")


def _type_in(printed: str) -> str:
    """The type in the output of Check, which has the form `name\\n     : type`."""
    return dedent(re.sub(r"\A.*?\n     : ", " " * 7, printed, count=1, flags=re.S))
