"""A time argument, unwrapped for the code behind a public function."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time

from .._core import Array, Model, union, validity_warning, with_mask
from ..rotation import (
    NOTHING_STATED,
    EarthRotation,
    as_eop,
    outside_table_warning,
    refuse_two_ut1,
    stated_in,
)
from ._parsing import as_time
from ._scales import Scales
from ._validity import warn_once


class Instants(Scales):
    """Reads a time argument, checks models against it, and shapes results like it."""

    def __init__(
        self, time: Any, name: str = "time", delta_t: Any = None, eop: Any = None
    ) -> None:
        self.eop = None if eop is None else as_eop(eop)
        self.stated = NOTHING_STATED if self.eop is None else stated_in(self.eop)
        refuse_two_ut1(delta_t, self.eop)
        super().__init__(as_time(time, name), name, delta_t, self.stated.ut1_utc)
        if self.eop is not None:
            self.shape = np.broadcast_shapes(self.shape, self.eop.shape)
            self.mask = union([self.mask, self.eop.mask if self.eop.masked else None])

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An Orientation that version 0.1.0 pickled holds one, with other attributes.
        seconds = state.get("_delta_t")
        delta_t = None if seconds is None else seconds * u.s
        vars(self).update(vars(Instants(state["time"], delta_t=delta_t)))
        self.shape, self.mask = state["shape"], state["mask"]

    def arguments(self) -> tuple[Time, u.Quantity | None]:
        """Return the time and the Delta T that were given."""
        if self._delta_t is None:
            return self.time, None
        return self.time, self.expand(self._delta_t) << u.s

    def rotation(self, moving: bool = False) -> EarthRotation:
        """Return UT1 and the polar motion; with ``moving``, their rates too."""
        chosen = self.chosen_delta_t
        return EarthRotation.at(self.tt, self.ut1, chosen, self.stated, moving)

    def validity_warnings(self, *models: Model) -> list[str | None]:
        """Return what there is to say against using ``models`` at these dates."""
        texts = [validity_warning(model, self.span) for model in models]
        if self.stated.is_iers2010:
            texts.append(outside_table_warning(self.tt))
        return texts

    def check(self, *models: Model) -> None:
        """Warn if a date is outside the years of one of ``models``."""
        warn_once(self.validity_warnings(*models))

    def expand(self, values: Array, core_ndim: int = 0) -> Array:
        """Return a new array with the shape and mask of the time argument."""
        core_shape = values.shape[values.ndim - core_ndim :]
        values = np.broadcast_to(values, self.shape + core_shape).copy()
        return with_mask(values, self.mask, core_ndim)

    def angle(self, radians: Array, core_ndim: int = 0) -> u.Quantity:
        """Return ``radians`` expanded, in arcseconds."""
        return self.expand(np.asarray(radians * erfa.DR2AS), core_ndim) << u.arcsec
