"""The date command, on Hipparchus's declinations and on places made with ERFA."""

import re
from pathlib import Path

import erfa
import numpy as np
import pytest
from astropy.coordinates import Angle

import astroprec as ap

HIPPARCHUS = Path(__file__).parents[2] / "docs/hipparchus.csv"
YEAR = 1437.5
HIP = {
    "Aldebaran": 21421,
    "Regulus": 49669,
    "Spica": 65474,
    "Antares": 80763,
    "Vega": 91262,
    "Mintaka": 25930,
}
THEN = ap.propagate(ap.get_star(list(HIP)), f"J{YEAR}")
VECTORS = erfa.s2c(THEN.ra.rad, THEN.dec.rad)
RA, DEC = np.degrees(erfa.c2s(VECTORS @ erfa.ltpb(YEAR).T))
LON, LAT = np.degrees(erfa.lteqec(YEAR, THEN.ra.rad, THEN.dec.rad))
RA %= 360


def write(header, *columns, delimiter=","):
    rows = [delimiter.join(map(str, row)) for row in zip(*columns, strict=True)]
    lines = [header, *rows] if header else rows
    Path("stars.txt").write_text("\n".join(lines), encoding="utf-8")
    return "stars.txt"


def year_in(result):
    assert result.status == 0, result.err
    return float(re.search(r"\((\S+) \+/-", result.out)[1])


def split(degrees):
    return np.abs(degrees).astype(int), (np.abs(degrees) % 1 * 60).round(3)


def test_hipparchus(run):
    result = run("date", HIPPARCHUS)
    # Brandt, Zimmer & Jones (2014) found 128 BC.
    assert year_in(result) == pytest.approx(-127, abs=10)
    assert re.match(r"Observed in 1[123]\d BCE", result.out)
    assert re.search(r"Arcturus +-0.2", result.out)


@pytest.mark.parametrize(
    ("header", "columns", "flags"),
    [
        ("name,ra,dec", (HIP, RA, DEC), ""),
        ("Star,Longitude,Latitude", (HIP, LON, LAT), ""),
        ("star,lambda", (HIP, LON), ""),
        ("star,RA", (HIP, Angle(RA / 15, "hour").to_string(sep=":")), ""),
        ("star,RA (h)", (HIP, RA / 15), ""),
        ("star,ra", (HIP, RA / 15), "--unit ra=hour"),
        ("HIP,remark,dec", (HIP.values(), ["bright"] * 6, DEC), ""),
        ("remark,name,dec", (["bright"] * 6, HIP, DEC), ""),
        ("name,lon_deg,lon_min", (HIP, *split(LON)), ""),
        ("name,RAJ2000,DEJ2000,lon", (HIP, THEN.ra.deg, THEN.dec.deg, LON), ""),
        ("Stern,Länge,dec", (HIP, LON, DEC + 5), "--lon Länge"),
        ("", (HIP.values(), LON), "--name 1 --lon 2"),
        (
            "name,d,m,side",
            (HIP, *split(DEC), np.where(DEC < 0, "A", "B")),
            "--dec d,m,side",
        ),
        ("name,dec,sigma", (HIP, DEC, [0.01] * 6), "--error sigma"),
        ("name,dec", (HIP, DEC), "--error 1arcmin --years AD 1000 AD 2000"),
    ],
)
def test_tables_of_many_shapes(run, header, columns, flags):
    result = run("date", write(header, *columns), *flags.split())
    assert year_in(result) == pytest.approx(YEAR, abs=0.11)
    assert "AD 1437" in result.out


def test_unknown_stars_are_named_and_left_out(run):
    result = run("date", write("name,dec", [*HIP, "Siruis", ""], [*DEC, -16, 3]))
    assert year_in(result) == pytest.approx(YEAR, abs=0.11)
    assert "2 of 8 rows are left out" in result.err
    assert re.search("row 7: .*Did you mean .*'Sirius'", result.err)


def test_empty_cells_and_a_copyists_error(run):
    lon, lat = [LON[0] + 30, *LON[1:]], ["", *LAT[1:]]
    result = run("date", write("name,lon,lat", HIP, lon, lat))
    assert year_in(result) == pytest.approx(YEAR, abs=0.11)
    assert re.search(r"Aldebaran +29.* True", result.out)


def test_doubts_about_a_split_angle_are_reported(run):
    Path("stars.json").write_text(
        '{"name": ["Vega", "Mintaka"], "d": [38, 0], "m": [null, 53]}', encoding="utf-8"
    )
    said = run("date", "stars.json", "--dec", "d,m").err
    assert "where m is empty, it counts as zero" in said
    assert "d holds integers, which have no -0" in said


def test_the_plot(run):
    pytest.importorskip("matplotlib")
    assert run("date", HIPPARCHUS, "--plot", "misfit.png").status == 0
    assert Path("misfit.png").read_bytes().startswith(b"\x89PNG")
    assert "--overwrite" in run("date", HIPPARCHUS, "--plot", "misfit.png").err


@pytest.mark.parametrize(
    ("header", "columns", "advice"),
    [
        ("name,angle", (HIP, DEC), "--ra, --dec, --lon or --lat"),
        ("name,lon,elon", (HIP, LON, LON), "choose one with --lon"),
        ("number,dec", (range(6), DEC), "with --name"),
        ("name,dec", (["nobody"] * 6, DEC), "names no bright star"),
        ("name,dec", (HIP, DEC + 90), "Row 1 (line 2), column 'dec'"),
    ],
)
def test_refusals(run, header, columns, advice):
    result = run("date", write(header, *columns))
    assert result.status == 1
    assert advice in result.err
