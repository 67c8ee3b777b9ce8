"""The forecast of the observed pole.

Every test has a fixed ``stop``, or takes its dates from the table, so that a newer IERS
table changes nothing here.
"""

import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.table import QTable
from astropy.time import Time
from astropy.utils import iers

import astroprec as ap

from ..helpers import distance_uas, random_stars, run_python
from .test_observed import LAST_OBSERVED

C04 = iers.IERS_B.open()
MJD = C04["MJD"].value
OBSERVED = (C04["dX_2000A"] + 1j * C04["dY_2000A"]).to_value(u.uas)
STOP = 57000
# From 2012 to 2025; the hindcasts are judged until the middle of 2025.
STOPS, JUDGED_UNTIL = np.arange(55940, 60680, 197), 60850


def at(mjd):
    return Time(mjd, format="mjd")


def offsets(nutation, time):
    """Return dX + i dY in microarcseconds."""
    earth, iau_2006 = ap.Orientation(time, nutation=nutation), ap.Orientation(time)
    dX, dY = earth.cip_x - iau_2006.cip_x, earth.cip_y - iau_2006.cip_y
    return (dX + 1j * dY).to_value(u.uas)


def rms(values):
    return np.sqrt(np.mean(np.abs(values) ** 2))


def days_of_year(stop, year):
    """Return every seventh day of one year after ``stop``, counting from 1."""
    days = stop + np.arange(365 * (year - 1) + 1, 365 * year, 7)
    return days[days < JUDGED_UNTIL]


def misses(stops, year):
    found = []
    for stop in stops:
        days = days_of_year(stop, year)
        forecast = offsets(ap.ObservedNutation(at(stop)), at(days))
        found.append(forecast - np.interp(days, MJD, OBSERVED))
    return np.concatenate(found)


def table_with(values):
    table = C04.copy()
    table["dX_2000A"], table["dY_2000A"] = values.real * u.uas, values.imag * u.uas
    return table


@pytest.mark.parametrize(("year", "limit"), [(1, 165), (3, 200)])
def test_hindcasts_from_2012_to_2025(year, limit):
    assert rms(misses(STOPS, year)) < limit


@pytest.mark.parametrize("year", [1, 3, 10])
def test_earlier_and_noisier_years_still_beat_iau2006(year):
    stops = np.arange(51000, 55900, 397)
    days = np.concatenate([days_of_year(stop, year) for stop in stops])
    assert rms(misses(stops, year)) < rms(np.interp(days, MJD, OBSERVED))


def test_bulletin_a_serves_too():
    # Its rows before 1990 are up to 17 mas from C04's.
    with iers.earth_orientation_table.set(iers.IERS_A.read(iers.IERS_A_FILE)):
        assert rms(misses(STOPS[::2], 1)) < 200


def test_bulletin_a_has_no_observed_pole_before_1984():
    # Its file has offsets of 19 mas in 1973, where C04 has none.
    with iers.earth_orientation_table.set(iers.IERS_A.read(iers.IERS_A_FILE)):
        with pytest.warns(ap.ValidityWarning, match="observed"):
            found = ap.Orientation("1973-01-10", nutation="observed").cip_x
        assert abs(found - ap.Orientation("1973-01-10").cip_x) < 0.01 * u.uas


def test_a_known_signal_is_continued():
    def signal(mjd):
        circle = (150 - 100j) * np.exp(-2j * np.pi * mjd / 430.21)
        return 400 - 200j + (5 + 3j) * (mjd - STOP) / 365.25 + circle

    days = STOP + np.arange(1, 365)
    with iers.earth_orientation_table.set(table_with(signal(MJD))):
        found = offsets(ap.ObservedNutation(at(STOP)), at(days))
    # The forecast lets the circle of 180 microarcsec shrink by a tenth in a year.
    assert np.abs(found - signal(days)).max() < 25


def test_until_the_stop_it_is_the_table():
    days = np.arange(STOP - 100, STOP + 1)
    found = offsets(ap.ObservedNutation(at(STOP)), at(days))
    assert np.abs(found - np.interp(days, MJD, OBSERVED)).max() < 0.01


@pytest.mark.parametrize("stop", [STOP, STOP + 0.7, 45701, 45900, None])
def test_no_jump_at_the_join(stop):
    model = ap.ObservedNutation(stop and at(stop))
    join = stop or LAST_OBSERVED
    time = Time(join + np.arange(-0.1, 1.5, 0.001), format="mjd", scale="tt")
    # In 1984, the table itself moves by more than 1 microarcsec in such a step.
    assert np.abs(np.diff(offsets(model, time))).max() < 2


@pytest.mark.parametrize("stop", [STOP, STOP + 0.9])
def test_sees_nothing_after_the_stop(stop):
    model, time = ap.ObservedNutation(at(stop)), at(STOP + np.arange(-3, 3000, 0.7))
    expected, expected_error = offsets(model, time), model.uncertainty(time)
    spoiled = table_with(np.where(MJD > STOP, 1e5, OBSERVED))
    spoiled["e_dX_2000A"][MJD > STOP] = 1 * u.arcsec

    results = []
    for table in (spoiled, C04[MJD <= STOP]):
        with iers.earth_orientation_table.set(table):
            results.append((offsets(model, time), model.uncertainty(time)))
    assert np.abs(results[0][0] - results[1][0]).max() < 0.001
    assert u.allclose(results[0][1], results[1][1])
    # The default table has the same offsets, but Bulletin A's errors as weights.
    assert rms(results[0][0] - expected) < 50
    assert u.allclose(results[0][1][10:], expected_error[10:], rtol=0.3)


