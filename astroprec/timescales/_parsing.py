"""The reader of every argument that is a time."""

import reprlib
from typing import Any

import erfa
import numpy as np
from astropy.time import Time
from astropy.utils.exceptions import AstropyUserWarning

from .._core import Array, split_mask, stored_ut1_minus_utc, with_mask
from ..rotation import UTC_START
from ._any_epoch import as_any_epoch_time, new_time
from ._astropy_formats import read_with_astropy
from ._calendars import REFORM_DAY, calendar_name
from ._grammar import Reading, as_text, is_early_iso_date, read_date
from ._scales import Scales
from ._validity import refuse_beyond_limit, refuse_local_scale, warn_once, year_span

# A calendar for `as_time`: Gregorian for an ISO date, and "auto" for other text
_AS_ASTROPY = "as astropy"


def parse_time(text: Any, calendar: str = "auto") -> Time:
    """Read a date of any era, or an array of them.

    Parameters
    ----------
    text : str, `~astropy.time.Time`, date, or array-like of them
        Dates such as ``"2560 BCE-06-21 22:00"``, ``"21 June 2560 BC"``,
        ``"2560 BCE"``, ``"AD 1054-07-04"``, ``"-2559-06-21"``,
        ``"2026-12-20T22:00:00+02:00"``, ``"J-10000"``, ``"JD 786554.5"``,
        ``"10,500 BC"``, ``"12 ka BP"`` or ``"now"``.
        1 BCE is the year 0. See :ref:`dates` for every form. A Time keeps its
        format and scale. Python's and NumPy's dates are always Gregorian.
    calendar : {"auto", "julian", "gregorian"}, optional
        ``"auto"`` is Julian before 1582-10-15 and Gregorian from then.

    Returns
    -------
    `~astropy.time.Time`
        Epochs are in TT. Calendar and Julian dates are civil time at Greenwich:
        UTC from 1960 and UT1 before. They print as Julian dates, since astropy's
        calendar formats fail in the far past; ``.historical`` and `format_time` give
        the date. Outside the IERS tables, they change scale by `delta_t`.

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
    return _parse(text, calendar_name(calendar))


def _parse(value: Any, calendar: str) -> Time:
    if isinstance(value, Time):
        return as_any_epoch_time(value)
    items, mask = date_items(value)
    if items.size and not any(isinstance(x, str | bytes | Time) for x in items.flat):
        return as_any_epoch_time(_read_object(value))
    return read_items(items, mask, calendar)


def as_time(value: Any, name: str) -> Time:
    """Read an argument of a frame, or of a function that astropy has a twin of.

    This is `parse_time`, except that astropy's formats come first, and that an ISO date
    keeps astropy's calendar, the Gregorian, whatever holds it or follows it.
    """
    if isinstance(value, Time):
        refuse_local_scale(value, name)
        return value
    try:
        items, mask = date_items(value)
        time = _read_as_astropy_would(value, items, mask)
        if time is None:
            time = _parse(value, _AS_ASTROPY)
    except (TypeError, ValueError) as error:
        shown = reprlib.repr(value)
        raise ValueError(f"{name}={shown} is not a time. {error}") from error
    _warn_of_early_iso_date(items, time, name)
    return time


def _read_as_astropy_would(value: Any, items: Array, mask: Array | None) -> Time | None:
    """Return what astropy's own formats read in ``value``, or None if they cannot."""
    # Astropy would join a list of Times by its own Delta T.
    if any(isinstance(item, Time) for item in items.flat):
        return None
    if all(isinstance(item, str) for item in items.flat):
        # Astropy reads no text that is held as objects, as in pandas.
        value = with_mask(items.astype(str), mask)
    try:
        # Astropy would make NaN of an epoch that is too large for a float.
        with np.errstate(invalid="raise"):
            time, format_name = read_with_astropy(value)
    except (TypeError, ValueError, FloatingPointError):
        return None
    return None if format_name == "historical" else time


def _warn_of_early_iso_date(items: Array, time: Time, name: str) -> None:
    """Warn if an item was read as Gregorian, where `parse_time` takes it as Julian."""
    # Only text of 1582 or before needs a closer look.
    is_early = time.unmasked.jd1 < REFORM_DAY + erfa.DJY
    if not np.any(is_early):
        return
    for item in np.broadcast_to(items, time.shape)[is_early]:
        if isinstance(item, str | bytes) and is_early_iso_date(as_text(item)):
            warn_once([_gregorian_warning(name, as_text(item))], AstropyUserWarning)
            return


def _gregorian_warning(name: str, text: str) -> str:
    marked = f"write {f'AD {text}'!r} or " if text[:4].isdigit() else ""
    return (
        f"The {name} {text!r} is read in the Gregorian calendar here, as astropy reads "
        f"it, though that calendar began in 1582. For the Julian date, {marked}pass "
        f"astroprec.parse_time({text!r}). For the Gregorian one without this warning, "
        f"pass astroprec.parse_time({text!r}, 'gregorian')."
    )


