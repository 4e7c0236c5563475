"""Detection of a table's orientation, its header and the roles of its columns."""

import random

import pytest
from chigof import NegativeBinomial, Normal, Poisson, fit_test

ROWS = "red,22\ngreen,20\nblue,18\n"

EVEN, UNEVEN = ([22, 20, 18], [20, 20, 20]), ([30, 20, 10], [36, 12, 12])

RANDOM = random.Random(1)

WEIGHTS = [round(RANDOM.gauss(50, 2), 4) for _ in range(60)]

KICKS = "deaths,corps\n0,109\n1,65\n2,22\n3,3\n4,1\n"

COLOURS = "red\n" * 22 + "green\n" * 20 + "blue\n" * 18


def weights(row):
    return "".join(row.format(i=i, w=w, other=i * i % 17) + "\n" for i, w in enumerate(WEIGHTS, 1))


def counts_of(record):
    return record["observed"], pytest.approx(record["expected"])


@pytest.mark.parametrize(
    ("table", "right"),
    [
        (f"colour,count\n{ROWS}", EVEN),
        (ROWS, EVEN),
        (f"colour,students\n{ROWS}", EVEN),
        (f"colour,count\n{ROWS}Total (n),60\n", EVEN),
        (f"colour,count\nTotal,60\n{ROWS}", EVEN),
        ("year,count\n2021,22\n2022,20\n2023,18\nTotal,60\n", EVEN),
        ("face,n,expected\nSum,60,\n1,30,3\n2,20,1\n3,10,1\n", UNEVEN),
        ("red,green,blue,Total\n22,20,18,60\n", EVEN),
        ("{22,20,18}\n", EVEN),
        ("[\n  22,\n  20,\n  18\n]\n", EVEN),
        ("22:20:18\n", EVEN),
        ("{30,20,10\n{3,1,1\n", UNEVEN),
        (f"colour,n\n{ROWS}", EVEN),
        (f"# a survey of 2020\ncolour,Number of cars\n{ROWS}", EVEN),
        ("colour,ExpectedCount,ObservedCount\nred,36,30\ngreen,12,20\nblue,12,10\n", UNEVEN),
        ("f_exp;f_obs\n0,6;30\n0,2;20\n0,2;10\n", UNEVEN),
        ("L1,L2\n30,36\n20,12\n10,12\n", UNEVEN),
        (",colour,count\n0,red,22\n1,green,20\n2,blue,18\n", EVEN),
        ('"","face","n"\n"1",1,22\n"2",2,20\n"3",3,18\n', EVEN),
        ('"face" "Freq"\n"1" 1 22\n"2" 2 20\n"3" 3 18\n', EVEN),
        ("  colour  count\n0    red     22\n1  green     20\n2   blue     18\n", EVEN),
        ("     22 dark red\n     20 green, 2\n     18 blue\n", EVEN),
        ("| colour | count |\n|:--|--:|\n| red | 22 |\n| green | 20 |\n| blue | 18 |\n", EVEN),
        ("+---+---+\n| c | count |\n+---+---+\n| r | 22 |\n| g | 20 |\n| b | 18 |\n+---+---+\n", EVEN),
        ("colour count\n------ -----\nred 22\ngreen 20\nblue 18\n", EVEN),
        (f"colour,count\n{ROWS}Source: survey\n", EVEN),
        (f"colour,count\n{ROWS}Total,60\n\n* rounded, where known, to 1\n", EVEN),
        ("colour\nred      22\ngreen    20\nblue     18\nName: count, dtype: int64\n", EVEN),
        ("colour,n,percent\nred,22,36.7\ngreen,20,33.3\nblue,18,30\n", EVEN),
        ("dark red: 22\ngreen: 20\nblue: 18\n", EVEN),
        ("red:22\ngreen:20\nblue:18\n", EVEN),
        ("red,green,blue\n22,20,18\n", EVEN),
        ("22 20 18\n", EVEN),
        ("face,1,2,3\nobserved,30,20,10\nexpected,3,1,1\n", UNEVEN),
        ("shape,colour,observed,expected\nr,y,30,3\nr,g,20,1\nw,y,10,1\n", UNEVEN),
    ],
)
def test_plain_forms_are_read_without_a_warning(table, right, run):
    record, err = run(table)
    assert (counts_of(record), err) == (right, "")


