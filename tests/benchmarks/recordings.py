"""True hypotheses on values as they were recorded, false ones beside them, and the smooth statistic."""

import os
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from chigof import (
    Discrete,
    Exponential,
    Gamma,
    LogNormal,
    Normal,
    Poisson,
    Uniform,
    Weibull,
    chi2gof,
    fit_test,
)
from scipy import stats
from timing import head, row, verdict

SIZES = [50, 200, 1000]
TENS = range(0, 51, 10)
RUNS = int(os.environ.get("RUNS", 4000))
# Of true hypotheses, the largest fraction that may be rejected without a warning; and that for uneven ties.
MOST_SILENT, MOST_SILENT_IF_UNEVEN = 0.075, 0.1
# From n = 200, the largest fraction of correct rejections that may get a warning.
MAX_WARNED = 0.25


def figures(x, digits):
    unit = 10.0 ** (np.floor(np.log10(abs(x))) - digits + 1)
    return np.round(x / unit) * unit


def celsius(fahrenheit):
    return ((fahrenheit.round(1) - 32) / 1.8).round(1)


def mixed(rng, x, share, unit, coarser):
    return np.where(rng.random(len(x)) < share, np.round(x / coarser) * coarser, np.round(x / unit) * unit)


def in_fives(x):
    lows, counts = np.unique(np.floor(x / 5) * 5, return_counts=True)
    return {f"{low:.0f} to {low + 4:.0f}": count for low, count in zip(lows, counts, strict=True)}


def typed(x):
    counts = np.histogram(np.clip(x, 1, 49), TENS)[0]
    return {f"{low}-{low + 10}": count for low, count in zip(TENS, counts, strict=False)}


def by_matlab(x):
    return chi2gof(x)[1]


def smooth(family):
    return fitted(family, statistic="smooth")


def fitted(family, **options):
    return lambda x: fit_test(x, family, **options).pvalue


