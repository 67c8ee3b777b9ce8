"""Our own long-term model, and every model's uncertainty."""

from itertools import combinations
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest

import astroprec as ap
from astroprec import lab

from ..helpers import (
    FRAMES,
    PRECESSIONS,
    at_centuries,
    distance_uas,
    epochs,
    make_frame,
    random_stars,
    run_python,
)

MODEL = ap.get_precession("Integrated")
LINES = (Path(__file__).parents[1] / "data/la2004.csv").read_text("utf-8").splitlines()
KYR, *LA2004 = np.loadtxt(
    [line for line in LINES if line[0] in "-0123456789"], delimiter=","
).T


def test_follows_la2004():
    found, near = lab.earth_orbit(at_centuries(10 * KYR)), np.abs(KYR) <= 200
    assert np.abs(found["obliquity"].value - LA2004[1])[near].max() < 10 / 3600
    assert np.abs(found["eccentricity"] - LA2004[0])[near].max() < 1e-4
    # The perihelion is ill defined on a circle, so compare it as a vector.
    turn = np.radians(found["perihelion"].value - LA2004[2])
    assert (LA2004[0] * np.abs(np.exp(1j * turn) - 1))[near].max() < 2e-4


@pytest.mark.parametrize("frame_class", FRAMES)
@pytest.mark.parametrize(
    "years", [np.linspace(1000, 3000, 41), [1000, 2026, 3000, 3200, -5000]]
)
def test_is_iau2006_from_1000_to_3000(frame_class, years):
    time, near = epochs(years), np.abs(np.subtract(years, 2000)) <= 1000
    star = random_stars(1)
    found = star.transform_to(make_frame(frame_class, time, precession=MODEL))
    assert (
        distance_uas(
            found[near], star.transform_to(make_frame(frame_class, time[near]))
        )
        < 0.01
    )


@pytest.mark.parametrize("kind", ["mean", "apparent"])
def test_so_is_its_sidereal_time(kind):
    time = epochs([1000, 1700, 2026, 3000, 4000])
    found = ap.sidereal_time(time, kind, precession=MODEL)[:-1]
    assert np.abs(found - ap.sidereal_time(time[:-1], kind)).max() < 0.01 * u.uas


@pytest.mark.parametrize("join", [-16, -10, 10, 16])
def test_poles_origin_and_their_rates_do_not_jump(join):
    time = at_centuries(join + np.arange(-6, 7) * 0.01)
    locator = ap.Orientation(time, MODEL, "none").cio_locator.to_value(u.rad)
    for values in (*MODEL.poles(time), locator):
        # Precession alone gives a third difference of 1e-11 for a step of a year.
        assert np.abs(np.diff(values, 3, axis=0)).max() < 1e-11


def test_is_what_the_lab_integrates():
    time = epochs(np.r_[-998_000, -123_456, -10_000, 400, 3600, 54_321, 1_002_000])
    assert (
        lab.compare(lab.integrate_precession(), time, MODEL)["rotation"].max()
        < 0.1 * u.mas
    )


def test_loads_on_first_use_and_without_scipy():
    run_python("""
import sys, astroprec as ap
from astroprec.precession._mean_orbit import _rows
ap.sidereal_time("J1500", "mean", precession="Integrated")
assert _rows.cache_info().currsize == 0
ap.sidereal_time("J-900000", "mean", precession="Integrated")
assert "scipy.integrate" not in sys.modules
""")


def test_vondrak_2011s_uncertainty():
    at_10_000, at_end = ap.get_precession("Vondrak2011").uncertainty(
        ["J-10000", "J-198000"]
    )
    assert 50 * u.arcsec < at_10_000 < 500 * u.arcsec
    assert 1 * u.deg < at_end < 10 * u.deg


def test_todays_uncertainty_is_what_vlbi_finds():
    for name in ("IAU2006", "LC"):
        offsets = lab.pole_offsets(name, start="2018-01-01", stop="2026-01-01")
        dX, dY = lab.offset_statistics(offsets)["wrms"]
        found = ap.get_precession(name).uncertainty("J2022") / np.hypot(
            dX / np.sin(0.409), dY
        )
        assert 0.5 < found < 2


def test_models_agree_within_their_uncertainties():
    steps = np.r_[0, np.geomspace(0.3, 1e6, 400)]
    years = 2000 + np.r_[-steps, steps]
    for first, second in combinations(PRECESSIONS, 2):
        start, stop = (
            max(first.years[0], second.years[0]),
            min(first.years[1], second.years[1]),
        )
        time = epochs(years[(years >= start) & (years <= stop)])
        turn = (
            erfa.pm(
                erfa.rm2v(first.matrix(time) @ second.matrix(time).swapaxes(-1, -2))
            )
            * u.rad
        )
        assert (
            turn < 3 * np.hypot(first.uncertainty(time), second.uncertainty(time))
        ).all()


def test_uncertainty_has_the_shape_and_mask_of_the_time():
    time = epochs(np.ma.array([[-50_000.0, 0.0]], mask=[[False, True]]))
    found = ap.get_precession("IAU2006").uncertainty(time)
    assert found.mask.tolist() == [[False, True]]
    assert found[0, 0] > 1 * u.deg
