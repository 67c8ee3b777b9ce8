"""An observer's place on the Earth, as plain numbers."""

from typing import NamedTuple, Self

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation

from .._core import Array, compact, split_mask


class Geodetic(NamedTuple):
    """Coordinates on the WGS84 ellipsoid, in radians and metres."""

    lon: Array
    lat: Array
    height: Array


class Site(NamedTuple):
    """An `~astropy.coordinates.EarthLocation`, without its units."""

    position: Array  # ITRS x, y and z in metres, along the last axis; NaN if unknown
    mask: Array | None

    @classmethod
    def of(cls, location: EarthLocation | None) -> Self:
        """Unwrap a location. None stands for the centre of the Earth."""
        if location is None:
            return cls(np.zeros(3), None)
        data, mask = split_mask(location)
        # Reading the fields of the bare array is ten times as fast as location.x.
        fields = compact(data)
        position = np.empty((*fields.shape, 3))
        for axis, name in enumerate("xyz"):
            position[..., axis] = fields[name]
        if data.unit is not u.m:
            position *= data.unit.to(u.m)
        position[np.isinf(position)] = np.nan
        if mask is not None:
            mask = compact(mask)
            mask = np.asarray(mask["x"] | mask["y"] | mask["z"])
            position = np.where(mask[..., np.newaxis], np.nan, position)
        return cls(position, mask)

    def geodetic(self) -> Geodetic:
        """Return longitude, latitude and height; NaN where the place is unknown."""
        is_unknown = np.isnan(self.position).any(axis=-1)
        with np.errstate(invalid="ignore"):
            *coordinates, _ = erfa.ufunc.gc2gd(erfa.WGS84, self.position)
        if is_unknown.any():
            # ERFA would put such a place at the pole.
            coordinates = [np.where(is_unknown, np.nan, each) for each in coordinates]
        return Geodetic(*map(np.asarray, coordinates))
