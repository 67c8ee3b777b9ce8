"""The way that stays beside the Earth: shift the origin, turn the axes, and refract.

It serves two frames at one time, if both are at the geocentre or the body is a
satellite. Through the barycentre, a satellite would get the aberration of a star.
"""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import CIRS, GCRS, ICRS, ITRS, TETE, BaseCoordinateFrame
from astropy.coordinates.erfa_astrom import erfa_astrom

from ..._core import union, values_or_nan
from ...orientation import Axes, Spin, TEMESpin
from ..provider import ModelAstrom
from ._ends import End, convert
from ._kinds import Mount, Origin
from ._steps import Step, move, refraction, reverse, shift, spinning, to_date, turn


def by_geometry(data: Any, source: End, target: End) -> Any:
    """Undo the source's steps from the GCRS, and then take the target's."""
    source, target = source.borrowing_from(target), target.borrowing_from(source)
    moving = bool(data.differentials)
    # Astropy's frame has borrowed our ground, so the sky is needed only to reach it.
    is_one_ground = source.instants is target.instants and Mount.SKY not in (
        source.kind.mount,
        target.kind.mount,
    )
    steps_of = _steps_from_itrs if is_one_ground else _steps_from_gcrs
    steps = reverse(steps_of(source, moving)) + steps_of(target, moving)

    shape = np.broadcast_shapes(source.frame.shape, target.frame.shape)
    mask = union([source.mask(), target.mask()])
    data = move(_to_plain_axes(data, source), steps, shape, mask)
    return _from_plain_axes(data, target)


def from_geocentre(data: Any, source: End, target: End) -> Any:
    """Return the positions in the GCRS."""
    source = source.borrowing_from(target)
    steps = reverse(_steps_from_gcrs(source, moving=False))
    data = _to_plain_axes(data.without_differentials(), source)
    return move(data, steps, source.frame.shape, None)


def _steps_from_gcrs(end: End, moving: bool) -> list[Step]:
    if end.kind.mount is not Mount.SKY:
        return _gcrs_to_itrs(end, moving) + _steps_from_itrs(end, moving)

    if end.origin is Origin.GEOCENTRE:
        steps = []
    elif type(end.frame) is GCRS:
        velocity = end.frame.obsgeovel.get_xyz(xyz_axis=-1)
        steps = [shift(end.site.position, values_or_nan(velocity, u.m / u.day))]
    else:
        # The site stands still on the ground.
        to_itrs = _gcrs_to_itrs(end, moving)
        steps = [*to_itrs, shift(end.site.position), *reverse(to_itrs)]
    if end.is_ours:
        steps.append(to_date(end.instants, end.models, end.kind.axes, moving))
    return steps


def _gcrs_to_itrs(end: End, moving: bool) -> list[Step]:
    return [
        to_date(end.instants, end.models, Axes.INTERMEDIATE, moving),
        spinning(Spin(end.instants, end.models[0], moving)),
    ]


def _steps_from_itrs(end: End, moving: bool) -> list[Step]:
    if end.kind.mount is Mount.TEME:
        return reverse([spinning(TEMESpin(end.instants, end.models[0], moving))])
    steps = [] if end.origin is Origin.GEOCENTRE else [shift(end.site.position)]
    if end.is_ours and end.is_local:
        viewpoint = end.viewpoint()
        assert viewpoint.local_axes is not None
        steps += [turn(viewpoint.local_axes), refraction(viewpoint.atmosphere)]
    return steps


def turns_with_ground(end: End, moving: bool) -> list[Step]:
    """Return the steps from intermediate axes to those of the ITRS or TEME, if any."""
    if end.kind.mount not in (Mount.GROUND, Mount.TEME):
        return []
    steps = [spinning(Spin(end.instants, end.models[0], moving))]
    return (
        steps + _steps_from_itrs(end, moving) if end.kind.mount is Mount.TEME else steps
    )


def _astropy_turn(end: End) -> tuple[BaseCoordinateFrame, BaseCoordinateFrame] | None:
    """Return two frames between which astropy only turns the axes, or refracts.

    The first has the axes of ``end``, and the second those of the GCRS or the ITRS.
    Return None for a frame whose axes the steps above reach by themselves.
    """
    frame = end.frame
    if type(frame) in (CIRS, TETE):
        return type(frame)(obstime=frame.obstime), GCRS(obstime=frame.obstime)
    if end.is_local and not end.is_ours:
        return frame, ITRS(obstime=frame.obstime, location=frame.location)
    return None


def _to_plain_axes(data: Any, source: End) -> Any:
    frames = _astropy_turn(source)
    return data if frames is None else _turned_by_astropy(data, *frames)


def _from_plain_axes(data: Any, target: End) -> Any:
    frames = _astropy_turn(target)
    return data if frames is None else _turned_by_astropy(data, *reversed(frames))


def _turned_by_astropy(
    data: Any, start: BaseCoordinateFrame, end: BaseCoordinateFrame
) -> Any:
    coord = start.realize_frame(data)
    # ModelAstrom gives its models to the CIRS only on the way to the ICRS.
    if CIRS in (type(start), type(end)) and isinstance(erfa_astrom.get(), ModelAstrom):
        coord = convert(coord, ICRS())
    return convert(coord, end).data
