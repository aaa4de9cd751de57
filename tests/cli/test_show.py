"""`exactplay show`, the version, and what every command says with no argument."""

import pytest

from exactplay.cli import COMMANDS
from exactplay.support.release import RELEASE

TABLE = "Mine\n,L,R,Total\nU,3,1/2,7/2\nD,1,2,3\n"


def test_a_game_is_shown_with_its_notes(cli):
    lines = [" ".join(line.split()) for line in cli("show", TABLE).out.splitlines()]
    assert lines[:2] == ["title Mine", "game 2×2 zero-sum"]
    assert lines[2].startswith("note the last column, 'Total', is the sum")
    assert lines[-3:] == ["L R", "U 3, -3 1/2, -1/2", "D 1, -1 2, -2"]


def test_json(cli):
    shown = cli("show", TABLE, "--json").json
    assert (shown["A"], shown["B"]) == ([["3", "1/2"], ["1", "2"]], [["-3", "-1/2"], ["-1", "-2"]])
    assert (shown["kind"], shown["row_labels"], len(shown["notes"])) == ("zero-sum", ["U", "D"], 1)
    assert cli("show", TABLE, "--json", "--literal").json["shape"] == [2, 3]


def test_an_error_about_reading_points_to_show(cli):
    assert "`exactplay show GAME`" in cli("run", "1,2\n3,x").err
    assert "exactplay show" not in cli("show", "1,2\n3,x").err + cli("run", "rps:3", "-T", "x").err


@pytest.mark.parametrize("command", ["run", "check", "hunt", "search", "rate", "solve", "show"])
def test_a_missing_argument_is_named(cli, command):
    outcome = cli(command)
    assert outcome.status == 2 and "Missing argument" in outcome.err


@pytest.mark.parametrize("command", COMMANDS)
def test_help(cli, command):
    assert f"exactplay {command}" in cli(command, "--help").out


@pytest.mark.parametrize("form", ["md", "html", "tex"])
def test_a_report_says_which_version_wrote_it(cli, tmp_path, form):
    cli("check", "rps:3", "-T", "5", "--claim", "fp-cycling", "--report", tmp_path / f"r.{form}")
    assert cli("--version").out == f"exactplay {RELEASE}\n"
    assert f"exactplay {RELEASE}" in (tmp_path / f"r.{form}").read_text("utf-8")
