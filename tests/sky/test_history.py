"""Seasons, heliacal dates, alignments and the chart."""

from importlib.resources import files

import astropy.units as u
import erfa
import matplotlib.pyplot as plt
import numpy as np
import pytest
from astropy.coordinates import Angle, EarthLocation, SkyCoord
from skyfield import almanac, api

import astroprec as ap
from astroprec import sky

from ..helpers import GIZA, directions, epochs

MEMPHIS = EarthLocation.from_geodetic(31.25, 29.85)
STONEHENGE = EarthLocation.from_geodetic(-1.826, "51d10m42s")
AXIS = Angle("49d34m18s")


def test_seasons_against_skyfield():
    kernel = api.load_file(str(files("skyfield_data") / "data/de421.bsp"))
    span = api.load.timescale().utc([1975, 2026])
    expected, _ = almanac.find_discrete(*span, almanac.seasons(kernel))
    kernel.close()
    found = np.transpose(
        [time.tt.jd for time in sky.seasons(range(1975, 2026)).itercols()]
    )
    assert np.abs(found.ravel() - expected.tt).max() * erfa.DAYSEC < 1


def test_metons_solstice():
    """The hour rests on the Sun's place, of which 12 arcsec are 5 minutes."""
    (found,) = sky.seasons("432 BCE")["northern_solstice"]
    assert abs(found - ap.parse_time("432 BCE-06-28 08:53")) < 5 * u.min


@pytest.mark.parametrize("year", [-150_000, -36_500, -10_000, 1582, 20_000])
def test_seasons_at_any_epoch(year):
    (row,) = sky.seasons(year, delta_t=1 * u.hour)
    assert 0 <= row[0].jd - ap.parse_time(f"{year:+07}-01-01").jd < 366
    for quarter, time in enumerate(row):
        sun = ap.get_body("sun", time, delta_t=1 * u.hour).apparentecliptic
        assert abs(erfa.anpm(sun.lon.rad - quarter * np.pi / 2)) < 0.01 * erfa.DAS2R


@pytest.mark.parametrize("year", [2000.5, None, [1, np.nan], 2e6])
def test_bad_years(year):
    with pytest.raises(ValueError, match="year"):
        sky.seasons(year)


def test_solar_time_is_noon_at_transit():
    noon = sky.rise_set("sun", ["10000 BCE", "2020-11-03"], GIZA)["transit"]
    assert np.abs(sky.solar_time(noon, GIZA) - 12 * u.hour).max() < 0.1 * u.s


def test_the_sothic_dates():
    found = sky.heliacal("Sirius", [139, -2780], MEMPHIS, arcus_visionis=10 * u.deg)
    dates = [text[:-9] for text in ap.format_time(found["heliacal_rising"])]
    assert dates == ["0139-07-20", "2781 BCE-07-17"]


@pytest.mark.parametrize(
    ("name", "magnitude"), [("Arcturus", -0.05), ("Alcyone", 2.85)]
)
def test_each_phase_is_the_first_or_last_day(name, magnitude):
    (row,) = sky.heliacal(name, "700 BCE", MEMPHIS)
    assert list(row) == list(sky.heliacal(ap.get_star(name), -699, MEMPHIS)[0])
    for phase, event, step, depth, is_morning in [
        ("heliacal_rising", "rise", -1, 10.5 + 1.4 * magnitude, True),
        ("heliacal_setting", "set", 1, 10.5 + 1.4 * magnitude, False),
        ("acronychal_rising", "rise", 1, 8.9 + 1.1 * magnitude, False),
        ("cosmical_setting", "set", -1, 8.9 + 1.1 * magnitude, True),
    ]:
        times = sky.rise_set(name, row[phase] + [-0.1, step - 0.1] * u.day, MEMPHIS)[
            event
        ]
        sun = ap.get_body("sun", times, MEMPHIS).horizontal
        assert sun.alt.deg[0] <= -depth < sun.alt.deg[1]
        assert (sun.az.deg[0] < 180) == is_morning


def test_heliacal_uses_the_magnitude_of_the_year():
    """Aldebaran was 1.3 mag brighter 190,000 years ago."""
    now = ap.get_star("Aldebaran")
    then = ap.propagate(now, "J-190000")
    vmag = 0.87 + 5 * np.log10(then.distance / now.distance)

    def rising(depth=None):
        found = sky.heliacal("Aldebaran", -190_000, GIZA, arcus_visionis=depth)
        return found["heliacal_rising"][0].jd

    assert rising() == rising((10.5 + 1.4 * vmag) * u.deg)
    assert rising() < rising((10.5 + 1.4 * 0.87) * u.deg)


