"""The deliberate differences from the last release. Empty this list when the next one is made.

Each rule takes the release's outcome and the new one, and its docstring gives the reason. Keep a rule
narrow: it names its calls, and checks the new value wherever the correct one is known. No rule can
allow a call that gave a result to raise.
"""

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


CORRECTIONS = [
    misread_file,
    copied_subclass_of_tally,
    frame_with_two_names_of_counts,
    series_with_an_open_class,
]
