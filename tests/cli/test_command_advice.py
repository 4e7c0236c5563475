"""The command's messages name flags and lines, and their advice leads to the correct result."""

import random
import re
import shlex
from collections import Counter

import pytest
from chigof import Exponential, Normal, Poisson, fit_test, gof
from support import close

MARKS = dict(
    zip([f"{low}-{low + 9}" for low in range(10, 80, 10)], [108, 130, 250, 380, 310, 150, 100], strict=True)
)

FLAG = r"--[a-z-]+(?:[ =](?!--|\(|;|else)[^\s,;)]+(?:,[^\s;)]+)*)?"

ADVICE = re.compile(rf"use (chigof (?:tally|counts))? ?((?:{FLAG} ?)*)")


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


def test_totals_that_come_first_in_a_long_file_are_not_added_without_a_warning(run):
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


def test_too_few_classes_for_the_smooth_statistic_names_flags(run):
    record, err = run(
        "1.5\n2.25\n4.125\n", "fit", "normal", "FILE", "--statistic", "smooth", "--resolution", "0"
    )
    assert (record, "--min-expected" in err, "min_expected" in err) == (None, True, False)
