"""Calls beside SciPy's own, and the two methods for small counts. None of these has a target."""

import time

import chigof
import numpy as np
from chigof import chi2, gof
from scipy import stats
from timing import Job, head, row, shown

OBSERVED, EXPECTED = [13, 10, 6, 9, 8, 14], [10, 10, 10, 10, 10, 10]


def both(name, function, *arguments, **options):
    """A job that is the same call in chigof and in SciPy."""
    ours, peer = getattr(chigof, function), getattr(stats, function)
    return Job(name, lambda: ours(*arguments, **options), lambda: peer(*arguments, **options))


def beside_scipy():
    rng, o, e = np.random.default_rng(1), np.array(OBSERVED), np.array(EXPECTED, float)
    yield Job("`gof`, arrays of 6", lambda: gof(o, e).pvalue, lambda: stats.chisquare(o, e).pvalue)
    yield both("`chisquare`, arrays of 6", "chisquare", o, e)
    counts = rng.poisson(50, (1_000_000, 10))
    yield both("`chisquare`, 1e6 × 10", "chisquare", counts, axis=1)
    yield both("`chisquare`, 10 × 1e6, axis 0", "chisquare", counts.T.copy())
    yield both("`chisquare`, 100 × 1e5, axis 0", "chisquare", counts.reshape(100, -1))
    yield both("`chisquare`, one table of 1e7 cells", "chisquare", counts.ravel())
    yield both("the G-test, 1e6 × 10", "power_divergence", counts, axis=1, lambda_=0)
    yield both("the G-test, 1e5 × 100", "power_divergence", counts.reshape(-1, 100), axis=1, lambda_=0)
    x = rng.chisquare(9, 1_000_000)
    yield Job("`chi2.sf`, 1e6 values, df 9", lambda: chi2.sf(x, 9), lambda: stats.chi2.sf(x, 9))


def monte_carlo():
    rng, draws = np.random.default_rng(3), 100_000
    for total, classes in [(20, 4), (100, 5), (1000, 20), (10**9, 6)]:
        shares = rng.dirichlet(np.full(classes, 5))
        observed, expected = rng.multinomial(total, shares), total * shares

        def with_multinomial(total=total, shares=shares, observed=observed, expected=expected):
            simulated = ((rng.multinomial(total, shares, draws) - expected) ** 2 / expected).sum(axis=1)
            hits = (simulated >= ((observed - expected) ** 2 / expected).sum() * (1 - 1e-12)).sum()
            return 1 + (1 + hits) / (1 + draws)

        def ours(observed=observed, shares=shares):
            return 1 + gof(observed, shares, method="monte-carlo", draws=draws, seed=1).pvalue

        # Both add 1, which makes the comparison absolute: 0.01 is over four standard errors.
        yield Job(f"1e5 draws, n = {total:g} in {classes} classes", ours, with_multinomial, 0.01)


def exact():
    """Mean times for random probabilities, and data drawn from them. No peer is on PyPI."""
    rng = np.random.default_rng(4)
    head("job", "one exact test")
    for total, classes, tables in [(100, 5, 500), (1000, 5, 200), (100, 8, 100), (100, 12, 10), (1000, 8, 5)]:
        cases = [
            (rng.multinomial(total, shares).tolist(), shares.tolist())
            for shares in rng.dirichlet(np.ones(classes), tables)
        ]
        for case in cases[:5]:
            simulated = gof(*case, method="monte-carlo", draws=200_000, seed=1).pvalue
            np.testing.assert_allclose(gof(*case, method="exact").pvalue, simulated, atol=0.005)
        start = time.perf_counter()
        for case in cases:
            gof(*case, method="exact")
        row(f"n = {total} in {classes} classes", shown((time.perf_counter() - start) / tables))
