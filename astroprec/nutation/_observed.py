"""IAU 2006, plus the offsets of the pole that the IERS observes, and their forecast."""

from collections.abc import Hashable, Mapping
from functools import lru_cache
from typing import Any, Self

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time

from .._core import Array, JulianDate, days_from_j2000
from ..evaluation import Take, cached_property, evaluate, map_chunks
from ..precession import Precession, get_precession
from ..rotation import OffsetTable, PoleOffsets, interpolate, offset_table
from ..timescales import Instants, parse_time
from ._base import Nutation
from ._forecast import (
    FORECAST_YEARS,
    LEAD_DAYS,
    forecast,
    forecast_errors,
    stated_errors,
)
from ._iau2000a import nut06a
from ._pole_step import NutationChange

_SERIES_START = days_from_j2000(*erfa.cal2jd(1984, 1, 1))
# The warning about a model's years has the same slack, of five minutes.
_SLACK_YEARS = 1e-5


class ObservedNutation(Nutation):
    """The pole that VLBI observes, and a forecast of it for ten more years.

    This is IAU 2006 plus the offsets dX and dY in the IERS table that astropy has
    loaded, from 1984. The forecast is fitted to that table, so a newer table gives a
    newer forecast. Outside these years it is IAU 2006, with a `ValidityWarning`.
    It needs ``precession="IAU2006"``. :ref:`forecast` has the method and its accuracy.

    Parameters
    ----------
    stop : `~astropy.time.Time` or str, optional
        Ignore the offsets that were observed after this date, and forecast from there.
        By default all are used, which is what ``nutation="observed"`` means. UT1 and
        polar motion always come from the whole table.

    Examples
    --------
    The forecast of 2020 for two years later, and the pole that was then observed, as
    offsets in X from IAU 2006:

    >>> import astroprec as ap
    >>> forecast = ap.ObservedNutation(stop="2020-01-01")
    >>> iau_2006 = ap.Orientation("2022-06-01").cip_x
    >>> for nutation in (forecast, "observed"):
    ...     offset = ap.Orientation("2022-06-01", nutation=nutation).cip_x - iau_2006
    ...     print(f"{offset.to('mas'):.1f}")
    0.2 mas
    0.3 mas
    """

    _advice = "There, IAU 2006 is used without the IERS's offsets."

    def __init__(self, stop: Any = None) -> None:
        self.reference = "IAU 2006 plus the IERS's dX and dY, and their forecast"
        if stop is None:
            self.name = "observed"
            # It is equal to that name, and saved as it, like the registered model.
            self._spellings = frozenset([self.name])
            self._stop, self._stop_day = None, np.inf
            return

        time = parse_time(stop)
        day = days_from_j2000(*Instants(time, "stop").tt)
        if time.shape or np.isnan(day):
            raise ValueError(f"stop must be a single date, not {stop!r}.")
        if day < _SERIES_START:
            raise ValueError(
                f"stop={stop!r} is before 1984, when the IERS's observations of the "
                "pole begin. Give a later date, or use nutation='IAU2006'."
            )
        time = time.unmasked
        year, month, day_of_month, _ = erfa.jd2cal(time.jd1, time.jd2)
        self.name = f"Observed(stop={year}-{month:02}-{day_of_month:02})"
        self._stop = {
            "jd1": float(time.jd1),
            "jd2": float(time.jd2),
            "scale": time.scale,
        }
        self._stop_day = float(day)

    @property
    def stop(self) -> Time | None:
        """The date after which observations are ignored, if one was given."""
        return None if self._stop is None else _time_from(self._stop)

    @property
    def years(self) -> tuple[float, float]:  # type: ignore[override]
        """The Julian epochs of the first observation, and of the forecast's end."""
        days = _observations(offset_table(), self._stop_day).days
        first, last = 2000 + days[[0, -1]] / erfa.DJY
        return float(first), float(last + FORECAST_YEARS)

    def uncertainty(self, time: Any) -> u.Quantity:
        """Estimate how far the true pole is from this model's, as an rms angle.

        Up to the last observation, this is the table's errors of dX and dY together.
        After it, this is the rms miss of forecasts from the 15 years before, at the
        same lead time. Outside the model's years it is the uncertainty of IAU 2006.

        Parameters
        ----------
        time : `~astropy.time.Time` or str
            The dates.

        Returns
        -------
        `~astropy.units.Quantity`

        Examples
        --------
        >>> import astroprec as ap
        >>> error = ap.ObservedNutation(stop="2020-01-01").uncertainty("2022-01-01")
        >>> print(f"{error.to('mas'):.1f}")
        0.2 mas
        """
        instants = Instants(parse_time(time))
        days = days_from_j2000(*instants.tt)
        observations = _observations(offset_table(), self._stop_day)
        pole = _with_forecast(observations)

        if (days > observations.days[-1]).any():
            errors = interpolate(days, pole.days, _errors_with_forecast(observations))
        else:
            errors = interpolate(days, observations.days, stated_errors(observations))
        result = instants.angle(errors)

        first, last = self.years
        years = 2000 + days / erfa.DJY
        is_covered = (years >= first - _SLACK_YEARS) & (years <= last + _SLACK_YEARS)
        if is_covered.all():
            return result
        iau_2006 = get_precession("IAU2006").uncertainty(instants.time)
        return np.where(is_covered, result, iau_2006)

    def _pole_offsets(self) -> PoleOffsets:
        """Return the offsets by the IERS table that is loaded now."""
        return _with_forecast(_observations(offset_table(), self._stop_day))

    def _check_partner(self, precession: Precession) -> None:
        if precession is not get_precession("IAU2006"):
            raise ValueError(
                "nutation='observed' needs precession='IAU2006', from which the IERS "
                f"measures its offsets, not {precession}. For the nutation that "
                "belongs to another model, use astroprec.ConsistentNutation."
            )

    def _series(self, jd1: Array, jd2: Array) -> tuple[Array, Array]:
        smooth = _iau2006_angles_and_poles(jd1, jd2)
        offsets = self._pole_offsets().at(days_from_j2000(jd1, jd2))
        return _with_offsets(smooth, offsets)

    def _angles_at(self, tt: JulianDate) -> Array:
        # Only IAU 2006 is smooth enough to be interpolated, so the offsets come after.
        smooth = evaluate(_iau2006_angles_and_poles, tt)
        pole_offsets = self._pole_offsets()

        def add_offsets(take: Take) -> list[Array]:
            offsets = pole_offsets.at(days_from_j2000(take(tt[0]), take(tt[1])))
            return [np.stack(_with_offsets(take(smooth, 1), offsets), axis=-1)]

        return map_chunks(add_offsets, smooth.shape[:-1], [(2,)])[0]

    @cached_property
    def _identity(self) -> Hashable:
        # To a millisecond, so that the time scale of ``stop`` does not matter
        return round(self._stop_day, 8)

    def _to_dict(self) -> dict[str, Any]:
        return {"class": "ObservedNutation", "stop": self._stop and dict(self._stop)}

    @classmethod
    def _from_dict(cls, saved: Mapping[str, Any]) -> Self:
        return cls(saved["stop"] and _time_from(saved["stop"]))


