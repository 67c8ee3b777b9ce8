"""Warnings for what astropy still computes in its own way under `ModelAstrom`.

Astropy shows the hook a coordinate only on its way to the ICRS. On the way out, the
hook gets a bare frame, and can learn no more than which function is asking.
"""

import inspect
from collections.abc import Callable
from typing import Any

import erfa
import numpy as np
from astropy.coordinates import CIRS, GCRS, TETE, frame_transform_graph, get_body

from ..._core import (
    Array,
    Components,
    angle_text,
    distances_in,
    extremes,
)
from ...nutation import get_nutation
from ...orientation import Axes, Models, matrices_of_date
from ...precession import get_precession
from ...timescales import Instants
from .._astropy_earth import NEGLIGIBLE_ARCSEC, SOLAR_SYSTEM_AU, astropy_tt, lag_warning

_ASTROPY_MODELS = get_precession("IAU2006"), get_nutation("IAU2006")
# In au
_EARTH_RADIUS, _MOON_DISTANCE = 4.26e-5, 0.0024
# Astropy's functions between these frames have their own IAU 2006 matrices.
_EDGES_WITH_IAU2006 = [
    frame_transform_graph.get_transform(*ends).transforms[0].func
    for ends in ((GCRS, CIRS), (CIRS, GCRS), (GCRS, TETE), (TETE, GCRS))
]


def gcrs_warnings(
    frame: Any, instants: Instants, models: Models, heliocentric_earth: Array
) -> list[str | None]:
    """Return the warnings for a transform between the GCRS and the ICRS."""
    warnings = []
    if astropy_tt(instants) is not instants.tt:
        warnings.append(_stale_body_warning(frame, instants, heliocentric_earth))
    if frame.has_data and _is_called_by(*_EDGES_WITH_IAU2006):
        warnings.append(_iau2006_edge_warning(frame, instants, models))
    return warnings


def cirs_warnings(frame: Any, instants: Instants, models: Models) -> list[str | None]:
    """Warn of a solar-system body in the CIRS, which most likely came from the GCRS."""
    if models == _ASTROPY_MODELS or not (isinstance(frame, CIRS) and frame.has_data):
        return []
    if not (distances_in(frame.data) < SOLAR_SYSTEM_AU).any():
        return []
    arcseconds = _axes_difference(instants, models) * erfa.DR2AS
    if arcseconds <= NEGLIGIBLE_ARCSEC:
        return []
    text = (
        f"These CIRS coordinates are read with {_names(models)}. If they came from the "
        "GCRS, astropy made them with IAU 2006, and the result is off by up to "
        f"{angle_text(arcseconds)}. Transform from the GCRS directly, or use "
        "astroprec.CelestialIntermediate in place of the CIRS."
    )
    return [text]


def _stale_body_warning(
    frame: Any, instants: Instants, heliocentric_earth: Array
) -> str | None:
    """Warn if astropy placed a body at its own TT, and that is not the true TT."""
    if frame.has_data:
        from_earth = distances_in(frame.data)
        with np.errstate(invalid="ignore"):
            direction = erfa.ufunc.s2c(*Components.of(frame.data).angles()[:2])
            geocentric = from_earth[..., np.newaxis] * direction
            from_sun = erfa.ufunc.pm(heliocentric_earth + geocentric)
    elif _is_called_by(get_body):
        # The body is unknown here, so take the one that moves fastest.
        from_sun, from_earth = np.array(1.0), np.array(_MOON_DISTANCE)
    else:
        return None
    return lag_warning(instants, from_sun, from_earth, earth_lags=True)


def _iau2006_edge_warning(frame: Any, instants: Instants, models: Models) -> str | None:
    """Warn if astropy's own axes or UT1 spoil a step to or from the CIRS or TETE."""
    # Another UT1 puts the observer elsewhere, which matters for a near body.
    theirs, ours = instants.time.unmasked.ut1, instants.ut1
    turn = erfa.D2PI * np.abs((theirs.jd1 - ours[0]) + (theirs.jd2 - ours[1]))
    parallax = _EARTH_RADIUS / np.maximum(distances_in(frame.data), _EARTH_RADIUS / 20)
    radians = max(extremes(turn * parallax)[1], _axes_difference(instants, models))
    arcseconds = min(radians, np.pi) * erfa.DR2AS
    if arcseconds <= NEGLIGIBLE_ARCSEC:
        return None
    return (
        "Astropy transforms between the GCRS and the CIRS or TETE with IAU 2006 and "
        "its own UT1, whatever erfa_astrom is set to. Here the result is up to "
        f"{angle_text(arcseconds)} from that of {_names(models)}. Reach the CIRS by "
        "way of the ICRS, and use astroprec.ApparentEquatorial in place of TETE."
    )


def _axes_difference(instants: Instants, models: Models) -> float:
    """Return the largest angle, in radians, between our CIRS axes and astropy's."""
    if models == _ASTROPY_MODELS:
        return 0.0
    (ours,) = matrices_of_date(instants.tt, *models, Axes.INTERMEDIATE)
    (theirs,) = matrices_of_date(instants.tt, *_ASTROPY_MODELS, Axes.INTERMEDIATE)
    with np.errstate(invalid="ignore"):
        rotation_vector = erfa.ufunc.rm2v(ours @ theirs.swapaxes(-1, -2))
        return extremes(erfa.ufunc.pm(rotation_vector))[1]


def _names(models: Models) -> str:
    return f"precession {models[0]} and nutation {models[1]}"


def _is_called_by(*functions: Callable[..., Any]) -> bool:
    """Tell whether one of ``functions`` is among the callers."""
    codes = [inspect.unwrap(function).__code__ for function in functions]
    caller = inspect.currentframe()
    while caller is not None:
        if any(caller.f_code is code for code in codes):
            return True
        caller = caller.f_back
    return False
