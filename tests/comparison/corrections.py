"""The deliberate differences from the last release. Empty this list when the next one is made.

Each rule takes the release's outcome and the new one, and its docstring gives the reason. Keep a rule
narrow: it names its calls, and checks the new value wherever the correct one is known. No rule can
allow a call that gave a result to raise.
"""

import math
import warnings

import chigof
from generated_files import is_correct


def misread_file(old, new):
    """The release misread the file, and the result is now that of the data that the file was made from."""
    if not old.name.startswith("the command"):
        return False
    return is_correct(new.value, old.facts["answer"]) and not is_correct(old.value, old.facts["answer"])


def copied_subclass_of_tally(old, new):
    """The release stored the overridden counts, so each copy applied the override once more."""
    return old.name.endswith("of a subclass of Tally") and new.value["counts"] == {"a": 2, "b": 4}


def frame_with_two_names_of_counts(old, new):
    """The release swapped the labels and the counts of a frame such as Count, Frequency."""
    is_affected = old.name.endswith("of a frame") and old.facts["columns"][0].lower() in ("count", "len")
    if not is_affected:
        return False

    def total(value):
        return sum(value["observed"] if "observed" in value else value["counts"].values())

    return total(old.value) != total(new.value) == sum(old.facts["counts"])


def series_with_an_open_class(old, new):
    """An open class shows that a Series is a frequency table. The release took it as raw values."""
    if old.name not in ("fit of a Series", "fit_test of a Series") or "open" not in old.facts["labels"]:
        return False
    return "ReadingWarning" in old.warnings and "ReadingWarning" not in new.warnings


def merged_in_the_expected_order(old, new):
    """The release merged labelled classes in the order of the observed side."""
    if old.name != "gof, merged by label":
        return False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        by_position = chigof.gof(old.facts["counts"], old.facts["weights"], min_expected=5)
    return math.isclose(new.value["statistic"], by_position.statistic, rel_tol=1e-9)


def fitted_uniform_in_chi2gof(old, new):
    """The release charged two degrees of freedom for the ends of a fitted Uniform."""
    if old.name != "chi2gof" or old.facts["family"] != "Uniform":
        return False
    (old_statistic, *_), (statistic, df, _, observed, _) = old.value[2], new.value[2]
    return math.isclose(old_statistic, statistic, abs_tol=1e-9) and df == len(observed) - 1


def coarse_grid_as_a_table(old, new):
    """The release took the values on a coarse grid as exact, with a warning."""
    if not old.name.startswith("fit_test") or "RoundingWarning" not in old.warnings:
        return False
    return not old.value.get("resolution") and bool(new.value.get("resolution"))


def total_without_a_label(old, new):
    """The release reported a total with an empty label twice: as a total, and as a missing value."""
    if not old.name.startswith("the command") or old.value["observed"] != new.value["observed"]:
        return False
    before, after = (each.value["reading"]["left_out"] for each in (old, new))
    return "no value" in before and after == {
        why: lines for why, lines in before.items() if why != "no value"
    }


CORRECTIONS = [
    total_without_a_label,
    merged_in_the_expected_order,
    fitted_uniform_in_chi2gof,
    coarse_grid_as_a_table,
    misread_file,
    copied_subclass_of_tally,
    frame_with_two_names_of_counts,
    series_with_an_open_class,
]
