"""Restates the library's errors and warnings for the command, with flags and line numbers."""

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
_MERGING = "; only if the classes are in a natural order, you can instead merge them with --min-expected 5"
# The command's version of each message that names the library's arguments.
_WORDS = {
    "bad value": "{place} is {value:.15g}; {rule}",
    "impossible count": (
        "{place} is {value:.15g} but its class expects 0; "
        "give that class a positive expected count or merge it with another"
    ),
    "too many outcomes": (
        "there are too many possible outcomes for an exact p-value; use --method monte-carlo"
    ),
    "too few classes": (
        "too few classes to leave a degree of freedom; use a larger sample, or a lower --min-expected"
    ),
    "fractional count": (
        "{place} is {value:.15g}, a fractional count; the test needs counts, not proportions or percentages"
    ),
    "low counts": (
        "low expected counts ({below_five} of {classes} classes below 5, {below_one} below 1) make the "
        "asymptotic p-value unreliable; use {exact}more data{merging}"
    ),
    "low for statistic": (
        "expected counts as low as {least:.3g} make the asymptotic p-value of this statistic unreliable: "
        "it rejects too often; use {exact}--statistic pearson"
    ),
    "few draws": "with --draws {draws}, p cannot be as low as 0.05; use --draws 999 or more",
    "off grid": (
        "{share:.0%} of the values are not on a grid of --resolution {unit:g}; "
        "give the unit they were rounded to, or leave it out"
    ),
    "no grid": (
        "--rounding has no effect, as the values lie on no even grid; "
        "give the unit with --resolution, or if it varies use --statistic smooth"
    ),
    "biased fit": (
        "the values are rounded to {unit:g}, which at this size biases parameters estimated from them; "
        "let chigof fit them, as in chigof fit normal"
    ),
    "merging hid a rejection": (
        "the {outcomes} outcomes expect so little that they were merged into {classes} classes, and that "
        "hid a rejection; to keep them apart, use --min-expected 0"
    ),
    "other readings": "the test rejects the values as they are; {readings}; otherwise the rejection stands",
}


def in_flags(message: object, report: "Report | None") -> str:
    facts: dict[str, Any] = getattr(message, "_facts", {})
    if facts.get("kind") not in _WORDS:
        return str(message)
    derived = {
        "place": _place(facts, report),
        "exact": "--method exact, or " if facts.get("exact_serves") else "",
        "merging": _MERGING if facts.get("can_merge") else "",
        "readings": "; ".join(map(_other_reading, facts.get("readings", ()))),
    }
    words = _WORDS[facts["kind"]].format_map(facts | derived)
    return f"{facts.get('before', '')}{words}{facts.get('after', '')}"


def _place(facts: dict[str, Any], report: "Report | None") -> str:
    argument, position = facts.get("argument", ""), facts.get("position")
    if position is None:
        return str(argument)
    if report and argument in _MEANINGS and position < len(report.lines):
        is_from_flag = argument == "expected" and report.plan.weights is not None
        if not is_from_flag:
            return report.in_file_terms(f"the {_MEANINGS[argument]} on line {report.lines[position]}")
    return f"{argument}[{position}]"


def _other_reading(facts: dict[str, Any]) -> str:
    flags = " ".join(f"--{name} {facts[name]}" for name in ("statistic", "rounding") if name in facts)
    steps = [f"write it as {facts['classes']} in the file"] if "classes" in facts else []
    steps += [f"use {flags}"] * bool(flags)
    if "ends" in facts:
        steps.append('give the ends, as in "uniform({:.12g},{:.12g})"'.format(*facts["ends"]))
    way = ", and ".join(steps) or 'use "discrete(1..6)" with your own values, or chigof tally'
    return f"if you know that {facts['condition']}, then p = {facts['pvalue']:.3g}: {way}"
