"""At different times, the result is that of going by hand through the ICRS."""

from itertools import cycle

import astropy.units as u
import numpy as np
import pytest
from astropy import coordinates as coords
from astropy.coordinates import SkyCoord
from astropy.time import Time

import astroprec as ap

from ...helpers import (
    ALL_FRAMES,
    GIZA,
    distance_uas,
    make_frame,
    random_stars,
)
from .others import (
    NAMES,
    by_astropy,
    offset_frame_in,
    other_frame,
)

STARS = SkyCoord(random_stars(3).data * (10 * u.pc))
BODIES = coords.ICRS(random_stars(3).data * ([2e6, 1e4, 30] * u.au))
FAR_DATES = [ap.parse_time(date) for date in ("10000 BCE", "J-2500", "AD 9000-03-04")]


@pytest.mark.parametrize("name", NAMES)
def test_every_pair(name):
    other = other_frame(name)
    start = SkyCoord(by_astropy(BODIES, other))
    icrs = by_astropy(start.frame, coords.ICRS())
    for frame_class, date in zip(ALL_FRAMES, cycle(FAR_DATES)):
        frame = make_frame(frame_class, date, precession="Vondrak")
        found = start.transform_to(frame)
        assert distance_uas(found, icrs.transform_to(frame)) < 0.01, frame_class
        assert distance_uas(start.frame.transform_to(frame), found) < 0.01, frame_class

        expected = by_astropy(found.frame.transform_to(coords.ICRS()), other)
        back = found.transform_to(other, merge_attributes=False)
        assert distance_uas(back, expected) < 0.01, frame_class


@pytest.mark.parametrize("name", [name for name in NAMES if "about" not in name][::3])
def test_offsets_about_ours(name):
    other = other_frame(name)
    start = by_astropy(BODIES, other)
    for frame_class, date in zip(ALL_FRAMES, cycle(FAR_DATES)):
        frame = make_frame(frame_class, date, precession="Vondrak")
        offsets = offset_frame_in(frame)
        found = start.transform_to(offsets)
        expected = by_astropy(by_astropy(start, coords.ICRS()), offsets)
        assert distance_uas(found, expected) < 0.01, frame_class
        expected = by_astropy(by_astropy(found, coords.ICRS()), other)
        assert distance_uas(found.transform_to(other), expected) < 0.01, frame_class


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
