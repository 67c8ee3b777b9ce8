"""Frame attributes, and the checks on their values.

SkyCoord validates an attribute with whichever frame's descriptor it finds for that
name. So for the names that astropy has, our descriptors accept what astropy's do. Our
stricter checks run when one of our frames is made.
"""

from collections.abc import Callable
from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import Attribute, EarthLocation, QuantityAttribute
from astropy.time import Time

from .._core import Model, as_location, as_quantity, values_or_nan
from ..nutation import get_nutation
from ..precession import get_precession
from ..rotation import EOP, as_eop
from ..timescales import as_time, with_right_conversions

J2000 = Time("J2000", scale="tt")
GEOCENTRE = EarthLocation(0 * u.m, 0 * u.m, 0 * u.m)


class _QuickDefault(Attribute):
    """Returns the default without the checks that astropy repeats on every read.

    A transform reads each attribute several times. For one star, those checks would
    take a tenth of its time.
    """

    def __get__(self, instance: Any, frame_cls: type | None = None) -> Any:
        # A frame keeps each value under the attribute's name with an underscore.
        values, key = getattr(instance, "__dict__", {}), f"_{self.name}"
        if key in values and values[key] is self.default:
            return self.default
        return super().__get__(instance, frame_cls)


class WeatherAttribute(_QuickDefault, QuantityAttribute):
    """A quantity with a default. It accepts the same values as astropy's own."""


class ModelAttribute(_QuickDefault):
    """A model, given by name or as an object; IAU 2006 by default."""

    def __init__(self, get_model: Callable[[Any], Model], doc: str) -> None:
        super().__init__(default=get_model("IAU2006"), doc=doc)
        self._get_model = get_model

    def convert_input(self, value: Any) -> tuple[Model, bool]:
        """Return the model, and whether it had to be looked up."""
        model = self._get_model(value)
        return model, model is not value


class DeltaTAttribute(_QuickDefault, QuantityAttribute):
    """A duration, which may also be a TimeDelta."""

    def convert_input(self, value: Any) -> tuple[u.Quantity | None, bool]:
        """Return the duration in seconds, and whether it had to be converted."""
        seconds = None if value is None else as_quantity(value, u.s, "delta_t")
        return seconds, seconds is not value


class EOPAttribute(_QuickDefault):
    """An `~astroprec.EOP`, or the name of one; None by default."""

    def convert_input(self, value: Any) -> tuple[EOP | None, bool]:
        """Return the EOP, and whether it had to be made."""
        eop = None if value is None else as_eop(value)
        return eop, eop is not value


def _time(value: Any, name: str) -> Time | None:
    return None if value is None else with_right_conversions(as_time(value, name))


def _location(value: Any, name: str) -> Any:
    if value is None:
        return None
    if not hasattr(value, "transform_to"):
        return as_location(value)
    # Astropy's descriptor turns a coordinate into a place, in the ITRS of J2000. That
    # would leave a place of any other obstime behind in space.
    return getattr(value, "earth_location", value)


def _weather(unit: u.UnitBase, least: float, most: float) -> Callable[[Any, str], Any]:
    """Return a check for the range beyond which ERFA would silently clip."""

    def check(value: Any, name: str) -> u.Quantity | None:
        if value is None:
            return None
        quantity = as_quantity(value, unit, name)
        # One good value is by far the commonest case, and is quick to check.
        if type(quantity.value) is np.float64 and least <= quantity.value <= most:
            return quantity
        numbers = values_or_nan(quantity, unit)
        if np.any((numbers < least) | (numbers > most)):
            raise ValueError(
                f"{name} must lie between {least:g} and {most:g} {unit}".rstrip()
                + f", not {value}."
            )
        return quantity

    return check


CHECKS: dict[str, Callable[[Any, str], Any]] = {
    "equinox": _time,
    "obstime": _time,
    "location": _location,
    # None would select the default, though nutation=None looks like "none".
    "precession": lambda value, _: get_precession(value),
    "nutation": lambda value, _: get_nutation(value),
    "pressure": _weather(u.hPa, 0, 10_000),
    "temperature": _weather(u.deg_C, -150, 200),
    "relative_humidity": _weather(u.one, 0, 1),
    "obswl": _weather(u.micron, 0.1, np.inf),
}
