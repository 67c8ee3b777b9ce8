"""TT, UT1 and their difference, for users."""

from typing import Any

import astropy.units as u
from astropy.time import Time

from ..rotation import delta_t_at, delta_t_error
from ._any_epoch import time_on_scale
from ._instants import Instants
from ._parsing import parse_time


def as_tt(time: Any) -> Time:
    """Return a time in Terrestrial Time, by `delta_t`, at any epoch.

    Astropy's own ``.tt`` is hours off in antiquity, and fails before the year -4799.

    Parameters
    ----------
    time : `~astropy.time.Time` or text for `parse_time`
        The dates. Outside the IERS tables, UTC is read as UT1.

    Examples
    --------
    >>> import astroprec as ap
    >>> print(f"{ap.as_tt('JD 786554.5').jd:.2f}")
    786555.22
    """
    return time_on_scale(Instants(parse_time(time)), "tt")


def as_ut1(time: Any) -> Time:
    """Return a time in UT1, the time of the Earth's rotation, at any epoch.

    UT1 is defined by the rotation angle, so far from the present it drifts from mean
    solar time at Greenwich; see :ref:`delta-t`.

    Parameters
    ----------
    time : `~astropy.time.Time` or text for `parse_time`
        The dates, on any scale.

    Examples
    --------
    >>> import astroprec as ap
    >>> print(ap.as_ut1("2560 BCE-06-21 18:00 TT").historical)
    2560 BCE-06-21 00:44:31.200
    """
    return time_on_scale(Instants(parse_time(time)), "ut1")


def delta_t(time: Any) -> u.Quantity:
    """Return Delta T = TT - UT1, the lag of the Earth's rotation.

    The value comes from the IERS tables where they reach, from the splines of
    Morrison et al. (2021) back to the year -720, and beyond that from the parabola of
    Stephenson et al. (2016). The pieces are joined without a jump.

    Parameters
    ----------
    time : `~astropy.time.Time` or text for `parse_time`
        The dates, on any time scale.

    Returns
    -------
    `~astropy.units.Quantity`
        Delta T in seconds. See :ref:`delta-t` for its uncertainty.

    Examples
    --------
    >>> import astroprec as ap
    >>> print(f"{ap.delta_t('J-2500').to('hour'):.1f}")
    16.8 h
    """
    instants = Instants(time)
    return instants.expand(delta_t_at(instants.tt)) << u.s


def delta_t_uncertainty(time: Any) -> u.Quantity:
    """Return the standard error of `delta_t`.

    It is an estimate, whose sources are given under :ref:`delta-t`. One second turns
    the sky by 15 arcseconds.

    Parameters
    ----------
    time : `~astropy.time.Time` or text for `parse_time`
        The dates, on any time scale.

    Examples
    --------
    >>> import astroprec as ap
    >>> print(f"{ap.delta_t_uncertainty('J0'):.0f}")
    265 s
    """
    instants = Instants(parse_time(time))
    return instants.expand(delta_t_error(instants.years())) << u.s
