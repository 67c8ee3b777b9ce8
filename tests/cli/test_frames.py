"""--from and --to, in ``position`` and in ``transform``."""

import re

import erfa
import numpy as np
import pytest
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.time import Time

import astroprec as ap

RANDOM = np.random.default_rng(30)
PLACES = np.c_[RANDOM.uniform(25, 360, 4), RANDOM.uniform(-89, 89, 4)].round(6)


def angles_in(result):
    assert result.status == 0, result.err
    return np.array(re.findall(r"(\S+) deg$", result.out, re.MULTILINE), float)


def arcsec(degrees, radians):
    return erfa.seps(*np.radians(degrees), *radians[:2]) / erfa.DAS2R


def apparent(ra, dec, time):
    cio_ra, dec, origins = erfa.atci13(ra, dec, 0, 0, 0, 0, time.tdb.jd1, time.tdb.jd2)
    return cio_ra - origins, dec


def from_fk5(ra, dec):
    return erfa.fk5hz(ra, dec, erfa.DJ00, 0)


# The flags, and what ERFA makes of a longitude and a latitude
WAYS = {
    "--from fk4 --to fk5": lambda *x: erfa.fk45z(*x, 1950),
    "--from fk4 --to icrs": lambda *x: from_fk5(*erfa.fk45z(*x, 1950)),
    "--from fk4 --to fk5 --epoch B1900": lambda *x: erfa.fk45z(*x, 1900),
    "--from fk5 --to fk4": lambda *x: erfa.fk54z(*x, 1950),
    "--from fk5 --to fk5 --time J2010": lambda *x: erfa.c2s(
        erfa.bp06(*erfa.epj2jd(2010))[1] @ erfa.s2c(*x)
    ),
    "--from mean-ecliptic --time J1500 --to icrs": lambda *x: erfa.eceq06(
        *erfa.epj2jd(1500), *x
    ),
    "--to jnow --time J2020": lambda *x: apparent(*x, Time("J2020")),
}


@pytest.mark.parametrize("flags", WAYS)
def test_both_commands_agree_with_erfa(run, tmp_path, flags):
    header = "lon,lat" if "ecliptic" in flags else "ra,dec"
    np.savetxt(tmp_path / "a.csv", PLACES, "%f", ",", header=header, comments="")
    table = run("transform", "a.csv", *flags.split()).table
    for given, row in zip(PLACES, table, strict=True):
        expected = WAYS[flags](*np.radians(given))
        assert arcsec([row[2], row[3]], expected) < 0.01
        assert (
            arcsec(angles_in(run("position", *given, *flags.split())), expected) < 0.01
        )


def test_one_b1950_position(run):
    result = run("position", "00:26:30 -70:03:00", "--from", "fk4", "--to", "icrs")
    assert angles_in(result) == pytest.approx([7.17424, -69.77352], abs=1e-5)


def test_galactic(run):
    # ERFA ties the galactic axes to the ICRS and astropy to FK5, 0.03 arcsec apart.
    there = angles_in(
        run("position", "211.1 64.4", "--from", "fk5", "--to", "galactic")
    )
    assert arcsec(there, erfa.icrs2g(*np.radians([211.1, 64.4]))) < 0.03
    back = run("position", *there, "--from", "galactic", "--to", "fk5")
    assert angles_in(back) == pytest.approx([211.1, 64.4], abs=1e-6)


def test_jnow_is_the_apparent_place_of_this_moment(run):
    now = angles_in(run("position", "211.1 64.4", "--to", "JNow"))
    assert arcsec(now, apparent(*np.radians([211.1, 64.4]), Time.now())) < 0.01
    back = run("position", *now, "--from", "jnow", "--to", "icrs")
    assert angles_in(back) == pytest.approx([211.1, 64.4], abs=1e-6)


