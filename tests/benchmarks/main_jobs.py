"""The jobs whose speed matters, each beside the best line or two of NumPy and SciPy."""

import os
import re
import subprocess
import sys
import timeit
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from typing import NamedTuple

import numpy as np
from chigof import Normal, Poisson, Tally, _core, chi2, chi2gof, chisquare, fit_test, gof, power_divergence
from scipy import special, stats
from timing import head, in_turns, row, shown, verdict, with_threads

chdtrc = special.chdtrc


class MainJob(NamedTuple):
    """`ours` and `peer` take the data, and give p-values."""

    name: str
    ours: Callable
    peer: Callable
    accepted: object
    rejected: object
    must: float | None
    aim: float | None
    # Whether the targets are times in passes of `data.max()`, and not ratios to the peer.
    in_passes: bool = False
    rtol: float = 1e-7


def pearson(observed, expected, estimated=0):
    return chdtrc(len(observed) - 1 - estimated, ((observed - expected) ** 2 / expected).sum())


def normal_test(x, cuts):
    expected = len(x) * np.diff(special.ndtr((cuts - x.mean()) / x.std(ddof=1)), prepend=0, append=1)
    return pearson(np.histogram(x, [-np.inf, *cuts, np.inf])[0], expected, 2)


def with_einsum(counts):
    totals, cells = counts.sum(1), counts.shape[1]
    return chdtrc(cells - 1, cells * np.einsum("ij,ij->i", counts, counts) / totals - totals)


def poisson_test(sample, mean=4):
    counts = np.bincount(sample)
    # The last class takes the tail from where that still expects five.
    last = np.flatnonzero(len(sample) * special.pdtrc(np.arange(len(counts)), mean) >= 5)[-1] + 1
    expected = len(sample) * np.diff(special.pdtr(np.arange(last), mean), prepend=0, append=1)
    return pearson(np.append(counts[:last], counts[last:].sum()), expected)


def small_calls():
    dice, e = [np.array([13, 10, 6, 9, 8, 14]), np.array([23, 10, 3, 5, 5, 14])], np.full(6, 10.0)

    def one_line(o):
        return chdtrc(5, ((o - e) ** 2 / e).sum())

    yield MainJob("`gof`, arrays of 6", lambda o: gof(o, e).pvalue, one_line, *dice, 5, 10)
    by_face = dict.fromkeys("abcdef", 10.0)
    yield MainJob(
        "`gof`, dicts of 6",
        lambda o: gof(o, by_face).pvalue,
        lambda o: chdtrc(5, sum((n - by_face[face]) ** 2 / by_face[face] for face, n in o.items())),
        *(dict(zip(by_face, die.tolist(), strict=True)) for die in dice),
        2.4,
        4,
    )
    yield MainJob("`chisquare`, arrays of 6", lambda o: chisquare(o, e).pvalue, one_line, *dice, 3, 7)


def tails(rng):
    for df, must, aim in [(9, 20, 50), (255, 8, 25)]:
        x = rng.chisquare(df, 1_000_000)
        ours, peer = lambda x, df=df: chi2.sf(x, df), lambda x, df=df: chdtrc(df, x)
        yield MainJob(f"`chi2.sf`, 1e6 values, df {df}", ours, peer, x, x + 5 * df**0.5, must, aim)


def batches(rng):
    shares = np.linspace(1, 3, 10) / 20
    expected = 200 * shares

    def tables(shares):
        """Tables of 200 counts, from these shares and from the same with the two ends exchanged."""
        return [rng.multinomial(200, each, 1_000_000) for each in (shares, shares[[9, *range(1, 9), 0]])]

    def pvalues(expected, lambda_=1):
        return lambda counts: power_divergence(counts, expected, axis=1, lambda_=lambda_).pvalue

    def by_numpy(counts):
        return chdtrc(9, ((counts - expected) ** 2 / expected).sum(1))

    def by_xlogy(counts):
        return chdtrc(9, 2 * special.xlogy(counts, counts / expected).sum(1))

    uneven, in_passes = tables(shares), partial(MainJob, in_passes=True)
    yield in_passes("`chisquare`, 1e6 × 10, a shared row", pvalues(expected), by_numpy, *uneven, 3.5, 1.5)
    even = [rng.multinomial(200, np.full(10, 0.1), 1_000_000), uneven[0]]
    yield in_passes("the same, equal proportions", pvalues(None), with_einsum, *even, 3.5, 1.5)
    for_each_row = pvalues(np.tile(expected, (1_000_000, 1)))
    yield in_passes("the same, a row for each test", for_each_row, by_numpy, *uneven, None, None)
    yield MainJob("the G-test, 1e6 × 10, a shared row", pvalues(expected, 0), by_xlogy, *uneven, 6, 12)
    wide = [rng.poisson(np.linspace(50 - tilt, 50 + tilt, 256), (40_000, 256)) for tilt in (0, 8)]
    yield in_passes("`chisquare`, 4e4 × 256, equal proportions", pvalues(None), with_einsum, *wide, 2.5, 1.2)


