"""Each fast path gives what the general path, a naive twin or mpmath gives."""

import os
import random
import sys
import threading
from collections import Counter, OrderedDict

import chigof
import numpy as np
import pytest
from chigof import Binomial, Exponential, Geometric, LogNormal, Normal, Tally, Uniform, Weibull, fit_test, gof
from mpmath import mp, mpf
from support import close, ignore_warnings, is_interrupted, native_only, needs_timer_signals, run_python

pytestmark = ignore_warnings


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(40):
        yield


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize(
    ("model", "true_cdf", "true_sf"),
    [
        (Normal(0, 1), mp.ncdf, lambda x: mp.ncdf(-x)),
        (LogNormal(0, 1), lambda x: mp.ncdf(mp.log(x)), lambda x: mp.ncdf(-mp.log(x))),
        (Exponential(2), lambda x: -mp.expm1(-2 * x), lambda x: mp.exp(-2 * x)),
        (Weibull(1.5, 2), lambda x: -mp.expm1(-((x / 2) ** 1.5)), lambda x: mp.exp(-((x / 2) ** 1.5))),
        (Uniform(0, 4), lambda x: x / 4, lambda x: 1 - x / 4),
    ],
    ids=lambda case: type(case).__name__,
)
def test_vector_functions_in_both_tails(model, true_cdf, true_sf):
    tails = np.geomspace(1e-100, 0.5, 101)
    shares = np.concatenate([tails, np.linspace(0.01, 0.99, 50), 1 - tails[-14:]])
    x = model.ppf(shares)
    assert [float(true_cdf(mpf(value))) for value in x] == close(shares, 2e-13)
    assert model.cdf(x) == close([float(true_cdf(mpf(value))) for value in x])
    assert model.sf(x) == close([float(true_sf(mpf(value))) for value in x])
    assert model.cdf(x).tolist() == [model.cdf(value) for value in x.tolist()]


def test_scales_at_the_ends_of_the_range():
    assert Weibull(1, 1.7e308).ppf(1e-300) == close(1.7e8)
    assert chigof.Gamma(2, 5e-324).cdf(0) == 0


@native_only
@pytest.mark.parametrize(("trials", "p"), [(10**6, 0.5), (3 * 10**7, 0.25), (10**9, 2**-10)])
@pytest.mark.parametrize("deviations", [0, 0.7, 3, 12])
def test_a_huge_binomial_against_the_sum_of_its_masses(trials, p, deviations):
    k = int(trials * p + deviations * (trials * p * (1 - p)) ** 0.5)
    mass, total = mp.binomial(trials, k) * mpf(p) ** k * mpf(1 - p) ** (trials - k), 0
    for above in range(k + 1, trials):
        mass *= mpf(trials - above + 1) * p / (above * mpf(1 - p))
        total += mass
        if mass < 1e-19 * total:
            break
    assert Binomial(trials, p).sf(k) == close(float(total), 1e-12)


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize(
    "ratio",
    [0, 1e-200, 1e-9, 0.499, 0.501, 1 + 1e-7, 1.999, 2.001, 50, 1e150, *(n / 23 for n in range(6, 70, 3))],
)
def test_a_term_of_the_g_test(ratio):
    observed, expected = mpf(1000 * ratio), 1000
    true = 2 * ((observed * mp.log(observed / expected) if ratio else 0) - observed + expected)
    result = gof([1000 * ratio, 7], [expected, 7], rescale=False, statistic="log-likelihood")
    assert result.statistic == close(float(true), 1e-14)


def test_plain_dicts_pair_as_other_mappings_do():
    def outcome(observed, expected):
        try:
            result = gof(observed, expected)
        except chigof.GofError as error:
            return str(error)
        return result.labels, result.observed, result.expected

    rng, labels = random.Random(1), ["a", "b", "c", 1, 2, 2.5, b"x", None, (1, 2)]
    for _ in range(2000):
        sides = [
            {label: rng.choice([0, 3, 20, 7.5]) for label in rng.sample(labels, rng.randint(least, 9))}
            for least in (1, 7)
        ]
        assert outcome(*sides) == outcome(*map(OrderedDict, sides))


def test_a_tally_counts_as_a_counter_does():
    rng = random.Random(2)
    for _ in range(200):
        tally, counter = Tally(), Counter()
        for _ in range(5):
            start = rng.choice([0, -5, 250, 2**16, 2**17, -(2**40), 2**53, 2**63 - 400, -(2**63)])
            values = [start + rng.randrange(300) for _ in range(rng.choice([1, 10, 300, 5000]))]
            tally.add(rng.choice([list, np.array, Counter])(values))
            counter.update(values)
        assert tally.counts == counter


