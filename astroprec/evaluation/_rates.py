"""The rates of smooth functions of time."""

from collections.abc import Callable, Hashable

import erfa
import numpy as np

from .._core import Array

# Two minutes: long enough to outweigh rounding, and short beside a fortnight
_STEPS = np.array([0, -120, 120]) / erfa.DAYSEC


def and_rate(
    jd1: Array, jd2: Array, function: Callable[..., Array], *args: Hashable
) -> Array:
    """Return ``function(jd1, jd2, *args)`` and its change a day, along a second axis.

    The function gets each date with its close neighbours, along a second axis, so that
    a `Series` need be summed only once for them all.
    """
    jd2 = jd2[:, np.newaxis] + _STEPS
    values = function(np.broadcast_to(jd1[:, np.newaxis], jd2.shape), jd2, *args)
    rate = (values[:, 2] - values[:, 1]).T / (jd2[:, 2] - jd2[:, 1])
    return np.stack([values[:, 0], rate.T], axis=1)
