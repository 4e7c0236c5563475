"""Totals and subtotals are found anywhere in a file, for every job."""

import random
from collections import Counter

import pytest
from chigof import Normal, Poisson, fit_test, gof
from support import close

RNG = random.Random(5)

WEIGHTS = [round(RNG.gauss(50, 2), 2) for _ in range(30_000)]

ROLLS = RNG.choices(range(1, 7), k=30_000)

COLOURS = RNG.choices(["red", "green", "blue"], k=30_000)


def in_batches(values, size, total_row, leads=False):
    """A file with a subtotal for each batch, and a total for all."""
    lines = ["id,batch,value"]
    for start in range(0, len(values), size):
        batch = values[start : start + size]
        rows = [f"s{start + at},b{start},{value}" for at, value in enumerate(batch)]
        lines += [total_row(batch), *rows] if leads else [*rows, total_row(batch)]
    return "\n".join([*lines, total_row(values)]) + "\n"


@pytest.mark.parametrize("size", [100, 30_000])
@pytest.mark.parametrize("leads", [False, True])
@pytest.mark.parametrize("form", ["Total,,{}", ",Subtotal,{}", "East Total,,{}", "x, SUM ,{}"])
@pytest.mark.parametrize(
    ("values", "total", "job", "test"),
    [
        (WEIGHTS, lambda batch: round(sum(batch), 2), ["fit", "normal"], lambda x: fit_test(x, Normal)),
        (ROLLS, sum, ["tally"], lambda x: gof(Counter(x))),
        (COLOURS, len, ["tally"], lambda x: gof(Counter(x))),
    ],
    ids=["measurements", "numeric categories", "categories"],
)
def test_subtotals_among_raw_values(values, total, job, test, form, leads, size, run, recwarn):
    text = in_batches(values[:size], size // 5, lambda batch: form.format(total(batch)), leads)
    record, err = run(text, *job, "FILE", "--column", "value")
    assert record["statistic"] == close(test(values[:size]).statistic, 1e-9)
    assert record["reading"]["left_out"]["total"]["count"] == 6
    assert "read as" not in err


def test_nested_subtotals(run):
    rows = []
    for region in "NS":
        for town in "ab":
            rows += [f"{region},{town},x,10", f"{region},{town},y,21", f"{region},{town} Total,,31"]
        rows.append(f"{region} Total,,,62")
    text = "\n".join(["region,town,kind,count", *rows, "Grand Total,,,124"])
    record, err = run(text, "tally", "FILE", "--column", "kind", "--frequency", "count")
    assert (record["observed"], err) == ([40, 84], "")
    record, err = run(text)
    assert (record["observed"], err) == ([10, 21] * 4, "")


@pytest.mark.parametrize(
    ("text", "words", "size"),
    [
        ("kind,n\na,30\nTotal loss,25\nb,20\n", "counts FILE", 75),
        ("area,kind,n\nx,a,30\nTotal,c,25\nx,b,20\n", "tally FILE --column kind --frequency n", 75),
        ("id,kind\n" + "7,a\n8,b\n" * 20 + "Total,a\n" + "9,b\n", "tally FILE --column kind", 42),
        (in_batches(WEIGHTS[:40], 20, lambda _: "x,Total,50"), "fit normal FILE", 43),
    ],
    ids=range(4),
)
def test_a_total_that_does_not_add_up_is_counted_with_a_warning(text, words, size, run):
    record, err = run(text, *words.split())
    assert sum(record["observed"]) == size
    assert "is named a total" in err


def test_a_false_total_keeps_its_place(run):
    assert run("kind,n\na,30\nTotal loss,25\nb,20\n")[0]["labels"] == ["a", "Total loss", "b"]


def test_a_category_that_matches_a_sum_by_chance_stays(run):
    rng = random.Random(1)
    rows = [(rng.choice(["Minor", "Total loss"]), rng.randrange(4)) for _ in range(400)]
    text = "\n".join(["damage,injuries", *(f"{kind},{n}" for kind, n in rows)])
    record, _ = run(text, "fit", "poisson", "FILE")
    assert record["statistic"] == close(fit_test([n for _, n in rows], Poisson).statistic)


def test_a_true_mean_needs_no_warning_and_a_false_one_does(run):
    text = "id,w\n" + "".join(f"s{at},{weight}\n" for at, weight in enumerate(WEIGHTS[:90]))
    assert run(f"{text}Mean,{sum(WEIGHTS[:90]) / 90:.2f}\n", "fit", "normal", "FILE")[1] == ""
    assert "--keep 92" in run(f"{text}Mean,43\n", "fit", "normal", "FILE")[1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("area,kind,count\nALL,a,30\nALL,b,20\n", "counts FILE"),
        ("area,kind,count\nTotal,a,30\nTotal,b,20\n", "tally FILE --column kind --frequency count"),
        ("| kind | n |\n|---|---|\n| a | 30 |\n| b | 20 |\n| **Total** | **50** |\n", "counts FILE"),
        (
            "area,kind,n\nN,a,10\nS,a,20\nTotal,a,30\nN,b,15\nS,b,5\nTotal,b,20\n",
            "tally FILE --column kind --frequency n",
        ),
        (
            "area,kind,n\nTotal,Total,50\nTotal,a,30\nTotal,b,20\nN,Total,50\nN,a,30\nN,b,20\n",
            "tally FILE --column kind --frequency n",
        ),
    ],
)
def test_a_word_marks_totals_unless_it_fills_its_column(text, words, run):
    record, err = run(text, *words.split())
    assert (record["observed"], err) == ([30, 20], "")


@pytest.mark.parametrize("size", [60, 30_000])
def test_a_total_among_the_categories_with_its_number_beside_it(size, run):
    batches = [COLOURS[start : start + size // 3] for start in range(0, size, size // 3)]
    rows = [row for batch in batches for row in [*(f"{each},x" for each in batch), f"Total,{len(batch)}"]]
    record, err = run("\n".join(["colour,note", *rows]), "tally", "FILE", "--column", "colour")
    assert (sum(record["observed"]), record["df"], err) == (size, 2, "")


def test_a_closing_mean_in_a_grid_with_row_names(run):
    rows = [f"r{at},{WEIGHTS[at]},{WEIGHTS[at + 30]}" for at in range(30)]
    record, err = run("\n".join([*rows, "Mean,50,50"]), "fit", "normal", "FILE", "--all", "--label", "1")
    assert (sum(record["observed"]), "--keep 31" in err) == (60, True)


def test_a_rare_category_is_not_a_total_because_of_its_row_number(run):
    rows = [f"{at},{'Total loss' if at == 40 else colour}" for at, colour in enumerate(COLOURS[:60])]
    record, _ = run("\n".join([",damage", *rows]), "tally", "FILE")
    assert "Total loss" in record["labels"]
