"""Our models behind astropy's own frames, through its ``erfa_astrom`` hook."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates.erfa_astrom import ErfaAstrom
from astropy.utils.masked import Masked

from ..._core import Array, mask_of, union, values_or_nan
from ...astrometry import (
    WEATHER,
    Site,
    Sky,
    position_velocity,
    refraction_constants,
    site_record,
)
from ...ephemeris import earth_state
from ...evaluation import Take
from ...nutation import Nutation, get_nutation
from ...orientation import (
    Axes,
    Models,
    Spin,
    matrices_of_date,
    models_for,
    models_with,
)
from ...precession import Precession, get_precession
from ...rotation import EOP
from ...timescales import Instants, warn_once
from .._astropy_earth import astropy_earth_state
from .._attributes import J2000
from ._warnings import cirs_warnings, gcrs_warnings

# ERFA's own sum of the Earth's orbit is affordable for this many dates, or for any
# number of dates within this many years, which are interpolated.
_EXACT_DATES, _EXACT_YEARS = 1000, 2
_METRES_PER_SECOND = u.m / u.s


class ModelAstrom(ErfaAstrom):
    """Gives astropy's own frames a chosen precession and nutation, and more speed.

    Pass it to ``erfa_astrom.set``. It then serves every transform between the ICRS and
    `~astropy.coordinates.AltAz`, `~astropy.coordinates.HADec`,
    `~astropy.coordinates.CIRS` or `~astropy.coordinates.GCRS`, also inside other
    packages. :doc:`/provider` lists the transforms that keep IAU 2006.

    Parameters
    ----------
    precession : str or `Precession`, optional
        The precession model. None chooses by the dates of each transform: IAU2006
        within its years, and beyond them Vondrak2011 or Integrated.
    nutation : str or `Nutation`, optional
        The nutation model.
    delta_t : `~astropy.units.Quantity`, optional
        TT - UT1, in place of `astroprec.delta_t`.
    eop : `EOP`, "IERS2010" or "none", optional
        The Earth's rotation and the offsets of its pole; see :doc:`/rotation`.

    Examples
    --------
    >>> from astropy.coordinates import AltAz, EarthLocation, SkyCoord
    >>> from astropy.coordinates.erfa_astrom import erfa_astrom
    >>> import astroprec as ap
    >>> star = SkyCoord("14h04m23s +64d22m33s")
    >>> giza = EarthLocation.from_geodetic(31.13, 29.98)
    >>> sky = AltAz(obstime=ap.parse_time("2560 BCE"), location=giza)
    >>> with erfa_astrom.set(ap.ModelAstrom("Vondrak2011")):
    ...     print(f"{star.transform_to(sky).alt:.1f}")
    30.4 deg
    """

    def __init__(
        self,
        precession: str | Precession | None = "IAU2006",
        nutation: str | Nutation = "IAU2006",
        delta_t: u.Quantity | None = None,
        eop: EOP | str | None = None,
    ) -> None:
        self._precession = None if precession is None else get_precession(precession)
        self._nutation = get_nutation(nutation)
        # Refuse bad values now, and not in the middle of someone else's transform.
        trial = Instants(J2000, delta_t=delta_t, eop=eop)
        self._models_for(trial)
        self._eop = trial.eop
        self._delta_t = Instants(J2000, delta_t=delta_t).arguments()[1]

    @property
    def precession(self) -> Precession | None:
        """The precession model, or None if it is chosen by date."""
        return self._precession

    @property
    def nutation(self) -> Nutation:
        """The nutation model."""
        return self._nutation

    @property
    def delta_t(self) -> u.Quantity | None:
        """TT - UT1, or None if `astroprec.delta_t` gives it."""
        return self._delta_t

    @property
    def eop(self) -> EOP | None:
        """What was given as ``eop``."""
        return self._eop

    def __repr__(self) -> str:
        text = f"precession={self.precession}, nutation={self.nutation}"
        if self.delta_t is not None:
            text += f", delta_t={self.delta_t}"
        if self.eop is not None:
            text += f", eop={self.eop}"
        return f"<ModelAstrom: {text}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.precession, self.nutation, self.delta_t, self.eop)

    def apco(self, frame_or_coord: Any) -> Array:
        """Return ERFA's parameters between the ICRS and AltAz, HADec or CIRS.

        Parameters
        ----------
        frame_or_coord : frame or `~astropy.coordinates.SkyCoord`
            In one of those frames. Only its attributes affect the result.
        """
        frame = frame_or_coord
        instants, site = self._instants_of(frame), _site_of(frame)
        models = self._models_for(instants)
        warn_once(
            instants.validity_warnings(*models) + cirs_warnings(frame, instants, models)
        )
        tt = instants.tt
        (intermediate,) = matrices_of_date(
            tt, *models, Axes.INTERMEDIATE, stated=instants.stated
        )

        # Aberration and light deflection are those of our frames. But the observer
        # must stand on astropy's Earth, because that is where astropy puts the Moon.
        is_exact = _can_afford_exact_orbit(instants)
        earth = earth_state(tt, is_exact).copy()
        earth[..., 1, :] = astropy_earth_state(instants, is_exact, earth)[..., 1, :]

        refraction, weather_mask = _refraction_of(frame)
        with np.errstate(invalid="ignore"):
            spin = Spin(instants, models[0]).angles(Take())
            sky = Sky.of(earth, intermediate)
            astrom = site_record(tt, sky, spin, site.geodetic(), refraction)
        return _expanded(astrom, instants, site.mask, weather_mask)

    def apcs(self, frame_or_coord: Any) -> Array:
        """Return ERFA's parameters between the ICRS and the GCRS.

        The GCRS has no axes of date, so the models do not affect them.

        Parameters
        ----------
        frame_or_coord : `~astropy.coordinates.GCRS` or `~astropy.coordinates.SkyCoord`
            Only its attributes affect the result.
        """
        frame = frame_or_coord
        instants = self._instants_of(frame)
        earth = astropy_earth_state(instants, _can_afford_exact_orbit(instants))
        heliocentric, barycentric, velocity = np.moveaxis(earth, -2, 0)
        models = self._models_for(instants)
        warn_once(gcrs_warnings(frame, instants, models, heliocentric))

        place, place_mask = _vector_of(frame.obsgeoloc, u.m)
        motion, motion_mask = _vector_of(frame.obsgeovel, _METRES_PER_SECOND)
        with np.errstate(invalid="ignore"):
            astrom = erfa.ufunc.apcs(
                *instants.tt,
                position_velocity(place, motion),
                position_velocity(barycentric, velocity),
                heliocentric,
            )
        return _expanded(astrom, instants, place_mask, motion_mask)

    def apio(self, frame_or_coord: Any) -> Array:
        """Return ERFA's parameters between the CIRS and AltAz or HADec.

        Parameters
        ----------
        frame_or_coord : frame or `~astropy.coordinates.SkyCoord`
            In AltAz or HADec. Only its attributes affect the result.
        """
        frame = frame_or_coord
        instants, site = self._instants_of(frame), _site_of(frame)
        models = self._models_for(instants)
        instants.check(*models)
        refraction, weather_mask = _refraction_of(frame)
        with np.errstate(invalid="ignore"):
            spin = Spin(instants, models[0]).angles(Take())
            arguments = (
                spin.tio_locator,
                spin.rotation_angle,
                *site.geodetic(),
                spin.xp,
                spin.yp,
                *refraction,
            )
            # ERFA fills in only the fields that this step needs.
            astrom = np.zeros(np.broadcast(*arguments).shape, erfa.dt_eraASTROM)
            erfa.ufunc.apio(*arguments, out=astrom)
        # Astropy's CIRS is topocentric, so it has the diurnal aberration already.
        astrom["diurab"] = 0
        return _expanded(astrom, instants, site.mask, weather_mask)

    def _models_for(self, instants: Instants) -> Models:
        models = models_for(instants.span, self._precession, self._nutation)
        return models_with(*models, instants.stated)

    def _instants_of(self, frame: Any) -> Instants:
        if frame.obstime is None:
            raise ValueError(
                "This transform needs a time. Give the AltAz or HADec frame obstime=."
            )
        return Instants(frame.obstime, "obstime", self._delta_t, self._eop)


def _site_of(frame: Any) -> Site:
    if frame.location is None:
        raise ValueError(
            "This transform needs a place. Give the AltAz or HADec frame "
            "location=EarthLocation.from_geodetic(longitude, latitude, height)."
        )
    return Site.of(frame.location)


def _vector_of(cartesian: Any, unit: u.UnitBase) -> tuple[Array, Array | None]:
    """Return x, y and z along a last axis, and the mask of the rows."""
    parts = cartesian.x, cartesian.y, cartesian.z
    numbers = np.broadcast_arrays(*(values_or_nan(part, unit) for part in parts))
    return np.stack(numbers, axis=-1), mask_of(*parts)


def _refraction_of(frame: Any) -> tuple[tuple[Any, Any], Array | None]:
    """Return ERFA's two constants of refraction, and the mask of the weather."""
    if not hasattr(frame, "pressure"):
        return (0.0, 0.0), None
    weather = [getattr(frame, name) for name in WEATHER]
    if not values_or_nan(frame.pressure, u.hPa).any():
        return (0.0, 0.0), mask_of(*weather)
    numbers = list(map(values_or_nan, weather, WEATHER.values()))
    return refraction_constants(numbers), mask_of(*weather)


