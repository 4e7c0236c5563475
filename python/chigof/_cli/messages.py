"""Restates the library's errors and warnings for the command, with flags and line numbers.

The library writes each message once. Its facts name the parts that refer to Python, which are replaced.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .files.report import Report

_MEANINGS = {
    "observed": "observed count",
    "expected": "expected count",
    "frequency": "frequency",
    "sample": "value",
    "x": "value",
}
_HINTS = {
    "too many outcomes": "use --method monte-carlo",
    "too few classes": "use a larger sample, or a lower --min-expected",
    "low counts": "use --method exact",
    "low for statistic": "use --statistic pearson",
    "low for statistic, or exact": "use --statistic pearson, or --method exact",
    "few draws": "use --draws 999 or more",
    "off grid": "give --resolution the unit that they were rounded to, or leave it out",
    "no grid": "give the unit with --resolution, or if the unit varies, use --statistic smooth",
    "biased fit": "let chigof fit them, as in chigof fit normal",
    "merging hid a rejection": "to keep them apart, use --min-expected 0",
}
_MERGING_HINT = "if the classes are in a natural order, you can instead merge them with --min-expected 5"


def in_flags(error: object, report: "Report | None") -> str:
    facts: dict[str, Any] = getattr(error, "_facts", {})
    replacements = [(each["call"], _advice_for(each)) for each in facts.get("interpretations", ())]
    if "hint" in facts:
        replacements.append((facts["hint"], _HINTS[facts["kind"]]))
    if "merging_hint" in facts:
        replacements.append((facts["merging_hint"], _MERGING_HINT))
    for argument in facts.get("arguments", ()):
        if place := _place_in_file(argument, facts["position"], report):
            replacements.append((f"{argument}[{facts['position']}]", place))
    message = str(error)
    for old, new in replacements:
        message = message.replace(old, new, 1)
    return message


def _place_in_file(argument: str, position: int | None, report: "Report | None") -> str | None:
    if report is None or position is None or position >= len(report.lines) or argument not in _MEANINGS:
        return None
    if argument == "expected" and report.plan.weights is not None:
        return None
    return report.in_file_terms(f"the {_MEANINGS[argument]} on line {report.lines[position]}")


def _advice_for(interpretation: dict[str, Any]) -> str:
    steps = []
    if "classes" in interpretation:
        steps.append(f"write it as {interpretation['classes']} in the file")
    if flags := [
        f"--{name} {interpretation[name]}" for name in ("statistic", "rounding") if name in interpretation
    ]:
        steps.append(f"use {' '.join(flags)}")
    if "ends" in interpretation:
        steps.append('give the ends, as in "uniform({:.12g},{:.12g})"'.format(*interpretation["ends"]))
    return ", and ".join(steps) or 'use "discrete(1..6)" with your own values, or chigof tally'
