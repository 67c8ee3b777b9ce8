"""ERFA's routines, with a choice of models."""

from functools import lru_cache
from typing import Any, NoReturn

import erfa
import numpy as np

from .._core import Array, JulianDate, Model, extremes, validity_warning
from ..evaluation import evaluate
from ..nutation import NO_NUTATION, Nutation, check_pair, get_nutation, nutation_at
from ..orientation import (
    Axes,
    SpinAngles,
    angle_and_locator,
    cio_locator,
    matrices_of_date,
    origins_between,
)
from ..precession import Precession, get_precession, mean_obliquity
from ..timescales import refuse_beyond_limit, warn_once, year_span
from ._erfa_arguments import Call, quiet_about_nan, read, tt_and_ut1
from ._erfa_records import site_record, sky_of_date
from ._refraction import refraction_constants

# In arcseconds. Below this parallax, our faster sum of the Earth's orbit will do.
_LARGEST_STELLAR_PARALLAX = 20
# In a loop, the weather seldom changes.
_remembered_constants = lru_cache(maxsize=8)(refraction_constants)


class ModelErfa:
    """ERFA's routines that hold precession and nutation, with models of your choice.

    Each method takes and returns what pyerfa's function of that name does: plain
    numbers in ERFA's units, and two-part Julian dates on ERFA's scales. It broadcasts
    and warns in the same way, and adds a `ValidityWarning` outside a model's years. A
    NaN gives NaN. See :ref:`model-erfa`.

    Parameters
    ----------
    precession : str or `Precession`, optional
        The precession model.
    nutation : str or `Nutation`, optional
        The nutation model.

    Examples
    --------
    >>> import erfa
    >>> import astroprec as ap
    >>> date = erfa.epj2jd(2026.0)
    >>> for routines in (erfa, ap.ModelErfa(), ap.ModelErfa("LC")):
    ...     print(f"{routines.eo06a(*date):.12f}")
    -0.005838329066
    -0.005838329066
    -0.005838332925
    """

    def __init__(
        self,
        precession: str | Precession = "IAU2006",
        nutation: str | Nutation = "IAU2006",
    ) -> None:
        self._models = get_precession(precession), get_nutation(nutation)
        check_pair(*self._models)
        # By whether the Earth's orbit must be exact
        self._skies = {each: sky_of_date(self._models, each) for each in (False, True)}

    @property
    def precession(self) -> Precession:
        """The precession model."""
        return self._models[0]

    @property
    def nutation(self) -> Nutation:
        """The nutation model."""
        return self._models[1]

    def __repr__(self) -> str:
        return f"<ModelErfa: precession={self.precession}, nutation={self.nutation}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._models

    def __getattr__(self, name: str) -> NoReturn:
        routines = [
            each for each in vars(ModelErfa) if each.isalnum() and hasattr(erfa, each)
        ]
        raise AttributeError(
            f"ModelErfa has no {name!r}. Its routines are {', '.join(routines)}. Call "
            "any other from erfa itself, but it will then have ERFA's own models."
        )

    # The precession alone

    def pmat06(self, date1: Any, date2: Any) -> Any:
        """Return the bias-precession matrix at a TT, as `erfa.pmat06`."""
        call, tt = _read_tt(date1, date2, self.precession)
        return call.result(self._mean_matrices(tt, Axes.EQUATOR)[0], core_ndim=2)

    def ecm06(self, date1: Any, date2: Any) -> Any:
        """Return the matrix to the mean ecliptic at a TT, as `erfa.ecm06`."""
        call, tt = _read_tt(date1, date2, self.precession)
        return call.result(self._mean_matrices(tt, Axes.ECLIPTIC)[0], core_ndim=2)

    def obl06(self, date1: Any, date2: Any) -> Any:
        """Return the mean obliquity at a TT, as `erfa.obl06`."""
        call, tt = _read_tt(date1, date2, self.precession)
        return call.result(evaluate(mean_obliquity, tt, self.precession))

    # With the nutation

    def nut06a(self, date1: Any, date2: Any) -> Any:
        """Return the nutation ``dpsi, deps`` at a TT, as `erfa.nut06a`."""
        call, tt = _read_tt(date1, date2, self.nutation)
        angles = nutation_at(self.nutation, tt)
        return call.result(angles[..., 0]), call.result(angles[..., 1])

    def pnm06a(self, date1: Any, date2: Any) -> Any:
        """Return the bias-precession-nutation matrix at a TT, as `erfa.pnm06a`."""
        call, tt = _read_tt(date1, date2, *self._models)
        return call.result(self._true_matrices(tt, Axes.EQUATOR)[0], core_ndim=2)

    @quiet_about_nan
    def xys06a(self, date1: Any, date2: Any) -> Any:
        """Return the pole and the CIO locator ``x, y, s`` at a TT, as `erfa.xys06a`."""
        call, tt = _read_tt(date1, date2, *self._models)
        (matrix,) = self._true_matrices(tt, Axes.INTERMEDIATE)
        return tuple(
            map(call.result, (*erfa.ufunc.bpn2xy(matrix), cio_locator(matrix)))
        )

    def c2i06a(self, date1: Any, date2: Any) -> Any:
        """Return the celestial-to-intermediate matrix at a TT, as `erfa.c2i06a`."""
        call, tt = _read_tt(date1, date2, *self._models)
        return call.result(self._true_matrices(tt, Axes.INTERMEDIATE)[0], core_ndim=2)

    @quiet_about_nan
    def eo06a(self, date1: Any, date2: Any) -> Any:
        """Return the equation of the origins at a TT, as `erfa.eo06a`."""
        call, tt = _read_tt(date1, date2, *self._models)
        return call.result(self._true_origins(tt))

    @quiet_about_nan
    def ee06a(self, date1: Any, date2: Any) -> Any:
        """Return the equation of the equinoxes at a TT, as `erfa.ee06a`."""
        call, tt = _read_tt(date1, date2, *self._models)
        difference = self._mean_origins(tt) - self._true_origins(tt)
        return call.result(erfa.ufunc.anpm(difference))

    # With the Earth's rotation

    @quiet_about_nan
    def gmst06(self, uta: Any, utb: Any, tta: Any, ttb: Any) -> Any:
        """Return Greenwich mean sidereal time, as `erfa.gmst06`."""
        _, tt = _read_tt(tta, ttb, self.precession)
        angle, _ = angle_and_locator(self.precession, read(uta, utb).numbers, tt)
        return erfa.ufunc.anp(angle - self._mean_origins(tt))

    @quiet_about_nan
    def gst06a(self, uta: Any, utb: Any, tta: Any, ttb: Any) -> Any:
        """Return Greenwich apparent sidereal time, as `erfa.gst06a`."""
        _, tt = _read_tt(tta, ttb, *self._models)
        angle, _ = angle_and_locator(self.precession, read(uta, utb).numbers, tt)
        return erfa.ufunc.anp(angle - self._true_origins(tt))

    @quiet_about_nan
    def c2t06a(self, tta: Any, ttb: Any, uta: Any, utb: Any, xp: Any, yp: Any) -> Any:
        """Return the celestial-to-terrestrial matrix, as `erfa.c2t06a`."""
        _, tt = _read_tt(tta, ttb, *self._models)
        angle, locator = angle_and_locator(self.precession, read(uta, utb).numbers, tt)
        wobble = erfa.ufunc.pom00(*read(xp, yp).numbers, locator)
        (intermediate,) = self._true_matrices(tt, Axes.INTERMEDIATE)
        return erfa.ufunc.c2tcio(intermediate, angle, wobble)

    # From the ICRS to the CIRS, at the geocentre

    @quiet_about_nan
    def apci13(self, date1: Any, date2: Any) -> Any:
        """Return ``astrom, eo`` for the geocentre at a TDB, as `erfa.apci13`."""
        return self._at_geocentre(date1, date2, is_exact=True)

    @quiet_about_nan
    def atci13(
        self,
        rc: Any,
        dc: Any,
        pr: Any,
        pd: Any,
        px: Any,
        rv: Any,
        date1: Any,
        date2: Any,
    ) -> Any:
        """Take a star to ``ri, di, eo`` in the CIRS, as `erfa.atci13`."""
        call = read(rc, dc, pr, pd, px, rv, date1, date2)
        astrom, eo = self._at_geocentre(date1, date2, _is_near(call.numbers[4]))
        return *erfa.ufunc.atciq(*call.numbers[:6], astrom), call.result(eo)

    @quiet_about_nan
    def atic13(self, ri: Any, di: Any, date1: Any, date2: Any) -> Any:
        """Take a place in the CIRS to astrometric ``rc, dc, eo``, as `erfa.atic13`."""
        call = read(ri, di, date1, date2)
        astrom, eo = self._at_geocentre(date1, date2, is_exact=False)
        return *erfa.ufunc.aticq(*call.numbers[:2], astrom), call.result(eo)

    # From the ICRS to an observer on the ground

    # fmt: off
    @quiet_about_nan
    def apco13(
        self,
        utc1: Any, utc2: Any, dut1: Any,
        elong: Any, phi: Any, hm: Any, xp: Any, yp: Any,
        phpa: Any, tc: Any, rh: Any, wl: Any,
    ) -> Any:
        """Return ``astrom, eo`` for a site at a UTC, as `erfa.apco13`."""
        call = read(utc1, utc2, dut1, elong, phi, hm, xp, yp, phpa, tc, rh, wl)
        astrom, eo = self._at_site("apco13", call, is_exact=True)
        return astrom, call.result(eo)

    @quiet_about_nan
    def atco13(
        self,
        rc: Any, dc: Any, pr: Any, pd: Any, px: Any, rv: Any,
        utc1: Any, utc2: Any, dut1: Any,
        elong: Any, phi: Any, hm: Any, xp: Any, yp: Any,
        phpa: Any, tc: Any, rh: Any, wl: Any,
    ) -> Any:
        """Take a star to ``aob, zob, hob, dob, rob, eo``, as `erfa.atco13`."""
        call = read(
            rc, dc, pr, pd, px, rv,
            utc1, utc2, dut1, elong, phi, hm, xp, yp, phpa, tc, rh, wl,
        )
        astrom, eo = self._at_site("atco13", call, _is_near(call.numbers[4]))
        in_cirs = erfa.ufunc.atciq(*call.numbers[:6], astrom)
        return *erfa.ufunc.atioq(*in_cirs, astrom), call.result(eo)

    @quiet_about_nan
    def atoc13(
        self,
        type: Any, ob1: Any, ob2: Any,
        utc1: Any, utc2: Any, dut1: Any,
        elong: Any, phi: Any, hm: Any, xp: Any, yp: Any,
        phpa: Any, tc: Any, rh: Any, wl: Any,
    ) -> Any:
        """Take an observed place to astrometric ``rc, dc``, as `erfa.atoc13`."""
        call = read(
            ob1, ob2, utc1, utc2, dut1, elong, phi, hm, xp, yp, phpa, tc, rh, wl
        )
        astrom, _ = self._at_site("atoc13", call, is_exact=False)
        in_cirs = erfa.ufunc.atoiq(type, *call.numbers[:2], astrom)
        return erfa.ufunc.aticq(*in_cirs, astrom)
    # fmt: on

    def _mean_matrices(self, tt: JulianDate, *axes: Axes) -> list[Array]:
        return matrices_of_date(tt, self.precession, NO_NUTATION, *axes)

    def _true_matrices(self, tt: JulianDate, *axes: Axes) -> list[Array]:
        return matrices_of_date(tt, *self._models, *axes)

    def _mean_origins(self, tt: JulianDate) -> Array:
        return origins_between(
            *self._mean_matrices(tt, Axes.EQUATOR, Axes.INTERMEDIATE)
        )

    def _true_origins(self, tt: JulianDate) -> Array:
        return origins_between(
            *self._true_matrices(tt, Axes.EQUATOR, Axes.INTERMEDIATE)
        )

    def _at_geocentre(self, date1: Any, date2: Any, is_exact: bool) -> tuple[Any, Any]:
        call, tt = _read_tt(date1, date2, *self._models)
        sky, eo = self._skies[is_exact].at(tt)
        return erfa.ufunc.apci(*tt, *sky), call.result(eo)

    def _at_site(self, routine: str, call: Call, is_exact: bool) -> tuple[Any, Any]:
        """Return the record and ``eo``, from the last twelve numbers of a call."""
        utc1, utc2, dut1, elong, phi, hm, xp, yp, *weather = call.numbers[-12:]
        tt, ut1 = tt_and_ut1(routine, call, utc1, utc2, dut1)
        _check_dates(tt, *self._models)
        sky, eo = self._skies[is_exact].at(tt)
        angle, locator = angle_and_locator(self._models[0], ut1, tt)
        spin = SpinAngles(angle, xp, yp, locator)
        constants = refraction_constants if call.shape else _remembered_constants
        refraction = constants(tuple(weather))
        return site_record(tt, sky, spin, (elong, phi, hm), refraction), eo


def _read_tt(date1: Any, date2: Any, *models: Model) -> tuple[Call, JulianDate]:
    call = read(date1, date2)
    tt = np.asarray(call.numbers[0], float), np.asarray(call.numbers[1], float)
    _check_dates(tt, *models)
    return call, tt


def _check_dates(tt: JulianDate, *models: Model) -> None:
    span = year_span(tt)
    refuse_beyond_limit(span, "The date")
    texts = [validity_warning(model, span) for model in models]
    if any(texts):
        warn_once(texts)


def _is_near(parallax: Any) -> bool:
    return extremes(np.asarray(parallax))[1] > _LARGEST_STELLAR_PARALLAX
