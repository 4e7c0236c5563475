"""Several columns at once, and the columns of a frequency table."""

import pytest
from chigof import Exponential, Normal, Poisson, fit_test
from support import close

BAGS = "bag,red,green,blue\n1,10,16,8\n2,11,15,13\n3,8,15,14\n4,9,17,11\n"
GOALS = {0: 109, 1: 65, 2: 22, 3: 13, 4: 7}
VALUES = [[100 + (7 * row + 13 * column) % 31 + row / 100 for column in range(3)] for row in range(20)]
RUNS = "run,x1,x2,x3\n" + "".join(f"{at},{a},{b},{c}\n" for at, (a, b, c) in enumerate(VALUES))
POOLED = [value for row in VALUES for value in row]


@pytest.mark.parametrize("columns", ["red,green,blue", "2-4", "Red, 3-4"])
@pytest.mark.parametrize("ending", ["", "Total,38,63,46\n"])
def test_counts_sums_each_column(columns, ending, run):
    record, err = run(BAGS + ending, "counts", "FILE", "--column", columns)
    assert (record["labels"], record["observed"], err) == (["red", "green", "blue"], [38, 63, 46], "")
    assert record["columns"]["observed"] == ["red", "green", "blue"]


def test_summed_columns_take_weights_by_name(run):
    record, _ = run(BAGS, "counts", "FILE", "--column", "2-4", "--expected", "blue=2,red=2,green=3")
    assert record["expected"] == close([42, 63, 42])


def test_a_negative_count_is_not_hidden_in_a_sum(run):
    assert "line 6: the observed count -1" in run(BAGS + "5,3,-1,4\n", "counts", "FILE", "--column", "2-4")[1]


def test_fit_and_tally_pool_the_cells(run):
    record, err = run(RUNS + "20,,,\n", "fit", "normal", "FILE", "--column", "x1,x2,x3")
    assert record["statistic"] == close(fit_test(POOLED, Normal).statistic)
    record, err = run("a,4,24,9\nb,24,9,4\n" * 10, "tally", "FILE", "--column", "2-4")
    assert (record["labels"], record["observed"], err) == (["4", "9", "24"], [20] * 3, "")


@pytest.mark.parametrize(
    ("text", "words", "offer"),
    [
        (BAGS, "counts FILE", "--column red,green,blue"),
        ("bag,red,green,Total\na,10,16,26\nb,11,15,26\nc,8,15,23\n", "counts FILE", "--column red,green"),
        (RUNS, "fit normal FILE", "--column x1,x2,x3"),
        ("day,first,second\nMon,1,2\nTue,2,5\nWed,5,1\n", "tally FILE", "--column first,second"),
    ],
    ids=range(4),
)
def test_the_message_offers_the_columns(text, words, offer, run):
    assert offer in run(text, *words.split())[1]


def test_a_column_with_exactly_that_name_wins(run):
    record, _ = run("town,2-4,5-9\na,60,1\nb,40,2\n", "counts", "FILE", "--column", "2-4")
    assert record["observed"] == [60, 40]


@pytest.mark.parametrize("job", [["tally"], ["fit", "discrete(1..6)"]])
def test_all_does_not_take_a_total_column_unnoticed(job, run):
    rows = "1 2 3\n4 3 7\n5 6 11\n2 2 4\n6 1 7\n5 3 8\n" * 10
    record, err = run(f"Die1 Die2 Total\n{rows}", *job, "FILE", "--all")
    assert (sum(record["observed"]), record["reading"]["unused"], err) == (120, ["Total"], "")
    assert "--column Die1,Die2" in run("Die1 Die2 Total\n" + "1 2 6\n3 4 5\n" * 20, *job, "FILE", "--all")[1]


def test_all_does_not_take_a_header_unnoticed(run):
    rows = "".join(f"{a},{b},{c}\n" for a, b, c in VALUES)
    assert "--header" in run(f"1,2,3\n{rows}", "fit", "normal", "FILE", "--all")[1]
    assert sum(run(f"x,y,z\n{rows}", "tally", "FILE", "--all")[0]["observed"]) == 60


