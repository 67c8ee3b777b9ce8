"""The reader of every argument that is a time."""

import re
from typing import Any

import erfa
import numpy as np
from astropy.time import Time

from .._core import split_mask, with_mask


def as_time(value: Any, name: str) -> Time:
    """Return ``value`` as a Time on one of the Earth's time scales."""
    if not isinstance(value, Time):
        try:
            value = _new_time(value)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"{name}={value!r} is not a time. Give a Time, an epoch such as "
                "'J-2500', or a historical date as astroprec.parse_time('2560 BCE')."
            ) from error
    if value.scale == "local":
        raise ValueError(
            f"{name} is on the 'local' time scale, which is tied to no other. "
            "Give it in TT, TDB, UT1 or UTC."
        )
    return value


def _new_time(value: Any) -> Time:
    """Make a Time without ERFA's doubts about UTC, which we do not rely on."""
    items = np.asarray(value)
    if not items.size or isinstance(items.flat[0], Time):
        return Time(value)
    starts = (
        re.match(r"[+-]?\d+(?=[-:])", text)
        for text in np.unique(items.astype(str).astype("U8"))
    )
    years = np.array([int(start[0]) for start in starts if start], np.int32)
    if not (erfa.ufunc.dat(years, 1, 1, 0.0)[1] == 1).any():
        return Time(value)
    # Filtering the warning would not be safe in threads, so the clock is read as TT.
    if items.dtype.kind in "SU":
        value = with_mask(np.char.rstrip(items.astype(str), "Z"), split_mask(value)[1])
    clock = Time(value, scale="tt")
    fields = clock.unmasked.ymdhms
    jd1, jd2, _ = erfa.ufunc.dtf2d(
        b"UTC", *(fields[name] for name in fields.dtype.names)
    )
    # As a calendar date, it would warn when printed.
    return Time(with_mask(jd1, split_mask(clock.jd1)[1]), jd2, format="jd", scale="utc")
