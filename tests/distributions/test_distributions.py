import copy
import math
import pickle

import numpy as np
import pytest
from chigof import (
    Binomial,
    ChiSquare,
    Discrete,
    Exponential,
    Gamma,
    Geometric,
    GofError,
    LogNormal,
    NegativeBinomial,
    Normal,
    Poisson,
    Uniform,
    Weibull,
)
from mpmath import mp, mpf
from scipy import stats
from support import close

TWINS = [
    (Normal(3, 2), stats.norm(3, 2)),
    (Uniform(-1, 4), stats.uniform(-1, 5)),
    (Exponential(0.25), stats.expon(scale=4)),
    (Gamma(2.5, 3), stats.gamma(2.5, scale=3)),
    (ChiSquare(7), stats.chi2(7)),
    (Weibull(1.7, 3), stats.weibull_min(1.7, scale=3)),
    (LogNormal(1, 0.5), stats.lognorm(0.5, scale=math.e)),
    (Poisson(4.2), stats.poisson(4.2)),
    (Poisson(3000), stats.poisson(3000)),
    (Binomial(30, 0.3), stats.binom(30, 0.3)),
    (Binomial(100_000, 0.99), stats.binom(100_000, 0.99)),
    (Geometric(0.2), stats.geom(0.2)),
    (NegativeBinomial(6, 2), stats.nbinom(2, 0.25)),
    (NegativeBinomial(1.5, 0.5), stats.nbinom(0.5, 0.25)),
    (Discrete([5, 1, 2], [1, 4, 3]), stats.rv_discrete(values=([1, 2, 5], [0.5, 0.375, 0.125]))),
]
SHARES = [1e-9, 0.01, 0.3, 0.6, 0.99, 1 - 1e-9]


@pytest.mark.parametrize(("ours", "peer"), TWINS, ids=[repr(pair[0]) for pair in TWINS])
def test_against_scipy(ours, peer):
    assert ours.ppf(SHARES) == close(peer.ppf(SHARES), 1e-12)
    points = [-2, 0.5, *peer.ppf(SHARES[1:-1]), peer.ppf(0.3) + 0.5]
    for name in ["cdf", "sf", "pmf"] if hasattr(peer, "pmf") else ["cdf", "sf"]:
        assert getattr(ours, name)(points) == close(getattr(peer, name)(points), 1e-11), name
        assert getattr(ours, name)(points).tolist() == [getattr(ours, name)(point) for point in points]
    assert hasattr(ours, "pmf") == hasattr(peer, "pmf")


def test_masses_hold_at_large_parameters():
    with mp.workdps(50):
        mean, k = mpf(10) ** 12, 10**12 + 3_000_000
        poisson = mp.exp(k * mp.log(mean) - mean - mp.loggamma(k + 1))
        trials, p, hits = 10**13, mpf(0.1), 10**12 + 2_000_000
        binomial = mp.binomial(trials, hits) * p**hits * (1 - p) ** (trials - hits)
    assert Poisson(1e12).pmf(k) == close(float(poisson))
    assert Binomial(trials, 0.1).pmf(hits) == close(float(binomial))


def test_a_binomial_tail_against_its_sum():
    with mp.workdps(40):
        p = mpf(0.3)
        tail = sum(mp.binomial(2000, k) * p**k * (1 - p) ** (2000 - k) for k in range(1001, 2001))
    assert Binomial(2000, 0.3).sf(1000) == close(float(tail))


@pytest.mark.parametrize("z", [0, 0.01, 1, 8])
def test_a_binomial_tail_at_the_most_trials(z):
    # With p = 1/2 the normal curve is off by about z**4/n.
    k = 5 * 10**14 + round(z * 10**7.5 / 2)
    assert Binomial(10**15, 0.5).sf(k) == close(stats.norm.sf((k - 5 * 10**14 + 0.5) / (10**7.5 / 2)), 1e-11)


