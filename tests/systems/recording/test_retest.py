"""Values that were cut down, capped or rounded unevenly, and the smooth statistic."""

import math
import re
import warnings

import numpy as np
import pytest
from chigof import (
    Discrete,
    Exponential,
    Gamma,
    GofError,
    LogNormal,
    LowCountWarning,
    Normal,
    Poisson,
    RoundingWarning,
    Tally,
    Uniform,
    chi2gof,
    fit_test,
)
from scipy import stats
from support import close, ideal, native_only

RNG = np.random.default_rng(5)
WAITS = np.floor(RNG.exponential(5, 1000))
CELSIUS = ((RNG.normal(98.2, 0.7, 1000).round(1) - 32) / 1.8).round(1)
CALLS = np.minimum(RNG.poisson(2.5, 400), 5)


def figures(x, digits):
    return [float(f"{value:.{digits}g}") for value in x]


def retest_warning(call, advice):
    """The p-value that the call's warning gives beside that advice, and the words that follow it."""
    with pytest.warns(RoundingWarning) as caught:
        call()
    (message,) = [str(each.message) for each in caught]
    assert message.endswith("otherwise the rejection stands")
    found = re.search(rf"p = ([\d.]+): [^;]*{re.escape(advice)}([^;]*)", message)
    return pytest.approx(float(found[1]), abs=0.002), found[2]


def rejection_rates(trial, runs=1000):
    """The fractions of seeded trials that reject, that do so without a warning, and that warn."""
    rng, outcomes = np.random.default_rng(2), []
    for _ in range(runs):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            rejects = trial(rng).rejects()
        outcomes.append((rejects, rejects and not caught, bool(caught)))
    return np.mean(outcomes, axis=0)


@pytest.mark.parametrize(("rounding", "x", "first"), [("down", WAITS, 0), ("up", WAITS + 1, 1)])
def test_rounding_down_or_up_tests_the_intervals(rounding, x, first):
    result = fit_test(x, Exponential(0.2), rounding=rounding)
    cuts = np.array(result.edges[1:-1])
    assert set(cuts % 1) == {0}
    assert result.observed == np.histogram(x - first + 0.5, result.edges)[0].tolist()
    assert result.expected == close(1000 * np.diff(stats.expon(0, 5).cdf(cuts), prepend=0, append=1), 1e-11)
    # Whole seconds of an exponential time are geometric, whose fit has a closed form.
    rate = fit_test(x, Exponential, rounding=rounding).distribution.rate
    assert rate == close(math.log1p(1 / WAITS.mean()), 1e-2)


def test_rounding_down_needs_an_even_grid():
    with pytest.warns(RoundingWarning, match="no effect"):
        fit_test(np.log(WAITS + 1), Normal, rounding="down")


@pytest.mark.parametrize(
    ("x", "distribution", "options"),
    [
        (WAITS, Exponential, {"rounding": "down"}),
        (WAITS + 1, Exponential(0.2), {"rounding": "up"}),
        (WAITS, stats.expon(0, 5), {"rounding": "down"}),
        (CELSIUS, Normal, {"statistic": "smooth"}),
        (CELSIUS, Normal.fit(CELSIUS), {"statistic": "smooth"}),
    ],
)
def test_the_named_options_give_the_stated_pvalue(x, distribution, options):
    advice = ", ".join(f'{name}="{value}"' for name, value in options.items())
    pvalue, _ = retest_warning(lambda: fit_test(x, distribution), advice)
    assert fit_test(x, distribution, **options).pvalue == pvalue


@pytest.mark.parametrize(
    ("x", "distribution", "value", "name"),
    [
        (CALLS, Poisson, 5, "5+"),
        (CALLS, Poisson.fit(CALLS), 5, "5+"),
        (CALLS, stats.poisson(2.5), 5, "5+"),
        (np.minimum(RNG.exponential(100, 500).round(), 200), Exponential, 200, "200+"),
        (np.maximum(RNG.lognormal(size=500), 0.4), LogNormal, 0.4, "<=0.4"),
        (np.minimum(RNG.normal(size=30_000), 1.5), Normal, 1.5, "1.5+"),
    ],
)
def test_the_named_class_gives_the_stated_pvalue(x, distribution, value, name):
    pvalue, _ = retest_warning(lambda: fit_test(x, distribution), f'"{name}"')
    assert fit_test([name if each == value else each for each in x.tolist()], distribution).pvalue == pvalue


