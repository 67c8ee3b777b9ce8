"""The observed angles that `fit_epoch` dates, and those that a year predicts."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time

from .._core import Array, Components, as_quantity, values_or_nan
from ..precession import Precession, mean_axes
from ..timescales import FIRST_YEAR, LAST_YEAR
from ._observer import common_shape, flattened
from ._targets import icrs_data, read_targets

# A scan of many stars over many years is done in pieces, to save memory.
_PLACES_AT_ONCE = 200_000
# In radians. A float holds no angle more finely than this.
_LEAST_ERROR = 1e-16


class Observations:
    """Observed coordinates of stars, in radians.

    ``angles`` has a row for each of ``coordinates`` and a column for each star, with
    NaN where there is no observation. ``errors`` has the same shape, and is all ones
    if no errors were stated.
    """

    def __init__(self, stars: Any, given: dict[str, Any], error: Any) -> None:
        angles = {
            name: _read_angle(value, name)
            for name, value in given.items()
            if value is not None
        }
        if not angles:
            raise TypeError("Give the angles as `ra=`, `dec=`, `lon=` or `lat=`.")
        (coord, _), *others = read_targets(stars, "builtin")
        if others or isinstance(coord, str):
            raise ValueError("fit_epoch is for stars, not the Sun, Moon or planets.")
        self.has_errors = error is not None
        errors = _read_angle(error, "error") if self.has_errors else np.array(1.0)

        shapes = {name: values.shape for name, values in angles.items()}
        self.shape = common_shape(stars=coord.shape, error=errors.shape, **shapes)
        self.coordinates = list(angles)
        self.stars = flattened(coord, self.shape)
        self.angles = np.array([flattened(row, self.shape) for row in angles.values()])
        self.errors = np.broadcast_to(flattened(errors, self.shape), self.angles.shape)

        # A star without a position is as good as not observed.
        directions = self._directions(Time([2000.0], format="jyear", scale="tt"))
        self.angles[:, np.isnan(directions[0, :, 0])] = np.nan
        self.is_observed = ~np.isnan(self.angles)
        if self.is_observed.sum() < (1 if self.has_errors else 2):
            raise ValueError(
                "There are too few observations. Give at least two angles, or one "
                "with its `error=`."
            )
        if not _LEAST_ERROR <= self.errors[self.is_observed].min() <= erfa.D2PI:
            raise ValueError(
                "error must be positive for every star that is observed, and the "
                f"smallest must lie between {np.degrees(_LEAST_ERROR):.0e} and 360 deg."
            )

    def _directions(self, time: Time) -> Array:
        """Return unit vectors in the ICRS, by date and star."""
        places = Components.of(icrs_data(self.stars, time[:, np.newaxis]))
        vectors = erfa.ufunc.s2c(
            values_or_nan(places.lon, u.rad), values_or_nan(places.lat, u.rad)
        )
        return np.broadcast_to(vectors, (len(time), len(self.stars), 3))

    def predict(self, years: Array, model: Precession) -> tuple[Array, Array]:
        """Return the mean coordinates of date, by year, coordinate and star.

        The second array turns a small change in each into an angle on the sky: it is
        the cosine of the latitude for a longitude, and 1 for a latitude.
        """
        time = Time(np.clip(years, FIRST_YEAR, LAST_YEAR), format="jyear", scale="tt")
        directions = self._directions(time)
        to_equator, obliquity = mean_axes(time.jd1, time.jd2, model)
        angles, factors = [], []
        for name in self.coordinates:
            matrix = to_equator
            if name in ("lon", "lat"):
                matrix = erfa.rx(obliquity, to_equator)
            with np.errstate(invalid="ignore"):
                lon, lat = erfa.ufunc.c2s(directions @ matrix.swapaxes(-1, -2))
            is_longitude = name in ("ra", "lon")
            angles.append(lon if is_longitude else lat)
            factors.append(np.cos(lat) if is_longitude else np.ones_like(lat))
        return np.stack(angles, axis=1), np.stack(factors, axis=1)

    def residuals(self, years: Array, model: Precession) -> Array:
        """Return observed minus predicted, on the sky, by year, coordinate and star."""
        predicted, factors = self.predict(years, model)
        return _wrapped(self.angles - predicted) * factors

    def linearized(self, year: float, model: Precession) -> tuple[Array, Array]:
        """Return the residuals in a year, and the predictions' rates in a year."""
        angles, factors = self.predict(year + np.array([-0.5, 0, 0.5]), model)
        before, now, after = angles
        factor = factors[1]
        return _wrapped(self.angles - now) * factor, _wrapped(after - before) * factor

    def misfit(self, years: Array, model: Precession) -> Array:
        """Return the mean absolute residual in each year, weighted by the errors.

        A few large mistakes hardly move its minimum, as they would that of the rms.
        """
        weights = 1 / self.errors[self.is_observed]
        years_at_once = max(_PLACES_AT_ONCE // len(self.stars), 1)
        means = []
        for start in range(0, len(years), years_at_once):
            residuals = self.residuals(years[start : start + years_at_once], model)
            sizes = np.abs(residuals[:, self.is_observed])
            means.append(np.average(sizes, axis=1, weights=weights))
        return np.concatenate(means)


def _wrapped(angle: Array) -> Array:
    return (angle + np.pi) % erfa.D2PI - np.pi


def _read_angle(value: Any, name: str) -> Array:
    """Return radians, with NaN where the value is masked."""
    quantity = as_quantity(value, u.rad, name)
    radians = np.broadcast_to(values_or_nan(quantity, u.rad), quantity.shape)
    if name in ("dec", "lat") and (np.abs(radians) > np.pi / 2).any():
        worst = np.degrees(np.nanmax(np.abs(radians)))
        raise ValueError(
            f"{name} must lie between -90 and 90 deg, but reaches {worst:g} deg. "
            "Check its unit, and mask any value that is a mistake."
        )
    return radians
