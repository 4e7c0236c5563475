import csv
import json
import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from chigof._cli import main
from support import close

SCREEN = "χ²=4.6\np=.4666162741\ndf=5\n"
MODULE = [sys.executable, "-m", "chigof"]
SCRIPT = Path(sysconfig.get_path("scripts") if os.name == "nt" else Path(sys.executable).parent, "chigof")


def launch(command, encoding="utf-8", **options):
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    done = subprocess.run(command, capture_output=True, env=environment, check=True, **options)
    return done.stdout.decode(encoding).replace(os.linesep, "\n")


@pytest.mark.parametrize("command", [MODULE, [SCRIPT]])
def test_both_ways_to_launch(command):
    assert launch([*command, "13,10,6,9,8,14", "10,10,10,10,10,10"]) == SCREEN


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_an_output_that_cannot_encode_the_screen(encoding):
    assert launch([*MODULE, "13,10,6,9,8,14"], encoding) == SCREEN.replace("χ²", "chi2")


def test_standard_input():
    assert launch([*MODULE, "counts", "-"], input="count\n13\n10\n6\n9\n8\n14\n".encode("utf-16")) == SCREEN


@pytest.mark.parametrize(
    "lists",
    [
        ["{13,10,6,9,8,14}"],
        ["13", "10", "6", "9", "8", "14"],
        ["13,", "10,", "6,", "9,", "8,", "14", "1:1:1:1:1:1"],
        ["13;10;6;9;8;14", "--expected", "0,5;0,5;0,5;0,5;0,5;0,5"],
        ["{13,10,6,9,8,14", "{1,1,1,1,1,1"],
        ["[13, 10, 6, 9, 8, 14]", ",".join(["1/6"] * 6)],
        ["13 10 6 9 8 14", "1E1,10.,1e1,10,10,20 / 2"],
    ],
)
def test_ways_to_type_a_list(lists, capsys):
    assert main(lists) == 0
    assert capsys.readouterr() == (SCREEN, "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give one or two lists"),
        (["1,2", "1,2", "1,2"], "give one or two lists"),
        (["1,x"], "observed[1] is 'x'"),
        (["1,,2"], "observed[1] is ''"),
        (["1,2", "1/0,1"], "expected[0]"),
        (["1,1e999"], "observed[1]"),
        (["-5,25"], "ERR:DOMAIN"),
        (["{}"], "ERR:INVALID DIM"),
        (["1,2,3", "1,2"], "ERR:DIM MISMATCH"),
        (["9,9", "--alpha", "5"], "alpha"),
        (["9,9", "--nope"], "--nope"),
        (["9,9", "--json", "--summary"], "together"),
        (["counts"], "one file"),
        (["dice.csv"], "chigof counts dice.csv"),
        (["fit", "normal(1)", "-"], "normal(mean,sd)"),
        (["fit", "normal", "-", "--statistic", "neyman"], "--statistic"),
        (["counts", "no-such.csv"], "no-such.csv: No such file"),
        (["fit", "cauchy", "-"], "unknown family"),
        (["fit", "binomial", "-"], "--trials"),
        (["fit", "normal", "-", "--method", "exact"], "--method exact"),
    ],
)
def test_bad_input_is_one_line(arguments, message, capsys):
    assert main(arguments) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


def test_warnings_go_to_stderr_in_the_commands_words(capsys):
    assert main(["2,2,2,4", "4,3,2,1"]) == 0
    assert "--method exact" in capsys.readouterr().err


def test_options(capsys):
    main(["--json", "2,2,2,4", "--method", "exact", "4,3,2,1", "--alpha", "0.01"])
    record = json.loads(capsys.readouterr().out)
    assert (record["pvalue"], record["rejects"]) == close((0.0228435, False), 3e-6)
    main(["900,0", "--method", "monte-carlo", "--draws", "99", "--seed", "1", "--alpha", "0.001"])
    assert "p=.01\ndf=1\nDo not reject" in capsys.readouterr().out


def test_a_plot(capsys, tmp_path):
    pytest.importorskip("matplotlib")
    main(["60,40", "--summary", "--plot", str(tmp_path / "picture.png")])
    assert "Reject the hypothesis" in capsys.readouterr().out
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")
    assert main(["9,9", "--plot", "no/such/folder.png"]) == 2
    assert "folder.png" in capsys.readouterr().err


def test_the_calculators_digits(capsys):
    assert main(["13,10,6,9,8,14", "--method", "calculator"]) == 0
    assert capsys.readouterr() == (SCREEN.replace("741", "743"), "")


@pytest.mark.parametrize(
    ("arguments", "observed", "said"),
    [
        (["1,200, 1,300, 1,250"], [1200, 1300, 1250], "thousands"),
        (["13,10,", "6,9"], [13, 10, 6, 9], "comma"),
        (["60,25,15", "50%,25%,20%"], [60, 25, 15], "95%"),
        (["60,25,15", ".5,.25,.2"], [60, 25, 15], "0.95"),
        (["10,20", "--seed", "1"], [10, 20], "--seed"),
        (["10,20", "--column", "a"], [10, 20], "--column"),
    ],
)
def test_nothing_typed_passes_unremarked(arguments, observed, said, capsys):
    assert main([*arguments, "--json"]) == 0
    out, err = capsys.readouterr()
    assert (json.loads(out)["observed"], err.count("\n")) == (observed, 1)
    assert said in err


@pytest.mark.parametrize("statistic", ["log-likelihood", "0"])
def test_ddof_and_statistic(statistic, capsys):
    main(["152,68,124", "2,1,2", "--statistic", statistic, "--ddof", "1", "--json"])
    record = json.loads(capsys.readouterr().out)
    assert (record["statistic"], record["df"]) == close((2.85713, 1), 3e-6)


def test_a_closed_output(monkeypatch, capsys):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        assert main(["9,9"]) == 2
    assert capsys.readouterr().err == "chigof: standard output is closed\n"


def in_shell(line, folder):
    """Runs a line in the system's own shell, which is cmd.exe on Windows."""
    line = line.replace("chigof", f'"{sys.executable}" -m chigof')
    done = subprocess.run(line, shell=True, cwd=folder, input=b"", capture_output=True, check=True)
    return done.stdout.decode(), done.stderr.decode()


@pytest.mark.parametrize("name", ["how many", "it's", "a & b", "in $", "50% or more", 'the "n"', "n (a\\"])
def test_advice_can_be_pasted_into_the_shell(name, tmp_path):
    with open(tmp_path / "a.csv", "w", newline="") as file:
        csv.writer(file).writerows([["kind", "count", name], ["a", 30, 7], ["b", 10, 3]])
    flag = re.search(r"(--expected .*)\)", in_shell("chigof counts a.csv", tmp_path)[1])[1]
    assert json.loads(in_shell(f"chigof counts a.csv --json {flag}", tmp_path)[0])["expected"] == [28, 12]


def test_redirected_input_and_output(tmp_path):
    # Text mode on Windows would change these line ends, and stop at the Ctrl-Z.
    (tmp_path / "a.bin").write_bytes(b"\r\n\x1a\r\n" + bytes(range(256)) * 5)
    assert sum(json.loads(in_shell("chigof tally --bytes - --json < a.bin", tmp_path)[0])["observed"]) == 1285
    (tmp_path / "a.csv").write_bytes(b"count\r\n13\r\n10\r\n6\r\n9\r\n8\r\n14\r\n")
    in_shell("chigof counts - < a.csv > out.txt", tmp_path)
    assert (tmp_path / "out.txt").read_text("utf-8").replace("chi2", "χ²") == SCREEN
