"""Arguments in, one test, and its result or a one-line error out."""

import argparse
import json
import os
import sys
import warnings
from collections.abc import Sequence
from typing import TextIO

from .. import _core
from .._errors import GofError
from .._text.summary import decision
from .files.reading import Reading
from .jobs import run_job
from .options import parse
from .wording import in_flags


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            options = parse(sys.argv[1:] if arguments is None else arguments)
            result, reading = run_job(options)
            report = _report(result, reading, options)
        if reading and reading.guesses:
            _tell(f"warning: {reading.with_guesses()}")
        for warning in caught:
            _tell(f"warning: {in_flags(warning.message, reading)}")
        return _print(report)
    except (ValueError, TypeError, ImportError, MemoryError, OSError) as error:
        _tell(
            f"{error.filename}: {error.strerror}"
            if isinstance(error, OSError) and error.filename
            else in_flags(error, None)
        )
        return 2
    except KeyboardInterrupt:
        return 130


def _report(result: _core.Result, reading: Reading | None, options: argparse.Namespace) -> str:
    alpha = 0.05 if options.alpha is None else options.alpha
    rejects = result.rejects(alpha)
    if options.plot is not None:
        figure = result.plot()
        try:
            figure.savefig(options.plot, dpi=120)
        except (RuntimeError, KeyError) as error:
            raise GofError(
                f"{options.plot} cannot be written ({error!s:.200}); use .png, .svg or .pdf"
            ) from None
    if options.json:
        return json.dumps(
            {**result.to_dict(), "alpha": alpha, "rejects": rejects, **(reading.record() if reading else {})}
        )
    if options.summary:
        return f"Read as: {reading}.\n\n{result.summary(alpha)}" if reading else result.summary(alpha)
    return str(result) if options.alpha is None else f"{result}\n{decision(result, alpha)}"


def _print(report: str) -> int:
    if sys.stdout is None:
        raise GofError("standard output is closed")
    try:
        _write(report, sys.stdout)
    except OSError as error:
        # Output goes nowhere from here on, or Python would report the broken pipe again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 1
        raise
    return 0


def _tell(message: str) -> None:
    if sys.stderr is not None:
        _write(f"chigof: {' '.join((message or 'not enough memory').splitlines())}", sys.stderr)


def _write(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    if "χ²".encode(encoding, "ignore").decode(encoding) != "χ²":
        text = text.replace("χ²", "chi2")
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
