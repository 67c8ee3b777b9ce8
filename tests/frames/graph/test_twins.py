"""With the default models, a transform with any frame gives what our twin's does."""

from functools import cache

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy import coordinates as coords
from astropy.coordinates import SkyCoord

import astroprec as ap

from ...helpers import distance_uas, make_frame, random_stars
from .others import NAMES, TIME, by_astropy, other_frame

TT = TIME.tt.jd1, TIME.tt.jd2
# Our frame, its twin, and the rotation from the twin's axes if they differ
TWINS = [
    (ap.MeanEquatorial, coords.ICRS, erfa.pmat06(*TT)),
    (ap.TrueEquatorial, coords.ICRS, erfa.pnm06a(*TT)),
    (ap.MeanEcliptic, coords.BarycentricMeanEcliptic, None),
    (ap.TrueEcliptic, coords.BarycentricTrueEcliptic, None),
    (ap.ApparentEquatorial, coords.TETE, None),
    (ap.ApparentEcliptic, coords.GeocentricTrueEcliptic, None),
    (ap.CelestialIntermediate, coords.CIRS, None),
    (ap.Horizontal, coords.AltAz, None),
    (ap.LocalEquatorial, coords.HADec, None),
    (ap.Terrestrial, coords.ITRS, None),
]


@cache
def bodies(moving):
    """Return a star, Mars and the Moon in the ICRS."""
    star = (random_stars(1).data[0] * (3 * u.pc)).to_cartesian().xyz
    near = [coords.get_body_barycentric(name, TIME).xyz for name in ("mars", "moon")]
    data = coords.CartesianRepresentation(u.Quantity([*near, star]), xyz_axis=-1)
    if moving:
        velocity = [[10, -20, 5], [-10, -26, -11], [30, 4, -50]] * u.km / u.s
        data = data.with_differentials(coords.CartesianDifferential(velocity.T))
    return coords.ICRS(data)


def turned(coord, matrix, frame):
    data = coord.data if matrix is None else coord.cartesian.transform(matrix)
    return frame.realize_frame(data)


def assert_alike(found, expected, label, compare_velocities):
    # Astropy's barycentric positions round the Moon's place to some 50 µm.
    assert distance_uas(found, expected) < 1, label
    distance = expected.cartesian.norm()
    assert u.allclose(found.cartesian.norm(), distance, rtol=1e-11), label
    assert found.data.differentials.keys() == expected.data.differentials.keys(), label
    if compare_velocities:
        # Astropy finds them from rounded positions, a second apart.
        velocity = expected.cartesian.differentials["s"]
        limit = 1 * u.cm / u.s + 3e-14 * distance / u.s + 1e-8 * velocity.norm()
        miss = (found.cartesian.differentials["s"] - velocity).norm()
        assert (miss < limit).all(), (label, (miss / limit).to(""))


@pytest.mark.parametrize("moving", [False, True], ids=["still", "moving"])
@pytest.mark.parametrize("name", NAMES)
def test_every_pair(name, moving):
    other = other_frame(name)
    start = by_astropy(bodies(moving), other)
    for frame_class, twin_class, matrix in TWINS:
        # Astropy holds the axes of this twin still, and ours turn with the equinox.
        velocities = moving and frame_class is not ap.ApparentEcliptic
        twin, frame = make_frame(twin_class, TIME), make_frame(frame_class, TIME)
        if "location" not in twin.frame_attributes:
            frame = make_frame(frame_class, TIME, location=None)

        in_twin = by_astropy(start, twin)
        expected = turned(in_twin, matrix, frame)
        found = SkyCoord(start).transform_to(frame)
        assert_alike(found, expected, f"to {frame.name}", velocities)
        found = SkyCoord(expected).transform_to(other, merge_attributes=False)
        assert_alike(
            found, by_astropy(in_twin, other), f"from {frame.name}", velocities
        )


@pytest.mark.parametrize("name", [n for n in NAMES if "GCRS" in n or "FK" in n])
def test_a_star_without_a_distance(name):
    other = other_frame(name)
    start = by_astropy(random_stars(3).frame, other)
    for frame_class, twin_class, _ in TWINS[2:5] + TWINS[6:]:
        found = start.transform_to(make_frame(frame_class, TIME))
        assert distance_uas(found, by_astropy(start, make_frame(twin_class, TIME))) < 1


@pytest.mark.parametrize("body", ["moon", "sun"])
def test_a_zero_offset_is_its_origin(body):
    origin = coords.get_body(body, TIME)
    zero = SkyCoord(
        0 * u.deg, 0 * u.deg, origin.distance, frame=origin.skyoffset_frame()
    )
    expected = origin.transform_to(make_frame(coords.AltAz, TIME))
    assert (
        distance_uas(zero.transform_to(make_frame(ap.Horizontal, TIME)), expected) < 1
    )


def test_an_array_of_origins():
    times = TIME + np.arange(3) * u.day
    moon = coords.get_body("moon", times)
    seen = moon.transform_to(make_frame(ap.Horizontal, times))
    offsets = seen.transform_to(moon.skyoffset_frame())
    assert np.hypot(offsets.lon, offsets.lat).max() < 1 * u.uas
