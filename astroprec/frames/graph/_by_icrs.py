"""The way through the barycentre, with parallax, light deflection and aberration."""

from typing import Any

from astropy.coordinates import ICRS

from ..._core import realized
from ...astrometry import observe, reduce
from .._astropy_earth import to_astropy_earth, to_our_earth
from ._by_geometry import turns_with_ground
from ._by_rotation import from_icrs_axes, to_icrs_axes
from ._ends import End, convert
from ._kinds import Origin
from ._steps import move, reverse


def by_icrs(data: Any, source: End, target: End) -> Any:
    """Go in two steps, so that neither frame sees the other's attributes."""
    return _from_icrs(_to_icrs(data, source), target)


def by_the_ground(data: Any, source: End, target: End) -> Any:
    """Go by the ICRS too, but let our frame's models take the ITRS to the sky."""
    return by_icrs(data, source.borrowing_from(target), target.borrowing_from(source))


def _to_icrs(data: Any, source: End) -> Any:
    frame = source.frame
    if source.kind.origin is Origin.BARYCENTRE:
        return to_icrs_axes(data, source) if source.is_ours else data
    if not source.has_models:
        return to_our_earth(convert(frame, ICRS()).data, frame.obstime)

    if spin := turns_with_ground(source, moving=bool(data.differentials)):
        data = move(data, reverse(spin), frame.shape, source.instants.mask)
    return reduce(data, source.viewpoint(), frame.shape)


def _from_icrs(data: Any, target: End) -> Any:
    frame = target.frame
    if target.kind.origin is Origin.BARYCENTRE:
        return from_icrs_axes(data, target) if target.is_ours else data
    if not target.has_models:
        data = to_astropy_earth(data, frame.obstime)
        return convert(realized(ICRS(), data), frame).data

    data = observe(data, target.viewpoint(), frame.shape)
    if spin := turns_with_ground(target, moving=bool(data.differentials)):
        data = move(data, spin, frame.shape, target.instants.mask)
    return data
