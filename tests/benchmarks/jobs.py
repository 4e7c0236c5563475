"""The jobs, each written with chigof and as a careful user would write it with a peer."""

import time
from collections import Counter

import chigof
import fast_histogram
import numpy as np
import openturns as ot
import pandas as pd
from chigof import chi2, chi2gof, chisquare, gof
from peer_scripts import weibull_shape
from scipy import special, stats
from timing import Job, head, row, shown

OBSERVED, EXPECTED = [13, 10, 6, 9, 8, 14], [10, 10, 10, 10, 10, 10]
# Two thirds of this peer's time is NumPy's.
BY_FAST_HISTOGRAM = "NumPy's range, mean and sd, then fast-histogram"


def normal_test(counts, edges, mean, sd):
    """The statistic of binned data against a normal, with no pooling."""
    expected = counts.sum() * np.diff(special.ndtr((edges[1:-1] - mean) / sd), prepend=0, append=1)
    return ((counts - expected) ** 2 / expected).sum()


def with_fast_histogram(x, bins=10, weights=None):
    low, high = x.min(), x.max()
    counts = fast_histogram.histogram1d(x, bins, (low, np.nextafter(high + 1e-12, np.inf)), weights)
    if weights is None:
        mean, sd = x.mean(), x.std(ddof=1)
    else:
        mean = x @ weights / weights.sum()
        sd = np.sqrt((x - mean) ** 2 @ weights / (weights.sum() - 1))
    return normal_test(counts, np.linspace(low, high, bins + 1), mean, sd)


def with_numpy(x, edges):
    return normal_test(np.histogram(x, edges)[0], edges, x.mean(), x.std(ddof=1))


def statistic(x, **options):
    return chi2gof(x, emin=0, **options)[2].chi2stat


def both(name, function, *arguments, must_reach=1, **options):
    """A job that is the same call in chigof and in SciPy."""
    ours, peer = getattr(chigof, function), getattr(stats, function)
    return Job(
        name, lambda: ours(*arguments, **options), "SciPy", lambda: peer(*arguments, **options), must_reach
    )


def tails(name, function, peer, points, df, must_reach=1):
    return Job(name, lambda: function(points, df), f"`{peer.__name__}`", lambda: peer(df, points), must_reach)


def headline():
    rng, sf, chdtrc = np.random.default_rng(1), chi2.sf, special.chdtrc
    yield Job(
        "`gof(a, b).pvalue`, 6 classes",
        lambda: gof(OBSERVED, EXPECTED).pvalue,
        "SciPy, mostly argument handling",
        lambda: stats.chisquare(OBSERVED, EXPECTED).pvalue,
        300,
    )
    yield Job("`chi2.sf(4.6, 5)`", lambda: sf(4.6, 5), "`chdtrc`", lambda: chdtrc(5, 4.6), 3)
    for df, must_reach in [(9, 8), (255, 3)]:
        yield tails(
            f"`chi2.sf`, 1e6 values, df {df}", sf, chdtrc, rng.chisquare(df, 1_000_000), df, must_reach
        )

    counts = rng.poisson(50, (1_000_000, 10))
    yield both("`chisquare`, 1e6 × 10 int64, axis 1", "chisquare", counts, axis=1, must_reach=15)
    yield both("`chisquare`, its transpose, axis 0", "chisquare", counts.T, must_reach=15)
    yield both("`chisquare`, 10 × 1e6 in C order, axis 0", "chisquare", counts.T.copy(), must_reach=15)
    yield both("`chisquare`, one table of 1e7 cells", "chisquare", counts.ravel(), must_reach=8)

    x = rng.normal(size=10_000_000)
    yield Job(
        "`chi2gof`, 1e7 floats",
        lambda: statistic(x),
        BY_FAST_HISTOGRAM,
        lambda: with_fast_histogram(x),
        6,
        1e-6,
    )

    sample = rng.poisson(4, 1_000_000)

    def with_bincount():
        counts = np.bincount(sample)
        mean = counts @ np.arange(len(counts)) / len(sample)
        # The last class takes the tail from where that still expects five.
        last = np.flatnonzero(len(sample) * special.pdtrc(np.arange(len(counts)), mean) >= 5)[-1] + 1
        observed = np.append(counts[:last], counts[last:].sum())
        expected = len(sample) * np.diff(special.pdtr(np.arange(last), mean), prepend=0, append=1)
        return chdtrc(last - 1, ((observed - expected) ** 2 / expected).sum())

    yield Job(
        "`fit_test`, 1e6 Poisson counts",
        lambda: chigof.fit_test(sample, chigof.Poisson).pvalue,
        "`np.bincount`, `pdtr`, `chdtrc`",
        with_bincount,
        rtol=1e-7,
    )
    theirs = ot.Sample(sample[:, None].astype(float))
    yield Job(
        "`fit_test`, 1e6 Poisson counts, beside a weaker peer",
        lambda: chigof.fit_test(sample, chigof.Poisson).pvalue,
        "OpenTURNS",
        lambda: ot.FittingTest.ChiSquared(theirs, ot.PoissonFactory())[1].getPValue(),
        30,
        1e-7,
    )