def test_a_table_that_changes_gives_a_new_forecast():
    table, time = C04[MJD <= STOP].copy(), at(STOP + 400)
    with iers.earth_orientation_table.set(table):
        before = offsets("observed", time)
        table["dX_2000A"][table["dX_2000A"] != 0] += 500 * u.uas
        assert offsets("observed", time) - before == pytest.approx(500, abs=5)


def test_it_warns_only_after_ten_years():
    for model, last in [
        (ap.ObservedNutation(at(STOP)), STOP),
        (ap.ObservedNutation(), LAST_OBSERVED),
        (ap.ObservedNutation("J2500"), LAST_OBSERVED),
    ]:
        inside, outside = Time([last + 3652, last + 3653], format="mjd", scale="tt")
        assert abs(offsets(model, inside)) > 1
        with pytest.warns(ap.ValidityWarning, match="IAU 2006 is used without"):
            assert abs(offsets(model, outside)) < 0.001


def test_it_needs_no_scipy():
    run_python("""
import sys
import astroprec as ap
loaded = set(sys.modules)
ap.ObservedNutation("2020-01-01").uncertainty("2022-01-01")
assert not any(name.startswith("scipy") for name in set(sys.modules) - loaded)
""")


def test_the_uncertainty_starts_with_the_tables_errors():
    rows = C04[(MJD > 50000) & (MJD <= STOP)][::50]
    with iers.earth_orientation_table.set(C04):
        found = ap.ObservedNutation(at(STOP)).uncertainty(at(rows["MJD"]))
    assert u.allclose(found, np.hypot(rows["e_dX_2000A"], rows["e_dY_2000A"]))


@pytest.mark.parametrize("year", [1, 3, 5])
def test_the_uncertainty_covers_the_misses_that_came_later(year):
    stops = STOPS[::4]
    stated = np.concatenate(
        [
            ap.ObservedNutation(at(stop)).uncertainty(at(days_of_year(stop, year)))
            for stop in stops
        ]
    )
    assert 0.5 < rms(misses(stops, year) / stated.to_value(u.uas)) < 1.1


@pytest.mark.parametrize("stop", ["1984-01-02", "1987-01-01", "2020-01-01"])
def test_the_uncertainty_never_shrinks_after_the_stop(stop):
    model = ap.ObservedNutation(stop)
    errors = model.uncertainty(model.stop.tt + np.arange(1, 3650) * u.day)
    assert errors[0] > 50 * u.uas
    assert (np.diff(errors) >= 0).all()


def test_the_uncertainty_of_odd_dates():
    time = Time(
        np.ma.array([[1900, 2010], [2010, 2300]], mask=np.eye(2)[::-1] * [1, 0]),
        format="jyear",
    )
    found = ap.ObservedNutation().uncertainty(time)
    assert found.mask.tolist() == [[False, False], [True, False]]
    assert found[0, 1] == ap.ObservedNutation().uncertainty("J2010")
    assert found[1, 1] == ap.get_precession("IAU2006").uncertainty("J2300")


def test_equality():
    model = ap.ObservedNutation("2020-01-01")
    assert model == ap.ObservedNutation(Time("2020-01-01").tdb)
    assert hash(model) == hash(ap.ObservedNutation("1 January 2020"))
    assert model != ap.ObservedNutation("2020-01-02")
    assert model != "observed"
    assert model.stop == Time("2020-01-01")
    assert ap.ObservedNutation() == ap.get_nutation("observed") == "observed"
    assert ap.ObservedNutation() == "observed"
    assert ap.ObservedNutation().stop is None


@pytest.mark.parametrize("stop", [None, "2020-01-01 01:02:03.456", "J2015.3"])
@pytest.mark.parametrize("suffix", ["pickle", "ecsv", "fits", "asdf"])
def test_saving(stop, suffix, tmp_path):
    model = ap.ObservedNutation(stop)
    frame = ap.TrueEquatorial(equinox="J2022", nutation=model)
    table = QTable({"star": random_stars(3).transform_to(frame)})
    if suffix == "pickle":
        found = pickle.loads(pickle.dumps(table))
    else:
        if suffix == "asdf":
            pytest.importorskip("asdf_astropy")
        table.write(tmp_path / f"stars.{suffix}")
        found = QTable.read(tmp_path / f"stars.{suffix}")
    assert found["star"].nutation == model
    assert found["star"].nutation.stop == model.stop
    assert distance_uas(SkyCoord(found["star"]).icrs, random_stars(3)) < 0.01


@pytest.mark.parametrize(
    ("stop", "message"),
    [
        ("1983-12-31", "before 1984"),
        (["2020-01-01", "2021-01-01"], "single date"),
        (Time(np.ma.array([2020.0], mask=True), format="jyear")[0], "single date"),
        ("soon", "soon"),
    ],
)
def test_a_bad_stop(stop, message):
    with pytest.raises(ValueError, match=message):
        ap.ObservedNutation(stop)
