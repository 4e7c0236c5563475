"""chigof beside its peers: `python tests/benchmarks [SECTION ...] [--only TEXT]`."""

import argparse
import platform
import re
import warnings
from pathlib import Path

import accuracy
import calibration
import chigof
import command
import footprint
import jobs
import main_jobs
import numpy as np
import openturns
import recordings
import scipy
import sweep
import timing

SECTIONS = {
    "main": lambda only: main_jobs.report(only, main_levels, options.release),
    "accuracy": lambda only: accuracy.report(),
    "calibration": lambda only: calibration.report(),
    "recordings": lambda only: recordings.report(),
    "smooth": lambda only: recordings.report_smooth(),
    "scipy": lambda only: timing.compare(jobs.beside_scipy(), only),
    "sweep": sweep.report,
    "monte-carlo": lambda only: timing.compare(jobs.monte_carlo(), only),
    "exact": lambda only: jobs.exact(),
    "command": lambda only: command.report(),
    "start": lambda only: footprint.start_up(),
    "threads": lambda only: footprint.small_inputs(),
    "scaling": lambda only: footprint.scaling(),
    "memory": lambda only: footprint.memory(),
    "stream": lambda only: footprint.stream(),
}


def cpu_name():
    info = Path("/proc/cpuinfo")
    names = re.findall(r"(?:model name|cpu family)\s*: (.*)", info.read_text()) if info.exists() else []
    return f"{names[1]} (family {names[0]})" if names else platform.processor()


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
parser.add_argument("--only", default="", help="only the jobs whose name matches this pattern")
parser.add_argument("--level", choices=chigof._core.CPU_LEVELS, help="by default, the best that the CPU has")
parser.add_argument("--release", metavar="FOLDER", help="time the main jobs in this unpacked wheel too")
options = parser.parse_args()
warnings.simplefilter("ignore", chigof.GofWarning)
versions = [f"{module.__name__} {module.__version__}" for module in (np, scipy, openturns)]
print(f"Python {platform.python_version()} on {platform.machine()};", ", ".join(versions))
levels = [name for level, name in enumerate(chigof._core.CPU_LEVELS) if chigof._core.use_at_most(level)]
level = options.level or levels[-1]
chigof._core.use_at_most(levels.index(level))
# The main jobs have the same targets at every level above the baseline.
main_levels = [levels.index(level)] if options.level else range(len(levels))[1:] or [0]
print(f"{cpu_name()}, at the level {level}")
for section in options.sections or SECTIONS:
    print(f"\n## {section}\n")
    SECTIONS[section](options.only)