def small_calls():
    o, e, x = np.array(OBSERVED), np.array(EXPECTED, float), np.random.default_rng(7).normal(size=100)

    def one_liner():
        return special.chdtrc(5, ((o - e) ** 2 / e).sum())

    def by_hand():
        counts, edges = np.histogram(x)
        return special.chdtrc(7, normal_test(counts, edges, x.mean(), x.std(ddof=1)))

    yield Job("`gof(o, e).pvalue`, arrays of 6", lambda: gof(o, e).pvalue, "NumPy, `chdtrc`", one_liner, 3)
    yield Job(
        "`chisquare(o, e).pvalue`, the same",
        lambda: chisquare(o, e).pvalue,
        "NumPy, `chdtrc`",
        one_liner,
        3,
    )
    yield Job(
        "`chi2gof`, an array of 100", lambda: chi2gof(x, emin=0)[1], "NumPy, `ndtr`, `chdtrc`", by_hand, 10
    )


def fitted(family, peer, lives, must_reach=1):
    name = f"`{family.__name__}.fit`, 2e5 values"
    return Job(
        name, lambda: family.fit(lives).shape, "SciPy", lambda: peer.fit(lives, floc=0)[0], must_reach, 1e-4
    )


def everyday():
    """Beside the line that a user would write instead."""
    rng = np.random.default_rng(9)

    def tallied(values):
        tally = chigof.Tally()
        tally.add(values)
        return sorted(tally.counts.values())

    for name, values, must_reach in [
        ("3e6 uint8 values", rng.integers(0, 256, 3_000_000, dtype=np.uint8), 2),
        ("1e6 int64 dice", rng.integers(0, 6, 1_000_000), 1),
    ]:
        yield Job(
            f"`Tally().add`, {name}",
            lambda values=values: tallied(values),
            "`np.bincount`",
            lambda values=values: sorted(np.bincount(values)),
            must_reach,
        )
    colours = pd.Series(rng.choice(["red", "green", "blue", "amber"], 1_000_000))
    for name, series in [("strings", colours), ("categories", colours.astype("category"))]:
        yield Job(
            f"`Tally().add`, a Series of 1e6 {name}",
            lambda series=series: tallied(series),
            "`value_counts`",
            lambda series=series: sorted(series.value_counts()),
            0.8,
        )

    points, dfs = rng.chisquare(9, 100_000), rng.uniform(1, 20, 100_000)
    yield tails("`chi2.sf`, 1e5 values, each its own df", chi2.sf, special.chdtrc, points, dfs, 1.5)
    yield tails("`chi2.isf`, 1e5 values, df 9", chi2.isf, special.chdtri, rng.random(100_000), 9, 3)
    for name, x in [
        ("near the mean", rng.chisquare(1, 100_000)),
        ("up to 3000", rng.uniform(0, 3000, 100_000)),
    ]:
        yield Job(
            f"`chi2.logsf`, df 1, 1e5 values {name}",
            lambda x=x: chi2.logsf(x, 1),
            "`log_ndtr`",
            lambda x=x: special.log_ndtr(-np.sqrt(x)) + np.log(2),
            2,
            1e-6,
        )
    table = rng.poisson(50, 2_000_000)
    even = np.full(len(table), table.mean())
    for name, lists in [("2e6 classes", [table]), ("2e6 classes with `expected`", [table, even])]:
        yield Job(
            f"`gof`, {name}",
            lambda lists=lists: gof(*lists).statistic,
            "SciPy",
            lambda lists=lists: stats.chisquare(*lists).statistic,
            1.2,
        )
    yield fitted(chigof.Gamma, stats.gamma, rng.weibull(1.7, 200_000) * 3, 1.2)


