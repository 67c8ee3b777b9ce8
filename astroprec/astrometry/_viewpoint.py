"""An observer's time, place and models, turned into what the astrometry needs."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation

from .._core import Array, JulianDate, Matrix, Vector, mask_of, union, values_or_nan
from ..ephemeris import earth_state, from_earth, read_ephemeris
from ..evaluation import Take
from ..orientation import Axes, Models, Spin, matrices_of_date
from ..rotation import EARTH_SPIN
from ..timescales import Instants
from ._refraction import Air
from ._site import Geodetic, Site
from ._view import View

WEATHER = {
    "pressure": u.hPa,
    "temperature": u.deg_C,
    "relative_humidity": u.one,
    "obswl": u.micron,
}


# The view for a chunk, some seconds after the time of observation
Views = Callable[[Take, float], View]


class Ground(NamedTuple):
    """What a frame needs in addition if its axes turn with the Earth."""

    frame: str  # the frame's name, for error messages
    is_horizon: bool  # True for azimuth and altitude, False for hour angle
    weather: Sequence[u.Quantity]  # in the order of WEATHER


class _SlowParts(NamedTuple):
    """What changes slowly, and so can be interpolated. Each has 3 by 3 last axes."""

    earth: Array  # as `earth_state` returns it
    axes: Array  # from the ICRS to the frame's axes of date
    intermediate: Array  # from the ICRS to the CIRS; used only if there is a site


class Viewpoint:
    """Where an observer is, and how the frame's axes lie.

    Several methods take ``is_exact``. It asks for ERFA's own sum of the Earth's orbit.
    Our faster sum is good to a metre, which only bodies in the solar system show.
    """

    def __init__(
        self,
        instants: Instants,
        models: Models,
        location: EarthLocation | None,
        axes: Axes,
        ground: Ground | None = None,
        ephemeris: str | None = None,
    ) -> None:
        self._ephemeris = ephemeris or read_ephemeris()
        self._instants, self._models, self._axes = instants, models, axes
        # By the arguments is_exact and moving
        self._known_parts: dict[tuple[bool, bool], _SlowParts] = {}
        self.validity_warnings = instants.validity_warnings(*models)

        site = Site.of(location)
        # At the geocentre the Earth's rotation plays no part, and is not computed.
        self._site = site.position if site.position.any() else None
        self.mask = union([instants.mask, site.mask])
        # The shape of the different views, without the axes that only repeat them
        self.shape = np.broadcast(*instants.given, site.position[..., 0]).shape
        self.local_axes: Array | None = None
        self._air: Air | None = None
        if ground is not None:
            self._stand_on(ground, site)

    def _stand_on(self, ground: Ground, site: Site) -> None:
        """Set up the local axes and the atmosphere."""
        if not site.position.any(axis=-1).all():
            raise ValueError(
                f"{ground.frame} needs a place on the ground: give it "
                "location=EarthLocation.from_geodetic(longitude, latitude, height)."
            )
        if site.position.ndim == 1:
            local = _on_one_site(*site.position.tolist(), ground.is_horizon)
        else:
            local = _on_sites(site, ground.is_horizon)
        (_, lat, height), self.local_axes = local
        self.mask = union([self.mask, mask_of(*ground.weather)])
        pressure = values_or_nan(ground.weather[0], u.hPa)
        if np.count_nonzero(pressure):
            weather = list(map(values_or_nan, ground.weather, WEATHER.values()))
            zenith = np.pi / 2 if ground.is_horizon else lat
            self._air = Air.over(weather, height, lat, zenith)

    def atmosphere(self, take: Take) -> Air | None:
        """Return one chunk's air, or None for a vacuum."""
        return None if self._air is None else self._air.chunk(take)

    def place_of(self, body: str, is_exact: bool = True) -> Array:
        """Return where a body was, in the ICRS and in au, when the light left it."""
        earth = self._slow_parts(is_exact, moving=False).earth
        geocentre = earth[..., 1, :]
        place_days_before = from_earth(body, self._instants.tt, earth, self._ephemeris)
        with np.errstate(invalid="ignore"):
            place = place_days_before(np.zeros(()))
            # The Sun moves by only 0.01 arcsec in the light time. If we moved it off
            # its own centre, it would deflect its own light by forty times that.
            if body != "sun":
                site = self.views(is_exact)(Take(), 0).place.stacked() - geocentre
                for _ in range(2):
                    light_days = np.asarray(erfa.ufunc.pm(place - site) / erfa.DC)
                    place = place_days_before(light_days)
        return place + geocentre

    def _slow_parts(self, is_exact: bool, moving: bool) -> _SlowParts:
        if (is_exact, moving) not in self._known_parts:
            parts = self._compute_slow_parts(self._instants.tt, is_exact, moving)
            self._known_parts[is_exact, moving] = parts
        return self._known_parts[is_exact, moving]

    def _compute_slow_parts(
        self, tt: JulianDate, is_exact: bool, moving: bool
    ) -> _SlowParts:
        kinds = [self._axes]
        if self._site is not None and self._axes is not Axes.INTERMEDIATE:
            kinds.append(Axes.INTERMEDIATE)
        matrices = matrices_of_date(
            tt, *self._models, *kinds, moving=moving, stated=self._instants.stated
        )
        earth = earth_state(tt, is_exact, moving, self._ephemeris)
        return _SlowParts(earth, axes=matrices[0], intermediate=matrices[-1])

    def views(self, is_exact: bool, moving: bool = False) -> Views:
        """Return the function that gives each chunk's `View`.

        Only with ``moving`` can it be asked for moments other than the time of
        observation, up to some minutes away.
        """
        slow_parts, site = self._slow_parts(is_exact, moving), self._site
        if site is not None:
            spin = Spin(self._instants, self._models[0], moving)

        def view(take: Take, seconds: float) -> View:
            if moving:
                parts = [_advanced(take(part, 3), seconds) for part in slow_parts]
            else:
                parts = [take(part, 2) for part in slow_parts]
            earth, axes, intermediate = parts
            from_sun, place, velocity = Vector.rows_of(earth)
            if site is None:
                return View.of(from_sun, place, velocity, Matrix.of(axes))

            # The site turns with the Earth about the celestial intermediate pole.
            terrestrial = spin.matrix(intermediate, take, seconds)
            offset = Vector.of(erfa.ufunc.trxp(terrestrial, take(site, 1) / erfa.DAU))
            pole = Vector.of(intermediate[..., 2, :])
            velocity = velocity + EARTH_SPIN * pole.cross(offset)
            if self.local_axes is not None:
                axes = erfa.ufunc.rxr(take(self.local_axes, 2), terrestrial)
            return View.of(from_sun + offset, place + offset, velocity, Matrix.of(axes))

        return view


