"""Each fast path gives what the general path, a naive twin or mpmath gives."""

import os
import random
import threading
from collections import Counter, OrderedDict

import chigof
import numpy as np
import pytest
from chigof import Binomial, Exponential, LogNormal, Normal, Tally, Uniform, Weibull, fit_test, gof
from mpmath import mp, mpf
from support import close, ignore_warnings, is_interrupted, native_only, needs_timer_signals, run_python

pytestmark = ignore_warnings


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(40):
        yield


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize(
    ("model", "true_cdf", "true_sf"),
    [
        (Normal(0, 1), mp.ncdf, lambda x: mp.ncdf(-x)),
        (LogNormal(0, 1), lambda x: mp.ncdf(mp.log(x)), lambda x: mp.ncdf(-mp.log(x))),
        (Exponential(2), lambda x: -mp.expm1(-2 * x), lambda x: mp.exp(-2 * x)),
        (Weibull(1.5, 2), lambda x: -mp.expm1(-((x / 2) ** 1.5)), lambda x: mp.exp(-((x / 2) ** 1.5))),
        (Uniform(0, 4), lambda x: x / 4, lambda x: 1 - x / 4),
    ],
    ids=lambda case: type(case).__name__,
)
def test_vector_functions_in_both_tails(model, true_cdf, true_sf):
    tails = np.geomspace(1e-100, 0.5, 101)
    shares = np.concatenate([tails, np.linspace(0.01, 0.99, 50), 1 - tails[-14:]])
    x = model.ppf(shares)
    assert [float(true_cdf(mpf(value))) for value in x] == close(shares, 2e-13)
    assert model.cdf(x) == close([float(true_cdf(mpf(value))) for value in x])
    assert model.sf(x) == close([float(true_sf(mpf(value))) for value in x])
    assert model.cdf(x).tolist() == [model.cdf(value) for value in x.tolist()]


def test_scales_at_the_ends_of_the_range():
    assert Weibull(1, 1.7e308).ppf(1e-300) == close(1.7e8)
    assert chigof.Gamma(2, 5e-324).cdf(0) == 0


@native_only
@pytest.mark.parametrize(("trials", "p"), [(10**6, 0.5), (3 * 10**7, 0.25), (10**9, 2**-10)])
@pytest.mark.parametrize("deviations", [0, 0.7, 3, 12])
def test_a_huge_binomial_against_the_sum_of_its_masses(trials, p, deviations):
    k = int(trials * p + deviations * (trials * p * (1 - p)) ** 0.5)
    mass, total = mp.binomial(trials, k) * mpf(p) ** k * mpf(1 - p) ** (trials - k), 0
    for above in range(k + 1, trials):
        mass *= mpf(trials - above + 1) * p / (above * mpf(1 - p))
        total += mass
        if mass < 1e-19 * total:
            break
    assert Binomial(trials, p).sf(k) == close(float(total), 1e-12)


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize("ratio", [0, 1e-9, 0.3, 0.499, 0.501, 0.9, 1 + 1e-7, 1.5, 1.999, 2.001, 50])
def test_a_term_of_the_g_test(ratio):
    observed, expected = mpf(1000 * ratio), 1000
    true = 2 * ((observed * mp.log(observed / expected) if ratio else 0) - observed + expected)
    result = gof([1000 * ratio, 7], [expected, 7], rescale=False, statistic="log-likelihood")
    assert result.statistic == close(float(true), 1e-14)


def test_plain_dicts_pair_as_other_mappings_do():
    def outcome(observed, expected):
        try:
            result = gof(observed, expected)
        except chigof.GofError as error:
            return str(error)
        return result.labels, result.observed, result.expected

    rng, labels = random.Random(1), ["a", "b", "c", 1, 2, 2.5, b"x", None, (1, 2)]
    for _ in range(2000):
        sides = [
            {label: rng.choice([0, 3, 20, 7.5]) for label in rng.sample(labels, rng.randint(least, 9))}
            for least in (1, 7)
        ]
        assert outcome(*sides) == outcome(*map(OrderedDict, sides))


def test_a_tally_counts_as_a_counter_does():
    rng = random.Random(2)
    for _ in range(200):
        tally, counter = Tally(), Counter()
        for _ in range(5):
            start = rng.choice([0, -5, 250, 2**16, 2**17, -(2**40), 2**53, 2**63 - 400, -(2**63)])
            values = [start + rng.randrange(300) for _ in range(rng.choice([1, 10, 300, 5000]))]
            tally.add(rng.choice([list, np.array, Counter])(values))
            counter.update(values)
        assert tally.counts == counter


@pytest.mark.parametrize("order", ["random", "coarse values first", "one value off the grid"])
def test_a_fine_grid_in_a_long_sample(order):
    steps = np.round(np.random.default_rng(3).normal(size=400_000) * 500)
    if order == "coarse values first":
        steps = steps[np.argsort(steps % 4, kind="stable")]
    elif order == "one value off the grid":
        steps[-1] += 0.37
    result = fit_test(steps / 500, Normal(0, 1))
    assert (result.resolution == close(1 / 500)) == (order != "one value off the grid")
    assert result.observed == np.bincount(np.searchsorted(result.edges[1:-1], steps / 500)).tolist()


@native_only
@needs_timer_signals
def test_ctrl_c_interrupts_a_distribution():
    setup = "import numpy; shares = numpy.linspace(0.01, 0.99, 5_000_000)"
    assert is_interrupted("Gamma(0.3, 1).ppf(shares)", setup)


@native_only
def test_a_short_sample_with_much_work_lets_other_threads_run():
    ticks, is_done = [], threading.Event()

    def tick():
        while not is_done.wait(0.001):
            ticks.append(None)

    ticker = threading.Thread(target=tick)
    ticker.start()
    fit_test([5e11], Binomial(10**12, 0.5), frequency=[10**5])
    seen = len(ticks)
    is_done.set()
    ticker.join()
    assert seen > 3


@pytest.mark.skipif(not os.path.exists("/sys/kernel/mm/transparent_hugepage"), reason="no huge pages here")
@native_only
@pytest.mark.parametrize(("switch", "is_advised"), [("0", False), ("1", True)])
def test_huge_pages_can_be_switched_off(switch, is_advised):
    code = """
        import chigof
        result = chigof.gof([7] * 1_000_000)
        print(" hg" in open("/proc/self/smaps").read())
    """
    assert run_python(code, CHIGOF_MADVISE_HUGEPAGE=switch) == str(is_advised)
