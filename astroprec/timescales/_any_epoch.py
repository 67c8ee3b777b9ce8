"""The Time that we hand out, which changes scale by our Delta T."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.time import Time, TimeDelta

from .._core import (
    Array,
    ConvertingTime,
    JulianDate,
    union,
    with_mask,
)
from ._iers import astropy_agrees, utc_is_known
from ._instants import Instants, only_where
from ._validity import extremes


class AnyEpochTime(ConvertingTime):
    """Gives astropy's own functions, such as ``get_body``, the TT that we have."""

    def converted(self, scale: str) -> Time:
        """Return the same instants on ``scale``."""
        return time_on_scale(Instants(self), scale)

    def __add__(self, other: Any) -> Any:
        if not self._counts_in_ut1(other):
            return super().__add__(other)
        days = TimeDelta(other)
        date = self.jd1 + days.jd1, self.jd2 + days.jd2
        later = type(self)(*date, format="jd", scale="utc", location=self.location)
        return later.replicate(self.format)

    def __sub__(self, other: Any) -> Any:
        return self + -other if self._counts_in_ut1(other) else super().__sub__(other)

    def _counts_in_ut1(self, step: Any) -> bool:
        """Where UTC stands for UT1, midnight plus whole days stays at midnight."""
        return (
            self.scale == "utc"
            and isinstance(step, TimeDelta | u.Quantity)
            and not utc_is_known(np.asarray(self.unmasked.jd)).any()
        )


def handed_out(time: Time) -> Time:
    """Return ``time`` fit to use with astropy at any epoch, and to save exactly."""
    if type(time) is Time and not astropy_agrees(time.jd1):
        time = time.replicate(cls=AnyEpochTime)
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


def time_on_scale(instants: Instants, scale: str) -> Time:
    """Return ``instants`` as a Time, which keeps a Delta T that the user chose."""
    jd1, jd2 = (
        np.broadcast_to(part, instants.shape) for part in instants.on_scale(scale)
    )
    time = new_time((jd1, jd2), scale, instants.mask, location=instants.time.location)
    if (seconds := instants.own_ut1_minus_utc()) is not None:
        time.delta_ut1_utc = seconds
    return handed_out(time)


def civil_time(tt: JulianDate, delta_t: Any) -> Time:
    """Return TT dates in UTC if that is known for all of them, and else in UT1."""
    instants = Instants(new_time(tt, "tt"), delta_t=delta_t)
    if delta_t is not None or not utc_is_known(np.array(extremes(tt[0] + tt[1]))).all():
        return time_on_scale(instants, "ut1")
    time = time_on_scale(instants, "utc")
    time.format = "iso"
    return time
