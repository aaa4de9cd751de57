import json
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from exactplay.cli import execute

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run a command line in this process: `cli("run", "rps:3", "--json").json`."""

    def call(*arguments):
        status = execute([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return call


@pytest.fixture
def outside_games():
    """The folder of third-party game files, which is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "games"
    if not folder.is_dir():
        pytest.skip("the outside game files are not here")
    return folder
