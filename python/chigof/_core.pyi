# The docstrings are copied from the bindings by tests/generators/stub_docs.py.
# The overloads for single numbers come first on purpose, and overlap with those for arrays.
# mypy: disable-error-code="overload-overlap"

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import (
    Any,
    Generic,
    Literal,
    NamedTuple,
    NoReturn,
    Protocol,
    SupportsFloat,
    SupportsIndex,
    TypeAlias,
    TypeVar,
    final,
    overload,
    type_check_only,
)

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ._foreign.models import Tested
from ._foreign.tables import ReadSample
from ._types import NanPolicy, Nested, Numbers, Self, Statistic

_Counts: TypeAlias = Numbers | Mapping[Any, SupportsFloat]
# A result unpacks as floats, so its df must be accepted as an integer.
_Integer: TypeAlias = SupportsIndex | SupportsFloat
_Axis: TypeAlias = SupportsIndex | Sequence[SupportsIndex] | None
_TiMethod: TypeAlias = Literal["asymptotic", "calculator"]
_Floats: TypeAlias = NDArray[np.float64]
# No string matches the second type. It makes mypy report a misspelt policy as arg-type, as it does for a
# function without overloads, so that existing ignore comments still apply.
_LastNanPolicy: TypeAlias = NanPolicy | Sequence[NoReturn]
_Value = TypeVar("_Value")

@type_check_only
class _Scalar(SupportsFloat, Protocol):
    """One number. An array has __float__ too, but is not hashable."""

    def __hash__(self) -> int: ...

@type_check_only
class _DivergenceResult(NamedTuple, Generic[_Value]):
    statistic: _Value
    pvalue: _Value

@type_check_only
class _TestedDistribution(Any):  # type: ignore[misc]
    """Its class depends on the call, so it derives from Any: it also has that class's attributes."""

    nparams: int
    @overload
    def cdf(self, x: _Scalar) -> float: ...
    @overload
    def cdf(self, x: Nested) -> _Floats: ...
    @overload
    def sf(self, x: _Scalar) -> float: ...
    @overload
    def sf(self, x: Nested) -> _Floats: ...
    @overload
    def ppf(self, p: _Scalar) -> float: ...
    @overload
    def ppf(self, p: Nested) -> _Floats: ...

VERSION: str
CPU_LEVELS: list[str]
STATISTICS: list[tuple[str, float]]