@pytest.mark.parametrize(
    "row",
    ["goals,count|{k},{n}", "n,goals|{n},{k}", "goals,Frequency,percent,cumulative|{k},{n},{p:.1f},{n}"],
)
@pytest.mark.parametrize("flags", [[], ["--column", "goals"]])
def test_distinct_values_beside_counts_are_a_frequency_table(row, flags, run):
    header, form = row.split("|")
    text = "\n".join([header, *(form.format(k=k, n=n, p=n / 2.16) for k, n in GOALS.items())])
    record, err = run(text, "fit", "poisson", "FILE", *flags)
    assert (record["statistic"], err) == (close(fit_test(GOALS, Poisson).statistic), "")


def test_a_doubtful_frequency_table_names_its_flag(run):
    days = "day,count\n" + "".join(f"{day},{day * day % 7}\n" for day in range(1, 90))
    assert "--column count" in run(days, "fit", "poisson", "FILE")[1]
    weights = "weight,n\n" + "".join(f"{value},{at % 3}\n" for at, value in enumerate(POOLED))
    fit = ["fit", "normal", "FILE", "--column", "weight"]
    assert "--frequency none" in run(weights, *fit)[1]
    assert run(weights, *fit, "--frequency", "none")[0]["statistic"] == fit_test(POOLED, Normal).statistic


def test_counts_beside_repeated_values_are_named(run):
    rows = "".join(f"{home},{away},{9 + away}\n" for home in range(5) for away in range(9))
    assert (
        "--frequency count"
        in run(f"home,away,count\n{rows}", "fit", "poisson", "FILE", "--column", "home")[1]
    )


def test_a_table_pasted_with_colons(run):
    table = {"0 < x <= 1": 40, "1 < x <= 2": 22, "2 < x <= 3": 16, "3 < x": 22}
    record, err = run(
        "".join(f"{name} : {n}\n" for name, n in table.items()), "fit", "exponential(0.5)", "FILE"
    )
    assert (record["statistic"], err) == (fit_test(table, Exponential(0.5)).statistic, "")
    pairs = "".join(f"{value}: {20 - value}\n" for value in range(20))
    assert "--delimiter :" in run(pairs, "fit", "normal", "FILE")[1]


@pytest.mark.parametrize("form", ["(${:,.2f})", "$({:,.2f})", "({:,.2f})", "({:,.2f} €)"])
def test_negative_amounts_in_brackets(form, run):
    amounts = [round(90 * (value - 112), 2) for value in POOLED]
    cells = [f"{value:,.2f}" if value >= 0 else form.format(-value) for value in amounts]
    record, _ = run(
        "\n".join(["id\tprofit", *(f"r{at}\t{cell}" for at, cell in enumerate(cells))]),
        "fit",
        "normal",
        "FILE",
    )
    assert record["statistic"] == close(fit_test(amounts, Normal).statistic)


@pytest.mark.parametrize("name", ["4 (and over)", "4 (or more)", "4 [+]", "(at least) 4"])
def test_a_class_with_its_words_in_brackets(name, run):
    first = dict(list(GOALS.items())[:4])
    correct = fit_test(first | {"4+": 7}, Poisson).statistic
    assert fit_test(first | {name: 7}, Poisson).statistic == correct
    text = "\n".join(["goals,count", *(f"{k},{n}" for k, n in first.items()), f"{name},7"])
    assert run(text, "fit", "poisson", "FILE")[0]["statistic"] == correct


@pytest.mark.parametrize(("header", "columns"), [("1,2,3", "2-4"), ("2019,2020,2021", "2019,2020,2021")])
def test_summed_columns_may_have_numbers_as_names(header, columns, run):
    record, err = run(
        f"site,{header}\na,10,16,8\nb,11,15,13\nc,8,15,14\n", "counts", "FILE", "--column", columns
    )
    assert (record["labels"], record["observed"]) == (header.split(","), [29, 46, 35])
    assert "--no-header" in err


@pytest.mark.parametrize("frequency", ["2", "3"])
def test_values_beside_colons_can_be_selected_by_number(frequency, run):
    text = "".join(f"{k} : {n}\n" for k, n in GOALS.items())
    record, _ = run(text, "fit", "poisson", "FILE", "--column", "1", "--frequency", frequency)
    assert record["statistic"] == fit_test(GOALS, Poisson).statistic
