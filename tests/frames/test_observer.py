"""The observer frames against their astropy twins, and far from the present."""

from importlib.resources import files

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy import coordinates as coords
from astropy.time import Time, TimeDelta
from astropy.utils.masked import Masked

import astroprec as ap

from ..helpers import (
    FRAMES,
    GIZA,
    OBSERVER,
    THUBAN,
    UAS,
    directions,
    distance_uas,
    epochs,
    hipparcos,
    make_frame,
    random_stars,
)

# Throughout the IERS-A table, and on both sides of a leap second.
MJD = np.r_[np.linspace(41700.1, 60500.7, 38), 57753.9999, 57754.0001]
TIME = Time(MJD, format="mjd", scale="utc")
STARS = random_stars(len(TIME))
WEATHER = {
    "pressure": 990 * u.hPa,
    "temperature": 25 * u.deg_C,
    "relative_humidity": 0.3,
    "obswl": 550 * u.nm,
}
SITE = {"location": GIZA}
TWINS = [
    (ap.ApparentEquatorial, coords.TETE, {}),
    (ap.ApparentEquatorial, coords.TETE, SITE),
    (ap.ApparentEcliptic, coords.GeocentricTrueEcliptic, {}),
    (ap.CelestialIntermediate, coords.CIRS, {}),
    (ap.CelestialIntermediate, coords.CIRS, SITE),
    (ap.Horizontal, coords.AltAz, SITE),
    (ap.Horizontal, coords.AltAz, SITE | WEATHER),
    (ap.LocalEquatorial, coords.HADec, SITE),
    (ap.LocalEquatorial, coords.HADec, SITE | WEATHER),
]


def pair(ours, twin, attributes, time=TIME):
    # Astropy's ecliptic frame would otherwise keep the axes of J2000.
    equinox = {"equinox": time} if "equinox" in twin.frame_attributes else {}
    return ours(obstime=time, **attributes), twin(obstime=time, **attributes, **equinox)


@pytest.mark.parametrize(("ours", "twin", "attributes"), TWINS)
@pytest.mark.parametrize("body", ["stars", "moon", "sun"])
def test_equals_astropy_twin_both_ways(ours, twin, attributes, body):
    ours, twin = pair(ours, twin, attributes)
    target = STARS.frame if body == "stars" else coords.get_body(body, TIME).icrs.frame
    found, expected = target.transform_to(ours), target.transform_to(twin)
    if "pressure" in attributes:
        # Lower down, ERFA's refraction is poor, and its inverse does not close.
        high = target.transform_to(coords.AltAz(obstime=TIME, **SITE)).alt > 30 * u.deg
        target, ours, twin = target[high], ours[high], twin[high]
        found, expected = found[high], expected[high]
    # Light from the Sun's own centre has no well-defined deflection, and astropy
    # reaches TETE by way of the geocentre, undoing and redoing it.
    limit = {"stars": 1, "moon": 10, "sun": 1000}[body]
    assert distance_uas(found, expected) < limit
    assert u.allclose(found.distance, expected.distance, rtol=1e-11)
    back = ours.realize_frame(expected.data).transform_to(coords.ICRS())
    expected = expected.transform_to(coords.ICRS())
    if body == "stars":
        assert distance_uas(back, expected) < limit
    else:
        miss = back.separation_3d(expected) / found.distance * u.rad
        assert miss.max() < limit * u.uas


@pytest.mark.parametrize("scale", ["tt", "tai", "tdb", "tcb", "tcg", "ut1"])
@pytest.mark.parametrize("location", [None, GIZA])
def test_any_time_scale(scale, location):
    time = getattr(Time(TIME[:-2], location=location), scale)
    time = Time(time.jd1, time.jd2, format="jd", scale=scale, location=location)
    ours, twin = pair(ap.Horizontal, coords.AltAz, SITE, time)
    assert distance_uas(STARS[0].transform_to(ours), STARS[0].transform_to(twin)) < 1


@pytest.mark.parametrize(("ours", "twin", "attributes"), TWINS[:6] + TWINS[7:8])
def test_velocities_equal_astropys_to_its_noise(ours, twin, attributes):
    """Astropy differences positions a second apart, so only near bodies are a test."""
    ours, twin = pair(ours, twin, attributes, TIME[:-2])
    velocity = coords.CartesianDifferential([10, -20, 5] * u.km / u.s)
    place = coords.CartesianRepresentation([2, 3, -1] * u.au, differentials=velocity)
    body = coords.ICRS(np.broadcast_to(place, ours.shape, subok=True))
    found, expected = body.transform_to(ours), body.transform_to(twin)
    assert u.allclose(
        found.proper_motion,
        expected.proper_motion,
        rtol=2e-9,
        atol=0.3 * u.arcsec / u.yr,
    )
    assert u.allclose(
        found.radial_velocity, expected.radial_velocity, atol=0.01 * u.m / u.s
    )