@final
class Result:
    """The outcome of a test. It is immutable and pickles.

    It unpacks as (statistic, df, pvalue), and prints as the calculator's screen.
    Each per-class attribute gives a new list.

    >>> from chigof import gof
    >>> result = gof([1000, 1010, 990, 850])
    >>> result.rejects(0.05), result.df
    (True, 3)
    >>> [round(z, 3) for z in result.adjusted_residuals]
    [1.396, 1.768, 1.024, -4.187]
    """
    @property
    def statistic(self) -> float:
        """The test statistic."""
    @property
    def df(self) -> int:
        """The degrees of freedom."""
    @property
    def pvalue(self) -> float:
        """The probability of a statistic at least this large, if the hypothesis holds."""
    @property
    def log_pvalue(self) -> float:
        """The natural logarithm of the p-value. An asymptotic one is right even where pvalue is 0."""
    @property
    def observed(self) -> list[float]:
        """The count in each class."""
    @property
    def expected(self) -> list[float]:
        """The count that each class expects, after any scaling."""
    @property
    def contributions(self) -> list[float]:
        """Each class's term of the statistic."""
    @property
    def residuals(self) -> list[float]:
        """Pearson's residuals: (observed - expected) / sqrt(expected)."""
    @property
    def adjusted_residuals(self) -> list[float]:
        """The residuals over their standard errors: about standard normal, if nothing was fitted."""
    @property
    def effect_size(self) -> float:
        """Cohen's w: sqrt(Pearson's statistic / n)."""
    @property
    def labels(self) -> list[Hashable] | None:
        """Each class's label, or None if the counts had none."""
    @property
    def edges(self) -> list[float] | None:
        """The class boundaries of a raw sample, from -inf to inf, and otherwise None."""
    @property
    def distribution(self) -> _TestedDistribution:
        """The distribution that a raw sample was tested against, as fitted, and otherwise None."""
    @property
    def resolution(self) -> float | None:
        """The unit of rounding that the test allowed for; None if it took the values as exact."""
    def rejects(self, alpha: SupportsFloat = 0.05) -> bool:
        """Whether pvalue <= alpha.

        >>> from chigof import gof
        >>> gof([60, 40]).rejects(), gof([60, 40]).rejects(alpha=0.01)
        (True, False)
        """
    def critical_value(self, alpha: SupportsFloat = 0.05) -> float:
        """The statistic at which the asymptotic p-value equals alpha.

        >>> from chigof import gof
        >>> round(gof([60, 40]).critical_value(), 3)
        3.841
        """
    def to_dict(self) -> dict[str, Any]:
        """Everything in the result, as values that json.dumps writes as valid JSON.

        >>> from chigof import gof
        >>> gof([60, 40]).to_dict()["residuals"][0] > 0
        True
        """
    def summary(self, alpha: SupportsFloat = 0.05) -> str:
        """A table of the classes in text, then the decision at level alpha in words.

        >>> from chigof import gof
        >>> print(gof({"heads": 60, "tails": 40}).summary().splitlines()[1])
        heads        60        50             2     1.414
        """
    def table(self) -> dict[str, list[Any]]:
        """The classes as a dict of equally long lists, which pandas and Polars take as it is.

        Its keys are class, observed, expected, contribution, residual and adjusted_residual.
        For two samples, second has the second's counts.

        >>> from chigof import gof
        >>> table = gof({"heads": 60, "tails": 40}).table()
        >>> table["class"], table["contribution"]
        (['heads', 'tails'], [2.0, 2.0])
        """
    @overload
    def plot(self, ax: None = None) -> Figure:
        """A matplotlib figure: observed against expected, and the density with its tail shaded.

        Measurements are drawn as a histogram under the model's curve.
        Given ax, it draws the counts alone on those axes, and returns them.

        >>> from chigof import gof
        >>> len(gof([13, 10, 6, 9, 8, 14]).plot().axes)
        2
        """
    @overload
    def plot(self, ax: Axes) -> Axes:
        """A matplotlib figure: observed against expected, and the density with its tail shaded.

        Measurements are drawn as a histogram under the model's curve.
        Given ax, it draws the counts alone on those axes, and returns them.

        >>> from chigof import gof
        >>> len(gof([13, 10, 6, 9, 8, 14]).plot().axes)
        2
        """
    @overload
    def plot(self, ax: object) -> Any:
        """A matplotlib figure: observed against expected, and the density with its tail shaded.

        Measurements are drawn as a histogram under the model's curve.
        Given ax, it draws the counts alone on those axes, and returns them.

        >>> from chigof import gof
        >>> len(gof([13, 10, 6, 9, 8, 14]).plot().axes)
        2
        """
    def __iter__(self) -> Iterator[float]: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...

def gof(
    observed: _Counts,
    expected: _Counts | None = None,
    *,
    ddof: _Integer = 0,
    rescale: bool = True,
    statistic: Statistic = "pearson",
    method: Literal["asymptotic", "exact", "monte-carlo", "calculator"] = "asymptotic",
    draws: SupportsIndex = 9999,
    seed: SupportsIndex | None = None,
    min_expected: SupportsFloat = 0,
) -> Result:
    """The chi-square goodness-of-fit test of observed counts against expected ones.

    observed   counts: a list, an array, a dict, a Counter or a Series.
    expected   counts, probabilities or ratios; None means equal proportions.
               If both sides have labels, classes are paired by label.
    ddof       parameters estimated from the data: df = classes - 1 - ddof.
    rescale    whether expected is scaled to the observed total.
    statistic  "pearson", "log-likelihood", "freeman-tukey", "mod-log-likelihood",
               "neyman", "cressie-read", or the Cressie-Read power as a number.
    method     "asymptotic"; for small counts, "exact" or "monte-carlo"; or "calculator",
               for the TI-83/84's own last digits.
    draws, seed   for Monte Carlo. The same seed gives the same p-value.
    min_expected  neighbouring classes are merged up to this expected count; 5 is usual.
               Labelled classes are merged in the order of expected.
               A merged class's label is the tuple of its labels.

    >>> from chigof import gof
    >>> print(gof([13, 10, 6, 9, 8, 14], [10, 10, 10, 10, 10, 10]))
    χ²=4.6
    p=.4666162741
    df=5
    """