@pytest.mark.parametrize(
    ("table", "right", "said"),
    [
        (f"colour,count\n{ROWS},60\n", EVEN, "--keep 5"),
        ("c,count\nred,22\ngreen,20\nSubtotal,42\nblue,18\nAll,60\n", EVEN, "--keep 6"),
        (f"colour,count\n{ROWS}all the others,about 9\n", EVEN, "footnote"),
        ("x\n 1  2  3  4\n22 20 18 20\n", ([22, 20, 18, 20], [20] * 4), "line 1 left out (title)"),
        ("caf\xe9,tea,milk\n22,20,18\n".encode("cp1252"), EVEN, "line 1 is not UTF-8"),
        ("colour,count,age\nred,22,7\ngreen,20,9\nblue,18,4\n", EVEN, "--expected age"),
        ("colour,proportion,count\nred,0.6,30\ngreen,0.2,20\nblue,0.2,10\n", UNEVEN, "--expected equal"),
        ("colour,predicted,observed\nred,36,30\ngreen,12,20\nblue,12,10\n", UNEVEN, "--expected equal"),
        ("30,20,10\n36,12,12\n", UNEVEN, "--down"),
        ("1,30,3\n2,20,1\n3,10,1\n", UNEVEN, "--column"),
        ("      22 1\n      20 2\n      18 3\n".replace("      ", "     "), EVEN, "uniq"),
    ],
)
def test_a_guess_takes_one_line_that_names_its_flag(table, right, said, run):
    record, err = run(table)
    assert (counts_of(record), err.count("\n")) == (right, 1)
    assert said in err


@pytest.mark.parametrize(
    ("table", "said", "flags", "right"),
    [
        (f"colour,0\n{ROWS}", "--header", "--header", EVEN),
        (f"colour,2020\n{ROWS}", "--header", "--header", EVEN),
        (f"colour,count\n{ROWS}Summe,60\n", "--drop 5", "--drop 5", EVEN),
        ("a,b,c,d\n22,20,18,60\n", "--across --drop 4", "--across --drop 4", EVEN),
        ("c,count\nAll,30\nSome,20\nNone,10\n", "--keep 2", "--keep 2 --expected 3:1:1", UNEVEN),
        ("c,seen,b\nred,30,36\ngreen,20,12\nblue,10,12\n", "--column", "--column seen --expected b", UNEVEN),
        ("10,20,30\n20,20,60\n", "--across", "--across", ([10, 20, 30], [12, 12, 36])),
    ],
)
def test_the_flag_overrides_the_guess(table, said, flags, right, run):
    assert said in run(table)[1]
    assert counts_of(run(table, "counts", "FILE", *flags.split())[0]) == right


@pytest.mark.parametrize("expected", ["3:1:1", "0.6,0.2,0.2", "blue=1, red=3, green=1", "3"])
def test_forms_of_expected(expected, run):
    table = "colour,count,w\nred,30,3\ngreen,20,1\nblue,10,1\n"
    assert counts_of(run(table, "counts", "FILE", "--expected", expected)[0]) == UNEVEN


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        ("# t w h\n" + weights("{i} {w} {other}"), "--column w"),
        (weights("{i} {w}"), "--column 2"),
        ("Weight\n------\n" + weights("{w}"), ""),
        ("id,amount\n" + weights("{i},${w}"), ""),
        ("ID;Preis\n" + weights("{i};{w} €").replace(".", ","), ""),
        (",0\n" + weights("{i},{w}"), ""),
        ('"x"\n' + weights('"{i}" {w}'), ""),
        ("0\n" + weights("{w}"), "--header"),
        ("id,w\n" + weights("{i},{w}") + f"Total,{sum(WEIGHTS):.4f}\nMean,50\nSD,2\n", ""),
        ("w\n" + weights("{w}") + "-99\n", "--missing -99"),
    ],
    ids=range(10),
)
def test_raw_values(table, flags, run):
    record, _ = run(table, "fit", "normal", "FILE", *flags.split())
    assert record["statistic"] == fit_test(WEIGHTS, Normal).statistic


