"""The Time that astroprec returns, whose scale conversions use our Delta T."""

from typing import Any

import numpy as np
from astropy.time import Time, TimeDelta

from .._core import (
    Array,
    ConvertingTime,
    ConvertingTimeInfo,
    JulianDate,
    extremes,
    julian_date_of,
    shifted,
    stored_ut1_minus_utc,
    union,
    with_mask,
)
from ..rotation import NOT_STATED, astropy_agrees, marked_as_chosen, utc_is_known
from ._scales import Scales, merged, only_where, tt_minus_utc, utc_from_tt

# The Julian dates that NumPy's datetime64 can hold in nanoseconds: 1677 to 2262
_DATETIME64_SPAN = 2333836.5, 2547339.5


class _AnyEpochInfo(ConvertingTimeInfo):
    """How a table prints and saves a column of our times."""

    def __init__(self, bound: bool = False) -> None:
        super().__init__(bound)
        if bound:
            # By default ECSV stores the printed value, which can be hours off.
            self.serialize_method["ecsv"] = "jd1_jd2"

    @staticmethod
    def default_format(time: Time) -> str:
        """Print a date, where astropy would print a Julian date or warn."""
        return str(time.historical if time.format in ("jd", "iso") else time)


class AnyEpochTime(ConvertingTime):
    """A Time that is right at any epoch, in astropy's own functions too.

    It differs from astropy's in three ways.

    - Its scales are converted by our Delta T.
    - Outside the years of UTC, civil time is counted on the clock, with no leap
      seconds. So midnight plus whole days is midnight.
    - A Delta T that the user chose is kept in arithmetic and in stacking.
    """

    info = _AnyEpochInfo()

    def converted(self, scale: str) -> Time:
        """Return the same instants on ``scale``."""
        return _with_dates(Scales(self), scale)

    def comparable(self, other: Any) -> tuple[Time, Any]:
        """Return both times on a scale on which they can be compared."""
        if not isinstance(other, Time) or other.scale == "local":
            return self, other
        other = as_any_epoch_time(other)
        if self.scale != "utc":
            return self, other
        if other.scale not in ("utc", "ut1"):
            # With a Delta T of its own, the other time would get another kind of UTC.
            return self.tai, other
        if _utc_is_known(self).all() and _utc_is_known(other).all():
            return self, other
        if other.scale == "utc" and not any(map(_has_chosen_delta_t, (self, other))):
            return self, other
        # Outside the years of UTC, civil time is UT1.
        return self.ut1, other.ut1

    def __add__(self, other: Any) -> Any:
        step = _as_step(other)
        return super().__add__(other) if step is None else self._moved(step)

    def __sub__(self, other: Any) -> Any:
        if not isinstance(other, Time):
            step = _as_step(other)
            return super().__sub__(other) if step is None else self._moved(-step)
        later, earlier = self.comparable(other)
        elapsed = Time.__sub__(later, earlier)
        if later.scale != "utc" or earlier.scale != "utc":
            return elapsed
        is_atomic = _utc_is_known(later) & _utc_is_known(earlier)
        if is_atomic.all():
            return elapsed
        # With no scale, the result is counted in the same way when it is added back.
        on_clock = later.jd1 - earlier.jd1, later.jd2 - earlier.jd2
        days = merged(is_atomic, (elapsed.jd1, elapsed.jd2), on_clock)
        return TimeDelta(*days, format="jd")

    def __rsub__(self, other: Any) -> Any:
        # Python asks a subclass first, so astropy's Time minus ours comes here.
        if not isinstance(other, Time) or other.scale == "local":
            return NotImplemented
        return as_any_epoch_time(other) - self

    def _moved(self, step: TimeDelta) -> Time:
        """Return the times ``step`` later."""
        # As in astropy, a step that has a scale is counted on it.
        scale = step.scale or self.scale
        start = getattr(self, scale)
        jd1 = np.asarray(start.jd1) + np.asarray(step.jd1)
        jd2 = np.asarray(start.jd2) + np.asarray(step.jd2)
        mask = union(each.mask for each in (self, step) if each.masked)
        later = new_time((jd1, jd2), scale, mask)
        if scale == "utc":
            later = _with_leap_seconds(self, step, later)
        # The result keeps our format and place, and any Delta T that the user chose.
        later = self.with_dates(later)
        delta_t = _chosen_delta_t(self)
        _store_delta_t(later, delta_t)
        return type(self)(later, scale=self.scale)

    def __setitem__(self, item: Any, value: Any) -> None:
        # Astropy forgets delta_ut1_utc here, and all stacking comes this way.
        before, new = stored_ut1_minus_utc(self), None
        if isinstance(value, Time):
            value = as_any_epoch_time(value)
            new = _ut1_minus_utc(value, _chosen_delta_t(value))
        super().__setitem__(item, value)
        if before is None and new is None:
            return
        seconds = np.full(self.shape, NOT_STATED if before is None else before)
        if value is not np.ma.masked and value is not np.ma.nomask:
            seconds[item] = NOT_STATED if new is None else new
        if np.isfinite(seconds).any():
            self.delta_ut1_utc = seconds

    def insert(self, obj: int, values: Any, axis: int = 0) -> Time:
        """Return a copy with ``values`` put in before the row ``obj``."""
        if isinstance(values, Time):
            values = as_any_epoch_time(values)
        result = super().insert(obj, values, axis)
        # Astropy copies only the Julian dates of the other rows, and not their Delta T.
        earlier, later = self[:obj], self[obj:]
        result[: len(earlier)] = earlier
        result[len(result) - len(later) :] = later
        return result

    def __array_function__(
        self, function: Any, types: Any, args: Any, kwargs: Any
    ) -> Any:
        # Astropy gives the result the class of the first Time, which may be its own.
        if function in (np.concatenate, np.stack) and isinstance(args[0][0], Time):
            first, *others = args[0]
            args = ([as_any_epoch_time(first), *others], *args[1:])
        return super().__array_function__(function, types, args, kwargs)

    def to_value(self, format: str, subfmt: str | None = "*") -> Any:
        """Return the dates in a format. Astropy would let NumPy's far ones overflow."""
        if format == "datetime64":
            first, last = extremes(Scales(self).given[0])
            if first < _DATETIME64_SPAN[0] or last > _DATETIME64_SPAN[1]:
                raise ValueError(
                    "NumPy's and pandas's times hold only the years 1678 to 2261. "
                    "Replace the column of times with text or numbers first, as in "
                    "table[name] = table[name].historical, or .jd."
                )
        return super().to_value(format, subfmt)


