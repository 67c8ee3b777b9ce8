"""The origin and the axes of each frame that we can place."""

from enum import Enum, auto
from typing import NamedTuple

from astropy import coordinates as coords

from ...orientation import Axes


class Origin(Enum):
    """Where a frame is centred."""

    BARYCENTRE = auto()
    GEOCENTRE = auto()  # but at a site, if it is given a location
    SITE = auto()


class Mount(Enum):
    """What a frame's axes are fixed to."""

    SKY = auto()  # the ICRS, or the equator or ecliptic of date
    GROUND = auto()  # the ITRS
    TEME = auto()  # the ITRS, less the polar motion and the sidereal time of 1982
    HORIZON = auto()  # a site's north, east and zenith
    MERIDIAN = auto()  # a site's meridian, and the pole of the ITRS


class Kind(NamedTuple):
    """A frame's origin and axes. Only our frames have the last two members."""

    origin: Origin
    mount: Mount
    axes: Axes = Axes.INTERMEDIATE  # before any turning with the ground
    twin: type = coords.ICRS  # the frame of astropy's that is most like it


ASTROPY_KINDS: dict[type, Kind] = {
    coords.ICRS: Kind(Origin.BARYCENTRE, Mount.SKY),
    coords.GCRS: Kind(Origin.GEOCENTRE, Mount.SKY),
    coords.CIRS: Kind(Origin.GEOCENTRE, Mount.SKY),
    coords.TETE: Kind(Origin.GEOCENTRE, Mount.SKY),
    coords.ITRS: Kind(Origin.GEOCENTRE, Mount.GROUND),
    coords.TEME: Kind(Origin.GEOCENTRE, Mount.TEME),
    coords.AltAz: Kind(Origin.SITE, Mount.HORIZON),
    coords.HADec: Kind(Origin.SITE, Mount.MERIDIAN),
}
# The decorator `in_graph` enters each of our frames here.
OUR_KINDS: dict[type, Kind] = {}


def kind_of(frame_class: type) -> Kind:
    """Return the kind of one of our frames, or of those of astropy's above."""
    kind = OUR_KINDS.get(frame_class) or ASTROPY_KINDS.get(frame_class)
    if kind is None:
        raise coords.ConvertError(
            f"The origin and axes of {frame_class.__name__} are unknown. Declare them "
            "with the decorator in_graph."
        )
    return kind
