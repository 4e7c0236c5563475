"""Past a limit, or out of memory, there is an exception and no abort."""

import sys
import sysconfig
from functools import cache

import numpy as np
import pytest
from chigof import GofError, Normal, fit_test
from support import run_python

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the cap is measured through /proc")

X = Normal(10, 2).ppf((np.arange(500) + 0.5) / 500)


@cache
def caps_hold():
    """An emulator ignores them."""
    code = "from resource import *; setrlimit(RLIMIT_AS, (2**30,) * 2); print(getrlimit(RLIMIT_AS)[0])"
    return run_python(code) == str(2**30)


def under_a_cap(call, megabytes, before=""):
    """How `call` ends when the process may grow by only so much."""
    return run_python(
        f"""
        import resource, warnings
        import numpy as np
        from chigof import *
        warnings.simplefilter("ignore")
        x, VAST = [0.5, 1, 2, 4, 8] * 20, {10**11 if sys.maxsize > 2**32 else 10**8}
        {before}
        size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (size + {megabytes} * 2**20,) * 2)
        try:
            print({call})
        except (GofError, MemoryError) as error:
            print("MemoryError" if isinstance(error, MemoryError) else error)
        """
    )


@pytest.mark.parametrize(
    "call",
    [
        "chi2gof(x, nbins=10**12)",
        "chi2gof(x, nbins=1e300)",
        "chi2gof(x, edges=range(10**12))",
        "chi2gof(range(10**30))",
        "fit_test(x, Normal, classes=10**12, resolution=0)",
        "gof(range(10**12))",
        "gof(np.broadcast_to(np.int8(1), 10**9))",
        "gof([5, 6], method='monte-carlo', draws=10**12)",
        "gof([1e18, 2e18], method='exact')",
        "Tally(np.broadcast_to(np.int8(1), 10**9))",
        "Binomial(10**20, 0.5)",
    ],
)
def test_an_error_allocates_nothing(call):
    assert "exceeds the limit" in under_a_cap(call, 8)


@pytest.mark.parametrize("counts", ["range(1000, 1300, 9)", "[10**13, 10**13 + 10**7] * 2", "[3, 9] * 5000"])
def test_the_exact_test_refuses_in_bounded_memory(counts):
    assert "Monte Carlo" in under_a_cap(f"gof({counts}, method='exact')", 300)


@pytest.mark.parametrize("megabytes", [8, 100, 200, 300])
@pytest.mark.parametrize(
    "call",
    [
        "chi2gof(x, nbins=10**7)",
        "gof(np.broadcast_to(1, 10**8))",
        "gof(np.broadcast_to(1, 10**7)).residuals",
        "chi2.sf(np.broadcast_to(1, VAST), 3)",
        "chisquare(np.broadcast_to(1, (VAST, 2)), axis=1)",
    ],
)
def test_running_out_of_memory_is_an_exception(call, megabytes):
    if not caps_hold():
        pytest.skip("memory cannot be capped here")
    if call.endswith("residuals") and sysconfig.get_config_var("Py_GIL_DISABLED"):
        pytest.skip("this Python reserves memory for its objects before the cap is set")
    assert under_a_cap(call, megabytes) == "MemoryError"


@pytest.mark.parametrize("megabytes", [20, 45, 70, 110, 160])
@pytest.mark.parametrize(
    "call",
    [
        "gof(np.broadcast_to(1, 2 * 10**6), min_expected=2).labels",
        "gof(np.broadcast_to(1, 2 * 10**6), min_expected=0.5)",
        "gof(mostly_empty, mostly_empty).to_dict()",
        "gof(np.ma.array(mostly_empty, mask=mostly_empty == 0))",
        "two_sample(mostly_empty, mostly_empty)",
        "fit_test(x, Normal(3, 2), classes=10**6, resolution=0)",
        "fit_test(x, Normal(3, 2), classes=10**6, resolution=0, statistic='smooth', min_expected=0)",
    ],
)
@pytest.mark.slow
def test_any_step_may_be_the_one_that_runs_out_of_memory(call, megabytes):
    if not caps_hold():
        pytest.skip("memory cannot be capped here")
    before = "mostly_empty = np.zeros(2 * 10**6); mostly_empty[:2] = 9"
    before += "; np.ma, fit_test, gof([9, 8]).to_dict()"
    assert under_a_cap(f"bool({call})", megabytes, before) in ("MemoryError", "True")


@pytest.mark.parametrize("dtype", ["f8", "f4", "i8", "u1"])
def test_large_arrays_are_read_in_place_even_where_no_thread_can_start(dtype):
    calls = (
        "[sum(chi2gof(big)[2].O), sum(fit_test(big, Poisson).observed),"
        " chisquare(big.reshape(-1, 1000), [49.5] * 1000, axis=1).pvalue.size]"
    )
    before = f"big = (np.arange(5_000_000) % 100).astype('{dtype}'); chi2gof, fit_test, chisquare(big[:9])"
    assert under_a_cap(calls, 2, before) == "[5000000.0, 5000000.0, 5000]"


def test_more_classes_than_a_machine_can_count():
    table = np.histogram(X)
    assert fit_test(table, Normal, classes=1e30) == fit_test(table, Normal, classes=100)
    with pytest.raises(GofError, match="too many classes: 1e30"):
        fit_test(X, Normal, classes=1e30)
