"""The Sun, Moon and planets."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import CartesianRepresentation, SkyCoord

from ..astrometry import observe
from ..ephemeris import body_name, body_warning, read_ephemeris
from ..frames import ApparentEquatorial, viewpoint_of
from ..nutation import Nutation
from ..orientation import models_for
from ..precession import Precession
from ..timescales import Instants, parse_time, time_on_scale, warn_once


def get_body(
    name: str,
    time: Any,
    location: Any = None,
    *,
    precession: str | Precession | None = None,
    nutation: str | Nutation | None = None,
    delta_t: u.Quantity | None = None,
    ephemeris: Any = None,
) -> SkyCoord:
    """Return the apparent place of the Sun, the Moon or a planet, at any epoch.

    Parameters
    ----------
    name : str
        "sun", "moon", or a planet from "mercury" to "neptune"; with a kernel, "pluto".
    time : `~astropy.time.Time` or text for `parse_time`
        The times of observation.
    location : `~astropy.coordinates.EarthLocation` or text, optional
        The observer's place. The default is that of ``time``, or else the geocentre.
    precession, nutation : str or model, optional
        The default is IAU2006 within its years, and otherwise a model that holds.
    delta_t : `~astropy.units.Quantity`, optional
        TT - UT1, in place of `astroprec.delta_t`. The result remembers it.
    ephemeris : str or path, optional
        The file of a JPL kernel, a name such as "de440" for astropy to download, or
        "builtin". The default is `~astropy.coordinates.solar_system_ephemeris`.

    Returns
    -------
    `~astropy.coordinates.SkyCoord`
        In `ApparentEquatorial`, with the distance that the light has come.

    Warns
    -----
    ValidityWarning
        Outside the years in which the built-in ephemeris is good; see :ref:`bodies`.

    Examples
    --------
    >>> import astroprec as ap
    >>> print(f"{ap.get_body('sun', '1200-06-14 12:00').dec:.2f}")
    23.54 deg
    """
    ephemeris = read_ephemeris(ephemeris)
    name, time = body_name(name, ephemeris), parse_time(time)
    instants = Instants(time, delta_t=delta_t)
    precession, nutation = models_for(instants.span, precession, nutation)
    location = time.location if location is None else location
    frame = ApparentEquatorial(
        # The frame has no delta_t, so its time carries the user's.
        obstime=time if delta_t is None else time_on_scale(instants, "tt"),
        precession=precession,
        nutation=nutation,
        **({} if location is None else {"location": location}),
    )
    viewpoint = viewpoint_of(frame, ephemeris)
    warn_once(
        [*viewpoint.validity_warnings, body_warning(name, instants.span, ephemeris)]
    )
    place = CartesianRepresentation(viewpoint.place_of(name) << u.au, xyz_axis=-1)
    with np.errstate(invalid="ignore"):
        body = SkyCoord(
            frame.realize_frame(observe(place, viewpoint, frame.shape, True)),
            copy=False,
        )
    if delta_t is not None:
        body.delta_t = delta_t
    return body
