"""Between our frames and astropy's, the result is that of going by way of the ICRS."""

import astropy.units as u
import numpy as np
import pytest
from astropy import coordinates as coords
from astropy.coordinates import SkyCoord
from astropy.time import Time

import astroprec as ap

from ..helpers import (
    ALL_FRAMES,
    GIZA,
    distance_uas,
    make_frame,
    random_stars,
    run_python,
)

STARS = SkyCoord(random_stars(3).data * (10 * u.pc))
THEIRS = sorted(
    (
        f
        for f in coords.frame_transform_graph.frame_set
        if f.__module__.startswith("astropy.coordinates.builtin")
        and "Offset" not in f.__name__
    ),
    key=str,
)


def theirs(frame_class):
    time = Time("B1975" if "FK" in frame_class.__name__ else "2020-01-01")
    return make_frame(frame_class, time)


def assert_by_way_of_icrs(other, frame):
    start = SkyCoord(STARS.frame.transform_to(other))
    found, icrs = start.transform_to(frame), start.icrs.frame
    assert distance_uas(found, icrs.transform_to(frame)) < 0.01
    assert distance_uas(start.frame.transform_to(frame), found) < 0.01
    expected = found.icrs.frame.transform_to(other)
    assert distance_uas(found.transform_to(other), expected) < 0.01


@pytest.mark.parametrize("other", THEIRS)
@pytest.mark.parametrize("ours", [ap.MeanEquatorial, ap.TrueEcliptic, ap.Horizontal])
@pytest.mark.parametrize("date", ["10000 BCE", "J-2500"])
def test_every_frame_of_astropys(other, ours, date):
    frame = make_frame(ours, ap.parse_time(date), precession="Vondrak")
    assert_by_way_of_icrs(theirs(other), frame)


@pytest.mark.parametrize("ours", ALL_FRAMES)
@pytest.mark.parametrize("other", [coords.FK4, coords.Supergalactic, coords.TEME])
def test_every_frame_of_ours(ours, other):
    assert_by_way_of_icrs(
        theirs(other), make_frame(ours, "J-9000", precession="Vondrak")
    )


def test_a_frame_that_is_made_later():
    run_python("""
from astropy.coordinates import SkyCoord
import astroprec as ap
frame = ap.MeanEquatorial(equinox="J-2500", precession="Vondrak")
star = SkyCoord(10, 20, unit="deg", frame="fk5")
offset = star.transform_to(star.skyoffset_frame())
assert offset.transform_to(frame).separation(star.transform_to(frame)).uas < 1
""")


def test_rotations_stay_rotations():
    galactic, frame = (
        STARS.galactic.frame,
        ap.TrueEcliptic(equinox=["J1500", "J2000", "J2500"]),
    )
    found = galactic.transform_to(frame)
    assert found.separation(galactic).max() < 1 * u.uas  # and with no warning
    (edge,) = coords.frame_transform_graph.get_transform(
        coords.Galactic, type(frame)
    ).transforms
    turned = galactic.cartesian.transform(edge.matrix_func(galactic, frame))
    assert u.allclose(turned.xyz, found.cartesian.xyz, rtol=1e-12)


@pytest.mark.parametrize("date", ["J-10000", "10000 BCE", "2560 BCE", "AD 3000"])
def test_skycoords_methods_on_far_results(date):
    time = ap.parse_time(date)
    still = {"pm_ra_cosdec": [0] * 3 * u.mas / u.yr, "pm_dec": [0] * 3 * u.mas / u.yr}
    stars = SkyCoord(STARS.ra, STARS.dec, obstime="J2016", **still)
    moved = ap.propagate(stars, time)
    mean, local = (
        moved.transform_to(make_frame(frame, time, precession="Vondrak"))
        for frame in (ap.MeanEquatorial, ap.Horizontal)
    )
    for result in (moved, mean, local):
        assert (result.get_constellation() == STARS.get_constellation()).all()
        for galactic in (result.galactic, result.icrs.galactic):
            assert distance_uas(galactic, stars.galactic) < 1
        assert result.separation(stars.icrs, origin_mismatch="ignore").max() < 1 * u.uas
        assert result[::-1].match_to_catalog_sky(result)[0].tolist() == [2, 1, 0]
        east, north = result[0].spherical_offsets_to(result[1])
        assert distance_uas(result[0].spherical_offsets_by(east, north), result[1]) < 1
        assert distance_uas(SkyCoord([result, result])[3:], result) < 0.01
        assert len(result.to_table()) == 3


def test_a_masked_or_adjusted_time_is_a_change_of_frame():
    time = Time(["J2000", "J2000"])
    time[1] = np.ma.masked
    star = ap.MeanEquatorial(10 * u.deg, 20 * u.deg)
    assert star.transform_to(ap.MeanEquatorial(equinox=time)).mask.tolist() == [
        False,
        True,
    ]

    first, second = Time("2020-01-01"), Time("2020-01-01")
    second.delta_ut1_utc = 0.7
    seen = STARS.transform_to(ap.Horizontal(obstime=first, location=GIZA))
    expected = STARS.transform_to(coords.AltAz(obstime=second, location=GIZA))
    assert distance_uas(seen.transform_to(ap.Horizontal(obstime=second)), expected) < 1