def test_the_options_of_fit(run):
    def df_and_statistic(table, *words):
        record, err = run(table, "fit", *words, "FILE")
        assert err == ""
        return record["statistic"], record["df"]

    table, kicks = weights("{w}"), {0: 109, 1: 65, 2: 22, 3: 3, 4: 1}
    for spelling in ("normal(50,2)", "Normal(sd=2, mean=50)"):
        assert df_and_statistic(table, spelling) == tuple(fit_test(WEIGHTS, Normal(50, 2)))[:2]
    assert df_and_statistic(table, "normal(50,2)", "--ddof", "2")[1] == fit_test(WEIGHTS, Normal).df
    assert df_and_statistic(KICKS, "poisson", "--frequency", "corps") == tuple(fit_test(kicks, Poisson))[:2]
    peer = fit_test({0: 156, 1: 63, 2: 29, 3: 8, 4: 6}, NegativeBinomial)
    assert (
        df_and_statistic("0 156\n1 63\n2 29\n3 8\n4 6\n", "negative-binomial", "--frequency", "2")
        == tuple(peer)[:2]
    )
    assert "--frequency corps" in run(KICKS, "fit", "poisson", "FILE", "--column", "deaths")[1]
    whole = "".join(f"{round(weight)}\n" for weight in WEIGHTS)
    assert [
        run(whole, "fit", "normal", "FILE", *flags)[0]["resolution"] for flags in ([], ["--resolution", "0"])
    ] == [1, None]


@pytest.mark.parametrize(
    ("table", "flags", "said"),
    [
        (f"colour\n{COLOURS}", "", ""),
        (COLOURS, "", ""),
        (f"Cars seen\n\ncolour\n{COLOURS}", "", ""),
        (f"paint\n{COLOURS}", "", "--no-header"),
        (f"paint\n{COLOURS}", "--column paint", ""),
        (f"colour\n{COLOURS}NA\n", "", "--missing"),
        (f"colour\n{COLOURS}Source: a survey\n", "", ""),
        (f"colour\n{COLOURS}\nall other colours\n", "", "footnote"),
        ("id;paint\n" + "".join(f'{at};" {each}"\n' for at, each in enumerate(COLOURS.split())), "", ""),
    ],
    ids=range(9),
)
def test_a_raw_column_of_categories(table, flags, said, run):
    record, err = run(table, "tally", "FILE", *flags.split())
    assert (record["labels"], record["observed"]) == (["blue", "green", "red"], [18, 20, 22])
    assert said in err if said else not err


def test_numbers_as_categories(run):
    rolls = "roll\n" + "10\n2\n1\n" * 10
    assert run(rolls, "tally", "FILE")[0]["labels"] == ["1", "2", "10"]
    assert run(rolls, "tally", "FILE", "--expected", "1=1,2=1,10=1,20=1")[0]["observed"] == [10, 10, 10, 0]
    assert "chigof tally" in run(rolls)[1]


@pytest.mark.parametrize("twin", ["Red", "red.", "ｒｅｄ", "**red**"])
def test_two_spellings_of_a_category_are_pointed_out(twin, run):
    record, err = run(f"colour\n{COLOURS}{twin}\n", "tally", "FILE")
    assert twin in record["labels"]
    assert "are two classes" in err


def test_a_samples_own_percentages_are_not_expected(run):
    record, _ = run("class,count,percent\na,10,14%\nb,10,14%\nc,10,14%\nd,40,57%\n")
    assert record["expected"] == [17.5] * 4
