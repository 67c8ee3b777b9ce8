"""The Sun, Moon and planets."""

import warnings
from importlib.resources import files

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy import coordinates as coords
from astropy.time import Time

import astroprec as ap

from ..helpers import GIZA, distance_uas

BABYLON = coords.EarthLocation.from_geodetic(44.42, 32.54)
EVENING = ap.parse_time("568 BCE-04-22 15:40")
KERNEL = files("skyfield") / "tests/data/de430-2015-03-02.bsp"
PLANETS = ["mercury", "venus", "mars", "jupiter", "saturn", "uranus", "neptune"]
ancient = pytest.mark.filterwarnings("ignore:The built-in ephemeris")
astropys_doubts = pytest.mark.filterwarnings(
    "ignore::erfa.ErfaWarning", "ignore:Tried to get polar"
)


def altitude(body, time, **attributes):
    frame = ap.Horizontal(
        obstime=time, location=BABYLON, precession="Vondrak", **attributes
    )
    return body.transform_to(frame).alt.deg


def test_the_moon_at_babylon():
    with pytest.warns(ap.ValidityWarning, match=r"1000 to 3000.*Moon by \d+ arcsec"):
        moon = ap.get_body("Moon", "568 BCE-04-22 15:40")
    assert moon.precession == "Vondrak2011"
    assert altitude(moon, EVENING) == pytest.approx(9.7, abs=0.05)


@ancient
@pytest.mark.parametrize("name", ["sun", "moon"])
@pytest.mark.parametrize(
    ("year", "arcsec"), [(-2000, 200), (-500, 80), (1000, 25), (1900, 15), (2100, 15)]
)
def test_equals_swiss_ephemeris(name, year, arcsec):
    """The limits are moon98's against DE422; the peer's series follow DE404."""
    swe = pytest.importorskip("swisseph")
    time = Time(year + np.linspace(0, 3, 30), format="jyear")
    flags = swe.FLG_MOSEPH | swe.FLG_EQUATORIAL | swe.FLG_RADIANS
    expected = np.array(
        [swe.calc(jd, getattr(swe, name.upper()), flags)[0] for jd in time.jd]
    )
    found = ap.get_body(name, time)
    assert distance_uas(found, erfa.s2c(*expected.T[:2])) < arcsec * 1e6
    np.testing.assert_allclose(found.distance.au, expected[:, 2], rtol=1e-3)


@ancient
def test_the_eclipse_at_nineveh():
    nineveh = coords.EarthLocation.from_geodetic(43.15, 36.36)
    times = ap.parse_time("763 BCE-06-15 05:00") + np.arange(300) * u.min
    sun, moon = (ap.get_body(name, times, nineveh) for name in ("sun", "moon"))
    assert sun.separation(moon).min() < 0.1 * u.deg


@pytest.mark.parametrize("name", ["sun", "moon", *PLANETS])
@pytest.mark.parametrize("site", [None, GIZA])
def test_equals_astropy_today(name, site):
    time = Time(["1990-02-03", "2020-06-07"])
    expected = coords.get_body(name, time, site).transform_to(
        coords.TETE(location=site)
    )
    found = ap.get_body(name, time, site)
    # We leave out the Sun's own 13 m/s during the light time.
    assert distance_uas(found, expected) < (1000 if name == "moon" else 30_000)
    assert u.allclose(found.distance, expected.distance, rtol=2e-7)


@pytest.mark.parametrize("name", ["moon", "mars", "pluto"])
def test_a_kernel(name):
    time = Time("2015-03-02 12:00")
    by_argument = ap.get_body(name, time, GIZA, ephemeris=KERNEL)
    with coords.solar_system_ephemeris.set(str(KERNEL)):
        expected = coords.get_body(name, time, GIZA).transform_to(
            coords.TETE(location=GIZA)
        )
        assert distance_uas(ap.get_body(name, time, GIZA), expected) < 10
        builtin = ap.get_body("moon", time, ephemeris="builtin")
    assert distance_uas(by_argument, expected) < 100
    assert distance_uas(builtin, ap.get_body("moon", time)) < 100


