import re
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.io import votable
from astropy.table import Table

import astroprec as ap

from ..helpers import FRAMES, GIZA, distance_uas, make_frame

HEADER = "ra,dec,parallax,pmra,pmdec,radial_velocity"
ROWS = (
    "269.4485,4.7394,546.98,-801.55,10362.39,-110.5",
    "101.2885,-16.7131,379.21,-546.01,-1223.07,-5.5",
)
UNDATED = "\n".join([HEADER, *ROWS])
GAIA = "\n".join([f"{HEADER},ref_epoch", *(f"{row},2016.0" for row in ROWS)])
RA, DEC, PLX, PMRA, PMDEC, RV = np.loadtxt(ROWS, delimiter=",").T
STARS = SkyCoord(
    RA * u.deg,
    DEC * u.deg,
    1000 / PLX * u.pc,
    pm_ra_cosdec=PMRA * u.mas / u.yr,
    pm_dec=PMDEC * u.mas / u.yr,
    radial_velocity=RV * u.km / u.s,
    obstime="J2016",
)
WHERE = "--location", "31.1342,29.9792,60"


def added(table):
    return erfa.s2c(
        *(np.radians(np.asarray(column)) for column in table.columns[-2:].values())
    )


def expected(frame_class, time, **attributes):
    time = ap.parse_time(time)
    return ap.propagate(STARS, time).transform_to(
        make_frame(frame_class, time, **attributes)
    )


@pytest.mark.parametrize(
    "frame_class", [frame for frame in FRAMES if frame.name != "terrestrial"]
)
def test_every_frame_there_and_back(frame_class, transform, run):
    name = re.sub(r"\B([A-Z])", r"-\1", frame_class.__name__).lower()
    models = {"precession": "Vondrak2010", "nutation": "IAU1980"}
    options = "--precession", "vondrak2010", "--nutation", "iau1980", *WHERE
    result = transform(GAIA, *options, to=name, time="-2559-06-21T22:00")
    wanted = expected(frame_class, "-2559-06-21T22:00", **models)
    assert distance_uas(added(result.table), wanted) < 0.01
    components = list(wanted.representation_component_names)[:2]
    assert result.table.colnames[-2:] == [f"{part}_of_date" for part in components]
    assert result.table.meta["precession"] == "Vondrak2010"
    assert result.table.meta["time"] == "-2559-06-21T22:00"

    # The way back takes the date, the models and the place from the metadata.
    Path("there.ecsv").write_text(result.out, encoding="utf-8")
    back = run(
        "transform",
        "there.ecsv",
        "--from",
        name,
        "--to",
        "icrs",
        "--time",
        "J2000",
        "--parallax",
        "parallax",
    )
    # For an observer, the parallax is that of 2016 and not of date.
    assert distance_uas(added(back.table), wanted.icrs) < (
        3e5 if "obstime" in wanted.frame_attributes else 0.01
    )
    assert back.table.meta["input_precession"] == "Vondrak2010"


def test_metadata_are_trusted_only_for_their_own_columns(transform):
    once = transform(GAIA).out
    assert (
        "records the frame mean-equatorial"
        in transform(once, "--from", "true-equatorial", to="icrs").err
    )
    twice = transform(once, "--suffix", "_new", time="J0").out
    assert "--from-time" in transform(twice, "--from", "mean-equatorial", to="icrs").err
    back = transform(
        twice, "--from", "mean-equatorial", "--from-time", "J-2500", to="icrs"
    )
    assert distance_uas(added(back.table), ap.propagate(STARS, "J-2500")) < 0.01


@pytest.mark.parametrize(
    ("source", "first", "added_later", "attributes"),
    [
        ("apparent-equatorial", (), (), {}),
        ("horizontal", WHERE, ("--pressure", "1000"), {"pressure": 1000 * u.hPa}),
        ("horizontal", WHERE, ("--delta-t", "5"), {"delta_t": 5 * u.s}),
    ],
)
def test_output_options_leave_a_recorded_frame_alone(
    source, first, added_later, attributes, transform
):
    date = "2024-01-15T21:00"
    once = transform(f"ra,dec\n{RA[1]},{DEC[1]}", *first, to=source, time=date)
    options = "--from", source, "--suffix", "_new", *WHERE, *added_later
    twice = transform(once.out, *options, to="horizontal", time=date)
    wanted = SkyCoord(RA[1] * u.deg, DEC[1] * u.deg).transform_to(
        make_frame(ap.Horizontal, ap.parse_time(date), **attributes)
    )
    assert distance_uas(added(twice.table), wanted) < 0.01


