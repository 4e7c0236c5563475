import os

import peers
import pytest
from chigof import _core

os.environ["MPLBACKEND"] = "Agg"


def pytest_addoption(parser):
    parser.addoption("--without-peers", action="store_true", help="skip the tests that need another library")


def pytest_configure(config):
    if config.getoption("--without-peers"):
        config.pluginmanager.register(peers.WithoutPeers())


@pytest.fixture(params=["best", "baseline"])
def cpu_level(request):
    _core.use_baseline(request.param == "baseline")
    yield
    _core.use_baseline(False)
