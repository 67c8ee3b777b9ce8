"""Space motion of stars over any span of time."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import (
    FK4,
    ICRS,
    BaseCoordinateFrame,
    DynamicMatrixTransform,
    FK4NoETerms,
    SkyCoord,
    StaticMatrixTransform,
    frame_transform_graph,
)
from astropy.time import Time
from astropy.utils.exceptions import AstropyUserWarning

from .._core import Array, Components, Shape, mask_of, realized, union, values_or_nan
from ..evaluation import Take, map_chunks
from ..timescales import Instants, warn_once, with_right_conversions
from ._fk4 import fk4_from_icrs, icrs_from_fk4

# erfa.pmsafe's floors on the parallax in arcseconds: an absolute one, and one for
# each radian a year of proper motion, which keeps a star below 1% of light speed.
_LEAST_PARALLAX, _PARALLAX_PER_MOTION = 5e-7, 326.0
_FIRST_UTC_YEAR = -4799
_KM_PER_S = u.km / u.s


def propagate(coord: SkyCoord | BaseCoordinateFrame, time: Any) -> SkyCoord:
    """Move stars along straight lines in space, to another date.

    This is ERFA's rigorous space motion, with light time, at any epoch.

    Parameters
    ----------
    coord : `~astropy.coordinates.SkyCoord`
        Stars in any frame, with proper motions and an ``obstime``. Distances and
        radial velocities are used in the rows that have them.
    time : `~astropy.time.Time` or what it accepts
        The new dates, which broadcast against the stars.

    Returns
    -------
    `~astropy.coordinates.SkyCoord`
        In the frame of ``coord``, with ``obstime`` set to ``time``. It has the
        components that ``coord`` has, and no others.

    Notes
    -----
    Proper motions in FK4 are referred to its turning axes, per tropical year, as in
    `erfa.fk425`. Those in FK5 are taken as inertial, as in astropy.

    A distance counts as unknown if it is masked, NaN, infinite or not positive, or
    if it implies a transverse speed above 1% of that of light. Such a star moves by
    its proper motion alone, and keeps its distance and radial velocity as given,
    except that infinity becomes NaN. A masked proper motion masks the new position.
    :ref:`space-motion` gives the limits.

    Examples
    --------
    >>> import astropy.units as u
    >>> from astropy.coordinates import SkyCoord
    >>> import astroprec as ap
    >>> arcturus = SkyCoord(
    ...     213.9181 * u.deg, 19.1873 * u.deg, obstime="J1991.25",
    ...     pm_ra_cosdec=-1093.39 * u.mas / u.yr, pm_dec=-2000.06 * u.mas / u.yr,
    ... )
    >>> ap.propagate(arcturus, "J-10000").to_string(precision=1)
    '217.9 25.8'
    """
    coord = _checked(coord)
    start, end = Instants(coord.obstime, "obstime"), Instants(time)
    try:
        shape = np.broadcast_shapes(coord.shape, start.shape, end.shape)
    except ValueError:
        raise ValueError(
            f"Stars of shape {coord.shape} do not broadcast against times of shape "
            f"{end.shape}. For every star at every time, use coord[:, np.newaxis]."
        ) from None

    frame = coord.frame
    target, extra_attributes = _frame_at(coord, end.time, shape)

    # Straight-line motion looks the same in any fixed axes about the barycentre.
    if only_rotates(type(frame)) and "obstime" not in frame.frame_attributes:
        moved = realized(target, _move(frame.data, start, end, shape))
    elif isinstance(frame, FK4 | FK4NoETerms):
        moved = fk4_from_icrs(_move(icrs_from_fk4(frame), start, end, shape), target)
    else:
        moved = _move_in_icrs(frame, target, start, end, shape)
    result = SkyCoord(moved, copy=False)
    result.frame.set_representation_cls(
        frame.representation_type, frame.differential_type
    )
    for name, value in extra_attributes.items():
        setattr(result, name, value)
    return result


def _frame_at(
    coord: SkyCoord, time: Time, shape: Shape
) -> tuple[BaseCoordinateFrame, dict[str, Any]]:
    """Return the frame of ``coord`` with a new obstime, and the SkyCoord's extras.

    The extras are the attributes that a SkyCoord carries for other frames than its own.
    """
    frame = coord.frame
    attributes = {}
    for name in frame_transform_graph.frame_attributes:
        value = getattr(coord, name)
        if value is not None and not frame.is_frame_attr_default(name):
            attributes[name] = _spread(value, shape)
    attributes["obstime"] = with_right_conversions(_spread(time, shape))

    own_names = frame.frame_attributes & attributes.keys()
    own_attributes = {name: attributes.pop(name) for name in own_names}
    return type(frame)(**own_attributes), attributes


def _spread(value: Any, shape: Shape) -> Any:
    """Broadcast an attribute that is an array; leave a scalar as it is."""
    if getattr(value, "shape", ()) in ((), shape):
        return value
    return np.broadcast_to(value, shape, subok=True)


def _checked(coord: Any) -> SkyCoord:
    """Return ``coord`` as a SkyCoord, or raise if it lacks what moving it needs."""
    if isinstance(coord, BaseCoordinateFrame) and coord.has_data:
        coord = SkyCoord(coord, copy=False)
    if not isinstance(coord, SkyCoord):
        raise TypeError(f"coord must be a SkyCoord, not {type(coord).__name__}.")
    if Components.of(coord.data).pm_lat is None:
        raise ValueError(
            "coord has no proper motion to apply. Give it one, as in "
            "SkyCoord(..., pm_ra_cosdec=..., pm_dec=...)."
        )
    if coord.obstime is None:
        raise ValueError(
            "coord has no obstime, so its motion has no starting date. Give it the "
            "catalogue's epoch, such as obstime='J1991.25' for Hipparcos or 'J2016' "
            "for Gaia DR3."
        )
    return coord


def only_rotates(frame: type) -> bool:
    """Tell whether every step from a frame to the ICRS is a matrix."""
    return all(
        isinstance(step, StaticMatrixTransform | DynamicMatrixTransform)
        for step in frame_transform_graph.get_transform(frame, ICRS).transforms
    )


def _move_in_icrs(
    frame: BaseCoordinateFrame,
    target: BaseCoordinateFrame,
    start: Instants,
    end: Instants,
    shape: Shape,
) -> BaseCoordinateFrame:
    """Take the stars to the ICRS, move them there, and bring them to ``target``."""
    name, icrs = type(frame).__name__, frame.transform_to(ICRS())
    from_icrs = frame_transform_graph.get_transform(ICRS, type(frame))
    uses_finite_differences = any(
        getattr(step, "finite_difference_frameattr_name", None)
        for step in from_icrs.transforms
    )
    if uses_finite_differences:
        # In astropy's geocentric ecliptic frames, the velocities of a round trip are
        # off by the rate of precession. The given ones came from the ICRS, so they hold
        # that error once. Measure it by one more round trip, and subtract it.
        again = from_icrs(icrs, frame.replicate_without_data()).transform_to(ICRS())
        first, second = (each.cartesian.differentials["s"] for each in (icrs, again))
        place = icrs.cartesian.without_differentials()
        icrs = ICRS(place.with_differentials(2 * first - second))
        if end.span[0] < _FIRST_UTC_YEAR:
            raise ValueError(
                f"Astropy's {name} frame cannot reach that date. Propagate coord.icrs, "
                "then transform to one of astroprec's frames."
            )
        text = (
            f"Astropy finds proper motions in {name} from places a second apart, to no "
            "better than milliarcseconds a year. Propagate the star in the ICRS, and "
            "then transform."
        )
        warn_once([text], AstropyUserWarning)
    return from_icrs(ICRS(_move(icrs.data, start, end, shape)), target)


def _move(data: Any, start: Instants, end: Instants, shape: Shape) -> Any:
    """Return ``data`` moved from ``start`` to ``end``, in fixed barycentric axes."""
    star = Components.of(data).physical()
    parsecs = values_or_nan(star.distance, u.pc)
    km_per_s = values_or_nan(star.radial_velocity, _KM_PER_S)
    # TDB would change the interval by 3 ms at most.
    days = np.asarray((end.tt[0] - start.tt[0]) + (end.tt[1] - start.tt[1]))
    inputs = [*star.angles(), parsecs, km_per_s, days]
    if (np.abs(km_per_s) >= 0.5 * erfa.CMPS / 1000).any():
        raise ValueError(
            "coord has a radial velocity above half the speed of light, which is no "
            "star's. Check its unit, and mask any placeholder values."
        )

    def move_chunk(take: Take) -> list[Array]:
        return _straight_line(*map(take, inputs))

    *angles, distance, velocity = map_chunks(move_chunk, shape, [()] * 6)
    mask = union([start.mask, end.mask, mask_of(star.pm_lon_coslat, star.pm_lat)])
    return star.moved(angles, mask, distance, velocity).representation()


def _straight_line(
    lon: Array,
    lat: Array,
    east: Array,
    north: Array,
    parsecs: Array,
    km_per_s: Array,
    days: Array,
) -> list[Array]:
    """Return the new angles, distance (au) and radial velocity (au a day).

    ``east`` and ``north`` are the proper motion, in radians a day. What is unknown is
    NaN, both in the arguments and in the results.
    """
    east, north = east * erfa.DJY, north * erfa.DJY
    # A star without a usable distance is put as far away as ERFA allows.
    floor = np.maximum(_PARALLAX_PER_MOTION * np.hypot(east, north), _LEAST_PARALLAX)
    has_distance = (parsecs > 0) & (1 / parsecs >= floor)
    has_velocity = has_distance & ~np.isnan(km_per_s)
    parallax = np.where(has_distance, 1 / parsecs, floor)
    km_per_s = np.where(has_velocity, km_per_s, 0.0)

    inputs = [lon, lat, east / np.cos(lat), north, parallax, km_per_s]
    # A NaN would keep ERFA iterating, so such rows are computed as zeros.
    is_valid = np.isfinite(lon + lat + east + north + days)
    if not is_valid.all():
        inputs = [np.where(is_valid, value, 0.0) for value in inputs]
        days = np.where(is_valid, days, 0.0)
    # Only the interval matters, so any starting date will do.
    lon, lat, lon_rate, north, parallax, km_per_s, _status = erfa.ufunc.starpm(
        *inputs, erfa.DJ00, 0.0, erfa.DJ00, days
    )

    # ERFA's longitude can be rounded up to a full turn.
    lon = lon % erfa.D2PI
    angles = lon, lat, lon_rate * np.cos(lat) / erfa.DJY, north / erfa.DJY
    au_per_day = km_per_s * (1000 * erfa.DAYSEC / erfa.DAU)
    return [
        *(np.where(is_valid, angle, np.nan) for angle in angles),
        np.where(is_valid & has_distance, erfa.DR2AS / parallax, np.nan),
        np.where(is_valid & has_velocity, au_per_day, np.nan),
    ]
