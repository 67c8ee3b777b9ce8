"""What all of our frames share."""

from typing import Any, ClassVar

import numpy as np
from astropy.coordinates import BaseCoordinateFrame, CoordinateFrameInfo, SkyOffsetFrame
from astropy.time import Time

from ..orientation._axes import Axes
from ..timescales._instants import Instants
from ._attributes import CHECKS
from ._offsets import follow_origin


class FrameInfo(CoordinateFrameInfo):
    """Lets a bare frame be a table column that can be read back."""

    def _represent_as_dict(self) -> dict[str, Any]:
        saved = super()._represent_as_dict()
        in_file = self._serialize_context in ("ecsv", "fits", "hdf5", "parquet")
        if in_file and not isinstance(self._parent, SkyOffsetFrame):
            # Astropy's readers build only classes on their own list.
            saved["__class__"] = "astropy.coordinates.sky_coordinate.SkyCoord"
            saved["frame"] = self._parent.name
        return saved


class FrameOfDate(BaseCoordinateFrame):
    """A frame whose axes follow a chosen precession model."""

    info = FrameInfo()
    _axes: ClassVar[Axes]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        if isinstance(self, SkyOffsetFrame):
            follow_origin(type(self), kwargs)
        for name in self.frame_attributes:
            if name in kwargs and name in CHECKS:
                kwargs[name] = CHECKS[name](kwargs[name], name)
        super().__init__(*args, **kwargs)

    def __getstate__(self) -> dict[str, Any]:
        caches = ("cache", "representation_info")
        return {name: item for name, item in vars(self).items() if name not in caches}

    @staticmethod
    def _frameattr_equiv(left: Any, right: Any) -> bool:
        # Astropy would convert between the scales through UTC.
        if (
            isinstance(left, Time)
            and isinstance(right, Time)
            and left.scale != right.scale
        ):
            (left1, left2), (right1, right2) = Instants(left).tt, Instants(right).tt
            # Rounding in the conversion is below a nanosecond.
            return bool(np.all(np.abs((left1 - right1) + (left2 - right2)) < 1e-14))
        return bool(BaseCoordinateFrame._frameattr_equiv(left, right))
