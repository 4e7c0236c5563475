"""Files that hold classes such as 10-19, with or without their counts."""

from collections import Counter

import pytest
from chigof import Normal, fit_test
from support import close

MARKS = dict(
    zip([f"{low}-{low + 9}" for low in range(10, 80, 10)], [108, 130, 250, 380, 310, 150, 100], strict=True)
)


def in_rows(values, width, mark=" "):
    return "".join(mark.join(map(str, values[at : at + width])) + "\n" for at in range(0, len(values), width))


@pytest.mark.parametrize(
    "text",
    [
        *(in_rows([f"{name}{mark}{count}" for name, count in MARKS.items()], 1) for mark in ",; \t"),
        in_rows(
            [
                "mark,students",
                *(f"{name.replace('-', ' to ')},{n}" for name, n in MARKS.items()),
                "Total,1428",
            ],
            1,
        ),
        in_rows(["mark", *Counter(MARKS).elements()], 1),
        in_rows([name.replace("-", " - ") for name in Counter(MARKS).elements()], 1),
    ],
    ids=range(7),
)
def test_a_table_in_classes(text, run):
    record, err = run(text, "fit", "normal(45,16)", "FILE")
    assert (record["statistic"], err) == (fit_test(MARKS, Normal(45, 16)).statistic, "")


@pytest.mark.parametrize(
    "form",
    [
        "{}-{} years old",
        "Aged {} to {} years",
        "Y{}-{}",
        "de {} à {} ans",
        "{} bis {} Jahre",
        "{}～{}歳",
        "{}-{}%",
    ],
)
def test_words_that_the_classes_share_are_their_name_or_unit(form, run):
    table, right = {form.format(*name.split("-")): n for name, n in MARKS.items()}, fit_test(MARKS, Normal)
    assert fit_test(table, Normal) == right
    for rows in (
        ["age,people", *(f"{name},{n}" for name, n in table.items())],
        ["age", *Counter(table).elements()],
    ):
        record, err = run(in_rows(rows, 1), "fit", "normal", "FILE")
        assert (record["statistic"], err) == (close(right.statistic), "")


@pytest.mark.parametrize("odd", ["unter 10 Jahre", "80 Jahre und mehr", "80 bis 89 Monate"])
def test_words_that_one_class_has_alone_are_not_dropped(odd, run):
    rows = [*(f"{name.replace('-', ' bis ')} Jahre,{n}" for name, n in MARKS.items()), f"{odd},9"]
    record, err = run(in_rows(["Alter,count", *rows], 1), "fit", "normal", "FILE")
    assert record is None
    assert odd in err


@pytest.mark.parametrize("odd", ["Unknown,12", "0-9,<5", "0-9,about 3"])
def test_a_table_of_classes_does_without_an_odd_first_row(odd, run):
    rows = [odd, *(f"{name},{n}" for name, n in MARKS.items())]
    record, err = run(in_rows(["mark,count", *rows], 1), "fit", "normal", "FILE")
    assert record["statistic"] == fit_test(MARKS, Normal).statistic
    assert "line 2 is left out" in err


def test_a_percentage_beside_classes_is_in_their_unit(run):
    table = {"60-69": 5, "70-79": 40, "80-89": 80, "90-99": 58, "100": 17}
    record, _ = run(
        in_rows(["score,n", *(f"{name}%,{n}" for name, n in table.items())], 1), "fit", "normal", "FILE"
    )
    assert record["statistic"] == fit_test(table, Normal).statistic


def test_one_fractional_count_is_named_and_changes_no_reading(run):
    rows = [f"{name},{n + 0.5 * (n == 250)}" for name, n in MARKS.items()]
    record, err = run(in_rows(["mark,students", *rows], 1), "fit", "normal", "FILE")
    assert sum(record["observed"]) == 1428.5
    assert "line 4" in err


def test_counts_by_period_stay_raw_values(run):
    rows = [f"Week {2 * at + 1}-{2 * at + 2},{at * 7 % 11}" for at in range(60)]
    for name, family in [("sales", "normal"), ("count", "poisson")]:
        assert sum(run(in_rows([f"weeks,{name}", *rows], 1), "fit", family, "FILE")[0]["observed"]) == 60