def as_any_epoch_time(time: Time) -> Time:
    """Return a Time whose scale conversions use our Delta T."""
    if isinstance(time, AnyEpochTime) or time.scale == "local":
        return time
    ours = time.replicate(cls=AnyEpochTime)
    return saved_exactly(ours) if "info" in vars(ours) else ours


def with_right_conversions(time: Time) -> Time:
    """Return the same ``time``, in a class whose changes of scale are right for it.

    That is astropy's class wherever astropy's conversions are right, and otherwise
    ours. A frame or a table keeps the result, which the user may later convert.
    """
    if type(time) is Time and not astropy_agrees(julian_date_of(time)[0]):
        return as_any_epoch_time(time)
    return saved_exactly(time)


def saved_exactly(time: Time) -> Time:
    """Return ``time`` marked so that ECSV stores both parts of its Julian date.

    By default ECSV stores the printed value, which for an epoch is hours off.
    """
    if time.shape and time.info.serialize_method["ecsv"] != "jd1_jd2":
        methods = time.info.serialize_method | {"ecsv": "jd1_jd2"}
        time = time.replicate()
        time.info.serialize_method = methods
    return time


def new_time(
    date: JulianDate, scale: str, mask: Array | None = None, **details: Any
) -> Time:
    """Return Julian dates as a Time, masked where they are NaN or ``mask`` says."""
    jd1, jd2 = np.broadcast_arrays(*date)
    if (unknown := np.isnan(jd1 + jd2)).any():
        mask = union([mask, unknown])
    jd1, jd2 = only_where(~unknown, (jd1, jd2))
    return Time(with_mask(jd1, mask), jd2, format="jd", scale=scale, **details)


def time_on_scale(scales: Scales, scale: str) -> Time:
    """Return the dates as a Time on ``scale``, with any Delta T that the user chose."""
    time = as_any_epoch_time(_with_dates(scales, scale))
    _store_delta_t(time, scales.chosen_delta_t)
    return time


def civil_time(tt: JulianDate, delta_t: Any) -> Time:
    """Return TT dates in UTC if that is known for all of them, and else in UT1."""
    scales = Scales(new_time(tt, "tt"), delta_t=delta_t)
    if delta_t is not None or not utc_is_known(np.array(extremes(tt[0] + tt[1]))).all():
        return time_on_scale(scales, "ut1")
    time = time_on_scale(scales, "utc")
    time.format = "iso"
    return time


def _with_dates(scales: Scales, scale: str) -> Time:
    """Return the dates as a plain Time on ``scale``."""
    jd1, jd2 = (np.broadcast_to(part, scales.shape) for part in scales.on_scale(scale))
    return new_time((jd1, jd2), scale, scales.mask, location=scales.time.location)


def _as_step(value: Any) -> TimeDelta | None:
    """Return ``value`` as a TimeDelta, or None if astropy should refuse it."""
    try:
        step = TimeDelta(value)
    except (TypeError, ValueError):
        return None
    return None if step.scale == "local" else step


def _utc_is_known(time: Time) -> Array:
    jd1, jd2 = Scales(time).given
    # A masked row is NaN, and has no say.
    return utc_is_known(jd1 + jd2) | np.isnan(jd1)


def _with_leap_seconds(start: Time, step: TimeDelta, on_clock: Time) -> Time:
    """Count the leap seconds in a step from UTC, where both its ends have UTC."""
    scales = Scales(start)
    tt = scales.tt[0] + np.asarray(step.jd1), scales.tt[1] + np.asarray(step.jd2)
    # ERFA has no use for the NaN of masked rows.
    utc = utc_from_tt(only_where(np.isfinite(tt[0]), tt))
    is_atomic = _utc_is_known(start) & utc_is_known(utc[0] + utc[1])
    date = merged(is_atomic, utc, Scales(on_clock).given)
    return new_time(date, "utc", on_clock.mask if on_clock.masked else None)


def _chosen_delta_t(time: Time) -> Array | None:
    if stored_ut1_minus_utc(time) is None:
        return None
    return Scales(time).chosen_delta_t


def _has_chosen_delta_t(time: Time) -> bool:
    return _chosen_delta_t(time) is not None


def _ut1_minus_utc(time: Time, delta_t: Array | None) -> Array | None:
    """Return the ``delta_ut1_utc`` that gives ``time`` that Delta T."""
    if delta_t is None:
        return None
    # The leap seconds are found by TT, which for UT1 depends on that Delta T.
    scales = Scales(time)
    tt = shifted(scales.given, delta_t) if time.scale == "ut1" else scales.tt
    seconds = marked_as_chosen(tt_minus_utc(tt) - delta_t)
    return np.broadcast_to(seconds, time.shape)


def _store_delta_t(time: Time, delta_t: Array | None) -> None:
    """Store a chosen Delta T, if there is one, in a new ``time``."""
    if delta_t is not None:
        time.delta_ut1_utc = _ut1_minus_utc(time, delta_t)
