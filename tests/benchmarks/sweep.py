"""Every public function and method, on each usual kind of input, beside the line that a user would write.

The fastest of a job's peers counts. It is a report, and has no target.
"""

import json
import math
import re
import statistics

import calls
import chigof
import numpy as np
import peer_scripts
from scipy import special, stats
from timing import head, in_turns, row, shown

# These are not timed: matplotlib does a plot's work, and the others only hand back a stored value.
UNTIMED = {"plot", "df", "distribution", "nparams", "resolution", "ifail"}
# What the jobs' lines may use.
NAMES = {
    **vars(special),
    **vars(calls),
    **vars(peer_scripts),
    **{name: getattr(chigof, name) for name in chigof.__all__},
    **{module.__name__.split(".")[-1]: module for module in (json, math, statistics, stats)},
}


def public_names():
    owners = [chigof, chigof.chi2, chigof.ti, chigof.nag, chigof.Result, chigof.Tally, chigof.Poisson]
    names = {name for owner in owners for name in dir(owner) if not name.startswith("_")}
    return {name for name in names if not name.endswith(("Error", "Warning"))} - {"Result", *UNTIMED}


def require_same(answer, peers_answer, job):
    if isinstance(answer, str):
        assert answer == peers_answer, job.ours
    else:
        np.testing.assert_allclose(answer, peers_answer, job.rtol, 1e-12, err_msg=job.ours)


def report(only):
    rng, ratios = np.random.default_rng(11), []
    jobs = [job for part in calls.PARTS for job in part(rng)]
    swept = " ".join(f"{job.case} {job.ours}" for job in jobs)
    assert not [name for name in public_names() if name not in swept]
    head("call", "on", "fastest peer", "time", "times as fast")
    for job in (job for job in jobs if re.search(only, f"{job.ours} {job.case}")):
        ours, *peers = (eval(f"lambda: ({line})", NAMES | job.names) for line in [job.ours, *job.peers])
        for peer in peers:
            require_same(ours(), peer(), job)
        own, *theirs = in_turns(*((call, 1) for call in (ours, *peers)), rounds=5, seconds=0.004)
        ratio, peer = min(theirs) / own, job.peers[np.argmin(theirs)]
        ratios.append((ratio, f"`{job.ours}`, {job.case}"))
        row(f"`{job.ours}`", job.case, f"`{peer}`", shown(own), f"{ratio:.2f}×")
    median = statistics.median(ratio for ratio, _ in ratios)
    print(f"\nThe median of {len(ratios)} calls is {median:.1f}×.")
    print("The worst is {:.2f}×: {}.".format(*min(ratios)))