def _advanced(value_and_rate: Array, seconds: float) -> Array:
    """Extrapolate a slow part, whose third axis from the end holds it and its rate."""
    value, daily_rate = value_and_rate[..., 0, :, :], value_and_rate[..., 1, :, :]
    return value + seconds / erfa.DAYSEC * daily_rate


def _on_sites(site: Site, is_horizon: bool) -> tuple[Geodetic, Array]:
    """Return each site's geodetic coordinates and local axes."""
    geodetic = site.geodetic()
    return geodetic, _local_axes(geodetic.lon, geodetic.lat, is_horizon)


@lru_cache(maxsize=16)
def _on_one_site(x: float, y: float, z: float, is_horizon: bool) -> Any:
    """Remember `_on_sites`, as a program asks about its own site again and again."""
    geodetic, axes = _on_sites(Site(np.array([x, y, z]), None), is_horizon)
    axes.flags.writeable = False
    return geodetic, axes


def _local_axes(lon: Array, lat: Array, is_horizon: bool) -> Array:
    """Return the matrix from the ITRS to one of the left-handed local frames."""
    with np.errstate(invalid="ignore"):
        matrix = erfa.ufunc.rz(lon, erfa.ufunc.ir())
        if is_horizon:
            # This gives south, east and up. Azimuth starts from the north.
            matrix = erfa.ufunc.ry(np.pi / 2 - lat, matrix)
            matrix[..., 0, :] *= -1
        else:
            # Hour angle grows towards the west.
            matrix[..., 1, :] *= -1
    return matrix