def two_sample(first: _Counts, second: _Counts) -> Result:
    """Whether two sets of counts come from one population: Pearson's test of homogeneity.

    Both are counts, not raw values. If both have labels, classes are paired by label, and a label
    that one side lacks counts 0 there. There is no continuity correction. The result shows the
    first sample against the pooled proportions.

    >>> from chigof import two_sample
    >>> result = two_sample([240, 260], [130, 370])
    >>> round(result.statistic, 4), result.df, result.expected
    (51.9091, 1, [185.0, 315.0])
    """

def gof_test(
    observed: _Counts, expected: _Counts, df: _Integer, *, method: _TiMethod = "asymptotic"
) -> Result:
    """The TI-84's χ²GOF-Test(: you give df, and expected is taken as it is.

    The calculator's CNTRB list is the result's `contributions`.
    method="calculator" gives its own last digits in place of the true ones.

    >>> from chigof import ti
    >>> print(ti.gof_test([20, 57, 23], [25, 50, 25], 2))
    χ²=2.14
    p=.3430085174
    df=2
    """

def chi2cdf(
    lower: SupportsFloat, upper: SupportsFloat, df: _Integer, *, method: _TiMethod = "asymptotic"
) -> float:
    """The calculator's χ²cdf(: the area between two bounds, accurate in both tails.

    >>> from chigof import ti
    >>> ti.display(ti.chi2cdf(4.6, 1e99, 5))
    '.4666162741'
    >>> ti.display(ti.chi2cdf(4.6, 1e99, 5, method="calculator"))
    '.4666162743'
    """

def display(value: SupportsFloat) -> str:
    """A number as the calculator shows it.

    At most 10 significant digits and 10 decimal places; E notation below .001 and from 1E10;
    0 below 1E-99.

    >>> from chigof import ti
    >>> ti.display(0.17**4), ti.display(2 / 3), ti.display(1e6)
    ('8.3521E-4', '.6666666667', '1000000')
    """

@overload
def chi2pdf(x: _Scalar, df: _Integer) -> float:
    """The calculator's χ²pdf(: the density at x.

    >>> from chigof import ti
    >>> ti.display(ti.chi2pdf(2, 2))
    '.1839397206'
    """

@overload
def chi2pdf(x: Nested, df: _Integer) -> _Floats:
    """The calculator's χ²pdf(: the density at x.

    >>> from chigof import ti
    >>> ti.display(ti.chi2pdf(2, 2))
    '.1839397206'
    """

@overload
def sf(x: _Scalar, df: _Scalar) -> float:
    """The upper tail P(X > x): the p-value of a statistic x.

    x and df are numbers, or arrays that broadcast; df is any real number above 0.

    >>> from chigof import chi2
    >>> round(chi2.sf(4.6, 5), 12)
    0.466616274115
    """

@overload
def sf(x: Nested, df: Nested) -> _Floats:
    """The upper tail P(X > x): the p-value of a statistic x.

    x and df are numbers, or arrays that broadcast; df is any real number above 0.

    >>> from chigof import chi2
    >>> round(chi2.sf(4.6, 5), 12)
    0.466616274115
    """

@overload
def cdf(x: _Scalar, df: _Scalar) -> float:
    """The lower tail P(X <= x), for numbers or arrays that broadcast.

    >>> from chigof import chi2
    >>> round(chi2.cdf(5, 15), 10)
    0.0078735887
    """

@overload
def cdf(x: Nested, df: Nested) -> _Floats:
    """The lower tail P(X <= x), for numbers or arrays that broadcast.

    >>> from chigof import chi2
    >>> round(chi2.cdf(5, 15), 10)
    0.0078735887
    """

@overload
def pdf(x: _Scalar, df: _Scalar) -> float:
    """The density at x, for numbers or arrays that broadcast.

    >>> from chigof import chi2
    >>> chi2.pdf(0, 2)
    0.5
    """

