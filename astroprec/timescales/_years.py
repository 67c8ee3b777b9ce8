"""Calendar years as arguments, with a year 0."""

from typing import Any

import numpy as np
from astropy.time import Time

from .._core import Array, split_mask
from ._calendars import calendar_date, day_number
from ._instants import Instants
from ._parsing import read_time
from ._validity import extremes, refuse_beyond_limit


def read_years(value: Any, name: str) -> Array:
    """Return whole years, from numbers or from the dates that text or a Time gives."""
    if isinstance(value, Time) or np.asarray(value).dtype.kind in "SU":
        instants = Instants(read_time(value, name))
        if instants.time.format in ("jyear", "jyear_str"):
            value = np.floor(instants.expand(instants.years()) + 1e-9)
        else:
            jd1, jd2 = instants.ut1
            days = np.nan_to_num(np.floor(jd1 + jd2 + 0.5))
            found = [calendar_date(int(day), "auto")[0] for day in days.flat]
            value = instants.expand(np.reshape(found, days.shape))
    years, mask = split_mask(value)
    years = np.asarray(years)
    is_whole = years.dtype.kind in "iuf" and (years == np.floor(years)).all()
    if not is_whole or np.any(mask):
        raise ValueError(
            f"{name} must be whole numbers, with 0 for 1 BCE, or text such as "
            f"'432 BCE', not {value!r}."
        )
    refuse_beyond_limit(extremes(years.astype(float)), name)
    return years.astype(int)


def new_years_day(years: Array) -> Time:
    """Return the midnight at Greenwich with which each year begins."""
    days = [day_number(int(year), 1, 1, "auto") - 0.5 for year in years.flat]
    return Time(np.reshape(days, years.shape), format="jd", scale="ut1")
