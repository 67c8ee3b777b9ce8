"""Sidereal time."""

import re
from contextlib import suppress
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation, Longitude
from astropy.utils.exceptions import AstropyUserWarning

from .._core import as_location, as_quantity, choose
from ..nutation import NO_NUTATION, Nutation, get_nutation
from ..precession import Precession, get_precession
from ..rotation import EOP, as_eop
from ..timescales import Instants, as_time, warn_once
from ._of_date import models_with
from ._orientation import Orientation

_LOCATION_IGNORED = (
    "The time has a location, but this is sidereal time at Greenwich. Pass "
    "longitude=time.location for local time, or longitude=0 for Greenwich's."
)


def sidereal_time(
    time: Any,
    kind: str,
    longitude: u.Quantity | EarthLocation | None = None,
    precession: str | Precession = "IAU2006",
    nutation: str | Nutation = "IAU2006",
    delta_t: u.Quantity | None = None,
    eop: EOP | str | None = None,
) -> Longitude:
    """Return the hour angle of the chosen model's equinox.

    Parameters
    ----------
    time : `~astropy.time.Time` or what it accepts
        The dates, on any time scale.
    kind : {"mean", "apparent"}
        Of the mean equinox, or of the true one, which includes nutation.
    longitude : angle-like or `~astropy.coordinates.EarthLocation`, optional
        East longitude, which is added to the Greenwich value. The default is
        Greenwich, with a warning if ``time`` has a location. Polar motion is not
        applied.
    precession : str or `Precession`, optional
        The precession model.
    nutation : str or `Nutation`, optional
        The nutation model, for apparent time.
    delta_t : `~astropy.units.Quantity`, optional
        TT - UT1, in place of `astroprec.delta_t`.
    eop : `EOP`, "IERS2010" or "none", optional
        The Earth's rotation; see :doc:`/rotation`. The offsets of the pole are part
        of the nutation, and so change only apparent time.

    Returns
    -------
    `~astropy.coordinates.Longitude`
        In hours of angle.

    Examples
    --------
    >>> import astroprec as ap
    >>> then = ap.parse_time("2560 BCE-06-21 22:00")
    >>> greenwich = ap.sidereal_time(then, "mean", precession="Vondrak2011")
    >>> print(greenwich.to_string(precision=0))
    14h34m32s
    """
    time, nutation = as_time(time, "time"), get_nutation(nutation)
    is_mean = choose(kind, {"mean": True, "apparent": False}, "kind")
    if is_mean and eop is not None:
        # This checks what "IERS2010" needs, which an EOP of plain values does not.
        instants = Instants(time, delta_t=delta_t, eop=eop)
        models_with(get_precession(precession), nutation, instants.stated)
        instants.check()
        eop = _without_offsets(as_eop(eop))
    if is_mean:
        nutation = NO_NUTATION
    if longitude is None:
        longitude = 0
        if time.location is not None:
            warn_once([_LOCATION_IGNORED], AstropyUserWarning)
    elif isinstance(longitude, EarthLocation):
        longitude = longitude.lon
    elif isinstance(longitude, str):
        longitude = _read_longitude(longitude)
    longitude = as_quantity(longitude, u.rad, "longitude").value

    earth = Orientation(time, precession, nutation, delta_t, eop)
    greenwich = (earth.earth_rotation_angle - earth.equation_of_origins).to_value(u.rad)
    with np.errstate(invalid="ignore"):
        return Longitude(((greenwich + longitude) % erfa.D2PI) * u.rad, u.hourangle)


def _without_offsets(eop: EOP) -> EOP:
    return EOP(ut1_utc=eop.ut1_utc, xp=eop.xp, yp=eop.yp, tides=eop.tides)


def _read_longitude(text: str) -> u.Quantity:
    """Read a longitude as astropy does, or else as one of our places or angles."""
    with suppress(ValueError):
        return Longitude(text, u.deg)
    # Two bare numbers could be a place, or degrees and minutes. Only a comma, a
    # semicolon, or an N or S beside a number shows that the text is a place.
    if re.search(r"[,;]|\d ?[NSns]\b|\d[NSns]\d|\b[NSns] ?\d", text):
        return as_location(text).lon
    return as_quantity(text, u.deg, "longitude")
