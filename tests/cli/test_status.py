"""A slow command shows what it is doing on a terminal, and a quick one loads little."""

import os
import select
import subprocess
import sys
import threading
from importlib import import_module

import pytest

from exactplay.cli import execute, status
from exactplay.cli.output import note, progress

pty = pytest.importorskip("pty")


class Terminal:
    def __init__(self):
        self.reader, writer = pty.openpty()
        self.stream, self.text = os.fdopen(writer, "w", buffering=1), ""

    def read_until(self, words):
        while words not in self.text and select.select([self.reader], [], [], 20)[0]:
            self.text += os.read(self.reader, 4096).decode()
        assert words in self.text

    def lines(self):
        """What is left on the screen."""
        self.stream.write("end\n")
        self.read_until("end\r\n")
        screen = []
        for line in self.text.split("\r\n")[:-1]:
            shown = ""
            for stroke in line.split("\r"):
                shown = stroke + shown[len(stroke) :]
            screen.append(shown.rstrip())
        return screen


@pytest.fixture
def terminal(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(status, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(status, "_TICK_SECONDS", 0.002)
    yield (opened := Terminal())
    opened.stream.close()
    os.close(opened.reader)


@pytest.mark.parametrize(
    ("line", "slow", "words"),
    [
        ("run rps:3", "cli.run.run", "working"),
        ("run rps:3 --algo ofp", "dynamics.final_round.first_stretch", "running ["),
        ("run rps:3 -T 9 --trace t.csv", "report.trace._row", "writing the trace"),
        ("run rps:3 -T 9 --plot p.svg", "figures.plots.render", "plotting"),
        ("check rps:3 -T 3", "cli.check.print_results", "working"),
        ("solve rps:3", "cli.solve.solve", "solving, for at most"),
        ("rate rps:3", "cli.rate.rate", "looking for a loop"),
        ("search rps:3 -T 9", "search.extreme._best_script", "searching ["),
        ("verify missing.json", "certificates.verifier.files.verify_file", "verifying missing"),
        ("sweep run --game rps:3 --workers 1", "cli.sweep.sweep", "sweeping"),
    ],
)
def test_a_slow_command_says_what_it_is_doing(terminal, monkeypatch, line, slow, words):
    module, _, name = slow.rpartition(".")
    work = getattr(module := import_module(f"exactplay.{module}"), name)

    def slowly(*arguments, **options):
        terminal.read_until(words)
        return work(*arguments, **options)

    monkeypatch.setattr(module, name, slowly)
    monkeypatch.setattr(sys, "stderr", terminal.stream)
    assert execute(line.split()) == 2 * line.startswith("verify")
    assert words in terminal.text and not any(words in shown for shown in terminal.lines())


def test_the_line_makes_way_for_output_and_leaves_nothing(terminal, monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal.stream)
    monkeypatch.setattr(sys, "stdout", terminal.stream)
    threads = threading.active_count()
    with progress("a long label") as update:
        update(10**400, 4 * 10**400)
        terminal.read_until("a long label [#####               ] 25%")
        print("out")
        with progress("inner " * 50):
            terminal.read_until("inner")
            note("note")
    assert terminal.lines() == ["out", "note", "end"]
    assert threading.active_count() == threads


def test_a_quick_command_shows_nothing(terminal, monkeypatch):
    monkeypatch.setattr(status, "_QUIET_SECONDS", 3600)
    monkeypatch.setattr(sys, "stderr", terminal.stream)
    assert execute(["run", "rps:3"]) == 0
    assert terminal.lines() == ["end"] and terminal.text == "end\r\n"


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [
        ("run rps:3", {"rich", "numpy", "exactplay.dynamics.stepper"}),
        ("check rps:3 -T 10", {"numpy", "exactplay.certificates.verifier.certificate"}),
    ],
)
def test_a_quick_command_loads_only_what_it_needs(line, unwanted):
    words = [sys.executable, "-X", "importtime", "-m", "exactplay", *line.split()]
    report = subprocess.run(words, capture_output=True, text=True, check=True).stderr
    loaded = {entry.rpartition("|")[2].strip() for entry in report.splitlines()}
    assert "exactplay.dynamics.engine" in loaded and not loaded & unwanted
