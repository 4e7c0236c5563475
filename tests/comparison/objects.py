"""Objects that users copy and store."""

import copy
import pickle
import warnings

import chigof
import numpy as np

from .call import Call


class Doubled(chigof.Tally):
    @property
    def counts(self):
        return {label: 2 * count for label, count in super().counts.items()}


class Named(chigof.Normal):
    pass


def error_of(call):
    try:
        call()
    except chigof.GofError as error:
        return error
    raise AssertionError("the call must raise")


def storable_objects():
    x = np.random.default_rng(1).gamma(9, 2, 400)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return {
            "a tally of labels": chigof.Tally().add(["b", "a", "b", None, (1, 2), 2.5]),
            "a tally of bytes": chigof.Tally().add(bytes(range(40)) * 3),
            "a tally with edges": chigof.Tally([10, 20]).add(x),
            "a result": chigof.gof({"a": 9, ("b", "c"): 5, None: 11}),
            "an exact result": chigof.gof([3, 0, 4, 1], [1, 0, 2, 1], method="exact"),
            "a result for two samples": chigof.two_sample([20, 30, 25], [31, 18, 22]),
            "a result for rounded values": chigof.fit_test(x // 1, chigof.Gamma, rounding="down"),
            "a smooth result": chigof.fit_test(x, chigof.Normal, statistic="smooth"),
            "MATLAB's result": chigof.chi2gof(x),
            "SciPy's result": chigof.chisquare([[20, 30], [25, 21]]),
            "NAG's result": chigof.nag.g08cgf([12, 31, 23], [0.3, 0.7], "U", [0, 1]),
            "a fitted distribution": chigof.Weibull.fit(x),
            "a listed distribution": chigof.Discrete([1, 2, 5], [3, 1, 1]),
            "a subclass of Normal": Named(3, 2),
            "an error": error_of(lambda: chigof.gof([3, -1])),
            "NAG's error": error_of(lambda: chigof.nag.g08cgf([1], [], "N")),
        }


def calls_that_copy():
    copiers = {
        "copy": copy.copy,
        "deepcopy": copy.deepcopy,
        "pickle": lambda original: pickle.loads(pickle.dumps(original)),
    }
    originals = storable_objects() | {"a subclass of Tally": Doubled().add(["a", "b", "b"])}
    for name, original in originals.items():
        for way, copier in copiers.items():
            yield Call(f"{way} of {name}", lambda each=original, copier=copier: copier(each))


def store():
    """For each object: its name, its stored form, and the object."""
    for name, original in storable_objects().items():
        yield f"the stored pickle of {name}", pickle.dumps(original), original
        if isinstance(original, chigof.Tally):
            yield f"the stored JSON of {name}", original.to_json(), original


def call_that_opens(name, stored):
    load = chigof.Tally.from_json if isinstance(stored, str) else pickle.loads
    return Call(name, lambda: load(stored))
