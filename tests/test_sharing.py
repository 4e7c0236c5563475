"""Tallies and distributions behave as Python's own objects do: shared, forked, copied and subclassed."""

import copy
import dataclasses
import itertools
import os
import pickle
import signal
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from unittest import mock

import numpy as np
import pytest
from chigof import Discrete, GofError, Normal, Poisson, Tally, fit_test
from support import close, ignore_warnings, native_only

pytestmark = ignore_warnings
X = Normal(10, 2).ppf((np.arange(500) + 0.5) / 500)


@dataclasses.dataclass(frozen=True)
class Plot:
    """Python code hashes and compares these, so a thread can be stopped in the middle."""

    number: int


def plots():
    return [Plot(number) for number in range(20)]


@contextmanager
def while_adding(tally):
    is_done, interval = threading.Event(), sys.getswitchinterval()

    def feed():
        while not is_done.is_set():
            tally.add(plots())

    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor() as pool:
        fed = pool.submit(feed)
        try:
            yield
        finally:
            is_done.set()
            sys.setswitchinterval(interval)
        fed.result()


@native_only
def test_threads_lose_no_count_and_see_no_half_chunk():
    tally = Tally().add(plots())
    with while_adding(tally):
        for _ in range(2000):
            counts = tally.add({"mine": 1}).counts
            assert len({counts[plot] for plot in plots()}) == 1
    chunks = [np.array([0, 1]), [0, 1], {0: 1, 1: 1}, np.array([0, 1])] * 2000
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(tally.add, chunks))
    assert [tally.counts[label] for label in ("mine", 0, 1)] == [2000, 8000, 8000]


@native_only
@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork here")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_can_use_a_tally_that_a_thread_was_adding_to():
    tally = Tally().add(plots())
    with while_adding(tally):
        for _ in range(40):
            if not (child := os.fork()):
                signal.signal(signal.SIGALRM, signal.SIG_DFL)
                signal.alarm(5)
                os._exit(len(set(tally.add(plots()).counts.values())) - 1)
            assert os.waitpid(child, 0)[1] == 0


@pytest.mark.parametrize("fails_at", range(40))
def test_ctrl_c_at_any_comparison_leaves_an_add_whole_or_undone(fails_at):
    tally, steps = Tally().add(plots()[:8]), itertools.count()

    def equals(one, other):
        if next(steps) == fails_at:
            raise KeyboardInterrupt
        return one.number == other.number

    with mock.patch.object(Plot, "__eq__", equals):
        try:
            tally.add(plots()[:8])
        except KeyboardInterrupt:
            assert set(tally.counts.values()) in ({1}, {2})
        else:
            assert set(tally.counts.values()) == {2}


def test_a_subclass_of_tally_decides_its_counts():
    class Known(Tally):
        @property
        def counts(self):
            return {label: count for label, count in super().counts.items() if label != 9}

    tally = Known().add(np.repeat([0, 1, 9], [30, 30, 5]))
    assert tuple(tally.test()) == (0, 1, 1)
    assert Known.from_json(tally.to_json()).counts == {0: 30, 1: 30}


class Doubled(Tally):
    @property
    def counts(self):
        counts = super().counts
        return [2 * n for n in counts] if self.edges else {label: 2 * n for label, n in counts.items()}


@pytest.mark.parametrize(("edges", "counts"), [(None, {1: 2, 3: 4}), ([2], [2, 4])])
def test_copies_apply_a_subclasss_counts_once(edges, counts):
    tally = Doubled(edges).add([1, 3, 3])
    copies = [copy.copy(tally), copy.deepcopy(tally), pickle.loads(pickle.dumps(tally))]
    copies += [Doubled.from_json(tally.to_json()), sum([tally])]
    assert [each.counts for each in copies] == [counts] * 5


