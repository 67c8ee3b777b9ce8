"""Frames that are not ours: astropy's, sunpy's, a user's, and offsets about each."""

import astropy.units as u
import pytest
from astropy import coordinates as coords
from astropy.coordinates import frame_transform_graph as graph
from astropy.time import Time

from ...helpers import make_frame
from .users import USERS, users_class

TIME = Time("2020-03-01 03:04:05")
# In sunpy.coordinates
SUNPY = [
    "GeocentricEarthEquatorial",
    "GeocentricSolarEcliptic",
    "GeocentricSolarMagnetospheric",
    "Geomagnetic",
    "Heliocentric",
    "HeliocentricEarthEcliptic",
    "HeliocentricInertial",
    "HeliographicCarrington",
    "HeliographicStonyhurst",
    "Helioprojective",
    "SolarMagnetic",
]
MAGNETIC = {"GeocentricSolarMagnetospheric", "Geomagnetic", "SolarMagnetic"}
ASTROPY = sorted(
    frame.__name__
    for frame in graph.frame_set
    if frame.__module__.startswith("astropy.") and "Offset" not in frame.__name__
)
NAMES = ASTROPY + USERS + SUNPY + [f"about {name}" for name in ASTROPY + USERS[:2]]
NAMES += ["about HeliographicStonyhurst", "about GeocentricSolarEcliptic"]


def other_frame(name, time=TIME):
    """Make the frame of one of the NAMES."""
    if name.startswith("about "):
        return offset_frame_in(other_frame(name.removeprefix("about "), time))
    if name in USERS:
        return make_frame(users_class(name), time)
    if name in SUNPY:
        frame_class = getattr(pytest.importorskip("sunpy.coordinates"), name)
        return make_frame(frame_class, time, observer="earth")
    return make_frame(getattr(coords, name), time)


def offset_frame_in(frame):
    origin = coords.SphericalRepresentation(40 * u.deg, -25 * u.deg, 1 * u.au)
    return coords.SkyOffsetFrame(origin=frame.realize_frame(origin), rotation=9 * u.deg)


def _same_offsets_in_icrs(frame):
    origin = coords.ICRS(frame.origin.data)
    return coords.SkyOffsetFrame(origin=origin, rotation=frame.rotation)


def without_offsets(coord):
    """Go to the frame of the origin, with astropy's own rotation."""
    if not isinstance(coord, coords.SkyOffsetFrame):
        return coord
    turned = _same_offsets_in_icrs(coord).realize_frame(coord.data)
    return coord.origin.realize_frame(turned.transform_to(coords.ICRS()).data)


def by_astropy(coord, frame):
    """Transform, with a stop wherever astropy would hand a step the wrong attribute."""
    coord = without_offsets(coord)
    ends = coord, frame
    if any(type(end).__name__ in MAGNETIC for end in ends) and any(
        "location" in end.frame_attributes for end in ends
    ):
        # Astropy would centre sunpy's step to the ITRS on the other frame's location.
        coord = coord.transform_to(coords.ITRS(obstime=TIME))
    if not isinstance(frame, coords.SkyOffsetFrame):
        return coord.transform_to(frame)
    data = coord.transform_to(frame.origin.replicate_without_data()).data
    turned = coords.ICRS(data).transform_to(_same_offsets_in_icrs(frame))
    return frame.realize_frame(turned.data)
