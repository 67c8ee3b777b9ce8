"""The reader of every argument that is a year. The year 0 is 1 BCE."""

import datetime
import re
from typing import Any

import erfa
import numpy as np
from astropy.time import Time
from astropy.utils.exceptions import AstropyUserWarning

from .._core import Array, extremes, split_mask
from ._calendars import calendar_date, calendar_name, day_number
from ._grammar import as_text, tidy_date
from ._parsing import read_text
from ._validity import refuse_beyond_limit, warn_once

_WHOLE_NUMBER = re.compile(r"[+-]?(\d{1,15}|\d{1,3}(,\d{3}){1,4})")
# The formats in which astropy writes a date in the Gregorian calendar
_GREGORIAN_FORMATS = (
    *("iso", "isot", "fits", "yday", "ymdhms"),
    *("datetime", "datetime64", "decimalyear"),
)
# In years and days: rounding may put the start of a year this much before itself.
_ROUNDING = 1e-9


def read_years(value: Any, name: str, calendar: str = "auto") -> Array:
    """Return whole years, each as the user wrote it, in whatever calendar or scale."""
    calendar = calendar_name(calendar)
    if isinstance(value, range) and value:
        # Check the ends first, as a huge range would not fit in memory.
        read_years([value[0], value[-1]], name)
    data, mask = split_mask(value)
    if np.any(mask):
        raise ValueError(f"{name} has a masked value; leave it out.")

    if isinstance(data, Time):
        years = _years_of_time(data, name, calendar)
    elif getattr(data, "dtype", np.dtype(object)).kind == "M":
        years = np.asarray(data, "datetime64[Y]").astype(int) + 1970
    else:
        items = np.array(data, dtype=object)
        found = [_year_of(item, name, calendar) for item in items.flat]
        years = np.reshape(np.array(found, float), items.shape)
    refuse_beyond_limit(extremes(years.astype(float)), name)
    return years.astype(int)


def read_year_range(value: Any, name: str) -> tuple[int, int]:
    """Return the first and last of two or more years."""
    years = read_years(value, name)
    if years.ndim != 1 or len(years) < 2:
        raise ValueError(
            f"{name} must be a first and a last, like (-3000, -2000), not {value!r}."
        )
    # "3000 to 2000 BC" gives the era once, but here each year has its own.
    first, second = (tidy_date(str(item)) for item in list(value)[:2])
    first_has_no_era = _WHOLE_NUMBER.fullmatch(first) and years[0] > 0
    second_is_bc = "b" in second and years[1] < 1
    if first_has_no_era and second_is_bc:
        warning = (
            f"The year {first} has no era, so it is read as AD {first}. If it is "
            f"BC too, write '{first} BC'."
        )
        warn_once([warning], AstropyUserWarning)
    return int(years.min()), int(years.max())


def new_years_day(years: Array, calendar: str = "auto") -> Time:
    """Return the midnight at Greenwich with which each year begins."""
    calendar = calendar_name(calendar)
    days = [day_number(int(year), 1, 1, calendar) - 0.5 for year in years.flat]
    return Time(np.reshape(days, years.shape), format="jd", scale="ut1")


def _year_of(item: Any, name: str, calendar: str) -> float:
    if isinstance(item, str | bytes):
        if _WHOLE_NUMBER.fullmatch(text := tidy_date(as_text(item))):
            return int(text.replace(",", ""))
        return read_text(item, calendar).year
    if isinstance(item, Time):
        return float(_years_of_time(item, name, calendar))
    if isinstance(item, datetime.date):
        return item.year
    if isinstance(item, np.datetime64):
        return int(read_years(item, name))
    is_number = isinstance(item, int | float | np.integer | np.floating)
    if is_number and not isinstance(item, bool) and item % 1 == 0:
        # An integer can be too large for a float; it is then beyond the limit anyway.
        return float(min(max(item, -1e300), 1e300))
    raise ValueError(
        f"{name} must be whole numbers, with 0 for 1 BCE, or text such as '432 BCE', "
        f"not {item!r}."
    )


def _years_of_time(time: Time, name: str, calendar: str) -> Array:
    """Return the years that a Time shows in its own format, on its own scale."""
    if np.any(time.mask):
        raise ValueError(f"{name} has a masked value; leave it out.")
    jd1, jd2 = np.asarray(time.jd1), np.asarray(time.jd2)
    if time.format.startswith(("jyear", "byear")):
        to_epoch = erfa.epj if time.format.startswith("j") else erfa.epb
        return np.asarray(np.floor(to_epoch(jd1, jd2) + _ROUNDING))
    if time.format in _GREGORIAN_FORMATS:
        calendar = "gregorian"
    elif time.format == "historical":
        calendar = "auto"
    days = np.floor(jd1) + np.floor(jd1 % 1 + jd2 + 0.5 + _ROUNDING)
    years = [calendar_date(int(day), calendar)[0] for day in days.flat]
    return np.reshape(np.array(years, float), days.shape)
