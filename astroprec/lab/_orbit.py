"""The slow changes of the Earth's orbit."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.table import QTable

from .._core import centuries
from ..precession import (
    Precession,
    get_precession,
    mean_axes,
    mean_elements,
    orbit_axes,
)
from ..timescales import Instants, parse_time, with_right_conversions


def earth_orbit(time: Any, precession: str | Precession = "Integrated") -> QTable:
    """Return the Earth's mean orbital elements: the Milankovitch cycles.

    Parameters
    ----------
    time : `~astropy.time.Time` or str
        The dates, within a million years of J2000. Text is read by
        `~astroprec.parse_time`.
    precession : str or `~astroprec.Precession`, optional
        The model that gives the obliquity and the equinox.

    Returns
    -------
    `~astropy.table.QTable`
        A row for each ``time``, with ``eccentricity``, ``obliquity`` and
        ``perihelion``. That is the heliocentric longitude of the Earth's perihelion,
        from the mean equinox of date. Add 180° for the longitude of the Sun's perigee.

    Examples
    --------
    >>> from astroprec import lab
    >>> (row,) = lab.earth_orbit("21 ka BP")
    >>> print(f"{row['eccentricity']:.4f}, {row['obliquity']:.2f}")
    0.0188, 22.96 deg
    """
    model = get_precession(precession)
    time = parse_time(time).reshape(-1)
    dates = Instants(time)
    dates.check(model)
    jd1, jd2 = np.broadcast_arrays(*np.atleast_1d(*dates.tt))
    k, h, q, p, _ = mean_elements()(centuries(jd1, jd2))
    # Masked dates are NaN, and must cause no warning.
    with np.errstate(invalid="ignore"):
        matrix, obliquity = mean_axes(jd1, jd2, model)
        # In the orbit's own axes, (k, h, 0) points to the perihelion. Turn that vector
        # to the ICRS, and then to the ecliptic and equinox of date.
        in_icrs = erfa.trxp(orbit_axes(q, p), np.stack([k, h, 0 * k], axis=-1))
        longitude, _ = erfa.c2s(erfa.rxp(erfa.rx(obliquity, matrix), in_icrs))
        perihelion = erfa.anp(longitude)
    return QTable(
        {
            "time": with_right_conversions(time),
            "eccentricity": dates.expand(np.hypot(k, h)),
            "obliquity": dates.angle(obliquity).to(u.deg),
            "perihelion": dates.angle(perihelion).to(u.deg),
        },
        meta={"precession": str(model)},
    )
