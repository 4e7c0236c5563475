"""Calls on counts and samples, in plain containers."""

from collections import Counter

import chigof
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
from scipy import stats

from .call import Call, pick

CONTAINERS = [list, tuple, iter, np.array, pd.Series, pl.Series, pa.array]
SHAPES = {
    "Normal": lambda rng, n: rng.normal(50, 7, n),
    "Uniform": lambda rng, n: rng.uniform(0, 20, n),
    "Exponential": lambda rng, n: rng.exponential(6, n),
    "Gamma": lambda rng, n: rng.gamma(4, 3, n),
    "ChiSquare": lambda rng, n: rng.chisquare(6, n),
    "Weibull": lambda rng, n: 9 * rng.weibull(1.7, n),
    "LogNormal": lambda rng, n: rng.lognormal(2, 0.6, n),
    "Poisson": lambda rng, n: rng.poisson(5, n),
    "Geometric": lambda rng, n: rng.geometric(0.2, n),
    "NegativeBinomial": lambda rng, n: rng.negative_binomial(3, 0.3, n),
}
RECORDINGS = {
    "exact": lambda x: x,
    "also exact": lambda x: x[::-1],
    "rounded": np.round,
    "tenths as float32": lambda x: x.round(1).astype("f4"),
    "cut down": np.floor,
    "capped": lambda x: np.minimum(x, np.sort(x)[int(0.9 * len(x))]),
    "two figures": lambda x: np.array([float(f"{value:.2g}") for value in x]),
}


def calls_on_counts(rng):
    classes, container = pick(rng, [2, 6, 33, 300, 2000]), pick(rng, CONTAINERS)
    counts = rng.poisson(pick(rng, [0.7, 8, 500]), classes).tolist()
    weights, power = rng.integers(1, 5, classes).tolist(), pick(rng, [1, 1, 0, -0.5, -2, 2 / 3])
    yield Call("gof", lambda: chigof.gof(container(counts), container(weights), statistic=power))
    labels = [pick(rng, ["first", 0]), *(f"k{at}" for at in range(1, classes))]
    labelled = pick(
        rng,
        [
            lambda values: dict(zip(labels, values, strict=True)),
            lambda values: pd.Series(values, labels),
            lambda values: pl.DataFrame({"kind": list(map(str, labels)), "count": values}),
            lambda values: pa.table({"kind": range(classes), "count": values}),
        ],
    )
    yield Call("gof by label", lambda: chigof.gof(labelled(counts), labelled(weights)))
    by_count = dict(sorted(zip(labels, counts, strict=True), key=lambda row: row[1]))
    yield Call("gof, merged", lambda: chigof.gof(counts, weights, min_expected=5))
    yield Call(
        "gof, merged by label",
        lambda: chigof.gof(by_count, dict(zip(labels, weights, strict=True)), min_expected=5),
        {"counts": counts, "weights": weights},
    )
    yield Call("two_sample", lambda: chigof.two_sample(labelled(counts), labelled(weights)))

    shared_row = rng.multinomial(40 * classes, np.divide(weights, sum(weights)), pick(rng, [1, 7, 130]))
    shared_row = shared_row.astype(pick(rng, "dil"), order=pick(rng, "CCF"))
    expected = np.multiply(weights, 40 * classes / sum(weights))
    yield Call("a shared row", lambda: chigof.power_divergence(shared_row, expected, axis=1, lambda_=power))

    table = rng.poisson(pick(rng, [2, 50]), (pick(rng, [1, 5, 130]), classes)).astype(pick(rng, "dfilB"))
    if table.dtype.kind == "f" and rng.random() < 0.5:
        table[0, 0] = pick(rng, [np.nan, np.nan, -1, np.inf])
    table = np.ma.array(table, mask=rng.random(table.shape) < 0.1) if rng.random() < 0.2 else table
    options = {"axis": pick(rng, [0, 1, 1, None]), "nan_policy": pick(rng, ["propagate", "omit", "raise"])}
    yield Call("power_divergence", lambda: chigof.power_divergence(table, lambda_=power, **options))
    yield Call("chisquare", lambda: chigof.chisquare(table, weights, [[0], [1]], sum_check=False, **options))


def calls_on_samples(rng):
    name, n = pick(rng, SHAPES), pick(rng, [12, 60, 300, 300, 3000, 40_000])
    source, recording = pick(rng, [name, name, pick(rng, SHAPES)]), pick(rng, RECORDINGS)
    x, family = RECORDINGS[recording](SHAPES[source](rng, n)), getattr(chigof, name)
    about, container = (
        {"n": n, "source": source, "recording": recording, "family": name},
        pick(rng, CONTAINERS),
    )
    yield Call("fit", lambda: family.fit(container(x.tolist())), about)
    yield Call("fit_test", lambda: chigof.fit_test(x, family), about)
    yield Call("fit_test, fitted", lambda: chigof.fit_test(Counter(x.tolist()), family.fit(x)), about)
    yield Call("fit_test, smooth", lambda: chigof.fit_test(x, family, statistic="smooth"), about)
    yield Call("fit_test, histogram", lambda: chigof.fit_test(np.histogram(x, 8), family), about)
    yield Call("fit, histogram", lambda: family.fit(np.histogram(x, 8)), about)
    foreign = pick(rng, [stats.norm(50, 7), stats.poisson(5), stats.expon(scale=6)])
    yield Call("fit_test, SciPy's model", lambda: chigof.fit_test(x, foreign), about)
    bins, frequency = pick(rng, [4, 10, 30, 200]), pick(rng, [None, rng.integers(0, 4, n)])
    yield Call(
        "chi2gof", lambda: chigof.chi2gof(x, nbins=bins, cdf=family.fit(x), frequency=frequency), about
    )

    def tallied(edges):
        tally = chigof.Tally(edges).add(container(x[: n // 2].tolist())) + chigof.Tally(edges).add(
            x[n // 2 :]
        )
        return tally.counts, tally.to_json(), tally.test(), tally.test(family.fit(x))

    yield Call("Tally of labels", lambda: tallied(None), about)
    yield Call("Tally with edges", lambda: tallied([3, 8, 15, 50]), about)
    function, shares = pick(rng, ["cdf", "sf", "ppf"]), rng.random(20) ** 9
    points = shares if function == "ppf" else x[:20]
    yield Call(function, lambda: getattr(family.fit(x), function)(points), about)
    curve, df = pick(rng, chigof.chi2.__all__), pick(rng, [1, 9, 255, 0.3, rng.integers(1, 60, 20)])
    yield Call(
        f"chi2.{curve}", lambda: [getattr(chigof.chi2, curve)(shares * scale, df) for scale in (1, 900)]
    )