@ancient
def test_own_delta_t():
    swe = pytest.importorskip("swisseph")
    lag = ap.delta_t(EVENING) + 3 * u.hour
    moon = ap.get_body("moon", EVENING, BABYLON, delta_t=lag)
    swe.set_delta_t_userdef(lag.to_value(u.day))
    swe.set_topo(44.42, 32.54, 0)
    flags = swe.FLG_MOSEPH | swe.FLG_EQUATORIAL | swe.FLG_RADIANS | swe.FLG_TOPOCTR
    expected = swe.calc_ut(EVENING.jd, swe.MOON, flags)[0][:2]
    swe.set_delta_t_userdef(swe.DELTAT_AUTOMATIC)
    assert distance_uas(moon, erfa.s2c(*expected)) < 80e6
    sidereal = ap.sidereal_time(EVENING, "apparent", BABYLON, "Vondrak", delta_t=lag)
    _, alt = erfa.hd2ae((sidereal - moon.ra).rad, moon.dec.rad, BABYLON.lat.rad)
    assert altitude(moon, EVENING) == pytest.approx(np.degrees(alt), abs=1e-5)
    assert moon.horizontal.alt.rad == pytest.approx(alt, abs=1e-7)


@ancient
@astropys_doubts
@pytest.mark.parametrize(
    "date", ["568 BCE-04-22 15:40", "1900-03-04", "2100-03-04", "6000 BCE"]
)
@pytest.mark.parametrize("site", [None, BABYLON])
def test_astropys_bodies_are_right_at_a_parsed_time(date, site):
    time = ap.parse_time(date)
    for name in ("moon", "sun", "mars"):
        expected = altitude(ap.get_body(name, time), time)
        assert altitude(coords.get_body(name, time, site), time) == pytest.approx(
            expected, abs=0.3 / 3600
        )
    assert altitude(coords.get_sun(time), time) == pytest.approx(
        altitude(ap.get_body("sun", time), time), abs=0.3 / 3600
    )


@ancient
@astropys_doubts
@pytest.mark.parametrize("scale", ["utc", "ut1", "tt"])
@pytest.mark.parametrize("jd", [EVENING.jd, 2415100.3, 2488100.3, 2462000.3])
@pytest.mark.parametrize("name", ["sun", "moon", "venus"])
@pytest.mark.parametrize("by_way_of", ["gcrs", "geocentrictrueecliptic"])
def test_astropys_bodies_are_right_or_warned_of(name, jd, scale, by_way_of):
    time = Time(jd, format="jd", scale=scale)
    body, expected = coords.get_body(name, time), ap.get_body(name, time)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ap.ValidityWarning)
        found = body.transform_to(by_way_of).transform_to(expected.frame)
    warned = any("astroprec.get_body" in str(each.message) for each in caught)
    assert distance_uas(found, expected) < (4 * 3600e6 if warned else 0.6e6)
    assert not (warned and scale == "tt")


@ancient
@astropys_doubts
def test_our_moon_stays_with_the_earth_in_astropys_frames():
    time = Time(EVENING.jd, format="jd", scale="ut1")
    frame = coords.AltAz(obstime=time, location=BABYLON)
    assert ap.get_body("moon", time).transform_to(frame).alt.deg == pytest.approx(
        9.7, abs=0.05
    )


def test_shapes_and_bad_names():
    time = ap.parse_time(np.ma.array(["2020-01-01", ""], mask=[False, True]))
    sites = coords.EarthLocation.from_geodetic([[0], [90], [180]], 30)
    assert ap.get_body("mars", time, sites).mask.tolist() == [[False, True]] * 3
    assert ap.get_body("moon", time[:0]).shape == (0,)
    with pytest.raises(ValueError, match="nearest is 'jupiter'"):
        ap.get_body("Jupitre", "J2000")
    with pytest.raises(ValueError, match="kernel"):
        ap.get_body("pluto", "J2000")


@pytest.mark.parametrize("year", [-12000, -5000, 9000, 16000])
def test_the_sun_keeps_to_the_ecliptic_and_its_ellipse(year):
    time = Time(year + np.arange(366) / 366, format="jyear")
    sun = ap.get_body("sun", time, precession="Integrated").apparentecliptic
    assert np.abs(sun.lat).max() < 0.1 * u.arcsec
    (orbit,) = ap.lab.earth_orbit(time[0])
    # An ellipse, fitted through the Earth's monthly wobble
    shape = np.c_[np.ones(366), np.cos(sun.lon.rad), np.sin(sun.lon.rad)]
    size, k, h = np.linalg.lstsq(shape, 1 / sun.distance.au, rcond=None)[0]
    expected = -orbit["eccentricity"] * np.exp(1j * orbit["perihelion"].to_value(u.rad))
    assert abs((k + 1j * h) / size - expected) < 1e-5


@pytest.mark.parametrize(
    "year", [-18000, -13000, -1800, -1000, 5000, 5800, 17000, 22000]
)
def test_the_earth_does_not_jump_where_its_sources_join(year):
    time = Time(*erfa.epj2jd(year), format="jd", scale="tt") + np.arange(-5, 6) * u.hour
    place = ap.get_body("sun", time, nutation="none").cartesian.xyz.value
    assert np.abs(np.diff(place, 4)).max() < 1e-10
