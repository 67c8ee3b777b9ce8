"""The next rising, transit and setting."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.table import QTable
from astropy.utils.exceptions import AstropyUserWarning

from .._core import Array, as_quantity, choose, values_or_nan, with_mask
from ..ephemeris import body_warning, read_ephemeris
from ..precession import Precession
from ..timescales import Instants, civil_time, parse_time, warn_once
from ._observer import PRESSURE, TEMPERATURE, Observer, Skyline, common_shape, flattened
from ._paths import Path
from ._targets import read_targets

# How many semidiameters each limb is above the centre
LIMBS = {"upper": 1, "center": 0, "centre": 0, "lower": -1}
# No real skyline is lower than the first, and there is no refraction below the second.
_LOWEST_SKYLINE, _END_OF_REFRACTION = -3, -8
_TWILIGHT = (
    "The horizon is an apparent altitude, so refraction was applied to it. Twilight is "
    "defined without air, for the Sun's centre: give `pressure=0` and `limb='center'`."
)


def rise_set(
    target: Any,
    time: Any,
    location: Any,
    *,
    horizon: u.Quantity = 0 * u.deg,
    limb: str = "upper",
    pressure: u.Quantity = PRESSURE,
    temperature: u.Quantity = TEMPERATURE,
    precession: str | Precession | None = None,
    delta_t: u.Quantity | None = None,
    ephemeris: Any = None,
) -> QTable:
    """Find when a star, the Sun, the Moon or a planet next rises, transits and sets.

    Parameters
    ----------
    target : str, list of str or `~astropy.coordinates.SkyCoord`
        What to follow.
    time : `~astropy.time.Time` or text for `~astroprec.parse_time`
        When to start looking. A date alone is midnight at Greenwich.
    location : `~astropy.coordinates.EarthLocation` or text
        The observer's place. Its height does not lower the horizon.
    horizon : `~astropy.units.Quantity`, optional
        The apparent altitude of the skyline.
    limb : {"upper", "center", "lower"}, optional
        The part of the Sun or Moon that is to be on it.
    pressure, temperature : `~astropy.units.Quantity`, optional
        For :ref:`refraction`, as in `~astroprec.Horizontal`. Give ``pressure=0`` for a
        geometric ``horizon``, such as twilight's.
    precession, delta_t, ephemeris : optional
        As everywhere in `astroprec.sky`.

    Returns
    -------
    `~astropy.table.QTable`
        The first ``rise``, upper ``transit`` and ``set`` at or after ``time``, in
        whatever order they come; ``rise_az`` and ``set_az``; and the centre's apparent
        ``transit_alt``, which is negative for what never rises. An event that does not
        come within 26 hours is masked; `events` searches any span.

    Examples
    --------
    >>> import astroprec as ap
    >>> (row,) = ap.sky.rise_set("Sirius", "2781 BCE-07-17", "29.85N 31.25E")
    >>> print(ap.format_time(row["rise"]), f"{row['rise_az']:.1f}")
    2781 BCE-07-17 01:52:55 115.0 deg
    """
    side, ephemeris = choose(limb, LIMBS, "limb"), read_ephemeris(ephemeris)
    targets = read_targets(target, ephemeris)
    instants = Instants(parse_time(time), delta_t=delta_t)
    skyline = Skyline(location, pressure, temperature)
    horizon = read_horizon(horizon, pressure)
    shape = common_shape(
        target=targets[0].is_here.shape,
        time=instants.shape,
        location=skyline.shape,
        horizon=horizon.shape,
    )
    observer = Observer.at(instants, skyline.location, precession, ephemeris)
    latitude = flattened(skyline.latitude, shape)
    altitude = flattened(skyline.true(horizon, "horizon"), shape)

    # The columns, in days from the start and in radians
    names = "rise", "transit", "set", "rise_az", "set_az", "transit_alt"
    found = {name: np.full(len(latitude), np.nan) for name in names}
    for each, is_here in targets:
        if len(latitude) == 0:
            break
        if isinstance(each, str):
            warn_once([body_warning(each, instants.span, ephemeris)])
        with np.errstate(invalid="ignore"):
            path = Path(each, instants.tt, observer, shape)
            columns = _first_events(path, latitude, altitude, side)
        for name, values in columns.items():
            np.copyto(found[name], values, where=flattened(is_here, shape))
    found["transit_alt"] = skyline.apparent(found["transit_alt"].reshape(shape)).ravel()

    jd1, jd2 = (flattened(part, shape) for part in instants.tt)
    chosen_delta_t = flattened(observer.delta_t, shape)
    times = [civil_time((jd1, jd2 + found[name]), chosen_delta_t) for name in names[:3]]
    angles = [_in_degrees(found[name]) for name in names[3:]]
    return QTable(times + angles, names=names, meta=observer.meta)


def read_horizon(horizon: Any, pressure: Any) -> u.Quantity:
    """Return the horizon as an angle, and warn if twilight seems to be meant."""
    horizon = as_quantity(horizon, u.deg, "horizon")
    degrees = values_or_nan(horizon, u.deg)
    is_twilight = (degrees < _LOWEST_SKYLINE) & (degrees > _END_OF_REFRACTION)
    if pressure is PRESSURE and is_twilight.any():
        warn_once([_TWILIGHT], AstropyUserWarning)
    return horizon


def _first_events(
    path: Path, latitude: Array, altitude: Array, limb: int
) -> dict[str, Array]:
    rise, set_ = path.first_rise_and_set(latitude, altitude, limb)
    transit = path.first(path.transits())
    rows = np.arange(path.count)
    return {
        "rise": rise,
        "transit": transit,
        "set": set_,
        "rise_az": path.in_the_sky(rows, rise, latitude)[0],
        "set_az": path.in_the_sky(rows, set_, latitude)[0],
        "transit_alt": path.in_the_sky(rows, transit, latitude)[1],
    }


def _in_degrees(radians: Array) -> u.Quantity:
    is_missing = np.isnan(radians)
    return with_mask(
        np.degrees(radians) << u.deg, is_missing if is_missing.any() else None
    )
