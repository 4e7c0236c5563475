"""The command's two rules, on seeded files: every line is accounted for, and advice works."""

import random
import re
import shlex
import subprocess
import sys
from collections import Counter

import pytest
from chigof import Exponential, Normal, Poisson, fit_test, gof
from support import close, native_only

LABELS = ["++", "+-", "--", "==", "---", "-", "__", "red", "dark red", "#1", "7", "None", "|", "5+"]
NOISE = ["", "", "# a remark", "-----", "=====", "NA", "Source: a survey of 2020", "Total"]
MARKS = dict(
    zip([f"{low}-{low + 9}" for low in range(10, 80, 10)], [108, 130, 250, 380, 310, 150, 100], strict=True)
)
FLAG = r"--[a-z-]+(?:[ =](?!--|\(|;|else)[^\s,;)]+(?:,[^\s;)]+)*)?"
ADVICE = re.compile(rf"use (chigof (?:tally|counts))? ?((?:{FLAG} ?)*)")


def noisy(rng, rows):
    """The lines of a file, with titles, remarks, rules and gaps among its rows."""
    titles = rng.sample(["Results of the spring run", "", "# made by hand", "=========="], rng.randrange(4))
    lines = list(rows)
    for _ in range(rng.randrange(4)):
        lines.insert(rng.randrange(1, len(lines) + 1), rng.choice(NOISE))
    return titles + lines


def raw_categories(rng):
    labels = rng.choices(rng.sample(LABELS, 3), k=rng.choice([40, 40, 40, 30_000]))
    rows = (
        ["answer", *labels]
        if rng.random() < 0.5
        else ["id,answer", *map("{},{}".format, range(1, 10**6), labels)]
    )
    return noisy(rng, rows), ["tally", "FILE", "--column", "answer"], lambda record: sum(record["observed"])


def raw_values(rng):
    rows = ["weight", *(f"{rng.gauss(50, 2):.3f}" for _ in range(rng.choice([60, 60, 60, 20_000])))]
    return noisy(rng, rows), ["fit", "normal", "FILE"], lambda record: sum(record["observed"])


def counts(rng):
    rows = ["label,count", *(f"{label},{rng.randrange(20, 30)}" for label in rng.sample(LABELS, 6))]
    return noisy(rng, rows), ["counts", "FILE"], lambda record: len(record["observed"])


@native_only
@pytest.mark.parametrize("make", [raw_categories, raw_values, counts])
def test_every_line_is_accounted_for(make, run):
    rng, read, brought_back = random.Random(1), 0, 0
    for _ in range(120):
        lines, words, rows_of = make(rng)
        text = "\n".join(lines) + "\n"
        if (record := run(text, *words)[0]) is None:
            continue
        read, reading = read + 1, record["reading"]
        left_out = sum(each["count"] for each in reading["left_out"].values())
        assert rows_of(record) + bool(reading["header"]) + lines.count("") + left_out == len(lines), text[
            :300
        ]
        for line in [each["first"][0] for each in reading["left_out"].values()]:
            kept, err = run(text, *words, "--keep", str(line))
            # A line that comes back where a number is needed may then be named as a fault.
            if kept is None:
                assert re.search(rf"line {line}\b", err), (text[:300], err)
            else:
                assert rows_of(kept) > rows_of(record), (text[:300], line)
                assert all(line not in each["first"] for each in kept["reading"]["left_out"].values())
                brought_back += 1
    assert read > 60
    assert brought_back > 60 or make is not raw_categories


def follow(run, text, words):
    """The result after doing what each message names first."""
    for _ in range(3):
        record, err = run(text, *words)
        advice = ADVICE.search(err)
        if not advice:
            return record, err
        flags = shlex.split(advice[2])
        words = [advice[1].split()[1], "FILE", *flags] if advice[1] else [*words, *flags]
    pytest.fail(f"the advice leads nowhere: {err}")


def in_rows(values, width, mark=" "):
    return "".join(mark.join(map(str, values[at : at + width])) + "\n" for at in range(0, len(values), width))


