"""An observer who looks many times: the frames' pipeline, on plain arrays."""

from typing import Any, NamedTuple, Self

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import CartesianRepresentation, EarthLocation

from .._core import Array, Components, JulianDate, Shape, as_quantity, known
from ..astrometry import WEATHER, Ground, Viewpoint, observe, refract, unrefract
from ..ephemeris import chosen_ephemeris
from ..evaluation import Take
from ..frames import Horizontal, viewpoint_of
from ..nutation import Nutation
from ..orientation import Axes, models_for
from ..precession import Precession
from ..timescales import Instants, new_time, warn_once

PRESSURE, TEMPERATURE = 1010 * u.hPa, 10 * u.deg_C
_VACUUM = [0 * unit for unit in WEATHER.values()]


class Observer(NamedTuple):
    """A place, or the geocentre, with the models to use there."""

    location: EarthLocation | None
    models: tuple[Precession, Nutation]
    delta_t: u.Quantity | None

    @classmethod
    def at(cls, instants: Instants, location: Any, precession: Any) -> Self:
        """Choose the models for ``instants``, and keep any Delta T that they have."""
        models = models_for(instants.span, precession)
        warn_once(instants.complaints(*models))
        if instants.own_ut1_minus_utc() is None:
            return cls(location, models, None)
        (tt1, tt2), (ut1, ut2) = instants.tt, instants.ut1
        return cls(location, models, ((tt1 - ut1) + (tt2 - ut2)) * erfa.DAYSEC * u.s)

    @property
    def meta(self) -> dict[str, Any]:
        """What a table says of the models."""
        return {"precession": str(self.models[0]), "nutation": str(self.models[1])}

    def look(
        self,
        target: Any,
        tt: JulianDate,
        axes: str,
        fewer: tuple[Array, JulianDate] | None = None,
    ) -> list[Array]:
        """Return longitude, latitude and distance in au, as seen without air.

        ``target`` is a body's name or ICRS data, and ``axes`` is "horizon", "meridian"
        for the hour angle, or "ecliptic". ``fewer`` is for `Viewpoint.interpolate`.
        """
        instants = Instants(new_time(tt, "tt"), delta_t=self.delta_t)
        if axes == "ecliptic":
            viewpoint = Viewpoint(instants, self.models, self.location, Axes.ECLIPTIC)
        else:
            ground = Ground("This", axes == "horizon", _VACUUM)
            viewpoint = Viewpoint(
                instants, self.models, self.location, Axes.INTERMEDIATE, ground
            )
        # A kernel's Sun would lie off the interpolated one, and be deflected by it.
        if fewer is not None and chosen_ephemeris() == "builtin":
            viewpoint.interpolate(*fewer)
        with np.errstate(invalid="ignore"):
            if isinstance(target, str):
                place = viewpoint.place_of(target, chosen_ephemeris(), is_exact=False)
                target = CartesianRepresentation(place << u.au, xyz_axis=-1)
            shape = np.broadcast_shapes(
                instants.shape, getattr(self.location, "shape", ())
            )
            seen = Components.of(observe(target, viewpoint, shape, False)).physical()
        return [
            known(seen.lon, u.rad),
            known(seen.lat, u.rad),
            known(seen.distance, u.au),
        ]


class Skyline:
    """The latitude of a place, and how its air lifts what is seen."""

    def __init__(self, location: Any, pressure: Any, temperature: Any) -> None:
        frame = Horizontal(
            location=location, pressure=pressure, temperature=temperature
        )
        self._air = viewpoint_of(frame).atmosphere(Take())
        self.shape: Shape = frame.shape
        self.location: EarthLocation = frame.location
        self.latitude = known(frame.location.lat, u.rad)

    def true(self, apparent: Any, name: str) -> Array:
        """Return the altitude in radians of what appears at the angle ``apparent``."""
        altitude = known(as_quantity(apparent, u.rad, name), u.rad)
        if (np.abs(altitude) > np.pi / 2).any():
            raise ValueError(f"{name} must lie between -90 and 90 deg, not {apparent}.")
        return self._through(unrefract, np.broadcast_to(altitude, np.shape(apparent)))

    def apparent(self, true: Array) -> Array:
        """Undo `true`, in radians."""
        return self._through(refract, true)

    def _through(self, air: Any, altitude: Array) -> Array:
        if self._air is None or not altitude.size:
            return altitude
        with np.errstate(invalid="ignore"):
            return erfa.ufunc.c2s(air(self._air, erfa.ufunc.s2c(0, altitude)))[1]


def common_shape(**shapes: Shape) -> Shape:
    """Return the shape to which the arguments broadcast."""
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        given = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(
            f"These shapes do not broadcast: {given}. For every combination, give one "
            "of them another axis, as in time[:, np.newaxis]."
        ) from None


def flattened(values: Any, shape: Shape) -> Any:
    """Return a row for each element of ``shape``; None stays None."""
    return (
        None if values is None else np.broadcast_to(values, shape, subok=True).ravel()
    )
