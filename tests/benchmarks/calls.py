"""The sweep's jobs. Each is a line of chigof and one or more of a peer, which give the same answer."""

from collections import Counter
from typing import NamedTuple

import chigof
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa


class Job(NamedTuple):
    case: str
    ours: str
    peers: list[str]
    names: dict
    rtol: float = 1e-7


def containers(values, *kinds):
    makers = {"list": np.ndarray.tolist, "array": np.asarray, "Series": pd.Series}
    return [(f"{kind} of {len(values):,}", kind, makers[kind]) for kind in kinds]


def tables(rng):
    for k in (6, 100_000):
        counts = rng.poisson(50, k)
        expected, second = np.full(k, counts.mean()), rng.poisson(50, k)
        for case, kind, make in containers(counts, "list", "array", "Series"):
            names = {
                "o": make(counts),
                "e": make(expected),
                "b": make(second),
                "k": k,
                "shares": make(np.full(k, 1 / k)),
            }
            as_array = "np.array({})" if kind == "list" else "{}"
            o, e, b = map(as_array.format, "oeb")
            against = [f"chdtrc(k - 1, pearson({o}, {e}))"]
            equal = [f"chdtrc(k - 1, pearson(a := {o}, a.mean()))"]
            if kind == "list":
                against.append("chdtrc(k - 1, sum((a - b) ** 2 / b for a, b in zip(o, e)))")
                equal.append("chdtrc(k - 1, k * sum(a * a for a in o) / sum(o) - sum(o))")
            for call in ("gof(o, e)", "chisquare(o, e)", "ti.gof_test(o, e, k - 1)"):
                yield Job(case, f"{call}.pvalue", against, names)
            yield Job(
                case,
                "nag.g08cgf(o, None, 'A', prob=shares)[3:5]",
                [f"(a := {e}).tolist(), (({o} - a) ** 2 / a).tolist()"],
                names,
            )
            for call in ("gof(o)", "chisquare(o)"):
                yield Job(case, f"{call}.pvalue", equal, names)
            for call in ("gof(o, e, statistic=0)", "power_divergence(o, e, lambda_=0)"):
                yield Job(
                    case, f"{call}.pvalue", [f"chdtrc(k - 1, 2 * xlogy(a := {o}, a / {e}).sum())"], names
                )
            both = f"pearson(t := np.array([{o}, {b}]), np.outer(t.sum(1), t.sum(0)) / t.sum())"
            yield Job(case, "two_sample(o, b).pvalue", [f"chdtrc(k - 1, {both})"], names)

        labels = [f"class {at}" for at in range(k)]
        names = {"o": dict(zip(labels, counts.tolist(), strict=True)), "k": k}
        for case, order in [
            ("dicts", labels),
            ("dicts in two orders", [label[:1] + label[1:] for label in labels[::-1]]),
        ]:
            names = names | {
                "e": dict.fromkeys(order, float(counts.mean())),
                "b": dict(zip(order, second.tolist(), strict=True)),
            }
            peer = "chdtrc(k - 1, sum((n - e[label]) ** 2 / e[label] for label, n in o.items()))"
            yield Job(f"{case} of {k:,}", "gof(o, e).pvalue", [peer], names)
            rows = "np.array([list(o.values()), [b[label] for label in o]])"
            both = f"pearson(t := {rows}, np.outer(t.sum(1), t.sum(0)) / t.sum())"
            yield Job(f"{case} of {k:,}", "two_sample(o, b).pvalue", [f"chdtrc(k - 1, {both})"], names)
        names = names | {"o": Counter(names["o"])}
        yield Job(
            f"Counter of {k:,}",
            "gof(o).pvalue",
            ["chdtrc(k - 1, pearson(a := np.fromiter(o.values(), int), a.mean()))"],
            names,
        )
        names = {"o": pd.Series(counts, labels), "e": pd.Series(expected, labels[::-1]), "k": k}
        yield Job(
            f"labelled Series of {k:,}",
            "gof(o, e).pvalue",
            ["chdtrc(k - 1, pearson(o, e.reindex(o.index)))"],
            names,
        )

    for tests, k in [(100, 10), (1_000_000, 10), (40_000, 256), (1000, 10_000)]:
        for kind in (int, float):
            case, counts = (
                f"{tests:,} × {k:,} {kind.__name__}",
                rng.multinomial(50 * k, [1 / k] * k, tests).astype(kind),
            )
            names = {"o": counts, "k": k, "e": np.full(k, 50.0)}
            peer = "chdtrc(k - 1, k * np.einsum('ij,ij->i', o, o) / (n := o.sum(1)) - n)"
            yield Job(case, "chisquare(o, axis=1).pvalue", [peer], names)
            yield Job(
                case, "chisquare(o, e, axis=1).pvalue", ["chdtrc(k - 1, (o - e) ** 2 @ (1 / e))"], names
            )
            peer = "chdtrc(k - 1, 2 * xlogy(o, o / o.mean(1, keepdims=True)).sum(1))"
            yield Job(case, "power_divergence(o, axis=1, lambda_=0).pvalue", [peer], names, 1e-6)

    names = {"o": [3, 9, 4, 4], "rng": rng}
    simulated = "1 + np.mean(((rng.multinomial(20, [0.25] * 4, 9999) - 5) ** 2).sum(1) >= 22)"
    yield Job("n = 20", "1 + gof(o, method='monte-carlo').pvalue", [simulated], names, 0.03)
    yield Job("n = 20", "1 + gof(o, method='exact').pvalue", [simulated], names, 0.03)