def situations(rng):
    """A file, the command that a user tries first, and the right result."""
    x = [round(rng.gauss(3, 0.5), 3) for _ in range(rng.randrange(60, 90))]
    fitted, fit = fit_test(x, Normal, resolution=0), "fit normal FILE --resolution 0"
    yield in_rows(x, rng.randrange(3, 9), rng.choice(" ,\t")), fit, fitted
    yield (
        "Run 7\nFormat: ASCII\nMade in May by shift 2\n\n" + in_rows([f"{v} 1" for v in x], 1),
        f"{fit} --column 1",
        fitted,
    )
    yield "w\n" + in_rows([*x[:9], "n.a.", "NA", *x[9:], "refused"], 1), fit, fitted
    yield in_rows([f"{value:.3f}," for value in x], 1), fit, fitted
    yield str(x) + "\n", fit, fitted

    rolls = rng.choices(range(1, 7), k=120)
    yield in_rows(rolls, rng.randrange(4, 13)), "tally FILE", gof(Counter(rolls))
    for answers in (["++", "+-", "--"], ["+++", "---", "=="]):
        given = rng.choices(answers, k=60)
        yield in_rows(["answer", *given], 1), "tally FILE", gof(Counter(given))
    octets = [f"{rng.randrange(4) * 0x41:02x}" for _ in range(160)]
    yield in_rows(octets, 16), "tally FILE", gof(Counter(octets))

    pets = rng.choices(["cat", "dog", "guinea pig"], k=60)
    rows = [f"{300 + at},{pet}" for at, pet in enumerate(pets)]
    yield in_rows(["id,pet", *rows], 1), "counts FILE --column pet", gof(Counter(pets))
    yield in_rows(["id,pet", ",Response", *rows], 1), "tally FILE --column pet", gof(Counter(pets))
    yield in_rows(["id,pet", "Number,Which pet?", "QID1,QID2", *rows], 1), "tally FILE", gof(Counter(pets))

    days = [(day, rng.randrange(50, 150)) for day in ["Mon", "Tue", "Sun"] * 4]
    table, totals = in_rows(["day,count", *(f"{day},{n}" for day, n in days)], 1), Counter()
    for day, count in days:
        totals[day] += count
    yield table, "counts FILE", gof(totals)
    yield table, "tally FILE --column day", gof(totals)

    calls = dict(
        zip([*range(5), "5+"], [rng.randrange(3) + n for n in (16, 41, 51, 43, 27, 22)], strict=True)
    )
    table = in_rows(["calls,frequency", *(f"{value},{n}" for value, n in calls.items())], 1)
    yield table, "fit poisson FILE", fit_test(calls, Poisson)
    yield table, "fit poisson FILE --column calls --frequency frequency", fit_test(calls, Poisson)

    rows = [["calls", *calls], ["days", *calls.values()]]
    yield "".join(in_rows(row, 7, ",") for row in rows), "fit poisson FILE --across", fit_test(calls, Poisson)
    rows = [["mark", *MARKS], ["students", *MARKS.values()]]
    yield "".join(in_rows(row, 8, ",") for row in rows), "fit normal FILE", fit_test(MARKS, Normal)

    yield (
        "".join(in_rows(row, 7, ",") for row in [["calls", *calls], ["frequency", *calls.values()]]),
        "fit poisson FILE",
        fit_test(calls, Poisson),
    )
    rows = [f"{name},{n}" for name, n in MARKS.items()]
    yield in_rows(["mark,count", *rows, "Unknown,12"], 1), "fit normal FILE", fit_test(MARKS, Normal)
    yield in_rows(["mark,count", "0-9,<5", *rows], 1), "fit normal FILE", fit_test(MARKS, Normal)
    yield "First Second Third\n" + in_rows(rolls * 3, 3), "tally FILE", gof(Counter((rolls * 3)[::3]))
    grid = [f"R{at}," + ",".join(map(str, x[5 * at : 5 * at + 5])) for at in range(12)]
    yield in_rows([",a,b,c,d,e", *grid], 1), f"{fit} --all", fit_test(x[:60], Normal, resolution=0)
    births = [rng.randrange(90, 110) for _ in range(300)]
    rows = [f"y{at // 250},d{at % 250},{n}" for at, n in enumerate(births)]
    yield in_rows(["year,day,births", *rows], 1), "counts FILE --column births", gof(births)
    rows = [
        f"{region},g{at},{20 + at * factor}"
        for at in range(90)
        for region, factor in [("Total", 3), ("North", 1)]
    ]
    yield in_rows(["region,group,count", *rows], 1), "counts FILE", gof(range(20, 110))

    waits = [int(Exponential(0.2).ppf((at + rng.random()) / 400)) for at in range(400)]
    yield in_rows(waits, 1), "fit exponential FILE", fit_test(waits, Exponential, rounding="down")
    celsius = [
        round((round(Normal(98.2, 0.7).ppf((at + rng.random()) / 999), 1) - 32) / 1.8, 1) for at in range(999)
    ]
    yield in_rows(celsius, 1), "fit normal FILE", fit_test(celsius, Normal, statistic="smooth")


