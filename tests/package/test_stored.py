"""What a released version pickled, by the names of its modules, still opens."""

import pickle

import chigof
import pytest
from support import DATA, close


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((DATA / "values-1.pickle").read_bytes())


def test_results(stored):
    assert stored["stats"]._asdict() == {
        "chi2stat": 0,
        "df": 3,
        "edges": [0, 24.75, 49.5, 74.25, 99],
        "O": [25] * 4,
        "E": [25] * 4,
    }
    assert (stored["divergence"].statistic, stored["divergence"].pvalue) == close((4, 0.04550026389635842))
    assert (stored["nag"].chisq, stored["nag"].eval, stored["nag"].ifail) == (10, [20, 20], 0)
    assert (stored["result"].labels, stored["result"].contributions) == (["a", "b"], [2, 2])
    assert type(stored["stats"]) is type(chigof.chi2gof(range(100))[2])
    assert type(stored["divergence"]) is type(chigof.chisquare([1, 2]))


def test_errors_and_warnings(stored):
    assert isinstance(stored["nag error"], chigof.GofError)
    assert (stored["nag error"].ifail, str(stored["nag error"])[:11]) == (1, "ifail = 1: ")
    assert str(stored["error"]) == "ERR:DIM MISMATCH: observed has 3 counts, expected has 2"
    assert len(stored["warnings"]) == 7
    for warning in stored["warnings"]:
        assert isinstance(warning, chigof.GofWarning)
        assert type(warning).__name__ == f"{warning}Warning"


def test_distributions_and_functions(stored):
    assert [each.nparams for each in stored["distributions"]] == [2, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0]
    assert stored["distributions"][0] == chigof.Normal.fit([1, 2, 3])
    assert stored["distributions"][-1] == chigof.Discrete([1, 2], [3, 1])
    assert stored["functions"] == [
        *(chigof.gof, chigof.chi2gof, chigof.chisquare, chigof.power_divergence, chigof.fit_test),
        *(chigof.chi2.sf, chigof.ti.gof_test, chigof.nag.g08cgf, chigof.nag.frequencies),
    ]
