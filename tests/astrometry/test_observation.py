"""The pipeline on large jobs: against ERFA, and against each row taken alone."""

import tracemalloc

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import ICRS, EarthLocation, SkyCoord
from astropy.time import Time
from astropy.utils.masked import Masked

import astroprec as ap

from ..helpers import distance_uas

RANDOM = np.random.default_rng(29)
START = Time(2459000.5, 0.25, format="jd", scale="tt")
SITE = EarthLocation.from_geodetic(20, 40, 500)
AIR = {"pressure": 950 * u.hPa, "temperature": 5 * u.deg_C, "relative_humidity": 0.5}
in_vacuum_and_air = pytest.mark.parametrize("weather", [{}, AIR], ids=["vacuum", "air"])


def night(shape):
    return START + RANDOM.uniform(0, 0.5, shape) * u.day


def whole_sky(shape):
    lat = np.arcsin(RANDOM.uniform(-1, 1, shape))
    return RANDOM.uniform(0, 2 * np.pi, shape) * u.rad, lat * u.rad


def horizontal(time, **weather):
    return ap.Horizontal(obstime=time, location=SITE, **weather)


def around_the_sun(count):
    """Return stars from 0.1 arcsec to 90 degrees from the Sun's centre."""
    lon, lat = erfa.c2s(-erfa.epv00(START.jd1, START.jd2)[0]["p"])
    return SkyCoord(lon, lat, unit="rad").directional_offset_by(
        RANDOM.uniform(0, 360, count) * u.deg, np.geomspace(3e-5, 90, count) * u.deg
    )


@pytest.mark.parametrize("au", [None, 0.3, 1.5, 40])
def test_deflection_and_aberration_equal_erfas(au):
    stars = around_the_sun(2000)
    direction = stars.cartesian.xyz.value.T
    astrom = erfa.apcg13(START.tdb.jd1, START.tdb.jd2)
    from_sun = direction
    if au is not None:
        from_sun = erfa.pn(au * direction + astrom["em"] * astrom["eh"])[1]
        stars = SkyCoord(
            *(au * direction + astrom["eb"]).T * u.au, representation_type="cartesian"
        )
    natural = erfa.ld(1, direction, from_sun, astrom["eh"], astrom["em"], 1e-6)
    proper = erfa.ab(natural, astrom["v"], astrom["em"], astrom["bm1"])

    seen = stars.transform_to(ap.CelestialIntermediate(obstime=START))
    expected = erfa.rxp(erfa.c2i06a(START.jd1, START.jd2), proper)
    assert distance_uas(seen, expected) < 0.01
    assert distance_uas(seen.icrs, stars) < 0.01


@in_vacuum_and_air
@pytest.mark.parametrize(
    ("star_shape", "time_shape"),
    [
        ((45_000,), ()),
        ((), (45_000,)),
        ((220, 1), (210,)),
        ((1100,), (40, 1)),
        ((15_000, 1), (3,)),
        ((90, 1), (1100,)),
        ((40, 1, 30), (40, 1)),
    ],
)
def test_a_cell_is_what_it_is_alone(star_shape, time_shape, weather):
    angles, time = whole_sky(star_shape), night(time_shape)
    frame = horizontal(time, **weather)
    seen = ICRS(*angles).transform_to(frame)
    back = ap.Horizontal(*angles, obstime=time, location=SITE, **weather)
    back = back.transform_to(ICRS())

    lon, lat, time = (
        np.broadcast_to(x, seen.shape, subok=True) for x in (*angles, time)
    )
    for cell in zip(*(RANDOM.integers(n, size=12) for n in seen.shape), strict=True):
        alone = horizontal(time[cell], **weather)
        star = ICRS(lon[cell], lat[cell])
        assert distance_uas(seen[cell], star.transform_to(alone)) < 0.01
        star = alone.realize_frame(star.data).transform_to(ICRS())
        assert distance_uas(back[cell], star) < 0.01


@in_vacuum_and_air
def test_hard_and_masked_cells_of_a_grid(weather):
    time = START + np.linspace(0, 0.1, 200) * u.day
    # At the zenith, the nadir and the wrap of the azimuth, and beside them
    near = np.append(0, np.geomspace(1e-15, 1e-3, 40))
    azimuth = np.concatenate([near + 1, near + 1, near, -near])
    altitude = np.concatenate([np.pi / 2 - near, near - np.pi / 2, near, near + 0.5])
    hard = SkyCoord(azimuth, altitude, unit="rad", frame=horizontal(START)).icrs
    sunlit = around_the_sun(60)
    ra, dec = np.append(hard.ra, sunlit.ra), np.append(hard.dec, sunlit.dec)
    mask = np.arange(len(ra)) % 7 == 6
    stars = ICRS(Masked(ra, mask), dec)
    time[-1] = np.ma.masked

    grid = stars[:, np.newaxis].transform_to(horizontal(time, **weather))
    assert (grid.mask == mask[:, np.newaxis] | time.mask).all()
    seen = grid[~mask, 0].data.unmasked
    assert ((seen.lon.rad >= 0) & (seen.lon.rad < 2 * np.pi)).all()
    alone = stars[~mask].transform_to(horizontal(START, **weather)).data.unmasked
    assert distance_uas(ICRS(seen), ICRS(alone)) < 0.01


