"""Runs many seeded calls on the installed chigof and on another build, and lists what differs.

`python tests/compare_builds.py FOLDER [ROUNDS]`, where FOLDER holds the other build's unpacked wheel.
Numbers may differ by 1e-9, relative. Warnings and errors must be the same.
"""

import math
import os
import pickle
import re
import subprocess
import sys
import warnings
from collections import Counter

import chigof
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
from scipy import stats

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


def pick(rng, choices):
    return list(choices)[rng.integers(len(choices))]


def calls_on_counts(rng):
    classes, container = pick(rng, [2, 6, 33, 300, 2000]), pick(rng, CONTAINERS)
    counts = rng.poisson(pick(rng, [0.7, 8, 500]), classes).tolist()
    weights, power = rng.integers(1, 5, classes).tolist(), pick(rng, [1, 1, 0, -0.5, -2, 2 / 3])
    yield "gof", lambda: chigof.gof(container(counts), container(weights), statistic=power)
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
    yield "gof by label", lambda: chigof.gof(labelled(counts), labelled(weights)).summary()
    yield "two_sample", lambda: chigof.two_sample(labelled(counts), labelled(weights))

    table = rng.poisson(pick(rng, [2, 50]), (pick(rng, [1, 5, 130]), classes)).astype(pick(rng, "dfilB"))
    if table.dtype.kind == "f" and rng.random() < 0.5:
        table[0, 0] = pick(rng, [np.nan, np.nan, -1, np.inf])
    table = np.ma.array(table, mask=rng.random(table.shape) < 0.1) if rng.random() < 0.2 else table
    options = {"axis": pick(rng, [0, 1, 1, None]), "nan_policy": pick(rng, ["propagate", "omit", "raise"])}
    yield "power_divergence", lambda: chigof.power_divergence(table, lambda_=power, **options)
    yield "chisquare", lambda: chigof.chisquare(table, weights, [[0], [1]], sum_check=False, **options)


def calls_on_samples(rng):
    name, n = pick(rng, SHAPES), pick(rng, [12, 60, 300, 300, 3000, 40_000])
    source, recording = pick(rng, [name, name, pick(rng, SHAPES)]), pick(rng, RECORDINGS)
    x, family = RECORDINGS[recording](SHAPES[source](rng, n)), getattr(chigof, name)
    about, container = f"{n} {source}, {recording}, as {name}", pick(rng, CONTAINERS)
    yield f"fit: {about}", lambda: family.fit(container(x.tolist()))
    yield f"fit_test: {about}", lambda: chigof.fit_test(x, family)
    yield f"fit_test, fitted: {about}", lambda: chigof.fit_test(Counter(x.tolist()), family.fit(x))
    yield f"fit_test, smooth: {about}", lambda: chigof.fit_test(x, family, statistic="smooth")
    yield f"fit_test, histogram: {about}", lambda: chigof.fit_test(np.histogram(x, 8), family)
    yield f"fit, histogram: {about}", lambda: family.fit(np.histogram(x, 8))
    foreign = pick(rng, [stats.norm(50, 7), stats.poisson(5), stats.expon(scale=6)])
    yield f"fit_test, SciPy's model: {about}", lambda: chigof.fit_test(x, foreign)
    bins, frequency = pick(rng, [4, 10, 30, 200]), pick(rng, [None, rng.integers(0, 4, n)])
    yield f"chi2gof: {about}", lambda: chigof.chi2gof(x, nbins=bins, cdf=family.fit(x), frequency=frequency)

    def tallied(edges):
        tally = chigof.Tally(edges).add(container(x[: n // 2].tolist())) + chigof.Tally(edges).add(
            x[n // 2 :]
        )
        return tally.counts, tally.to_json(), tally.test(), tally.test(family.fit(x))

    yield f"Tally of labels: {about}", lambda: tallied(None)
    yield f"Tally with edges: {about}", lambda: tallied([3, 8, 15, 50])
    function, shares = pick(rng, ["cdf", "sf", "ppf"]), rng.random(20) ** 9
    yield (
        f"{function}: {about}",
        lambda: getattr(family.fit(x), function)(shares if function == "ppf" else x[:20]),
    )
    curve, df = pick(rng, chigof.chi2.__all__), pick(rng, [1, 9, 255, 0.3, rng.integers(1, 60, 20)])
    yield f"chi2.{curve}", lambda: [getattr(chigof.chi2, curve)(shares * scale, df) for scale in (1, 900)]


def comparable(value):
    if isinstance(value, chigof.Result):
        return comparable(value.to_dict())
    if isinstance(value, str):
        return re.sub("0x[0-9a-f]+", "an address", value)
    if isinstance(value, dict):
        return comparable(list(value.items()))
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if hasattr(value, "nparams"):
        return comparable(value.__reduce__()[1:])
    return [comparable(item) for item in value] if isinstance(value, list | tuple) else value


def outcomes(rounds):
    for seed in range(rounds):
        rng = np.random.default_rng(seed)
        for calls in (calls_on_counts, calls_on_samples):
            for name, call in calls(rng):
                with warnings.catch_warnings(record=True) as caught:
                    warnings.simplefilter("always")
                    try:
                        result = comparable(call())
                    except (ValueError, TypeError) as error:
                        result = repr(error)
                yield f"seed {seed}, {name}", result, [repr(each.message) for each in caught]


def difference(one, other):
    """The first pair of values that differ, if any do."""
    if isinstance(one, list) and isinstance(other, list) and len(one) == len(other):
        return next(filter(None, map(difference, one, other)), None)
    if isinstance(one, float) and isinstance(other, float):
        # A residual or a statistic near 0 has no relative precision.
        is_same = math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9 if abs(one) > 1e-15 else 1e-25)
        return None if is_same or repr(one) == repr(other) else (one, other)
    return None if one == other else (one, other)


def main(folder, rounds="300"):
    if folder == "--outcomes":
        return pickle.dump(list(outcomes(int(rounds))), sys.stdout.buffer)
    command = [sys.executable, __file__, "--outcomes", rounds]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | {"PYTHONPATH": folder}) as other:
        own, others = list(outcomes(int(rounds))), pickle.load(other.stdout)
    differing = 0
    for (name, result, said), (_, earlier, said_earlier) in zip(own, others, strict=True):
        for kind, pair in [("result", (result, earlier)), ("warnings", (said, said_earlier))]:
            if found := difference(*pair):
                differing += 1
                print(f"{name}: {kind}\n  here:  {found[0]!r:.400}\n  other: {found[1]!r:.400}")
                break
    print(f"{differing} of {len(own)} calls differ")
    return differing > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