def samples():
    rng = np.random.default_rng(2)
    floats = [rng.normal(size=10_000_000), (rng.gamma(2000, size=10_000_000) - 2000) / 2000**0.5]
    yield MainJob(
        "`chi2gof`, 1e7 floats",
        lambda x: chi2gof(x, emin=0)[1],
        lambda x: normal_test(x, np.linspace(x.min(), x.max(), 11)[1:-1]),
        *floats,
        3,
        2.1,
        in_passes=True,
    )

    def ours(x):
        return fit_test(x, Normal).pvalue

    def equally_likely(x):
        shares = np.linspace(0, 1, int(np.ceil(2 * len(x) ** 0.4)) + 1)[1:-1]
        return normal_test(x, stats.norm.ppf(shares, x.mean(), x.std(ddof=1)))

    yield MainJob("`fit_test(x, Normal)`, 1e7 floats", ours, equally_likely, *floats, 5, 3, in_passes=True)

    def in_the_same_classes(x):
        """No line of NumPy finds the grid and fits to it, so this takes both from chigof."""
        result = fit_test(x, Normal)
        cdf = stats.norm.cdf(result.edges, result.distribution.mean, result.distribution.sd)
        return pearson(np.histogram(x, result.edges)[0], len(x) * np.diff(cdf), 2)

    tenths = [x.round(1) for x in floats]
    yield MainJob("the same, rounded to tenths", ours, in_the_same_classes, *tenths, 5, 2.5, in_passes=True)
    counts = [rng.poisson(4, 1_000_000), rng.negative_binomial(200, 200 / 204, 1_000_000)]
    name = "`fit_test(k, Poisson(4))`, 1e6 counts"
    yield MainJob(name, lambda k: fit_test(k, Poisson(4)).pvalue, poisson_test, *counts, 1.5, 4)


def tallies(rng):
    def with_bincount(block):
        share = len(block) / 256
        return chdtrc(255, ((np.bincount(block, minlength=256) - share) ** 2).sum() / share)

    for size, must, aim in [(3_000_000, 4, 8), (4096, 1.2, 3)]:
        blocks = [rng.integers(0, 256, size, np.uint8) for _ in range(2)]
        blocks[1][: 2 * int(size**0.5)] = 0
        name = f"`Tally` of {size:,} bytes, with its test"
        yield MainJob(name, lambda x: Tally().add(x).test().pvalue, with_bincount, *blocks, must, aim)


def all_jobs():
    rng = np.random.default_rng(1)
    return [*small_calls(), *tails(rng), *batches(rng), *samples(), *tallies(rng)]


class ReleaseTimer(NamedTuple):
    """Times a job in another build. That runs in its own process, where `serve` answers."""

    process: subprocess.Popen
    request: str

    def timeit(self, calls):
        print(self.request, calls, file=self.process.stdin, flush=True)
        return float(self.process.stdout.readline())


def start_release(folder):
    environment = os.environ | {"PYTHONPATH": folder, "CHIGOF_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-W", "ignore", __file__], env=environment, **pipes)


def serve():
    jobs = all_jobs()
    for line in sys.stdin:
        level, number, kind, calls = line.split()
        _core.use_at_most(int(level))
        job = jobs[int(number)]
        data = getattr(job, kind)
        print(timeit.timeit(lambda job=job, data=data: job.ours(data), number=int(calls)), flush=True)


class Figures(NamedTuple):
    seconds: float
    # The figure that is judged: passes, or the ratio to the peer.
    score: float
    gain_from_thread: float
    gain_on_release: float | None


def measure(job, data, release_timer):
    answers = [with_threads(threads, lambda: job.ours(data)) for threads in (1, 2)]
    np.testing.assert_array_equal(*answers, err_msg=job.name)
    np.testing.assert_allclose(answers[0], job.peer(data), job.rtol, err_msg=job.name)
    assert (np.median(answers[0]) <= 0.05) == (data is job.rejected), job.name
    yardstick = data.max if job.in_passes else lambda: job.peer(data)
    entrants = [(yardstick, 1), (lambda: job.ours(data), 1), (lambda: job.ours(data), 2)]
    theirs, one, two, *earlier = in_turns(*entrants, *([(release_timer, 1)] if release_timer else []))
    score = one / theirs if job.in_passes else theirs / one
    return Figures(one, score, one / two, earlier[0] / one if earlier else None)


def print_row(job, accepted, rejected):
    unit, sign = (" passes", -1) if job.in_passes else ("×", 1)
    worse = min(sign * accepted.score, sign * rejected.score)
    targets = [f"{goal:g}: {verdict(worse >= sign * goal)}" if goal else "" for goal in (job.must, job.aim)]
    scores = [f"{each.score:.1f}{unit}" for each in (accepted, rejected)]
    gains = [f"{each.gain_on_release:.2f}×" for each in (accepted, rejected) if each.gain_on_release]
    row(
        job.name,
        shown(accepted.seconds),
        *scores,
        *targets,
        f"{accepted.gain_from_thread:.1f}×",
        ", ".join(gains),
    )


def report(only, levels, release_folder):
    """Medians at each of the CPU `levels`. With `release_folder`, that build takes its turns too."""
    jobs = [(number, job) for number, job in enumerate(all_jobs()) if re.search(only, job.name)]
    with start_release(release_folder) if release_folder else nullcontext() as release:
        for level in levels:
            _core.use_at_most(level)
            print(f"At the level {_core.CPU_LEVELS[level]}:\n")
            head("job", "time", "accepted", "rejected", "must", "aim", "second thread", "beside the release")
            for number, job in jobs:
                figures = [
                    measure(
                        job, getattr(job, kind), release and ReleaseTimer(release, f"{level} {number} {kind}")
                    )
                    for kind in ("accepted", "rejected")
                ]
                print_row(job, *figures)
            print()


if __name__ == "__main__":
    serve()
