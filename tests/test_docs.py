"""Every example in the README, the manual and the docstrings runs, and prints what it says."""

import doctest
import os
import pkgutil
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import exactplay

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_console(block):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
        done = subprocess.run(
            ["bash", "-c", command], capture_output=True, text=True, env=os.environ | {"PATH": path}
        )
        assert "Traceback" not in done.stderr
        # A page may show what goes to standard error, or leave it out.
        outputs = (done.stdout, done.stderr + done.stdout, done.stdout + done.stderr)
        pattern = re.escape(expected).replace(re.escape("...\n"), "...").replace(r"\.\.\.", "...")
        pattern = "(?s)" + pattern.replace("...", ".*")
        assert any(re.fullmatch(pattern, output) for output in outputs), (command, outputs[1])
        assert done.returncode != 2 or "error:" in expected, (command, done.stderr)


@each_page
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, block in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        if kind == "python":
            name = re.match(r"# (\w+\.py)\n", block)
            assert name, "a python block starts with its file name, so that it can be used"
            Path(name[1]).write_text(block, "utf-8")
        elif kind == "console":
            run_console(block)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert runner.run(test, clear_globs=False).failed == 0
            names = test.globs


@each_page
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#:]+)[^)]*\)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


def test_docstrings():
    modules = [
        import_module(m.name) for m in pkgutil.walk_packages(exactplay.__path__, "exactplay.")
    ]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.failed for result in results) == 0 < sum(r.attempted for r in results)


def test_every_public_name_loads_and_is_documented():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    for name in exactplay.__all__:
        assert getattr(exactplay, name) is not None
        assert re.search(rf"`@?{name}\b", manual), name
