"""The whole command beside a script with pandas and SciPy, each in a new process. It needs Linux."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from timing import head, row, shown, verdict

START = """
import sys, numpy as np, pandas as pd
from scipy import stats
read = lambda **how: pd.read_csv(sys.argv[1], **how)
"""
FIT = """
x = read(usecols=["weight"]).weight.dropna().to_numpy()
k = int(np.ceil(2 * len(x) ** 0.4))
edges = stats.norm(x.mean(), x.std(ddof=1)).ppf(np.linspace(0, 1, k + 1))
print(stats.chisquare(np.histogram(x, edges)[0], ddof=2).pvalue)
"""
TALLY = 'print(stats.chisquare(read(usecols=["colour"]).colour.value_counts()).pvalue)'
COUNTS = 'print(stats.chisquare(read(index_col=0)["count"]).pvalue)'
# A child's peak memory starts from its parent's, so a small process launches it.
LAUNCH = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def measured(*arguments):
    """The p-value, the seconds and the peak MB."""
    start = time.perf_counter()
    command = [sys.executable, "-S", "-c", LAUNCH, sys.executable, *arguments]
    out = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout.split()
    pvalue = next(word for word in out if not word.startswith("χ²")).removeprefix("p=")
    return float(pvalue), time.perf_counter() - start, int(out[-1]) * 1024 / 1e6


def jobs():
    rng, rows = np.random.default_rng(8), 2_000_000
    frame = pd.DataFrame(
        {"weight": rng.normal(50, 2, rows).round(7), "colour": rng.choice(["red", "green", "blue"], rows)}
    )
    fit = ["fit", "normal", "FILE", "--column", "weight"]
    yield "`fit`, 2e6 rows of one column", frame[["weight"]], {"index": False}, fit, FIT
    yield "`fit`, three columns", frame, {}, fit, FIT
    gaps = frame.assign(weight=frame.weight.where(rng.random(rows) > 0.01))
    yield "`fit`, quoted, with gaps", gaps, {"quoting": 2}, fit, FIT
    yield "`tally`, 2e6 rows", frame, {}, ["tally", "FILE", "--column", "colour"], TALLY
    table = pd.DataFrame({"label": [f"class {at}" for at in range(10**6)], "count": rng.poisson(50, 10**6)})
    yield "`counts`, 1e6 classes", table, {"index": False}, ["counts", "FILE"], COUNTS


def report():
    head("job", "pandas and SciPy", "chigof", "ratio", "their memory", "ours", "target")
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "data.csv"))
        for name, frame, how, words, script in jobs():
            frame.to_csv(path, **how)
            entrants = [
                ["-c", START + script, path],
                ["-m", "chigof", *(path if w == "FILE" else w for w in words)],
            ]
            rounds = [[measured(*each) for each in entrants] for _ in range(3)]
            peer, ours = (
                [median(figures) for figures in zip(*each, strict=True)] for each in zip(*rounds, strict=True)
            )
            np.testing.assert_allclose(ours[0], peer[0], rtol=1e-6)
            is_met = ours[2] <= 257 if "counts" in words else ours[1] <= peer[1] and ours[2] < peer[2]
            sizes = (f"{each[2]:.0f} MB" for each in (peer, ours))
            row(name, shown(peer[1]), shown(ours[1]), f"{peer[1] / ours[1]:.1f}×", *sizes, verdict(is_met))
