"""Risings, transits and settings, against PyEphem, Swiss Ephemeris and the frames."""

from importlib.resources import files

import astropy.units as u
import ephem
import erfa
import numpy as np
import pytest
from astropy.coordinates import EarthLocation, SkyCoord, solar_system_ephemeris
from astropy.table import QTable
from astropy.time import Time
from skyfield import almanac, api

import astroprec as ap
from astroprec import sky

from ..helpers import GIZA

EVENTS = ("rise", "transit", "set")
AIR = {"pressure": 1010 * u.hPa, "temperature": 10 * u.deg_C}
far_bodies = pytest.mark.filterwarnings("ignore:The built-in ephemeris")


def seen(name, time, site, **attributes):
    frame = ap.Horizontal(obstime=time, location=site, **attributes)
    if name in ("sun", "moon", "mars"):
        return ap.get_body(name, time, site).transform_to(frame)
    return ap.propagate(ap.get_star(name), time).transform_to(frame)


@pytest.mark.parametrize("name", ["Sun", "Moon", "Sirius", "Arcturus", "Mars"])
def test_against_pyephem(name):
    random = np.random.default_rng(14)
    lon, lat = random.uniform(-180, 180, 60), random.uniform(-60, 60, 60)
    time = Time(random.uniform(51544, 60000, 60), format="mjd")
    site = EarthLocation.from_geodetic(lon, lat)
    found = sky.rise_set(name, time, site, horizon=-34 * u.arcmin, pressure=0)
    body = getattr(ephem, name)() if hasattr(ephem, name) else ephem.star(name)
    for row, start, *place in zip(found, time.ut1.jd, lon, lat, strict=True):
        observer = ephem.Observer()
        observer.lon, observer.lat = np.radians(place)
        observer.pressure, observer.horizon, observer.date = 0, "-0:34", start - 2415020
        searches = observer.next_rising, observer.next_transit, observer.next_setting
        for event, search in zip(EVENTS, searches, strict=True):
            assert abs(row[event].ut1.jd - 2415020 - search(body)) * erfa.DAYSEC < 5


@far_bodies
@pytest.mark.parametrize("name", ["sun", "moon", "Spica"])
@pytest.mark.parametrize("date", ["2781 BCE-07-17", "1200 BCE-02-03", "AD 139-07-20"])
def test_against_swiss_ephemeris_in_antiquity(name, date):
    """With its Delta T, and the turn of the Earth that its sidereal time gives."""
    swisseph = pytest.importorskip("swisseph")
    time = ap.parse_time(date)
    lag = swisseph.deltat_ex(time.jd, swisseph.FLG_MOSEPH) * u.day
    ours = ap.sidereal_time(time, "apparent", 0, "Vondrak2011", delta_t=lag).deg
    ahead = (swisseph.sidtime(time.jd) * 15 - ours + 180) % 360 - 180
    site = EarthLocation.from_geodetic(31.25 + ahead, 29.85)
    found = sky.rise_set(name, time, site, limb="center", pressure=0, delta_t=lag)
    body = {"sun": swisseph.SUN, "moon": swisseph.MOON}.get(name, name)
    flags = swisseph.BIT_DISC_CENTER | swisseph.BIT_NO_REFRACTION | swisseph.CALC_RISE
    _, (expected, *_) = swisseph.rise_trans(
        time.jd, body, flags, (31.25, 29.85, 0), flags=swisseph.FLG_MOSEPH
    )
    assert abs(found["rise"][0].jd - expected) * erfa.DAYSEC < 5


@pytest.mark.parametrize("name", ["sun", "moon", "mars", "Vega"])
@pytest.mark.parametrize("horizon", [-1, 0, 7])
def test_events_are_where_the_frames_put_them(name, horizon):
    time = Time("2021-01-01") + np.arange(12) * 31 * u.day
    found = sky.rise_set(name, time, GIZA, horizon=horizon * u.deg, limb="center")
    for event in ("rise", "set"):
        place = seen(name, found[event], GIZA, **AIR)
        assert np.abs(place.alt - horizon * u.deg).max() < 0.5 * u.arcsec
        assert np.abs(place.az - found[f"{event}_az"]).max() < 0.6 * u.arcsec
    top = seen(name, found["transit"], GIZA, **AIR)
    assert np.abs(top.alt - found["transit_alt"]).max() < 0.5 * u.arcsec
    assert np.abs(np.sin(top.az) * np.cos(top.alt)).max() < 0.5 * erfa.DAS2R


def test_what_never_rises_or_sets():
    found = sky.rise_set(
        ["Polaris", "sun", "Miaplacidus"],
        "2024-06-21",
        EarthLocation.from_geodetic(20, 75),
    )
    assert found["rise"].mask.all()
    assert found["set_az"].mask.all()
    assert (found["transit_alt"] > 0).tolist() == [True, True, False]
    assert ap.format_time(found["rise"][0]) == ""


@pytest.mark.parametrize("sign", [1, -1])
def test_grazing(sign):
    """A star clears the horizon, or dips under it, by two arcseconds."""
    site, start = EarthLocation.from_geodetic(10, 52), Time("2020-03-01")
    name = "Antares" if sign > 0 else "Capella"
    track = seen(name, start + np.arange(0, 1440, 0.5) * u.min, site).alt
    turn = track.max() if sign > 0 else track.min()
    horizons = turn + [-2, 2] * u.arcsec * sign
    grazes, misses = sky.rise_set(name, start, site, horizon=horizons, pressure=0)
    assert 0 * u.min < (grazes["set"] - grazes["rise"]) * sign < 6 * u.min
    assert misses["rise"].mask


