"""The frames that are rotations of the ICRS."""

from astropy.coordinates import BaseEclipticFrame, BaseRADecFrame, TimeAttribute
from astropy.utils.decorators import format_doc

from ..nutation import get_nutation
from ..orientation import Axes
from ..precession import get_precession
from ._attributes import J2000, ModelAttribute
from ._base import FrameOfDate

_MEAN = """Parameters
    ----------
    *args, **kwargs
        The data, as for any `~astropy.coordinates.BaseCoordinateFrame`.
    equinox : `~astropy.time.Time` or what it accepts, optional
        The date of the axes. The default is J2000.
    precession : str or `Precession`, optional
        The precession model. The default is ``"IAU2006"``."""
_NOTES = """

    Notes
    -----
    The date of the axes is ``equinox``, never ``obstime``. ``SkyCoord`` takes
    ``obstime="J2026.5"`` as the epoch of the star's place and does not show it to the
    frame, which stays at J2000."""
_TRUE = f"""{_MEAN}
    nutation : str or `Nutation`, optional
        The nutation model. The default is ``"IAU2006"``."""


class BarycentricFrame(FrameOfDate):
    """Axes of date at the barycentre of the solar system."""

    equinox = TimeAttribute(default=J2000, doc="The date of the axes")
    precession = ModelAttribute(get_precession, doc="The precession model")


@format_doc(None, parameters=_MEAN + _NOTES)
class MeanEquatorial(BaseRADecFrame, BarycentricFrame):
    """``ra`` and ``dec`` from the mean equator and equinox of a date.

    This is the frame of star catalogues and charts drawn "for the equinox of" a
    year. It is close to `~astropy.coordinates.FK5`, at any epoch.

    {parameters}
    """

    _axes = Axes.EQUATOR


@format_doc(None, parameters=_TRUE + _NOTES)
class TrueEquatorial(BaseRADecFrame, BarycentricFrame):
    """``ra`` and ``dec`` from the true equator and equinox of a date.

    This is `MeanEquatorial` with nutation, so its pole is the Earth's. It has no
    aberration; for what a telescope sees, use `ApparentEquatorial`.

    {parameters}
    """

    _axes = Axes.EQUATOR
    nutation = ModelAttribute(get_nutation, doc="The nutation model")


@format_doc(None, parameters=_MEAN + _NOTES)
class MeanEcliptic(BaseEclipticFrame, BarycentricFrame):
    """``lon`` and ``lat`` from the ecliptic and mean equinox of a date.

    This is the frame of ancient star catalogues. Its twin in astropy is
    `~astropy.coordinates.BarycentricMeanEcliptic`.

    {parameters}
    """

    _axes = Axes.ECLIPTIC


@format_doc(None, parameters=_TRUE + _NOTES)
class TrueEcliptic(BaseEclipticFrame, BarycentricFrame):
    """``lon`` and ``lat`` from the ecliptic and true equinox of a date.

    This is `MeanEcliptic` with the nutation in longitude. Its twin in astropy is
    `~astropy.coordinates.BarycentricTrueEcliptic`.

    {parameters}
    """

    _axes = Axes.ECLIPTIC
    nutation = ModelAttribute(get_nutation, doc="The nutation model")