def test_a_cap_on_values_that_were_cut_down():
    pvalue, rest = retest_warning(lambda: fit_test(np.minimum(WAITS, 10), Exponential), '"10+"')
    assert rest.endswith('with rounding="down"')
    assert fit_test([x if x < 10 else "10+" for x in WAITS], Exponential, rounding="down").pvalue == pvalue


def test_a_cap_under_the_smooth_statistic():
    x = np.maximum(ideal(stats.lognorm(0.7), 300), 0.6)
    pvalue, _ = retest_warning(lambda: fit_test(x, LogNormal, statistic="smooth"), '"<=0.6"')
    assert (
        fit_test([each if each > 0.6 else "<=0.6" for each in x], LogNormal, statistic="smooth").pvalue
        == pvalue
    )


def test_few_classes_get_chernoff_and_lehmanns_bound():
    x = np.random.default_rng(1).normal(size=300)
    with pytest.warns(LowCountWarning, match="may be as high as 3") as caught:
        h, _, found = chi2gof(x, edges=[-math.inf, -1, 0, 1, math.inf])
    assert (h, found.df) == (1, 1)
    assert f"p = {stats.chi2.sf(found.chi2stat, 3):.3g};" in str(caught[0].message)
    assert "round" not in str(caught[0].message)


@native_only
@pytest.mark.parametrize(
    "trial",
    [
        lambda rng: fit_test(np.append(rng.normal(170, 7, 199).round(), 400), Normal),
        lambda rng: fit_test((7 * rng.standard_t(5, 200)).round(), Normal),
        lambda rng: fit_test(rng.integers(1, 6, 100), Discrete(range(1, 7))),
        lambda rng: fit_test(rng.choice(6, 1000, p=[0.18] * 5 + [0.1]), Uniform),
    ],
)
def test_a_real_misfit_seldom_gets_a_warning(trial):
    rejected, silent, _ = rejection_rates(trial)
    assert silent >= 0.75 * rejected > 0.15


@native_only
@pytest.mark.parametrize(
    ("draw", "family"),
    [
        (lambda rng: rng.integers(1, 7, 200), Normal),
        (lambda rng: np.floor(rng.exponential(2, 100)), Normal),
        (lambda rng: (k := rng.poisson(1.5, 260))[k > 0], Poisson),
        (lambda rng: rng.choice(5, 200, p=[0.32, 0.12, 0.12, 0.12, 0.32]), Uniform),
        (lambda rng: rng.standard_cauchy(1000), Normal),
        (lambda rng: rng.standard_t(0.7, 200), Normal),
    ],
)
def test_the_smooth_statistic_supposes_no_cap_and_sees_heavy_tails(draw, family):
    assert rejection_rates(lambda rng: fit_test(draw(rng), family, statistic="smooth"), 300)[0] >= 0.95


def test_a_stated_unit_a_tally_and_chi2gof_get_it_too():
    pvalue = fit_test(CELSIUS, Normal, statistic="smooth").pvalue
    assert retest_warning(lambda: fit_test(CELSIUS, Normal, resolution=0.1), "smooth")[0] == pvalue
    assert retest_warning(lambda: Tally().add(CELSIUS).test(Normal), "fit_test(tally.counts")[0] == pvalue
    edges = [-0.5, 0.5, 1.5, 2.5, 4.5, 7.5, 12.5, math.inf]
    retest_warning(lambda: chi2gof(WAITS, edges=edges, cdf=Exponential(0.2)), 'rounding="down"')


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_a_cdf_that_fails_in_a_retest_costs_no_result(error):
    edges = np.arange(-0.5, 40)

    def cdf(x):
        if not set(np.atleast_1d(x)) <= set(edges):
            raise error
        return stats.expon(0, 5).cdf(x)

    if error is KeyboardInterrupt:
        with pytest.raises(KeyboardInterrupt):
            chi2gof(np.minimum(WAITS, 30), edges=edges, cdf=cdf)
    else:
        assert chi2gof(np.minimum(WAITS, 30), edges=edges, cdf=cdf)[0] == 1


