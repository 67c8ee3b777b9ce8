"""Every event between two dates: none lost, and none doubled."""

import multiprocessing
import pickle

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import EarthLocation
from astropy.time import Time
from skyfield import almanac, api

import astroprec as ap
from astroprec import sky

from ..ephemeris.test_kernels import DE421
from ..helpers import GIZA

UTQIAGVIK = EarthLocation.from_geodetic(-156.79, 71.29)
ALMANAC = {"horizon": -34 * u.arcmin, "pressure": 0}


def only(event, table):
    return table[table["event"] == event]["time"]


def test_the_first_sunrise_after_the_polar_night():
    found = sky.events("Sun", "2022-11-20", "2023-03-01", UTQIAGVIK, **ALMANAC)
    assert abs(only("rise", found)[0] - Time("2023-01-23 22:03:51")) < 1 * u.s
    assert len(only("transit", found)) == 101


@pytest.mark.parametrize("name", ["sun", "moon"])
@pytest.mark.parametrize("latitude", [-89.5, -33, 64, 71.29, 82])
def test_a_year_against_a_scan_by_skyfield(name, latitude):
    kernel, scale = api.load_file(DE421), api.load.timescale()
    site = kernel["earth"] + api.wgs84.latlon(latitude, 20)

    def altitude(jd):
        time = scale.tt_jd(jd)
        # This is within a milliarcsecond of IAU 2000A, and many times quicker.
        time._nutation_angles_radians = erfa.nut00b(jd, 0)
        return site.at(time).observe(kernel[name]).apparent().altaz()[0].arcseconds()

    jd = np.linspace(2460400, 2460765, 365 * 48)
    is_up = altitude(jd) > 0
    found = sky.events(
        name,
        *Time(jd[[0, -1]], format="jd", scale="tt"),
        EarthLocation.from_geodetic(20, latitude),
        limb="center",
        pressure=0,
        ephemeris=DE421,
    )
    crossings = found[found["event"] != "transit"]
    times = crossings["time"].tt.jd
    # Skyfield leaves out polar motion here, which is up to 0.6 arcsec.
    assert np.abs(altitude(times)).max() < 1.5
    kernel.close()
    # At each time of the scan, the last event before it says whether the body is up.
    assert (is_up == is_up[0] ^ (np.searchsorted(times, jd) % 2 == 1)).all()
    assert (crossings["event"][1:] != crossings["event"][:-1]).all()
    assert crossings["event"][0] == ("set" if is_up[0] else "rise")


def test_transits_against_skyfield():
    kernel, span = api.load_file(DE421), api.load.timescale().utc([2020, 2021])
    site = kernel["earth"] + api.wgs84.latlon(GIZA.lat.deg, GIZA.lon.deg)
    expected = almanac.find_transits(site, kernel["moon"], *span)
    kernel.close()
    found = sky.events("moon", "2020-01-01", "2021-01-01", GIZA, ephemeris=DE421)
    assert np.abs(only("transit", found).tt.jd - expected.tt).max() * erfa.DAYSEC < 0.2


@pytest.mark.parametrize("first", ["2020-01-01", "2560 BCE", "J-100000"])
def test_searches_that_meet_share_no_event(first):
    start = ap.parse_time(first)
    stop = start + 40 * u.day
    whole = sky.events("Sun", start, stop, GIZA)
    # The hardest places to cut are the events themselves.
    cuts = [start, whole["time"][7], whole["time"][8], start + 20.3 * u.day, stop]
    parts = [sky.events("Sun", *cuts[i : i + 2], GIZA) for i in range(4)]
    assert [len(part) for part in parts[:2]] == [7, 1]
    assert [event for part in parts for event in part["event"]] == list(whole["event"])
    days = np.concatenate([part["time"].tt.jd for part in parts]) - whole["time"].tt.jd
    assert np.abs(days).max() * erfa.DAYSEC < 0.1


