"""Near the Earth, a transform is plain geometry."""

from functools import cache
from itertools import product

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy import coordinates as coords
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.time import Time
from astropy.utils.exceptions import AstropyUserWarning
from astropy.utils.masked import Masked
from skyfield import api as skyfield
from skyfield.sgp4lib import TEME as SKYFIELD_TEME

import astroprec as ap

from ...helpers import GIZA, OBSERVER, distance_uas, make_frame

# The International Space Station, as the manual of Skyfield has it
ELEMENTS = (
    "1 25544U 98067A   14020.93268519  .00009878  00000-0  18200-3 0  5082",
    "2 25544  51.6498 109.4756 0003572  55.9686 274.8005 15.49815350868473",
)
TIME = Time("2014-01-21") + np.arange(0, 1440, 7) * u.min
NOW = Time("2020-03-01 03:04:05")
WETTZELL = EarthLocation.from_geodetic(12.877, 49.145, 669)
KM_S = u.km / u.s
XP, YP = 0.03, 0.33


def state(position, velocity):
    rates = coords.CartesianDifferential(velocity)
    return coords.CartesianRepresentation(position, differentials=rates)


def misses(found, expected):
    """Return the largest distances between two positions, and two velocities."""
    found, expected = found.cartesian, expected.cartesian
    apart = found.without_differentials() - expected.without_differentials()
    if not expected.differentials:
        return apart.norm().max(), 0 * KM_S
    rates = found.differentials["s"] - expected.differentials["s"]
    return apart.norm().max(), rates.norm().max()


def assert_close(found, expected, metres=1e-6, metres_a_second=1e-6):
    position, velocity = misses(found, expected)
    assert position < metres * u.m
    assert velocity < metres_a_second * u.m / u.s


@cache
def iss_by_skyfield():
    scale = skyfield.load.timescale()
    scale.polar_motion_table = ([0, 1e7], [XP, XP], [YP, YP])
    time = scale.tt_jd(TIME.tt.jd1, TIME.tt.jd2)
    iss = skyfield.EarthSatellite(*ELEMENTS, ts=scale)
    site = skyfield.wgs84.latlon(49.145, 12.877, 669)
    eop = ap.EOP(ut1_utc=time.dut1 * u.s, xp=XP * u.arcsec, yp=YP * u.arcsec)
    return iss.at(time), (iss - site).at(time).frame_latlon_and_rates(site), eop


def iss_in(name):
    geocentric, _, eop = iss_by_skyfield()
    if name == "teme":
        position, velocity = geocentric.frame_xyz_and_velocity(SKYFIELD_TEME)
        return coords.TEME(
            state(position.km * u.km, velocity.km_per_s * KM_S), obstime=TIME
        )
    data = state(geocentric.xyz.km * u.km, geocentric.velocity.km_per_s * KM_S)
    gcrs = coords.GCRS(data, obstime=TIME)
    if name == "gcrs":
        return gcrs
    fixed = gcrs.transform_to(ap.Terrestrial(obstime=TIME, eop=eop))
    return fixed if name == "terrestrial" else coords.ITRS(fixed.data, obstime=TIME)


@pytest.mark.parametrize("name", ["teme", "gcrs", "itrs", "terrestrial"])
def test_the_space_station_against_skyfield(name):
    _, (alt, az, distance, alt_rate, az_rate, range_rate), eop = iss_by_skyfield()
    frame = ap.Horizontal(obstime=TIME, location=WETTZELL, eop=eop)
    found = SkyCoord(iss_in(name)).transform_to(frame)
    expected = ap.Horizontal(
        az=az.radians * u.rad,
        alt=alt.radians * u.rad,
        distance=distance.km * u.km,
        pm_az_cosalt=az_rate.radians.per_second * np.cos(alt.radians) * u.rad / u.s,
        pm_alt=alt_rate.radians.per_second * u.rad / u.s,
        radial_velocity=range_rate.km_per_s * KM_S,
    )
    assert distance_uas(found, expected) < 50_000
    assert_close(found, expected, 0.1, 1e-3)


