"""Makes the same seeded calls on two builds of chigof, and fails if the newer one breaks any.

`python tests/compare_builds.py OLD [NEW]`, where each is a folder with an unpacked wheel. By default,
NEW is the installed chigof. `tests/compare_release` builds the last release and runs this.

A call is broken if it gave a result and now raises, or if it gives other values. Numbers may differ by
1e-9, relative. Messages and warnings may change, and a dict may gain keys. Deliberate differences are
listed in comparison/corrections.py.
"""

import argparse
import math
import os
import pickle
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from comparison import files, numbers, objects, tables
from comparison.call import Call, make
from comparison.corrections import CORRECTIONS

SEEDED = [numbers.calls_on_counts, numbers.calls_on_samples, tables.calls_on_frames, tables.calls_on_series]
FILES_PER_ROUND = 4
EXAMPLES_PER_CALL = 2


def make_calls(rounds):
    outcomes = []
    for seed in range(rounds):
        for calls in SEEDED:
            made = map(make, calls(np.random.default_rng(seed)))
            outcomes += [each._replace(facts={"seed": seed, **each.facts}) for each in made]
    outcomes += map(make, files.calls_on_files(FILES_PER_ROUND * rounds))
    outcomes += map(make, objects.calls_that_copy())
    return outcomes


def store_objects(_):
    return [(stored, make(Call(name, lambda each=each: each))) for name, stored, each in objects.store()]


def open_objects(stored):
    return [make(objects.call_that_opens(outcome.name, form)) for form, outcome in stored]


def in_build(folder, task, argument):
    """The result of `task(argument)` in a new process, which imports chigof from `folder`."""
    environment = os.environ | {"PYTHONHASHSEED": "0"} | ({"PYTHONPATH": folder} if folder else {})
    request = pickle.dumps((task.__name__, argument, folder))
    command = [sys.executable, __file__, "--worker"]
    return pickle.loads(subprocess.check_output(command, input=request, env=environment))


def work():
    task, argument, folder = pickle.load(sys.stdin.buffer)
    location = sys.modules["chigof"].__file__
    if folder and not location.startswith(os.path.abspath(folder)):
        sys.exit(f"{folder} does not hold an unpacked wheel of chigof")
    pickle.dump(globals()[task](argument), sys.stdout.buffer)


def difference(old, new, path="the result"):
    """The first difference between two values in words, or None."""
    if isinstance(old, dict) and isinstance(new, dict):
        if [key for key in new if key in old] != list(old):
            return f"{path} had the keys {list(old)!r:.150}, and has {list(new)!r:.150}"
        parts = ((old[key], new[key], f"{path}[{key!r}]") for key in old)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        parts = ((*pair, f"{path}[{at}]") for at, pair in enumerate(zip(old, new, strict=True)))
    else:
        return None if is_same(old, new) else f"{path} was {old!r:.150}, and is {new!r:.150}"
    return next(filter(None, (difference(*part) for part in parts)), None)


def is_same(old, new):
    if not (isinstance(old, float) and isinstance(new, float)):
        return old == new
    # A residual or a statistic near 0 has no relative precision.
    slack = 1e-9 if abs(old) > 1e-15 else 1e-25
    return math.isclose(old, new, rel_tol=1e-9, abs_tol=slack) or repr(old) == repr(new)


def judge(old, new):
    """The kind of change, and for a broken call what broke."""
    if old.error:
        return "raises, as before" if new.error else "raised, and now gives a result", None
    if new.error:
        return "BROKEN", f"it now raises {new.error:.300}"
    if not (found := difference(old.value, new.value)):
        return "same" if old.warnings == new.warnings else "same, with other warnings", None
    rule = next((rule for rule in CORRECTIONS if rule(old, new)), None)
    return (f"corrected: {rule.__name__}", None) if rule else ("BROKEN", found)


def compare(old_folder, new_folder, rounds):
    with ThreadPoolExecutor() as pool:
        old, new = pool.map(lambda folder: in_build(folder, make_calls, rounds), [old_folder, new_folder])
    stored = in_build(old_folder, store_objects, None)
    old += [outcome for _, outcome in stored]
    new += in_build(new_folder, open_objects, stored)

    changes, broken = Counter(), Counter()
    for before, after in zip(old, new, strict=True):
        change, problem = judge(before, after)
        changes[change] += 1
        if problem:
            broken[before.name] += 1
            if broken[before.name] <= EXAMPLES_PER_CALL:
                print(f"{before.name}: {problem}\n  {before.facts!r:.600}")
    for change, count in changes.most_common():
        print(f"{count:6} {change}")
    for name, count in broken.most_common():
        print(f"{count:10} {name}")
    return 1 if broken else 0


if __name__ == "__main__":
    if sys.argv[1:] == ["--worker"]:
        sys.exit(work())
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("old")
    parser.add_argument("new", nargs="?")
    parser.add_argument("--rounds", type=int, default=300)
    options = parser.parse_args()
    sys.exit(compare(options.old, options.new, options.rounds))
