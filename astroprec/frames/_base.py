"""What all of our frames share."""

from typing import Any

import numpy as np
from astropy.coordinates import SkyOffsetFrame
from astropy.time import Time

from .._core import (
    SAME_TIME_DAYS,
    FrameInfo,
    JoinableFrame,
    attributes_equivalent,
    days_apart,
)
from ..nutation import check_pair
from ..orientation import models_with
from ..rotation import refuse_two_ut1, stated_in
from ..timescales import Instants, as_any_epoch_time
from ._attributes import CHECKS
from .graph import join_new_frames


class FrameOfDate(JoinableFrame):
    """A frame whose axes follow a chosen precession model."""

    info = FrameInfo()

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        # Astropy has no hook for frames that enter its graph late. But every transform
        # reads this from both of its frames, just before it looks for a path.
        join_new_frames()
        return type(self)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        if isinstance(self, SkyOffsetFrame):
            # An offset frame means what its origin means.
            kwargs |= _attributes_of(kwargs.get("origin"))
        self._refuse_the_other_date(kwargs)
        for name, attribute in self.frame_attributes.items():
            if name not in kwargs or name not in CHECKS:
                continue
            # In a transform, astropy passes the defaults too. They need no check.
            if kwargs[name] is not attribute.default:
                kwargs[name] = CHECKS[name](kwargs[name], name)
        super().__init__(*args, **kwargs)
        if kwargs.get("eop") is not None:
            refuse_two_ut1(kwargs.get("delta_t"), self.eop)
            models_with(self.precession, self.nutation, stated_in(self.eop))
        elif "nutation" in kwargs and "precession" in kwargs:
            check_pair(kwargs["precession"], kwargs["nutation"])

    def _refuse_the_other_date(self, keywords: dict[str, Any]) -> None:
        """Name the right keyword, if ``equinox`` and ``obstime`` were mixed up."""
        if "equinox" in self.frame_attributes:
            right, wrong = "equinox", "obstime"
        else:
            right, wrong = "obstime", "equinox"
        if wrong in keywords:
            raise TypeError(
                f"{type(self).__name__} takes its date as {right}=, not {wrong}=."
            )

    def _blank_attribute(self, value: Any) -> Any:
        """Use our Time, which keeps each row's instant and UT1 when it is assigned."""
        return as_any_epoch_time(value) if isinstance(value, Time) else value

    def __getstate__(self) -> dict[str, Any]:
        # Caches are left out of a pickle, and of ``info`` only the user's entries stay.
        caches = ("cache", "representation_info", "info", "_own_attributes")
        state = {name: item for name, item in vars(self).items() if name not in caches}
        if "info" in vars(self):
            names = ("name", "format", "description", "meta")
            state["info"] = {name: getattr(self.info, name) for name in names}
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        # An older release did not have all of today's attributes.
        for name, attribute in self.frame_attributes.items():
            if f"_{name}" not in state:
                self.__dict__[f"_{name}"] = attribute.default
                self._attr_names_with_defaults.append(name)
        if isinstance(state.get("info"), dict):
            for name, value in self.__dict__.pop("info").items():
                setattr(self.info, name, value)

    def is_equivalent_frame(self, other: Any) -> bool:
        """Tell whether ``other`` is of the same class, with the same attributes."""
        if type(other) is not type(self):
            return super().is_equivalent_frame(other)
        return all(
            _equivalent(getattr(self, name), getattr(other, name))
            for name in self.frame_attributes
        )


def _attributes_of(origin: Any) -> dict[str, Any]:
    frame = getattr(origin, "frame", origin)
    return {
        name: getattr(frame, name) for name in getattr(frame, "frame_attributes", ())
    }


def _equivalent(left: Any, right: Any) -> bool:
    # Astropy would compare two time scales by way of UTC, which fails in the far past.
    if isinstance(left, Time) and isinstance(right, Time) and left.scale != right.scale:
        days = days_apart(Instants(left).tt, Instants(right).tt)
        return bool(np.all(days < SAME_TIME_DAYS))
    return attributes_equivalent(left, right)
