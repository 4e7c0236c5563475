import gzip
import random
import sys

import pytest
from chigof import Binomial, Normal, fit_test, gof
from chigof._cli.files import text

TABLE = "label,observed,expected\ncafé,1315,56.25\nround green,408,18.75\nother,533,25\n"

RESULT = gof({"café": 1315, "round green": 408, "other": 533}, [56.25, 18.75, 25])

WEIGHTS = [round(50 + at * at % 37 / 4, 2) for at in range(60)]

COLUMN = "id,weight,note\n" + "".join(f"{at},{weight},é\n" for at, weight in enumerate(WEIGHTS))


def european(table):
    return table.replace(",", ";").replace(".", ",")


SAVED = {
    "plain": str.encode,
    "BOM": lambda table: table.encode("utf-8-sig"),
    "UTF-16": lambda table: table.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": lambda table: table.encode("utf-16-be"),
    "UTF-32": lambda table: table.encode("utf-32"),
    "Windows-1252": lambda table: table.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "old Mac": lambda table: table.replace("\n", "\r").encode(),
    "semicolons": lambda table: european(table).encode(),
    "tabs and decimal commas": lambda table: european(table).replace(";", "\t").encode(),
    "sep line": lambda table: ("sep=:\n" + table.replace(",", ":")).encode(),
    "blank rows": lambda table: ("\n" + table.replace("\n", "\n\n,,\n")).encode(),
    "title": lambda table: ('Weight\n"Peas", observed in 1865; a test\n\n' + table).encode(),
    "letter case": lambda table: (table[:23].upper() + table[23:]).replace("É", "é").encode(),
    "padding": lambda table: table.replace(",", " , ").replace("\n", ",,\n").encode(),
    "quotes": lambda table: ('"' + table.replace(",", '","').replace("\n", '"\n"'))[:-1].encode(),
}

FIT = ("fit", "Normal", "FILE", "--column", "weight")


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(form, run):
    assert run(SAVED[form](TABLE))[0].items() >= RESULT.to_dict().items()
    assert run(SAVED[form](COLUMN), *FIT)[0].items() >= fit_test(WEIGHTS, Normal).to_dict().items()


def test_clean_files_give_no_warning(run):
    assert run(TABLE)[1] == run(COLUMN, *FIT)[1] == ""


@pytest.mark.parametrize(
    ("table", "labels", "expected"),
    [
        ("30\n10\n", None, [20, 20]),
        ("a,30\nb,10\n", ["a", "b"], [20, 20]),
        ("a 30 3\nb 10 1\n", ["a", "b"], [30, 10]),
        ("a,30,3/4\nb,10,25%\n", ["a", "b"], [30, 10]),
        ("observed,expected\n30,3\n10,1\n", None, [30, 10]),
        ("Expected,Observed count,Face\n3,30,one\n1,10,two\n", ["one", "two"], [30, 10]),
        ("Counts\nface,throws\n1,30\n2,10\n", ["1", "2"], [20, 20]),
        ("face,throws\n1,30\n2,10\n", ["1", "2"], [20, 20]),
        (",colour,count\n0,a,30\n1,b,10\n", ["a", "b"], [20, 20]),
        ("label,observed,expected\na,30,3\nb,10,1\nTotal,40,\n", ["a", "b"], [30, 10]),
        ("n,count\n1,30\n2,10\n", ["1", "2"], [20, 20]),
        ("outcome,n\ncount,30\nn,10\n", ["count", "n"], [20, 20]),
        ("a,30\nn,10\n", ["a", "n"], [20, 20]),
    ],
)
def test_layouts_of_counts(table, labels, expected, run):
    record, _ = run(table)
    assert (record["labels"], record["observed"], record["expected"]) == (labels, [30, 10], expected)


@pytest.mark.parametrize("header", ["", "weight\n"])
@pytest.mark.parametrize("mark", ".,")
def test_a_single_column_needs_no_name(header, mark, run):
    content = header + "".join(f"{weight}\n".replace(".", mark) for weight in WEIGHTS)
    assert run(content, "fit", "normal", "FILE")[0]["pvalue"] == fit_test(WEIGHTS, Normal).pvalue


def test_binomial(run):
    values = [at * at % 7 for at in range(200)]
    record, _ = run("\n".join(map(str, values)), "fit", "binomial", "FILE", "--trials", "6")
    assert record["statistic"] == fit_test(values, Binomial.fit(values, trials=6)).statistic


