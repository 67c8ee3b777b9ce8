"""Dates in astropy's own formats, read without ERFA's doubts about UTC."""

import datetime
import re
from typing import Any

import erfa
import numpy as np
from astropy.time import Time

from .._core import split_mask, with_mask


def read_with_astropy(value: Any) -> tuple[Time, str]:
    """Return ``Time(value)``, and the name of the format that read it.

    ERFA warns of a "dubious year" for UTC before 1960 or far ahead. We read such a
    date as UT1, so the warning does not apply.
    """
    items = np.asarray(value)
    if items.dtype == object and any(type(x) is datetime.date for x in items.flat):
        value = items = np.vectorize(_with_midnight, otypes=[object])(items)
    if not _has_dubious_year(items):
        time = Time(value)
        return time, time.format

    # A filter on the warning would not be safe in threads. So the clock is read as TT,
    # and its fields are then converted as UTC by the ufunc, which does not warn.
    if items.dtype.kind in "SU":
        value = with_mask(np.char.rstrip(items.astype(str), "Z"), split_mask(value)[1])
    clock = Time(value, scale="tt")
    if clock.format == "historical":
        return Time(value), clock.format
    fields = clock.unmasked.ymdhms
    jd1, jd2, _ = erfa.ufunc.dtf2d(
        b"UTC", *(fields[name] for name in fields.dtype.names)
    )
    # In a calendar format, the result would warn again when it was printed.
    time = Time(with_mask(jd1, split_mask(clock.jd1)[1]), jd2, format="jd", scale="utc")
    return time, clock.format


def _with_midnight(item: Any) -> Any:
    """Turn a date, which astropy does not read, into a datetime."""
    if type(item) is datetime.date:
        return datetime.datetime.combine(item, datetime.time())
    return item


def _has_dubious_year(items: Any) -> bool:
    beginnings = np.unique(items.astype(str).astype("U8"))
    matches = [re.match(r"[+-]?\d+(?=[-:])", text) for text in beginnings]
    years = np.array([int(match[0]) for match in matches if match], np.int32)
    _, status = erfa.ufunc.dat(years, 1, 1, 0.0)
    return bool((status == 1).any())
