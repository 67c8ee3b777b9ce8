"""Files in the shapes that people bring, by the function and by the command."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.utils.exceptions import AstropyUserWarning

import astroprec as ap
from astroprec.cli._flags import as_flags

from ..helpers import distance_uas
from .samples import CASES, MOTIONS, STARS, assert_right

each_case = pytest.mark.parametrize(
    "path", sorted(CASES.iterdir()), ids=lambda p: p.name
)


@each_case
def test_by_the_function(path, read):
    catalogue = read(path)
    assert_right(catalogue.coord)
    assert len(catalogue.table) == 4
    assert bool(catalogue.guesses) == (path.stem in ("arcsec_motions", "no_header"))


@each_case
def test_by_the_command(path, run, read):
    epoch = {"epoch": "J2000"} if "motions" in path.stem else {}
    flags = [f"--epoch={value}" for value in epoch.values()]
    result = run("transform", path, "--to", "icrs", "--time", "J2000", *flags)
    found = erfa.s2c(*np.radians([result.table["ra_icrs"], result.table["dec_icrs"]]))
    assert distance_uas(found, STARS) < 1e5
    catalogue = read(path, **epoch)
    assert result.table.colnames[:-2] == catalogue.table.colnames
    assert all(as_flags(note) in result.err for note in catalogue.notes)


def test_motions_in_arcseconds():
    with pytest.warns(
        AstropyUserWarning, match="arcsec/yr is taken.*unit={'pmRA': 'mas/yr'"
    ):
        coord = ap.read_catalogue(CASES / "arcsec_motions.csv", epoch=2000).coord
    assert u.allclose(coord.proper_motion, MOTIONS * u.mas / u.yr)
    assert coord.obstime.jyear == 2000


def test_the_stated_frame_is_kept():
    coord = ap.read_catalogue(CASES / "b1900_in_names.tsv").coord
    assert (coord.frame.name, coord.equinox.byear) == ("fk4", pytest.approx(1900))


@pytest.mark.parametrize("suffix", ["ecsv", "fits", "vot", "xlsx"])
def test_our_output_still_states_the_old_columns_frame(suffix, run, read, tmp_path):
    words = "--to", "true-ecliptic", "--time", "2560 BCE", "-o", f"out.{suffix}"
    assert run("transform", CASES / "fk4_coosys.vot", *words).status == 0
    for overrides in (
        {},
        {"frame": "true-ecliptic"},
        {"ra": "lon_of_date", "dec": "lat_of_date"},
    ):
        assert_right(read(tmp_path / f"out.{suffix}", **overrides).coord)