def passes():
    """Large inputs, whose limit is the time to read them."""
    rng = np.random.default_rng(10)
    x = rng.normal(size=10_000_000)

    def by_hand(x):
        classes = int(np.ceil(2 * len(x) ** 0.4))
        return with_numpy(x, stats.norm(x.mean(), x.std(ddof=1)).ppf(np.linspace(0, 1, classes + 1)))

    yield Job(
        "`chi2gof`, 1e7 floats",
        lambda: statistic(x),
        BY_FAST_HISTOGRAM,
        lambda: with_fast_histogram(x),
        rtol=1e-6,
        most_passes=3,
    )
    yield Job(
        "`fit_test(x, Normal)`, 1e7 floats",
        lambda: chigof.fit_test(x, chigof.Normal).statistic,
        "NumPy",
        lambda: by_hand(x),
        rtol=1e-6,
        most_passes=6,
    )
    skewed = rng.gamma(20, size=len(x))
    yield Job(
        "the same, rejected and so searched for ties",
        lambda: chigof.fit_test(skewed, chigof.Normal).statistic,
        "NumPy",
        lambda: by_hand(skewed),
        rtol=1e-6,
    )
    shares = rng.dirichlet(np.full(10, 20))
    counts = rng.multinomial(500, shares, 1_000_000)
    job = both("`chisquare`, 1e6 × 10 int64, one row of `f_exp`", "chisquare", counts, 500 * shares, axis=1)
    yield job._replace(most_passes=5)


def required():
    """Jobs that have a ratio of their own to reach, on one thread."""
    rng, chdtrc = np.random.default_rng(12), special.chdtrc
    for k in (6, 100_000):
        o = {f"class {at}": count for at, count in enumerate(rng.poisson(50, k).tolist())}
        e = dict.fromkeys(o, sum(o.values()) / k)
        yield Job(
            f"`gof`, two dicts of {k:,}",
            lambda o=o, e=e: gof(o, e).pvalue,
            "a generator's sum, `chdtrc`",
            lambda o=o, e=e: chdtrc(
                len(o) - 1, sum((n - e[label]) ** 2 / e[label] for label, n in o.items())
            ),
            1.5,
        )
    block = rng.integers(0, 256, 4096, np.uint8)
    yield Job(
        "`Tally().add(block).test()`, 4,096 bytes",
        lambda: chigof.Tally().add(block).test().pvalue,
        "`np.bincount`, `chdtrc`",
        lambda: chdtrc(255, ((np.bincount(block, minlength=256) - 16) ** 2).sum() / 16),
    )
    tally, counter = chigof.Tally(), Counter()
    yield Job(
        "`tally.add([3])`",
        lambda: tally.add([3]) is None,
        "`Counter.update`",
        lambda: counter.update([3]) is not None,
    )

    x, normal, lives = rng.normal(size=1_000_000), chigof.Normal(0, 1), 3 * rng.weibull(1.7, 1_000_000)
    yield Job("`Normal.cdf`, 1e6 values", lambda: normal.cdf(x), "`ndtr`", lambda: special.ndtr(x), 2)
    yield Job(
        "`Weibull.fit`, 1e6 values",
        lambda: chigof.Weibull.fit(lives).shape,
        "three Newton steps in NumPy",
        lambda: weibull_shape(lives),
        2,
    )
    short, wide = rng.poisson(50, (1_000_000, 10)), rng.poisson(50, (40_000, 256))
    yield Job(
        "the G-test, 1e6 × 10",
        lambda: chigof.power_divergence(short, axis=1, lambda_=0).pvalue,
        "`xlogy`, `chdtrc`",
        lambda: chdtrc(9, 2 * special.xlogy(short, short / short.mean(1, keepdims=True)).sum(1)),
        5,
    )
    for name, counts, must_reach in [("4e4 × 256", wide, 3), ("1e6 × 10", short, 1)]:

        def with_einsum(counts=counts):
            totals, cells = counts.sum(1), counts.shape[1]
            return chdtrc(cells - 1, cells * np.einsum("ij,ij->i", counts, counts) / totals - totals)

        yield Job(
            f"`chisquare`, {name}",
            lambda counts=counts: chisquare(counts, axis=1).pvalue,
            "`einsum`, `chdtrc`",
            with_einsum,
            must_reach,
        )

    fine = np.round(rng.normal(size=10_000_000) * 7000) / 7000
    yield Job(
        "`fit_test`, 1e7 values rounded to sd/7000",
        lambda: chigof.fit_test(fine, chigof.Normal).resolution,
        "`np.unique`",
        lambda: np.diff(np.unique(fine)).min(),
        most_passes=8,
    )
    for model, sample in [(stats.norm(), x[:1000]), (stats.poisson(4), rng.poisson(4, 1000))]:
        yield Job(
            f"`fit_test`, 1,000 values against SciPy's `{model.dist.name}`",
            lambda model=model, sample=sample: sum(chigof.fit_test(sample, model).observed),
            "its `cdf` once, `np.bincount`",
            lambda model=model, sample=sample: np.bincount((32 * model.cdf(sample)).astype(int)).sum(),
            0.2,
        )
    hits = rng.binomial(10**12, 0.5, 100_000)
    yield Job(
        "`fit_test`, 1e5 values against `Binomial(10**12, 0.5)`",
        lambda: sum(chigof.fit_test(hits, chigof.Binomial(10**12, 0.5)).observed),
        "SciPy's `cdf` once, `np.bincount`",
        lambda: np.bincount((20_000 * stats.binom.cdf(hits, 10**12, 0.5)).astype(int)).sum(),
    )


