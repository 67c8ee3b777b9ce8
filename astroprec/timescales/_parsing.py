"""Historical dates as astropy Time."""

from typing import Any

import numpy as np
from astropy.time import Time
from astropy.utils.masked import Masked

from .._core import Array, split_mask
from ._any_epoch import handed_out
from ._arguments import as_time
from ._calendars import calendar_name
from ._grammar import Reading, read_date
from ._iers import UTC_START
from ._instants import Instants
from ._validity import refuse_beyond_limit, year_span


def parse_time(text: Any, calendar: str = "auto") -> Time:
    """Read a date of any era, or an array of them.

    Parameters
    ----------
    text : str or array-like of str
        Dates such as ``"2560 BCE-06-21 22:00"``, ``"21 June 2560 BC"``,
        ``"2560 BCE"``, ``"AD 1054-07-04"``, ``"-2559-06-21"``,
        ``"2026-12-20T22:00:00+02:00"``, ``"J-10000"``, ``"JD 786554.5"``,
        ``"10,500 BC"``, ``"12 ka BP"`` or ``"now"``.
        1 BCE is the year 0. See :ref:`dates` for every form.
    calendar : {"auto", "julian", "gregorian"}, optional
        ``"auto"`` is Julian before 1582-10-15 and Gregorian from then.

    Returns
    -------
    `~astropy.time.Time`
        Epochs are in TT. Calendar and Julian dates are civil time at Greenwich:
        UTC from 1960 and UT1 before. They print as Julian dates, since astropy's
        calendar formats fail in the far past; `format_time` gives the date.
        Outside the IERS tables, they change scale by `delta_t`.

    Raises
    ------
    ValueError
        If the day does not exist or the form is ambiguous.

    Examples
    --------
    >>> import astroprec as ap
    >>> ap.parse_time("21 June 2560 BC")
    <Time object: scale='ut1' format='jd' value=786554.5>
    """
    calendar = calendar_name(calendar)
    if isinstance(text, Time):
        return text
    data, mask = split_mask(text)
    texts = np.array(data, dtype=object)
    if mask is not None:
        texts[mask] = "J2000" if mask.all() else texts[~mask].flat[0]

    known: dict[Any, int] = {}
    index = np.array([known.setdefault(item, len(known)) for item in texts.flat], int)
    readings = [_read(item, calendar) for item in known]
    jd1, jd2 = (np.array([row[part] for row in readings], float) for part in (0, 1))
    refuse_beyond_limit(year_span((jd1, jd2)), "The date")
    scale = _unify_scales(jd1, jd2, np.array([row.scale for row in readings], str))

    jd1, jd2 = (part[index].reshape(texts.shape) for part in (jd1, jd2))
    time = Time(
        jd1 if mask is None else Masked(jd1, mask=mask), jd2, format="jd", scale=scale
    )
    if readings and all(reading.is_epoch for reading in readings):
        time.format = "jyear_str"
    return handed_out(time)


def _read(text: Any, calendar: str) -> Reading:
    if isinstance(text, bytes):
        text = text.decode(errors="replace")
    if not isinstance(text, str):
        raise TypeError(
            f"text must be a string such as '2560 BCE' or 'J-2500', not {text!r}."
        )
    try:
        return read_date(text, calendar)
    except ValueError as reason:
        raise ValueError(f"Cannot read {str(text)!r} as a date: {reason}.") from None


def _unify_scales(jd1: Array, jd2: Array, scales: Array) -> str:
    """Bring the dates, in place, to the one scale that a Time can have."""
    distinct = {str(scale) for scale in scales}
    if len(distinct) <= 1:
        return distinct.pop() if distinct else "utc"
    if distinct == {"ut1", "utc"} and (jd1 + jd2 < UTC_START)[scales == "ut1"].all():
        # Before 1960, UTC is read as UT1.
        return "utc"
    for scale in distinct:
        rows = scales == scale
        time = Time(jd1[rows], jd2[rows], format="jd", scale=scale)
        jd1[rows], jd2[rows] = Instants(time).tt
    return "tt"


def read_time(value: Any, name: str = "time") -> Time:
    """Return a Time, reading any text with `parse_time`."""
    if not isinstance(value, Time):
        first = np.ravel(np.asarray(value, dtype=object))[:1]
        if isinstance(next(iter(first), ""), str | bytes):
            return parse_time(value)
    return as_time(value, name)
