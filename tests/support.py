"""What several test files share."""

import os
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

DATA = Path(__file__).with_name("data")
DIE = [13, 10, 6, 9, 8, 14]
# An emulator is some fifty times slower.
IS_EMULATED = "CHIGOF_TESTS_EMULATED" in os.environ

native_only = pytest.mark.skipif(IS_EMULATED, reason="it takes minutes in an emulator")
ignore_warnings = pytest.mark.filterwarnings("ignore::chigof.GofWarning")


def close(expected, rel=1e-13):
    """Unlike pytest.approx by itself, this does not let every tiny number pass."""
    return pytest.approx(expected, rel=rel, abs=0, nan_ok=True)


def ideal(model, n):
    """n values at a SciPy distribution's evenly spaced quantiles."""
    return model.ppf([(at + 0.5) / n for at in range(n)])


def grouped(counts, cuts, model, start=()):
    """SciPy's statistic and df for classes with open ends. Parameters are fitted to the classes."""
    import numpy as np
    from scipy import optimize, stats

    def shares(parameters):
        return np.diff([0, *model(*parameters).cdf(cuts), 1])

    def misfit(parameters):
        return -np.dot(counts, np.log(shares(parameters)))

    if start:
        start = optimize.minimize(misfit, start, method="Nelder-Mead", tol=1e-12).x
    statistic = stats.chisquare(counts, sum(counts) * shares(start)).statistic
    return close(statistic, 1e-4), len(counts) - 1 - len(start)


def run_python(code, **environment):
    """The output of `code` in a new interpreter, which must succeed."""
    command = [sys.executable, "-c", textwrap.dedent(code)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, env=os.environ | environment)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


needs_timer_signals = pytest.mark.skipif(
    not hasattr(signal, "SIGALRM"), reason="Windows has no timer signals"
)


def is_interrupted(call, setup=""):
    """Whether signals are handled during `call`. Work that never polls runs the handler once, at its end."""
    code = f"""
        import itertools, signal
        from chigof import *
        {setup}
        ticks = itertools.count()
        def handler(*_):
            if next(ticks) == 3:
                raise KeyboardInterrupt
        signal.signal(signal.SIGALRM, handler)
        signal.setitimer(signal.ITIMER_REAL, 0.002, 0.002)
        try:
            {call}
        except KeyboardInterrupt:
            print("interrupted")
        signal.setitimer(signal.ITIMER_REAL, 0)
    """
    return run_python(code) == "interrupted"