@overload
def pdf(x: Nested, df: Nested) -> _Floats:
    """The density at x, for numbers or arrays that broadcast.

    >>> from chigof import chi2
    >>> chi2.pdf(0, 2)
    0.5
    """

@overload
def logsf(x: _Scalar, df: _Scalar) -> float:
    """The natural logarithm of sf, also where sf itself underflows to 0.

    >>> from chigof import chi2
    >>> round(chi2.logsf(2000, 1), 8)
    -1004.02674196
    """

@overload
def logsf(x: Nested, df: Nested) -> _Floats:
    """The natural logarithm of sf, also where sf itself underflows to 0.

    >>> from chigof import chi2
    >>> round(chi2.logsf(2000, 1), 8)
    -1004.02674196
    """

@overload
def logcdf(x: _Scalar, df: _Scalar) -> float:
    """The natural logarithm of cdf, also where cdf itself underflows to 0.

    >>> from chigof import chi2
    >>> round(chi2.logcdf(1, 1000), 8)
    -2958.40305024
    """

@overload
def logcdf(x: Nested, df: Nested) -> _Floats:
    """The natural logarithm of cdf, also where cdf itself underflows to 0.

    >>> from chigof import chi2
    >>> round(chi2.logcdf(1, 1000), 8)
    -2958.40305024
    """

@overload
def logpdf(x: _Scalar, df: _Scalar) -> float:
    """The natural logarithm of pdf, also where pdf itself underflows to 0.

    >>> from chigof import chi2
    >>> round(chi2.logpdf(2000, 2), 8)
    -1000.69314718
    """

@overload
def logpdf(x: Nested, df: Nested) -> _Floats:
    """The natural logarithm of pdf, also where pdf itself underflows to 0.

    >>> from chigof import chi2
    >>> round(chi2.logpdf(2000, 2), 8)
    -1000.69314718
    """

@overload
def interval(confidence: _Scalar, df: _Scalar) -> tuple[float, float]:
    """The two ends of the interval that has this probability, and equal tails outside it.

    >>> from chigof import chi2
    >>> [round(end, 5) for end in chi2.interval(0.95, 4)]
    [0.48442, 11.14329]
    """

@overload
def interval(confidence: Nested, df: Nested) -> tuple[_Floats, _Floats]:
    """The two ends of the interval that has this probability, and equal tails outside it.

    >>> from chigof import chi2
    >>> [round(end, 5) for end in chi2.interval(0.95, 4)]
    [0.48442, 11.14329]
    """

@overload
def isf(p: _Scalar, df: _Scalar) -> float:
    """The x whose upper tail is p: the critical value at level p. SciPy's name q is accepted for p.

    >>> from chigof import chi2
    >>> round(chi2.isf(0.05, 2), 5)
    5.99146
    """

@overload
def isf(p: Nested, df: Nested) -> _Floats:
    """The x whose upper tail is p: the critical value at level p. SciPy's name q is accepted for p.

    >>> from chigof import chi2
    >>> round(chi2.isf(0.05, 2), 5)
    5.99146
    """

@overload
def isf(*, q: _Scalar, df: _Scalar) -> float:
    """The x whose upper tail is p: the critical value at level p. SciPy's name q is accepted for p.

    >>> from chigof import chi2
    >>> round(chi2.isf(0.05, 2), 5)
    5.99146
    """

@overload
def isf(*, q: Nested, df: Nested) -> _Floats:
    """The x whose upper tail is p: the critical value at level p. SciPy's name q is accepted for p.

    >>> from chigof import chi2
    >>> round(chi2.isf(0.05, 2), 5)
    5.99146
    """

@overload
def ppf(p: _Scalar, df: _Scalar) -> float:
    """The x whose lower tail is p. SciPy's name q is accepted for p.

    >>> from chigof import chi2
    >>> round(chi2.ppf(0.95, 1), 5)
    3.84146
    """

@overload
def ppf(p: Nested, df: Nested) -> _Floats:
    """The x whose lower tail is p. SciPy's name q is accepted for p.

    >>> from chigof import chi2
    >>> round(chi2.ppf(0.95, 1), 5)
    3.84146
    """

