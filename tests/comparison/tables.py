"""Calls on frames, Series and classes, with varied column names and indexes."""

import chigof
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

from .call import Call, pick

FRAMES = {"pandas": pd.DataFrame, "polars": pl.DataFrame, "arrow": pa.table}
LABEL_NAMES = ["value", "k", "class", "Count", "Size", "size", "Number", "expected", "id"]
COUNT_NAMES = ["count", "Count", "Frequency", "freq", "n", "observed", "len", "size", "people"]
# Each gives the labels for a given number of classes.
CLASSES = {
    "numbers": lambda k: list(range(k)),
    "numbers as text": lambda k: [str(value) for value in range(k)],
    "numbers and an open class": lambda k: [*map(str, range(k - 1)), f"{k - 1}+"],
    "open in words": lambda k: ["1 or less", *map(str, range(2, k)), f"{k} or more"],
    "pairs": lambda k: [f"{2 * at}-{2 * at + 1}" for at in range(k)],
    "brackets": lambda k: [f"[{2 * at}, {2 * at + 2})" for at in range(k)],
    "with a unit": lambda k: [f"{2 * at} to {2 * at + 1} years" for at in range(k)],
    "intervals": lambda k: list(pd.interval_range(0, periods=k, freq=2, closed="left")),
    "seasons": lambda k: [f"{2000 + at}-{2001 + at}" for at in range(k)],
    "words": lambda k: [f"plot {letter}" for letter in "abcdefghijkl"[:k]],
}
MODELS = [chigof.Poisson, chigof.Poisson, chigof.Normal, chigof.NegativeBinomial, chigof.Poisson(4)]


def bell_shaped_counts(rng, classes):
    values = rng.binomial(classes - 1, 0.45, pick(rng, [150, 2000]))
    return (np.bincount(values, minlength=classes) + 1).tolist()


def calls_on_frames(rng):
    counts, library = bell_shaped_counts(rng, pick(rng, [4, 6, 9])), pick(rng, FRAMES)
    label_name, count_name = pick(rng, LABEL_NAMES), pick(rng, COUNT_NAMES)
    if label_name == count_name:
        return
    labels = pick(rng, ["numbers", "numbers", "pairs", "words"])
    columns = [(label_name, CLASSES[labels](len(counts))), (count_name, counts)]
    columns = dict(columns[:: pick(rng, [1, 1, 1, -1])])
    frame = FRAMES[library](columns)
    facts = {"library": library, "columns": list(columns), "labels": labels, "counts": counts}
    yield Call("gof of a frame", lambda: chigof.gof(frame), facts)
    yield Call("fit_test of a frame", lambda: chigof.fit_test(frame, chigof.Poisson), facts)
    yield Call("Tally of a frame", lambda: chigof.Tally().add(frame), facts)


def calls_on_series(rng):
    counts, labels = bell_shaped_counts(rng, pick(rng, [5, 8, 12])), pick(rng, CLASSES)
    table = dict(zip(CLASSES[labels](len(counts)), counts, strict=True))
    series = pd.Series(table, name=pick(rng, [None, None, "count", "goals"]))
    series.index.name = pick(rng, [None, "class"])
    model = pick(rng, MODELS)
    facts = {"labels": labels, "name": series.name, "model": repr(model), "counts": counts}
    yield Call("fit_test of a Series", lambda: chigof.fit_test(series, model), facts)
    yield Call("fit of a Series", lambda: chigof.Poisson.fit(series), facts)
    yield Call("gof of a Series", lambda: chigof.gof(series, series.iloc[::-1] + 3), facts)
    yield Call("fit_test of classes", lambda: chigof.fit_test(table, model), facts)
    yield Call("Tally of classes", lambda: chigof.Tally().add(table).test(model), facts)
