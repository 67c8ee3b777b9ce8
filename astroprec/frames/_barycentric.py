"""The frames that are rotations of the ICRS."""

from astropy.coordinates import BaseEclipticFrame, BaseRADecFrame, TimeAttribute
from astropy.utils.decorators import format_doc

from ..nutation import get_nutation
from ..orientation import Axes
from ..precession import get_precession
from ._attributes import J2000, ModelAttribute
from ._base import FrameOfDate
from .graph import Mount, Origin, in_graph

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
    The date of the axes is ``equinox``, never ``obstime``. If you give ``SkyCoord``
    ``obstime="J2026.5"``, it takes that as the epoch of the star's position. The frame
    does not get it, and its axes stay those of J2000."""
_TRUE = f"""{_MEAN}
    nutation : str or `Nutation`, optional
        The nutation model. The default is ``"IAU2006"``."""


class BarycentricFrame(FrameOfDate):
    """Axes of date at the barycentre of the solar system."""

    equinox = TimeAttribute(default=J2000, doc="The date of the axes")
    precession = ModelAttribute(get_precession, doc="The precession model")


@in_graph(Origin.BARYCENTRE, Mount.SKY, Axes.EQUATOR)
@format_doc(None, parameters=_MEAN + _NOTES)
class MeanEquatorial(BaseRADecFrame, BarycentricFrame):
    """``ra`` and ``dec`` from the mean equator and equinox of a date.

    This is the frame of star catalogues and charts drawn "for the equinox of" a
    year. It is close to `~astropy.coordinates.FK5`, at any epoch.

    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord
    >>> import astroprec as ap
    >>> thuban = SkyCoord("14h04m23.35s +64d22m33.1s")
    >>> frame = ap.MeanEquatorial(equinox="J-2800", precession="Vondrak2011")
    >>> print(thuban.transform_to(frame).dec.deg.round(1))
    89.9
    """


@in_graph(Origin.BARYCENTRE, Mount.SKY, Axes.EQUATOR)
@format_doc(None, parameters=_TRUE + _NOTES)
class TrueEquatorial(BaseRADecFrame, BarycentricFrame):
    """``ra`` and ``dec`` from the true equator and equinox of a date.

    This is `MeanEquatorial` with nutation, so its pole is the Earth's. It has no
    aberration; for what a telescope sees, use `ApparentEquatorial`.

    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord
    >>> import astroprec as ap
    >>> vega = SkyCoord("18h36m56.34s +38d47m01.3s")
    >>> frame = ap.TrueEquatorial(equinox="J2026.5", precession="LC")
    >>> print(vega.transform_to(frame).to_string("hmsdms", precision=2))
    18h37m50.02s +38d48m20.63s
    """

    nutation = ModelAttribute(get_nutation, doc="The nutation model")


@in_graph(Origin.BARYCENTRE, Mount.SKY, Axes.ECLIPTIC)
@format_doc(None, parameters=_MEAN + _NOTES)
class MeanEcliptic(BaseEclipticFrame, BarycentricFrame):
    """``lon`` and ``lat`` from the ecliptic and mean equinox of a date.

    This is the frame of ancient star catalogues. Its twin in astropy is
    `~astropy.coordinates.BarycentricMeanEcliptic`.

    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord
    >>> import astroprec as ap
    >>> spica = SkyCoord("13h25m11.58s -11d09m40.8s")
    >>> frame = ap.MeanEcliptic(equinox="J-127", precession="Vondrak2011")
    >>> print(spica.transform_to(frame).lon.deg.round(1))
    174.3
    """


@in_graph(Origin.BARYCENTRE, Mount.SKY, Axes.ECLIPTIC)
@format_doc(None, parameters=_TRUE + _NOTES)
class TrueEcliptic(BaseEclipticFrame, BarycentricFrame):
    """``lon`` and ``lat`` from the ecliptic and true equinox of a date.

    This is `MeanEcliptic` with the nutation in longitude. Its twin in astropy is
    `~astropy.coordinates.BarycentricTrueEcliptic`.

    {parameters}

    Examples
    --------
    >>> from astropy.coordinates import SkyCoord
    >>> import astroprec as ap
    >>> spica = SkyCoord("13h25m11.58s -11d09m40.8s")
    >>> frame = ap.TrueEcliptic(equinox="J2026.5", nutation="IAU2000B")
    >>> print(spica.transform_to(frame).to_string(precision=4))
    204.2138 -2.0562
    """

    nutation = ModelAttribute(get_nutation, doc="The nutation model")
