from collections.abc import Iterator, Sequence

class Result:
    """Unpacks as `X, F, P`, and prints the calculator's screen."""

    statistic: float
    df: int
    pvalue: float
    def __iter__(self) -> Iterator[float]: ...

class chi2:
    @staticmethod
    def sf(x: float, df: int) -> float:
        """The chance of a statistic above x."""

def gof(observed: Sequence[float], expected: Sequence[float] | None = None, *, ddof: int = 0) -> Result:
    """Tests counts against expected counts, probabilities or ratios; by default, against equal shares."""
