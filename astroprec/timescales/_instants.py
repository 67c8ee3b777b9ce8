"""From astropy's Time to TT and UT1, at any epoch.

Astropy converts through UTC, which ERFA doubts outside a few decades and refuses
before the year -4799. Nothing here does.
"""

from functools import cached_property
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time
from astropy.utils.masked import get_data_and_mask

from .._core import (
    Array,
    JulianDate,
    Model,
    as_quantity,
    as_time,
    compact,
    complaint,
    days_from_j2000,
    shifted,
    stored_ut1_minus_utc,
    union,
    with_mask,
)
from ..evaluation import CHUNK_ROWS, Take, evaluate, map_chunks
from ._delta_t import delta_t_at, delta_t_at_ut1
from ._iers import UTC_START, rotation_table, tai_minus_utc, utc_is_known
from ._validity import refuse_beyond_limit, warn_once, year_span

# Further from J2000, the powers of time in ERFA's series for TDB - TT swamp the
# 2 ms that it describes.
_TDB_SERIES_DAYS = 20_000 * erfa.DJY


def tdb_minus_tt(jd1: Array, jd2: Array) -> Array:
    """Return the geocentric TDB - TT in seconds."""
    return erfa.ufunc.dtdb(jd1, jd2, 0.0, 0.0, 0.0, 0.0)


def only_where(selected: Array, date: JulianDate) -> JulianDate:
    """Put J2000 in the other rows, for ERFA routines that would refuse them."""
    if selected.all():
        return date
    return np.where(selected, date[0], erfa.DJ00), np.where(selected, date[1], 0.0)


def _tt_from_utc(utc: JulianDate) -> JulianDate:
    def convert(take: Take) -> JulianDate:
        return shifted(erfa.ufunc.utctai(*map(take, utc))[:2], erfa.TTMTAI)

    if max(utc[0].size, utc[1].size) <= CHUNK_ROWS:
        return convert(Take())
    jd1, jd2 = map_chunks(convert, np.broadcast(*utc).shape, [(), ()])
    return jd1, jd2


def utc_from_tt(tt: JulianDate) -> JulianDate:
    """Return UTC, for dates from 1960."""
    return erfa.ufunc.taiutc(*shifted(tt, -erfa.TTMTAI))[:2]


def _numbers(values: Any) -> tuple[Array, Array | None]:
    """Return plain values without broadcast axes, NaN where masked, and the mask."""
    if isinstance(values, float):
        return np.array(values), None
    data, mask = get_data_and_mask(values)
    data = compact(data)
    if mask is None:
        return data, None
    mask = compact(mask)
    return np.where(mask, np.nan, data), mask


