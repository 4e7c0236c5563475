"""The jobs that read a file: counts, tally and fit."""

from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

from .. import _core
from .._distributions import FAMILIES
from .._errors import GofError
from .._foreign.gaps import warn_of_gaps
from .._openturns import fit_test
from .._text.numerals import to_number
from .files.binary import count_bytes
from .files.categories import read_categories
from .files.counts import read_counts
from .files.plan import ReadOptions, guess
from .files.report import Report
from .files.values import read_values
from .gof_flags import run_gof
from .messages import in_flags
from .typed import parse_family, parse_lines, parse_weights


def run_file_job(options: Namespace) -> tuple[_core.Result, Report | None]:
    match options.words:
        case ["fit", family, path]:
            return _fit(family, path, options)
        case ["counts", path]:
            return _counts(path, options)
        case ["tally", path] if options.bytes:
            weights = None if options.expected in (None, "equal") else parse_weights(options.expected)
            return run_gof(count_bytes(path), weights, options), None
        case ["tally", path]:
            return _tally(path, options)
        case ["fit", *_]:
            raise GofError("fit takes a family and a file, as in: chigof fit normal data.csv --column weight")
    job = options.words[0]
    raise GofError(f"{job} takes one file, as in: chigof {job} table.csv")


def _counts(path: str, options: Namespace) -> tuple[_core.Result, Report]:
    report, observed, expected = read_counts(path, _read_options(options))
    with _errors_in_flags(report):
        weights = _weights(report, observed) if expected is None else expected
        if weights is None and isinstance(observed, dict):
            observed = _marked_if_sorted_by_count(observed)
        return run_gof(observed, weights, options), report


def _tally(path: str, options: Namespace) -> tuple[_core.Result, Report]:
    report, counts = read_categories(path, _read_options(options))
    weights = _weights(report, counts)
    if weights is None:
        warn_of_gaps(map(to_number, counts), 'chigof fit "discrete({low}..{high})" in place of tally')
    elif isinstance(weights, list) and len(set(weights)) > 1:
        report.warn(guess("sorted labels", labels=", ".join(counts)))
    with _errors_in_flags(report):
        return run_gof(counts, weights, options), report


def _marked_if_sorted_by_count(counts: dict[str, float]) -> dict[str, float]:
    """A Counter tells gof that the data chose the order of the labels, which merging must not follow."""
    values = list(counts.values())
    is_sorted_by_count = values in (sorted(values), sorted(values, reverse=True))
    return cast(dict[str, float], Counter(counts)) if is_sorted_by_count else counts


def _read_options(options: Namespace) -> ReadOptions:
    given = {name: value for name in ReadOptions._fields if (value := getattr(options, name)) is not None}
    given.update({name: ",".join(given[name]) for name in ("keep", "drop", "missing") if name in given})
    given.update({name: parse_lines(given[name]) for name in ("keep", "drop") if name in given})
    if not all(isinstance(each, range) for each in given.get("keep", ())):
        raise GofError("--keep must be line numbers, as in 5 or 1-3,62")
    return ReadOptions(**given)


def _weights(report: Report, observed: object) -> list[float] | dict[str, float] | None:
    weights = None if report.plan.weights is None else parse_weights(report.plan.weights)
    if isinstance(weights, dict) and not isinstance(observed, dict):
        raise GofError("--expected has labels, but the counts have none; give it as a list, or use --label")
    return weights


def _fit(name: str, path: str, options: Namespace) -> tuple[_core.Result, Report]:
    distribution = parse_family(name, options.trials)
    if options.method not in (None, "asymptotic"):
        raise GofError(f"fit cannot take --method {options.method}; it is for counts in known classes")
    if options.statistic not in (None, "pearson", "1", "smooth"):
        raise GofError(f"fit cannot take --statistic {options.statistic}; it must be pearson or smooth")
    estimated = (
        len(distribution.__match_args__) - (options.trials is not None) if distribution in FAMILIES else 0
    )
    if options.statistic == "smooth" and options.ddof not in (None, estimated):
        raise GofError("--statistic smooth counts its fitted parameters itself; leave --ddof out")
    report, values, frequency = read_values(path, _read_options(options), hasattr(distribution, "pmf"))
    with _errors_in_flags(report):
        if options.trials is not None:
            distribution = distribution.fit(values, frequency, trials=options.trials)
        result = fit_test(
            values,
            distribution,
            nparams=options.ddof,
            min_expected=5 if options.min_expected is None else options.min_expected,
            frequency=frequency,
            resolution=options.resolution,
            rounding=options.rounding or "nearest",
            statistic="smooth" if options.statistic == "smooth" else "pearson",
        )
    return result, report


@contextmanager
def _errors_in_flags(report: Report) -> Iterator[None]:
    """Restates the library's errors with flags and lines, and adds any guess that may have caused them."""
    try:
        yield
    except GofError as error:
        message = in_flags(error, report)
        raise GofError(f"{message} ({report.warning_in_context()})" if report.warnings else message) from None
