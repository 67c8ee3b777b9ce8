"""From astropy's Time to TT, UT1 and the other time scales, at any epoch.

Astropy converts through UTC, which ERFA doubts outside a few decades and refuses
before the year -4799. Here, TT and UT1 are joined by Delta T instead, and a date that
is labelled UTC where there is no UTC is read as UT1.
"""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time
from astropy.utils.masked import get_data_and_mask

from .._core import (
    Array,
    JulianDate,
    as_quantity,
    compact,
    days_from_j2000,
    shifted,
    stored_tdb_minus_tt,
    stored_ut1_minus_utc,
    union,
)
from ..evaluation import CHUNK_ROWS, Take, cached_property, evaluate, map_chunks
from ._delta_t import delta_t_at, delta_t_at_ut1
from ._iers import UTC_START, rotation_table, tai_minus_utc, utc_is_known
from ._stored_delta_t import is_stated
from ._tdb import tdb_minus_tt
from ._validity import refuse_beyond_limit, refuse_local_scale, year_span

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
    return merged(modern, erfa.ufunc.taiutc(*only_where(modern, tai))[:2], tai)


def tt_minus_utc(tt: JulianDate) -> Array:
    """Return TT - UTC in seconds."""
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


class Scales:
    """The dates of a Time on each time scale, as two-part Julian dates.

    The dates are NaN where the time is masked, and lack the axes along which it
    was only broadcast. ``name`` is for errors, and ``delta_t`` replaces our Delta T.
    """

    def __init__(self, time: Time, name: str = "time", delta_t: Any = None) -> None:
        refuse_local_scale(time, name)
        self.time, self.shape = time, time.shape
        jd1, self.mask = _numbers(time.jd1)
        self.given: JulianDate = (jd1, _numbers(time.jd2)[0])
        self.span = year_span(self.given)
        refuse_beyond_limit(self.span, name)

        self._delta_t: Array | None = None
        if delta_t is not None:
            seconds = as_quantity(delta_t, u.s, "delta_t").value
            self.shape = np.broadcast_shapes(self.shape, np.shape(seconds))
            self._delta_t, mask = _numbers(seconds)
            self.mask = union([self.mask, mask])
            self._allow_for(self._delta_t, f"With that delta_t, {name}")

        self._ut1_minus_utc = self._stated_ut1_minus_utc()
        if self._ut1_minus_utc is not None and delta_t is None:
            self._allow_for(-self._ut1_minus_utc, f"With that delta_ut1_utc, {name}")

    def _allow_for(self, delta_t: Array, name: str) -> None:
        """Apply the limits on dates to where the user's Delta T puts TT or UT1."""
        if self.time.scale not in ("ut1", "utc"):
            refuse_beyond_limit(year_span(shifted(self.given, -delta_t)), name)
            return
        # The models run on TT, so their years must hold it too.
        first, last = year_span(shifted(self.given, delta_t))
        refuse_beyond_limit((first, last), name)
        self.span = min(self.span[0], first), max(self.span[1], last)

    def _stated_ut1_minus_utc(self) -> Array | None:
        """Return the Time's ``delta_ut1_utc``, NaN in rows where none was meant."""
        stored = stored_ut1_minus_utc(self.time)
        if stored is None:
            return None
        seconds = _numbers(stored)[0]
        is_meant = is_stated(seconds, self.given[0] + self.given[1])
        return np.where(is_meant, seconds, np.nan) if is_meant.any() else None

    def _has_utc(self, date: JulianDate) -> Array:
        """Tell where UTC is tied to TT, by the tables or by the user."""
        known = utc_is_known(date[0] + date[1])
        if self._ut1_minus_utc is None:
            return known
        return known | ~np.isnan(self._ut1_minus_utc)

    @cached_property
    def _is_utc(self) -> Array:
        """Where a time labelled UTC can be taken at its word."""
        return self._has_utc(self.given)

    @cached_property
    def tt(self) -> JulianDate:
        """Terrestrial Time."""
        given = self.given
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
        return self._tt_from_utc_label()

    def _tt_from_utc_label(self) -> JulianDate:
        given, known = self.given, self._is_utc
        modern = given[0] + given[1] >= UTC_START
        tt = _tt_from_utc(only_where(known & modern, given))
        if not modern.all():
            # With a stated UT1 - UTC, astropy takes UTC before 1960 to be TAI.
            tt = merged(modern, tt, shifted(given, erfa.TTMTAI))
        return tt if known.all() else merged(known, tt, self._tt_from_ut1())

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
            # The observer's daily motion adds up to 2 microseconds.
            x, y, z = (part.to_value(u.km) for part in site.geocentric)
            ut = (jd1 % 1 + jd2 - delta_t_at((jd1, jd2)) / erfa.DAYSEC + 0.5) % 1
            seconds = erfa.ufunc.dtdb(jd1, jd2, ut, np.arctan2(y, x), np.hypot(x, y), z)
        return np.where(near, seconds, 0.0)

    def _tt_from_ut1(self) -> JulianDate:
        if self._delta_t is not None:
            return shifted(self.given, self._delta_t)
        tt = shifted(self.given, delta_t_at_ut1(self.given))
        if self._ut1_minus_utc is None:
            return tt
        # A stated UT1 - UTC needs the leap seconds, which are found by TT. The first
        # estimate of TT may be on the wrong side of one, so take two passes.
        for _ in range(2):
            tt = shifted(self.given, self._delta_t_of(tt))
        return tt

    def _delta_t_of(self, tt: JulianDate) -> Array:
        if self._delta_t is not None:
            return self._delta_t
        seconds = delta_t_at(tt)
        if self._ut1_minus_utc is None:
            return seconds
        chosen = tt_minus_utc(tt) - self._ut1_minus_utc
        return np.where(np.isnan(chosen), seconds, chosen)

    @cached_property
    def ut1(self) -> JulianDate:
        """UT1. Before 1960 and after the IERS table, "UTC" is read as UT1."""
        if self.time.scale == "ut1":
            return self.given
        ut1 = shifted(self.tt, -self._delta_t_of(self.tt))
        if self.time.scale != "utc":
            return ut1
        known = self._is_utc
        if self._delta_t is None and known.any():
            # After an old IERS table has ended, UTC is still within 0.9 s of UT1.
            # Our extrapolation of Delta T may not be.
            tabulated = days_from_j2000(*self.tt) < rotation_table().days[-1] + 1e-9
            if self._ut1_minus_utc is not None:
                tabulated = tabulated | ~np.isnan(self._ut1_minus_utc)
            known = known & tabulated
        return ut1 if known.all() else merged(known, ut1, self.given)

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
                    return merged(
                        self._has_utc(self.ut1), utc_from_tt(self.tt), self.ut1
                    )
        return self.tt

    @cached_property
    def chosen_delta_t(self) -> Array | None:
        """The user's Delta T in seconds: NaN in rows with none, or None if all are."""
        if self._delta_t is not None or self._ut1_minus_utc is None:
            return self._delta_t
        tt = self.tt
        seconds = tt_minus_utc(tt) - self._ut1_minus_utc
        # Astropy also stores the values that it finds in the IERS table.
        is_tabulated = np.abs(seconds - delta_t_at(tt)) < 1e-9
        is_tabulated &= utc_is_known(tt[0] + tt[1])
        seconds = np.where(is_tabulated, np.nan, seconds)
        return None if np.isnan(seconds).all() else seconds

    @cached_property
    def delta_t_rate(self) -> Array:
        """The rate of Delta T, zero if the user fixed its value."""
        if self.chosen_delta_t is not None:
            return np.zeros(())
        later, earlier = (delta_t_at(shifted(self.tt, step)) for step in (60, -60))
        return np.asarray((later - earlier) / 120)

    def years(self) -> Array:
        """Return the dates as Julian epochs on their own scale, like `span`."""
        return 2000 + days_from_j2000(*self.given) / erfa.DJY


def merged(condition: Array, first: JulianDate, second: JulianDate) -> JulianDate:
    """Return ``first`` where ``condition`` holds, and ``second`` elsewhere."""
    return (
        np.where(condition, first[0], second[0]),
        np.where(condition, first[1], second[1]),
    )
