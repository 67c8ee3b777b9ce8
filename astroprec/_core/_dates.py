"""Arithmetic on two-part Julian dates."""

import math

import erfa
import numpy as np

from ._types import Array, JulianDate

# Rounding in a change of time scale is below this nanosecond.
SAME_TIME_DAYS = 1e-14


def days_from_j2000(jd1: Array, jd2: Array) -> Array:
    """Return the days from J2000, adding the parts in the order that keeps digits."""
    return (jd1 - erfa.DJ00) + jd2


def days_apart(one: JulianDate, other: JulianDate) -> Array:
    """Return the size of the interval between two dates."""
    return np.abs((one[0] - other[0]) + (one[1] - other[1]))


def centuries(jd1: Array, jd2: Array) -> Array:
    """Return the Julian centuries from J2000, which the formulae call t."""
    return days_from_j2000(jd1, jd2) / erfa.DJC


def extremes(values: Array) -> tuple[float, float]:
    """Return the least and greatest numbers, or (inf, -inf) if there are none."""
    # For a single number, NumPy's search would cost more than all the rest.
    if values.ndim == 0 and not math.isnan(number := float(values)):
        return number, number
    return (
        float(np.fmin.reduce(values, axis=None, initial=np.inf)),
        float(np.fmax.reduce(values, axis=None, initial=-np.inf)),
    )


def shifted(date: JulianDate, seconds: Array | float) -> JulianDate:
    """Return ``date`` plus ``seconds``."""
    return date[0], np.asarray(date[1] + seconds / erfa.DAYSEC)
