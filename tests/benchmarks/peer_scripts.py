"""What a user would write in place of chigof, where one line does not hold it."""

import math

import numpy as np
from scipy import optimize, special


def pearson(observed, expected):
    return ((observed - expected) ** 2 / expected).sum()


def binned_normal(counts, edges, mean, sd):
    return pearson(
        counts, counts.sum() * np.diff(special.ndtr((edges[1:-1] - mean) / sd), prepend=0, append=1)
    )


def of_equal_width(x, bins=10):
    x = np.asarray(x)
    return binned_normal(*np.histogram(x, bins), x.mean(), x.std(ddof=1))


def of_equal_probability(x, cdf):
    classes = math.ceil(2 * len(x) ** 0.4)
    return pearson(np.bincount((cdf(x) * classes).astype(int), minlength=classes), len(x) / classes)


def between(x, cuts, cdf):
    """The test in given classes. It is spared the search for them, and any fit."""
    observed = np.bincount(np.searchsorted(cuts, x))
    return pearson(observed, len(x) * np.diff(cdf(cuts), prepend=0, append=1))


def of_counts(x, cuts):
    observed = np.add.reduceat(np.bincount(x), np.append(0, cuts + 1))
    return pearson(observed, len(x) * np.diff(special.pdtr(cuts, np.mean(x)), prepend=0, append=1))


def weibull_shape(x):
    logs = np.log(x)
    shape, mean = 1.2825 / logs.std(), logs.mean()
    for _ in range(3):
        weights = np.exp(shape * logs)
        weighted = weights * logs
        first, second = weighted.sum() / weights.sum(), weighted @ logs / weights.sum()
        shape -= (first - mean - 1 / shape) / (second - first**2 + shape**-2)
    return shape


def negative_binomial_size(x):
    counts, mean = np.bincount(x), np.mean(x)
    values = np.arange(len(counts))

    def score(size):
        return (
            counts @ special.digamma(values + size) / len(x) - special.digamma(size) - math.log1p(mean / size)
        )

    return optimize.brentq(score, 0.1, 100)