def test_heliacal_without_phases_or_magnitude():
    assert all(time.mask for time in sky.heliacal("Kochab", 2000, MEMPHIS)[0])
    with pytest.raises(ValueError, match="arcus_visionis="):
        sky.heliacal(SkyCoord(1, 2, unit="deg"), 2000, MEMPHIS)
    with pytest.raises(ValueError, match="for stars"):
        sky.heliacal("Venus", 2000, MEMPHIS)


def test_kochab_and_mizar_in_line_with_the_pole():
    """Spence (2000) gives 2467 BCE, with older proper motions and precession."""
    time = epochs(np.arange(-2600, -2300))
    kochab, mizar = directions(ap.propagate(ap.get_star([["Kochab"], ["Mizar"]]), time))
    pole = ap.get_precession("Vondrak2011").poles(time)[0]
    year = time.jyear[np.abs(erfa.pdp(np.cross(kochab, mizar), pole)).argmin()]
    assert 1 - year == pytest.approx(2465, abs=1)


def test_stonehenge():
    """Lockyer & Penrose (1901): 2' of the Sun shows; its radius is 15.75'."""
    limb = sky.declination(AXIS, 37.5 * u.arcmin, STONEHENGE)
    hour_angle = np.arccos(-np.tan(limb) * np.tan(STONEHENGE.lat))
    vertical = erfa.hd2pa(hour_angle.to_value(u.rad), limb.rad, STONEHENGE.lat.rad)
    centre = limb - 15.75 * u.arcmin * np.cos(vertical)
    assert abs(centre - Angle("23d54m30s")) < 1 * u.arcmin


def test_declination_undoes_a_rising():
    (row,) = sky.rise_set("Antares", "2020-01-01", GIZA, horizon=2 * u.deg)
    frame = ap.LocalEquatorial(obstime=row["rise"], location=GIZA)
    expected = ap.propagate(ap.get_star("Antares"), row["rise"]).transform_to(frame).dec
    assert (
        abs(sky.declination(row["rise_az"], 2 * u.deg, GIZA) - expected) < 1 * u.arcsec
    )


@pytest.mark.parametrize(
    ("azimuth", "tolerance"), [(49.57, 0.5), (231, 0.02), (141, 1)]
)
def test_alignments_against_a_scan(azimuth, tolerance):
    line = azimuth * u.deg, 0.6 * u.deg, STONEHENGE
    found = sky.alignments(
        *line, (-10_000, 2000), tolerance=tolerance * u.deg, max_magnitude=1.5
    )
    stars, time = ap.bright_stars(1.7), epochs(np.arange(-10_000, 2001))
    frame = ap.MeanEquatorial(equinox=time, precession="Vondrak2011")
    tracks = ap.propagate(stars.coord[:, np.newaxis], time).transform_to(frame)
    misses = np.abs(tracks.dec - sky.declination(*line)).deg
    dimming = 5 * np.log10(tracks.distance / stars.coord.distance[:, np.newaxis]).value
    misses[(stars.table["vmag"][:, np.newaxis] + dimming).round(2) > 1.5] = np.inf
    for name, miss in zip(stars.table["name"], misses, strict=True):
        rows = found[found["target"] == name]
        changes = np.diff(np.r_[False, miss < tolerance, False])
        edges = np.ravel([rows["first_year"], rows["last_year"]], "F")
        assert edges == pytest.approx(np.flatnonzero(changes) - 10_000, abs=1)
        assert (
            np.abs(miss[rows["best_year"] + 10_000] - rows["miss"].value) < 0.005
        ).all()
    assert len(found)
    assert set(found["event"]) & {"rising", "setting"} == {
        "rising" if azimuth < 180 else "setting"
    }


def test_a_star_aligns_only_while_it_is_bright_enough():
    """Sirius is coming nearer, so it was fainter in the past."""
    line = 130 * u.deg, 0 * u.deg, GIZA
    found = sky.alignments(
        *line, (-40_000, 0), tolerance=80 * u.deg, max_magnitude=-1.35
    )
    (row,) = found[found["target"] == "Sirius"]
    now = ap.get_star("Sirius")
    then = ap.propagate(now, epochs(row["first_year"]))
    vmag = -1.44 + 5 * np.log10(then.distance / now.distance)
    assert vmag.value == pytest.approx(-1.345, abs=1e-3)
    assert row["last_year"] == 0


