"""Pickle, ECSV and FITS."""

import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.io.misc import yaml
from astropy.table import QTable, vstack

import astroprec as ap

from ..helpers import (
    ALL_FRAMES,
    CUSTOM,
    P04,
    assert_same_motion,
    distance_uas,
    epochs,
    make_frame,
    random_stars,
)

STARS = random_stars(3, moving=True)
TIMES = epochs([2020.123456789, 1900.987654321, 2100.5])
TIMES.format = "jyear_str"


def saved_and_read(table, path):
    table.write(path)
    return QTable.read(path)


def assert_same(found, expected):
    assert type(found.frame) is type(expected.frame)
    assert found.frame.is_equivalent_frame(expected.frame)
    assert distance_uas(found.icrs, expected.icrs) < 0.01
    assert_same_motion(found, expected)


@pytest.mark.parametrize("frame_class", ALL_FRAMES)
@pytest.mark.parametrize("suffix", ["ecsv", "fits"])
@pytest.mark.parametrize(
    ("model", "time"),
    [("LC", TIMES), (P04, TIMES[0]), (CUSTOM, TIMES)],
    ids=["LC", "P04", "custom"],
)
def test_table_round_trip(frame_class, suffix, model, time, tmp_path):
    frame = make_frame(
        frame_class, time, precession=model, nutation="Escapa", delta_t=[1, 2, 3] * u.s
    )
    coord = STARS.transform_to(frame)
    table = QTable({"coord": coord, "frame": coord.frame, "icrs": coord.icrs})
    table = saved_and_read(table, tmp_path / f"stars.{suffix}")
    assert_same(table["coord"], coord)
    assert_same(table["frame"], coord)
    assert table["icrs"].precession == model


@pytest.mark.parametrize("suffix", ["ecsv", "fits"])
def test_ancient_propagated_stars(suffix, tmp_path):
    time = ap.parse_time(["12000 BCE-03-01 01:02:03.4", "2560 BCE", "2026-01-01"])
    coord = ap.propagate(SkyCoord(STARS, obstime="J2016"), time)
    table = saved_and_read(QTable({"coord": coord}), tmp_path / f"stars.{suffix}")
    assert (table["coord"].obstime == time).all()


def test_builtin_models_are_stored_by_name(tmp_path):
    QTable({"c": STARS.transform_to(ap.TrueEcliptic(precession="lc"))}).write(
        tmp_path / "a.ecsv"
    )
    text = (tmp_path / "a.ecsv").read_text(encoding="utf-8")
    assert "precession: LC\n" in text
    assert "astroprec" not in text


def test_reading_runs_no_code():
    text = yaml.dump(CUSTOM).replace("a test", "!!python/object/apply:os.getcwd []")
    with pytest.raises(Exception, match="could not determine a constructor"):
        yaml.load(text)


@pytest.mark.parametrize("frame_class", ALL_FRAMES)
def test_frames_and_coordinates_in_metadata(frame_class, tmp_path):
    frame = make_frame(frame_class, TIMES[0], precession=CUSTOM)
    meta = {"frame": frame, "coord": STARS[0].transform_to(frame), "model": P04}
    found = saved_and_read(QTable({"a": [1]}, meta=meta), tmp_path / "a.ecsv").meta
    assert found["frame"].is_equivalent_frame(frame)
    assert found["model"] == P04
    assert_same(found["coord"], meta["coord"])


@pytest.mark.parametrize("frame_class", ALL_FRAMES)
def test_pickle(frame_class):
    frame = make_frame(frame_class, TIMES[0], precession=CUSTOM)
    coord = STARS.transform_to(frame)
    assert_same(pickle.loads(pickle.dumps(coord)), coord)
    assert len(pickle.dumps(frame)) < 4000


def test_stacking_tables():
    table = QTable({"c": STARS.transform_to(ap.MeanEcliptic(precession=P04))})
    assert np.array_equal(vstack([table, table])["c"].lon[3:], table["c"].lon)
