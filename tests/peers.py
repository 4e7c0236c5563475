"""`pytest --without-peers` runs where only NumPy and mpmath are installed.

Each other library is replaced by a stand-in. That takes part in anything while the tests are collected,
and skips the test that then uses it.
"""

import sys

import pytest

NAMES = [
    *(
        "dask",
        "dask.array",
        "dask.bag",
        "dask.dataframe",
        "dask.distributed",
        "IPython",
        "IPython.core.interactiveshell",
    ),
    *("matplotlib", "matplotlib.figure", "openturns", "pandas", "polars", "pyarrow", "scipy"),
]


class StandIn:
    is_collecting = True

    def use(self, *arguments, **options):
        if not StandIn.is_collecting:
            pytest.skip("it needs a peer")
        return self

    __call__ = __getitem__ = __mod__ = __lt__ = use

    def __iter__(self):
        return iter([self.use()])

    def __getattr__(self, name):
        if name.startswith("__") and StandIn.is_collecting:
            raise AttributeError(name)
        return self.use()


class WithoutPeers:
    def __init__(self):
        stand_in = StandIn()
        sys.modules.update(dict.fromkeys(NAMES, stand_in))

    def pytest_collection_finish(self):
        StandIn.is_collecting = False
        # From here on they are missing, whether or not they are installed.
        sys.modules.update(dict.fromkeys(NAMES))

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self):
        try:
            return (yield)
        except ImportError as error:
            if error.name not in NAMES:
                raise
            pytest.skip("it needs a peer")
