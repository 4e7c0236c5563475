"""Wraps any distribution or cdf so that the core can evaluate it."""

import re
import sys
from bisect import bisect_left
from collections.abc import Callable, Sequence, Sized
from contextlib import suppress
from math import inf, isclose
from types import SimpleNamespace
from typing import Any, NamedTuple

from .. import _core
from .._distributions import FAMILIES, Distribution
from .._errors import ReadingWarning, warn

# The method names in SciPy's two interfaces and in statistics.NormalDist.
_SPELLINGS = {"cdf": ["cdf"], "sf": ["sf", "ccdf"], "pmf": ["pmf"], "ppf": ["ppf", "icdf", "inv_cdf"]}
# From this many points on, one call with an array is worth trying first.
_MANY_POINTS = 16
# The tails beyond this probability are not tabulated, nor are more values than this.
_UNLIKELY, _MAX_TABULATED = 1e-6, 100_000
# What a function made for arrays raises when it is given a float.
_WANTS_ARRAY = (TypeError, AttributeError, IndexError, ValueError, AssertionError)
# The exceptions that a model may raise at a point that it was not written for.
MODEL_ERRORS = (ValueError, ArithmeticError, LookupError)


class Tested(NamedTuple):
    """A distribution as the extension takes it."""

    # The caller's object.
    distribution: object
    # An Engine, a Foreign, or the name of a family to fit.
    model: object
    # How many parameters were estimated, if that is known.
    estimated: int | None
    is_discrete: bool


class Foreign:
    """A distribution from another library or from the user. The core checks the values that it returns."""

    def __init__(self, distribution: object) -> None:
        self._distribution = distribution
        self.has_sf, self.has_ppf = (self._function(name) is not None for name in ("sf", "ppf"))
        self._is_scipys = any(base.__module__.startswith("scipy.") for base in type(distribution).__mro__)
        self.is_discrete = self._function("pmf") is not None and self._has_mass()

    def _function(self, name: str) -> Any:
        found = (getattr(self._distribution, spelling, None) for spelling in _SPELLINGS[name])
        return next(filter(callable, found), None)

    def evaluate(self, name: str, points: list[float]) -> object:
        function = self._function(name)
        if function is None:
            raise TypeError(f"distribution is {self._distribution!r}, which has no {name} method")
        # SciPy takes as long for one point as for hundreds.
        return _at_points(function, points, 2 if self._is_scipys else _MANY_POINTS)

    def _has_mass(self) -> bool:
        if not self.has_ppf:
            return True
        median = _core.floats(self.evaluate("ppf", [0.5]), "ppf")
        # SciPy's newer variables all have a pmf, which for some continuous ones never returns.
        # Their pdf is infinite at a value of a discrete one.
        pdf = getattr(self._distribution, "pdf", None)
        if self._is_scipys and pdf is not None and pdf(median[0]) < inf:
            return False
        try:
            return _core.floats(self.evaluate("pmf", median), "pmf") != [0]
        except RecursionError:
            return False

    def support(self) -> tuple[float, float]:
        bounds = getattr(self._distribution, "support", None)
        low, high = bounds() if callable(bounds) else (-inf, inf)
        return low, high


class ScipyCounts(Foreign):
    """One of SciPy's distributions on the integers.

    Its classes are found one after the other, with a quantile and a value of the cdf for each. So the
    cdf is asked once for all the likely values, and both are then looked up.
    """

    _first = 0.0
    _cdf: Sequence[float] = ()
    _is_tabulated = False

    def _has_mass(self) -> bool:
        return True

    def evaluate(self, name: str, points: list[float]) -> object:
        if name == "ppf" and not self._is_tabulated:
            self._tabulate()
        if name == "cdf" and all(0 <= point - self._first < len(self._cdf) for point in points):
            return [self._cdf[int(point - self._first)] for point in points]
        if name == "ppf" and self._cdf and all(self._cdf[0] < share <= self._cdf[-1] for share in points):
            return [self._first + bisect_left(self._cdf, share) for share in points]
        return super().evaluate(name, points)

    def _tabulate(self) -> None:
        self._is_tabulated = True
        low, high = _core.floats(super().evaluate("ppf", [_UNLIKELY, 1 - _UNLIKELY]), "ppf")
        if high - low < _MAX_TABULATED:
            self._first = low - 1
            values = [self._first + step for step in range(int(high - low) + 2)]
            self._cdf = _core.floats(super().evaluate("cdf", values), "cdf")


def _wrapped(distribution: object) -> Foreign:
    family = getattr(distribution, "dist", distribution)
    is_counts = type(family).__module__ == "scipy.stats._discrete_distns"
    return ScipyCounts(distribution) if is_counts else Foreign(distribution)