@pytest.mark.parametrize("pressure", [0, 1000])
@pytest.mark.parametrize("local", [ap.Horizontal, ap.LocalEquatorial])
@pytest.mark.parametrize("name", ["teme", "gcrs", "itrs", "terrestrial"])
def test_a_radar_fix_goes_there_and_back(name, local, pressure):
    frame = local(obstime=TIME, location=WETTZELL, pressure=pressure * u.hPa)
    fix = iss_in("gcrs").transform_to(frame)
    assert (fix.spherical.lat > 0).any()
    there = fix.transform_to(iss_in(name).replicate_without_data())
    assert_close(there.transform_to(frame), fix, 1e-3, 1e-3)


@pytest.mark.parametrize("frame_class", [ap.Terrestrial, coords.ITRS])
@pytest.mark.parametrize("height", [1, 1e3, 4e7])
@pytest.mark.parametrize("date", [NOW, "10000 BCE"])
def test_what_is_overhead_is_at_the_zenith(frame_class, height, date):
    time = ap.parse_time(date)
    above = EarthLocation.from_geodetic(GIZA.lon, GIZA.lat, GIZA.height + height * u.m)
    models = {"precession": "Vondrak2011"}
    balloon = make_frame(frame_class, time, location=None, **models)
    balloon = balloon.realize_frame(above.itrs.cartesian)
    seen = balloon.transform_to(make_frame(ap.Horizontal, time, **models))
    assert np.cos(seen.alt) * seen.distance < 1 * u.um
    assert abs(seen.distance - height * u.m) < 1 * u.um


@pytest.mark.parametrize(
    "models",
    [
        {"precession": "IAU1976", "nutation": "IAU1980"},
        {"nutation": "observed"},
        {"eop": "IERS2010"},
        {"eop": "none"},
        {"delta_t": 200 * u.s},
    ],
    ids=str,
)
def test_a_station_does_not_move(models):
    station = WETTZELL.get_itrs(NOW)
    fixed = station.transform_to(ap.Terrestrial(obstime=NOW, **models))
    assert_close(fixed, station, 1e-8)
    assert_close(fixed.transform_to(station), station, 1e-8)


@pytest.mark.parametrize("precession", ["IAU2006", "IAU1976"])
def test_teme_is_tied_to_the_ground(precession):
    eop = ap.EOP(ut1_utc=-0.3 * u.s, xp=XP * u.arcsec, yp=YP * u.arcsec)
    teme = coords.TEME(*[30000, -29000, 100] * u.km, obstime=NOW)
    fixed = teme.transform_to(
        ap.Terrestrial(obstime=NOW, precession=precession, eop=eop)
    )
    angle = erfa.gmst82(*erfa.utcut1(NOW.jd1, NOW.jd2, -0.3))
    wobble = erfa.pom00(XP * erfa.DAS2R, YP * erfa.DAS2R, 0)
    matrix = erfa.c2tcio(np.eye(3), angle, wobble)
    assert_close(fixed, coords.ITRS(teme.cartesian.transform(matrix)), 1e-5)


SITED = [coords.CIRS, coords.TETE, coords.ITRS, coords.AltAz, coords.HADec]


@pytest.mark.parametrize(("theirs", "ours"), list(product(SITED, OBSERVER)))
def test_astropys_frames_at_a_site(theirs, ours):
    # Astropy's manual subtracts the site in the ITRS, to avoid the aberration.
    fixed = iss_in("gcrs")[:3].transform_to(coords.ITRS(obstime=TIME[:3]))
    offset = fixed.cartesian.without_differentials() - WETTZELL.get_itrs().cartesian
    sited = coords.ITRS(offset, obstime=TIME[:3], location=WETTZELL)
    sited = sited.transform_to(make_frame(theirs, TIME[:3], location=WETTZELL))
    position = coords.ITRS(fixed.cartesian.without_differentials(), obstime=TIME[:3])
    expected = position.transform_to(make_frame(ours, TIME[:3]))
    assert_close(sited.transform_to(expected), expected, 1e-4)
    assert_close(expected.transform_to(sited), sited, 1e-4)


def test_each_row_goes_as_it_would_alone():
    distances = [7e3, 2.99e5, 3.01e5, 1e8] * u.km
    bodies = coords.GCRS([10] * 4 * u.deg, [20] * 4 * u.deg, distances, obstime=NOW)
    frame = make_frame(ap.Horizontal, NOW)
    found = bodies.transform_to(frame)
    for body, row in zip(bodies, found, strict=True):
        assert distance_uas(row, body.transform_to(frame)) < 0.01
    by_astropy = bodies.transform_to(make_frame(coords.AltAz, NOW))
    assert distance_uas(found[2:], by_astropy[2:]) < 1
    assert distance_uas(found[1], by_astropy[1]) > 10_000
    assert distance_uas(found.transform_to(bodies), bodies) < 1