@native_only
@pytest.mark.parametrize(
    "trial",
    [
        lambda rng: fit_test(np.floor(rng.normal(512, 3, 1000)), Normal(512, 3)),
        lambda rng: fit_test(np.ceil(rng.gamma(2, 2, 1000)), Gamma),
        lambda rng: fit_test(np.minimum(rng.poisson(2.5, 200), 5), Poisson),
        lambda rng: fit_test(np.clip(rng.normal(size=200), -1, 1.5), Normal),
        lambda rng: fit_test(figures(rng.normal(100, 15, 200), 2), Normal),
        lambda rng: fit_test(rng.random(1000).round(1), Uniform),
        lambda rng: fit_test(rng.integers(1, 7, 600), Uniform(1, 6)),
        lambda rng: fit_test(rng.normal(size=1000), Normal, classes=4),
    ],
)
def test_a_true_hypothesis_is_not_rejected_without_a_warning(trial):
    assert rejection_rates(trial)[1] <= 0.075


@native_only
def test_right_calls_stay_quiet():
    assert rejection_rates(lambda rng: fit_test(rng.normal(size=500), Normal))[2] == 0
    assert rejection_rates(lambda rng: fit_test(rng.normal(size=500).astype("f4"), Normal))[2] == 0
    assert rejection_rates(lambda rng: fit_test(rng.integers(0, 20, 60), Discrete(range(20))))[2] <= 0.01
    assert rejection_rates(lambda rng: fit_test(rng.gamma(8, 2.5, 1000).round(), Normal), 200)[1] >= 0.95
    assert rejection_rates(lambda rng: fit_test(rng.negative_binomial(2, 0.4, 500), Poisson), 200)[1] >= 0.95


@pytest.mark.parametrize("distribution", [Normal, Normal(0, 1), stats.norm(0, 1)])
def test_the_smooth_statistic_beside_a_twin_in_numpy(distribution):
    result = fit_test(np.random.default_rng(3).standard_t(9, 400), distribution, statistic="smooth")
    o, e, cuts = map(np.array, (result.observed, result.expected, result.edges[1:-1]))
    scores = stats.norm.ppf((np.cumsum(e) - e / 2) / 400)
    polynomials = np.linalg.qr(np.sqrt(e)[:, None] * scores[:, None] ** np.arange(5))[0]
    absorbed = [np.sqrt(e)]
    if distribution is Normal:
        z = (cuts - result.distribution.mean) / result.distribution.sd
        absorbed += [np.diff(stats.norm.pdf(z) * each, prepend=0, append=0) / np.sqrt(e) for each in (1, z)]
    kept = np.linalg.qr(np.c_[np.transpose(absorbed), polynomials[:, len(absorbed) :]])[0][:, len(absorbed) :]
    parts = (kept @ kept.T @ ((o - e) / np.sqrt(e))) ** 2
    assert result.contributions == pytest.approx(parts, abs=1e-6)
    assert tuple(result) == close(
        (sum(parts), 5 - len(absorbed), stats.chi2.sf(sum(parts), kept.shape[1])), 1e-6
    )
    assert "smooth statistic = " in result.summary()


