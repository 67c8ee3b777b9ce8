"""Coordinate data as separate spherical components.

Astropy transforms through Cartesian vectors. There, a distance or radial velocity that
is NaN destroys the star's direction too. We keep the components apart, so that only the
unknown one stays unknown.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import astropy.units as u
import erfa
import numpy as np
from astropy import coordinates as coords

from ._arrays import compact, mask_of, split_mask, union, with_mask
from ._astropy import unchecked_angle, unchecked_representation, with_rates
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
# A component of exactly this type has no mask, and astropy need not check it again.
_CHECKED_TYPES = {
    "lon": coords.Longitude,
    "lat": coords.Latitude,
    "distance": coords.Distance,
}


def is_spherical(data: coords.BaseRepresentation) -> bool:
    """Tell whether position and velocity are both held as spherical components."""
    return isinstance(data, _SPHERICAL) and all(
        isinstance(rates, _SPHERICAL_RATES) for rates in data.differentials.values()
    )


def plain(quantity: u.Quantity, unit: u.UnitBase) -> Array:
    """Return the numbers in ``unit``, without mask or broadcast axes."""
    data, _mask = split_mask(quantity)
    values = compact(data.view(np.ndarray)).astype(float, copy=False)
    if data.unit is unit:
        return values
    # The commonest conversion, for which astropy's checks would take most of the time
    if data.unit is u.deg and unit is u.rad:
        return np.asarray(values * erfa.DD2R)
    return np.asarray(data.unit.to(unit, values))


def values_or_nan(quantity: u.Quantity | None, unit: u.UnitBase) -> Array:
    """Return the numbers in ``unit``, with NaN if absent, masked or infinite."""
    if quantity is None:
        return np.array(np.nan)
    values, mask = plain(quantity, unit), split_mask(quantity)[1]
    # For a single number, NumPy's tests would cost more than all the rest.
    if mask is None and values.ndim == 0 and math.isfinite(values):
        return values
    is_unknown = np.isinf(values)
    if mask is not None:
        is_unknown = is_unknown | mask
    if is_unknown.any():
        return np.where(is_unknown, np.nan, values)
    return values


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
        # Some of astropy's classes hold the rate of longitude without cos(latitude).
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
        """Drop a distance or radial velocity that has no unit of length.

        Astropy gives those to a direction that it has turned into a vector.
        """
        distance, velocity = self.distance, self.radial_velocity
        if distance is not None and not distance.unit.is_equivalent(u.au):
            distance = None
        if velocity is not None and not velocity.unit.is_equivalent(AU_PER_DAY):
            velocity = None
        if distance is self.distance and velocity is self.radial_velocity:
            return self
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

        The angles must lie within their ranges, as `to_angles` gives them.

        A new distance (au) or radial velocity (au a day) replaces the old one only
        where there was one, and where it is not NaN.
        """
        mask = union([mask, mask_of(self.lon, self.lat)])
        lon, lat, *motion = angles
        changes = {
            "lon": with_mask(unchecked_angle(coords.Longitude, lon), mask),
            "lat": with_mask(unchecked_angle(coords.Latitude, lat), mask),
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
        return type(self)(**changes)

    def representation(self) -> coords.BaseRepresentation:
        """Put the components together again."""
        shape = self.lon.shape
        parts = {"lon": self.lon, "lat": _filled_out(self.lat, shape)}
        kind = coords.UnitSphericalRepresentation
        if self.distance is not None:
            parts["distance"] = _filled_out(self.distance, shape)
            kind = coords.SphericalRepresentation
        if all(type(part) is _CHECKED_TYPES[name] for name, part in parts.items()):
            data = unchecked_representation(kind, parts)
        else:
            data = kind(**parts, copy=False)
        return with_rates(data, self._differential(shape))

    def _differential(self, shape: Shape) -> coords.BaseDifferential | None:
        east = _filled_out(self.pm_lon_coslat, shape)
        north = _filled_out(self.pm_lat, shape)
        radial = _filled_out(self.radial_velocity, shape)
        if north is not None and radial is not None:
            return coords.SphericalCosLatDifferential(east, north, radial, copy=False)
        if north is not None:
            return coords.UnitSphericalCosLatDifferential(east, north, copy=False)
        if radial is not None:
            return coords.RadialDifferential(radial, copy=False)
        return None


def _updated(old: u.Quantity | None, new: Array | None, unit: u.UnitBase) -> Any:
    """Return a copy of ``old`` with the values in ``new`` that are not NaN.

    The copy keeps the class, unit and mask of ``old``. ``new`` is in ``unit``.
    """
    if old is None:
        return None
    result: Any = old
    if new is not None:
        result = np.broadcast_to(old, new.shape, subok=True)
    result = result.astype(float)
    numbers = split_mask(result)[0].view(np.ndarray)
    if new is not None:
        np.copyto(numbers, unit.to(old.unit, new), where=~np.isnan(new))
    # A zero parallax makes a distance infinite, and SkyCoord would warn of it.
    numbers[np.isinf(numbers)] = np.nan
    return result


def _filled_out(quantity: u.Quantity | None, shape: Shape) -> Any:
    """Return ``quantity`` with ``shape``; as a copy, so that it stays writeable."""
    if quantity is None or quantity.shape == shape:
        return quantity
    return np.broadcast_to(quantity, shape, subok=True).copy()


def distances_in(data: coords.BaseRepresentation) -> Array:
    """Return the distances in au, which are NaN where unknown."""
    parts = Components.of(data.without_differentials()).physical()
    return values_or_nan(parts.distance, u.au)
