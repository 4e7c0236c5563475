import itertools
import math
import random
from fractions import Fraction

import pytest
from chigof import GofError, gof
from mpmath import mp, mpf
from scipy import stats
from support import DIE, IS_EMULATED, close, is_interrupted, needs_timer_signals

LAMBDAS = [1, 0, Fraction(-1, 2), -1, -2, Fraction(2, 3)]


def outcomes(total, classes):
    for bars in itertools.combinations(range(total + classes - 1), classes - 1):
        yield [high - low - 1 for low, high in itertools.pairwise([-1, *bars, total + classes - 1])]


def term(count, mean, power):
    """The part of a class's term that differs between outcomes, up to a positive factor."""
    if count == 0:
        return mp.inf if power <= -1 else 0
    if power in (0, -1):
        return count * mp.log(count / mean) if power == 0 else mean * mp.log(mean / count)
    return count * (count / mean) ** power / (power * (power + 1))


def enumerated(observed, weights, power):
    """The p-value as a fraction. Ties are judged at 40 digits."""
    total = sum(observed)
    with mp.workdps(50):
        power = mpf(Fraction(power).numerator) / Fraction(power).denominator
        terms = [
            [term(count, mpf(total) * w / sum(weights), power) for count in range(total + 1)] for w in weights
        ]
        least = sum(row[count] for row, count in zip(terms, observed, strict=True)) - mpf(10) ** -40
        ways = sum(
            math.factorial(total)
            // math.prod(map(math.factorial, counts))
            * math.prod(map(pow, weights, counts))
            for counts in outcomes(total, len(weights))
            if sum(row[count] for row, count in zip(terms, counts, strict=True)) >= least
        )
    return Fraction(ways, sum(weights) ** total)


@pytest.mark.parametrize("seed", range(120))
def test_exact_against_enumeration(seed):
    rng = random.Random(seed)
    classes, most = rng.choice([(2, 400), (3, 70), (4, 24), (5, 15), (6, 11), (8, 7)])
    weights = rng.choice(
        [[1] * classes, [rng.randint(1, 4) for _ in range(classes)], rng.sample(range(1, 999), classes)]
    )
    # Drawn from other weights, the p-value is small.
    truth = rng.choice([weights, [rng.random() ** 4 for _ in weights]])
    drawn = rng.choices(range(classes), truth, k=rng.randint(most // 2, most))
    observed, power = [drawn.count(at) for at in range(classes)], LAMBDAS[seed % 6]
    result = gof(observed, weights, method="exact", statistic=power)
    assert result.pvalue == pytest.approx(float(enumerated(observed, weights, power)), rel=1e-9, abs=1e-300)


def test_published_exact_values():
    assert gof([2, 2, 2, 4], [4, 3, 2, 1], method="exact").pvalue == close(0.0228435, 3e-6)
    assert gof([2, 2, 2, 4], [4, 3, 2, 1], method="exact", statistic=0).pvalue == close(0.114308, 5e-6)
    assert gof([315, 108, 101, 32], [9, 3, 3, 1], method="exact").pvalue == close(0.9271914725, 1e-10)


def test_exact_at_the_extremes():
    assert gof([7, 7, 7], method="exact").pvalue == 1
    assert gof([300, 0, 0], method="exact").pvalue == close(3.0**-299, 1e-9)
    assert gof([5_003_000, 4_997_000], method="exact").pvalue == close(
        2 * stats.binom.cdf(4_997_000, 10**7, 0.5), 1e-9
    )
    result = gof([9, 1], method="exact")
    assert result.log_pvalue == close(math.log(22 / 1024))


@pytest.mark.parametrize(
    "observed", [[1000 + 9 * at for at in range(30)], [10**14, 10**14 + 10**7, 10**14], [3, 9] * 5000]
)
def test_too_large_for_exact(observed):
    with pytest.raises(GofError, match="Monte Carlo"):
        gof(observed, method="exact")


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize(
    ("observed", "weights", "statistic"),
    [
        ([2, 2, 2, 4], [4, 3, 2, 1], "pearson"),
        ([2, 2, 2, 4], [4, 3, 2, 1], "log-likelihood"),
        (DIE, None, "cressie-read"),
        ([0, 3, 9], [1, 2, 3], "neyman"),
        ([18, 3], [1, 1], "pearson"),
        ([315, 128, 101, 22], [9, 3, 3, 1], "pearson"),
        ([999_990, 10], [999_995, 5], "pearson"),
        ([5_003_000, 4_997_000], None, "pearson"),
    ],
)
def test_monte_carlo_agrees_with_exact(observed, weights, statistic):
    draws = 40_000 if IS_EMULATED else 1_000_000
    exact = gof(observed, weights, statistic=statistic, method="exact").pvalue
    simulated = gof(observed, weights, statistic=statistic, method="monte-carlo", draws=draws, seed=1).pvalue
    assert abs(simulated - exact) <= 4 * math.sqrt(exact * (1 - exact) / draws)


@pytest.mark.parametrize("gap", [10**7, 3 * 10**7])
def test_monte_carlo_with_a_huge_total(gap):
    observed = [3 * 10**14 + gap, 2 * 10**14 - gap, 4 * 10**14]
    simulated = gof(observed, [3, 2, 4], method="monte-carlo", draws=400_000, seed=1).pvalue
    limit = gof(observed, [3, 2, 4]).pvalue
    assert abs(simulated - limit) <= 4 * math.sqrt(limit * (1 - limit) / 400_000)


def test_monte_carlo_counts_the_observed_table():
    assert gof([900, 0], method="monte-carlo", draws=99, seed=0).pvalue == 0.01
    assert gof([5, 5], method="monte-carlo", draws=99, seed=0).pvalue == 1


def test_seeds():
    def pvalues(seeds):
        return {gof(DIE, method="monte-carlo", seed=seed).pvalue for seed in seeds}

    assert len(pvalues([7] * 5)) == 1
    assert len(pvalues(range(5))) > 2
    assert len(pvalues([None] * 9)) > 2


@pytest.mark.parametrize("method", ["exact", "monte-carlo"])
@pytest.mark.parametrize(
    ("observed", "options", "message"),
    [([1.5, 2], {}, "whole"), (DIE, {"ddof": 1}, "ddof"), (DIE, {"rescale": False}, "rescale")],
)
def test_errors(method, observed, options, message):
    with pytest.raises(GofError, match=message):
        gof(observed, method=method, **options)


@pytest.mark.parametrize("options", [{"draws": 0}, {"draws": 2.5}, {"seed": -1}, {"seed": 2**64}])
def test_bad_draws_and_seeds(options):
    with pytest.raises(GofError, match=next(iter(options))):
        gof(DIE, method="monte-carlo", **options)


@pytest.mark.parametrize(
    "call",
    [
        "gof([13, 10, 6] * 100, method='monte-carlo', draws=10**10)",
        "gof([1700, 2200, 2090, 2150, 1820], [20, 21, 22, 23, 19.5], method='exact')",
    ],
)
@needs_timer_signals
def test_ctrl_c_interrupts(call):
    assert is_interrupted(call)
