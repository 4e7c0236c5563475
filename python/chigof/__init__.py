"""The chi-square goodness-of-fit test, without SciPy.

>>> import chigof
>>> print(chigof.gof([13, 10, 6, 9, 8, 14], [10, 10, 10, 10, 10, 10]))
χ²=4.6
p=.4666162741
df=5

gof and ti follow the TI-83/84; chi2gof follows MATLAB; chisquare and power_divergence follow SciPy;
nag follows NAG; fit_test follows OpenTURNS. two_sample compares two sets of counts,
Tally counts streams, and chi2 is the distribution.
"""

from . import _core
from ._core import Result as Result
from ._core import gof as gof
from ._core import two_sample as two_sample

# Importing typing for this flag would take longer than the rest of the import.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from . import chi2, nag, ti
    from ._distributions import (
        Binomial,
        ChiSquare,
        Discrete,
        Exponential,
        Gamma,
        Geometric,
        LogNormal,
        NegativeBinomial,
        Normal,
        Poisson,
        Uniform,
        Weibull,
    )
    from ._errors import (
        DroppedWarning,
        FractionalCountWarning,
        GofError,
        GofWarning,
        LowCountWarning,
        NoFreedomWarning,
        ReadingWarning,
        RoundingWarning,
        TotalsWarning,
    )

    # Only the extension imports these. Naming them lets PyInstaller and the like find them.
    from ._foreign import containers, merging, pairing  # noqa: F401
    from ._matlab import chi2gof
    from ._openturns import fit_test
    from ._scipy import chisquare, power_divergence
    from ._tally import Tally
    from ._text import plot, record, summary  # noqa: F401

__version__: str = _core.VERSION
__all__ = [
    "Binomial",
    "ChiSquare",
    "Discrete",
    "DroppedWarning",
    "Exponential",
    "FractionalCountWarning",
    "Gamma",
    "Geometric",
    "GofError",
    "GofWarning",
    "LogNormal",
    "LowCountWarning",
    "NegativeBinomial",
    "NoFreedomWarning",
    "Normal",
    "Poisson",
    "ReadingWarning",
    "Result",
    "RoundingWarning",
    "Tally",
    "TotalsWarning",
    "Uniform",
    "Weibull",
    "chi2",
    "chi2gof",
    "chisquare",
    "fit_test",
    "gof",
    "nag",
    "power_divergence",
    "ti",
    "two_sample",
]

# Where each name is found when first used. All others are errors, warnings and distributions.
_HOMES = {
    "Tally": "_tally",
    "chi2": "chi2",
    "chi2gof": "_matlab",
    "chisquare": "_scipy",
    "fit_test": "_openturns",
    "nag": "nag",
    "power_divergence": "_scipy",
    "ti": "ti",
}


def _load(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'chigof' has no attribute {name!r}")
    home = _HOMES.get(name, "_errors" if name.endswith(("Error", "Warning")) else "_distributions")
    module = __import__(f"chigof.{home}", fromlist=["_"])
    value = globals()[name] = module if home == name else getattr(module, name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


# A type checker that saw this would let any misspelt name pass.
if not TYPE_CHECKING:
    __getattr__ = _load
del TYPE_CHECKING
