"""The frames of an observer: with parallax, light deflection and aberration."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    CIRS,
    TETE,
    AltAz,
    BaseEclipticFrame,
    BaseRADecFrame,
    EarthLocationAttribute,
    GeocentricTrueEcliptic,
    HADec,
    RepresentationMapping,
    SphericalCosLatDifferential,
    SphericalRepresentation,
    TimeAttribute,
)
from astropy.utils.decorators import format_doc

from ..nutation import get_nutation
from ..orientation import Axes
from ..precession import get_precession
from ._attributes import (
    GEOCENTRE,
    J2000,
    DeltaTAttribute,
    EOPAttribute,
    ModelAttribute,
    WeatherAttribute,
)
from ._base import FrameOfDate
from .graph import Mount, Origin, in_graph

_COMMON = """Parameters
    ----------
    *args, **kwargs
        The data, as for any `~astropy.coordinates.BaseCoordinateFrame`.
    obstime : `~astropy.time.Time` or what it accepts, optional
        The time of observation. The default is J2000.
    location : `~astropy.coordinates.EarthLocation`{location}
    precession : str or `Precession`, optional
        The precession model. The default is ``"IAU2006"``.
    nutation : str or `Nutation`, optional
        The nutation model. The default is ``"IAU2006"``.
    eop : `EOP`, "IERS2010" or "none", optional
        The Earth's rotation and the offsets of its pole; see :doc:`/rotation`."""
_APPARENT = _COMMON.format(
    location=""", optional
        The observer's place. The default is the centre of the Earth."""
)
_LOCAL = (
    _COMMON.format(location="\n        The observer's place.")
    + """
    delta_t : `~astropy.units.Quantity`, optional
        TT - UT1, in place of `astroprec.delta_t`.
    pressure : `~astropy.units.Quantity`, optional
        The air pressure. The default, zero, turns refraction off.
    temperature : `~astropy.units.Quantity`, optional
        The air temperature. The default is 0 °C.
    relative_humidity : float or `~astropy.units.Quantity`, optional
        From 0, the default, to 1.
    obswl : `~astropy.units.Quantity`, optional
        The wavelength. The default is 1 micron.

    Notes
    -----
    Always give an ``obstime``. If the star has one, such as its catalogue's epoch,
    ``SkyCoord`` uses that without a warning. If neither has one, you get the sky of
    1 January 2000, and a warning.

    See :ref:`refraction` for the atmosphere; without a ``pressure`` there is none."""
)


def _constant(quantity: u.Quantity) -> u.Quantity:
    """Make a default read-only, because all frames share it."""
    quantity.flags.writeable = False
    return quantity


class ObserverFrame(FrameOfDate):
    """Axes of date at an observer who moves with the Earth."""

    obstime = TimeAttribute(default=J2000, doc="The time of observation")
    location = EarthLocationAttribute(default=GEOCENTRE, doc="The observer's place")
    precession = ModelAttribute(get_precession, doc="The precession model")
    nutation = ModelAttribute(get_nutation, doc="The nutation model")
    eop = EOPAttribute(doc="The Earth's rotation, and the offsets of its pole")


@in_graph(Origin.GEOCENTRE, Mount.SKY, Axes.EQUATOR, twin=TETE)
@format_doc(None, parameters=_APPARENT)
class ApparentEquatorial(BaseRADecFrame, ObserverFrame):
    """Apparent ``ra`` and ``dec``, from the true equator and equinox of date.

    These are the apparent places of almanacs, which go with apparent sidereal time.
    The twin in astropy is `~astropy.coordinates.TETE`.

    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord
    >>> import astroprec as ap
    >>> vega = SkyCoord("18h36m56.34s +38d47m01.3s")
    >>> frame = ap.ApparentEquatorial(obstime="2024-06-21", precession="LC")
    >>> print(vega.transform_to(frame).to_string("hmsdms", precision=2))
    18h37m47.14s +38d48m10.39s
    """


@in_graph(Origin.GEOCENTRE, Mount.SKY, Axes.ECLIPTIC, twin=GeocentricTrueEcliptic)
@format_doc(None, parameters=_APPARENT)
class ApparentEcliptic(BaseEclipticFrame, ObserverFrame):
    """Apparent ``lon`` and ``lat``, from the ecliptic and true equinox of date.

    Seasons and lunar phases are defined in this frame. The twin in astropy is
    `~astropy.coordinates.GeocentricTrueEcliptic` with its ``equinox`` set to its
    ``obstime``.

    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord
    >>> import astroprec as ap
    >>> vega = SkyCoord("18h36m56.34s +38d47m01.3s")
    >>> frame = ap.ApparentEcliptic(obstime="2024-06-21")
    >>> print(vega.transform_to(frame).to_string(precision=4))
    285.6666 61.7285
    """