def test_masks_follow_their_rows():
    iss = iss_in("teme")[:3]
    position = Masked(iss.cartesian.xyz, mask=[[True, False, False]] * 3)
    time = TIME[:3].copy()
    time[1] = np.ma.masked
    found = coords.TEME(*position, obstime=time).transform_to(
        make_frame(ap.Horizontal, time)
    )
    assert found.mask.tolist() == [True, True, False]
    expected = iss[2].transform_to(make_frame(ap.Horizontal, TIME[2]))
    assert distance_uas(found[2], expected) < 0.01


@pytest.mark.parametrize("frame_class", [ap.Terrestrial, ap.ApparentEquatorial])
def test_a_forgotten_time_warns(frame_class):
    satellite = coords.GCRS(10 * u.deg, 20 * u.deg, 7000 * u.km, obstime=NOW)
    with pytest.warns(AstropyUserWarning, match="has no obstime"):
        satellite.transform_to(frame_class())


def test_after_the_tables_end_a_satellite_warns():
    time = Time(2040, format="jyear", scale="tt")
    satellite = coords.GCRS(10 * u.deg, 20 * u.deg, 7000 * u.km, obstime=time)
    with pytest.warns(ap.ValidityWarning, match="The IERS table covers"):
        satellite.transform_to(ap.Terrestrial(obstime=time))
    satellite.transform_to(ap.Terrestrial(obstime=time, eop="none"))
    satellite.transform_to(ap.ApparentEquatorial(obstime=time))


@pytest.mark.filterwarnings("ignore:ERFA function", "ignore:Tried to get polar")
@pytest.mark.parametrize("year", [2020, 2040])
@pytest.mark.parametrize("name", ["SolarEcliptic", "EarthEquatorial"])
def test_sunpys_geocentric_frames_reach_the_ground_as_the_itrs(name, year):
    frame = getattr(pytest.importorskip("sunpy.coordinates"), f"Geocentric{name}")
    time = Time(f"{year}-03-01")
    time.delta_ut1_utc = 0.125
    satellite = frame(10 * u.deg, 20 * u.deg, 7000 * u.km, obstime=time)
    expected = satellite.transform_to(coords.ITRS(obstime=time))
    # After its table, astropy takes the mean pole of 1962 to 2014.
    pole = {"xp": 0.035 * u.arcsec, "yp": 0.29 * u.arcsec} if year > 2030 else {}
    found = satellite.transform_to(ap.Terrestrial(obstime=time, eop=ap.EOP(**pole)))
    assert_close(found, expected, 1e-3)


@pytest.mark.filterwarnings("ignore:ERFA function", "ignore:The IERS table covers")
@pytest.mark.parametrize(
    "date", ["2020-03-04 05:06:07.1234", "2035-01-01", "1958-01-01"]
)
@pytest.mark.parametrize("form", ["jd", "mjd", "isot", "tt"])
def test_one_time_in_two_forms(date, form):
    time = Time(date)
    other = time.tt if form == "tt" else Time(getattr(time, form), format=form)
    above = EarthLocation.from_geodetic(GIZA.lon, GIZA.lat, GIZA.height + 1 * u.km)
    balloon = above.get_itrs(time)
    assert_close(balloon.transform_to(ap.Terrestrial(obstime=other)), balloon, 1e-8)
    seen = balloon.transform_to(make_frame(ap.Horizontal, other))
    assert np.cos(seen.alt) * seen.distance < 1 * u.um


def test_a_range_rate_alone_is_not_enough_for_another_place():
    fix = make_frame(ap.Horizontal, NOW).realize_frame(
        coords.SphericalRepresentation(
            10 * u.deg, 20 * u.deg, 900 * u.km, coords.RadialDifferential(4 * KM_S)
        )
    )
    same_place = fix.transform_to(make_frame(ap.LocalEquatorial, NOW))
    assert abs(same_place.radial_velocity - 4 * KM_S) < 1 * u.um / u.s
    with pytest.warns(AstropyUserWarning, match="Give all three rates"):
        fix.transform_to(ap.Horizontal(obstime=NOW, location=WETTZELL))
