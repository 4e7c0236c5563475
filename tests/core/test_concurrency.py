import contextlib
import os
import subprocess
import sys
import sysconfig
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import chigof
import numpy as np
import pytest
from support import DIE, IS_EMULATED, ignore_warnings, run_python

pytestmark = ignore_warnings

# At the smaller size, threads still start for the costlier jobs.
X = np.random.default_rng(1).gamma(9, size=360_000 if IS_EMULATED else 3_000_000)
JOBS = [
    lambda x: chigof.chi2gof(x),
    lambda x: chigof.chi2gof(x, nbins=500, frequency=x),
    lambda x: chigof.Weibull.fit(x),
    lambda x: chigof.fit_test(x.round(), chigof.Poisson),
    lambda x: chigof.chi2.sf(x, 9).tobytes(),
    lambda x: chigof.chisquare(x),
    lambda x: chigof.power_divergence(x, x[::-1], lambda_=0),
    lambda x: chigof.chisquare(x.reshape(-1, 10), axis=1).pvalue.tobytes(),
    lambda x: chigof.chisquare(x.reshape(3, -1), axis=1).statistic.tobytes(),
    lambda x: chigof.gof(DIE, method="monte-carlo", draws=100_000, seed=1),
]


@pytest.mark.parametrize("job", JOBS)
def test_the_thread_count_changes_no_bit(job, monkeypatch):
    answers = []
    for threads in ["1", "2", "64", "not a number"]:
        monkeypatch.setenv("CHIGOF_NUM_THREADS", threads)
        answers.append(job(X))
    assert answers == answers[:1] * 4


@pytest.mark.parametrize(
    "job",
    [
        *JOBS,
        lambda x: chigof.fit_test(x, chigof.Normal),
        lambda x: chigof.fit_test(x.round(1).astype("f4"), chigof.Gamma),
        lambda x: chigof.chi2.sf(x * 30, 255).tobytes(),
        lambda x: chigof.chi2.isf(1 / (1 + x[:999]), 7.3).tobytes(),
        lambda x: chigof.chisquare(x.reshape(-1, 250).astype(int), axis=1).pvalue.tobytes(),
        lambda x: chigof.power_divergence(x.reshape(-1, 10), axis=1, lambda_=0).pvalue.tobytes(),
    ],
)
def test_avx2_and_avx512_give_the_same_bits(job):
    if not chigof._core.use_at_most(2):
        pytest.skip("this CPU has no AVX-512")
    widest = job(X)
    chigof._core.use_at_most(1)
    try:
        assert job(X) == widest
    finally:
        chigof._core.use_at_most(2)


@pytest.mark.slow
def test_many_python_threads():
    alone = [job(X) for job in JOBS]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda job: job(X), JOBS * 3)) == alone * 3


def test_threads_that_share_a_tally_lose_no_count():
    binned, labelled = chigof.Tally([0.5]), chigof.Tally()
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda tally: tally.add(np.arange(5000) % 2), [binned, labelled] * 200))
    assert binned.counts == list(labelled.counts.values()) == [500_000] * 2


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork here")
def test_a_forked_child():
    code = """
        import array, os, chigof
        x = array.array("d", range(2_000_000))
        before = chigof.chi2gof(x)
        if not (child := os.fork()):
            os._exit(chigof.chi2gof(x) != before)
        print(os.waitpid(child, 0)[1])
    """
    assert run_python(code) == "0"


@pytest.mark.slow
def test_an_array_that_another_thread_overwrites():
    shared, is_done, answers = X.copy(), threading.Event(), 0

    def scribble():
        while not is_done.is_set():
            for junk in (np.nan, -1e308, np.inf, 0, 7):
                shared[::997] = junk
            shared[:] = X

    writer = threading.Thread(target=scribble)
    writer.start()
    try:
        for job in JOBS * 5:
            # A panic is no GofError.
            with contextlib.suppress(chigof.GofError), np.errstate(all="ignore"):
                answers += job(shared) is not None
    finally:
        is_done.set()
        writer.join()
    assert answers


@pytest.mark.skipif(sys.platform == "win32", reason="sleeping at exit fails there, even without chigof")
def test_a_daemon_thread_at_exit():
    code = """
        import threading, time, chigof
        class SlowExit:
            def __del__(self, sleep=time.sleep):
                sleep(0.2)
        keeper, options = SlowExit(), {"method": "monte-carlo", "draws": 10**10}
        threading.Thread(target=chigof.gof, args=([5, 6, 7],), kwargs=options, daemon=True).start()
        time.sleep(0.1)
    """
    done = subprocess.run([sys.executable, "-c", textwrap.dedent(code)], capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="this Python has a GIL")
def test_importing_leaves_the_gil_off():
    assert run_python("import chigof, sys; chigof.gof([9, 8]); print(sys._is_gil_enabled())") == "False"


@pytest.mark.parametrize("label", [int, Fraction])
def test_a_dict_that_another_thread_resizes(label):
    """Each count is 10 more than its label, so a result shows whether the two were kept together."""
    shared, is_done = {label(at): at + 10 for at in range(40)}, threading.Event()
    weights = {label(at): at + 10 for at in range(80)}

    def resize():
        while not is_done.is_set():
            for at in range(40, 80):
                shared[label(at)] = at + 10
            for at in range(40, 80):
                del shared[label(at)]

    with ThreadPoolExecutor() as pool:
        resizing = pool.submit(resize)
        try:
            for _ in range(300):
                result = chigof.gof(shared)
                assert result.observed == [each + 10 for each in result.labels]
                for pair in [(shared, weights), ({label(0): 10, label(1): 11}, shared)]:
                    assert chigof.gof(*pair).observed[:2] == [10, 11]
        finally:
            is_done.set()
        resizing.result()


def test_a_label_that_changes_the_dict_when_it_is_hashed():
    class Meddler:
        def __hash__(self):
            expected[len(expected)] = 1
            return 0

    expected = {"a": 1}
    expected |= {(Meddler(),): 1, "b": 1}
    assert chigof.gof({"a": 9, "b": 7}, expected).observed[:2] == [9, 7]
