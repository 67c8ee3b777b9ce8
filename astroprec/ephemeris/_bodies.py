"""The Sun, Moon and planets, seen from the Earth."""

import math
from collections.abc import Callable
from typing import Any

import erfa
import numpy as np

from .._core import Array, JulianDate, angle_text, choose, simplify
from ..timescales import Instants, delta_t_uncertainty
from ._kernels import BUILTIN, kernel_states, kernel_time

# The planets' numbers in erfa.plan94
_PLANETS = {
    "mercury": 1,
    "venus": 2,
    "mars": 4,
    "jupiter": 5,
    "saturn": 6,
    "uranus": 7,
    "neptune": 8,
}
BODIES = ("sun", "moon", *_PLANETS)

# Typical speeds among the stars, in arcseconds a second; the rest are slower than 0.01
_SPEEDS = {"moon": 0.55, "mercury": 0.06, "venus": 0.05, "sun": 0.04, "mars": 0.03}
GOOD_YEARS = (1000, 3000)
# The largest distance from DE422 in arcseconds, 1000 to 5000 years before J2000
_ERRORS = {
    "sun": (0.8, 6, 21, 28, 29),
    "moon": (23, 50, 100, 190, 320),
    "mercury": (3, 11, 33, 44, 50),
    "venus": (14, 31, 74, 95, 150),
    "mars": (85, 120, 120, 150, 250),
    "jupiter": (96, 140, 230, 460, 760),
    "saturn": (140, 290, 470, 930, 1500),
    "uranus": (120, 280, 310, 420, 460),
    "neptune": (38, 45, 69, 120, 120),
}


def body_name(name: Any, ephemeris: str) -> str:
    """Return the checked name of a body."""
    if isinstance(name, str) and simplify(name) == "pluto":
        if ephemeris == BUILTIN:
            raise ValueError("Pluto needs a JPL kernel; give one as `ephemeris=`.")
        return "pluto"
    return choose(name, dict(zip(BODIES, BODIES, strict=True)), "body")


def body_error(name: str, span: tuple[float, float], ephemeris: str) -> float:
    """Return a body's error in arcseconds, over the years in ``span``."""
    if ephemeris != BUILTIN:
        return 0.0
    millennia = max(2000 - span[0], span[1] - 2000, 0) / 1000
    error = float(np.interp(millennia, range(1, 6), _ERRORS[name]))
    if name == "sun":
        # Its mean orbit does not drift, but the Sun's loss of mass is known to a third.
        error += 0.04 * millennia**2
    else:
        # Beyond DE422, it is taken to go on growing as the cube of the time.
        error *= max(millennia / 5, 1) ** 3
    return min(error, 180 * 3600)


def body_error_in_ut(name: str, instants: Instants, ephemeris: str) -> float:
    """Return `body_error`, with what our Delta T adds if the dates are in UT."""
    error = body_error(name, instants.span, ephemeris)
    if instants.chosen_delta_t is not None or instants.time.scale not in ("utc", "ut1"):
        return error
    seconds = float(np.max(delta_t_uncertainty(instants.time).value))
    return min(math.hypot(error, seconds * _SPEEDS.get(name, 0.01)), 180 * 3600)


def body_warning(name: str, span: tuple[float, float], ephemeris: str) -> str | None:
    """Say how far off a built-in body may be, outside its good years."""
    first, last = GOOD_YEARS
    is_good = span[0] > first - 1e-3 and span[1] < last + 1e-3
    # The Sun's orbit is our own far from the present, and stays good.
    if is_good or name == "sun" or ephemeris != BUILTIN:
        return None
    error = angle_text(body_error(name, span, ephemeris))
    return (
        f"The built-in ephemeris is good for the years {first} to {last}; here it may "
        f"misplace {name.title()} by {error}. For better, give a JPL kernel such as "
        "DE441 as `ephemeris=`."
    )


def from_earth(
    name: str, tt: JulianDate, earth: Array, ephemeris: str
) -> Callable[[Array], Array]:
    """Return a function that gives a body's place so many days before ``tt``.

    The place is in au, from the geocentre at ``tt``. ``earth`` is the `earth_state`
    there, from the same ephemeris.
    """
    heliocentric, barycentric, velocity = np.moveaxis(earth, -2, 0)

    def from_kernel(days: Array) -> Array:
        (body,) = kernel_states([name], (tdb[0], tdb[1] - days), ephemeris, False)
        return body[..., 0, :] - barycentric

    def planet(days: Array) -> Array:
        with np.errstate(invalid="ignore"):
            state, _ = erfa.ufunc.plan94(tt[0], tt[1] - days, _PLANETS[name])
        return state["p"] - heliocentric

    if ephemeris != BUILTIN:
        tdb = kernel_time(tt)
        return from_kernel
    if name == "sun":
        return lambda days: -heliocentric
    if name != "moon":
        return planet
    # The Moon's light takes about a second, for which a straight line serves.
    with np.errstate(invalid="ignore"):
        moon = erfa.ufunc.moon98(*tt)
    return lambda days: moon["p"] - days[..., np.newaxis] * (moon["v"] + velocity)