@pytest.mark.parametrize("frame_class", OBSERVER)
def test_proper_motion_is_the_rate_of_the_place(frame_class):
    star = coords.SkyCoord(random_stars(5, moving=True), obstime=TIME[20])
    frame = make_frame(frame_class, TIME[20], **WEATHER)
    step = 2 * u.s
    before, after = (
        ap.propagate(star, time).transform_to(
            frame.replicate_without_data(obstime=time)
        )
        for time in (TIME[20] - step, TIME[20] + step)
    )
    expected = (after.data.lat - before.data.lat) / (2 * step)
    found = star.transform_to(frame).proper_motion[1]
    assert u.allclose(found, expected, rtol=1e-6, atol=2 * u.mas / u.yr)


def test_follows_astropys_choice_of_ephemeris():
    pytest.importorskip("jplephem")
    kernel = files("skyfield") / "tests/data/de430-2015-03-02.bsp"
    ours, twin = pair(ap.Horizontal, coords.AltAz, SITE, Time("2015-03-02 12:00"))
    with coords.solar_system_ephemeris.set(str(kernel)):
        moon = coords.get_body("moon", ours.obstime)
        assert distance_uas(moon.transform_to(ours), moon.transform_to(twin)) < 10
        coords.solar_system_ephemeris.get_kernel(str(kernel)).close()


def test_honours_ut1_minus_utc_set_on_the_time():
    time = Time("2020-01-01 03:00")
    time.delta_ut1_utc = 0.4
    ours, twin = pair(ap.Horizontal, coords.AltAz, SITE, time)
    assert distance_uas(STARS.transform_to(ours), STARS.transform_to(twin)) < 1


@pytest.mark.parametrize("frame_class", OBSERVER)
def test_choosing_lc_moves_the_frame_as_it_moves_the_pole(frame_class):
    time = Time("2024-06-01")
    poles = [ap.Orientation(time, name).true_matrix[2] for name in ("IAU2006", "LC")]
    moved = erfa.sepp(*poles) / UAS
    assert 250 < moved < 350
    stars = random_stars(3000)
    iau, lc = (
        stars.transform_to(make_frame(frame_class, time, precession=name))
        for name in ("IAU2006", "LC")
    )
    if frame_class in (ap.ApparentEquatorial, ap.ApparentEcliptic):
        # The equinox slides along the ecliptic by the shift over sin(obliquity).
        moved /= np.sin(erfa.obl06(erfa.DJ00, 0))
    assert distance_uas(iau, lc) == pytest.approx(
        moved, rel=0.06 if "Apparent" in frame_class.__name__ else 0.002
    )


@pytest.mark.parametrize("frame_class", FRAMES)
@pytest.mark.parametrize("scale", ["tt", "tdb", "ut1", "utc"])
@pytest.mark.parametrize("year", [-4801, -12000, 15000])
def test_far_epochs_there_and_back(frame_class, scale, year):
    time = Time(*erfa.epj2jd(year), format="jd", scale=scale)
    stars = coords.SkyCoord(random_stars(5, moving=True), obstime="J2016")
    frame = make_frame(frame_class, time, precession="Vondrak2011", nutation="none")
    moved = ap.propagate(stars, time)
    back = moved.transform_to(frame).icrs
    assert distance_uas(back, moved) < 0.01
    assert u.allclose(
        back.proper_motion, moved.proper_motion, rtol=0, atol=0.1 * u.mas / u.yr
    )


def test_ancient_hour_angle_is_sidereal_time_minus_right_ascension():
    time = ap.parse_time("2560 BCE-06-21 22:00")
    star = ap.propagate(hipparcos(THUBAN), time)
    local, apparent, horizontal = (
        star.transform_to(make_frame(frame, time, precession="Vondrak"))
        for frame in (ap.LocalEquatorial, ap.ApparentEquatorial, ap.Horizontal)
    )
    sidereal = ap.sidereal_time(time, "apparent", GIZA, precession="Vondrak")
    tio_locator = erfa.sp00(time.jd1, time.jd2) * u.rad
    assert (
        abs((sidereal + tio_locator - apparent.ra - local.ha).wrap_at("180d"))
        < 1 * u.uas
    )
    assert -12 <= local.ha.hour < 12
    expected = erfa.hd2ae(local.ha.rad, local.dec.rad, GIZA.lat.rad)
    assert distance_uas(horizontal, erfa.s2c(*expected)) < 0.01
    assert horizontal.zen + horizontal.alt == 90 * u.deg
    assert u.isclose(horizontal.secz * np.cos(horizontal.zen), 1)