def test_a_search_of_several_blocks():
    found = sky.events("Sirius", "1990-01-01", "2020-01-01", GIZA)
    for event in ("rise", "transit", "set"):
        gaps = np.diff(only(event, found).tt.jd) * erfa.DAYSEC
        assert np.abs(gaps - 86164.1).max() < 0.5


@pytest.mark.parametrize("name", ["sun", "moon", "mercury", "jupiter"])
def test_events_are_where_the_frames_put_them(name):
    site = EarthLocation.from_geodetic(70, -55, 3000)
    found = sky.events(name, "2019-01", "2020-01", site, limb="center", pressure=0)
    if name == "jupiter":
        # On this day it is behind the Sun, where the bending of light has no meaning.
        found = found[~np.char.startswith(found["time"].iso, "2019-12-27")]
    body = ap.get_body(name, found["time"], site)
    place = body.transform_to(ap.Horizontal(obstime=found["time"], location=site))
    assert np.abs(place.alt - found["alt"]).max() < 0.5 * u.arcsec
    assert np.abs(place.alt[found["event"] != "transit"]).max() < 0.5 * u.arcsec


def test_it_agrees_with_rise_set():
    air = {"horizon": 2 * u.deg, "limb": "lower", "pressure": 900 * u.hPa}
    (first,) = sky.rise_set("Moon", "AD 1200-03-04", GIZA, **air)
    found = sky.events("Moon", "AD 1200-03-04", "AD 1200-03-07", GIZA, **air)
    for event in ("rise", "transit", "set"):
        assert abs(only(event, found)[0] - first[event]) < 0.1 * u.s
    assert (
        abs(found[found["event"] == "rise"]["az"][0] - first["rise_az"]) < 2 * u.arcsec
    )


def test_several_targets_and_places():
    names, sites = (
        ["Sun", "Vega"],
        EarthLocation.from_geodetic([[0], [90]], [[10], [80]]),
    )
    found = sky.events(names, "2020-06-01", "2020-06-04", sites)
    assert (np.diff(found["time"].jd) >= 0).all()
    for index in range(4):
        alone = sky.events(
            names[index % 2], "2020-06-01", "2020-06-04", sites[index // 2, 0]
        )
        rows = found[found["index"] == index]
        assert set(rows["target"]) == {names[index % 2]}
        assert list(rows["event"]) == list(alone["event"])
        assert (abs(rows["time"] - alone["time"]) < 0.01 * u.s).all()


def test_empty_and_impossible_spans():
    empty = sky.events("Sun", "2020-01-01", "2020-01-01", GIZA)
    assert (len(empty), empty.colnames) == (0, ["time", "event", "az", "alt"])
    with pytest.raises(ValueError, match="stop comes before start"):
        sky.events("Sun", "2000 BC", "3000 BC", GIZA)
    with pytest.raises(ValueError, match="shorter spans"):
        sky.events("Sun", "100000 BC", "AD 2000", GIZA)


def test_masked_results_come_back_from_a_pool():
    calls = [
        (["Sirius", "Polaris"], date, "55N 0E") for date in ("2020-06-21", "500 BC")
    ]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        tables = pool.starmap_async(sky.rise_set, calls).get(timeout=300)
    for call, table in zip(calls, tables, strict=True):
        assert table["rise"].mask.tolist() == [False, True]
        assert table["rise"][0].tt == sky.rise_set(*call)["rise"][0].tt
        assert "———" in str(table)


def test_a_frame_with_a_masked_equinox_is_pickled_whole():
    equinox = Time(np.ma.array([2100.0, 2200.0], mask=[False, True]), format="jyear")
    frame, star = ap.MeanEquatorial(equinox=equinox), ap.get_star("Vega")
    found = star.transform_to(pickle.loads(pickle.dumps(frame)))
    assert found.mask.tolist() == [False, True]
    assert found[0].ra == star.transform_to(frame)[0].ra
