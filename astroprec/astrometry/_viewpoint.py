"""An observer's time, place and models, turned into what ERFA's astrometry needs."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation

from .._core import Array, JulianDate, known, mask_of, shifted, union
from ..ephemeris import earth_state, from_earth, read_ephemeris
from ..evaluation import Take
from ..nutation import Nutation
from ..orientation import Axes, matrices_of_date, terrestrial_matrix
from ..precession import Precession
from ..timescales import Instants, polar_motion
from ._refraction import Air
from ._site import Site

# Radians a day, as in erfa.pvtob
EARTH_SPIN = 1.00273781191135448 * erfa.D2PI
WEATHER = {
    "pressure": u.hPa,
    "temperature": u.deg_C,
    "relative_humidity": u.one,
    "obswl": u.micron,
}


class View(NamedTuple):
    """The observer at one moment, for one chunk of rows."""

    astrom: Array  # ERFA's star-independent astrometry parameters
    matrix: Array  # from the ICRS to the frame's axes


# The view for a chunk, some seconds after the time of observation
Views = Callable[[Take, float], View]


class Ground(NamedTuple):
    """What axes that turn with the Earth add."""

    frame: str
    is_horizon: bool
    weather: Sequence[u.Quantity]  # in the order of WEATHER


class Viewpoint:
    """Where an observer is and how the frame's axes lie."""

    def __init__(
        self,
        instants: Instants,
        models: tuple[Precession, Nutation],
        location: EarthLocation | None,
        axes: Axes,
        ground: Ground | None = None,
        ephemeris: str | None = None,
    ) -> None:
        self._ephemeris = ephemeris or read_ephemeris()
        self._instants, self._models, self._axes = instants, models, axes
        self._found: dict[tuple[bool, bool], list[Array]] = {}
        self.complaints = instants.complaints(*models)

        site = Site.of(location)
        self._site = site.position if site.position.any() else None
        self._local_axes: Array | None = None
        self._air: Air | None = None
        self.mask = union([instants.mask, site.mask])
        if ground is None:
            return
        if not site.position.any(axis=-1).all():
            raise ValueError(
                f"{ground.frame} needs a place on the ground: give it "
                "location=EarthLocation.from_geodetic(longitude, latitude, height)."
            )
        lon, lat, height = site.geodetic()
        with np.errstate(invalid="ignore"):
            self._local_axes = _local_axes(lon, lat, ground.is_horizon)
        weather = list(map(known, ground.weather, WEATHER.values()))
        if weather[0].any():
            zenith = np.pi / 2 if ground.is_horizon else lat
            self._air = Air.over(weather, height, lat, zenith)
        self.mask = union([self.mask, mask_of(*ground.weather)])

    def atmosphere(self, take: Take) -> Air | None:
        """Return one chunk's air, or None for a vacuum."""
        return None if self._air is None else Air(*(take(x, 1) for x in self._air))

    def place_of(self, body: str, is_exact: bool = True) -> Array:
        """Return where a body was, in the ICRS and in au, when the light left it."""
        earth = self._slow_parts(is_exact, False)[0]
        geocentric = from_earth(body, self._instants.tt, earth, self._ephemeris)
        with np.errstate(invalid="ignore"):
            place = geocentric(np.zeros(()))
            # The Sun moves 0.01 arcsec meanwhile, but off its own centre it would
            # deflect its light by up to forty times that.
            if body != "sun":
                site = self.views(is_exact)(Take(), 0).astrom["eb"] - earth[..., 1, :]
                for _ in range(2):
                    place = geocentric(
                        np.asarray(erfa.ufunc.pm(place - site) / erfa.DC)
                    )
        return place + earth[..., 1, :]

    def _slow_parts(self, is_exact: bool, moving: bool) -> list[Array]:
        """Return the Earth's state, the frame's axes, and for a site the CIRS's too."""
        if (is_exact, moving) not in self._found:
            found = self._compute(self._instants.tt, is_exact, moving)
            self._found[is_exact, moving] = found
        return self._found[is_exact, moving]

    def _compute(self, tt: JulianDate, is_exact: bool, moving: bool) -> list[Array]:
        kinds = [self._axes]
        if self._site is not None and self._axes is not Axes.INTERMEDIATE:
            kinds.append(Axes.INTERMEDIATE)
        matrices = matrices_of_date(tt, *self._models, *kinds, moving=moving)
        return [earth_state(tt, is_exact, moving, self._ephemeris), *matrices]

    def interpolate(self, weights: Array, tt: JulianDate) -> None:
        """Take what is slow from fewer dates, by ``weights`` along the first axis.

        This serves views that are neither exact nor moving.
        """
        parts = self._compute(tt, False, False)
        self._found[False, False] = [
            np.einsum("ij,j...->i...", weights, p) for p in parts
        ]

    def views(self, is_exact: bool, moving: bool = False) -> Views:
        """Prepare for the time of observation; with ``moving``, for minutes about it.

        What is in the solar system needs ``is_exact``.
        """
        instants, site = self._instants, self._site
        slow = self._slow_parts(is_exact, moving)
        if site is not None:
            tt, ut1, pole = instants.tt, instants.ut1, polar_motion(instants.tt)
            if moving:
                ut1_rate = 1 - instants.delta_t_rate
                later, earlier = (polar_motion(shifted(tt, s)) for s in (60, -60))
                pole_rate = [(a - b) / 120 for a, b in zip(later, earlier, strict=True)]

        def view(take: Take, seconds: float) -> View:
            parts = [take(part, 2 + moving) for part in slow]
            if moving:
                days = seconds / erfa.DAYSEC
                parts = [p[..., 0, :, :] + days * p[..., 1, :, :] for p in parts]
            earth, axes, intermediate = *parts[:2], parts[-1]
            if site is None:
                return View(_astrom(earth, 0, 0), axes)
            date, turn, wobble = ((take(a), take(b)) for a, b in (tt, ut1, pole))
            if seconds:
                turn = shifted(turn, seconds * take(ut1_rate))
                x, y = (seconds * take(np.asarray(rate)) for rate in pole_rate)
                wobble = wobble[0] + x, wobble[1] + y
            terrestrial = terrestrial_matrix(intermediate, date, turn, wobble)
            place = erfa.ufunc.trxp(terrestrial, take(site, 1))
            pole_axis = intermediate[..., 2, :]
            velocity = EARTH_SPIN / erfa.DAYSEC * erfa.ufunc.pxp(pole_axis, place)
            if self._local_axes is not None:
                axes = erfa.ufunc.rxr(take(self._local_axes, 2), terrestrial)
            return View(_astrom(earth, place, velocity), axes)

        return view


def _local_axes(lon: Array, lat: Array, is_horizon: bool) -> Array:
    """Return the matrix from the ITRS to one of the left-handed local frames."""
    meridian = erfa.rz(lon, np.eye(3))
    if is_horizon:
        # South, east and up become north, east and up.
        return np.diag([-1.0, 1, 1]) @ erfa.ry(np.pi / 2 - lat, meridian)
    return np.diag([1.0, -1, 1]) @ meridian


def position_velocity(position: Array | float, velocity: Array | float) -> Array:
    """Return two arrays of vectors as ERFA's position-velocity records."""
    both = np.empty(np.broadcast(position, velocity).shape[:-1], erfa.dt_pv)
    both["p"], both["v"] = position, velocity
    return both


def _astrom(earth: Array, place: Array | float, velocity: Array | float) -> Array:
    # The date only sets the interval for proper motion, which is not applied here.
    return erfa.ufunc.apcs(
        erfa.DJ00,
        0.0,
        position_velocity(place, velocity),
        position_velocity(earth[..., 1, :], earth[..., 2, :]),
        earth[..., 0, :],
    )