@pytest.mark.parametrize("seed", range(8))
def test_advice_leads_to_the_right_result(seed, run):
    for text, command, right in situations(random.Random(seed)):
        record, err = follow(run, text, command.split())
        assert record is not None, (command, text[:80], err)
        assert (record["statistic"], record["df"]) == (close(right.statistic, 1e-6), right.df), (
            command,
            text[:80],
        )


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


def test_a_samples_own_percentages_are_not_expected(run):
    record, _ = run("class,count,percent\na,10,14%\nb,10,14%\nc,10,14%\nd,40,57%\n")
    assert record["expected"] == [17.5] * 4


def test_the_bytes_of_any_file(run):
    data = random.Random(1).randbytes(700_001)
    record, err = run(data, "tally", "FILE", "--bytes")
    assert (record["observed"], record["df"], err) == ([data.count(byte) for byte in range(256)], 255, "")
    assert "tally --bytes" in run(data, "tally", "FILE")[1]
    assert "empty" in run(b"", "tally", "FILE", "--bytes")[1]


@native_only
def test_a_line_past_the_limit_is_refused_before_its_end():
    command = [sys.executable, "-m", "chigof", "counts", "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0) as child:
        megabytes = 0
        with pytest.raises(OSError, match=r"pipe|argument"):  # noqa: PT012
            for megabytes in range(200):  # noqa: B007
                child.stdin.write(b"1," * 500_000)
        assert b"line 1 is longer than the limit of 64 MB" in child.stderr.read()
    assert 64 <= megabytes < 70


@native_only
def test_a_very_wide_table(run):
    numbers = [str(20 + at % 7) for at in range(100_000)]
    assert len(run(",".join(numbers))[0]["observed"]) == 100_000
    assert "--column" in run(f"{','.join(numbers)}\n" * 8, "fit", "normal", "FILE")[1]
    assert "no numbers" in run("x" * 200_000)[1]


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


def test_totals_that_come_first_in_a_long_file_are_not_added_in_silence(run):
    rows = [f"{area},k{at % 2},9" for area in ("Total", "North") for at in range(300)]
    words = ["tally", "FILE", "--column", "kind", "--frequency", "n"]
    assert follow(run, in_rows(["area,kind,n", *rows], 1), words)[0]["observed"] == [1350, 1350]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (in_rows([at * at / 7 for at in range(12)], 1), "fit normal FILE"),
        (in_rows([1, 2, 3, 4, 5, 6] * 100, 1), "fit uniform(1,6) FILE"),
        (in_rows([*range(2, 21, 2)] * 8, 1), f"fit discrete({','.join(map(str, range(1, 21)))}) FILE"),
        (in_rows([at / 7 for at in range(99)], 1), "fit normal FILE --resolution 1"),
        ("kind,n\na,2\nb,1\nc,3\n", "counts FILE --method monte-carlo --draws 5"),
        ("kind,n\na,2\nb,1\nc,3\n", "counts FILE --method exact --ddof 1"),
        ("kind,n\na,2\nb,1.5\nc,3\n", "counts FILE"),
        (in_rows(["kind,n", *(f"k{at},{'x' if at % 3 == 1 else 9}" for at in range(900))], 1), "counts FILE"),
    ],
)
def test_a_message_is_short_and_names_flags_and_lines(text, words, run):
    err = run(text, *words.split())[1]
    assert 0 < len(err) < 600
    assert not re.search(r"nparams|min_expected|fit_test|Discrete|\w=|\w\[\d", err.replace("df=", ""))
