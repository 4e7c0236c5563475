"""chigof beside its peers: `python tests/benchmarks [SECTION ...] [--only TEXT]`."""

import argparse
import platform
import warnings

import accuracy
import calibration
import chigof
import command
import footprint
import jobs
import numpy as np
import openturns
import recordings
import scipy
import sweep
import timing

SECTIONS = {
    "accuracy": lambda only: accuracy.report(),
    "calibration": lambda only: calibration.report(),
    "recordings": lambda only: recordings.report(),
    "smooth": lambda only: recordings.report_smooth(),
    "headline": lambda only: timing.compare((job._replace(threads=2) for job in jobs.headline()), only),
    "sweep": sweep.report,
    "required": lambda only: timing.compare(jobs.required(), only),
    "small-calls": lambda only: timing.compare(jobs.small_calls(), only),
    "everyday": lambda only: timing.compare(jobs.everyday(), only),
    "passes": lambda only: timing.compare(jobs.passes(), only),
    "other-paths": lambda only: timing.compare(jobs.other_paths(), only),
    "monte-carlo": lambda only: timing.compare((job._replace(threads=2) for job in jobs.monte_carlo()), only),
    "exact": lambda only: jobs.exact(),
    "command": lambda only: command.report(),
    "start": lambda only: footprint.start_up(),
    "threads": lambda only: footprint.small_inputs(),
    "scaling": lambda only: footprint.scaling(),
    "memory": lambda only: footprint.memory(),
    "stream": lambda only: footprint.stream(),
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
parser.add_argument("--only", default="", help="only the jobs whose name matches this pattern")
options = parser.parse_args()
warnings.simplefilter("ignore", chigof.GofWarning)
versions = [f"{module.__name__} {module.__version__}" for module in (np, scipy, openturns)]
print(f"Python {platform.python_version()} on {platform.machine()};", ", ".join(versions))
for section in options.sections or SECTIONS:
    print(f"\n## {section}\n")
    SECTIONS[section](options.only)