# For each: how a sample is drawn and recorded, and the call that gives its p-value.
TRUE = {
    "Poisson counts, capped at 5": (lambda rng, n: np.minimum(rng.poisson(2.5, n), 5), fitted(Poisson)),
    "durations, cut down to seconds": (lambda rng, n: np.floor(rng.exponential(5, n)), fitted(Exponential)),
    "calls, billed by the started minute": (lambda rng, n: np.ceil(rng.gamma(2, 2, n)), fitted(Gamma)),
    "a converter's counts, given normal": (
        lambda rng, n: np.floor(rng.normal(512, 3, n)),
        fitted(Normal(512, 3)),
    ),
    "lifetimes, ended by the test": (lambda rng, n: np.minimum(rng.weibull(1.5, n), 1.3), fitted(Weibull)),
    "a detection limit": (lambda rng, n: np.maximum(rng.lognormal(0, 1, n), 0.4), fitted(LogNormal)),
    "cut down, and capped": (
        lambda rng, n: np.minimum(np.floor(rng.exponential(5, n)), 10),
        fitted(Exponential),
    ),
    "tenths from 0 to 1, fitted uniform": (lambda rng, n: rng.random(n).round(1), fitted(Uniform)),
    "ages in classes such as 20 to 24": (lambda rng, n: in_fives(rng.gamma(4, 9, n)), fitted(Gamma)),
    "exact values in four classes": (lambda rng, n: rng.normal(size=n), fitted(Normal, classes=4)),
    "a die as `Uniform(1, 6)`": (lambda rng, n: rng.integers(1, 7, n), fitted(Uniform(1, 6))),
    "a detection limit, smooth": (lambda rng, n: np.maximum(rng.lognormal(0, 1, n), 0.4), smooth(LogNormal)),
    "a histogram": (lambda rng, n: np.histogram(rng.normal(size=n)), fitted(Normal)),
    "a histogram, fitted uniform": (
        lambda rng, n: np.histogram(rng.uniform(3, 47, n), TENS),
        fitted(Uniform),
    ),
    "a typed table whose ends are really open": (lambda rng, n: typed(rng.normal(25, 18, n)), fitted(Normal)),
}
UNEVEN = {
    "two significant figures": (lambda rng, n: figures(rng.lognormal(2, 0.6, n), 2), fitted(LogNormal)),
    "two figures, around 100": (lambda rng, n: figures(rng.normal(100, 15, n), 2), fitted(Normal)),
    "tenths of a °F as tenths of a °C": (lambda rng, n: celsius(rng.normal(98.2, 0.7, n)), fitted(Normal)),
    "the same, with `resolution=0.1`": (
        lambda rng, n: celsius(rng.normal(98.2, 0.7, n)),
        fitted(Normal, resolution=0.1),
    ),
    "half in whole units, half in halves": (
        lambda rng, n: mixed(rng, rng.normal(170, 7, n), 0.5, 0.5, 1),
        fitted(Normal),
    ),
    "a third heaped on fives": (
        lambda rng, n: mixed(rng, rng.normal(170, 9, n), 1 / 3, 1, 5),
        fitted(Normal),
    ),
    "two figures, by `chi2gof`": (lambda rng, n: figures(rng.normal(100, 15, n), 2), by_matlab),
}
NOT_CURED = {
    "`int(x)` across zero": (lambda rng, n: np.trunc(rng.normal(0, 3, n)), fitted(Normal)),
    "a tenth replaced by the mean": (
        lambda rng, n: np.where(rng.random(n) < 0.1, 0, rng.normal(size=n)),
        fitted(Normal),
    ),
    "inches, rounded again to whole cm": (
        lambda rng, n: (rng.normal(67, 3, n).round() * 2.54).round(),
        fitted(Normal),
    ),
    "a fitted uniform that ends anywhere": (lambda rng, n: rng.uniform(0.3, 9.9, n).round(), fitted(Uniform)),
    "each row three times": (lambda rng, n: np.tile(rng.normal(size=n // 3), 3), fitted(Normal)),
}
# Each is named for the retest that might wrongly pass.
FALSE = {
    "cap: Poisson counts without their zeros": (
        lambda rng, n: (k := rng.poisson(1.5, 3 * n))[k > 0][:n],
        fitted(Poisson),
    ),
    "cap: negative binomial as Poisson": (lambda rng, n: rng.negative_binomial(2, 0.4, n), fitted(Poisson)),
    "cap: binomial as Poisson": (lambda rng, n: rng.binomial(6, 0.5, n), fitted(Poisson)),
    "cap: a die that never shows 6": (lambda rng, n: rng.integers(1, 6, n), fitted(Discrete(range(1, 7)))),
    "cap: uniform, rounded, as normal": (lambda rng, n: rng.uniform(0, 50, n).round(), fitted(Normal)),
    "cap: a die as normal": (lambda rng, n: rng.integers(1, 7, n), fitted(Normal)),
    "cap: a die as normal, smooth": (lambda rng, n: rng.integers(1, 7, n), smooth(Normal)),
    "shift: gamma (shape 2), rounded, as exponential": (
        lambda rng, n: rng.gamma(2, 9, n).round(),
        fitted(Exponential),
    ),
    "shift: lognormal, rounded, as gamma": (lambda rng, n: rng.lognormal(3, 0.9, n).round(), fitted(Gamma)),
    "shift: a given normal that is too narrow": (
        lambda rng, n: rng.normal(512, 4, n).round(),
        fitted(Normal(512, 3)),
    ),
    "ties: heights and one typo": (
        lambda rng, n: np.append(rng.normal(170, 7, n - 1).round(), 400),
        fitted(Normal),
    ),
    "ties: gamma (shape 4), rounded, as normal": (lambda rng, n: rng.gamma(4, 5, n).round(), fitted(Normal)),
    "ties: t (df 5), rounded, as normal": (lambda rng, n: (7 * rng.standard_t(5, n)).round(), fitted(Normal)),
    "ties: lognormal, two figures, as normal": (
        lambda rng, n: figures(rng.lognormal(2, 0.6, n), 2),
        fitted(Normal),
    ),
    "uniform: a loaded die, fitted": (
        lambda rng, n: rng.choice(6, n, p=[0.186] * 5 + [0.07]),
        fitted(Uniform),
    ),
    "uniform: a triangle in tenths": (
        lambda rng, n: rng.triangular(0, 0.5, 1, n).round(1),
        fitted(Uniform(0, 1)),
    ),
    "few classes: exponential by `chi2gof`": (lambda rng, n: rng.exponential(size=n), by_matlab),
    "few classes: lognormal by `chi2gof`": (lambda rng, n: rng.lognormal(0, 0.5, n), by_matlab),
    "smooth: Cauchy as normal": (lambda rng, n: rng.standard_cauchy(n), smooth(Normal)),
    "table: a histogram of exponential values as normal": (
        lambda rng, n: np.histogram(rng.exponential(size=n)),
        fitted(Normal),
    ),
    "table: a histogram of uniform values as normal": (
        lambda rng, n: np.histogram(rng.random(n), 5),
        fitted(Normal),
    ),
    "table: a histogram of a U as uniform": (
        lambda rng, n: np.histogram(rng.beta(0.5, 0.5, n), 5),
        fitted(Uniform),
    ),
    "table: two humps, typed, as normal": (
        lambda rng, n: typed(rng.normal(rng.choice([13, 37], n), 6)),
        fitted(Normal),
    ),
    "table: a flat one, typed, as normal": (lambda rng, n: typed(rng.uniform(0, 50, n)), fitted(Normal)),
}
SMOOTH = {
    "normal": lambda rng, n: rng.normal(size=n),
    "normal, two figures": lambda rng, n: figures(rng.normal(100, 15, n), 2),
    "gamma, shape 15": lambda rng, n: rng.gamma(15, size=n),
    "t, df 5": lambda rng, n: rng.standard_t(5, n),
    "t, df 12": lambda rng, n: rng.standard_t(12, n),
    "a tenth in a narrow spike": lambda rng, n: rng.normal(size=n) * np.where(rng.random(n) < 0.1, 0.02, 1),
}


def rejected_and_silent(name, size):
    """The shares of samples that are rejected at 0.05, and that are so without a warning."""
    (draw, test), rng, outcomes = (TRUE | UNEVEN | NOT_CURED | FALSE)[name], np.random.default_rng(size), []
    for _ in range(RUNS):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            rejects = test(draw(rng, size)) <= 0.05
        outcomes.append((rejects, rejects and not caught))
    return np.mean(outcomes, axis=0)


def report():
    jobs = [(name, size) for name in TRUE | UNEVEN | NOT_CURED | FALSE for size in SIZES]
    with ProcessPoolExecutor() as pool:
        found = dict(zip(jobs, pool.map(rejected_and_silent, *zip(*jobs, strict=True)), strict=True))
    sizes = [f"n = {size}" for size in SIZES]
    head("true: % rejected, and % without a warning", *sizes, "verdict")
    for name in TRUE | UNEVEN | NOT_CURED:
        shares = [found[name, size] for size in SIZES]
        is_met = max(silent for _, silent in shares) <= (
            MOST_SILENT_IF_UNEVEN if name in UNEVEN else MOST_SILENT
        )
        remark = "not cured" if name in NOT_CURED else verdict(is_met)
        row(name, *(f"{100 * rejected:.0f}, {100 * silent:.1f}" for rejected, silent in shares), remark)
    print()
    head("false: % rejected, and % of those with a warning", *sizes, "verdict")
    for name in FALSE:
        shares = [
            (rejected, 1 - silent / rejected if rejected else 0)
            for rejected, silent in (found[name, size] for size in SIZES)
        ]
        cells = (f"{100 * rejected:.0f}, {100 * with_warning:.0f}" for rejected, with_warning in shares)
        row(name, *cells, verdict(all(with_warning <= MAX_WARNED for _, with_warning in shares[1:])))


def report_smooth():
    tests = [fitted(Normal), smooth(Normal), lambda x: stats.shapiro(x).pvalue]
    head("% rejected by Pearson's, the smooth and Shapiro-Wilk", *(f"n = {size}" for size in SIZES))
    for name, draw in SMOOTH.items():
        cells = []
        for size in SIZES:
            rng = np.random.default_rng(size)
            samples = [draw(rng, size) for _ in range(RUNS)]
            shares = [100 * np.mean([test(x) <= 0.05 for x in samples]) for test in tests]
            cells.append(", ".join(f"{share:.1f}" if share < 9.95 else f"{share:.0f}" for share in shares))
        row(name, *cells)
