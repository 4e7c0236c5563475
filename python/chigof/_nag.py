"""NAG's g08cgf, with its ifail codes."""

from collections.abc import Callable
from math import isinf, sqrt
from typing import NamedTuple, TypeVar

from . import _core
from ._distributions import ChiSquare, Distribution, Exponential, Gamma, Normal, Uniform
from ._errors import GofError, LowCountWarning, warn
from ._types import Numbers

_T = TypeVar("_T")

_FAMILIES: dict[str, type[Distribution]] = {
    "N": Normal,
    "U": Uniform,
    "E": Exponential,
    "C": ChiSquare,
    "G": Gamma,
}
# Room for probabilities that were rounded to float32.
_SUM_TOLERANCE = 1e-7


class NagError(GofError):
    """An error with NAG's code for it in `ifail`."""

    def __init__(self, ifail: int, reason: str) -> None:
        super().__init__(ifail, reason)
        self.ifail = ifail

    def __str__(self) -> str:
        return f"ifail = {self.ifail}: {self.args[1]}"


class NagResult(NamedTuple):
    """The outputs of g08cgf: eval holds the expected frequencies, chisqi the contributions."""

    chisq: float
    p: float
    ndf: int
    eval: list[float]
    chisqi: list[float]
    ifail: int


def frequencies(x: Numbers, cb: Numbers) -> list[int]:
    """The counts of x in the classes that the boundaries cb make. A value on one goes up.

    >>> from chigof import nag
    >>> nag.frequencies([0.1, 0.2, 0.3, 0.9], [0.2, 0.5])
    [1, 2, 1]
    """
    boundaries = _coded(5, lambda: _core.rising(cb, "cb"))
    return list(map(int, _core.Sample(x, "x").count_between(boundaries, True)))


def g08cgf(
    ifreq: Numbers,
    cb: Numbers | None,
    dist: str,
    par: Numbers | None = None,
    npest: int = 0,
    prob: Numbers | None = None,
) -> NagResult:
    """NAG's test of k class frequencies: (chisq, p, ndf, eval, chisqi, ifail).

    cb     the k - 1 boundaries; the end classes are open.
    dist   with its par: "N" (mean, variance), "U" (a, b), "E" (rate), "C" (df),
           "G" (shape, scale); or "A", with the k class probabilities in prob.
    npest  how many parameters were estimated: ndf = k - 1 - npest.

    NAG's errors 1 to 9 raise a GofError that has .ifail. Its 10, an expected frequency
    below 1, is a warning.

    >>> from chigof import nag
    >>> result = nag.g08cgf([12, 31, 23, 11, 23], [0.2, 0.4, 0.6, 0.8], "U", [0, 1])
    >>> round(result.chisq, 4), round(result.p, 4), result.ndf
    (14.2, 0.0067, 4)
    """
    observed = _core.floats(ifreq, "ifreq")
    classes = len(observed)
    if classes < 2:
        raise NagError(1, f"ifreq has {classes} classes; a test needs at least 2")
    if not isinstance(dist, str):
        raise TypeError(f"dist is {dist!r:.60}; it must be one letter of N, U, E, C, G or A")
    letter = dist.upper()
    if letter != "A" and letter not in _FAMILIES:
        raise NagError(2, f"dist is {dist!r}; it must be N, U, E, C, G or A")
    estimated = _coded(3, lambda: _core.whole(npest, "npest", 0))
    if estimated >= classes - 1:
        raise NagError(3, f"npest is {npest}; with {classes} classes it must be below {classes - 1}")
    total = _coded(4, lambda: _core.total(observed, "ifreq"))

    boundaries = [] if cb is None else _coded(5, lambda: _core.rising(cb, "cb"))
    if len(boundaries) != classes - 1 and (boundaries or letter != "A"):
        raise NagError(5, f"cb has {len(boundaries)} boundaries, but {classes} classes need {classes - 1}")
    if letter in "ECG" and boundaries[0] < 0:
        raise NagError(6, f"cb[0] is {boundaries[0]:g}; with dist {letter!r} it must not be negative")
    if letter == "A":
        expected = _coded(8, lambda: _from_probabilities(prob, classes, total))
    else:
        model = _coded(7, lambda: _distribution(letter, par, boundaries))._engine
        expected = _core.expected_counts(model, boundaries, False, total)

    result = _core.compare(observed, expected, classes - 1 - estimated)
    if isinf(result.statistic):
        for at, count in enumerate(observed):
            if count and not expected[at]:
                reason = f"ifreq[{at}] is {count:g}, but that class expects 0; merge it with another"
                raise NagError(9, reason)
    if low := result._expecting_below(1):
        message = f"ifail = 10: {low} of {classes} expected frequencies are below 1"
        warn(LowCountWarning, f"{message}, so p may be inaccurate; merge classes")
    return NagResult(
        result.statistic, result.pvalue, result.df, expected, result.contributions, 10 if low else 0
    )


def _coded(ifail: int, step: Callable[[], _T]) -> _T:
    try:
        return step()
    except GofError as error:
        raise NagError(ifail, str(error)) from None


def _distribution(letter: str, par: Numbers | None, boundaries: list[float]) -> Distribution:
    family = _FAMILIES[letter]
    needed = len(family.__match_args__)
    # NAG's par always has two places; a family with one parameter ignores the second.
    parameters = [] if par is None else _core.floats(par if hasattr(par, "__iter__") else [par], "par")
    if not needed <= len(parameters) <= 2:
        raise GofError(f"par has {len(parameters)} values, but dist {letter!r} takes {needed}")
    if letter == "N":
        if not parameters[1] > 0:
            raise GofError(f"par[1] is {parameters[1]:g}; the variance must be positive")
        return Normal(parameters[0], sqrt(parameters[1]))
    if letter == "U" and not (parameters[0] <= boundaries[0] and boundaries[-1] <= parameters[1]):
        raise GofError(f"par is {parameters}; the uniform's bounds must enclose all of cb")
    try:
        return family(*parameters[:needed])
    except GofError as error:
        raise GofError(f"in par, {error}") from None


def _from_probabilities(prob: Numbers | None, classes: int, total: float) -> list[float]:
    shares = [] if prob is None else _core.floats(prob, "prob")
    if len(shares) != classes:
        raise GofError(f"prob has {len(shares)} values, but dist 'A' needs one for each of {classes} classes")
    if abs((whole := _core.total(shares, "prob")) - 1) > _SUM_TOLERANCE:
        raise GofError(f"prob sums to {whole!r}; it must sum to 1")
    if 0 in shares:
        raise GofError(f"prob[{shares.index(0)}] is 0; each probability must be positive")
    return _core.scaled(shares, total)