@overload
def ppf(*, q: _Scalar, df: _Scalar) -> float:
    """The x whose lower tail is p. SciPy's name q is accepted for p.

    >>> from chigof import chi2
    >>> round(chi2.ppf(0.95, 1), 5)
    3.84146
    """

@overload
def ppf(*, q: Nested, df: Nested) -> _Floats:
    """The x whose lower tail is p. SciPy's name q is accepted for p.

    >>> from chigof import chi2
    >>> round(chi2.ppf(0.95, 1), 5)
    3.84146
    """

@final
class Engine:
    def __new__(cls, family: str, parameters: Sequence[float]) -> Self: ...
    @staticmethod
    def listed(values: Numbers, weights: Numbers | None) -> tuple[Engine, list[float], list[float]]: ...
    def evaluate(self, name: str, points: Nested) -> Any: ...

@final
class Histogram:
    @staticmethod
    def of_labels(values: object) -> Histogram | None: ...
    @staticmethod
    def between(values: object, edges: Numbers) -> Histogram: ...
    def plus(self, other: Histogram) -> Histogram | None: ...
    def to_dict(self) -> dict[int, int]: ...
    def test_equal_proportions(self) -> Result | None: ...

def number(value: object, name: str) -> float: ...
def whole(value: object, name: str, minimum: float = ...) -> int: ...
def floats(values: object, name: str) -> list[float]: ...
def fit(sample: ReadSample, family: type, trials: object) -> Any: ...
def fit_test(
    sample: ReadSample,
    tested: Tested,
    *,
    nparams: object = None,
    min_expected: object = None,
    classes: object = None,
    edges: object = None,
    resolution: object = None,
    rounding: object = None,
    statistic: object = None,
    is_tally: bool = False,
) -> Result: ...
def chi2gof(
    x: object,
    nbins: object,
    ctrs: object,
    edges: object,
    cdf: Tested | None,
    expected: object,
    nparams: object,
    emin: object,
    frequency: object,
    alpha: object,
) -> tuple[int, float, Any]: ...
@overload
def chisquare(
    f_obs: Sequence[float],
    f_exp: Sequence[float] | None = None,
    ddof: float = 0,
    axis: _Axis = 0,
    *,
    sum_check: bool = True,
    nan_policy: NanPolicy = "propagate",
    keepdims: Literal[False] = False,
) -> _DivergenceResult[float]:
    """Pearson's test as in scipy.stats, for one table or many: (statistic, pvalue).

    f_obs, f_exp  observed and expected counts, which broadcast. No f_exp means equal proportions.
    ddof        df = cells - 1 - ddof. It broadcasts with the statistic.
    axis        where each test's cells lie; None makes one test of all cells.
    sum_check   whether it is an error if the totals differ. To scale f_exp, use gof.
    nan_policy  "propagate", "omit" or "raise". Masked cells are always left out.
    keepdims    whether the tested axes stay in the results, with length 1.

    >>> from chigof import chisquare
    >>> statistic, pvalue = chisquare([16, 18, 16, 14, 12, 12], [16, 16, 16, 16, 16, 8])
    >>> statistic, round(pvalue, 6)
    (3.5, 0.623388)
    """

@overload
def chisquare(
    f_obs: Sequence[Sequence[float]],
    f_exp: Nested | None = None,
    ddof: Nested = 0,
    axis: int = 0,
    *,
    sum_check: bool = True,
    nan_policy: NanPolicy = "propagate",
    keepdims: bool = False,
) -> _DivergenceResult[_Floats]:
    """Pearson's test as in scipy.stats, for one table or many: (statistic, pvalue).

    f_obs, f_exp  observed and expected counts, which broadcast. No f_exp means equal proportions.
    ddof        df = cells - 1 - ddof. It broadcasts with the statistic.
    axis        where each test's cells lie; None makes one test of all cells.
    sum_check   whether it is an error if the totals differ. To scale f_exp, use gof.
    nan_policy  "propagate", "omit" or "raise". Masked cells are always left out.
    keepdims    whether the tested axes stay in the results, with length 1.

    >>> from chigof import chisquare
    >>> statistic, pvalue = chisquare([16, 18, 16, 14, 12, 12], [16, 16, 16, 16, 16, 8])
    >>> statistic, round(pvalue, 6)
    (3.5, 0.623388)
    """