@pytest.mark.parametrize(("latitude", "event"), [(90, "rise"), (-90, "set")])
def test_at_the_poles_the_sun_crosses_at_the_equinox(latitude, event):
    site = EarthLocation.from_geodetic(0, latitude)
    found = sky.rise_set(
        "sun", ["2024-03-19 12:00", "2024-05-01"], site, limb="center", pressure=0
    )
    # Its parallax, 9 arcsec, is 9 minutes of its climb.
    assert abs(found[event][0] - Time("2024-03-20 03:06")) < 10 * u.min
    assert found[event].mask.tolist() == [False, True]


@pytest.mark.parametrize("latitude", [30, 66, 72])
def test_the_moon_against_a_scan(latitude):
    site, days = EarthLocation.from_geodetic(0, latitude), np.arange(30)
    start, steps = Time("2025-01-01"), np.arange(32 * 288) / 288
    is_up = seen("moon", start + steps * u.day, site).alt > 0
    risings = steps[1:][is_up[1:] & ~is_up[:-1]]
    expected = np.r_[risings, np.inf][np.searchsorted(risings, days, "right")]
    found = sky.rise_set("moon", start + days * u.day, site, limb="center", pressure=0)[
        "rise"
    ]
    assert (found.mask == (expected - days > 26 / 24)).all()
    assert np.abs((found - start).jd - expected)[~found.mask].max() < 1 / 288


def test_an_event_at_the_start_counts():
    (first,) = sky.rise_set("Rigel", "2020-02-02", GIZA)
    again = sky.rise_set("Rigel", first["rise"] + [0, 1] * u.s, GIZA)["rise"]
    assert (again - first["rise"]).jd == pytest.approx([0, 0.99727], abs=1e-5)


def test_broadcasting_masks_and_other_frames():
    time = ap.parse_time(np.ma.array(["500 BCE", "now", "2020-01-01"], mask=[0, 1, 0]))
    stars = ap.get_star(["Vega", "Spica"])[:, np.newaxis]
    found = sky.rise_set(stars, time, GIZA)
    assert found["set"].mask.tolist() == [False, True, False] * 2
    assert found.meta["precession"] == "Vondrak2011"
    (one,) = sky.rise_set(ap.get_star("Spica").galactic, "500 BCE", GIZA)
    assert abs(found["set"][3].jd - one["set"].jd) < 1e-7
    assert len(sky.rise_set(ap.bright_stars(0), "now", GIZA)) == 4
    assert len(sky.rise_set([ap.get_star("Vega")] * 2, "now", GIZA)) == 2
    assert len(sky.rise_set([], "now", GIZA)) == 0


@pytest.mark.filterwarnings("ignore:Keyword name")
@pytest.mark.parametrize("form", ["ecsv", "fits", "asdf"])
@pytest.mark.parametrize("date", ["2560 BCE", "2020-01-01"])
def test_tables_can_be_saved(form, date, tmp_path):
    # asdf-astropy cannot write a masked Time.
    table = sky.rise_set(["Sirius", "Vega" if form == "asdf" else "Kochab"], date, GIZA)
    table.write(tmp_path / f"t.{form}")
    back = QTable.read(
        tmp_path / f"t.{form}", **({"astropy_native": True} if form == "fits" else {})
    )
    for event in EVENTS:
        assert (
            ap.format_time(back[event]).tolist()
            == ap.format_time(table[event]).tolist()
        )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"target": ap.get_body("moon", "2020-01-01")}, "Give its name"),
        (
            {"target": SkyCoord([1, 2], [3, 4], unit="deg"), "time": ["now"] * 3},
            "do not broadcast",
        ),
        ({"location": None}, "needs a place"),
        ({"horizon": 100 * u.deg}, "horizon must lie"),
        ({"horizon": 5}, "horizon must be a Quantity"),
        ({"limb": "top"}, "Unknown limb"),
        ({"pressure": -1 * u.hPa}, "pressure must lie"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises((TypeError, ValueError), match=message):
        sky.rise_set(**{"target": "Vega", "time": "now", "location": GIZA} | changes)


@pytest.mark.parametrize("name", ["sun", "moon"])
def test_with_a_kernel_against_skyfield(name):
    path = str(files("skyfield_data") / "data/de421.bsp")
    kernel, span = api.load_file(path), api.load.timescale().utc(2020, 6, [1, 11])
    site = kernel["earth"] + api.wgs84.latlon(59, 10)
    expected, _ = almanac.find_risings(site, kernel[name], *span, horizon_degrees=0)
    kernel.close()
    starts = Time(expected.tt - 0.3, format="jd", scale="tt")
    with solar_system_ephemeris.set(path):
        found = sky.rise_set(
            name, starts, EarthLocation.from_geodetic(10, 59), limb="center", pressure=0
        )
    assert np.abs(found["rise"].tt.jd - expected.tt).max() * erfa.DAYSEC < 0.2
