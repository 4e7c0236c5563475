"""Seeded data files whose correct result is known.

Each file is a table of known data, saved in one of the ways that people and programs save tables.
`python tests/generated_files.py [FILES [SEED]]` prints how the installed command does on them.
"""

import contextlib
import csv
import io
import json
import math
import random
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import chigof
from chigof._cli import main

CATEGORIES = {
    "species": ["oak", "ash", "beech", "Scots pine", "rowan", "érable", "holly", "yew"],
    "shift": ["Early", "Late", "Night", "Day off"],
    "vote": ["For", "Against", "Abstained", "Absent, excused"],
    "genotype": ["AA", "Aa", "aa"],
    "age group": ["0-14", "15-24", "25-44", "45-64", "65+"],
    "quarter": ["Q1", "Q2", "Q3", "Q4"],
    "lane": [str(number) for number in range(1, 9)],
    "hour": [str(number) for number in range(12)],
    "season": [str(number) for number in range(2017, 2025)],
}
COUNT_NAMES = ["count", "COUNT", "Freq", "frequency", "N", "Observed"]
TOTAL_NAMES = ["Total", "total", "Totals", "Sum", "Grand total"]
TITLES = ["Field notes", "Table 2: Counts in 2023", "# written 2023-11-30", "Results, as reported"]
FOOTNOTES = ["Source: field survey", "Note: figures are provisional", "* Excludes the pilot study"]


class Table(NamedTuple):
    header: list
    rows: list
    # The command's arguments, with FILE in place of the path.
    arguments: list
    # The correct statistic and df.
    answer: tuple


class File(NamedTuple):
    kind: str
    content: bytes
    arguments: list
    answer: tuple


def pearson(counts, weights=None):
    weights = weights or [1] * len(counts)
    scale = sum(counts) / sum(weights)
    terms = ((n - scale * weight) ** 2 / (scale * weight) for n, weight in zip(counts, weights, strict=True))
    return sum(terms), len(counts) - 1