def results(rng):
    for k in (6, 100_000):
        counts = rng.poisson(50, k)
        result = chigof.gof(dict(enumerate(counts.tolist())))
        o, e = np.array(result.observed), np.array(result.expected)
        names = {"r": result, "o": o, "e": e, "n": o.sum(), "x": result.statistic, "p": result.pvalue, "k": k}
        names |= {"labels": tuple(range(k)), "record": result.to_dict()}
        for ours, peer in {
            "r.observed": "o.tolist()",
            "r.expected": "e.tolist()",
            "r.labels": "list(labels)",
            "r.contributions": "((o - e) ** 2 / e).tolist()",
            "r.residuals": "((o - e) / np.sqrt(e)).tolist()",
            "r.adjusted_residuals": "((o - e) / np.sqrt(e * (1 - e / n))).tolist()",
            "r.effect_size": "math.sqrt(pearson(o, e) / n)",
            "r.log_pvalue": "math.log(chdtrc(k - 1, x))",
            "r.critical_value()": "chdtri(k - 1, 0.05)",
            "r.rejects()": "chdtrc(k - 1, x) <= 0.05",
            "len(str(r)) > 0": "len(f'χ²={x:.10g}\\np={p:.10g}\\ndf={k - 1}') > 0",
            "len(r.to_dict()) > 0": "len([*map(np.ndarray.tolist, (o, e, z := (o - e) / np.sqrt(e), z * z, "
            "z / np.sqrt(1 - e / n))), list(labels)]) > 0",
            "len(r.table()) > 0": "len([*map(np.ndarray.tolist, (o, e, z := (o - e) / np.sqrt(e), z * z, "
            "z / np.sqrt(1 - e / n))), list(map(str, labels))]) > 0",
            "len(r.summary()) > 0": "len('\\n'.join(f'{c:>9} {a:9g} {b:9.3f} "
            "{(a - b) ** 2 / b:9.3f} {(a - b) / b**0.5:9.3f}' for c, a, b in zip(labels, o, e))) > 0",
        }.items():
            yield Job(f"{k:,} classes", ours, [peer], names)


