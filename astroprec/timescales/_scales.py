"""From astropy's Time to TT, UT1 and the other time scales, at any epoch.

Astropy converts through UTC, which ERFA doubts outside a few decades and refuses
before the year -4799. Here, TT and UT1 are joined by Delta T instead, and a date that
is labelled UTC where there is no UTC is read as civil time, which is UT1. Only in the
two years after the end of UTC do those two differ, so that there is no jump.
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
    duration_text,
    extremes,
    julian_date_of,
    shifted,
    stored_tdb_minus_tt,
    stored_ut1_minus_utc,
    union,
)
from ..evaluation import CHUNK_ROWS, Take, cached_property, evaluate, map_chunks
from ..rotation import (
    UTC_START,
    delta_t_at,
    delta_t_at_ut1,
    is_stated,
    may_be_look_up,
    tai_minus_utc,
    ut1_minus_civil,
    utc_is_known,
)
from ._tdb import tdb_minus_tt
from ._validity import refuse_beyond_limit, refuse_local_scale, warn_once, year_span

# Further from J2000, the powers of time in ERFA's series for TDB - TT swamp the
# 2 ms that it describes.
_TDB_SERIES_DAYS = 20_000 * erfa.DJY
# ERFA stretches the day before UTC began, so that it joins TAI without a jump.
_EVE_OF_UTC = UTC_START - 1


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
    modern = tai[0] + tai[1] >= _EVE_OF_UTC
    return merged(modern, erfa.ufunc.taiutc(*only_where(modern, tai))[:2], tai)


def tt_minus_utc(tt: JulianDate) -> Array:
    """Return TT - UTC in seconds."""
    return _tt_minus(utc_from_tt(tt))


def _tt_minus(utc: JulianDate, at_midnight: bool = False) -> Array:
    modern = utc[0] + utc[1] >= UTC_START
    leap_seconds = tai_minus_utc(only_where(modern, utc), at_midnight)
    return erfa.TTMTAI + np.where(modern, leap_seconds, 0)


def _ut1_from_civil(civil: JulianDate) -> JulianDate:
    seconds = ut1_minus_civil(civil)
    return shifted(civil, seconds) if seconds.any() else civil


def civil_from_ut1(ut1: JulianDate) -> JulianDate:
    """Return civil time, for dates at which there is no UTC."""
    seconds = ut1_minus_civil(ut1)
    if not seconds.any():
        return ut1
    # The difference is a function of civil time, so a second pass refines the first.
    return shifted(ut1, -ut1_minus_civil(shifted(ut1, -seconds)))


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
    was only broadcast. ``name`` is for errors.

    Our Delta T gives way to ``delta_t``, or to the seconds in ``ut1_minus_utc``, or
    else to a ``delta_ut1_utc`` that was set on the Time.
    """

    def __init__(
        self,
        time: Time,
        name: str = "time",
        delta_t: Any = None,
        ut1_minus_utc: Array | None = None,
    ) -> None:
        refuse_local_scale(time, name)
        self.time, self.shape = time, time.shape
        (jd1, self.mask), (jd2, _) = map(_numbers, julian_date_of(time))
        self.given: JulianDate = (jd1, jd2)
        self.span = year_span(self.given)
        refuse_beyond_limit(self.span, name)

        self._delta_t: Array | None = None
        if delta_t is not None:
            seconds = as_quantity(delta_t, u.s, "delta_t").value
            self.shape = np.broadcast_shapes(self.shape, np.shape(seconds))
            self._delta_t, mask = _numbers(seconds)
            self.mask = union([self.mask, mask])
            self._allow_for(self._delta_t, f"With that delta_t, {name}")

        self._ut1_minus_utc = ut1_minus_utc
        # The Time's own value, which is NaN in the rows that have none
        self._stored = None if ut1_minus_utc is not None else self._stored_value()
        if self._stored is not None and delta_t is None:
            self._allow_for(-self._stored, f"With that delta_ut1_utc, {name}")
            warn_once([self._look_up_warning(self._stored, name)])

    def _allow_for(self, delta_t: Array, name: str) -> None:
        """Apply the limits on dates to where the user's Delta T puts TT or UT1."""
        if self.time.scale not in ("ut1", "utc"):
            refuse_beyond_limit(year_span(shifted(self.given, -delta_t)), name)
            return
        # The models run on TT, so their years must hold it too.
        first, last = year_span(shifted(self.given, delta_t))
        refuse_beyond_limit((first, last), name)
        self.span = min(self.span[0], first), max(self.span[1], last)

    def _stored_value(self) -> Array | None:
        """Return the Time's ``delta_ut1_utc``, NaN in rows where none was meant."""
        stored = stored_ut1_minus_utc(self.time)
        if stored is None:
            return None
        seconds = _numbers(stored)[0]
        is_meant = is_stated(seconds, self.given[0] + self.given[1])
        return np.where(is_meant, seconds, np.nan) if is_meant.any() else None

    def _look_up_warning(self, stored: Array, name: str) -> str | None:
        """Warn of a value that astropy may have found in a table since unloaded."""
        rows = may_be_look_up(stored) & ~utc_is_known(self.given[0] + self.given[1])
        if not rows.any():
            return None
        date = only_where(rows, self.given)
        miss = np.abs(_tt_minus(date) - stored - delta_t_at(date))
        largest = extremes(miss[rows])[1]
        if largest <= 60:
            return None
        return (
            f"The delta_ut1_utc on {name} is used, and puts Delta T "
            f"{duration_text(largest)} from astroprec's. If astropy looked it up, and "
            "you did not set it, make the Time anew. If you mean it, give it as "
            "astroprec.EOP(ut1_utc=...) instead."
        )

    def _has_utc(self, date: JulianDate) -> Array:
        """Tell where UTC is tied to TT, by the tables or by the user."""
        if self._ut1_minus_utc is not None:
            return np.isfinite(date[0] + date[1])
        known = utc_is_known(date[0] + date[1])
        return known if self._stored is None else known | ~np.isnan(self._stored)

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
                return self._tt_from_ut1(given)
        return self._tt_from_utc_label()

    def _tt_from_utc_label(self) -> JulianDate:
        given, known = self.given, self._is_utc
        modern = given[0] + given[1] >= _EVE_OF_UTC
        tt = _tt_from_utc(only_where(known & modern, given))
        if not modern.all():
            # With a stated UT1 - UTC, astropy takes UTC before 1960 to be TAI.
            tt = merged(modern, tt, shifted(given, erfa.TTMTAI))
        if known.all():
            return tt
        return merged(known, tt, self._tt_from_ut1(_ut1_from_civil(given)))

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

    def _tt_from_ut1(self, ut1: JulianDate) -> JulianDate:
        if self._delta_t is not None:
            return shifted(ut1, self._delta_t)
        tt = shifted(ut1, delta_t_at_ut1(ut1))
        if self._ut1_minus_utc is None and self._stored is None:
            return tt
        # A stated UT1 - UTC needs the leap seconds, which are found by TT. The first
        # estimate of TT may be on the wrong side of one, so take two passes.
        for _ in range(2):
            tt = shifted(ut1, self._delta_t_of(tt))
        return tt

    def _delta_t_of(self, tt: JulianDate) -> Array:
        if self._delta_t is not None:
            return self._delta_t
        if self._ut1_minus_utc is not None:
            return self._tt_minus_utc(tt) - self._ut1_minus_utc
        seconds = delta_t_at(tt)
        if self._stored is None:
            return seconds
        chosen = self._tt_minus_utc(tt) - self._stored
        return np.where(np.isnan(chosen), seconds, chosen)

    def _tt_minus_utc(self, tt: JulianDate) -> Array:
        # At the instant of a leap second, rounding could take TT to its other side.
        utc = self.given if self.time.scale == "utc" else utc_from_tt(tt)
        # Until 1972, erfa.utcut1 leaves out the drift of UTC since midnight.
        return _tt_minus(utc, at_midnight=self._ut1_minus_utc is not None)

    @cached_property
    def ut1(self) -> JulianDate:
        """UT1, without the terms that ``tides=True`` adds."""
        if self.time.scale == "ut1":
            return self.given
        ut1 = shifted(self.tt, -self._delta_t_of(self.tt))
        if self.time.scale != "utc" or self._is_utc.all():
            return ut1
        return merged(self._is_utc, ut1, _ut1_from_civil(self.given))

    def ut1_minus_utc(self) -> Array:
        """Return UT1 minus UTC, or minus civil time where there is none, in seconds."""
        utc = self.on_scale("utc")
        by_leap_seconds = self._tt_minus_utc(self.tt) - self._delta_t_of(self.tt)
        return np.where(self._has_utc(utc), by_leap_seconds, ut1_minus_civil(utc))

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
                    civil = civil_from_ut1(self.ut1)
                    return merged(self._has_utc(civil), utc_from_tt(self.tt), civil)
        return self.tt

    @cached_property
    def chosen_delta_t(self) -> Array | None:
        """The user's Delta T in seconds: NaN in rows with none, or None if all are."""
        if self._delta_t is not None or self._ut1_minus_utc is not None:
            return self._delta_t_of(self.tt)
        if self._stored is None:
            return None
        tt = self.tt
        seconds = self._tt_minus_utc(tt) - self._stored
        # Astropy also stores the values that it finds in the IERS table.
        is_tabulated = np.abs(seconds - delta_t_at(tt)) < 1e-9
        is_tabulated &= utc_is_known(tt[0] + tt[1])
        seconds = np.where(is_tabulated, np.nan, seconds)
        return None if np.isnan(seconds).all() else seconds

    def years(self) -> Array:
        """Return the dates as Julian epochs on their own scale, like `span`."""
        return 2000 + days_from_j2000(*self.given) / erfa.DJY


def merged(condition: Array, first: JulianDate, second: JulianDate) -> JulianDate:
    """Return ``first`` where ``condition`` holds, and ``second`` elsewhere."""
    return (
        np.where(condition, first[0], second[0]),
        np.where(condition, first[1], second[1]),
    )