def library_answer(sample, family):
    """Only the reader is under test, so the library's result for the true data is the correct one."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return tuple(chigof.fit_test(sample, family))[:2]


def some_categories(rng):
    name = rng.choice(list(CATEGORIES))
    return name, CATEGORIES[name][: rng.randint(2, len(CATEGORIES[name]))]


def with_total(rng, rows, total_row):
    """The rows, perhaps with a row of totals at the end or the start."""
    return rng.choice([rows, rows, [*rows, total_row], [*rows, total_row], [total_row, *rows]])


def table_of_counts(rng):
    name, labels = some_categories(rng)
    low = rng.choice([25, 300, 12_000])
    counts = [rng.randrange(low, 2 * low) for _ in labels]
    columns = {name: labels, rng.choice(COUNT_NAMES): counts}
    totals, weights = [rng.choice(TOTAL_NAMES), sum(counts)], None
    if rng.random() < 0.3:
        columns[rng.choice(["Percent", "%", "share"])] = [round(100 * n / sum(counts), 2) for n in counts]
        totals.append(100.0)
    if rng.random() < 0.4:
        weights = [rng.randrange(8, 20) / 4 for _ in labels]
        columns[rng.choice(["Expected", "ratio", "f_exp"])] = weights
        totals.append(rng.choice(["", sum(weights)]))
    rows = with_total(rng, [*map(list, zip(*columns.values(), strict=True))], totals)
    return Table(list(columns), rows, ["counts", "FILE"], pearson(counts, weights))


def raw_categories(rng):
    name, labels = some_categories(rng)
    values = [*labels * 8, *rng.choices(labels, k=rng.choice([20, 500]))]
    rng.shuffle(values)
    answer = pearson(list(Counter(values).values()))
    if rng.random() < 0.5:
        return Table([name], [[value] for value in values], ["tally", "FILE"], answer)
    rows = [[f"R{number}", value] for number, value in enumerate(values)]
    return Table(["record", name], rows, ["tally", "FILE", "--column", name], answer)


def grouped_counts(rng):
    """Counts by two keys, perhaps with a subtotal for each group and a total for all."""
    (name, labels), count_name = some_categories(rng), rng.choice(COUNT_NAMES)
    rows, sums, has_subtotals = [], Counter(), rng.random() < 0.4
    for plot in ["upper", "middle", "lower"][: rng.randint(2, 3)]:
        counts = {label: rng.randrange(15, 99) for label in labels}
        sums.update(counts)
        rows += [[plot, label, count] for label, count in counts.items()]
        if has_subtotals:
            rows.append([plot, "Subtotal", sum(counts.values())])
    if rng.random() < 0.3:
        rows.append([rng.choice(TOTAL_NAMES), "", sums.total()])
    arguments = ["tally", "FILE", "--column", name, "--frequency", count_name]
    return Table(["plot", name, count_name], rows, arguments, pearson(list(sums.values())))


def measurements(rng):
    """Values beside their names, perhaps with a gap, with a total for each batch, or with their mean."""
    values, rows, has_totals = [], [], rng.random() < 0.25
    for batch in "ABC"[: rng.randint(1, 3)]:
        lengths = [round(rng.gauss(84, 3), 2) for _ in range(rng.choice([40, 130]))]
        values += lengths
        rows += [[f"{batch}{number}", length] for number, length in enumerate(lengths)]
        if has_totals:
            rows.append(["Total", round(sum(lengths), 2)])
    if rng.random() < 0.25:
        rows.insert(rng.randrange(2, 30), ["lost", rng.choice(["", "NA", "N/A"])])
    if rng.random() < 0.15:
        rows.append(["Mean", round(sum(values) / len(values), 2)])
    name = rng.choice(["length", "Length (mm)"])
    arguments = ["fit", "normal", "FILE", *rng.choice([[], ["--column", name]])]
    return Table(["part", name], rows, arguments, library_answer(values, chigof.Normal))


def frequency_table(rng):
    model, size = chigof.Poisson(rng.uniform(1, 3)), rng.choice([300, 30_000])
    table = {value: round(size * model.pmf(value) * rng.uniform(0.9, 1.1)) for value in range(7)}
    if rng.random() < 0.3:
        table["7+"] = round(size * model.sf(6))
    name, count_name = rng.choice(["faults", "calls", "x"]), rng.choice(COUNT_NAMES)
    rows = [[str(value), count] for value, count in table.items()]
    rows = with_total(rng, rows, [rng.choice(TOTAL_NAMES), sum(table.values())])
    flags = rng.choice([[], ["--column", name], ["--column", name, "--frequency", count_name]])
    answer = library_answer(table, chigof.Poisson)
    return Table([name, count_name], rows, ["fit", "poisson", "FILE", *flags], answer)


def table_of_classes(rng):
    model, size = chigof.Normal(rng.uniform(45, 55), 13), rng.choice([400, 9000])
    table = {
        f"{low}-{low + 9}": round(size * (model.cdf(low + 9.5) - model.cdf(low - 0.5))) + rng.randrange(1, 9)
        for low in range(10, 90, 10)
    }
    rows = with_total(rng, [*map(list, table.items())], [rng.choice(TOTAL_NAMES), sum(table.values())])
    header = ["score", rng.choice([*COUNT_NAMES, "pupils"])]
    return Table(header, rows, ["fit", "normal", "FILE"], library_answer(table, chigof.Normal))


def counts_by_batch(rng):
    """A row for each batch, and a column for each class."""
    labels = CATEGORIES["species"][: rng.randint(2, 5)]
    batches = [[rng.randrange(10, 60) for _ in labels] for _ in range(rng.randint(3, 12))]
    sums = [sum(column) for column in zip(*batches, strict=True)]
    rows = [[f"site {number}", *batch] for number, batch in enumerate(batches, 1)]
    columns = rng.choice([",".join(labels), f"2-{len(labels) + 1}"])
    rows = with_total(rng, rows, ["Total", *sums])
    return Table(["site", *labels], rows, ["counts", "FILE", "--column", columns], pearson(sums))


KINDS = [
    table_of_counts,
    table_of_counts,
    raw_categories,
    grouped_counts,
    measurements,
    frequency_table,
    table_of_classes,
    counts_by_batch,
]


def format_cell(value, decimal_mark, thousands_mark):
    if isinstance(value, int):
        return f"{value:,}".replace(",", thousands_mark)
    return str(value).replace(".", decimal_mark) if isinstance(value, float) else value


def as_lines(rng, table, delimiter):
    decimal_mark = rng.choice(".,") if delimiter == ";" else "."
    thousands_mark = rng.choice(["", "", "", "." if decimal_mark == "," else ","])
    rows = [[format_cell(value, decimal_mark, thousands_mark) for value in row] for row in table.rows]
    if delimiter == "|":
        rule = [":---"] * len(table.header)
        return [f"| {' | '.join(row)} |" for row in [table.header, rule, *rows]]
    text = io.StringIO()
    quoting = csv.QUOTE_ALL if rng.random() < 0.2 else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows([table.header, *rows])
    return text.getvalue().splitlines()


def save(rng, table):
    delimiter = rng.choice([",", ",", ",", ";", "\t", "|"])
    lines = as_lines(rng, table, delimiter)
    # A spreadsheet fills every line up to the width of the table.
    is_padded = delimiter != "|" and rng.random() < 0.5
    padding = delimiter * (len(table.header) - 1) if is_padded else ""
    if rng.random() < 0.3:
        title = rng.choice([title for title in TITLES if delimiter not in title])
        lines = [title + padding, padding, *lines]
    if rng.random() < 0.25:
        lines += [padding, rng.choice(FOOTNOTES) + padding]
    newline = rng.choice(["\n", "\r\n"])
    encoding = rng.choice(["utf-8", "utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"])
    return "".join(line + newline for line in lines).encode(encoding)


def generate(number, seed):
    for index in range(number):
        rng = random.Random(f"{seed}/{index}")
        kind = rng.choice(KINDS)
        table = kind(rng)
        yield File(kind.__name__, save(rng, table), table.arguments, table.answer)


def run_command(content, arguments):
    """The JSON that the command prints for a file, or None after an error; and its stderr."""
    out, err = io.StringIO(), io.StringIO()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.csv")
        path.write_bytes(content)
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            main([str(path) if word == "FILE" else word for word in [*arguments, "--json"]])
    return json.loads(out.getvalue() or "null"), err.getvalue()


def is_correct(record, answer):
    if record is None or record["df"] != answer[1]:
        return False
    return math.isclose(float(record["statistic"]), answer[0], rel_tol=1e-6, abs_tol=1e-9)


def report(number="1000", seed="1"):
    totals = Counter()
    for file in generate(int(number), seed):
        record, err = run_command(file.content, file.arguments)
        outcome = "correct" if is_correct(record, file.answer) else "wrong" if record else "error"
        key = file.kind, f"{outcome}, with a warning" if record and err else outcome
        totals[key] += 1
        if key[1] != "correct" and totals[key] <= 2:
            print(*key, *file.arguments, file.content[:160], err.strip(), sep="  ")
    for (kind, outcome), count in sorted(totals.items()):
        print(f"{kind:18} {outcome:24} {count}")


if __name__ == "__main__":
    report(*sys.argv[1:])