def samples(rng):
    for n in (100, 1_000_000):
        x, counts = rng.normal(170, 7, n), rng.poisson(4, n)
        for case, _, make in containers(x, "list", "array", "Series"):
            names = {
                "x": make(x),
                "r": make(x.round()),
                "c": make(counts),
                "cuts": np.array([160.0, 170, 180]),
            }
            yield Job(case, "chi2gof(x, emin=0)[2].chi2stat", ["of_equal_width(x)"], names)
            peer = "of_equal_probability(a := np.asarray(x), lambda a: ndtr((a - a.mean()) / a.std(ddof=1)))"
            yield Job(case, "fit_test(x, Normal).statistic", [peer], names)
            yield Job(
                case,
                "fit_test(x, Normal, statistic='smooth').pvalue < 2",
                ["stats.normaltest(x).pvalue < 2"],
                names,
            )
            peers = ["np.bincount(np.searchsorted(cuts, x))", "np.histogram(x, [0, *cuts, 999])[0]"]
            yield Job(case, "nag.frequencies(x, cuts)", peers, names)
            yield Job(case, "Tally(cuts).add(x).counts", peers, names)
            names = names | {"cuts": np.array(chigof.fit_test(x.round(), chigof.Normal).edges[1:-1])}
            peer = "between(a := np.asarray(r), cuts, lambda z: ndtr((z - a.mean()) / a.std())) > 0"
            yield Job(f"{case}, rounded", "fit_test(r, Normal).statistic > 0", [peer], names)
            names = names | {"cuts": np.array(chigof.fit_test(counts, chigof.Poisson).edges[1:-1], int)}
            yield Job(case, "fit_test(c, Poisson).statistic", ["of_counts(np.asarray(c), cuts)"], names)

        lives, spread = 3 * rng.weibull(1.7, n), rng.negative_binomial(2, 0.3, n)
        for case, kind, make in containers(x, "list", "array"):
            names = {"x": make(lives), "c": make(counts), "c1": make(counts + 1), "s": make(spread)}
            mean = "sum({0}) / len({0})" if kind == "list" else "{0}.mean()"
            for ours, *peers in [
                ("Normal.fit(x).sd", "np.std(x, ddof=1)"),
                ("Uniform.fit(x).high", "(min(x), max(x))[1]" if kind == "list" else "(x.min(), x.max())[1]"),
                ("Exponential.fit(x).rate", f"1 / ({mean.format('x')})"),
                ("Gamma.fit(x).shape", "stats.gamma.fit(x, floc=0)[0]"),
                (
                    "ChiSquare.fit(x).df",
                    "optimize.brentq(lambda df, t=np.log(x).mean(): "
                    "digamma(df / 2) + math.log(2) - t, 0.1, 99)",
                ),
                ("Weibull.fit(x).shape", "weibull_shape(x)"),
                ("LogNormal.fit(x).sigma", "np.log(x).std(ddof=1)"),
                ("Poisson.fit(c).mean", mean.format("c")),
                ("Binomial.fit(c, trials=50).p", f"{mean.format('c')} / 50"),
                ("Geometric.fit(c1).p", f"1 / ({mean.format('c1')})"),
                ("NegativeBinomial.fit(s).size", "negative_binomial_size(s)"),
            ]:
                yield Job(case, ours, peers, names, 1e-5)

    names = {"table": {"0-10": 111, "10-20": 86, "20-40": 119, "40-60": 72, "60+": 112}}
    names |= {"o": np.array(list(names["table"].values())), "cuts": np.array([0, 10, 20, 40, 60, np.inf])}
    peer = (
        "1 / optimize.minimize_scalar(lambda mean: -o @ np.log(-np.diff(np.exp(-cuts / mean))), (30, 50)).x"
    )
    yield Job("5 classes", "fit_test(table, Exponential).distribution.rate", [peer], names, 1e-5)
    names = {"table": {0: 109, 1: 65, 2: 22, 3: 3, 4: 1}, "o": np.array([109, 65, 26])}
    mean = "sum(k * n for k, n in table.items()) / 200"
    peer = f"pearson(o, 200 * np.diff(pdtr([0, 1], {mean}), prepend=0, append=1))"
    yield Job("dict of 5", "fit_test(table, Poisson).statistic", [peer], names)