@pytest.mark.parametrize("mean", [0.01, 3, 500])
@pytest.mark.parametrize("size", [0.01, 0.7, 5, 3e9])
def test_negative_binomial_tails(mean, size):
    model = NegativeBinomial(mean, size)
    for k in map(int, model.ppf([1e-6, 0.3, 0.6, 0.99])):
        with mp.workdps(40):
            p = mpf(size) / (mpf(size) + mean)
            mass = below = p**size
            for at in range(k):
                mass *= (size + mpf(at)) * (1 - p) / (at + 1)
                below += mass
            truth = [float(value) for value in (mass, below, 1 - below)]
        assert [model.pmf(k), model.cdf(k), model.sf(k)] == close(truth, 1e-11)


@pytest.mark.parametrize(("size", "p"), [(0.05, 0.001), (2, 0.3), (60, 0.8)])
def test_the_negative_binomial_fit_solves_the_likelihood_equation(size, p):
    x = np.random.default_rng(1).negative_binomial(size, p, 400).tolist()
    fitted = NegativeBinomial.fit(x)
    with mp.workdps(40):
        mean = mpf(sum(x)) / 400
        best = root(
            lambda r: sum(mp.digamma(k + r) for k in x) / 400 - mp.digamma(r) - mp.log(1 + mean / r),
            fitted.size,
        )
    assert (fitted.mean, fitted.size, fitted.nparams) == close((float(mean), best, 2), 1e-10)


def test_discrete_quantiles_at_exact_ties():
    assert [Binomial(n, 0.5).ppf(0.5) for n in range(1, 400, 2)] == list(range(200))
    assert Binomial(10, 0.5).ppf(
        [sum(math.comb(10, j) for j in range(k + 1)) / 1024 for k in range(11)]
    ).tolist() == list(range(11))
    assert Discrete(range(10)).ppf([k / 10 for k in range(1, 11)]).tolist() == list(range(10))
    assert Geometric(0.1).ppf([0.1, 0.19, 0.271, 0.2710001]).tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    "model", [pair[0] for pair in TWINS if hasattr(pair[0], "pmf")], ids=lambda each: type(each).__name__
)
def test_a_discrete_ppf_inverts_the_cdf(model):
    values = model.ppf(np.linspace(0.001, 0.999, 300))
    assert model.ppf(model.cdf(values)).tolist() == values.tolist()


def root(function, guess):
    return float(mp.findroot(function, guess))


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize("shape", [0.3, 4, 5000])
def test_fits_solve_the_likelihood_equations(shape):
    x = np.random.default_rng(1).gamma(shape, 2, 101)
    with mp.workdps(40):
        values = [mpf(value) for value in x]
        mean, mean_log = sum(values) / 101, sum(map(mp.log, values)) / 101
        gamma, weibull = Gamma.fit(x), Weibull.fit(x)
        k = root(lambda k: mp.log(k) - mp.digamma(k) - mp.log(mean) + mean_log, gamma.shape)
        assert (gamma.shape, gamma.scale) == close((k, float(mean / k)), 1e-12)
        df = ChiSquare.fit(x).df
        assert df == close(root(lambda df: mp.digamma(df / 2) + mp.log(2) - mean_log, df), 1e-12)
        k = root(
            lambda k: sum(v**k * mp.log(v) for v in values) / sum(v**k for v in values) - 1 / k - mean_log,
            weibull.shape,
        )
        scale = float((sum(v**k for v in values) / 101) ** (1 / mpf(k)))
        assert (weibull.shape, weibull.scale) == close((k, scale), 1e-12)


def test_fits_in_closed_form():
    x = np.array([1, 2, 2, 5, 9])
    assert (Normal.fit(x).mean, Normal.fit(x).sd) == close((3.8, x.std(ddof=1)))
    assert (LogNormal.fit(x).mu, LogNormal.fit(x).sigma) == close((np.log(x).mean(), np.log(x).std(ddof=1)))
    assert (Uniform.fit(x).low, Uniform.fit(x).high) == (1, 9)
    rates = [Exponential.fit(x).rate, Geometric.fit(x).p, 1 / Poisson.fit(x).mean]
    assert rates == close([1 / 3.8] * 3)
    assert Binomial.fit(x, trials=10).p == close(0.38)
    assert [Normal.fit(x).nparams, Binomial.fit(x, trials=10).nparams, Normal(0, 1).nparams] == [2, 1, 0]
    assert not hasattr(Discrete, "fit")


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_fits_at_extreme_scales(scale):
    x = np.array([1.0, 2, 2, 5, 9])
    assert Normal.fit(x * scale).sd == close(x.std(ddof=1) * scale)
    assert Weibull.fit(x * scale).shape == close(Weibull.fit(x).shape)


