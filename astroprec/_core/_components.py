"""Coordinate data as separate spherical components.

Astropy transforms through Cartesian vectors, where one unknown distance or radial
velocity destroys a star's direction. Kept apart, each stays unknown by itself.
"""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import astropy.units as u
import erfa
import numpy as np
from astropy import coordinates as coords
from astropy.utils.masked import get_data_and_mask

from ._arrays import compact, mask_of, union, with_mask
from ._astropy import with_rates
from ._types import Array, Shape

RAD_PER_DAY = u.rad / u.day
AU_PER_DAY = u.au / u.day

_SPHERICAL = (coords.SphericalRepresentation, coords.UnitSphericalRepresentation)
_SPHERICAL_RATES = (
    coords.SphericalCosLatDifferential,
    coords.UnitSphericalCosLatDifferential,
    coords.SphericalDifferential,
    coords.UnitSphericalDifferential,
    coords.RadialDifferential,
)


def is_spherical(data: coords.BaseRepresentation) -> bool:
    """Tell whether position and velocity are both held as spherical components."""
    return isinstance(data, _SPHERICAL) and all(
        isinstance(rates, _SPHERICAL_RATES) for rates in data.differentials.values()
    )


def plain(quantity: u.Quantity, unit: u.UnitBase) -> Array:
    """Return the numbers in ``unit``, without mask or broadcast axes."""
    data = get_data_and_mask(quantity)[0]
    values = compact(data.value).astype(float, copy=False)
    return values if data.unit is unit else np.asarray(data.unit.to(unit, values))


def known(quantity: u.Quantity | None, unit: u.UnitBase) -> Array:
    """Return the numbers in ``unit``, with NaN if absent, masked or infinite."""
    if quantity is None:
        return np.array(np.nan)
    values, mask = plain(quantity, unit), mask_of(quantity)
    unknown = np.isinf(values) if mask is None else np.isinf(values) | mask
    return np.where(unknown, np.nan, values) if unknown.any() else values


def tangent_vector(lon: Array, lat: Array, east: Array, north: Array) -> Array:
    """Return the vector with the given eastward and northward components."""
    cos_lon, sin_lon, inward = np.cos(lon), np.sin(lon), north * np.sin(lat)
    x, y = -east * sin_lon - inward * cos_lon, east * cos_lon - inward * sin_lon
    return np.stack(np.broadcast_arrays(x, y, north * np.cos(lat)), axis=-1)


def spherical_angles(direction: Array, rate: Array | None = None) -> list[Array]:
    """Return longitude and latitude, and the proper motion if there is a ``rate``."""
    lon, lat = erfa.ufunc.c2s(direction)
    lon = np.where(lon < 0, lon + erfa.D2PI, lon)
    if rate is None:
        return [lon, lat]
    x, y, z = np.moveaxis(rate, -1, 0)
    cos_lon, sin_lon = np.cos(lon), np.sin(lon)
    north = z * np.cos(lat) - (x * cos_lon + y * sin_lon) * np.sin(lat)
    return [lon, lat, y * cos_lon - x * sin_lon, north]


