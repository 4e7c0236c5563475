"""How often `fit_test` rejects at 0.05, on seeded samples: true hypotheses, and then false ones."""

import os
import warnings
from concurrent.futures import ProcessPoolExecutor

import chigof
import numpy as np
from chigof import chi2gof, fit_test
from timing import head, row

SIZES = [100, 1000, 10_000, 100_000]
# Units in one standard deviation; 0 is no rounding.
STEPS = [0, 30, 10, 4, 2]
BAND = (0.035, 0.065)
# The model, NumPy's generator for it, and its sd if it is continuous.
FAMILIES = [
    (chigof.Normal(170, 7), lambda rng, n: rng.normal(170, 7, n), 7),
    (chigof.Uniform(0, 10), lambda rng, n: rng.uniform(0, 10, n), 2.887),
    (chigof.Exponential(0.1), lambda rng, n: rng.exponential(10, n), 10),
    (chigof.Gamma(2.5, 3), lambda rng, n: rng.gamma(2.5, 3, n), 4.743),
    (chigof.ChiSquare(4), lambda rng, n: rng.chisquare(4, n), 2.828),
    (chigof.Weibull(1.7, 3), lambda rng, n: 3 * rng.weibull(1.7, n), 1.621),
    (chigof.LogNormal(1, 0.5), lambda rng, n: rng.lognormal(1, 0.5, n), 1.642),
    (chigof.Poisson(4), lambda rng, n: rng.poisson(4, n), None),
    (chigof.Binomial(20, 0.3), lambda rng, n: rng.binomial(20, 0.3, n), None),
    (chigof.Geometric(0.2), lambda rng, n: rng.geometric(0.2, n), None),
    (chigof.NegativeBinomial(6, 2), lambda rng, n: rng.negative_binomial(2, 0.25, n), None),
    (chigof.Discrete(range(6)), lambda rng, n: rng.integers(0, 6, n), None),
]
# What is tested as a fitted normal, with its sd and a size at which it is rejected about half the time.
FALSE = {
    "gamma, shape 20": (lambda rng, n: rng.gamma(20, 1, n), 4.472, 600),
    "t, df 7": (lambda rng, n: rng.standard_t(7, n), 1.183, 800),
    "uniform": (lambda rng, n: rng.random(n), 0.2887, 150),
}


def rounded(x, sd, steps):
    return np.round(x * (steps / sd)) * (sd / steps) if steps else x


def outcome(x, hypothesis):
    """Whether it rejects, and whether it warns."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return fit_test(x, hypothesis).rejects(0.05), bool(caught)


def hypotheses(model, x):
    yield "given", model
    if isinstance(model, chigof.Binomial):
        yield "fitted", model.fit(x, trials=model.trials)
    elif hasattr(model, "fit"):
        yield "fitted", type(model)


def cells(family, size):
    """For each (mode, steps), the shares of samples that are rejected, that warn, and that do both."""
    os.environ["CHIGOF_NUM_THREADS"] = "1"
    (model, draw, sd), rng, outcomes = FAMILIES[family], np.random.default_rng([family, size]), {}
    for _ in range(int(os.environ.get("RUNS", 4000))):
        x = draw(rng, size)
        for steps in STEPS if sd else [0]:
            for mode, hypothesis in hypotheses(model, x):
                rejects, warns = outcome(rounded(x, sd, steps), hypothesis)
                outcomes.setdefault((mode, steps), []).append((rejects, warns, rejects and warns))
    return {key: np.mean(each, axis=0) for key, each in outcomes.items()}


def span(levels):
    low, high = (f"{100 * level:.1f}" for level in (min(levels), max(levels)))
    return low if low == high else f"{low}–{high}"


def levels():
    jobs = [(family, size) for family in range(len(FAMILIES)) for size in SIZES]
    with ProcessPoolExecutor() as pool:
        found = dict(zip(jobs, pool.map(cells, *zip(*jobs, strict=True)), strict=True))
    head("family", "given, exact", "given, rounded", "fitted, exact", "fitted, rounded")
    for family, (model, _, _) in enumerate(FAMILIES):
        columns = {(mode, is_rounded): [] for mode in ("given", "fitted") for is_rounded in (False, True)}
        for size in SIZES:
            for (mode, steps), (rejects, _, _) in found[family, size].items():
                columns[mode, steps > 0].append(rejects)
        row(f"`{type(model).__name__}`", *(span(each) if each else "" for each in columns.values()))
    print("\nCells outside 3.5 to 6.5%, or with warnings on over 2% of samples:\n")
    head("family", "n", "", "unit", "rejects", "warns", "rejects without a warning", "verdict")
    for (family, size), shares in found.items():
        for (mode, steps), (rejects, warns, both) in shares.items():
            is_in_band = BAND[0] <= rejects <= BAND[1]
            if warns > 0.02 or not is_in_band:
                is_covered = rejects > BAND[1] >= rejects - both and warns > 0.02
                verdict = "met" if is_in_band else "warns" if is_covered else "MISSED"
                figures = (f"{share:.1%}" for share in (rejects, warns, rejects - both))
                row(FAMILIES[family][0], size, mode, f"sd/{steps}" if steps else "", *figures, verdict)


def power():
    head("tested as a fitted normal", "n", *(f"sd/{steps}" if steps else "exact" for steps in STEPS))
    for name, (draw, sd, size) in FALSE.items():
        rng = np.random.default_rng(size)
        samples = [draw(rng, size) for _ in range(2000)]
        shares = [
            np.mean([outcome(rounded(x, sd, steps), chigof.Normal)[0] for x in samples]) for steps in STEPS
        ]
        row(name, size, *(f"{share:.0%}" for share in shares))


def small_samples():
    tests = {
        "`fit_test(x, Normal)`": lambda rng, n: fit_test(rng.normal(size=n), chigof.Normal).pvalue,
        "`fit_test(x, Uniform)`": lambda rng, n: fit_test(rng.random(n), chigof.Uniform).pvalue,
        "`chi2gof(x)`": lambda rng, n: chi2gof(rng.normal(size=n))[1],
    }
    sizes = [30, 50, 100]
    head("of the tests that have a p-value", *(f"n = {size}" for size in sizes))
    for name, test in tests.items():
        rng = np.random.default_rng(1)
        pvalues = [np.array([test(rng, size) for _ in range(20_000)]) for size in sizes]
        row(name, *(f"{np.mean(each[~np.isnan(each)] <= 0.05):.1%}" for each in pvalues))


def report():
    for table in (levels, power, small_samples):
        table()
        print()
