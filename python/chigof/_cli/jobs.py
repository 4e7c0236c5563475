"""The command's four jobs: lists, counts, tally and fit."""

from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, cast

from .. import _core
from .._distributions import FAMILIES
from .._errors import GofError
from .._foreign.gaps import warn_of_gaps
from .._openturns import fit_test
from .._text.numerals import read, to_number
from .files.binary import count_bytes
from .files.categories import read_categories
from .files.counts import read_counts
from .files.reading import Reading, ReadOptions
from .files.values import read_values
from .typed import gather_lists, parse_family, parse_lines, parse_list, parse_weights
from .wording import in_flags


def run_job(options: Namespace) -> tuple[_core.Result, Reading | None]:
    match options.words:
        case ["fit", family, path]:
            return _fit(family, path, options)
        case ["counts", path]:
            reading, observed, expected, lines = read_counts(path, _read_options(options))
            if isinstance(observed, dict) and expected is None and reading.weights is None:
                observed = _marked_if_sorted_by_count(observed)
            with _positions_as_lines(reading, lines):
                return _gof(
                    observed, expected if reading.weights is None else _weights(reading, observed), options
                ), reading
        case ["tally", path] if options.bytes:
            octets = count_bytes(path)
            is_even = options.expected in (None, "equal")
            return _gof(octets, None if is_even else parse_weights(options.expected), options), None
        case ["tally", path]:
            reading, counts = read_categories(path, _read_options(options))
            weights = _weights(reading, counts)
            if weights is None:
                warn_of_gaps(map(to_number, counts), 'chigof fit "discrete({low}..{high})" in place of tally')
            if isinstance(weights, list) and len(set(weights)) > 1:
                reading.note_guess(
                    f"--expected follows the sorted labels, {', '.join(counts):.80}",
                    "--expected label=weight,...",
                )
            with _positions_as_lines(reading, ()):
                return _gof(counts, weights, options), reading
        case ["fit", *_]:
            raise GofError("fit takes a family and a file, as in: chigof fit normal data.csv --column weight")
        case [("counts" | "tally") as job, *_]:
            raise GofError(f"{job} takes one file, as in: chigof {job} table.csv")
    expected_words = [] if options.expected in (None, "equal") else [options.expected]
    match [*gather_lists(options.words), *expected_words] if options.words else []:
        case [first]:
            return _gof(parse_list(first, "observed"), None, options), None
        case [first, second]:
            return _gof(parse_list(first, "observed"), parse_list(second, "expected"), options), None
    raise GofError("give one or two lists, as in: chigof 13,10,6 1,1,1; see chigof --help")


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


def _weights(reading: Reading, observed: object) -> list[float] | dict[str, float] | None:
    weights = None if reading.weights is None else parse_weights(reading.weights)
    if isinstance(weights, dict) and not isinstance(observed, dict):
        raise GofError("--expected has labels, but the counts have none; give it as a list, or use --label")
    return weights


def _gof(observed: Any, expected: Any, options: Namespace) -> _core.Result:
    if options.method in ("exact", "monte-carlo") and options.ddof:
        raise GofError(
            f"ERR:DOMAIN: --method {options.method} cannot take --ddof: "
            "it needs fully known class probabilities"
        )
    how = {
        name: getattr(options, name)
        for name in ("ddof", "statistic", "method", "draws", "seed", "min_expected")
    }
    if options.statistic is not None and (power := read(options.statistic.strip(), "point")) is not None:
        how["statistic"] = power
    return _core.gof(observed, expected, **{name: value for name, value in how.items() if value is not None})


def _fit(name: str, path: str, options: Namespace) -> tuple[_core.Result, Reading]:
    distribution = parse_family(name, options.trials)
    if options.method not in (None, "asymptotic"):
        raise GofError(f"fit cannot take --method {options.method}; it is for counts in known classes")
    if options.statistic not in (None, "pearson", "1", "smooth"):
        raise GofError(f"fit cannot take --statistic {options.statistic}; it must be pearson or smooth")
    estimated = (
        len(distribution.__match_args__) - (options.trials is not None) if distribution in FAMILIES else 0
    )
    if options.statistic == "smooth" and options.ddof not in (None, estimated):
        raise GofError("--statistic smooth knows what it has fitted itself; leave --ddof out")
    reading, values, frequency, lines = read_values(
        path, _read_options(options), hasattr(distribution, "pmf")
    )
    with _positions_as_lines(reading, lines):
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
    return result, reading


@contextmanager
def _positions_as_lines(reading: Reading, lines: Sequence[int]) -> Iterator[None]:
    """Notes the line of each position for the messages, and adds what was guessed to an error."""
    reading.lines = lines
    try:
        yield
    except GofError as error:
        message = in_flags(error, reading)
        raise GofError(f"{message} ({reading.with_guesses()})" if reading.guesses else message) from None