@dataclass(frozen=True)
class Components:
    """The components that a coordinate has; the others are None."""

    lon: u.Quantity
    lat: u.Quantity
    distance: u.Quantity | None = None
    pm_lon_coslat: u.Quantity | None = None
    pm_lat: u.Quantity | None = None
    radial_velocity: u.Quantity | None = None

    @classmethod
    def of(cls, data: coords.BaseRepresentation) -> Self:
        """Take any representation apart."""
        rates = data.differentials.get("s")
        if rates is not None and not isinstance(rates, _SPHERICAL_RATES):
            data = data.represent_as(
                coords.SphericalRepresentation, coords.SphericalCosLatDifferential
            )
            rates = data.differentials["s"]
        elif not isinstance(data, _SPHERICAL):
            data = data.without_differentials().represent_as(
                coords.SphericalRepresentation
            )
        east = getattr(rates, "d_lon_coslat", None)
        if hasattr(rates, "d_lon"):
            east = rates.d_lon * np.cos(data.lat)
        return cls(
            data.lon,
            data.lat,
            getattr(data, "distance", None),
            east,
            getattr(rates, "d_lat", None),
            getattr(rates, "d_distance", None),
        )

    def physical(self) -> Self:
        """Drop the length of a mere direction vector, and that length's rate."""
        distance, velocity = self.distance, self.radial_velocity
        if distance is not None and not distance.unit.is_equivalent(u.au):
            distance = None
        if velocity is not None and not velocity.unit.is_equivalent(AU_PER_DAY):
            velocity = None
        return replace(self, distance=distance, radial_velocity=velocity)

    def angles(self) -> list[Array]:
        """Return lon and lat in radians, then any proper motion in radians a day."""
        angles = [plain(self.lon, u.rad), plain(self.lat, u.rad)]
        if self.pm_lat is not None:
            angles += [plain(self.pm_lon_coslat, RAD_PER_DAY)]
            angles += [plain(self.pm_lat, RAD_PER_DAY)]
        return angles

    def moved(
        self,
        angles: list[Array],
        mask: Array | None,
        distance: Array | None = None,
        radial_velocity: Array | None = None,
    ) -> Self:
        """Return the components with new `angles`, and more rows masked.

        A new distance (au) or radial velocity (au a day) replaces the old one only
        where there was one, and where it is not NaN.
        """
        mask = union([mask, mask_of(self.lon, self.lat)])
        lon, lat, *motion = angles
        changes = {
            "lon": with_mask(lon << u.rad, mask),
            "lat": with_mask(lat << u.rad, mask),
            "distance": _updated(self.distance, distance, u.au),
            "radial_velocity": _updated(
                self.radial_velocity, radial_velocity, AU_PER_DAY
            ),
        }
        if self.pm_lat is not None:
            mask = union([mask, mask_of(self.pm_lon_coslat, self.pm_lat)])
            unit = self.pm_lat.unit
            for name, rate in zip(("pm_lon_coslat", "pm_lat"), motion, strict=True):
                changes[name] = with_mask((rate << RAD_PER_DAY).to(unit), mask)
        return replace(self, **changes)

    def representation(self) -> coords.BaseRepresentation:
        """Put the components together again."""
        shape = self.lon.shape
        lon, lat, distance, east, north, radial = (
            _filled_out(getattr(self, field.name), shape) for field in fields(self)
        )
        rates = None
        if north is not None and radial is not None:
            rates = coords.SphericalCosLatDifferential(east, north, radial, copy=False)
        elif north is not None:
            rates = coords.UnitSphericalCosLatDifferential(east, north, copy=False)
        elif radial is not None:
            rates = coords.RadialDifferential(radial, copy=False)
        if distance is None:
            data = coords.UnitSphericalRepresentation(lon, lat, copy=False)
        else:
            data = coords.SphericalRepresentation(lon, lat, distance, copy=False)
        return with_rates(data, rates)


def _updated(old: u.Quantity | None, new: Array | None, unit: u.UnitBase) -> Any:
    if old is None:
        return None
    result = old if new is None else np.broadcast_to(old, new.shape, subok=True)
    result = result.astype(float)
    numbers = get_data_and_mask(result)[0].view(np.ndarray)
    if new is not None:
        np.copyto(numbers, unit.to(old.unit, new), where=~np.isnan(new))
    # A zero parallax makes a distance infinite, and SkyCoord would warn of it.
    numbers[np.isinf(numbers)] = np.nan
    return result


def _filled_out(quantity: u.Quantity | None, shape: Shape) -> Any:
    if quantity is None or quantity.shape == shape:
        return quantity
    return np.broadcast_to(quantity, shape, subok=True).copy()