def date_items(value: Any) -> tuple[Array, Array | None]:
    """Return an array of the single dates in ``value``, and any mask."""
    data, mask = split_mask(value)
    items = np.array(data, dtype=object)
    if mask is not None:
        # What lies under the mask may be unreadable, or on another scale.
        items[mask] = "J2000" if mask.all() else items[~mask].flat[0]
    return items, mask


def read_items(
    items: Array, mask: Array | None, calendar: str, default_scale: str | None = None
) -> Time:
    """Read the result of `date_items`."""
    if not all(isinstance(item, str | bytes) for item in items.flat):
        return _join(items, mask, calendar)
    # A column often repeats its dates, so each distinct text is read once.
    distinct: dict[Any, int] = {}
    index = [distinct.setdefault(item, len(distinct)) for item in items.flat]
    readings = [read_text(item, calendar, default_scale) for item in distinct]
    jd1 = np.array([reading.jd1 for reading in readings], float)
    jd2 = np.array([reading.jd2 for reading in readings], float)
    refuse_beyond_limit(year_span((jd1, jd2)), "The date")

    scales = np.array([reading.scale for reading in readings], str)
    scale = _common_scale(scales, jd1 + jd2)
    for own in set(scales.tolist()) - {scale}:
        rows = scales == own
        time = Time(jd1[rows], jd2[rows], format="jd", scale=own)
        jd1[rows], jd2[rows] = Scales(time).on_scale(scale)

    date = jd1[index].reshape(items.shape), jd2[index].reshape(items.shape)
    time = new_time(date, scale, mask)
    if readings and all(reading.is_epoch for reading in readings):
        time.format = "jyear_str"
    return as_any_epoch_time(time)


def read_text(text: Any, calendar: str, default_scale: str | None = None) -> Reading:
    """Read one date, or raise a ValueError that quotes it."""
    text = as_text(text)
    if calendar == _AS_ASTROPY:
        calendar = "gregorian" if is_early_iso_date(text) else "auto"
    try:
        return read_date(text, calendar, default_scale)
    except ValueError as reason:
        shown = text if len(text) < 80 else f"{text[:60]}..."
        raise ValueError(f"Cannot read {shown!r} as a date: {reason}.") from None


def _read_object(value: Any) -> Time:
    """Read dates that are not text, such as Python's and NumPy's."""
    try:
        time, _ = read_with_astropy(value)
    except (TypeError, ValueError) as error:
        if np.asarray(value).dtype.kind == "M":
            # Astropy reads NumPy's dates only if their years have four digits.
            return parse_time(np.datetime_as_string(value), "gregorian")
        raise TypeError(
            "A date's text must be a string such as '2560 BCE' or 'J-2500', not "
            f"{reprlib.repr(value)}. A Time or a datetime serves too."
        ) from error
    return time


def _common_scale(scales: Array, jd: Array) -> str:
    """Choose the one scale that a Time can have, whatever the order of its dates."""
    distinct = set(scales.tolist())
    if len(distinct) <= 1:
        return distinct.pop() if distinct else "utc"
    # Before 1960, a date that is labelled UTC is read as UT1.
    if distinct == {"ut1", "utc"} and (jd[scales == "ut1"] < UTC_START).all():
        return "utc"
    return "tt"


def _join(items: Array, mask: Array | None, calendar: str) -> Time:
    """Make one Time of items that are Times, or a mixture of Times and other dates."""
    times = [x if isinstance(x, Time) else _parse(x, calendar) for x in items.flat]
    if any(time.shape for time in times):
        raise ValueError("The times in a list must all have the same shape.")
    scales = np.array([time.scale for time in times])
    jd1, jd2 = np.transpose([(t.unmasked.jd1, t.unmasked.jd2) for t in times])

    places = [time.location for time in times]
    location = None
    if any(place is not None for place in places):
        if any(place is None for place in places):
            raise ValueError("Either all the times in a list have a location, or none.")
        location = np.stack(places)

    scale = _common_scale(scales, jd1 + jd2)
    joined = as_any_epoch_time(new_time((jd1, jd2), scale, location=location).copy())
    for row, time in enumerate(times):
        if time.scale != scale or time.masked or stored_ut1_minus_utc(time) is not None:
            # Assignment converts by our Delta T, and keeps a mask or a chosen Delta T.
            joined[row] = time
    if len({time.format for time in times}) == 1:
        joined.format, joined.precision = times[0].format, times[0].precision
    joined = joined.reshape(items.shape)
    if mask is not None:
        joined[mask] = np.ma.masked
    return joined