def test_a_tally_of_labels_counts_as_a_counter_does():
    rng, odd = random.Random(4), [1, 1.0, True, 0, False, 2.5, "a", b"b", None, 2**70, -1, -2, (1, 2)]
    for _ in range(300):
        tally, counter = Tally(), Counter()
        for _ in range(4):
            words = [f"w{at}" for at in range(rng.choice([1, 5, 63, 64, 65, 500]))]
            values = rng.choices(words + rng.sample(odd, rng.randrange(9)), k=rng.choice([1, 9, 100, 5000]))
            tally.add([None, "first", *values])
            counter.update([None, "first", *values])
        # These labels do not sort, so they keep their order. Of equal ones, the first is kept.
        assert repr(tally.counts) == repr(dict(counter))


@pytest.mark.parametrize("distinct", [3, 500])
@pytest.mark.parametrize("last", [[], float("nan")])
def test_a_list_that_ends_badly_adds_nothing(distinct, last):
    tally = Tally().add(["w0"])
    with pytest.raises((TypeError, chigof.GofError)):
        tally.add([f"w{at % distinct}" for at in range(2000)] + [last])
    assert tally.counts == {"w0": 1}


@pytest.mark.parametrize("kind", ["f2", "f4", "f8", ">f8", "?", "u1", "u2", "i2", "i4", "i8"])
@pytest.mark.parametrize("size", [0, 1, 100, 1000, 50_000])
def test_a_tally_of_an_array_of_any_type(kind, size):
    values = (abs(np.random.default_rng(size).normal(size=size)) * 3).round(1).astype(kind)
    last = np.inf if "f" in kind else 1
    masked = np.ma.array(values, mask=np.arange(size) % 3 == 0)
    for chunk in (values, values[::-2], np.append(values, last).astype(kind), masked):
        counter = Counter(2 * np.ma.compressed(chunk).tolist())
        assert repr(Tally().add(chunk).add(chunk).counts) == repr(dict(sorted(counter.items())))


@pytest.mark.parametrize("largest", [10**6, 10**15, 2**53 + 99, 2**63 - 1])
@pytest.mark.parametrize("size", [10, 5000])
def test_a_tally_of_integers_that_lie_far_apart(largest, size):
    values = np.random.default_rng(size).choice([0, 7, largest - 1, largest], size)
    assert repr(Tally().add(values).counts) == repr(dict(sorted(Counter(values.tolist()).items())))


@pytest.mark.parametrize("container", [tuple, iter])
@pytest.mark.parametrize("size", [0, 5, 2**16 - 1, 2**16, 2**16 + 1])
def test_a_tally_of_a_tuple_or_an_iterator(container, size):
    values = [("a", 1, (2, 3))[at % 3] for at in range(size)]
    assert Tally().add(container(values)).counts == Counter(values)
    assert Tally().add(range(size)).counts == dict.fromkeys(range(size), 1)


@pytest.mark.parametrize("edges", [None, [0.5]])
def test_merging_never_overflows(edges):
    tally = Tally(edges).add([0, 1, 1]) + Tally(edges)
    for _ in range(70):
        tally += tally
    assert [tally.counts[0], tally.counts[1]] == [2**70, 2**71]
    assert tally.test().observed == [2**70, 2**71]


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize("gap", ["masked", "NaN"])
@pytest.mark.parametrize("kind", ["counts", "measurements"])
def test_a_long_sample_with_gaps_is_the_sample_without_them(gap, kind):
    rng = np.random.default_rng(10)
    x = rng.poisson(30, 40_001) + (0.0 if kind == "counts" else rng.random(40_001))
    is_gap = rng.random(len(x)) < 0.2
    is_gap[5000:8000], is_gap[0] = True, False
    gapped = np.ma.array(x, mask=is_gap) if gap == "masked" else np.where(is_gap, np.nan, x)
    fitted, stats = Normal.fit(gapped), chigof.chi2gof(gapped, emin=0)[2]
    assert (fitted.mean, fitted.sd) == close((x[~is_gap].mean(), x[~is_gap].std(ddof=1)))
    assert stats.O == chigof.chi2gof(x[~is_gap], emin=0)[2].O
    gapped[30_000] = np.inf
    with pytest.raises(chigof.GofError, match=r"x\[30000\] is inf"):
        Normal.fit(gapped)


