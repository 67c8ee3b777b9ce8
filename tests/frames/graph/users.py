"""Frames such as a user writes. This file does not import astroprec."""

from functools import cache

import erfa
import numpy as np
from astropy import coordinates as coords
from astropy.coordinates import frame_transform_graph as graph

# A user's frame is named by the frames that it has edges to.
USERS = ["On_GCRS", "On_ICRS_GCRS", "On_ITRS", "On_FK5", "On_AltAz", "On_HCRS"]
_TILT = erfa.rx(0.3, erfa.rz(1.0, np.eye(3)))


@cache
def users_class(name):
    """Make a frame that is one of astropy's, tilted."""
    parents = [getattr(coords, each) for each in name.split("_")[1:]]
    base = parents[-1]
    members = {"default_representation": coords.SphericalRepresentation}
    members["default_differential"] = coords.SphericalCosLatDifferential
    for key in base.frame_attributes.keys() & {"obstime", "equinox"}:
        members[key] = coords.TimeAttribute(default=None)
    if base is coords.AltAz:
        members["location"] = coords.EarthLocationAttribute(default=None)
    new = type(name, (coords.BaseCoordinateFrame,), members)

    def untilted(own, data=None):
        return base(data, **{key: getattr(own, key) for key in new.frame_attributes})

    def leave(coord, frame):
        data = coord.cartesian.transform(_TILT.T)
        return untilted(coord, data).transform_to(frame)

    def enter(coord, frame):
        data = coord.transform_to(untilted(frame)).cartesian
        return frame.realize_frame(data.transform(_TILT))

    for parent in parents:
        coords.FunctionTransform(leave, new, parent, register_graph=graph)
        coords.FunctionTransform(enter, parent, new, register_graph=graph)
    return new
