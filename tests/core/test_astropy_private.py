"""The private parts of astropy that we lean on.

A failure here means that astropy has changed one: mend astroprec/_core/_astropy.py.
"""

import astropy.units as u
import numpy as np
from astropy.coordinates import FK5, SkyCoord
from astropy.table import QTable
from astropy.time import Time
from astropy.utils import iers

import astroprec as ap
from astroprec._core import _astropy as private

from ..helpers import random_stars


def test_time_keeps_ut1_minus_utc_in__delta_ut1_utc():
    time = Time("2020-01-01")
    assert private.stored_ut1_minus_utc(time) is None
    time.delta_ut1_utc = 0.25
    assert private.stored_ut1_minus_utc(time) == 0.25


def test_earth_orientation_table_keeps_its_table_in__value():
    table = iers.IERS_B.open()
    with iers.earth_orientation_table.set(table):
        assert private.chosen_iers_table() is table


def test_frames_compare_attributes_with__frameattr_equiv():
    assert private.attributes_equivalent([1, 2] * u.m, [100, 200] * u.cm)
    assert not private.attributes_equivalent(1 * u.m, None)


def test_time_info_has__represent_as_dict_and__construct_from_dict():
    time = Time(["J2000.123456789", "J2001"])
    time.delta_ut1_utc, time.delta_tdb_tt = 0.25, 0.001
    saved = private.as_dict(time)
    assert saved.keys() >= set(private.TIME_ARRAYS)
    back = private.time_from_dict(saved)
    assert np.all(back == time)
    assert (back.delta_ut1_utc, back.delta_tdb_tt) == (0.25, 0.001)


def test_frame_info_has__represent_as_dict():
    frame = FK5(1 * u.deg, 2 * u.deg, equinox="J1990")
    assert FK5(**private.as_dict(frame)) == frame


def test_writers_set__serialize_context_and_heed_the_class_we_name(tmp_path):
    frame = ap.MeanEcliptic([1] * u.deg, [2] * u.deg)
    assert frame.info.file_format is None
    QTable({"frame": frame}).write(tmp_path / "a.ecsv")
    assert isinstance(QTable.read(tmp_path / "a.ecsv")["frame"], SkyCoord)


def test_velocities_can_be_added_in_place():
    data = random_stars(2, moving=True).data
    frame = private.realized(ap.MeanEcliptic(), data.copy())
    expected = ap.MeanEcliptic().realize_frame(data)
    assert repr(frame) == repr(expected)
    # Astropy's own frame has no state that ours lacks, apart from caches.
    assert vars(expected).keys() - vars(frame).keys() <= {"cache"}
    assert (frame.velocity.d_xyz == expected.velocity.d_xyz).all()