def tallies(rng):
    for n in (1, 100, 4096, 1_000_000):
        octets, words = rng.integers(0, 256, n, np.uint8), rng.choice(["red", "green", "blue", "amber"], n)
        for case, values, *peers in [
            ("bytes", octets.tobytes(), "np.bincount(np.frombuffer(x, 'u1'))", "counter.update(x)"),
            ("uint8 array", octets, "np.bincount(x)"),
            ("int64 dice", rng.integers(1, 7, n), "np.bincount(x)"),
            ("12-bit int16 array", rng.integers(0, 4096, n, np.int16), "np.bincount(x)"),
            ("list of dice", rng.integers(1, 7, n).tolist(), "counter.update(x)"),
            ("list of words", words.tolist(), "counter.update(x)"),
            ("list of distinct words", [f"w{at}" for at in range(n)], "counter.update(x)"),
            ("array of words", words, "counter.update(x.tolist())"),
            (
                "rounded floats",
                rng.normal(size=n).round(1),
                "counter.update(x.tolist())",
                "np.unique(x, return_counts=True)",
            ),
            ("Series of words", pd.Series(words), "x.value_counts()"),
            ("Series of categories", pd.Series(words, dtype="category"), "x.value_counts()"),
        ]:
            if n in (100, 1_000_000) or (n, case) in [
                (1, "list of dice"),
                (1, "list of words"),
                (4096, "bytes"),
            ]:
                names = {"x": values, "tally": chigof.Tally(), "counter": Counter()}
                yield Job(
                    f"{case}, {n:,}",
                    "tally.add(x) is tally",
                    [f"{peer} is not tally" for peer in peers],
                    names,
                )

    for k in (6, 10_000):
        counts, edges = {f"w{at}": 50 + at % 7 for at in range(k)}, list(map(float, range(1, k)))
        labelled, binned = (
            chigof.Tally().add(counts),
            chigof.Tally(edges).add(np.repeat(range(k), list(counts.values()))),
        )
        names = {
            "t": labelled,
            "b": binned,
            "counter": Counter(counts),
            "edges": edges,
            "k": k,
            "u": chigof.Uniform(0, k),
        }
        names |= {"o": np.array(binned.counts), "listed": binned.counts, "text": labelled.to_json()}
        for ours, peer in {
            "len(t.counts)": "len(dict(sorted(counter.items())))",
            "b.counts": "o.tolist()",
            "b.edges": "edges.copy()",
            "t + t is not t": "counter + counter is not t",
            "t.test().pvalue": "chdtrc(k - 1, pearson(a := np.fromiter(counter.values(), int), a.mean()))",
            "b.test(u).pvalue": "chdtrc(k - 1, pearson(o, o.sum() * "
            "np.diff(np.array(edges) / k, prepend=0, append=1)))",
            "len(t.to_json()) > 0": "len(json.dumps(counter, sort_keys=True)) > 0",
            "Tally.from_json(text) is not t": "Counter(dict(zip((d := json.loads(text))['labels'], "
            "d['counts']))) is not t",
        }.items():
            yield Job(f"{k:,} classes", ours, [peer], names)