@in_graph(Origin.GEOCENTRE, Mount.SKY, Axes.INTERMEDIATE, twin=CIRS)
@format_doc(None, parameters=_APPARENT)
class CelestialIntermediate(BaseRADecFrame, ObserverFrame):
    """Apparent ``ra`` and ``dec``, from the true equator and the CIO.

    These places go with the Earth rotation angle. The twin in astropy is
    `~astropy.coordinates.CIRS`.

    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord
    >>> import astroprec as ap
    >>> vega = SkyCoord("18h36m56.34s +38d47m01.3s")
    >>> frame = ap.CelestialIntermediate(obstime="2024-06-21", nutation="observed")
    >>> print(vega.transform_to(frame).to_string("hmsdms", precision=2))
    18h36m32.11s +38d48m10.39s
    """


class LocalFrame(ObserverFrame):
    """Axes that turn with the ground, under an atmosphere."""

    default_representation = SphericalRepresentation
    default_differential = SphericalCosLatDifferential

    location = EarthLocationAttribute(default=None, doc="The observer's place")
    delta_t = DeltaTAttribute(unit=u.s, doc="TT - UT1, in place of the model's")
    pressure = WeatherAttribute(default=_constant(0 * u.hPa), doc="The air pressure")
    temperature = WeatherAttribute(
        default=_constant(0 * u.deg_C), doc="The air temperature"
    )
    relative_humidity = WeatherAttribute(
        default=_constant(0 * u.one), doc="From 0 to 1"
    )
    obswl = WeatherAttribute(default=_constant(1 * u.micron), doc="The wavelength")


@in_graph(Origin.SITE, Mount.HORIZON, Axes.INTERMEDIATE, twin=AltAz)
@format_doc(None, parameters=_LOCAL)
class Horizontal(LocalFrame):
    """Azimuth ``az``, from north through east, and altitude ``alt``.

    This is where something stands in the sky over a place. The twin in astropy is
    `~astropy.coordinates.AltAz`.

    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord
    >>> import astroprec as ap
    >>> vega = SkyCoord("18h36m56.34s +38d47m01.3s")
    >>> sky = ap.Horizontal(obstime="2024-06-21 22:00", location="31.13E 29.98N")
    >>> print(vega.transform_to(sky).to_string(precision=2))
    33.74 79.12
    """

    frame_specific_representation_info = {
        SphericalRepresentation: [
            RepresentationMapping("lon", "az"),
            RepresentationMapping("lat", "alt"),
        ]
    }

    @property
    def zen(self) -> u.Quantity:
        """The zenith distance."""
        return 90 * u.deg - self.alt

    @property
    def secz(self) -> u.Quantity:
        """The secant of the zenith distance, a simple air mass."""
        return 1 / np.sin(self.alt)


@in_graph(Origin.SITE, Mount.MERIDIAN, Axes.INTERMEDIATE, twin=HADec)
@format_doc(None, parameters=_LOCAL)
class LocalEquatorial(LocalFrame):
    """Hour angle ``ha``, west from the meridian, and declination ``dec``.

    An equatorial mount turns in this frame. The twin in astropy is
    `~astropy.coordinates.HADec`.

    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord
    >>> import astroprec as ap
    >>> vega = SkyCoord("18h36m56.34s +38d47m01.3s")
    >>> sky = ap.LocalEquatorial(obstime="2024-06-21 22:00", location="31.13E 29.98N")
    >>> print(vega.transform_to(sky).ha.to_string(precision=0))
    -0h30m55s
    """

    frame_specific_representation_info = {
        SphericalRepresentation: [
            RepresentationMapping("lon", "ha", u.hourangle),
            RepresentationMapping("lat", "dec"),
        ]
    }

    @property
    def ha(self) -> u.Quantity:
        """The hour angle."""
        hour_angle = self.represent_as("spherical", None, in_frame_units=True).lon
        # FITS has no unit for hours of angle.
        in_fits = self.info.file_format == "fits"
        return hour_angle.to(u.deg) if in_fits else hour_angle

    def represent_as(
        self, base: Any, s: Any = "base", in_frame_units: bool = False
    ) -> Any:
        """Return another representation, with hour angles from -12 to 12 hours."""
        data = super().represent_as(base, s, in_frame_units=in_frame_units)
        if not hasattr(data, "lon") or data.lon.wrap_angle == 180 * u.deg:
            return data
        # The data may be shared with the caller, or read-only.
        data = data.copy()
        data.lon.wrap_angle = 180 * u.deg
        return data
