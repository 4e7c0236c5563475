"""A hypothesis that seems to leave out classes gets a warning, and keeps its result."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from chigof import ReadingWarning, Tally, TotalsWarning, gof
from support import close

ROLLS = [1, 2, 4, 5, 6] * 20


def test_probabilities_that_leave_much_out():
    with pytest.warns(TotalsWarning, match=r"sum to 0\.3;"):
        assert gof([30, 10], [0.2, 0.1]).statistic == close(1.25)


@pytest.mark.parametrize("weights", [[0.33] * 3, [1, 1, 2], [0.5, 0.5, 1], [20, 10, 30]])
def test_rounded_probabilities_and_ratios_get_no_warning(weights):
    assert gof([30, 10, 60], weights).df == 2


@pytest.mark.parametrize(
    "call",
    [
        lambda: gof(Counter(ROLLS)),
        lambda: gof(pd.Series(ROLLS).value_counts()),
        lambda: Tally().add(ROLLS).test(),
        lambda: Tally().add(np.array(ROLLS)).test(),
    ],
)
def test_an_integer_that_never_occurred_is_named(call):
    with pytest.warns(ReadingWarning, match="not tested: 3;"):
        assert call().df == 4


def test_a_hash_that_fills_only_the_even_buckets():
    with pytest.warns(ReadingWarning, match="1, 3, 5.* more"):
        Tally().add(np.arange(5000) % 32 * 2).test()


def test_labels_that_are_plainly_not_a_range_get_no_warning():
    assert gof(Counter([10, 20, 50, 100] * 20)).df == 3
    assert gof({1: 20, 2: 18, 5: 22}).df == 2
    assert Tally().add([1, 2, 4] * 20).test([1, 1, 1]).df == 2


def test_the_command_suggests_a_range(run):
    content = "\n".join(map(str, ROLLS))
    assert "discrete(1..6)" in run(content, "tally", "FILE")[1]
    result, messages = run(content, "fit", "discrete(1..6)", "FILE")
    assert (result["statistic"], result["df"], messages) == (close(20), 5, "")
