"""What we add to astropy's graph, and what we leave alone."""

import astropy.units as u
import pytest
from astropy import coordinates as coords
from astropy.coordinates import SkyCoord
from astropy.coordinates import frame_transform_graph as graph

import astroprec as ap
from astroprec.frames.graph._kinds import kind_of

from ...helpers import ALL_FRAMES, GIZA, distance_uas, make_frame, run_python
from .others import TIME

PRINT_PATHS = """
import sys
from astropy import coordinates as coords
from astropy.coordinates import frame_transform_graph as graph
{first}
from tests.frames.graph import users
import sunpy.coordinates
for frame in list(graph.frame_set):
    if not frame.__module__.startswith("astroprec") and "Offset" not in frame.__name__:
        coords.builtin_frames.skyoffset.make_skyoffset_cls(frame)
for name in users.USERS:
    users.users_class(name)
{last}
ours = [frame for frame in graph.frame_set if frame.__module__ == "astroprec"]
theirs = sorted(graph.frame_set.difference(ours), key=str)
for source in theirs:
    for target in theirs:
        path, cost = graph.find_shortest_path(source, target)
        print(*[frame.__name__ for frame in path or [source, target]], cost)
"""


def test_no_path_between_others_frames_changes():
    pytest.importorskip("sunpy")
    use = "import astroprec; coords.SkyCoord(1, 2, unit='deg').meanecliptic"
    expected = run_python(PRINT_PATHS.format(first="", last=""))
    assert run_python(PRINT_PATHS.format(first=use, last=use)) == expected
    assert run_python(PRINT_PATHS.format(first="", last=use)) == expected


def test_an_unknown_kind_is_refused():
    with pytest.raises(coords.ConvertError, match="axes of FK5 are unknown"):
        kind_of(coords.FK5)


@pytest.mark.parametrize(
    "call",
    [
        "offset.transform_to(frame)",
        "offset.frame.transform_to(frame)",
        "offset.transform_to(frame, merge_attributes=False)",
        "star.transform_to(frame).frame.transform_to(offset.frame)",
    ],
)
def test_a_frame_that_is_made_later(call):
    run_python(f"""
from astropy.coordinates import SkyCoord
import astroprec as ap
frame = ap.MeanEquatorial(equinox="J-2500", precession="Vondrak")
star = SkyCoord(10, 20, unit="deg", frame="fk5", equinox="J1900")
star.transform_to(frame)
offset = star.transform_to(star.skyoffset_frame())
assert star.separation(SkyCoord({call}).icrs).uas < 1
""")


@pytest.mark.parametrize("frame_class", ALL_FRAMES)
def test_a_users_frame_without_a_time(frame_class):
    fixed = coords.AltAz(obstime=TIME, location=GIZA)

    class Camera(coords.BaseCoordinateFrame):
        name = f"camera_for_{frame_class.name}"
        default_representation = coords.SphericalRepresentation

    @graph.transform(coords.FunctionTransform, Camera, coords.AltAz)
    def to_altaz(coord, frame):
        return fixed.realize_frame(coord.data)

    try:
        frame = make_frame(frame_class, TIME)
        pixel = SkyCoord(Camera(30 * u.deg, 40 * u.deg))
        expected = fixed.realize_frame(pixel.data).transform_to(frame)
        assert distance_uas(pixel.transform_to(frame), expected) < 0.01
    finally:
        graph.remove_transform(Camera, coords.AltAz, None)


def test_a_users_own_edge_is_kept():
    run_python("""
from astropy import coordinates as coords
from astropy.coordinates import frame_transform_graph as graph
import astroprec as ap

@graph.transform(coords.FunctionTransform, coords.FK5, ap.MeanEquatorial)
def relabel(coord, frame):
    return frame.realize_frame(coord.data)

star = coords.SkyCoord(10, 20, unit="deg", frame="fk5")
assert star.transform_to(ap.MeanEquatorial(equinox="J1000")).ra == star.ra
""")


def test_every_frame_of_ours_is_reached_by_its_name():
    star = SkyCoord(10, 20, unit="deg", obstime=TIME, location=GIZA)
    for frame_class in ALL_FRAMES:
        assert type(getattr(star, frame_class.name).frame) is frame_class
    assert len(ALL_FRAMES) == len(ap.frames.FRAMES)


@pytest.mark.parametrize("use_first", [False, True])
def test_a_users_frame_beside_one_of_ours_stays_at_the_geocentre(use_first):
    run_python(f"""
import numpy as np
from astropy import coordinates as coords
from astropy.coordinates import frame_transform_graph as graph
import astroprec as ap
from tests.helpers import ALL_FRAMES, distance_uas, make_frame

time = ap.parse_time("2020-03-04")
moon = coords.get_body("moon", time).frame
if {use_first}:
    moon.transform_to(ap.Terrestrial(obstime=time))
for base in ap.Terrestrial, ap.ApparentEquatorial:
    class Own(coords.BaseCoordinateFrame):
        default_representation = coords.CartesianRepresentation
        obstime = coords.TimeAttribute(default=None)
    for ends in (Own, base), (base, Own):
        coords.StaticMatrixTransform(np.eye(3), *ends, register_graph=graph)

    known = moon.transform_to(base(obstime=time))
    own = Own(known.cartesian, obstime=time)
    for frame in [make_frame(each, time) for each in ALL_FRAMES if each is not base]:
        expected = known.transform_to(frame)
        assert distance_uas(own.transform_to(frame), expected) < 0.1, frame
        assert distance_uas(expected.transform_to(own), own) < 0.1, frame
""")


def test_frames_that_threads_make_at_once():
    run_python("""
from concurrent.futures import ThreadPoolExecutor
from astropy.coordinates import SkyCoord
import astroprec as ap

frame = ap.MeanEquatorial(equinox="J1500")
names = "fk5", "fk4", "fk4noeterms", "barycentricmeanecliptic"
stars = [SkyCoord(1, 2, unit="deg", frame=name, equinox="J1900") for name in names]
offsets = [star.transform_to(star.skyoffset_frame()) for star in stars]
with ThreadPoolExecutor(4) as pool:
    found = list(pool.map(lambda offset: offset.transform_to(frame), offsets))
for star, each in zip(stars, found):
    assert each.separation(star.transform_to(frame)).uas < 1
""")