def test_a_stream_that_gains_labels_between_tests():
    rng, tally, counter = random.Random(5), Tally(), Counter()
    for _ in range(300):
        chunk = rng.choice([[rng.randrange(40), 99], [rng.randrange(40) + 0.5, 7], {rng.randrange(60): 0}])
        tally.add(chunk).add([0, 1])
        counter.update(chunk)
        counter.update([0, 1])
        result = tally.test()
        assert list(zip(result.labels, result.observed, strict=True)) == sorted(counter.items())


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize("df", [0.3, 2, 9, 1e6])
def test_densities_of_a_long_array(df):
    x = np.random.default_rng(6).chisquare(df, 500)
    true = [
        (mpf(df) / 2 - 1) * mp.log(mpf(each) / 2) - mpf(each) / 2 - mp.loggamma(mpf(df) / 2) for each in x
    ]
    true = [mp.exp(each) / 2 for each in true]
    assert chigof.chi2.pdf(x, df) == close([float(each) for each in true], 1e-14)
    assert chigof.chi2.logpdf(x, df) == close([float(mp.log(each)) for each in true], 1e-14)
    x[[200, 300, 301, 499]] = 0, -1, np.inf, np.nan
    for function in (chigof.chi2.pdf, chigof.chi2.logpdf):
        np.testing.assert_array_equal(function(x, df), [function(each, df) for each in x.tolist()])


@pytest.mark.parametrize("p", [1e-5, 0.25, 0.5])
def test_geometric_quantiles_on_and_between_the_steps(p):
    steps = [float(1 - (1 - mpf(p)) ** k) for k in range(1, 21)]
    assert Geometric(p).ppf(np.array(steps)).tolist() == list(range(1, 21))
    shares = np.random.default_rng(7).random(300)
    true = [mp.ceil(mp.log(1 - mpf(share)) / mp.log(1 - mpf(p))) for share in shares]
    assert Geometric(p).ppf(shares).tolist() == true


@pytest.mark.parametrize("model", [Uniform(0, 4), Geometric(0.5)], ids=["Uniform", "Geometric"])
@pytest.mark.parametrize("position", [0, 1030, 2002])
def test_a_wrong_probability_in_a_long_array(model, position):
    shares = np.full(2003, 0.5)
    shares[position] = np.nan
    assert np.flatnonzero(np.isnan(model.ppf(shares))).tolist() == [position]
    shares[position] = 1.5
    with pytest.raises(chigof.GofError, match=rf"p\[{position}\]"):
        model.ppf(shares)


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize("position", [0, 1500, 2500])
def test_a_long_table_in_which_one_class_expects_nearly_all(position):
    observed, expected = np.random.default_rng(8).poisson(6, 2501), np.full(2501, 6.0)
    observed[position], expected[position] = 10**15 + 10**8, 1e15
    result, total = gof(observed, expected, rescale=False), mp.fsum(expected)
    residuals = [(int(o) - mpf(e)) / mp.sqrt(e) for o, e in zip(observed, expected, strict=True)]
    adjusted = [z / mp.sqrt(1 - e / total) for z, e in zip(residuals, expected.tolist(), strict=True)]
    assert result.statistic == close(float(mp.fsum(z * z for z in residuals)))
    assert result.residuals == close([float(z) for z in residuals])
    assert result.adjusted_residuals == close([float(z) for z in adjusted])


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize(
    "twist", ["none", "float32", "sorted", "masked", "noise", "shifted", "rounded twice"]
)
@pytest.mark.parametrize("per_sd", [3, 300])
def test_a_long_rounded_sample_is_tested_as_its_frequency_table_is(twist, per_sd):
    rng = np.random.default_rng(9)
    x = np.round(rng.normal(size=50_003) * per_sd) / per_sd
    x = {
        "none": x,
        "float32": x.astype("f4"),
        "sorted": np.sort(x),
        "masked": np.ma.array(x, mask=rng.random(len(x)) < 0.01),
        "noise": x + (other := rng.random(len(x))) - other,
        "shifted": x + 1e6 + 0.123,
        "rounded twice": np.round(x * 2.54 * per_sd, 1),
    }[twist]
    values, counts = np.unique(np.ma.compressed(x), return_counts=True)
    raw, tabled = fit_test(x, Normal), fit_test(values, Normal, frequency=counts)
    assert raw.resolution == close(2.54 if twist == "rounded twice" else 1 / per_sd, 1e-3)
    assert raw.observed == tabled.observed
    assert raw.statistic == close(tabled.statistic, 1e-6)


@pytest.mark.parametrize("order", ["random", "coarse values first", "one value off the grid"])
def test_a_fine_grid_in_a_long_sample(order):
    steps = np.round(np.random.default_rng(3).normal(size=400_000) * 500)
    if order == "coarse values first":
        steps = steps[np.argsort(steps % 4, kind="stable")]
    elif order == "one value off the grid":
        steps[-1] += 0.37
    result = fit_test(steps / 500, Normal(0, 1))
    assert (result.resolution == close(1 / 500)) == (order != "one value off the grid")
    assert result.observed == np.bincount(np.searchsorted(result.edges[1:-1], steps / 500)).tolist()


@native_only
@needs_timer_signals
def test_ctrl_c_interrupts_a_distribution():
    setup = "import numpy; shares = numpy.linspace(0.01, 0.99, 5_000_000)"
    assert is_interrupted("Gamma(0.3, 1).ppf(shares)", setup)