@in_vacuum_and_air
def test_a_grid_and_its_way_back_take_under_40_bytes_a_cell(weather):
    stars, frame = SkyCoord(*whole_sky((1500, 1))), horizontal(night(1500), **weather)
    stars[:30].transform_to(frame)
    for target in (frame, ICRS()):
        tracemalloc.start()
        with ap.max_threads.set(1):
            # The first call is a SkyCoord's, which copies its result.
            stars = SkyCoord(stars.transform_to(target), copy=False).frame
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert peak < 40 * stars.size


@pytest.mark.parametrize("km_from_centre", [0, 1e4, 7e5])
def test_the_sun_and_points_beside_it_come_back(km_from_centre):
    heliocentric, barycentric = erfa.epv00(START.jd1, START.jd2)
    offset = erfa.s2c(*(x.value for x in whole_sky(50))) * km_from_centre * 1e3
    place = barycentric["p"] - heliocentric["p"] + offset / erfa.DAU
    points = SkyCoord(*place.T * u.au, representation_type="cartesian")
    back = points.transform_to(horizontal(START)).icrs
    # A millimetre at the Sun is 0.001 microarcseconds.
    assert (back.separation_3d(points) < 5 * u.mm).all()


def test_refraction_beside_the_zenith_equals_erfas():
    zenith_distance = np.geomspace(1e-10, 1e-3, 200)
    vacuum, air = horizontal(START), horizontal(START, **AIR)
    stars = SkyCoord(1, np.pi / 2 - zenith_distance, unit="rad", frame=vacuum).frame
    found = np.pi / 2 - stars.transform_to(air).alt.rad
    A, _ = erfa.refco(950, 5, 0.5, 1)
    assert np.abs(found - zenith_distance / (1 + A)).max() * erfa.DR2AS * 1e6 < 0.1


@pytest.mark.parametrize(
    ("hpa", "celsius", "humidity", "microns"),
    [(1010, 10, 0, 0.55), (600, -20, 0.1, 2), (1050, 40, 1, 1e5)],
)
def test_the_refraction_table_equals_the_traced_ray(hpa, celsius, humidity, microns):
    air = horizontal(
        START,
        pressure=hpa * u.hPa,
        temperature=celsius * u.deg_C,
        relative_humidity=humidity,
        obswl=microns * u.micron,
    )
    altitude = np.linspace(-9, 20, 50_000) * u.deg
    true = SkyCoord(1 * u.deg, altitude, frame=horizontal(START)).frame
    seen, back = true.transform_to(air), air.realize_frame(true.data)
    stars = back.transform_to(ICRS())
    with ap.use_interpolation.set(False):
        assert distance_uas(seen, true.transform_to(air)) < 0.01
        assert distance_uas(stars, back.transform_to(ICRS())) < 0.02


def test_unknown_weather_leaves_a_large_job_unknown():
    frame = horizontal(START, pressure=np.nan * u.hPa)
    assert np.isnan(ICRS(*whole_sky(45_000)).transform_to(frame).alt).all()


@in_vacuum_and_air
def test_the_number_of_threads_changes_nothing(weather):
    motion = RANDOM.normal(size=(2, 220, 1)) * u.arcsec / u.yr
    stars = ICRS(
        *whole_sky((220, 1)), 3 * u.pc, pm_ra_cosdec=motion[0], pm_dec=motion[1]
    )
    frame = horizontal(night(210), **weather)
    results = []
    for threads in (1, 3):
        with ap.max_threads.set(threads):
            seen = stars.transform_to(frame)
            back = seen.transform_to(ICRS())
            results.append([seen.az, seen.alt, seen.pm_alt, back.ra, back.pm_dec])
    for first, second in zip(*results, strict=True):
        assert (first == second).all()


def test_half_of_a_proper_motion_counts_as_none():
    def radial_velocity(pm_dec):
        star = ICRS(
            10 * u.deg,
            40 * u.deg,
            50 * u.pc,
            pm_ra_cosdec=np.nan * pm_dec,
            pm_dec=pm_dec,
            radial_velocity=20 * u.km / u.s,
        )
        seen = star.transform_to(ap.ApparentEquatorial(obstime=START))
        return seen.data.differentials["s"].d_distance.to_value(u.km / u.s)

    astrom, _ = erfa.apci13(START.jd1, START.jd2)
    towards_star = astrom["v"] @ erfa.s2c(*np.radians([10, 40])) * erfa.CMPS / 1000
    assert radial_velocity(1 * u.arcsec / u.yr) == pytest.approx(
        20 - towards_star, abs=1e-5
    )