def test_the_solstice_and_the_standstill_are_where_the_bodies_rise():
    days = ap.parse_time("2024-01-01") + np.arange(600) * u.day
    for body, event in (
        ("Sun", "northern solstice rising"),
        ("Moon", "northern major standstill rising"),
    ):
        azimuth = sky.rise_set(body, days, STONEHENGE, limb="center")["rise_az"].min()
        found = sky.alignments(
            azimuth,
            0 * u.deg,
            STONEHENGE,
            (2000, 2050),
            tolerance=0.2 * u.deg,
            max_magnitude=-2,
        )
        assert list(found["target", "event"][0]) == [body, event]


def test_chance_is_the_share_of_azimuths_that_fit():
    azimuths = np.arange(1, 180, 2) * u.deg
    found = sky.alignments(
        azimuths, 1 * u.deg, GIZA, ("2600 BCE", "2400 BCE"), max_magnitude=1
    )
    assert found.meta["chance"][0] == pytest.approx(
        len(set(found["line"])) / 90, abs=0.05
    )


def names_on(ax):
    return {text.get_text(): text for text in ax.texts}


def test_chart():
    time = ap.parse_time("2024-03-20 05:00")
    ax = sky.plot_sky(time, GIZA, names="beta Lyrae")
    names = names_on(ax)
    assert names["E"].get_position()[0] < 0 < names["N"].get_position()[1]
    assert names["Sun"].xy[0] < -0.5
    vega = ap.get_star("Vega").transform_to(ap.Horizontal(obstime=time, location=GIZA))
    expected = np.tan(vega.zen / 2) * u.Quantity([-np.sin(vega.az), np.cos(vega.az)])
    assert names["Vega"].xy == pytest.approx(expected.value, abs=1e-3)
    assert "Sirius" not in names
    assert "Sheliak" in names
    boxes = [text.get_window_extent() for text in ax.texts]
    assert max(box.count_overlaps(boxes) for box in boxes) == 1
    plt.close("all")


def test_chart_names_one_star_of_a_close_pair():
    names = names_on(sky.plot_sky("2026-04-01 01:00", "40S 0E"))
    assert "Rigil Kentaurus" in names
    assert "Toliman" not in names
    plt.close("all")


def figure_points(ax):
    lines = [line for line in ax.lines if line.get_label() == "_figures"]
    return np.concatenate([np.empty((0, 2)), *(line.get_xydata() for line in lines)])


@pytest.mark.parametrize("time", ["2026-04-01 21:00", "J100000"])
def test_the_plough_joins_the_stars_of_the_date(time):
    time = ap.parse_time(time)
    transit = sky.rise_set("Alioth", time, GIZA)["transit"][0]
    ax = sky.plot_sky(transit, GIZA)
    points = figure_points(ax)
    assert np.nanmax(np.hypot(*points.T)) <= 1

    frame = ap.Horizontal(
        obstime=transit, location=GIZA, precession="Vondrak2011", nutation="none"
    )
    plough = ap.get_star(["Dubhe", "Merak", "Phecda", "Megrez", "Alioth", "Alkaid"])
    for star in ap.propagate(plough, time).transform_to(frame):
        place = np.tan(star.zen / 2) * u.Quantity([-np.sin(star.az), np.cos(star.az)])
        assert np.nanmin(np.hypot(*(points - place.value).T)) < 2e-3
    plt.close("all")


def test_chart_without_figures():
    assert not len(figure_points(sky.plot_sky("2026-04-01", GIZA, figures=False)))
    assert not len(figure_points(sky.plot_sky("2026-04-01", GIZA, max_magnitude=-5)))
    plt.close("all")


def test_chart_has_the_magnitudes_of_the_date():
    """Alpha Centauri will have faded to about 2 mag in 100,000 years."""
    for year, is_drawn in (("J2000", True), ("J100000", False)):
        equator = EarthLocation.from_geodetic(0, 0)
        transit = sky.rise_set("Rigil Kentaurus", year, equator)["transit"][0]
        ax = sky.plot_sky(transit, equator, max_magnitude=0.5)
        assert ("Rigil Kentaurus" in names_on(ax)) == is_drawn
    plt.close("all")


def test_chart_leaves_out_what_is_unknown():
    ax = sky.plot_sky("12000 BCE-06-01", GIZA)
    assert "Moon" in ax.get_xlabel()
    assert "Moon" not in names_on(ax)
    plt.close("all")