def _at_points(function: Callable[[Any], object], points: list[float], many: int) -> object:
    """Calls a function that may take only scalars, or only arrays. `many` points go as an array."""
    numpy = sys.modules.get("numpy")

    def at_once() -> object:
        values = function(numpy.array(points) if numpy else points.copy())
        if not (isinstance(values, Sized) and len(values) == len(points)):
            raise TypeError("the function must return one number for each point")
        return values

    if numpy and len(points) >= many:
        try:
            return at_once()
        except _WANTS_ARRAY:
            pass
    try:
        return [function(point) for point in points]
    except _WANTS_ARRAY as scalar_error:
        try:
            return at_once()
        except (*_WANTS_ARRAY, *MODEL_ERRORS) as array_error:
            # One of the two calls passed the wrong type, scalar or array. Show the exception from the other.
            if "'float'" in str(scalar_error) and "array" not in str(array_error):
                raise array_error from None
        raise


def is_distribution(candidate: object) -> bool:
    return callable(getattr(candidate, "cdf", None))


def from_cdf(function: Any, parameters: list[object]) -> Tested:
    """A function of x and its parameters, all of which count as estimated."""
    if family := next((each for each in FAMILIES if function is each.cdf), None):
        example = ", ".join(map(repr, parameters) if parameters else family.__match_args__)
        raise TypeError(
            f"cdf is {family.__name__}.cdf, a method that needs its distribution; pass "
            f"cdf={family.__name__}({example}), with nparams= for those that were estimated"
        )
    model = Foreign(SimpleNamespace(cdf=lambda x: function(x, *parameters)))
    # Between a discrete distribution's values its own cdf may not be flat, so its pmf is needed too.
    owner = getattr(function, "__self__", None)
    if not parameters and is_distribution(owner) and function == getattr(owner, "cdf", None):
        with suppress(*_WANTS_ARRAY, *MODEL_ERRORS, NotImplementedError):
            model = whole if (whole := Foreign(owner)).is_discrete else model
    return Tested(function, model, len(parameters), model.is_discrete)


def resolve(distribution: object, name: str, may_fit: bool = True) -> Tested:
    """`name` stands for the distribution in messages. With `may_fit`, it may be one of chigof's classes."""
    if isinstance(distribution, Distribution):
        return Tested(
            distribution, _model_of(distribution), distribution.nparams, hasattr(distribution, "pmf")
        )
    if isinstance(distribution, type):
        if not (issubclass(distribution, Distribution) and may_fit):
            raise TypeError(
                f"{name} is the class {distribution.__name__}, which cannot be fitted here; "
                "pass a distribution with its parameters"
            )
        return Tested(distribution, distribution._family_to_fit(), None, hasattr(distribution, "pmf"))
    if not is_distribution(distribution):
        if callable(distribution):
            return from_cdf(distribution, [])
        spelt = re.sub("[^a-z]", "", distribution.lower()) if isinstance(distribution, str) else ""
        family = next(
            (each for each in FAMILIES if spelt and each.__name__.lower().startswith(spelt)), FAMILIES[0]
        )
        raise TypeError(
            f"{name} is {distribution!r:.60}; it must be a distribution, a cdf, or a class to fit, such as "
            f"chigof's {family.__name__}{', without quotes' if spelt else ''}"
        )
    _check_frozen(distribution, name)
    model = _wrapped(distribution)
    return Tested(distribution, model, None, model.is_discrete)


def _model_of(distribution: Distribution) -> object:
    """The family's engine, unless a subclass overrides cdf with one that gives other values."""
    kind, engine = distribution.__class__, distribution._engine()
    family = next(base for base in kind.__mro__ if base in FAMILIES)
    if kind.cdf is family.cdf:
        return engine
    # An inherited sf or ppf describes the parent family's curve, and not that of the overriding cdf.
    own = [name for name in _SPELLINGS if getattr(kind, name, None) is not getattr(Distribution, name, None)]
    model = Foreign(SimpleNamespace(**{name: getattr(distribution, name) for name in own}))
    points = [engine.evaluate("ppf", share) for share in (0.001, 0.1, 0.5, 0.9, 0.999)]
    values = _core.floats(model.evaluate("cdf", points), "cdf")
    return engine if all(map(isclose, values, (engine.evaluate("cdf", x) for x in points))) else model


def _check_frozen(distribution: Any, name: str) -> None:
    """Warns of a SciPy family without parameters, which would act as its standard member."""
    family = str(getattr(distribution, "name", ""))
    namesake: object = getattr(sys.modules.get("scipy.stats"), family, None)
    if namesake is not distribution:
        return
    if shapes := getattr(distribution, "shapes", None):
        raise TypeError(
            f"{name} is scipy.stats.{family} without its parameters ({shapes}); give them, with nparams= "
            "for the number that were estimated from the sample, or pass one of chigof's classes, "
            "such as Gamma, to have it fitted"
        )
    warn(
        ReadingWarning,
        f"scipy.stats.{family} is not fitted, so the test is against {family}(0, 1); give its parameters, "
        f"and count those that were estimated, as in {family}(*{family}.fit(x)) with nparams=2; "
        "or pass one of chigof's classes, such as Normal, to have it fitted",
    )
