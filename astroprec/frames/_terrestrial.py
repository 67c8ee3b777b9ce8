"""The frame that is fixed to the ground."""

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import (
    ITRS,
    CartesianDifferential,
    CartesianRepresentation,
    EarthLocation,
)

from .._core import Components, mask_of, union, values_or_nan, with_mask
from ..astrometry import Site
from ..orientation import Axes
from ._attributes import DeltaTAttribute
from ._observer import ObserverFrame
from .graph import Mount, Origin, in_graph


@in_graph(Origin.GEOCENTRE, Mount.GROUND, Axes.INTERMEDIATE, twin=ITRS)
class Terrestrial(ObserverFrame):
    """Cartesian ``x``, ``y`` and ``z``, on axes that turn with the Earth.

    The z axis points to the north pole of the ITRS, and the x axis to the meridian of
    Greenwich. The twin in astropy is `~astropy.coordinates.ITRS`. Velocities are
    relative to the ground. See :ref:`terrestrial`.

    Parameters
    ----------
    *args, **kwargs
        The data, as for any `~astropy.coordinates.BaseCoordinateFrame`.
    obstime : `~astropy.time.Time` or what it accepts, optional
        The time of observation. The default is J2000.
    location : `~astropy.coordinates.EarthLocation`, optional
        The origin. The default is the centre of the Earth.
    precession : str or `Precession`, optional
        The precession model. The default is ``"IAU2006"``.
    nutation : str or `Nutation`, optional
        The nutation model. The default is ``"IAU2006"``, as in astropy.
    delta_t : `~astropy.units.Quantity`, optional
        TT - UT1, in place of `astroprec.delta_t`.
    eop : `EOP`, "IERS2010" or "none", optional
        The Earth's rotation and the offsets of its pole; see :doc:`/rotation`.

    Examples
    --------
    Where the Sun stood overhead at the June solstice of 2024:

    >>> import astroprec as ap
    >>> sun = ap.get_body("sun", "2024-06-20 20:51")
    >>> place = sun.transform_to(ap.Terrestrial()).earth_location
    >>> print(f"{place.lon:.2f}, {place.lat:.2f}")
    -132.30 deg, 23.44 deg
    """

    default_representation = CartesianRepresentation
    default_differential = CartesianDifferential

    delta_t = DeltaTAttribute(unit=u.s, doc="TT - UT1, in place of the model's")

    @property
    def earth_location(self) -> EarthLocation:
        """The position as an `~astropy.coordinates.EarthLocation`.

        Its ``lon`` and ``lat`` are those of the place that has the body overhead. For a
        direction without a distance, it is that place itself, at a height of zero.
        """
        data = self.data.without_differentials()
        origin = Site.of(self.location)
        parts = Components.of(data).physical()
        has_distance = np.isfinite(values_or_nan(parts.distance, u.m))

        # A vertical has the direction of its geodetic longitude and latitude.
        with np.errstate(invalid="ignore"):
            position, _ = erfa.ufunc.gd2gc(erfa.WGS84, *parts.angles(), 0.0)
            if has_distance.any():
                from_origin = values_or_nan(
                    data.to_cartesian().get_xyz(xyz_axis=-1), u.m
                )
                in_space = from_origin + origin.position
                position = np.where(has_distance[..., np.newaxis], in_space, position)

        position = np.broadcast_to(position, (*self.shape, 3)) * u.m
        mask = union([mask_of(parts.lon, parts.lat), origin.mask])
        x, y, z = np.moveaxis(with_mask(position, mask, 1), -1, 0)
        return EarthLocation.from_geocentric(x, y, z)