def test_ancient_utc_is_read_as_ut1():
    utc, ut1 = (Time(786555.4, format="jd", scale=scale) for scale in ("utc", "ut1"))
    first, second = (
        STARS.transform_to(make_frame(ap.Horizontal, time, precession="Vondrak"))
        for time in (utc, ut1)
    )
    assert distance_uas(first, second) == 0


def test_own_delta_t_turns_the_earth():
    time = epochs(1500)
    usual = STARS.transform_to(make_frame(ap.LocalEquatorial, time))
    offsets = [[0], [60]] * u.s
    own = make_frame(
        ap.LocalEquatorial, time, delta_t=TimeDelta(ap.delta_t(time) + offsets)
    )
    change = (STARS.transform_to(own).ha - usual.ha).wrap_at("180d")
    assert u.allclose(
        change, -offsets * 15.041067 * u.arcsec / u.s, atol=0.02 * u.arcsec
    )


@pytest.mark.parametrize("year", [-900_000, -13001, -1500, 5500, 20000])
def test_aberration_at_any_epoch(year):
    """A star at the ecliptic's pole circles it at the constant of aberration."""
    time = epochs(year + np.arange(24) / 24)
    star = coords.SkyCoord(
        ap.MeanEcliptic(0 * u.deg, 90 * u.deg, equinox=time[0], precession="Integrated")
    ).icrs.frame
    frame = ap.ApparentEcliptic(obstime=time, precession="Integrated", nutation="none")
    circle = 90 * u.deg - star.transform_to(frame).lat
    assert abs(circle.mean() - 20.4955 * u.arcsec) < 0.1 * u.arcsec


def test_locations_and_weather_broadcast():
    sites = coords.EarthLocation.from_geodetic([[0], [100], [200]], [[-60], [10], [60]])
    attributes = {"location": sites, "pressure": [0, 500, 1000] * u.hPa}
    ours, twin = pair(ap.Horizontal, coords.AltAz, attributes, TIME[5])
    found, expected = STARS[0].transform_to(ours), STARS[0].transform_to(twin)
    same = (expected.alt > 15.1 * u.deg) | (attributes["pressure"] == 0)
    assert same[:, 1:].any()
    assert distance_uas(found[same], expected[same]) < 1


def test_unknown_weather_gives_an_unknown_place():
    frame = make_frame(ap.Horizontal, TIME[0], pressure=[1000, np.nan] * u.hPa)
    assert np.isnan(directions(STARS[0].transform_to(frame))[:, 0]).tolist() == [
        False,
        True,
    ]


@pytest.mark.parametrize("frame_class", [ap.Horizontal, ap.LocalEquatorial])
def test_a_horizon_needs_a_place(frame_class):
    with pytest.raises(ValueError, match="needs a place on the ground"):
        STARS.transform_to(frame_class(obstime=TIME))
    # SkyCoord would carry the geocentre over from the earlier frame.
    with pytest.raises(ValueError, match="needs a place on the ground"):
        STARS.transform_to(ap.ApparentEquatorial(obstime=TIME)).transform_to(
            frame_class()
        )


@pytest.mark.parametrize("frame_class", OBSERVER)
def test_a_masked_location_masks_the_place(frame_class):
    x, y, z = (np.repeat(part, 2) for part in GIZA.geocentric)
    sites = coords.EarthLocation(Masked(x, mask=[True, False]), y, z)
    found = STARS[0].transform_to(frame_class(obstime=TIME[0], location=sites))
    assert found.mask.tolist() == [True, False]


@pytest.mark.filterwarnings("ignore::astroprec.ValidityWarning")
@pytest.mark.parametrize("year", [2020, -14000])
def test_a_nan_location_gives_no_place(year):
    nowhere = coords.EarthLocation(*[np.nan * u.m] * 3)
    frame = make_frame(ap.Horizontal, epochs(year), location=nowhere)
    assert np.isnan(STARS[0].transform_to(frame).alt)