def curves(rng):
    for case, size in [("one number", None), ("array of 10", 10), ("array of 1,000,000", 1_000_000)]:
        names = {"x": rng.chisquare(9, size), "p": rng.random(size), "k": rng.poisson(6, size)}
        for ours, peer in {
            "chi2.sf(x, 9)": "chdtrc(9, x)",
            "chi2.cdf(x, 9)": "chdtr(9, x)",
            "chi2.pdf(x, 9)": "np.exp(3.5 * np.log(x) - x / 2 - 5.572898883361)",
            "ti.chi2pdf(x, 9)": "np.exp(3.5 * np.log(x) - x / 2 - 5.572898883361)",
            "chi2.logpdf(x, 9)": "3.5 * np.log(x) - x / 2 - 5.572898883361",
            "chi2.logsf(x, 9) - 1": "np.log(chdtrc(9, x)) - 1",
            "chi2.logcdf(x, 9) - 1": "np.log(chdtr(9, x)) - 1",
            "chi2.isf(p, 9)": "chdtri(9, p)",
            "chi2.ppf(p, 9)": "2 * gammaincinv(4.5, p)",
            "chi2.interval(p, 9)": "chdtri(9, (1 + p) / 2), chdtri(9, (1 - p) / 2)",
        }.items():
            yield Job(case, ours, [peer], names)
        shares = np.arange(1, 21) / 210
        names |= {"shares": shares, "up_to": shares.cumsum(), "j": np.minimum(names["k"], 18)}
        for model, point, *lines in [
            ("Normal(9, 4)", "x", "ndtr((x - 9) / 4)", "ndtr((9 - x) / 4)", "9 + 4 * ndtri(p)"),
            ("Uniform(0, 99)", "x", "np.clip(x / 99, 0, 1)", "np.clip(1 - x / 99, 0, 1)", "99 * p + 0"),
            ("Exponential(0.1)", "x", "-np.expm1(-0.1 * x)", "np.exp(-0.1 * x)", "np.log1p(-p) / -0.1"),
            (
                "Gamma(2.3, 3)",
                "x",
                "gammainc(2.3, x / 3)",
                "gammaincc(2.3, x / 3)",
                "3 * gammaincinv(2.3, p)",
            ),
            ("ChiSquare(9)", "x", "chdtr(9, x)", "chdtrc(9, x)", "2 * gammaincinv(4.5, p)"),
            (
                "Weibull(1.7, 9)",
                "x",
                "-np.expm1(-((x / 9) ** 1.7))",
                "np.exp(-((x / 9) ** 1.7))",
                "9 * (-np.log1p(-p)) ** (1 / 1.7)",
            ),
            (
                "LogNormal(2, 0.5)",
                "x",
                "ndtr((np.log(x) - 2) * 2)",
                "ndtr((2 - np.log(x)) * 2)",
                "np.exp(2 + ndtri(p) / 2)",
            ),
            (
                "Poisson(6)",
                "k",
                "pdtr(k, 6)",
                "pdtrc(k, 6)",
                "np.ceil(pdtrik(p, 6))",
                "np.exp(xlogy(k, 6) - 6 - gammaln(k + 1))",
            ),
            (
                "Binomial(40, 0.2)",
                "k",
                "bdtr(k, 40, 0.2)",
                "bdtrc(k, 40, 0.2)",
                "np.ceil(bdtrik(p, 40, 0.2))",
                "binom(40, k) * 0.2**k * 0.8 ** (40 - k)",
            ),
            (
                "Geometric(0.2)",
                "k",
                "1 - 0.8**k",
                "0.8**k",
                "np.ceil(np.log1p(-p) / math.log(0.8))",
                "(k > 0) * 0.25 * 0.8**k",
            ),
            (
                "NegativeBinomial(6, 2)",
                "k",
                "nbdtr(k, 2, 0.25)",
                "nbdtrc(k, 2, 0.25)",
                "np.ceil(nbdtrik(p, 2, 0.25))",
                "binom(k + 1, k) * 0.25**2 * 0.75**k",
            ),
            (
                "Discrete(range(20), shares)",
                "j",
                "up_to[np.searchsorted(values, j)]",
                "1 - up_to[np.searchsorted(values, j)]",
                "np.searchsorted(up_to, p)",
                "shares[np.searchsorted(values, j)]",
            ),
        ]:
            names = names | {
                "values": np.arange(20.0),
                "d": eval(model, {name: getattr(chigof, name) for name in chigof.__all__} | names),
            }
            for method, peer in zip(("cdf", "sf", "ppf", "pmf"), lines, strict=False):
                yield Job(
                    f"{model}, {case}", f"d.{method}({'p' if method == 'ppf' else point})", [peer], names
                )
    names = {"x": 4.6}
    yield Job("one number", "ti.chi2cdf(x, 1e99, 5)", ["chdtrc(5, x) - chdtrc(5, 1e99)"], names)
    yield Job("one number", "ti.display(x)", ["f'{x:.10g}'.lstrip('0').upper()"], names)
    yield Job("one number", "Normal(x, 2).mean", ["statistics.NormalDist(x, 2).mean"], names)