@pytest.mark.parametrize(
    "family", [Normal, Uniform, Exponential, Gamma, ChiSquare, Weibull, LogNormal, Poisson, Geometric]
)
def test_frequencies_count_as_repeats(family):
    weighted, repeated = family.fit([1, 2, 7, -3, math.nan], [3, 1, 2, 0, 4]), family.fit([1, 1, 1, 2, 7, 7])
    assert weighted.cdf([1.5, 4]) == close(repeated.cdf([1.5, 4]), 1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Normal(0, 0), "sd is 0"),
        (lambda: Normal(math.nan, 1), "mean is NaN"),
        (lambda: Uniform(2, 2), "high is 2"),
        (lambda: Exponential(-1), "rate is -1"),
        (lambda: Gamma(1, math.inf), "scale is inf"),
        (lambda: Poisson(-1), "mean is -1"),
        (lambda: Binomial(2.5, 0.5), "trials is 2.5"),
        (lambda: Binomial(2, 1.5), "p is 1.5"),
        (lambda: Geometric(0), "p is 0"),
        (lambda: Discrete([1, 1], [1, 1]), "twice"),
        (lambda: Discrete([1, 2], [1]), "values has 2"),
        (lambda: Normal(0, 1).ppf(2), "p is 2"),
        (lambda: Weibull.fit([1, 0, 2]), r"x\[1\] is 0"),
        (lambda: Poisson.fit([1, 2.5]), r"x\[1\] is 2.5"),
        (lambda: Geometric.fit([1, 0]), r"x\[1\] is 0"),
        (lambda: Binomial.fit([1, 4], trials=3), r"x\[1\] is 4"),
        (lambda: Gamma.fit([2, 2]), "constant"),
        (lambda: NegativeBinomial.fit([1, 2, 3]), "not over-dispersed.*Poisson"),
        (lambda: NegativeBinomial(1, 0), "size is 0"),
    ],
)
def test_errors(call, message):
    with pytest.raises(GofError, match=message):
        call()


@pytest.mark.parametrize("original", [*(pair[0] for pair in TWINS), Normal.fit([1, 2, 4])], ids=repr)
def test_they_are_immutable_values(original):
    for twin in (pickle.loads(pickle.dumps(original)), copy.deepcopy(original)):
        assert (twin, hash(twin), twin.nparams, twin.cdf(2)) == (
            original,
            hash(original),
            original.nparams,
            original.cdf(2),
        )
    assert original != Normal(-7, 1)
    with pytest.raises(AttributeError):
        original.nparams = 5


def test_only_discrete_distributions_have_a_pmf():
    assert [hasattr(each, "pmf") for each in (Normal, Gamma(2, 1), Poisson, Discrete([1]))] == [0, 0, 1, 1]


def test_arguments_by_name_and_parameters_in_vars():
    model = Uniform(high=8, low=0)
    assert (model.cdf(x=2), model.sf(x=2), model.ppf(p=0.5), Geometric(p=0.5).pmf(x=1)) == (
        0.25,
        0.75,
        4,
        0.5,
    )
    assert vars(model) == {"low": 0, "high": 8}


def test_a_method_pickles_with_its_distribution():
    assert pickle.loads(pickle.dumps(Uniform(0, 8).cdf))(2) == 0.25


def test_a_subclass_with_its_own_arguments_and_methods():
    class Percent(Uniform):
        def __init__(self, *, high):
            super().__init__(0, high)

        def cdf(self, x):
            return 100 * super().cdf(x)

    assert (Percent(high=8).cdf(2), Percent(high=8).sf(2)) == (25, 0.75)


@pytest.mark.parametrize(
    ("family", "first", "last"), [(Uniform, (0, 8), (0, 4)), (Discrete, ([1, 2, 3, 4],), ([1, 3],))]
)
def test_a_subclass_may_call_init_twice_and_the_last_call_holds(family, first, last):
    class Twice(family):
        def __init__(self):
            super().__init__(*first)
            super().__init__(*last)

    assert vars(Twice()) == vars(family(*last))
    assert Twice().cdf(2) == 0.5
