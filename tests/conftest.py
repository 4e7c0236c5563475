import json
import os

import peers
import pytest
from chigof import _core
from chigof._cli import main

os.environ["MPLBACKEND"] = "Agg"


def pytest_addoption(parser):
    parser.addoption("--without-peers", action="store_true", help="skip the tests that need another library")


def pytest_configure(config):
    if config.getoption("--without-peers"):
        config.pluginmanager.register(peers.WithoutPeers())


# Asking for a level also chooses it, and the last is the highest.
LEVELS = {name: level for level, name in enumerate(_core.CPU_LEVELS) if _core.use_at_most(level)}


@pytest.fixture(params=LEVELS)
def cpu_level(request):
    _core.use_at_most(LEVELS[request.param])
    yield
    _core.use_at_most(max(LEVELS.values()))


@pytest.fixture
def run(tmp_path, capsys):
    """The JSON that the command prints for a file, or None; and its messages."""

    def run(content, *arguments):
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        status = main(
            [*(str(path) if word == "FILE" else word for word in arguments or ["counts", "FILE"]), "--json"]
        )
        out, err = capsys.readouterr()
        assert status == (0 if out else 2)
        return json.loads(out) if out else None, err

    return run