@overload
def chisquare(
    f_obs: Nested,
    f_exp: Nested | None = None,
    ddof: float = 0,
    *,
    axis: None,
    sum_check: bool = True,
    nan_policy: NanPolicy = "propagate",
    keepdims: Literal[False] = False,
) -> _DivergenceResult[float]:
    """Pearson's test as in scipy.stats, for one table or many: (statistic, pvalue).

    f_obs, f_exp  observed and expected counts, which broadcast. No f_exp means equal proportions.
    ddof        df = cells - 1 - ddof. It broadcasts with the statistic.
    axis        where each test's cells lie; None makes one test of all cells.
    sum_check   whether it is an error if the totals differ. To scale f_exp, use gof.
    nan_policy  "propagate", "omit" or "raise". Masked cells are always left out.
    keepdims    whether the tested axes stay in the results, with length 1.

    >>> from chigof import chisquare
    >>> statistic, pvalue = chisquare([16, 18, 16, 14, 12, 12], [16, 16, 16, 16, 16, 8])
    >>> statistic, round(pvalue, 6)
    (3.5, 0.623388)
    """

@overload
def chisquare(
    f_obs: Nested,
    f_exp: Nested | None = None,
    ddof: Nested = 0,
    *,
    axis: Literal[1, 2, -2],
    sum_check: bool = True,
    nan_policy: NanPolicy = "propagate",
    keepdims: bool = False,
) -> _DivergenceResult[_Floats]:
    """Pearson's test as in scipy.stats, for one table or many: (statistic, pvalue).

    f_obs, f_exp  observed and expected counts, which broadcast. No f_exp means equal proportions.
    ddof        df = cells - 1 - ddof. It broadcasts with the statistic.
    axis        where each test's cells lie; None makes one test of all cells.
    sum_check   whether it is an error if the totals differ. To scale f_exp, use gof.
    nan_policy  "propagate", "omit" or "raise". Masked cells are always left out.
    keepdims    whether the tested axes stay in the results, with length 1.

    >>> from chigof import chisquare
    >>> statistic, pvalue = chisquare([16, 18, 16, 14, 12, 12], [16, 16, 16, 16, 16, 8])
    >>> statistic, round(pvalue, 6)
    (3.5, 0.623388)
    """

# Where the types do not show how many dimensions the counts have, the result may be a float or an array.
@overload
def chisquare(
    f_obs: Nested,
    f_exp: Nested | None = None,
    ddof: Nested = 0,
    axis: _Axis = 0,
    *,
    sum_check: bool = True,
    nan_policy: _LastNanPolicy = "propagate",
    keepdims: bool = False,
) -> _DivergenceResult[Any]:
    """Pearson's test as in scipy.stats, for one table or many: (statistic, pvalue).

    f_obs, f_exp  observed and expected counts, which broadcast. No f_exp means equal proportions.
    ddof        df = cells - 1 - ddof. It broadcasts with the statistic.
    axis        where each test's cells lie; None makes one test of all cells.
    sum_check   whether it is an error if the totals differ. To scale f_exp, use gof.
    nan_policy  "propagate", "omit" or "raise". Masked cells are always left out.
    keepdims    whether the tested axes stay in the results, with length 1.

    >>> from chigof import chisquare
    >>> statistic, pvalue = chisquare([16, 18, 16, 14, 12, 12], [16, 16, 16, 16, 16, 8])
    >>> statistic, round(pvalue, 6)
    (3.5, 0.623388)
    """

@overload
def power_divergence(
    f_obs: Sequence[float],
    f_exp: Sequence[float] | None = None,
    ddof: float = 0,
    axis: _Axis = 0,
    lambda_: Statistic | None = None,
    *,
    nan_policy: NanPolicy = "propagate",
    keepdims: Literal[False] = False,
) -> _DivergenceResult[float]:
    """The Cressie-Read tests as in scipy.stats. The other arguments are those of chisquare.

    lambda_  a number, or "pearson" (1, the default), "log-likelihood" (0), "freeman-tukey" (-1/2),
             "mod-log-likelihood" (-1), "neyman" (-2) or "cressie-read" (2/3).

    >>> from chigof import power_divergence
    >>> round(power_divergence([16, 18, 16, 14, 12, 12], lambda_="log-likelihood").statistic, 6)
    2.006573
    """

