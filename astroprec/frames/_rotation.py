"""The transforms among the ICRS and the barycentric frames."""

from astropy import coordinates as coords

from .._core import Array, union
from ..nutation import NO_NUTATION, Nutation
from ..orientation import matrices_of_date
from ..precession import Precession
from ..timescales import Instants, warn_once
from ._barycentric import BarycentricFrame
from ._base import axes_of


def rotation_between(
    source: coords.BaseCoordinateFrame, target: coords.BaseCoordinateFrame
) -> tuple[Array, Array | None]:
    """Return the matrix between two frames, and the mask of their equinoxes.

    One of the frames may be the ICRS.
    """
    matrices, masks, validity_warnings = [], [], []
    for frame in (source, target):
        if not isinstance(frame, BarycentricFrame):
            continue
        dates = Instants(frame.equinox, "equinox")
        models = _models_of(frame)
        matrices += matrices_of_date(dates.tt, *models, axes_of(frame))
        masks.append(dates.mask)
        validity_warnings += dates.validity_warnings(*models)
    warn_once(validity_warnings)

    # Each matrix leads away from the ICRS, so the source's must be transposed.
    if isinstance(source, BarycentricFrame):
        matrices[0] = matrices[0].swapaxes(-1, -2)
    if len(matrices) == 1:
        return matrices[0], union(masks)
    return matrices[1] @ matrices[0], union(masks)


def _models_of(frame: BarycentricFrame) -> tuple[Precession, Nutation]:
    if "nutation" in frame.frame_attributes:
        return frame.precession, frame.nutation
    return frame.precession, NO_NUTATION