@pytest.mark.parametrize("kind", ["ecsv", "csv", "fits"])
@pytest.mark.parametrize("flags", ["--to fk4", "--to fk4 --time B1900"])
def test_a_written_frame_is_read_back(run, tmp_path, kind, flags):
    (tmp_path / "a.csv").write_text("ra,dec\n211.1,64.4\n", "ascii")
    run("transform", "a.csv", *flags.split(), "-o", f"b.{kind}")
    column = "ra_fk4_B1900" if "1900" in flags else "ra_fk4"
    (row,) = run("transform", f"b.{kind}", "--ra", column, "--to", "icrs").table
    assert [row["ra_icrs"], row["dec_icrs"]] == pytest.approx([211.1, 64.4], abs=1e-7)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("Vega --time JNow", "use --to jnow"),
        ("Vega --to galactic", "Proper motions are known"),
        ("Vega --from fk4 --to icrs", "leave out --from"),
        ("211.1 64.4", "needs a date"),
        ("211.1 64.4 --from B1950 --to icrs", "that of the frame fk4"),
        ("211.1 64.4 --from jnow --to fk5 --time J2000", "--from-time now"),
        ("Mars --to fk5", "--to apparent-equatorial"),
    ],
)
def test_refusals(run, words, message):
    result = run("position", *words.split())
    assert result.status == 1
    assert message in result.err


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("5.6793 -1.9426", "if it is hours, write 5.6793h"),
        ("211.1 64.4 --epoch B1950", "--epoch plays no part"),
        ("211.1 64.4 --time J-2500", "--time plays no part in icrs"),
        ("211.1 64.4 --parallax -3", "--parallax is not positive"),
    ],
)
def test_notes(run, words, said):
    assert said in run("position", *words.split(), "--to", "icrs").err


@pytest.mark.parametrize("angle", ["5.6793h", "5.6793d", "05:40:45", "25.1"])
def test_a_clear_unit_needs_no_note(run, angle):
    assert "hours" not in run("position", angle, "-1.9", "--to", "icrs").err


WHEN = Time("2015-03-04 05:06:07")
AT_A_SITE = "--time", WHEN.iso, "--location", "10,50", "--to", "horizontal"


def test_eop_none_is_erfa_with_zeros(run, tmp_path):
    star, site = np.radians([211.1, 64.4]), np.radians([10, 50])
    az, zenith, *_ = erfa.atco13(
        *star, 0, 0, 0, 0, WHEN.jd1, WHEN.jd2, 0, *site, 0, 0, 0, 0, 0, 0, 1
    )
    expected = az, np.pi / 2 - zenith
    words = "position", "211.1 64.4", *AT_A_SITE, "--digits", "10"
    assert arcsec(angles_in(run(*words, "--eop", "none")), expected) < 1e-5
    assert arcsec(angles_in(run(*words)), expected) > 1

    (tmp_path / "a.csv").write_text("ra,dec\n211.1,64.4\n", "ascii")
    run("transform", "a.csv", *AT_A_SITE, "--eop", "none", "-o", "b.ecsv")
    # The file records the choice, so the way back needs no flag.
    (row,) = run("transform", "b.ecsv", "--from", "horizontal", "--to", "icrs").table
    assert arcsec([row["az_of_date"], row["alt_of_date"]], expected) < 1e-5
    assert arcsec([row["ra_icrs"], row["dec_icrs"]], star) < 1e-5


def test_eop_iers2010_is_the_frames(run):
    site = EarthLocation.from_geodetic(10, 50)
    frame = ap.Horizontal(obstime=WHEN, location=site, eop="IERS2010")
    seen = SkyCoord(211.1, 64.4, unit="deg").transform_to(frame)
    words = "position", "211.1 64.4", *AT_A_SITE, "--digits", "10", "--eop", "IERS2010"
    assert arcsec(angles_in(run(*words)), (seen.az.rad, seen.alt.rad)) < 1e-5


def test_eop_turns_a_body_as_it_turns_a_star(run):
    def shift(target):
        words = "position", target, *AT_A_SITE, "--to", "local-equatorial"
        return angles_in(run(*words, "--eop", "none")) - angles_in(run(*words))

    # UT1 - UTC was -0.53 s, in which the sky turns by 8 arcseconds.
    assert shift("Moon")[0] * 3600 == pytest.approx(8, abs=0.5)
    assert shift("Mars")[0] * 3600 == pytest.approx(8, abs=0.5)


def test_eop_is_not_ignored_in_silence(run):
    words = "position", "Vega", "--time", "J2015", "--eop", "none"
    assert "--eop plays no part" in run(*words).err
    words = "position", "Vega", "--location", "10,50", "--eop", "none", "--time"
    assert "leaves out Delta T" in run(*words, "J-500").err
    assert "Delta T" not in run(*words, "500 BCE").err
