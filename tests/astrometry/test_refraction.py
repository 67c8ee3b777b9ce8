"""Refraction, against PAL's integration through the same atmosphere."""

from itertools import product

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation, SkyCoord

import astroprec as ap

from ..helpers import distance_uas, make_frame

TIME = "2020-01-01"


def frame(kind=ap.Horizontal, height=0, latitude=51, **weather):
    site = EarthLocation.from_geodetic(0, latitude, height)
    return make_frame(kind, TIME, location=site, **weather)


def through(air, true_degrees):
    vacuum = ap.Horizontal(obstime=TIME, location=air.location)
    true = SkyCoord(30 * u.deg, true_degrees * u.deg, frame=vacuum).icrs.frame
    return true, true.transform_to(air)


def pal_refraction(apparent_degrees, celsius, hpa, humidity, microns, height):
    palpy = pytest.importorskip("palpy")
    weather = height, celsius + 273.15, hpa, humidity, microns, np.radians(51), 0.0065
    zenith_distances = np.radians(90 - apparent_degrees)
    return np.degrees([palpy.refro(z, *weather, 1e-10) for z in zenith_distances])


@pytest.mark.parametrize(
    ("celsius", "hpa", "humidity", "microns", "height"),
    [
        *product((-20, 40), (600, 1050), (0, 1), (0.4, 2), (0, 4000)),
        (10, 1000, 0.5, 1e4, 0),
    ],
)
def test_equals_pal(celsius, hpa, humidity, microns, height):
    apparent = np.array([0, 0.2, 0.5, 1, 2, 3, 4, 5, 7, 10, 12, 14])
    bend = pal_refraction(apparent, celsius, hpa, humidity, microns, height)
    air = frame(
        height=height,
        pressure=hpa * u.hPa,
        temperature=celsius * u.deg_C,
        relative_humidity=humidity,
        obswl=microns * u.micron,
    )
    miss = np.abs(through(air, apparent - bend)[1].alt.deg - apparent) * 3600
    assert (miss < np.where(apparent >= 5, 2, 15)).all()


@pytest.mark.parametrize(
    ("height", "hpa", "celsius"),
    [
        (100, 1000, 10),
        (1000, 900, 30),
        (1000, 920, -20),
        (4160, 615, -20),
        (5000, 550, 0),
    ],
)
def test_equals_pal_down_to_the_sea_horizon(height, hpa, celsius):
    apparent = -1.76 / 60 * np.sqrt(height) * np.linspace(0, 1, 6)
    bend = pal_refraction(apparent, celsius, hpa, 0, 1, height)
    air = frame(height=height, pressure=hpa * u.hPa, temperature=celsius * u.deg_C)
    miss = np.abs(through(air, apparent - bend)[1].alt.deg - apparent) * 3600
    assert miss.max() < 20


@pytest.mark.parametrize("height", [4160, 0])
def test_a_sunset_on_the_sea_from_mauna_kea(height):
    """PAL's refro gives 47.1 arcmin. The pressure alone tells of the air below."""
    air = frame(height=height, pressure=615 * u.hPa, temperature=2 * u.deg_C)
    seen = SkyCoord(270 * u.deg, -1.89 * u.deg, frame=air)
    true = seen.transform_to(air.replicate_without_data(pressure=0 * u.hPa))
    assert abs(seen.alt - true.alt - 47.1 * u.arcmin) < 0.3 * u.arcmin


@pytest.mark.parametrize(
    ("celsius", "hpa"), [(-60, 1100), (10, 1010), (45, 300), (2, 615)]
)
def test_is_continuous_increasing_and_reversible(celsius, hpa):
    true = np.linspace(-90, 90, 36001)
    weather = {"pressure": hpa * u.hPa, "temperature": celsius * u.deg_C}
    stars, seen = through(frame(**weather), true)
    slope = np.diff(seen.alt.deg) / np.diff(true)
    assert slope.min() > 0.4
    assert np.abs(np.diff(slope)).max() < 0.01
    assert distance_uas(SkyCoord(seen).icrs, stars) < 1000
    local = stars.transform_to(frame(ap.LocalEquatorial, **weather))
    assert distance_uas(local.transform_to(frame(**weather)), seen) < 1000


@pytest.mark.parametrize("microns", [0.5, 1e4])
@pytest.mark.parametrize("hpa", [50, 1100])
def test_stays_reversible_in_hot_saturated_air(hpa, microns):
    air = frame(
        pressure=hpa * u.hPa,
        temperature=45 * u.deg_C,
        relative_humidity=1,
        obswl=microns * u.micron,
    )
    stars, seen = through(air, np.linspace(-9, 16, 501))
    assert (np.diff(seen.alt) > 0).all()
    assert distance_uas(SkyCoord(seen).icrs, stars) < 1000


def test_each_row_has_its_own_weather():
    hpa, true = np.array([[0], [700], [1030]]), np.array([-4, -0.5, 3, 12, 60])
    stars, seen = through(frame(pressure=hpa * u.hPa), true)
    for row, pressure in zip(seen, hpa[:, 0] * u.hPa, strict=True):
        assert distance_uas(row, through(frame(pressure=pressure), true)[1]) < 0.01
    assert distance_uas(SkyCoord(seen).icrs, stars) < 1000


def test_stonehenge():
    """Lockyer & Penrose (1901): 2' of the Sun show above a horizon of 35.5'."""
    air = frame(
        latitude=51 + 10 / 60 + 42 / 3600,
        pressure=1010 * u.hPa,
        temperature=10 * u.deg_C,
    )
    limb = SkyCoord("49d34m18s", "0d37.5m", frame=air)
    vacuum = air.replicate_without_data(pressure=0 * u.hPa)
    limb = limb.transform_to(vacuum)
    centre = SkyCoord(limb.az, limb.alt - 15.75 * u.arcmin, frame=vacuum)
    found = centre.transform_to(
        frame(ap.LocalEquatorial, latitude=air.location.lat)
    ).dec
    assert abs(found - (23 + 54.5 / 60) * u.deg) < 1.5 * u.arcmin