def test_thousands_or_decimals(run):
    table = 'label,observed\na,"1,200"\nb,800\n'
    assert "'1,200' is ambiguous" in run('label,observed,expected\na,1200,"1,200"\nb,800,800\n')[1]
    record, err = run(table)
    assert (record["observed"], "--decimal comma" in err) == ([1200, 800], True)
    assert run(table, "counts", "FILE", "--decimal", "point")[0]["observed"] == [1200, 800]
    assert run("label;observed;expected\na;1.200;0,6\nb;1 800;0,4\n")[0]["observed"] == [1200, 1800]
    assert run("label;observed\na;1.200\nb;800\n")[0]["observed"] == [1200, 800]
    assert run("label,observed\na,30.000\nb,10.000\n")[0]["observed"] == [30, 10]


@pytest.mark.parametrize(
    ("content", "arguments", "message"),
    [
        (COLUMN + "60,,é\n61,NA,é\n", FIT, "left out: 2, the first on line 62"),
        (COLUMN + f",{sum(WEIGHTS)}\n", FIT, "line 62 is the total"),
        (TABLE + "Total,9,1\n", (), "line 5 is named a total"),
        ("x,5\nlabel,observed\na,30\nb,10\n", (), "line 1 has a number"),
        ("day,visits\nMon,n/a\nTue,10\nWed,20\n", (), "line 2 is taken as the header"),
        ("day,visits\nMon,\nTue,10\nWed,20\n", (), "line 2"),
        ("day,visits\nMon,about 9\nTue,10\nWed,20\n", (), "line 2 is taken as the header"),
        ("a,12x\nb,10\nc,20\n", (), "line 1 is taken as the header"),
        (TABLE.encode("cp1252"), (), "line 2 is not UTF-8"),
    ],
    ids=range(9),
)
def test_nothing_is_skipped_or_guessed_silently(content, arguments, message, run):
    record, err = run(content, *arguments)
    assert record is not None
    assert message in err


@pytest.mark.parametrize(
    ("content", "arguments", "message"),
    [
        ("", (), "empty"),
        ("label,observed\n", (), "no rows"),
        ("just\nwords\n", (), "no numbers"),
        (TABLE + "more,many,1\n", (), "line 5: the observed count 'many' is not a number"),
        (TABLE + "more,5\n", (), "line 5: the expected count '' is not a number"),
        (TABLE + "more,-5,1\n", (), "observed count on line 5 is -5"),
        (TABLE + "other,5,1\n", (), "line 5: the label 'other' is on line 4"),
        (TABLE + "more,5,0,5\n", (), "line 5 has 4 cells"),
        (TABLE + 'more,5,"0,5"\n', (), "line 5: '0,5' has the other decimal mark"),
        ('sep="\n', (), "no numbers"),
        ("a,1e308\nb,1e308\nsum,1\n", (), "too large"),
        ("13,10\n7,10\n", (), "unclear which column"),
        (gzip.compress(b"1\n2\n"), (), "compressed"),
        (b"PK\x03\x04", (), "save it as CSV"),
        (COLUMN + '60,55,"open\n61,56,x\n', FIT, "line 62 is not valid CSV"),
        (COLUMN + "60,heavy\n", FIT, "line 62: the value 'heavy'"),
        (
            COLUMN.replace("id", "age").replace("\n1,", "\n9,"),
            ("fit", "normal", "FILE"),
            "name one with --column",
        ),
        (COLUMN, ("fit", "normal", "FILE", "--column", "mass"), "'id', 'weight', 'note'"),
        (COLUMN, ("fit", "poisson", "FILE", "--column", "weight"), "value on line 3 is 50.25"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_errors_name_the_cause(content, arguments, message, run):
    record, err = run(content, *arguments)
    assert (record, err.count("\n")) == (None, 1)
    assert message in err


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_on_a_terminal_only(is_terminal, run, monkeypatch):
    monkeypatch.setattr(text, "_PROGRESS_AFTER_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    assert ("read 61 lines (100%)" in run(COLUMN, *FIT)[1]) == is_terminal


def test_the_bytes_of_any_file(run):
    data = random.Random(1).randbytes(700_001)
    record, err = run(data, "tally", "FILE", "--bytes")
    assert (record["observed"], record["df"], err) == ([data.count(byte) for byte in range(256)], 255, "")
    assert "tally --bytes" in run(data, "tally", "FILE")[1]
    assert "empty" in run(b"", "tally", "FILE", "--bytes")[1]
