import json
import os
import platform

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


@pytest.fixture(params=["best"] if platform.machine().startswith(("arm", "aarch")) else ["best", "baseline"])
def cpu_level(request):
    _core.use_baseline(request.param == "baseline")
    yield
    _core.use_baseline(False)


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