@overload
def power_divergence(
    f_obs: Sequence[Sequence[float]],
    f_exp: Nested | None = None,
    ddof: Nested = 0,
    axis: int = 0,
    lambda_: Statistic | None = None,
    *,
    nan_policy: NanPolicy = "propagate",
    keepdims: bool = False,
) -> _DivergenceResult[_Floats]:
    """The Cressie-Read tests as in scipy.stats. The other arguments are those of chisquare.

    lambda_  a number, or "pearson" (1, the default), "log-likelihood" (0), "freeman-tukey" (-1/2),
             "mod-log-likelihood" (-1), "neyman" (-2) or "cressie-read" (2/3).

    >>> from chigof import power_divergence
    >>> round(power_divergence([16, 18, 16, 14, 12, 12], lambda_="log-likelihood").statistic, 6)
    2.006573
    """

@overload
def power_divergence(
    f_obs: Nested,
    f_exp: Nested | None = None,
    ddof: float = 0,
    *,
    axis: None,
    lambda_: Statistic | None = None,
    nan_policy: NanPolicy = "propagate",
    keepdims: Literal[False] = False,
) -> _DivergenceResult[float]:
    """The Cressie-Read tests as in scipy.stats. The other arguments are those of chisquare.

    lambda_  a number, or "pearson" (1, the default), "log-likelihood" (0), "freeman-tukey" (-1/2),
             "mod-log-likelihood" (-1), "neyman" (-2) or "cressie-read" (2/3).

    >>> from chigof import power_divergence
    >>> round(power_divergence([16, 18, 16, 14, 12, 12], lambda_="log-likelihood").statistic, 6)
    2.006573
    """

@overload
def power_divergence(
    f_obs: Nested,
    f_exp: Nested | None = None,
    ddof: Nested = 0,
    *,
    axis: Literal[1, 2, -2],
    lambda_: Statistic | None = None,
    nan_policy: NanPolicy = "propagate",
    keepdims: bool = False,
) -> _DivergenceResult[_Floats]:
    """The Cressie-Read tests as in scipy.stats. The other arguments are those of chisquare.

    lambda_  a number, or "pearson" (1, the default), "log-likelihood" (0), "freeman-tukey" (-1/2),
             "mod-log-likelihood" (-1), "neyman" (-2) or "cressie-read" (2/3).

    >>> from chigof import power_divergence
    >>> round(power_divergence([16, 18, 16, 14, 12, 12], lambda_="log-likelihood").statistic, 6)
    2.006573
    """

@overload
def power_divergence(
    f_obs: Nested,
    f_exp: Nested | None = None,
    ddof: Nested = 0,
    axis: _Axis = 0,
    lambda_: Statistic | None = None,
    *,
    nan_policy: _LastNanPolicy = "propagate",
    keepdims: bool = False,
) -> _DivergenceResult[Any]:
    """The Cressie-Read tests as in scipy.stats. The other arguments are those of chisquare.

    lambda_  a number, or "pearson" (1, the default), "log-likelihood" (0), "freeman-tukey" (-1/2),
             "mod-log-likelihood" (-1), "neyman" (-2) or "cressie-read" (2/3).

    >>> from chigof import power_divergence
    >>> round(power_divergence([16, 18, 16, 14, 12, 12], lambda_="log-likelihood").statistic, 6)
    2.006573
    """

def g08cgf(ifreq: object, cb: object, dist: str, par: object, npest: object, prob: object) -> Any: ...
def frequencies(x: object, cb: object) -> list[float]: ...
def tally_edges(edges: object) -> list[float]: ...
def tally_test(
    counts: object, edges: object, *, hypothesis: Tested | None = None, weights: object = None
) -> Result: ...
def use_at_most(level: int) -> bool: ...
def split_simple_csv(
    text: str, first_line: int, delimiter: int, width: int, columns: Sequence[int]
) -> tuple[list[int], list[list[str]], dict[tuple[int, str], list[int]]] | None: ...
