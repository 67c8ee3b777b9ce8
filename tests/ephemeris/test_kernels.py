"""JPL kernels: every segment, by any path, wherever a body is placed."""

import inspect
import shutil
from importlib.resources import files
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import solar_system_ephemeris
from astropy.time import Time
from skyfield import api

import astroprec as ap
from astroprec import sky

from ..helpers import GIZA, distance_uas

# Each body has two segments here, as in the whole of DE441. They meet on 1969-07-30.
DE441 = str(files("skyfield") / "tests/data/de441-1969.bsp")
DE421 = str(files("skyfield_data") / "data/de421.bsp")
AROUND_THE_JOIN = Time(
    2440432.5 + np.array([-2.5, -1e-6, 0, 1.5, -1]), format="jd", scale="tt"
)


def test_the_moon_before_the_join():
    moon = ap.get_body("moon", "1969-07-27", ephemeris=DE441)
    # By Skyfield
    assert moon.ra.deg == pytest.approx(274.15903, abs=1e-5)
    assert moon.dec.deg == pytest.approx(-28.41114, abs=1e-5)


@pytest.mark.parametrize("name", ["sun", "moon", "venus", "pluto"])
def test_dates_on_both_sides_against_skyfield(name):
    kernel = api.load_file(DE441)
    body = kernel[f"{name} barycenter" if name == "pluto" else name]
    expected = []
    for jd in AROUND_THE_JOIN.jd:
        seen = kernel["earth"].at(api.load.timescale().tt_jd(jd)).observe(body)
        ra, dec, _ = seen.apparent().radec("date")
        expected.append(erfa.s2c(ra.radians, dec.radians))
    kernel.close()
    found = ap.get_body(name, AROUND_THE_JOIN, ephemeris=DE441)
    # We leave out the Sun's own motion in the light time, up to 16 m/s, as the manual
    # says. For the others, Skyfield also lets Jupiter and Saturn deflect light.
    assert distance_uas(found, np.array(expected)) < (11_000 if name == "sun" else 1000)


def test_the_argument_equals_astropys_setting():
    by_argument = ap.get_body("sun", AROUND_THE_JOIN, GIZA, ephemeris=DE441)
    with solar_system_ephemeris.set(DE441):
        assert distance_uas(ap.get_body("sun", AROUND_THE_JOIN, GIZA), by_argument) == 0


def test_a_masked_date_need_not_be_in_the_kernel():
    dates = np.ma.array(["1969-07-27", "2560 BCE"], mask=[False, True])
    assert ap.get_body("moon", dates, ephemeris=DE441).mask.tolist() == [False, True]


@pytest.mark.parametrize("path", [Path("./de430.bsp"), "de430.bsp", Path("de430")])
def test_a_file_is_preferred_to_a_download(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DE441, path)
    found = ap.get_body("moon", "1969-07-27", ephemeris=path)
    assert found.ra == ap.get_body("moon", "1969-07-27", ephemeris=DE441).ra


@pytest.mark.parametrize("namesake", [False, True])
def test_astropys_setting_outlasts_a_change_of_folder(namesake, tmp_path, monkeypatch):
    def places():
        frame = ap.Horizontal(obstime="1969-07-27", location=GIZA)
        star = ap.get_star("Vega").transform_to(frame)
        return star.alt, ap.get_body("moon", "1969-07-27").ra

    (tmp_path / "other").mkdir()
    shutil.copy(DE441, tmp_path / "kernel.bsp")
    if namesake:
        (tmp_path / "other" / "kernel.bsp").write_text("another file")
    monkeypatch.chdir(tmp_path)
    with solar_system_ephemeris.set("kernel.bsp"):
        before = places()
        monkeypatch.chdir("other")
        assert places() == places() == before


def test_bad_kernels(tmp_path):
    for missing in (Path("de430.bsp"), "de430.bsp", tmp_path / "de430", "nonsense"):
        with pytest.raises(FileNotFoundError, match="no such file"):
            ap.get_body("moon", "1969-07-27", ephemeris=missing)
    for content in (b"", b"text" * 1000):
        (tmp_path / "bad.bsp").write_bytes(content)
        with pytest.raises(ValueError, match="not a JPL kernel"):
            ap.get_body("moon", "1969-07-27", ephemeris=tmp_path / "bad.bsp")
    with pytest.raises(ValueError, match=r"covers 1969-07-14.* needs 1970-01-01"):
        ap.get_body("moon", "1970-01-01", ephemeris=DE441)
    with pytest.raises(TypeError, match="ephemeris must be"):
        ap.get_body("moon", "1970-01-01", ephemeris=441)


PLACERS = {
    "get_body": lambda **k: ap.get_body("moon", "2020-06-21", **k).ra,
    "rise_set": lambda **k: sky.rise_set("Moon", "2020-06-21", GIZA, **k)["rise_az"],
    "events": lambda **k: sky.events("Mars", "2020-06", "2020-07", GIZA, **k)["az"],
    "seasons": lambda **k: sky.seasons(2020, **k)["northward_equinox"].jd2,
    "solar_time": lambda **k: sky.solar_time("2020-06-21", GIZA, **k),
    "heliacal": lambda **k: sky.heliacal("Sirius", 2020, GIZA, **k)[0][0].jd2,
}


@pytest.mark.parametrize("name", PLACERS)
def test_all_that_place_a_body_use_it(name):
    found = PLACERS[name](ephemeris=DE421)
    assert not np.array_equal(found, PLACERS[name]())
    assert u.allclose(found, PLACERS[name](), rtol=1e-3)
    with solar_system_ephemeris.set(DE421):
        assert np.array_equal(found, PLACERS[name]())


def test_the_chart_takes_it_too():
    assert "ephemeris" in inspect.signature(sky.plot_sky).parameters
    with pytest.raises(ValueError, match="That JPL kernel covers"):
        sky.plot_sky("2020-06-21", GIZA, ephemeris=DE441)