def other_paths():
    rng = np.random.default_rng(2)
    x, weights = rng.normal(size=10_000_000), rng.integers(0, 5, 10_000_000).astype(float)
    for name, data, options, peer_options in [
        ("10,000 bins", x, {"nbins": 10_000}, {"bins": 10_000}),
        ("`frequency` of 0 or 1", x, {"frequency": weights % 2}, {"weights": weights % 2}),
        ("`frequency` to 4, rejected and so retested", x, {"frequency": weights}, {"weights": weights}),
        ("a list of 1e6", x[:1_000_000].tolist(), {}, {}),
    ]:
        yield Job(
            f"`chi2gof`, {name}",
            lambda data=data, options=options: statistic(data, **options),
            BY_FAST_HISTOGRAM,
            lambda data=data, options=peer_options: with_fast_histogram(np.asarray(data), **options),
            rtol=1e-5,
        )
    for count in (20, 1000):
        half = np.geomspace(1e-4, 6, count // 2)
        edges = np.concatenate([-half[::-1], half])
        yield Job(
            f"`chi2gof`, {count} uneven edges",
            lambda edges=edges: statistic(x, edges=edges),
            "NumPy",
            lambda edges=edges: with_numpy(x, edges),
            rtol=1e-6,
        )

    lives = rng.weibull(1.7, 200_000) * 3
    yield fitted(chigof.Weibull, stats.weibull_min, lives)
    yield Job(
        "`LogNormal.fit`, 2e5 values",
        lambda: chigof.LogNormal.fit(lives).mu,
        "SciPy",
        lambda: np.log(stats.lognorm.fit(lives, floc=0)[2]),
    )
    yield Job(
        "`Normal.cdf`, 2e5 values",
        lambda: chigof.Normal(2, 3).cdf(lives),
        "SciPy",
        lambda: stats.norm.cdf(lives, 2, 3),
    )
    yield Job(
        "`Gamma.cdf`, 2e5 values",
        lambda: chigof.Gamma(2.3, 3).cdf(lives),
        "SciPy",
        lambda: stats.gamma.cdf(lives, 2.3, 0, 3),
    )

    yield tails("`chi2.sf`, 1e5 values, df 7.3", chi2.sf, special.chdtrc, rng.chisquare(9, 100_000), 7.3)

    counts = rng.poisson(50, (200_000, 10))
    yield both("G-test, 2e5 × 10", "power_divergence", counts, axis=1, lambda_=0)
    yield both(
        "`chisquare`, 2e5 × 10 with `f_exp`", "chisquare", counts, np.full(10, 50.0), axis=1, sum_check=False
    )
    yield both("`chisquare`, 2e4 × 100", "chisquare", counts.reshape(-1, 100), axis=1)
    small = np.array(OBSERVED)
    yield Job("`chisquare`, an array of 6", lambda: chisquare(small), "SciPy", lambda: stats.chisquare(small))
    listed = counts[:10_000].ravel().tolist()
    yield Job(
        "`gof`, a list of 1e5",
        lambda: gof(listed).statistic,
        "SciPy",
        lambda: stats.chisquare(listed).statistic,
    )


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
        yield Job(f"1e5 draws, n = {total:g} in {classes} classes", ours, "NumPy", with_multinomial, 2, 0.01)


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
