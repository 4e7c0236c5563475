"""Start-up time, the cost of threads, growth with size, and memory. Memory is read from Linux's /proc."""

import ctypes
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path
from statistics import median

import chigof
import numpy as np
from timing import head, in_turns, row, shown, verdict

ONE_TEST = "import chigof; chigof.gof([13, 10, 6, 9, 8, 14], [10] * 6).pvalue"
ONE_FIT = "from chigof import Poisson, fit_test; fit_test({0: 109, 1: 65, 2: 22, 3: 4}, Poisson)"


def start_up():
    # A bare environment, since other packages' start-up hooks would flatter the ratio.
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, symlinks=True)
        packages = next(Path(folder).glob("lib/*/site-packages"))
        shutil.copytree(Path(chigof.__file__).parent, packages / "chigof")
        python = Path(folder, "bin", "python")
        subprocess.run([python, "-m", "compileall", "-q", packages], check=True)

        def seconds(code, python=python):
            start = time.perf_counter()
            subprocess.run([python, "-c", code], check=True, cwd=folder)
            return time.perf_counter() - start

        times = [[seconds(code) for code in ("pass", ONE_TEST, ONE_FIT)] for _ in range(200)]
        bare, ours, fit = map(median, zip(*times, strict=True))
        peer = median(seconds("import scipy.stats", sys.executable) for _ in range(3))
    head("`python -c pass`", "import and one `gof`", "target", "and one `fit_test`", "`import scipy.stats`")
    ours_shown, fit_shown = (f"{shown(each)}, {each / bare:.2f}×" for each in (ours, fit))
    row(shown(bare), ours_shown, f"1.3×: {verdict(ours <= 1.3 * bare)}", fit_shown, shown(peer))


def large_jobs(x, counts):
    return {
        "`chi2gof`": lambda: chigof.chi2gof(x),
        "`chisquare`, rows of 10": lambda: chigof.chisquare(counts.reshape(-1, 10), axis=1),
        "`chisquare`, one table": lambda: chigof.chisquare(counts),
        "`chi2.sf`": lambda: chigof.chi2.sf(counts, 9),
        "`fit_test`": lambda: chigof.fit_test(counts, chigof.Poisson),
    }


def data(size):
    rng = np.random.default_rng(5)
    return rng.normal(size=size), rng.poisson(9, size)


def small_inputs():
    sizes = [1000, 10_000, 100_000, 500_000, 1_500_000, 3_000_000]
    head("time on 2 threads over time on 1", *(f"{size:,}" for size in sizes))
    by_size = [large_jobs(*data(size)) for size in sizes]
    for name in by_size[0]:
        times = [in_turns((each[name], 1), (each[name], 2)) for each in by_size]
        row(name, *(f"{two / one:.2f}" for one, two in times))


def scaling():
    small, large = large_jobs(*data(10_000_000)), large_jobs(*data(100_000_000))
    head("job", "1e7 values", "1e8 values", "growth")
    for name in small:
        less, more = in_turns((small[name], 2), (large[name], 2))
        row(name, shown(less), shown(more), f"{more / less:.1f}×")


def megabytes(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) * 1024 / 1e6


def peak_growth(call):
    """What `call` returns, and how far it raised the resident memory, in MB."""
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before = megabytes("VmRSS")
    result = call()
    return result, megabytes("VmHWM") - before


def memory():
    types, (_, counts) = ["float64", "float32", "int64", "int32", "uint8"], data(10_000_000)
    by_type = [large_jobs(*[counts.astype(name)] * 2) for name in types]
    head("MB beyond the output, 1e7 values", *types, "target")
    for name in by_type[0]:
        extras = []
        for each in by_type:
            each[name]()
            result, growth = peak_growth(each[name])
            parts = result if isinstance(result, tuple) else [result]
            extras.append(max(growth - sum(getattr(part, "nbytes", 0) for part in parts) / 1e6, 0))
            del result, parts
        row(name, *(f"{extra:.1f}" for extra in extras), f"2 MB: {verdict(max(extras) <= 2)}")


def stream():
    rng, chunk, edges = np.random.default_rng(6), np.empty(1_000_000), np.linspace(0.05, 0.95, 19)
    tally, counts, seconds = chigof.Tally(edges), np.zeros(20, int), np.zeros(2)

    def feed(chunks):
        for _ in range(chunks):
            rng.random(out=chunk)
            start = time.perf_counter()
            tally.add(chunk)
            middle = time.perf_counter()
            counts[:] += np.histogram(chunk, [0, *edges, 1])[0]
            seconds[:] += middle - start, time.perf_counter() - middle

    # NumPy has one thread, and so must chigof.
    os.environ["CHIGOF_NUM_THREADS"] = "1"
    feed(10)
    _, growth = peak_growth(lambda: feed(990))
    del os.environ["CHIGOF_NUM_THREADS"]
    np.testing.assert_array_equal(tally.counts, counts)
    head("values", "`Tally.add`", "`numpy.histogram`", "ratio", "memory growth after the first 1e7")
    row(f"{sum(tally.counts):,}", *map(shown, seconds), f"{seconds[1] / seconds[0]:.1f}×", f"{growth:.1f} MB")
