"""NAG's g08cgf, with its ifail codes."""

from typing import NamedTuple, SupportsIndex

from . import _core
from ._errors import GofError
from ._types import Numbers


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
    return list(map(int, _core.frequencies(x, cb)))


def g08cgf(
    ifreq: Numbers,
    cb: Numbers | None,
    dist: str,
    par: Numbers | None = None,
    npest: SupportsIndex = 0,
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
    if not isinstance(dist, str):
        raise TypeError(f"dist is {dist!r:.60}; it must be one letter of N, U, E, C, G or A")
    # Of par and prob, the one that dist does not use may be anything.
    if dist.upper() == "A":
        return NagResult(*_core.g08cgf(ifreq, cb, dist, None, npest, prob))
    parameters = par if par is None or hasattr(par, "__iter__") else [par]
    return NagResult(*_core.g08cgf(ifreq, cb, dist, parameters, npest, None))
