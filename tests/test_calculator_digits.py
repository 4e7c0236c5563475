"""method="calculator": the TI-83/84's own last digits."""

import pickle
import random

import pytest
from chigof import GofError, gof, ti
from mpmath import mp, mpf
from support import DIE, close


def naive_upper_tail(statistic, df):
    """The rule as the manual states it, with each convergent worked out from its far end."""
    a, x = mpf(df) / 2, mpf(statistic) / 2
    factor = x**a * mp.exp(-x) / mp.gamma(a)
    if x < a:
        terms = [1 / a]
        while terms[-1] >= 1e-8 * sum(terms):
            terms.append(terms[-1] * x / (a + len(terms)))
        return 1 - factor * sum(terms)

    def convergent(depth):
        rest = 0
        for n in range(depth, 0, -1):
            rest = n * (n - a) / (x + 2 * n + 1 - a - rest)
        return 1 / (x + 1 - a - rest)

    depth = next(n for n in range(1, 999) if abs(convergent(n) / convergent(n - 1) - 1) < 1e-8)
    return factor * convergent(depth)


def test_against_a_naive_twin():
    rng = random.Random(1)
    for _ in range(300):
        df = rng.choice([1, 2, 3, 5, 15, 40, 999])
        x = df * rng.lognormvariate(0, 2 / df**0.5)
        with mp.workdps(30):
            assert ti.chi2cdf(x, 1e99, df, method="calculator") == close(
                float(naive_upper_tail(x, df)), 1e-12
            )


def test_the_routines_screen():
    result = gof(DIE, [10] * 6, method="calculator")
    assert (
        str(result)
        == str(ti.gof_test(DIE, [10] * 6, 5, method="calculator"))
        == "χ²=4.6\np=.4666162743\ndf=5"
    )
    assert pickle.loads(pickle.dumps(result)).to_dict()["method"] == "calculator"
    assert gof(DIE, ddof=1, method="calculator").pvalue == ti.chi2cdf(4.6, 1e99, 4, method="calculator")


def test_areas_and_far_tails():
    assert ti.display(ti.chi2cdf(0, 5, 15, method="calculator")) == ".0078735886"
    assert ti.chi2cdf(-1e99, 1e99, 3, method="calculator") == 1
    assert ti.chi2cdf(0, 1e-9, 20, method="calculator") == close(ti.chi2cdf(0, 1e-9, 20), 1e-8)
    assert gof([2000, 0], method="calculator").log_pvalue == close(-1004.02674196, 1e-11)


def test_refusals():
    with pytest.raises(GofError, match="limit of 1000000"):
        ti.chi2cdf(0, 1e15, 10**15, method="calculator")
    with pytest.raises(GofError, match="asymptotic or calculator"):
        ti.gof_test(DIE, [10] * 6, 5, method="exact")
