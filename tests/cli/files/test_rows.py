"""The row reader: every line is accounted for, in long files as in short ones."""

import csv
import random
import re
import subprocess
import sys
import tracemalloc
from array import array

import pytest
from chigof import Normal, _core, fit_test
from chigof._cli.files.block import Block
from support import native_only

COLOURS = "red\n" * 22 + "green\n" * 20 + "blue\n" * 18

LABELS = ["++", "+-", "--", "==", "---", "-", "__", "red", "dark red", "#1", "7", "None", "|", "5+"]

NOISE = ["", "", "# a remark", "-----", "=====", "NA", "Source: a survey of 2020", "Total"]


@pytest.mark.parametrize(
    "row", ["{i},{w},a", '{i},{w},"a,\nb"', '"{i}","{w}",a', "{i},{w},,", "{i} {w} a", "{i};{w};a"]
)
def test_a_long_file_reads_as_a_short_one_does(row, run):
    rng, mark = random.Random(2), row[3] if row[0] == "{" else ","
    values = [round(rng.gauss(50, 2), 5) for _ in range(30_000)]
    lines = [
        row.format(i=i, w=f"{w}".replace(".", "," if mark == ";" else ".")) for i, w in enumerate(values)
    ]
    lines[9000:9000] = ["", "# a remark", row.format(i=0, w="NA")]
    table = mark.join(["id", "w", "note"]) + "\n" + "\n".join(lines) + "\n"
    record, err = run(table, "fit", "normal", "FILE", "--column", "w")
    assert record["statistic"] == fit_test(values, Normal).statistic
    assert "left out: 1," in err
    for bad_row, message in [
        (row.format(i=0, w="x"), "is not a number"),
        (mark.join("12345"), "has 5 cells"),
    ]:
        damaged = table.replace("# a remark", bad_row)
        line = table.count("\n", 0, table.index("# a remark")) + 1
        err = run(damaged, "fit", "normal", "FILE", "--column", "w")[1]
        assert (f"line {line}" in err, message in err) == (True, True)


def test_rows_keep_their_lines_between_gaps():
    rng = random.Random(3)
    for _ in range(200):
        block, plain = Block(range(5, 45), [], [], [array("d", range(5, 45))]), list(range(5, 45))
        for _ in range(3):
            gaps = sorted(rng.sample(range(len(plain)), rng.randrange(10)))
            block, plain = block.without(gaps), [line for at, line in enumerate(plain) if at not in gaps]
        assert list(block.lines) == list(block.numbers[0]) == plain


@native_only
@pytest.mark.slow
def test_a_tally_holds_no_rows(run):
    table = ("colour\n" + COLOURS * 30_000).encode()
    tracemalloc.start()
    record, _ = run(table, "tally", "FILE")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert sum(record["observed"]) == 1_800_000
    assert peak < len(table)


@pytest.mark.parametrize("delimiter", ", \t")
def test_plain_lines_are_cut_as_csv_cuts_them(delimiter):
    rng, served = random.Random(3), 0
    for _ in range(20_000):
        line = "".join(rng.choices([delimiter, delimiter, " ", '"', "é", "1", '"a"'], k=rng.randrange(8)))
        if (plain := _core.split_simple_csv(line + "\n", 0, ord(delimiter), 2, [1, 0])) is not None:
            (cells,) = csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True)
            assert not "".join(cells[2:]).strip()
            assert plain[:2] == (([], [cells[1:2], cells[:1]]) if "".join(cells).strip() else ([0], [[], []]))
            served += 1
    assert served > 4000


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
@pytest.mark.slow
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
            # A line that comes back where a number is needed may then be named in an error.
            if kept is None:
                assert re.search(rf"line {line}\b", err), (text[:300], err)
            else:
                assert rows_of(kept) > rows_of(record), (text[:300], line)
                assert all(line not in each["first"] for each in kept["reading"]["left_out"].values())
                brought_back += 1
    assert read > 60
    assert brought_back > 60 or make is not raw_categories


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
@pytest.mark.slow
def test_a_very_wide_table(run):
    numbers = [str(20 + at % 7) for at in range(100_000)]
    assert len(run(",".join(numbers))[0]["observed"]) == 100_000
    assert "--column" in run(f"{','.join(numbers)}\n" * 8, "fit", "normal", "FILE")[1]
    assert "no numbers" in run("x" * 200_000)[1]