def _can_afford_exact_orbit(instants: Instants) -> bool:
    """Tell whether to sum the Earth's orbit as ERFA does, or by our faster series.

    The two differ by up to a metre, which only the solar system shows. Our frames
    choose by the distance of the target, but astropy does not show that to the hook.
    The choice depends on the times alone, so that both halves of a transform from the
    GCRS to AltAz have the same Earth.
    """
    first, last = instants.span
    return (
        last - first <= _EXACT_YEARS or np.broadcast(*instants.tt).size <= _EXACT_DATES
    )


def _expanded(astrom: Array, instants: Instants, *masks: Array | None) -> Array:
    """Return ``astrom`` with the shape of the times, masked where any input was."""
    mask = union([instants.mask, *masks])
    shape = np.broadcast_shapes(astrom.shape, instants.shape)
    if mask is not None:
        shape = np.broadcast_shapes(shape, mask.shape)
    if astrom.shape != shape:
        astrom = np.broadcast_to(astrom, shape)
    if mask is None:
        return astrom
    # Astropy computes the masked rows too, and NumPy would warn of their NaNs.
    filled = np.array(astrom)
    mask = np.broadcast_to(mask, shape)
    filled[mask] = erfa.apco13(erfa.DJ00, *[0.0] * 10, 1.0)[0]
    return Masked(filled, mask=mask)
