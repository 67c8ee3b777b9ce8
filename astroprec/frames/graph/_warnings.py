"""Warnings for a transform that can be done, but may not be what the user meant."""

from typing import Any

import numpy as np
from astropy.coordinates import UnitSphericalRepresentation
from astropy.utils.exceptions import AstropyUserWarning

from ..._core import distances_in
from ...rotation import past_table_warning
from ...timescales import warn_once
from .._astropy_earth import EARTH_FAMILY_AU, lag_warning
from .._attributes import GEOCENTRE
from ._ends import End
from ._kinds import Mount, Origin
from ._rows import SATELLITE_AU, may_be_misplaced, satellite_rows, simultaneous_rows

# Within this distance in au, the observer's place shifts a body by about an arcsecond.
_PARALLAX_MATTERS = 10


def warn_of_oversights(source: End, target: End, result: Any) -> None:
    """Warn of a forgotten time, place or rate, and of dates outside the IERS tables."""
    data = source.frame.data
    forgotten, uncertain = [], []
    for end, other, seen in ((source, target, data), (target, source, result)):
        if end.kind.origin is Origin.BARYCENTRE:
            continue
        if _has_default_time(end):
            forgotten.append(_forgotten_time(end, other, data))
        if end.is_ours and not isinstance(seen, UnitSphericalRepresentation):
            forgotten.append(_forgotten_place(end, seen))
            uncertain.append(_unknown_rotation(end, other, seen))
    if source.origin is target.origin is Origin.GEOCENTRE:
        uncertain.append(_misplaced_moon(source, target))
    forgotten.append(_missing_rates(source, target))
    warn_once(forgotten, AstropyUserWarning)
    warn_once(uncertain)


def _has_default_time(end: End) -> bool:
    return end.frame.obstime is end.frame.frame_attributes["obstime"].default


def _forgotten_time(end: End, other: End, data: Any) -> str | None:
    name = type(end.frame).__name__
    advice = "Give it obstime=, or obstime='J2000' if you mean that."
    if end.is_ours and end.is_local:
        return (
            f"{name} has no obstime, so this is the sky of 1 January 2000 at 11:59 UT. "
            f"{advice}"
        )
    if other.kind.origin is Origin.BARYCENTRE or simultaneous_rows(end, other).all():
        return None
    reach = _PARALLAX_MATTERS if end.is_ours else SATELLITE_AU
    if not (distances_in(data) < reach).any():
        return None
    return (
        f"{name} has no obstime, so it is centred where the Earth was on 1 January "
        f"2000, and not at the time of {type(other.frame).__name__}. {advice}"
    )


def _forgotten_place(end: End, seen: Any) -> str | None:
    frame = end.frame
    # Terrestrial is meant to be geocentric even if its obstime has a location.
    if end.kind.mount is not Mount.SKY or frame.location is not GEOCENTRE:
        return None
    if frame.obstime.location is None:
        return None
    if not (distances_in(seen) < _PARALLAX_MATTERS).any():
        return None
    return (
        f"{type(frame).__name__} takes no location from its obstime, so this is the "
        "view from the geocentre. Give it location=obstime.location."
    )


def _missing_rates(source: End, target: End) -> str | None:
    """Warn if a satellite with only some of its rates is seen from a new place."""
    data = source.frame.data
    rates = data.differentials.get("s")
    if rates is None or len(rates.components) == 3:
        return None
    if Origin.BARYCENTRE in (source.kind.origin, target.kind.origin):
        return None
    if np.all(source.site.position == target.site.position):
        return None
    if not satellite_rows(data, source, target).any():
        return None
    return (
        "This satellite has a rate of its range or of its direction, but not both. The "
        "missing rate is taken as zero, so the rates seen from another place are "
        "wrong. Give all three rates, or none."
    )


def _unknown_rotation(end: End, other: End, seen: Any) -> str | None:
    """Warn if a satellite goes between ground and sky after the table's end."""
    if _is_on_ground(end) == _is_on_ground(other):
        return None
    instants = end.instants
    if instants.stated.is_iers2010 or instants.chosen_delta_t is not None:
        # The first has its own warning, and in the second the user has stated UT1.
        return None
    text = past_table_warning(instants.tt)
    return text if text and (distances_in(seen) < SATELLITE_AU).any() else None


def _is_on_ground(end: End) -> bool:
    return end.kind.mount not in (Mount.SKY, Mount.TEME)


def _misplaced_moon(source: End, target: End) -> str | None:
    """Say what the way by the ICRS would, for a Moon that was only rotated."""
    data = source.frame.data
    if not may_be_misplaced(data, source):
        return None
    distance = distances_in(data)
    is_moon = (distance < EARTH_FAMILY_AU) & simultaneous_rows(source, target)
    moon_distance = np.where(is_moon, distance, np.nan)
    return lag_warning(source.own_instants, np.ones(()), moon_distance)
