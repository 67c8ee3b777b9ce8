"""The table of polynomial pieces."""

import numpy as np
import pytest

from astroprec.astrometry._pieces import Pieces

X = np.concatenate([np.linspace(-1, 1, 100_001), 0.3 + np.linspace(-1e-6, 1e-6, 1001)])


@pytest.mark.parametrize(
    "function",
    [
        np.exp,
        lambda x: np.abs(x - 0.3),
        lambda x: np.sin(x) + 1e-9 * (x > 0.3),
        lambda x: np.sin(3000 * x),
    ],
    ids=["smooth", "kink", "jump", "too quick"],
)
def test_equals_the_function(function):
    assert np.abs(Pieces(function, 1e-13)(X) - function(X)).max() < 2e-13


def test_calls_the_function_only_beside_a_kink():
    asked = []

    def function(x):
        asked.append(x)
        return np.abs(x - 0.3)

    table = Pieces(function, 1e-13)
    asked.clear()
    with np.errstate(invalid="ignore"):
        assert np.isnan(table(np.append(X, np.nan))[-1])
    assert np.abs(np.concatenate(asked) - 0.3).max() < 2e-7