def test_from_an_old_catalogue(transform):
    old = STARS.transform_to(ap.MeanEcliptic(equinox="J137", precession="Vondrak"))
    content = f"lon,lat\n{old.lon.deg[0]:.17g},{old.lat.deg[0]:.17g}"
    result = transform(
        content, "--from", "mean-ecliptic", "--from-time", "J137", to="icrs"
    )
    assert distance_uas(added(result.table), STARS[0]) < 0.01
    assert (
        "--from-time"
        in transform(content, "--from", "mean-ecliptic", "--epoch", "J137").err
    )


@pytest.mark.parametrize(
    ("time", "precession", "nutation"),
    [
        ("J1000", "IAU2006", "IAU2006"),
        ("J999", "Vondrak2011", "IAU2006"),
        ("J-10000", "Vondrak2011", "IAU2006"),
        ("J-13001", "Vondrak2011", "none"),
    ],
)
def test_default_models_are_chosen_by_date_and_named(
    time, precession, nutation, transform
):
    result = transform(GAIA, to="true-equatorial", time=time)
    assert f"precession: {precession}" in result.err
    assert f"nutation: {nutation}" in result.err
    wanted = expected(ap.TrueEquatorial, time, precession=precession, nutation=nutation)
    assert distance_uas(added(result.table), wanted) < 0.01


@pytest.mark.filterwarnings("default")
def test_a_model_outside_its_years_warns_once(transform):
    assert transform(GAIA, "--precession", "LC").err.count("warning: The LC prec") == 1


def test_the_epoch_is_asked_for_and_never_guessed(transform):
    result = transform(UNDATED)
    assert (result.status, result.out) == (1, "")
    assert "What is the epoch" in result.err
    assert (
        added(transform(UNDATED, "--epoch", "2016").table)
        == added(transform(GAIA).table)
    ).all()
    still = erfa.s2c(STARS.ra.rad, STARS.dec.rad) @ erfa.ltpb(-2500).T
    assert distance_uas(added(transform(UNDATED, "--no-motion").table), still) < 0.01
    assert "column 'ref_epoch', has ''" in transform(GAIA.removesuffix("2016.0")).err
    assert "--pmra and --pmdec" in transform(GAIA.replace("pmdec", "mu")).err


def test_rows_without_a_proper_motion_are_flagged(transform):
    result = transform(GAIA + "\n10,20,-1,,,,")
    assert result.table["moved_of_date"].tolist() == [True, True, False]
    still = erfa.ltpb(-2500) @ erfa.s2c(*np.radians([10, 20]))
    assert (
        distance_uas(added(result.table["ra_of_date", "dec_of_date"])[2], still) < 0.01
    )
    assert "1 of the rows have no proper motion" in result.err


@pytest.mark.parametrize(
    ("name", "cells", "dates"),
    [
        ("When", ["2560 BCE-06-21 22:00", "2024-03-01"], None),
        ("mjd_obs", ["60000.5", "51544"], ["MJD 60000.5", "MJD 51544"]),
    ],
)
def test_time_from_a_column(name, cells, dates, transform):
    content = "\n".join(
        map(",".join, zip(GAIA.split("\n"), [name, *cells], strict=True))
    )
    options = *WHERE, "--precession", "Vondrak", "--pressure", "1000", "--delta-t", "5"
    table = transform(
        content + "\n1,2,3,4,5,6,2016,", *options, to="horizontal", time=name.lower()
    ).table
    wanted = expected(
        ap.Horizontal,
        dates or cells,
        precession="Vondrak",
        pressure=1000 * u.hPa,
        delta_t=5 * u.s,
    )
    assert distance_uas(added(table[:2]), wanted) < 0.01
    assert table["alt_of_date"].mask.tolist() == [False, False, True]
    bad = transform(content + "\n1,2,3,4,5,6,2016,2023-02-29", time=name)
    assert (
        f"Row 3 (line 4), column '{name}', has '2023-02-29': that month has 28"
        in bad.err
    )


def test_metadata_in_fits_and_votable(transform):
    transform(GAIA, "-o", "a.fits")
    assert Table.read("a.fits").meta["precession"] == "Vondrak2011"
    transform(GAIA, "-o", "a.vot")
    infos = votable.parse_single_table("a.vot").infos
    assert {info.name: info.value for info in infos}["time"] == "J-2500"


@pytest.mark.filterwarnings("default")
def test_text_stays_text(transform):
    content = (
        'name,ra,dec\n"#1, ""x""\nsecond line",1,-2\n=1+2,3,-00:18:00\n+12 345,5,6\n'
    )
    assert transform(content).table["name"].tolist()[1:] == ["=1+2", "+12 345"]
    assert len(transform(content).table) == 3
    lines = transform(content, "--format", "csv").out.splitlines()
    assert lines[1] == '"#1, ""x""'
    assert lines[3].startswith("'=1+2,3,-00:18:00,")
    assert lines[4].startswith("+12 345,5,6,")
    assert "not ASCII" in transform("name,ra,dec\nα,1,2", "-o", "a.fits").err
    assert "\x1b" not in transform("ra,dec\n\x1b[2J,1").err


