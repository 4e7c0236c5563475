import os

import pytest
from chigof import _core

os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture(params=["best", "baseline"])
def cpu_level(request):
    _core.use_baseline(request.param == "baseline")
    yield
    _core.use_baseline(False)
