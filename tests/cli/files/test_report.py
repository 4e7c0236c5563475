"""What the command says about how it read a file."""

import sys
from collections import Counter

import pytest
from generated_files import generate, is_correct, run_command
from support import native_only

TABLE = "colour,count,note\nred,60,x\nblue,40,y\nTotal,100,\n"

ROWS = "red,22\ngreen,20\nblue,18\n"


def test_only_a_terminal_is_always_told(run, monkeypatch):
    assert run(TABLE)[1] == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert run(TABLE)[1] == (
        "chigof: read 2 rows: header on line 1, split at commas, observed from 'count', label from 'colour', "
        "equal proportions expected, 'note' not used, line 4 left out (total)\n"
    )
    assert run(b"ab" * 2000, "tally", "FILE", "--bytes")[1] == "chigof: read 4,000 bytes\n"


def test_the_json_has_the_same_facts(run):
    assert run(TABLE)[0]["reading"] == {
        "orientation": "down",
        "delimiter": ",",
        "header": 1,
        "left_out": {"total": {"count": 1, "first": [4]}},
        "guesses": [],
        "rows": 2,
        "unused": ["note"],
    }


@pytest.mark.parametrize("flags", ["--drop 0", "--drop 9-12", "--drop green", "--keep 0", "--keep 9"])
def test_a_flag_that_matches_nothing_gets_a_warning(flags, run):
    assert f"{flags} matches nothing" in run(TABLE, "counts", "FILE", *flags.split())[1]


@pytest.mark.parametrize("flags", ["--drop 4-12", "--drop Total", "--keep 2"])
def test_a_flag_that_matches_gets_none(flags, run):
    assert run(TABLE, "counts", "FILE", *flags.split())[1] == ""


@native_only
@pytest.mark.slow
def test_seeded_files_are_read_correctly_and_mostly_without_a_guess():
    guesses = Counter()
    for file in generate(600, seed="reader"):
        record, err = run_command(file.content, file.arguments)
        # Beside semicolons, 16,252 is truly ambiguous.
        is_ambiguous = b";" in file.content and "--decimal" in err
        assert is_correct(record, file.answer) or is_ambiguous, (file.arguments, file.content[:300], err)
        guesses["--" in err] += 1
    # Windows-1252 and thousands separators account for these.
    assert guesses[True] < 0.12 * guesses.total()


def test_the_output_says_how_the_file_was_read(run):
    record, _ = run("shape,colour,n,p\nr,y,30,.6\nr,g,20,.2\nw,y,10,.2\nTotal,,60,\n")
    assert record["columns"] == {"observed": "n", "expected": "p", "label": ["shape", "colour"]}
    assert record["reading"]["left_out"] == {"total": {"count": 1, "first": [5]}}
    assert record["labels"] == ["r / y", "r / g", "w / y"]
    assert run(ROWS)[0]["columns"] == {"observed": 2, "expected": None, "label": 1}


def test_the_warning_about_missing_values_fits_what_was_missing(run):
    tally = ["tally", "FILE", "--column", "pet", "--frequency", "n"]
    assert "--missing" in run("pet,n\ncat,30\ndog,20\nNA,9\n", *tally)[1]
    err = run("pet,n\ncat,30\ndog,20\nfish,NA\n", *tally)[1]
    assert ("rows without a value" in err, "--missing" in err) == (True, False)
    record, err = run("bag,r,g\nx,10,NA\ny,11,15\n", "counts", "FILE", "--column", "r,g")
    assert (record["observed"], "cells without a value" in err) == ([21, 15], True)
