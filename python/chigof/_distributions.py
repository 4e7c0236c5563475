"""The twelve distributions, as small immutable values. Their arithmetic is in the core."""

from types import FunctionType
from typing import Any, ClassVar, NoReturn, cast, overload

from . import _core
from ._errors import GofError
from ._foreign.tables import with_sample
from ._types import Nested, Numbers, Sample, Self


class Distribution:
    # The parameters, in order.
    __match_args__: ClassVar[tuple[str, ...]]
    # The name of chigof's class and its number of parameters, which a subclass keeps.
    _family: ClassVar[str]
    _arity: ClassVar[int]
    nparams: int = 0
    """How many parameters were estimated from data."""

    def __init__(self, *parameters: float) -> None:
        named = zip(self.__match_args__, parameters, strict=False)
        vars(self).update({name: _core.number(value, name) for name, value in named})
        # Creating the engine validates the parameters.
        self._engine()

    def _engine(self) -> _core.Engine:
        """The core's object that does the arithmetic.

        It is not stored, so that copying needs no special code.
        """
        return _core.Engine(
            self._family, [getattr(self, name) for name in self.__match_args__[: self._arity]]
        )

    @overload
    def cdf(self, x: float) -> float: ...
    @overload
    def cdf(self, x: Nested) -> Any: ...
    def cdf(self, x: Nested) -> Any:
        """P(X <= x), for a number or an array.

        >>> from chigof import Uniform
        >>> Uniform(0, 8).cdf(2)
        0.25
        """
        return self._engine().evaluate("cdf", x)

    @overload
    def sf(self, x: float) -> float: ...
    @overload
    def sf(self, x: Nested) -> Any: ...
    def sf(self, x: Nested) -> Any:
        """P(X > x), for a number or an array. It keeps its digits far out in the tail.

        >>> from chigof import Normal
        >>> f"{Normal(0, 1).sf(10):.4e}"
        '7.6199e-24'
        """
        return self._engine().evaluate("sf", x)

    @overload
    def ppf(self, p: float) -> float: ...
    @overload
    def ppf(self, p: Nested) -> Any: ...
    def ppf(self, p: Nested) -> Any:
        """The smallest x with cdf(x) >= p, for a number or an array.

        >>> from chigof import Poisson
        >>> Poisson(3).ppf(0.5)
        3.0
        """
        return self._engine().evaluate("ppf", p)

    @classmethod
    def _family_to_fit(cls) -> str:
        return cls._family

    @classmethod
    def _fit_to_sample(cls, x: Sample, frequency: Numbers | None, trials: int = 0) -> Self:
        is_discrete = issubclass(cls, _HasMass)
        fitted: Self = with_sample(lambda read: _core.fit(read, cls, trials), x, frequency, "x", is_discrete)
        return fitted

    @classmethod
    def _fitted(cls, *parameters: float) -> Self:
        fitted = cls(*parameters)
        fitted.__dict__["nparams"] = len(parameters)
        return fitted

    def _parameters(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__match_args__}

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed; make a new one")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Distribution):
            return NotImplemented
        return self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.__reduce__())

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={value!r}" for name, value in self._parameters().items())
        return f"{type(self).__name__}({shown})"

    def __reduce__(self) -> tuple[type[Self], tuple[Any, ...], int]:
        return type(self), tuple(self._parameters().values()), self.nparams

    def __setstate__(self, nparams: int) -> None:
        self.__dict__["nparams"] = nparams


class _Fittable(Distribution):
    @classmethod
    def fit(cls, x: Sample, frequency: Numbers | None = None) -> Self:
        """The maximum-likelihood fit; Normal and LogNormal use n - 1. NaN is left out.

        A mapping is values or classes, and their frequencies, as for fit_test.

        >>> from chigof import Poisson
        >>> fitted = Poisson.fit([0, 1, 2], frequency=[2, 1, 1])
        >>> fitted, fitted.nparams
        (Poisson(mean=0.75), 1)
        """
        return cls._fit_to_sample(x, frequency)


class _HasMass(Distribution):
    @overload
    def pmf(self, x: float) -> float: ...
    @overload
    def pmf(self, x: Nested) -> Any: ...
    def pmf(self, x: Nested) -> Any:
        """P(X = x), for a number or an array.

        >>> from chigof import Geometric
        >>> Geometric(0.5).pmf(1)
        0.5
        """
        return self._engine().evaluate("pmf", x)


class Normal(_Fittable):
    """The normal distribution.

    >>> from chigof import Normal
    >>> Normal.fit([1, 2, 3])
    Normal(mean=2.0, sd=1.0)
    """

    __match_args__ = ("mean", "sd")
    mean: float
    sd: float

    def __init__(self, mean: float, sd: float) -> None:
        Distribution.__init__(self, mean, sd)


class Uniform(_Fittable):
    """The continuous uniform distribution from low to high.

    >>> from chigof import Uniform
    >>> Uniform(0, 100).ppf(0.25)
    25.0
    """

    __match_args__ = ("low", "high")
    low: float
    high: float

    def __init__(self, low: float, high: float) -> None:
        Distribution.__init__(self, low, high)


class Exponential(_Fittable):
    """The exponential distribution, with mean 1/rate.

    >>> from chigof import Exponential
    >>> Exponential.fit([1, 4, 7])
    Exponential(rate=0.25)
    """

    __match_args__ = ("rate",)
    rate: float

    def __init__(self, rate: float) -> None:
        Distribution.__init__(self, rate)


class Gamma(_Fittable):
    """The gamma distribution, with mean shape * scale.

    >>> from chigof import Gamma
    >>> round(Gamma(2, 3).cdf(6), 6)
    0.593994
    """

    __match_args__ = ("shape", "scale")
    shape: float
    scale: float

    def __init__(self, shape: float, scale: float) -> None:
        Distribution.__init__(self, shape, scale)


