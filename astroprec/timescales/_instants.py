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
    compact,
    complaint,
    days_from_j2000,
    shifted,
    stored_tdb_minus_tt,
    stored_ut1_minus_utc,
    union,
    with_mask,
)
from ..evaluation import CHUNK_ROWS, Take, evaluate, map_chunks
from ._arguments import as_time
from ._delta_t import delta_t_at, delta_t_at_ut1
from ._iers import UTC_START, rotation_table, tai_minus_utc, utc_is_known
from ._tdb import tdb_minus_tt
from ._validity import refuse_beyond_limit, warn_once, year_span

# Further from J2000, the powers of time in ERFA's series for TDB - TT swamp the
# 2 ms that it describes.
_TDB_SERIES_DAYS = 20_000 * erfa.DJY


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
    """Return UTC, which as in astropy is TAI before 1960."""
    tai = shifted(tt, -erfa.TTMTAI)
    modern = tai[0] + tai[1] >= UTC_START
    return _merge(modern, erfa.ufunc.taiutc(*only_where(modern, tai))[:2], tai)


def _tt_minus_utc(tt: JulianDate) -> Array:
    utc = utc_from_tt(tt)
    modern = utc[0] + utc[1] >= UTC_START
    return erfa.TTMTAI + np.where(modern, tai_minus_utc(only_where(modern, utc)), 0)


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
        """The value that the user set on the Time, NaN in the rows that have none."""
        if (stored := stored_ut1_minus_utc(self.time)) is None:
            return None
        seconds = _numbers(stored)[0]
        # Before there was UTC, so small a value cannot be meant to replace Delta T.
        unmeant = (self._given[0] + self._given[1] < UTC_START) & (np.abs(seconds) < 1)
        if not unmeant.all():
            # Astropy also stores what it looks up, which beyond its table is an end.
            unmeant |= np.isin(seconds, rotation_table().ends)
        return None if unmeant.all() else np.where(unmeant, np.nan, seconds)

    def _has_utc(self, date: JulianDate) -> Array:
        """Tell where UTC is tied to TT, by the tables or by the user."""
        known = utc_is_known(date[0] + date[1])
        if self._ut1_minus_utc is None:
            return known
        return known | ~np.isnan(self._ut1_minus_utc)

    @cached_property
    def _is_utc(self) -> Array:
        """Where a time labelled UTC can be taken at its word."""
        return self._has_utc(self._given)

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
        modern = given[0] + given[1] >= UTC_START
        tt = _tt_from_utc(only_where(known & modern, given))
        if not modern.all():
            tt = _merge(modern, tt, shifted(given, erfa.TTMTAI))
        return tt if known.all() else _merge(known, tt, self._tt_from_ut1())

    def _tt_from_tdb(self, tdb: JulianDate) -> JulianDate:
        return shifted(tdb, -self._tdb_minus_tt(tdb))

    def _tdb_minus_tt(self, date: JulianDate) -> Array:
        if (stored := stored_tdb_minus_tt(self.time)) is not None:
            return _numbers(stored)[0]
        near = np.abs(date[0] - erfa.DJ00) < _TDB_SERIES_DAYS
        jd1, jd2 = only_where(near, date)
        if (site := self.time.location) is None:
            seconds = evaluate(tdb_minus_tt, (jd1, jd2))
        else:
            x, y, z = (part.to_value(u.km) for part in site.geocentric)
            ut = (jd1 % 1 + jd2 - delta_t_at((jd1, jd2)) / erfa.DAYSEC + 0.5) % 1
            seconds = erfa.ufunc.dtdb(jd1, jd2, ut, np.arctan2(y, x), np.hypot(x, y), z)
        return np.where(near, seconds, 0.0)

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
        chosen = _tt_minus_utc(tt) - self._ut1_minus_utc
        return np.where(np.isnan(chosen), seconds, chosen)

    @cached_property
    def ut1(self) -> JulianDate:
        """UT1. Outside the IERS tables, a time labelled UTC is read as UT1."""
        if self.time.scale == "ut1":
            return self._given
        ut1 = shifted(self.tt, -self._delta_t_of(self.tt))
        if self.time.scale != "utc":
            return ut1
        known = self._is_utc
        if self._delta_t is None and known.any():
            table = rotation_table()
            days = days_from_j2000(*self.tt)
            tabulated = (days > table.days[0] - 1e-9) & (days < table.days[-1] + 1e-9)
            if self._ut1_minus_utc is not None:
                tabulated = tabulated | ~np.isnan(self._ut1_minus_utc)
            known = known & tabulated
        return ut1 if known.all() else _merge(known, ut1, self._given)

    def on_scale(self, scale: str) -> JulianDate:
        """Return the dates on any scale. Where there is no UTC, that is UT1."""
        if scale == "ut1":
            return self.ut1
        with np.errstate(invalid="ignore"):
            match scale:
                case "tai":
                    return shifted(self.tt, -erfa.TTMTAI)
                case "tcg":
                    return erfa.ufunc.tttcg(*self.tt)[:2]
                case "tdb":
                    return shifted(self.tt, self._tdb_minus_tt(self.tt))
                case "tcb":
                    return erfa.ufunc.tdbtcb(*self.on_scale("tdb"))[:2]
                case "utc":
                    return _merge(
                        self._has_utc(self.ut1), utc_from_tt(self.tt), self.ut1
                    )
        return self.tt

    def own_ut1_minus_utc(self) -> Array | None:
        """Return the ``delta_ut1_utc`` that carries the user's Delta T, if any."""
        if self._delta_t is None and self._ut1_minus_utc is None:
            return None
        seconds = _tt_minus_utc(self.tt) - self._delta_t_of(self.tt)
        return np.broadcast_to(np.nan_to_num(seconds), self.shape)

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