@native_only
def test_a_short_sample_with_much_work_lets_other_threads_run():
    ticks, is_done = [], threading.Event()

    def tick():
        while not is_done.wait(0.001):
            ticks.append(None)

    def ticks_during_one_call():
        before = len(ticks)
        fit_test([5e11], Binomial(10**12, 0.5), frequency=[10**5])
        return len(ticks) - before

    ticker = threading.Thread(target=tick)
    ticker.start()
    # A busy machine may not schedule the ticker during any one call.
    seen = max(ticks_during_one_call() for _ in range(10))
    is_done.set()
    ticker.join()
    assert seen > 3


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux is asked for huge pages")
@pytest.mark.skipif(not os.path.exists("/sys/kernel/mm/transparent_hugepage"), reason="no huge pages here")
@native_only
@pytest.mark.parametrize(("switch", "is_advised"), [("0", False), ("1", True)])
def test_huge_pages_can_be_switched_off(switch, is_advised):
    code = """
        import chigof, re
        def advised_kilobytes():
            text = open("/proc/self/smaps").read()
            mappings = re.findall(r"(?s)\\nSize: +(\\d+).*?VmFlags:([^\\n]*)", text)
            return sum(int(size) for size, flags in mappings if "hg" in flags.split())
        # From 3.15 on, Python asks for some huge pages itself.
        counts = [7] * 2_000_000
        before = advised_kilobytes()
        result = chigof.gof(counts)
        print(advised_kilobytes() - before > 8000)
    """
    assert run_python(code, CHIGOF_MADVISE_HUGEPAGE=switch) == str(is_advised)


@pytest.mark.parametrize("kind", ["i4", "i8"])
@pytest.mark.parametrize("last", [0, 511, 512, -512, -513, 1024, 2**31 - 1, -(2**31)])
def test_a_long_array_of_integers_with_a_value_at_the_end_of_the_window(kind, last):
    values = np.random.default_rng(9).integers(-3, 4, 20_001, kind)
    values[[0, -1]] = 0, last
    assert Tally().add(values).counts == Counter(values.tolist())
    assert Normal.fit(values).mean == close(sum(values.tolist()) / len(values), 1e-12)


@pytest.mark.parametrize("size", [300, 50_000])
def test_signed_bytes_keep_their_sign(size):
    values = np.random.default_rng(10).integers(-128, 128, size, np.int8)
    for chunk in (values, values[::2]):
        assert Tally().add(chunk).counts == Counter(chunk.tolist())
        assert Normal.fit(chunk).mean == close(sum(chunk.tolist()) / len(chunk), 1e-12)


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize("mean", [0.001, 4, 1e5])
@pytest.mark.parametrize("size", [1000, 300_000])
def test_the_mean_of_counts_is_their_sum_over_their_number(mean, size):
    counts = np.random.default_rng(size).poisson(mean, size)
    counts[0] += 40
    exact = sum(counts.tolist()) / size
    for sample in (counts, counts.astype("i4"), counts.astype(float), counts.repeat(2)[::2]):
        assert chigof.Poisson.fit(sample).mean == exact
    assert chigof.Poisson.fit(*np.unique(counts, return_counts=True)).mean == exact
    if mean >= 1:
        assert fit_test(counts, chigof.Poisson).distribution.mean == exact


@pytest.mark.usefixtures("cpu_level")
@pytest.mark.parametrize("first", [(1e9, 1), (0, 1e-9), (-1e15, 1e-40), (1e300, 0)])
@pytest.mark.parametrize("size", [5, 3000])
def test_a_weighted_fit_whatever_its_first_value(first, size):
    rng = np.random.default_rng(size)
    values, weights = rng.normal(1e9, 1, size), rng.integers(0, 9, size) + 0.0
    values[0], weights[0] = first
    rows = [(mpf(value), mpf(weight)) for value, weight in zip(values, weights, strict=True) if weight]
    total = mp.fsum(weight for _, weight in rows)
    mean = mp.fsum(value * weight for value, weight in rows) / total
    variance = mp.fsum((value - mean) ** 2 * weight for value, weight in rows) / (total - 1)
    fitted, ends = Normal.fit(values, weights), Uniform.fit(values, weights)
    assert (fitted.mean, fitted.sd) == close((float(mean), float(mp.sqrt(variance))))
    assert (ends.low, ends.high) == (min(rows)[0], max(rows)[0])


@pytest.mark.parametrize("distinct", [3, 200, 5000])
def test_a_tally_of_repeated_floats_and_both_zeros(distinct):
    rng = np.random.default_rng(distinct)
    values = rng.choice([-0.0, 0.0, *rng.normal(size=distinct)], 20_000)
    assert Tally().add(values).counts == Counter(values.tolist())
