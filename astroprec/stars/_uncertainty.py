"""The error that a star's own motion gives its position at another date."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import BaseCoordinateFrame, SkyCoord

from .._core import Array, as_quantity, mask_of, union, values_or_nan, with_mask
from ..catalogues import Catalogue, has_motion
from ..timescales import Instants, parse_time
from ._names import star_rows
from ._paths import AU_PER_YEAR, RAD_PER_YEAR, StraightPath
from ._table import quantities, stars_at

# Each error's keyword, which is also its column in the table, and its unit here
_ERROR_UNITS = {
    "pm_error": RAD_PER_YEAR,
    "parallax_error": u.rad,
    "radial_velocity_error": AU_PER_YEAR,
}


def star_uncertainty(
    star: Any,
    time: Any,
    *,
    pm_error: u.Quantity | None = None,
    parallax_error: u.Quantity | None = None,
    radial_velocity_error: u.Quantity | None = None,
) -> u.Quantity:
    """Return the standard error that a star's own motion gives its position at a date.

    This is the root mean square of the angle between the result of `propagate` and the
    true position. It leaves out the error of the position at the catalogue's epoch,
    and that of :meth:`the precession <Precession.uncertainty>`.

    Parameters
    ----------
    star : str, list of str or `~astropy.coordinates.SkyCoord`
        Names, as for `get_star`, use :ref:`the errors in our table <star-errors>`.
        Coordinates need a proper motion and an ``obstime``, and use only the errors
        that you give.
    time : `~astropy.time.Time` or text for `parse_time`
        The dates, which broadcast against the stars.
    pm_error : `~astropy.units.Quantity`, optional
        The error of the whole proper motion: the root sum of squares of the errors in
        right ascension and declination.
    parallax_error, radial_velocity_error : `~astropy.units.Quantity`, optional
        These matter for nearby stars, whose proper motions change with their distances.
        For a named star, each of the three errors replaces the table's.

    Returns
    -------
    `~astropy.units.Quantity`
        In arcseconds, and at most 180°.

    Examples
    --------
    >>> import astropy.units as u
    >>> import astroprec as ap
    >>> ap.star_uncertainty(["Thuban", "Sirius"], "2560 BCE").round()
    <Quantity [16., 42.] arcsec>
    >>> deneb = ap.get_star("Deneb")
    >>> ap.star_uncertainty(deneb, "J-8009", pm_error=2 * u.mas / u.yr).round(1)
    <Quantity 20. arcsec>
    """
    arguments = pm_error, parallax_error, radial_velocity_error
    given = {
        name: _checked_error(value, name)
        for name, value in zip(_ERROR_UNITS, arguments, strict=True)
        if value is not None
    }
    if isinstance(star, Catalogue):
        star = star.coord
    if isinstance(star, SkyCoord | BaseCoordinateFrame):
        stars = _checked_coordinates(star, given)
        errors = {name: 0 * unit for name, unit in _ERROR_UNITS.items()} | given
        orbit_pm, orbit_size = 0.0, 0.0
    else:
        rows = star_rows(star)
        stars = stars_at(rows)
        errors = {name: quantities(name, rows) for name in _ERROR_UNITS} | given
        orbit_pm = quantities("orbit_pm", rows).to_value(RAD_PER_YEAR)
        orbit_size = quantities("orbit_size", rows).to_value(u.rad)

    start, end = Instants(stars.obstime, "obstime"), Instants(parse_time(time))
    shape = _common_shape({"star": stars, "time": end, **given})
    years = ((end.tt[0] - start.tt[0]) + (end.tt[1] - start.tt[1])) / erfa.DJY
    path = StraightPath.of(stars)
    numbers = [values_or_nan(errors[name], unit) for name, unit in _ERROR_UNITS.items()]

    # The table follows a pair's centre of mass. The star itself leaves that path at its
    # orbital speed, but never by more than the size of the orbit.
    orbit = np.minimum(orbit_pm * np.abs(years), orbit_size)
    total = np.hypot(
        _path_error(path, years, *numbers), orbit / path.relative_distance(years)
    )
    arcseconds = np.broadcast_to(np.minimum(total, np.pi), shape) * erfa.DR2AS
    mask = union([start.mask, end.mask, mask_of(*given.values())])
    return with_mask(arcseconds * u.arcsec, mask)


def _path_error(
    path: StraightPath,
    years: Array,
    pm_error: Array,
    parallax_error: Array,
    radial_velocity_error: Array,
) -> Array:
    """Return the error in radians, to first order in the three errors."""
    # The star moves through the angle arctan(sideways / outwards).
    sideways, outwards = path.pm * years, 1 + path.recession * years
    distance = path.relative_distance(years)

    # Half the variance of the proper motion lies along the path, and half across it.
    sideways_error = years * pm_error / np.sqrt(2)
    along = sideways_error * outwards / distance**2
    across = sideways_error / distance

    outwards_error = years * np.hypot(
        path.parallax * radial_velocity_error, path.radial_velocity * parallax_error
    )
    foreshortening = outwards_error * sideways / distance**2
    return np.sqrt(along**2 + across**2 + foreshortening**2)


def _checked_error(value: Any, name: str) -> u.Quantity:
    error = as_quantity(value, _ERROR_UNITS[name], name)
    if (values_or_nan(error, error.unit) < 0).any():
        raise ValueError(f"{name} must not be negative, but is {value}.")
    return error


def _checked_coordinates(star: Any, errors: dict[str, u.Quantity]) -> SkyCoord:
    stars = SkyCoord(star, copy=False)
    if not errors:
        raise ValueError(
            "Coordinates carry no errors. Give `pm_error=`, such as 2 * u.mas / u.yr, "
            "or give a bright star by its name, such as 'Sirius' or 'HIP 32349'."
        )
    if not has_motion(stars) or stars.obstime is None:
        raise ValueError(
            "star needs a proper motion and the epoch of its position, as in "
            "SkyCoord(..., pm_ra_cosdec=..., pm_dec=..., obstime='J2016')."
        )
    if errors.keys() != {"pm_error"} and not StraightPath.of(stars).parallax.any():
        raise ValueError(
            "parallax_error and radial_velocity_error need a star with a distance. "
            "Give it one, or give only pm_error."
        )
    return stars


def _common_shape(arguments: dict[str, Any]) -> tuple[int, ...]:
    shapes = {name: value.shape for name, value in arguments.items()}
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise ValueError(
            f"These shapes do not broadcast: {listed}. For every star at every time, "
            "give the times another axis, as in time[:, np.newaxis]."
        ) from None
