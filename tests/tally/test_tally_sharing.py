"""A Tally that is shared by threads, forked, interrupted or subclassed."""

import copy
import dataclasses
import itertools
import os
import pickle
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from unittest import mock

import numpy as np
import pytest
from chigof import Tally
from support import ignore_warnings, native_only

pytestmark = ignore_warnings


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
