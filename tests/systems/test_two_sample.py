"""two_sample: the test of homogeneity."""

import pickle
from collections import Counter

import chigof
import numpy as np
import pandas as pd
import pytest
from chigof import (
    DroppedWarning,
    LowCountWarning,
    two_sample,
)
from scipy import stats
from support import close


@pytest.mark.parametrize("seed", range(10))
def test_two_samples_against_scipy(seed):
    rng = np.random.default_rng(seed)
    table = rng.integers(30, 300, (2, rng.integers(2, 9))) * [[1], [rng.integers(1, 9)]]
    peer, result = stats.chi2_contingency(table, correction=False), two_sample(*table)
    e, n = peer.expected_freq, table.sum()
    assert tuple(result) == close((peer.statistic, peer.dof, peer.pvalue), 1e-10)
    assert result.expected == close(e[0])
    assert result.contributions == close(((table - e) ** 2 / e).sum(axis=0), 1e-9)
    errors = np.sqrt(e[0] * (1 - table[0].sum() / n) * (1 - table.sum(axis=0) / n))
    assert result.adjusted_residuals == close((table[0] - e[0]) / errors, 1e-9)
    assert result.effect_size == close(stats.contingency.association(table, correction=False), 1e-11)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


@pytest.mark.parametrize("kind", [dict, Counter, pd.Series])
def test_a_label_missing_from_either_sample_counts_0(kind):
    result = two_sample(kind({"a": 20, "b": 30}), kind({"c": 25, "b": 15}))
    assert (result.labels, tuple(result)) == (["a", "b", "c"], tuple(two_sample([20, 30, 0], [0, 15, 25])))
    assert "total = 50 and 40" in result.summary()


def test_two_samples_warn_of_either_side():
    with pytest.warns(LowCountWarning, match="collect more data"):
        two_sample([500, 500], [3, 4])
    with pytest.warns(DroppedWarning):
        assert two_sample([20, 0, 30], [25, 0, 25]).df == 1


def test_two_samples_with_no_label_in_common():
    with pytest.warns(chigof.ReadingWarning, match="no label in common"):
        assert chigof.two_sample({"a": 40, "b": 50}, {"A": 41, "B": 52}).df == 3
