"""Timing in turns, and tables of the results."""

import os
import re
import timeit
from collections.abc import Callable
from statistics import median
from typing import NamedTuple

import numpy as np


class Job(NamedTuple):
    name: str
    ours: Callable
    peer: Callable
    rtol: float = 1e-9


def with_threads(threads, call):
    os.environ["CHIGOF_NUM_THREADS"] = str(threads)
    try:
        return call()
    finally:
        del os.environ["CHIGOF_NUM_THREADS"]


def in_turns(*entrants, rounds=9, seconds=0.02):
    """The median seconds a call of each (function, threads), which take turns.

    In place of a function there may be a timer of its own.
    """
    timers = []
    for function, threads in entrants:
        timer, calls = timeit.Timer(function) if callable(function) else function, 1
        while with_threads(threads, lambda timer=timer, calls=calls: timer.timeit(calls)) < seconds:
            calls *= 4
        timers.append((timer, calls, threads))

    def one(timer, calls, threads):
        return with_threads(threads, lambda: timer.timeit(calls)) / calls

    turns = [[one(*each) for each in timers] for _ in range(rounds)]
    return [median(column) for column in zip(*turns, strict=True)]


def shown(seconds):
    scale, unit = next(
        pair for pair in [(1, "s"), (1e-3, "ms"), (1e-6, "µs"), (0, "ns")] if seconds >= pair[0]
    )
    return f"{seconds / (scale or 1e-9):.3g} {unit}"


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def head(*cells):
    row(*cells)
    print("|" + "---|" * len(cells))


def verdict(is_met):
    return "met" if is_met else "MISSED"


def compare(jobs, only):
    head("job", "the peer's time", "1 thread", "2 threads")
    for job in (job for job in jobs if re.search(only, job.name)):
        answers = [with_threads(threads, job.ours) for threads in (1, 2)]
        np.testing.assert_array_equal(*answers, err_msg=job.name)
        np.testing.assert_allclose(answers[0], job.peer(), rtol=job.rtol, err_msg=job.name)
        peer, *ours = in_turns((job.peer, 1), (job.ours, 1), (job.ours, 2))
        row(job.name, shown(peer), *(f"{shown(time)}, {peer / time:.1f}×" for time in ours))