class ChiSquare(_Fittable):
    """The chi-square distribution, as a hypothesis about data. For p-values, see chigof.chi2.

    >>> from chigof import ChiSquare
    >>> round(ChiSquare(2).sf(2), 6)
    0.367879
    """

    __match_args__ = ("df",)
    df: float

    def __init__(self, df: float) -> None:
        Distribution.__init__(self, df)


class Weibull(_Fittable):
    """The Weibull distribution: sf(x) = exp(-(x/scale)**shape).

    >>> from chigof import Weibull
    >>> round(Weibull(2, 10).sf(10), 6)
    0.367879
    """

    __match_args__ = ("shape", "scale")
    shape: float
    scale: float

    def __init__(self, shape: float, scale: float) -> None:
        Distribution.__init__(self, shape, scale)


class LogNormal(_Fittable):
    """The distribution whose logarithm is normal, with mean mu and standard deviation sigma.

    >>> from chigof import LogNormal
    >>> LogNormal(0, 2).cdf(1)
    0.5
    """

    __match_args__ = ("mu", "sigma")
    mu: float
    sigma: float

    def __init__(self, mu: float, sigma: float) -> None:
        Distribution.__init__(self, mu, sigma)


class Poisson(_Fittable, _HasMass):
    """The Poisson distribution.

    >>> from chigof import Poisson
    >>> round(Poisson(2).pmf(3), 6)
    0.180447
    """

    __match_args__ = ("mean",)
    mean: float

    def __init__(self, mean: float) -> None:
        Distribution.__init__(self, mean)


class Binomial(_HasMass):
    """The number of successes in some trials, each with probability p.

    >>> from chigof import Binomial
    >>> round(Binomial(4, 0.5).pmf(2), 6)
    0.375
    """

    __match_args__ = ("trials", "p")
    trials: int
    p: float

    def __init__(self, trials: int, p: float) -> None:
        Distribution.__init__(self, trials, p)
        vars(self)["trials"] = int(self.trials)

    @classmethod
    def fit(cls, x: Sample, frequency: Numbers | None = None, *, trials: int) -> Self:
        """The maximum-likelihood p, for a known number of trials. NaN is left out.

        >>> from chigof import Binomial
        >>> Binomial.fit([1, 2, 3], trials=8)
        Binomial(trials=8, p=0.25)
        """
        return cls._fit_to_sample(x, frequency, trials)

    @classmethod
    def _fitted(cls, *parameters: float) -> Self:
        fitted = cls(int(parameters[0]), parameters[1])
        fitted.__dict__["nparams"] = 1
        return fitted

    @classmethod
    def _family_to_fit(cls) -> NoReturn:
        raise GofError("Binomial cannot be fitted without its trials; pass Binomial.fit(x, trials=...)")


class Geometric(_Fittable, _HasMass):
    """The number of trials up to and with the first success: 1, 2, 3 and so on.

    >>> from chigof import Geometric
    >>> Geometric.fit([1, 2, 9])
    Geometric(p=0.25)
    """

    __match_args__ = ("p",)
    p: float

    def __init__(self, p: float) -> None:
        Distribution.__init__(self, p)


class NegativeBinomial(_Fittable, _HasMass):
    """Counts that vary more than Poisson's: the variance is mean + mean**2/size.

    >>> from chigof import NegativeBinomial
    >>> round(NegativeBinomial(2, 2).pmf(1), 6)
    0.25
    """

    __match_args__ = ("mean", "size")
    mean: float
    size: float

    def __init__(self, mean: float, size: float) -> None:
        Distribution.__init__(self, mean, size)


class Discrete(_HasMass):
    """Distinct values, with probabilities in the ratio of the weights; without weights, equal ones.

    >>> from chigof import Discrete
    >>> Discrete([1, 2, 5], [1, 1, 2]).cdf(2)
    0.5
    """

    __match_args__ = ("values", "weights")
    values: tuple[float, ...]
    weights: tuple[float, ...]
    _last_used: ClassVar[tuple[object, object, Any]] = (None, None, None)

    def __init__(self, values: Numbers, weights: Numbers | None = None) -> None:
        _, points, shares = _core.Engine.listed(values, weights)
        vars(self).update(values=tuple(points), weights=tuple(shares))

    def _engine(self) -> _core.Engine:
        # Creating an engine sorts the values, so cache it for callers that evaluate one point at a time.
        values, weights, engine = Discrete._last_used
        if values is not self.values or weights is not self.weights:
            engine = _core.Engine.listed(self.values, self.weights)[0]
            Discrete._last_used = self.values, self.weights, engine
        return cast(_core.Engine, engine)

    @classmethod
    def _family_to_fit(cls) -> NoReturn:
        raise GofError("Discrete has no fit; pass Discrete(values, weights)")


FAMILIES: tuple[type[Distribution], ...] = (
    *(Normal, Uniform, Exponential, Gamma, ChiSquare, Weibull, LogNormal),
    *(Poisson, Binomial, Geometric, NegativeBinomial, Discrete),
)
for _each in FAMILIES:
    _each._family, _each._arity = _each.__name__, len(_each.__match_args__)
    # Stored pickles then name no private module.
    _each.__module__ = "chigof"
    # Give each family its own cdf function, so that an error can name the family if it is passed unbound.
    _cdf = FunctionType(Distribution.cdf.__code__, globals())
    _cdf.__module__, _cdf.__qualname__ = "chigof", f"{_each.__name__}.cdf"
    _each.cdf = _cdf  # type: ignore[method-assign]