def pole_offsets_of(model: ObservedNutation) -> PoleOffsets:
    """Return a model's offsets, by the IERS table that is loaded now."""
    return model._pole_offsets()  # noqa: SLF001


def _time_from(saved: Mapping[str, Any]) -> Time:
    time = Time(saved["jd1"], saved["jd2"], format="jd", scale=saved["scale"])
    time.format = "iso"
    return time


# A changed IERS table is a new `OffsetTable`, so these three caches never go stale.
@lru_cache(maxsize=16)
def _observations(table: OffsetTable, stop_day: float) -> OffsetTable:
    """Return the rows of ``table`` that a model may see."""
    observations = table.until(stop_day)
    if len(observations.days) == 0:
        raise ValueError(
            "stop is before the first dX and dY of the IERS table that astropy has "
            f"loaded, in {2000 + table.days[0] / erfa.DJY:.1f}. Give a later date."
        )
    return observations


@lru_cache(maxsize=16)
def _with_forecast(observations: OffsetTable) -> PoleOffsets:
    last_observed = observations.days[-1]
    return PoleOffsets(
        days=np.r_[observations.days, last_observed + LEAD_DAYS],
        offsets=np.r_[observations.offsets, forecast(observations, LEAD_DAYS)],
    )


@lru_cache(maxsize=16)
def _errors_with_forecast(observations: OffsetTable) -> Array:
    return np.r_[stated_errors(observations), forecast_errors(observations)]


def _iau2006_angles_and_poles(jd1: Array, jd2: Array) -> Array:
    """Return the two nutation angles, the true pole and the ecliptic's, in a row."""
    delta_psi, delta_epsilon = nut06a(jd1, jd2)
    gamma, phi, psi, obliquity = erfa.ufunc.pfw06(jd1, jd2)
    matrix = erfa.ufunc.fw2m(gamma, phi, psi + delta_psi, obliquity + delta_epsilon)
    angles = np.stack([delta_psi, delta_epsilon], axis=-1)
    ecliptic_pole = erfa.ufunc.s2c(gamma - np.pi / 2, np.pi / 2 - phi)
    return np.concatenate([angles, matrix[..., 2, :], ecliptic_pole], axis=-1)


def _with_offsets(angles_and_poles: Array, offsets: Array) -> tuple[Array, Array]:
    """Return the two nutation angles, for a pole that is moved by dX + i dY."""
    angles, pole, ecliptic_pole = np.split(angles_and_poles, [2, 5], axis=-1)
    change = NutationChange.of(pole, ecliptic_pole, offsets)
    return angles[..., 0] + change.delta_psi, angles[..., 1] + change.delta_epsilon