@native_only
@pytest.mark.parametrize(
    ("draw", "distribution", "least", "most"),
    [
        (lambda rng: rng.normal(size=50), Normal, 0.03, 0.07),
        (lambda rng: rng.gamma(2, 3, 1000), Gamma, 0.03, 0.07),
        (lambda rng: rng.random(200), Uniform, 0.03, 0.07),
        (lambda rng: rng.poisson(4, 200), Poisson, 0.03, 0.07),
        (lambda rng: rng.normal(3.5, 1, 200).round(), Normal, 0.03, 0.07),
        (lambda rng: rng.integers(1, 7, 300), Uniform, 0.03, 0.07),
        (lambda rng: np.histogram(rng.normal(size=500), np.linspace(-6, 6, 25)), Normal, 0.03, 0.07),
        (lambda rng: figures(rng.normal(100, 15, 200), 2), Normal, 0.03, 0.07),
        (lambda rng: rng.gamma(15, size=200), Normal, 0.55, 1),
        (lambda rng: rng.standard_t(5, 200), Normal, 0.55, 1),
    ],
)
def test_level_and_power_of_the_smooth_statistic(draw, distribution, least, most):
    assert (
        least <= rejection_rates(lambda rng: fit_test(draw(rng), distribution, statistic="smooth"))[0] <= most
    )


@pytest.mark.parametrize(
    ("x", "distribution", "options", "message"),
    [
        (CELSIUS, stats.norm(37, 0.4), {"statistic": "smooth", "nparams": 2}, "pass a family"),
        (CELSIUS, Normal.fit(CELSIUS[:99]), {"statistic": "smooth"}, "nparams=0"),
        ([0, 1] * 2, Normal, {"statistic": "smooth"}, "too few classes"),
        (CELSIUS, Normal, {"statistic": "neyman"}, "one of pearson, smooth"),
        (CELSIUS, Normal, {"rounding": "floor"}, "one of nearest, down, up"),
        (CELSIUS, Normal, {"rounding": "down", "resolution": 0}, "needs a unit"),
        (CALLS, Poisson, {"rounding": "down"}, "for continuous"),
        (WAITS, Exponential, {"rounding": "up"}, "is 0; that is outside the support"),
    ],
)
def test_errors(x, distribution, options, message):
    with pytest.raises(GofError, match=message):
        fit_test(x, distribution, **options)


def test_merging_outcomes_does_not_hide_those_that_never_occur():
    even, d20 = [*range(2, 21, 2)] * 8, Discrete(range(1, 21))
    with pytest.warns(LowCountWarning, match="min_expected=0"):
        assert fit_test(even, d20).pvalue == close(1)
    with pytest.warns(LowCountWarning, match="low expected"):
        assert fit_test(even, d20, min_expected=0).pvalue == close(stats.chi2.sf(80, 19), 1e-9)
    assert fit_test([*range(1, 21)] * 4, d20).pvalue == close(1)


def test_chi2gof_finds_the_true_unit_of_a_long_frequency_table():
    values, edges = np.arange(-10000, 10001), [-10000.5, *np.arange(-20.5, 21, 4), 10000.5]
    counts = np.round(1e9 * stats.norm(0, 2500).pdf(values))
    assert chi2gof(values, frequency=counts, edges=edges, cdf=Normal(0, 2500))[0] == 0
    with pytest.warns(RoundingWarning, match="rounded to 1,"):
        chi2gof(
            values, frequency=counts, edges=[-10001, *np.arange(-20, 21, 2.5), 10001], cdf=Normal(0, 2500)
        )


def test_an_ideal_sample_fits_whichever_statistic():
    assert fit_test(ideal(stats.gamma(3), 500), Gamma, statistic="smooth").pvalue > 0.9


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize(("low", "high"), [(-9, 1.5), (-1, 9), (-1, 1.5)])
def test_caps_are_found_in_a_frequency_table_as_in_its_values(low, high):
    x = np.clip(np.random.default_rng(3).normal(size=3000).round(1), low, high)
    values, counts = np.unique(x, return_counts=True)
    with pytest.warns(RoundingWarning, match="stands? for") as of_values:
        fit_test(x, Normal)
    with pytest.warns(RoundingWarning) as of_table:
        fit_test(values, Normal, frequency=counts)
    assert [str(each.message) for each in of_table] == [str(each.message) for each in of_values]