def test_overwrites_only_when_told(transform):
    Path("out.csv").write_text("precious", encoding="utf-8")
    assert "--overwrite" in transform(GAIA, "-o", "out.csv").err
    assert transform("ra,dec\n1,x", "-o", "out.csv", "--overwrite").status == 1
    assert Path("out.csv").read_text(encoding="utf-8") == "precious"
    assert transform(GAIA, "-o", "out.csv", "--overwrite").status == 0
    again = transform(Path("out.csv").read_text(encoding="utf-8"))
    assert "already has a column ra_of_date" in again.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--to", "horizontal"], "add --location"),
        (["--to", "gcrs"], "Unknown frame 'gcrs'"),
        (["--to", "fk5"], "use --to mean-equatorial"),
        (["--time", "2560"], "bare number is ambiguous"),
        (["--precession", "Vondrack"], "nearest is 'Vondrak201"),
        (["--location", "Giza"], "two or three values"),
        (["--location", "30,100"], "out of range"),
        (["--unit", "ra=km"], "Column 'ra' is in 'km'"),
        (["--unit", "hour"], "COLUMN=UNIT"),
        (["--from-time", "J0"], "needs --from"),
        (["--encoding", "morse"], "not a known encoding"),
        (["-o", "out.xls"], "format of out.xls is not clear"),
        (["-o", "nowhere/out.csv"], "no folder"),
        (["--format", "fits"], "needs a file"),
    ],
)
def test_bad_options(words, message, transform):
    result = transform(GAIA, *words)
    assert result.status == 1
    assert message in result.err


def printed_place(result):
    assert result.status == 0, result.err
    return erfa.s2c(
        *np.radians([float(line.split()[-2]) for line in result.out.splitlines()[1:]])
    )


@pytest.mark.parametrize(
    "text",
    [
        "5h32m00.6s -0d18m00s",
        "05:32:00.6, −00:18:00",
        "5 32 0.6 -0 18",
        "83.0025 -0.3",
        "83.0025,-0.3",
    ],
)
def test_position(text, run):
    wanted = erfa.ltpb(-2500) @ erfa.s2c(*np.radians([83.0025, -0.3]))
    assert (
        distance_uas(printed_place(run("position", text, "--time", "J-2500")), wanted)
        < 300
    )


def test_position_on_the_horizon(run):
    motion = "--pm", PMRA[0], PMDEC[0], "--parallax", PLX[0], "--rv", RV[0]
    words = "position", f"{RA[0]} {DEC[0]}", "--time", "-2559-06-21", *motion
    result = run(*words, "--epoch", "J2016", "--location", "29.9792S,31.1342W,60")
    site = type(GIZA).from_geodetic(-31.1342, -29.9792, 60)
    wanted = expected(ap.Horizontal, "-2559-06-21", precession="Vondrak", location=site)
    assert distance_uas(printed_place(result), wanted[0]) < 300
    assert "--pm needs --epoch" in run(*words).err
    assert "Cannot read the position" in run("position", "12 h", "--time", "J0").err


def test_models(run):
    listing = run("models").out
    assert all(name in listing for name in ap.available_models()["name"])


def test_compare(run):
    result = run("compare", "P03rev1", "--time", "J2100", "J1900", "--plot", "a.png")
    # Capitaine et al. (2005), Eq. 7: 1029 uas a century in obliquity
    assert float(result.out.split()[-1]) == pytest.approx(-1.029, abs=0.005)
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert "--overwrite" in run("compare", "LC", "--plot", "a.png").err
    assert run("compare", "LC", "--plot", "a.nonsense").status == 1
    assert "not an angle" in run("compare", "LC", "--tolerance", "3").err


def test_vlbi(run):
    result = run("vlbi", "--start", "AD 1990", "--stop", "AD 2020", "--plot", "a.pdf")
    offsets = ap.lab.pole_offsets("LC", start="1990-01-01", stop="2020-01-01")
    wrms = ap.lab.offset_statistics(offsets)["wrms"][0].value
    assert re.search(rf"LC +dX +\S+ +{wrms:.3f}", result.out)
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")


def test_position_gives_its_uncertainty_and_only_useful_digits(run, monkeypatch):
    words = "position", "211.1 64.4", "--time", "J-10000"
    error = ap.get_precession("Vondrak2011").uncertainty("J-10000").to_value(u.arcmin)
    piped = run(*words)
    assert f"uncertain by {error:.2g} arcmin" in piped.out
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    assert re.search(r" \d+\.\d{3} deg", run(*words).out)
    assert run(*words, "--digits", "7").out == piped.out
    assert "by 180 deg, mostly from Delta T" in run(*words, *WHERE).out
