"""An observer and their horizon, for searches that look at a target many times.

The steps are those of the frames, on plain arrays, without a frame for each look.
"""

from typing import Any, NamedTuple, Self

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import CartesianRepresentation, EarthLocation

from .._core import (
    Array,
    Components,
    JulianDate,
    Shape,
    as_quantity,
    to_vectors,
    validity_warning,
    values_or_nan,
)
from ..astrometry import WEATHER, Ground, Site, Viewpoint, observe, refract, unrefract
from ..ephemeris import read_ephemeris
from ..evaluation import Take
from ..frames import Horizontal, viewpoint_of
from ..nutation import Nutation
from ..orientation import Axes, models_for
from ..precession import Precession
from ..timescales import Instants, new_time, warn_once

PRESSURE, TEMPERATURE = 1010 * u.hPa, 10 * u.deg_C
# Far enough for a star to have no daily parallax
_FAR_AU = 1e9
_VACUUM = [0 * unit for unit in WEATHER.values()]


class Seen(NamedTuple):
    """Where a target is seen without air, in radians and au."""

    lon: Array
    lat: Array
    distance: Array


class Observer(NamedTuple):
    """A place, or the geocentre, with the models and the ephemeris to use there."""

    location: EarthLocation | None
    models: tuple[Precession, Nutation]
    delta_t: u.Quantity | None
    ephemeris: str

    @classmethod
    def at(
        cls,
        instants: Instants,
        location: EarthLocation | None,
        precession: Any,
        ephemeris: Any,
        span: tuple[float, float] | None = None,
    ) -> Self:
        """Keep any Delta T that the user chose for ``instants``, and choose the models.

        They must hold for the years in ``span``, which are by default the instants'.
        """
        span = span or instants.span
        models = models_for(span, precession)
        warn_once(validity_warning(model, span) for model in models)
        delta_t = None
        if instants.chosen_delta_t is not None:
            (tt1, tt2), (ut1, ut2) = instants.tt, instants.ut1
            delta_t = ((tt1 - ut1) + (tt2 - ut2)) * erfa.DAYSEC * u.s
        return cls(location, models, delta_t, read_ephemeris(ephemeris))

    @property
    def meta(self) -> dict[str, Any]:
        """What a table says of the models."""
        return {"precession": str(self.models[0]), "nutation": str(self.models[1])}

    def flattened(self, shape: Shape) -> Self:
        """Return an observer with a row for each element of ``shape``."""
        location = flattened(self.location, shape)
        return self._replace(location=location, delta_t=flattened(self.delta_t, shape))

    def rows(self, rows: Array | slice) -> Self:
        """Return some rows of a `flattened` observer."""
        location = None if self.location is None else self.location[rows]
        delta_t = None if self.delta_t is None else self.delta_t[rows]
        return self._replace(location=location, delta_t=delta_t)

    def look(self, target: Any, tt: JulianDate, axes: str) -> Seen:
        """Return where ``target``, a body's name or ICRS data, is seen without air.

        ``axes`` is "horizon", "meridian" for the hour angle, or "ecliptic".
        """
        instants = Instants(new_time(tt, "tt"), delta_t=self.delta_t)
        kind, ground = Axes.ECLIPTIC, None
        if axes != "ecliptic":
            kind, ground = Axes.INTERMEDIATE, Ground("This", axes == "horizon", _VACUUM)
        viewpoint = Viewpoint(
            instants, self.models, self.location, kind, ground, self.ephemeris
        )
        shape = np.broadcast_shapes(instants.shape, getattr(self.location, "shape", ()))
        return _seen(target, viewpoint, shape)

    def from_geocentre(self, target: Any, instants: Instants) -> Seen:
        """Return the intermediate place of ``target``, as seen from the Earth's centre.

        The distance is the one that gives the daily parallax.
        """
        viewpoint = Viewpoint(
            instants, self.models, None, Axes.INTERMEDIATE, None, self.ephemeris
        )
        seen = _seen(target, viewpoint, instants.shape)
        if not isinstance(target, str):
            return seen._replace(distance=np.array(_FAR_AU))
        # The light's path was measured in the ICRS, where the Earth moves to meet it.
        # The body is that much further from the Earth: 0.3 arcsec of lunar parallax.
        view = viewpoint.views(is_exact=False)(Take(), 0)
        direction, _ = to_vectors([seen.lon, seen.lat])
        approach = direction.dot(view.axes.apply(view.velocity)) / erfa.DC
        return seen._replace(distance=seen.distance * (1 + approach))


def _seen(target: Any, viewpoint: Viewpoint, shape: Shape) -> Seen:
    with np.errstate(invalid="ignore"):
        if isinstance(target, str):
            place = viewpoint.place_of(target, is_exact=False)
            target = CartesianRepresentation(place << u.au, xyz_axis=-1)
        seen = Components.of(observe(target, viewpoint, shape, False)).physical()
    return Seen(
        values_or_nan(seen.lon, u.rad),
        values_or_nan(seen.lat, u.rad),
        values_or_nan(seen.distance, u.au),
    )


class Skyline:
    """A place with its air, which converts between true and apparent altitudes."""

    def __init__(self, location: Any, pressure: Any, temperature: Any) -> None:
        # The frame reads and checks the arguments, as it does for users.
        frame = Horizontal(
            location=location, pressure=pressure, temperature=temperature
        )
        self._air = viewpoint_of(frame).atmosphere(Take())
        self._arguments = frame.location, frame.pressure, frame.temperature
        self.shape: Shape = frame.shape
        self.location: EarthLocation = frame.location
        self.latitude = Site.of(frame.location).geodetic().lat

    def rows(self, shape: Shape, rows: Array) -> "Skyline":
        """Return the skyline of some rows of a flattened ``shape``."""
        if not self.shape or not len(rows):
            return self
        return Skyline(*(flattened(each, shape)[rows] for each in self._arguments))

    def true(self, apparent: Any, name: str) -> Array:
        """Return the altitude in radians of what appears at the angle ``apparent``."""
        apparent = as_quantity(apparent, u.deg, name)
        altitude = values_or_nan(apparent, u.rad)
        if (np.abs(altitude) > np.pi / 2).any():
            raise ValueError(f"{name} must lie between -90 and 90 deg, not {apparent}.")
        return self._through(unrefract, np.broadcast_to(altitude, np.shape(apparent)))

    def apparent(self, true: Array) -> Array:
        """Return the apparent altitude of what has a true one, both in radians."""
        return self._through(refract, true)

    def _through(self, air: Any, altitude: Array) -> Array:
        """Apply ``air``, which is `refract` or `unrefract`, to bare altitudes."""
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
