"""The rates of smooth functions of time, by central differences."""

from collections.abc import Callable, Hashable

import erfa
import numpy as np

from .._core import Array

# The date itself, and two minutes before and after it. That is long enough to outweigh
# rounding, and short beside the fortnightly term of nutation.
_OFFSET_DAYS = np.array([0, -120, 120]) / erfa.DAYSEC


def and_rate(
    jd1: Array, jd2: Array, function: Callable[..., Array], *args: Hashable
) -> Array:
    """Return ``function(jd1, jd2, *args)`` and its change per day.

    In the result, ``[:, 0]`` is the value and ``[:, 1]`` is the rate. ``function`` is
    called with dates of shape (date, 3): each date, and its two close neighbours. Given
    that shape, a `Series` is summed only once for all three.
    """
    jd2 = jd2[:, np.newaxis] + _OFFSET_DAYS
    jd1 = np.broadcast_to(jd1[:, np.newaxis], jd2.shape)
    value, before, after = function(jd1, jd2, *args).swapaxes(0, 1)
    # This is the interval after rounding, which is the one that the function saw.
    interval = jd2[:, 2] - jd2[:, 1]
    # Transposing puts the dates on the last axis, where they broadcast.
    rate = ((after - before).T / interval).T
    return np.stack([value, rate], axis=1)
