"""The level and the power of the tests on small samples, by simulation."""

import warnings

import numpy as np
import pytest
from chigof import (
    Normal,
    RoundingWarning,
    Uniform,
    chi2gof,
    fit_test,
    gof,
    power_divergence,
)
from support import close, native_only


def rejection_rates(draw, runs=500):
    """The fraction of samples that fit_test rejects, and the fraction rejected without a warning."""
    rng, rejected, without_warning = np.random.default_rng(0), 0, 0
    for _ in range(runs):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            is_rejected = fit_test(draw(rng), Normal).pvalue <= 0.05
        rejected += is_rejected
        without_warning += is_rejected and not caught
    return rejected / runs, without_warning / runs


@native_only
@pytest.mark.parametrize(("sd", "size"), [(1, 30), (1.4, 20), (1.4, 30), (1, 50)])
def test_a_small_sample_on_a_coarse_grid_keeps_its_level(sd, size):
    assert rejection_rates(lambda rng: rng.normal(10, sd, size).round())[0] <= 0.1


def test_a_coarse_grid_still_rejects_a_false_model(recwarn):
    assert fit_test({8: 2, 9: 7, 10: 12, 11: 7, 12: 2}, Normal).pvalue > 0.5
    assert fit_test({8: 12, 9: 2, 10: 2, 11: 2, 12: 12}, Normal).pvalue < 0.01


def test_a_grid_that_leaves_no_degree_of_freedom_gets_a_result_and_a_warning():
    with pytest.warns(RoundingWarning, match="too few classes"):
        assert sum(fit_test({9: 8, 10: 14, 11: 8}, Normal).observed) == 30


@native_only
def test_correct_rejections_of_thirty_values_get_no_warning():
    rejected, without_warning = rejection_rates(lambda rng: rng.lognormal(0, 0.5, 30))
    assert without_warning >= 0.9 * rejected > 0.3
    assert rejection_rates(lambda rng: rng.normal(size=30), 2000)[1] <= 0.08


@native_only
def test_the_ends_of_a_uniform_cost_chi2gof_no_degrees_of_freedom():
    samples = np.random.default_rng(1).uniform(size=(1000, 300))
    assert np.mean([chi2gof(x, cdf=Uniform.fit(x))[0] for x in samples]) <= 0.075
    assert chi2gof(samples[0], cdf=Uniform.fit(samples[0]))[2].df == 9
    assert chi2gof(samples[0], cdf=Uniform.fit(samples[0]), nparams=2)[2].df == 7


def test_a_family_with_parameters_counts_them_as_estimated():
    x = np.random.default_rng(4).normal(50, 5, 200)
    assert chi2gof(x, "CDF", (Normal, 50, 5))[1] == close(chi2gof(x, cdf=Normal(50, 5), nparams=2)[1])


@native_only
@pytest.mark.parametrize("power", [0, -0.5, -1, -2, 2 / 3, 2])
@pytest.mark.parametrize("classes", [6, 40, 256])
@pytest.mark.parametrize("count", [5, 12, 40, 150])
def test_the_warning_follows_the_simulated_level(power, classes, count, recwarn):
    tables = np.random.default_rng(1).multinomial(count * classes, [1 / classes] * classes, 6000)
    level = np.mean(power_divergence(tables, axis=1, lambda_=power).pvalue <= 0.05)
    gof(tables[0], statistic=power)
    assert level > 0.065 if recwarn else level < 0.085