def other_containers(rng):
    """The less usual kinds of input, each through the calls that read it in a way of their own."""
    for n in (100, 1_000_000):
        x, counts = rng.normal(170, 7, n), rng.poisson(4, n)
        is_gap, words = rng.random(n) < 0.05, rng.choice(["red", "green", "blue", "amber"], n)
        for case, values, whole, plain in [
            ("tuple", tuple(x.tolist()), tuple(counts.tolist()), "np.array({})"),
            ("32-bit array", x.astype("f4"), counts.astype("i4"), "{}"),
            ("strided array", x.repeat(2)[::2], counts.repeat(2)[::2], "{}"),
            (
                "masked array",
                np.ma.array(x, mask=is_gap),
                np.ma.array(counts, mask=is_gap),
                "{}.compressed()",
            ),
            ("Polars Series", pl.Series(x), pl.Series(counts), "{}.to_numpy()"),
            ("Arrow array", pa.array(x), pa.array(counts), "{}.to_numpy()"),
        ]:
            case, names = f"{case} of {n:,}", {"x": values, "c": whole, "tally": chigof.Tally()}
            a, c = map(plain.format, "xc")
            yield Job(case, "chi2gof(x, emin=0)[2].chi2stat", [f"of_equal_width({a})"], names, 1e-2)
            yield Job(case, "Normal.fit(x).sd", [f"{a}.std(ddof=1)"], names, 1e-5)
            yield Job(case, "Poisson.fit(c).mean", [f"{c}.mean()"], names)
            yield Job(case, "tally.add(c) is tally", [f"np.bincount({c}) is not tally"], names)

        names = {"x": np.where(is_gap, np.nan, x), "c": counts, "f": rng.integers(1, 9, n)}
        peer = "of_equal_width(x[~np.isnan(x)])"
        yield Job(f"array of {n:,} with NaN", "chi2gof(x, emin=0)[2].chi2stat", [peer], names)
        yield Job(f"array of {n:,} with frequencies", "Poisson.fit(c, f).mean", ["c @ f / f.sum()"], names)

        for case, values, ours, *peers in [
            ("Polars Series of words", pl.Series(words), "x", "x.value_counts()"),
            ("Arrow array of words", pa.array(words), "x", "x.value_counts()"),
            ("iterator of words", words.tolist(), "iter(x)", "counter.update(iter(x))"),
            (
                "list of pairs",
                list(zip(words.tolist(), counts.tolist(), strict=True)),
                "x",
                "counter.update(x)",
            ),
            ("array of booleans", is_gap, "x", "np.bincount(x)"),
            ("range", range(n), "x", "counter.update(x)"),
            ("array of sparse integers", counts * 10**9, "x", "np.unique(x, return_counts=True)"),
        ]:
            names = {"x": values, "tally": chigof.Tally(), "counter": Counter()}
            peers = [f"{peer} is not tally" for peer in peers]
            yield Job(f"{case}, {n:,}", f"tally.add({ours}) is tally", peers, names)

        names = {"x": rng.chisquare(9, n), "df": rng.integers(1, 30, n)}
        yield Job(f"array of {n:,}, a df each", "chi2.sf(x, df)", ["chdtrc(df, x)"], names)
        yield Job(f"array of {n:,}, a df each", "chi2.cdf(x, df)", ["chdtr(df, x)"], names)

    for k in (6, 10_000):
        counts, edges = rng.poisson(50, k), np.arange(1.0, k)
        names = {"o": counts, "k": k, "edges": edges, "values": np.arange(k)}
        names |= {"b": chigof.Tally(edges).add(np.arange(k).repeat(counts))}
        names |= {"frame": pl.DataFrame({"label": [f"w{at}" for at in range(k)], "count": counts})}
        for ours, peer in {
            "gof(frame).pvalue": "chdtrc(k - 1, pearson(a := frame['count'].to_numpy(), a.mean()))",
            "b.test().pvalue": "chdtrc(k - 1, pearson(o, o.mean()))",
            "b + b is not b": "np.array_equal(edges, edges) and o + o is not b",
            "Tally(edges) is not b": "(np.diff(edges) > 0).all() and np.zeros(k, int) is not b",
            "Discrete(values, o) is not b": "o[values.argsort()].cumsum() / o.sum() is not b",
        }.items():
            yield Job(f"{k:,} classes", ours, [peer], names)


PARTS = [tables, results, samples, tallies, curves, other_containers]