class Instants:
    """A time argument, unwrapped.

    The dates are NaN where the time is masked, and lack the axes along which it
    was only broadcast.
    """

    def __init__(self, time: Any, name: str = "time", delta_t: Any = None) -> None:
        self.time = time = as_time(time, name)
        self.shape = time.shape
        jd1, self.mask = _numbers(time.jd1)
        self._given: JulianDate = (jd1, _numbers(time.jd2)[0])
        self.span = year_span(self._given)
        refuse_beyond_limit(self.span, name)

        self._delta_t: Array | None = None
        if delta_t is not None:
            seconds = as_quantity(delta_t, u.s, "delta_t").value
            self.shape = np.broadcast_shapes(self.shape, np.shape(seconds))
            self._delta_t, mask = _numbers(seconds)
            self.mask = union([self.mask, mask])

    def arguments(self) -> tuple[Time, u.Quantity | None]:
        """Return the time and the Delta T that were given."""
        if self._delta_t is None:
            return self.time, None
        return self.time, self.expand(self._delta_t) << u.s

    @cached_property
    def _ut1_minus_utc(self) -> Array | None:
        """The value that was set on the Time, if any."""
        value = stored_ut1_minus_utc(self.time)
        return None if value is None else _numbers(value)[0]

    @cached_property
    def _is_utc(self) -> Array:
        """Where a time labelled UTC can be taken at its word."""
        jd = self._given[0] + self._given[1]
        return utc_is_known(jd) | (self._ut1_minus_utc is not None and jd >= UTC_START)

    @cached_property
    def tt(self) -> JulianDate:
        """Terrestrial Time."""
        given = self._given
        match self.time.scale:
            case "tt":
                return given
            case "tai":
                return shifted(given, erfa.TTMTAI)
            case "tcg":
                with np.errstate(invalid="ignore"):
                    return erfa.ufunc.tcgtt(*given)[:2]
            case "tcb":
                with np.errstate(invalid="ignore"):
                    return self._tt_from_tdb(erfa.ufunc.tcbtdb(*given)[:2])
            case "tdb":
                return self._tt_from_tdb(given)
            case "ut1":
                return self._tt_from_ut1()
        known = self._is_utc
        tt = _tt_from_utc(only_where(known, given))
        return tt if known.all() else _merge(known, tt, self._tt_from_ut1())

    def _tt_from_tdb(self, tdb: JulianDate) -> JulianDate:
        near = np.abs(tdb[0] - erfa.DJ00) < _TDB_SERIES_DAYS
        if (site := self.time.location) is None:
            seconds = evaluate(tdb_minus_tt, only_where(near, tdb))
        else:
            jd1, jd2 = only_where(near, tdb)
            x, y, z = (part.to_value(u.km) for part in site.geocentric)
            ut = (jd1 % 1 + jd2 - delta_t_at((jd1, jd2)) / erfa.DAYSEC + 0.5) % 1
            seconds = erfa.ufunc.dtdb(jd1, jd2, ut, np.arctan2(y, x), np.hypot(x, y), z)
        return shifted(tdb, np.where(near, -seconds, 0.0))

    def _tt_from_ut1(self) -> JulianDate:
        if self._delta_t is not None:
            return shifted(self._given, self._delta_t)
        tt = shifted(self._given, delta_t_at_ut1(self._given))
        if self._ut1_minus_utc is None:
            return tt
        return shifted(self._given, self._delta_t_of(tt))

    def _delta_t_of(self, tt: JulianDate) -> Array:
        if self._delta_t is not None:
            return self._delta_t
        seconds = delta_t_at(tt)
        if self._ut1_minus_utc is None:
            return seconds
        modern = tt[0] + tt[1] >= UTC_START
        leap_seconds = tai_minus_utc(utc_from_tt(only_where(modern, tt)))
        chosen = erfa.TTMTAI + leap_seconds - self._ut1_minus_utc
        return np.where(modern, chosen, seconds)

    @cached_property
    def ut1(self) -> JulianDate:
        """UT1. Outside the IERS tables, a time labelled UTC is read as UT1."""
        if self.time.scale == "ut1":
            return self._given
        ut1 = shifted(self.tt, -self._delta_t_of(self.tt))
        if self.time.scale != "utc":
            return ut1
        known = self._is_utc
        if self._delta_t is None and self._ut1_minus_utc is None and known.any():
            table = rotation_table()
            days = days_from_j2000(*self.tt)
            known = known & (days > table.days[0] - 1e-9)
            known = known & (days < table.days[-1] + 1e-9)
        return ut1 if known.all() else _merge(known, ut1, self._given)

    @cached_property
    def delta_t_rate(self) -> Array:
        """The rate of Delta T, zero if the user fixed its value."""
        if self._delta_t is not None or self._ut1_minus_utc is not None:
            return np.zeros(())
        later, earlier = (delta_t_at(shifted(self.tt, step)) for step in (60, -60))
        return np.asarray((later - earlier) / 120)

    def years(self) -> Array:
        """Return the dates as Julian epochs on their own scale, like `span`."""
        return 2000 + days_from_j2000(*self._given) / erfa.DJY

    def complaints(self, *models: Model) -> list[str | None]:
        """Return what there is to say against using ``models`` at these dates."""
        return [complaint(model, self.span) for model in models]

    def check(self, *models: Model) -> None:
        """Warn if a date is outside the years of one of ``models``."""
        warn_once(self.complaints(*models))

    def expand(self, values: Array, core_ndim: int = 0) -> Array:
        """Return a new array with the shape and mask of the time argument."""
        core_shape = values.shape[values.ndim - core_ndim :]
        values = np.broadcast_to(values, self.shape + core_shape).copy()
        return with_mask(values, self.mask, core_ndim)

    def angle(self, radians: Array, core_ndim: int = 0) -> u.Quantity:
        """Return ``radians`` expanded, in arcseconds."""
        return self.expand(np.asarray(radians * erfa.DR2AS), core_ndim) << u.arcsec


def _merge(condition: Array, first: JulianDate, second: JulianDate) -> JulianDate:
    return (
        np.where(condition, first[0], second[0]),
        np.where(condition, first[1], second[1]),
    )


def saved_exactly(time: Time) -> Time:
    """Return ``time`` marked so that ECSV stores both parts of its Julian date.

    By default ECSV stores the printed value, which for an epoch is hours off.
    """
    if time.shape and time.info.serialize_method["ecsv"] != "jd1_jd2":
        methods = time.info.serialize_method | {"ecsv": "jd1_jd2"}
        time = time.replicate()
        time.info.serialize_method = methods
    return time


def delta_t(time: Any) -> u.Quantity:
    """Return Delta T = TT - UT1, the lag of the Earth's rotation.

    The value comes from the IERS tables where they reach, from the splines of
    Morrison et al. (2021) back to the year -720, and from their long-term
    parabola beyond. The pieces are joined without a jump.

    Parameters
    ----------
    time : `~astropy.time.Time` or what it accepts
        The dates, on any time scale.

    Returns
    -------
    `~astropy.units.Quantity`
        Delta T in seconds. See :ref:`delta-t` for its uncertainty.

    Examples
    --------
    >>> import astroprec as ap
    >>> print(f"{ap.delta_t('J-2500').to('hour'):.1f}")
    16.8 h
    """
    instants = Instants(time)
    return instants.expand(delta_t_at(instants.tt)) << u.s
