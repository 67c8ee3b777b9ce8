"""What all of our frames share."""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from astropy.coordinates import BaseCoordinateFrame, SkyOffsetFrame
from astropy.time import Time

from .._core import FrameInfo, attributes_equivalent
from ..nutation import check_pair
from ..orientation import Axes
from ..timescales import Instants
from ._attributes import CHECKS
from ._offsets import follow_origin

# Astropy makes offset frames on demand, and other packages add frames at any time.
BEFORE_USE: list[Callable[[], None]] = []


def _prepare() -> None:
    for step in BEFORE_USE:
        step()


class FrameOfDate(BaseCoordinateFrame):
    """A frame whose axes follow a chosen precession model."""

    info = FrameInfo()
    _axes: ClassVar[Axes]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        if isinstance(self, SkyOffsetFrame):
            follow_origin(type(self), kwargs)
        _prepare()
        own, other = "equinox", "obstime"
        if own not in self.frame_attributes:
            own, other = other, own
        if other in kwargs:
            raise TypeError(
                f"{type(self).__name__} takes its date as {own}=, not {other}=."
            )
        for name in self.frame_attributes:
            if name in kwargs and name in CHECKS:
                kwargs[name] = CHECKS[name](kwargs[name], name)
        super().__init__(*args, **kwargs)
        if "nutation" in kwargs and "precession" in kwargs:
            check_pair(kwargs["precession"], kwargs["nutation"])

    def __getstate__(self) -> dict[str, Any]:
        caches = ("cache", "representation_info", "info")
        state = {name: item for name, item in vars(self).items() if name not in caches}
        if "info" in vars(self):
            names = ("name", "format", "description", "meta")
            state["info"] = {name: getattr(self.info, name) for name in names}
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        _prepare()
        self.__dict__.update(state)
        if isinstance(state.get("info"), dict):
            for name, value in self.__dict__.pop("info").items():
                setattr(self.info, name, value)

    def is_frame_attr_default(self, attrnm: str) -> bool:
        """Tell whether an attribute was left at its default."""
        # SkyCoord asks this just before it looks for a path.
        if attrnm == "precession":
            _prepare()
        return bool(super().is_frame_attr_default(attrnm))

    def is_equivalent_frame(self, other: Any) -> bool:
        """Tell whether ``other`` is of the same class, with the same attributes."""
        if type(other) is not type(self):
            return super().is_equivalent_frame(other)
        return all(
            _equivalent(getattr(self, name), getattr(other, name))
            for name in self.frame_attributes
        )


def axes_of(frame: FrameOfDate) -> Axes:
    """Return the axes of date that a frame has, or turns from with the Earth."""
    return frame._axes  # noqa: SLF001


def _equivalent(left: Any, right: Any) -> bool:
    # Astropy would convert between the scales through UTC.
    if isinstance(left, Time) and isinstance(right, Time) and left.scale != right.scale:
        (left1, left2), (right1, right2) = Instants(left).tt, Instants(right).tt
        # Rounding in the conversion is below a nanosecond.
        return bool(np.all(np.abs((left1 - right1) + (left2 - right2)) < 1e-14))
    return attributes_equivalent(left, right)