@pytest.mark.parametrize("size", [1, 2, 7])
def test_labels_that_do_not_sort_keep_their_order_whatever_the_chunks(size):
    def order(values, tally):
        for start in range(0, len(values), size):
            tally.add(values[start : start + size])
        return list(tally.counts)

    assert order([3, 1, 3, "a", 2, None, 0], Tally()) == [3, 1, "a", 2, None, 0]
    assert order(np.array([3, 1, 3, 2]), Tally().add(["a"])) == ["a", 3, 1, 2]
    assert order(np.array([2.5, 0.5]), Tally().add(["a"])) == ["a", 2.5, 0.5]


def test_types_as_labels_are_stored():
    counts = {np.dtype("f8"): 3, np.dtype("i4"): 1}
    assert pickle.loads(pickle.dumps(Tally().add(counts))).counts == counts


def test_large_counts_between_edges_are_exact():
    tally = Tally([1]).add({0.5: 2**53 + 1, 1: 2**65}).add([3])
    assert tally.counts == Tally.from_json(tally.to_json()).counts == [2**53 + 1, 2**65 + 1]


def test_a_masked_weight_takes_its_edge_with_it():
    tally = Tally([1, 2, 3]).add({0.5: 20, 1.5: 21, 2.5: 9, 3.5: 22})
    result = tally.test(np.ma.array([1, 1, 1, 1], mask=[0, 0, 1, 0]))
    assert (result.observed, result.edges) == ([20, 21, 22], [-np.inf, 1, 2, np.inf])


@pytest.mark.parametrize(("family", "parameters"), [(Normal, (2, 1)), (Discrete, ([2, 3],))])
def test_distributions_are_ordinary_objects(family, parameters):
    class Named:
        __slots__ = ("name",)

    class Mixed(family, Named):
        pass

    model, twin = Mixed(*parameters), object.__new__(Mixed)
    vars(twin).update(copy.deepcopy(vars(model)))
    assert twin == model
    assert twin.cdf(2) == weakref.WeakMethod(model.cdf)()(2) == 0.5
    assert fit_test([2, 3] * 20, weakref.proxy(model)).statistic == fit_test([2, 3] * 20, model).statistic
    with mock.patch.object(family, "cdf", autospec=True) as cdf:
        model.cdf(1)
    cdf.assert_called_once_with(model, 1)


class Wide(Normal):
    def __init__(self, mean, sd):
        super().__init__(mean, max(sd, 3))


class Shifted(Normal):
    def cdf(self, x):
        return super().cdf(x - 1)


@pytest.mark.parametrize(("subclass", "true"), [(Wide, (10, 3)), (Shifted, (11, X.std(ddof=1)))])
def test_the_distribution_that_is_reported_is_the_one_tested(subclass, true):
    result = fit_test(iter(X), subclass)
    assert type(result.distribution) is subclass
    assert tuple(result) == close(tuple(fit_test(X, Normal(*true), nparams=2)), 1e-9)


def test_a_subclass_that_only_watches_its_cdf_is_tested_as_its_family_is():
    class Watched(Poisson):
        def cdf(self, x):
            return super().cdf(x)

    assert tuple(fit_test(X.round(), Watched)) == tuple(fit_test(X.round(), Poisson))


@pytest.mark.parametrize("error", [TimeoutError, RuntimeError, KeyError, OverflowError])
def test_a_second_opinion_forgets_only_a_models_complaints(error):
    class Model:
        def __init__(self, fails_at):
            self.calls, self.fails_at, self.ppf = 0, fails_at, Normal(11, 2).ppf

        def cdf(self, x):
            self.calls += 1
            if self.calls == self.fails_at:
                raise error
            return Normal(11, 2).cdf(x)

    result = fit_test(X.round(), probe := Model(0))
    if error in (KeyError, OverflowError):
        assert tuple(fit_test(X.round(), Model(probe.calls))) == tuple(result)
    else:
        with pytest.raises(error):
            fit_test(X.round(), Model(probe.calls))


def test_more_classes_than_a_machine_can_count():
    table = np.histogram(X)
    assert fit_test(table, Normal, classes=1e30) == fit_test(table, Normal, classes=100)
    with pytest.raises(GofError, match="too many classes: 1e30"):
        fit_test(X, Normal, classes=1e30)
