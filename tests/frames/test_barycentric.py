"""The barycentric frames against ERFA and astropy."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy import coordinates as coords

import astroprec as ap

from ..helpers import (
    BARYCENTRIC,
    BIAS,
    PRECESSIONS,
    directions,
    distance_uas,
    epochs,
    hipparcos,
    make_frame,
    random_stars,
)

STARS = random_stars(400)


def long_term(routine):
    return lambda *date: routine(erfa.epj(*date))


@pytest.mark.parametrize(
    ("frame", "precession", "nutation", "routine"),
    [
        (ap.MeanEquatorial, "IAU2006", None, erfa.pmat06),
        (ap.TrueEquatorial, "IAU2006", "IAU2006", erfa.pnm06a),
        (ap.MeanEcliptic, "IAU2006", None, erfa.ecm06),
        (ap.MeanEquatorial, "IAU2000", None, erfa.pmat00),
        (ap.TrueEquatorial, "IAU2000", "IAU2000A", erfa.pnm00a),
        (ap.TrueEquatorial, "IAU2000", "IAU2000B", erfa.pnm00b),
        (ap.TrueEquatorial, "IAU1976", "IAU1980", lambda *d: erfa.pnm80(*d) @ BIAS),
        (ap.MeanEquatorial, "Vondrak2011", None, long_term(erfa.ltpb)),
        (ap.TrueEquatorial, "Vondrak2011", "none", long_term(erfa.ltpb)),
        (ap.MeanEcliptic, "Vondrak2011", None, long_term(erfa.ltecm)),
        (ap.TrueEcliptic, "Vondrak2011", "none", long_term(erfa.ltecm)),
    ],
)
def test_equals_erfa_over_the_whole_span(frame, precession, nutation, routine):
    time = epochs(np.linspace(*ap.get_precession(precession).years, len(STARS)))
    found = STARS.transform_to(
        make_frame(frame, time, precession=precession, nutation=nutation)
    )
    expected = erfa.rxp(routine(time.jd1, time.jd2), directions(STARS))
    assert distance_uas(found, expected) < 0.01
    one = make_frame(frame, time[7], precession=precession, nutation=nutation)
    assert distance_uas(STARS[7].transform_to(one), expected[7]) < 0.01


def test_all_of_hipparcos_in_10000_bce():
    stars = hipparcos()
    then = stars.transform_to(
        ap.MeanEquatorial(equinox="J-10000", precession="Vondrak2011")
    )
    assert then.shape == (117_955,)
    assert distance_uas(then, directions(stars) @ erfa.ltpb(-10000).T) < 0.01
    rows = np.isfinite(stars.distance)
    assert u.allclose(*(np.hypot(*each[rows].proper_motion) for each in (then, stars)))
    assert np.array_equal(then.distance, stars.distance, equal_nan=True)


@pytest.mark.parametrize(
    ("ours", "twin"),
    [
        (ap.MeanEcliptic, coords.BarycentricMeanEcliptic),
        (ap.TrueEcliptic, coords.BarycentricTrueEcliptic),
    ],
)
@pytest.mark.parametrize(
    "representation", ["spherical", "cartesian", "cylindrical", "physicsspherical"]
)
def test_equals_astropy_twin_in_any_representation(ours, twin, representation):
    stars = random_stars(20, moving=True)
    stars = coords.ICRS(stars.represent_as(representation, representation))
    time = epochs(np.linspace(1000, 3000, 20))
    found, expected = (
        stars.transform_to(frame(equinox=time)) for frame in (ours, twin)
    )
    assert distance_uas(found, expected) < 0.01
    assert u.allclose(found.distance, expected.distance, rtol=1e-14)
    assert u.allclose(
        found.velocity.d_xyz, expected.velocity.d_xyz, atol=1e-8 * u.m / u.s
    )


@pytest.mark.parametrize("frame", BARYCENTRIC)
@pytest.mark.parametrize("model", PRECESSIONS, ids=str)
def test_round_trip(frame, model):
    time = epochs(np.linspace(*model.years, len(STARS)))
    nutation = "none" if model.years[0] < 0 else "Escapa"
    there = STARS.transform_to(
        make_frame(frame, time, precession=model, nutation=nutation)
    )
    assert distance_uas(there.icrs, STARS) < 0.01


@pytest.mark.parametrize(
    ("year", "apart", "digit"), [(2027, 0.4e3, 1e2), (2100, 9e3, 1e3), (3000, 7e6, 1e6)]
)
def test_distance_between_the_lc_and_iau_2006_poles(year, apart, digit):
    pole = coords.SkyCoord(
        0, 90, unit="deg", frame="meanequatorial", equinox=f"J{year}"
    )
    in_lc = pole.transform_to(ap.MeanEquatorial(precession="LC"))
    assert distance_uas(in_lc, pole) == pytest.approx(apart, abs=digit / 2)
