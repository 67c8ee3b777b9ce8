"""The frame at one end of a transform, unwrapped."""

from copy import copy
from typing import Any, Self

import astropy.units as u
import numpy as np
from astropy.coordinates import GCRS, BaseCoordinateFrame, frame_transform_graph

from ..._core import Array, mask_of, union, values_or_nan
from ...astrometry import WEATHER, Ground, Site, Viewpoint
from ...evaluation import cached_property
from ...nutation import NO_NUTATION
from ...orientation import models_with
from ...timescales import Instants
from ._kinds import OUR_KINDS, Mount, Origin, kind_of


class End:
    """A frame with its kind.

    One of our frames also has ``instants`` and ``models``. One of astropy's has them
    only if it has borrowed them.
    """

    def __init__(self, frame: BaseCoordinateFrame) -> None:
        self.frame, self.kind = frame, kind_of(type(frame))
        self.is_ours = self.has_models = type(frame) in OUR_KINDS
        if not self.is_ours:
            return
        if self.kind.origin is Origin.BARYCENTRE:
            self.instants = Instants(frame.equinox, "equinox")
        else:
            delta_t = self.attribute("delta_t")
            self.instants = Instants(frame.obstime, "obstime", delta_t, frame.eop)
        nutation = self.attribute("nutation") or NO_NUTATION
        self.models = models_with(frame.precession, nutation, self.instants.stated)

    def attribute(self, name: str) -> Any:
        """Return one of the frame's attributes, or None if it has no such thing."""
        is_there = name in self.frame.frame_attributes
        return getattr(self.frame, name) if is_there else None

    def borrowing_from(self, ours: "End") -> Self:
        """Give astropy's frame the models and the Earth's rotation of ours."""
        if self.has_models:
            return self
        end = copy(self)
        end.instants, end.models, end.has_models = ours.instants, ours.models, True
        return end

    @cached_property
    def own_instants(self) -> Instants:
        """The frame's own times, whatever it has borrowed."""
        if self.is_ours:
            return self.instants
        return Instants(self.frame.obstime, "obstime")

    @property
    def is_local(self) -> bool:
        """Whether the axes are those of a site, and so under its air."""
        return self.kind.mount in (Mount.HORIZON, Mount.MERIDIAN)

    @cached_property
    def origin(self) -> Origin:
        """The origin, now that the frame's location is known."""
        if self.kind.origin is not Origin.GEOCENTRE:
            return self.kind.origin
        is_elsewhere = self.site.position.any()
        if type(self.frame) is GCRS:
            is_elsewhere = is_elsewhere or self.frame.obsgeovel.xyz.value.any()
        return Origin.SITE if is_elsewhere else Origin.GEOCENTRE

    @cached_property
    def site(self) -> Site:
        """The origin, from the geocentre. Only the GCRS's is not in the ITRS."""
        if type(self.frame) is not GCRS:
            return Site.of(self.attribute("location"))
        place = self.frame.obsgeoloc
        position = values_or_nan(place.get_xyz(xyz_axis=-1), u.m)
        # A broadcast array of zeros has been cut to a single number.
        position = np.broadcast_to(position, (*position.shape[:-1], 3))
        return Site(position, mask_of(place.x, place.y, place.z))

    def mask(self) -> Array | None:
        """Return where the time, the place or the weather is masked."""
        weather = [self.attribute(name) for name in WEATHER]
        return union([self.instants.mask, self.site.mask, mask_of(*weather)])

    def viewpoint(self, ephemeris: str | None = None) -> Viewpoint:
        """Return the observer, for the astrometry. Only local axes turn in it."""
        ground = None
        if self.is_local:
            weather = [getattr(self.frame, name) for name in WEATHER]
            is_horizon = self.kind.mount is Mount.HORIZON
            ground = Ground(type(self.frame).__name__, is_horizon, weather)
        location, axes = self.attribute("location"), self.kind.axes
        return Viewpoint(self.instants, self.models, location, axes, ground, ephemeris)


def viewpoint_of(frame: BaseCoordinateFrame, ephemeris: str | None = None) -> Viewpoint:
    """Unwrap the attributes of an observer frame, for the astrometry."""
    return End(frame).viewpoint(ephemeris)


def convert(coord: BaseCoordinateFrame, frame: BaseCoordinateFrame) -> Any:
    """Do ``coord.transform_to(frame)``, even for velocities at another ``obstime``."""
    return frame_transform_graph.get_transform(type(coord), type(frame))(coord, frame)
