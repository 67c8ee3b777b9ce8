"""Each format, and files that are no catalogue."""

import datetime
import gzip
import json
import lzma
import tempfile
import zipfile
from pathlib import Path

import astropy.units as u
import numpy as np
import openpyxl
import pandas as pd
import pytest
from astropy.coordinates import FK4, FK5, Galactic
from astropy.io import fits
from astropy.table import Table
from hypothesis import given, settings
from hypothesis import strategies as st

import astroprec as ap

from ..helpers import distance_uas, random_stars
from .samples import B1950, CASES, MOTIONS, STARS, angles, assert_right, csv, written

NAMES = ["alpha CMa", "58 Ori", "HD 124897", "Mintaka"]
TABLE = Table([NAMES, *angles(STARS)], names=("name", "ra", "dec"))
RECORDS = TABLE.to_pandas()


def workbook(path, **pages):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in pages.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(list(row))
    book.save(path)
    return path


@pytest.mark.parametrize(
    "text",
    [
        *(
            RECORDS.to_json(orient=o)
            for o in ("records", "columns", "index", "split", "table", "values")
        ),
        RECORDS.to_json(orient="records", lines=True),
        json.dumps(RECORDS.to_dict("list"), indent=1),
        json.dumps({"count": 4, "result": {"stars": RECORDS.to_dict("records")}}),
        json.dumps(
            {"equinox": "B1950", "ra": list(B1950.ra.deg), "dec": list(B1950.dec.deg)}
        ),
        json.dumps(
            {
                "metadata": [{"name": "ra", "unit": "rad"}, {"name": "dec"}],
                "data": np.c_[STARS.ra.rad, STARS.dec.deg].tolist(),
            }
        ),
    ],
    ids=lambda text: text[:20],
)
def test_json(text, read):
    assert_right(read(text).coord)


def test_json_keeps_text_and_long_integers(read):
    rows = [
        {"id": 2**62 + 1, "hd": "007", "n": "12", "ra": 30, "dec": 2},
        {"ra": 40.5, "dec": None},
    ]
    table = read(json.dumps(rows)).table
    assert [table[name].tolist() for name in ("id", "hd", "n")] == [
        [2**62 + 1, None],
        ["007", None],
        ["12", None],
    ]


@pytest.mark.parametrize(
    "form",
    [
        "{n},{d}",
        "{n}\t{c}\t1.5",
        "# mine\n{d}",
        "{n} {c} 1.5",
        "{n} {s} 1.5 x",
        "{s}",
        "7 {d}",
    ],
)
def test_no_header(form, read):
    sep = "," if "," in form else "\t" if "\t" in form else " "
    texts = {
        "d": STARS.to_string(precision=7),
        "c": STARS.to_string("hmsdms", sep=":"),
        "s": STARS.to_string("hmsdms", sep=" "),
    }
    lines = [
        form.format(n=name, **{k: v[i].replace(" ", sep) for k, v in texts.items()})
        for i, name in enumerate(NAMES)
    ]
    catalogue = read("\n".join(lines))
    assert_right(catalogue.coord)
    assert "no header" in catalogue.guesses


def test_simbad_with_motions_and_other_frames(read):
    rows = zip(
        B1950.to_string("hmsdms", sep=" "),
        STARS.to_string("hmsdms", sep=" "),
        *MOTIONS,
        strict=True,
    )
    lines = [f"{i}|x|{old}|{new}|{a} {b}|~" for i, (old, new, a, b) in enumerate(rows)]
    header = "# |identifier|coord1 (FK4,B1950/1950)|coord2 (ICRS,J2000/2000)|pm|plx"
    text = "\n".join(
        [
            "C.D.S. - SIMBAD4",
            "",
            header,
            "--|--|--|--|--|--",
            *lines,
            "5|y|No Coord.|No Coord.|~ ~|~",
            "=====",
        ]
    )
    coord = read(text).coord
    assert_right(coord[:4])
    assert u.allclose(coord[:4].proper_motion.unmasked, MOTIONS * u.mas / u.yr)
    assert (coord.obstime.jyear, coord.mask[4]) == (2000, True)
    assert_right(read(text, frame="fk4", no_motion=True).coord[:4])


def test_cds_with_split_columns_and_a_readme(read, tmp_path):
    table = Table({"name": NAMES, "coord": STARS})
    # Astropy's writer drops the sign of -00 degrees.
    text = written(table, "ascii.mrt").replace("+00 17", "-00 17")
    assert "DE-" in text
    assert_right(read(text).coord)
    *description, data = text.split("-" * 80 + "\n")
    (tmp_path / "ReadMe").write_text(
        ("-" * 80 + "\n").join([*description, ""]), encoding="utf-8"
    )
    (tmp_path / "table.dat.gz").write_bytes(gzip.compress(data.encode()))
    assert_right(read(tmp_path / "table.dat.gz").coord)


def test_several_tables(read, tmp_path):
    tables = {"LOG": Table({"a": [1]}), "STARS": TABLE, "MORE": TABLE[:1]}
    hdus = [fits.BinTableHDU(table, name=name) for name, table in tables.items()]
    fits.HDUList([fits.PrimaryHDU(), *hdus]).writeto(tmp_path / "a.fits")
    workbook(
        tmp_path / "a.xlsx",
        **{k: [t.colnames, *t.iterrows()] for k, t in tables.items()},
    )
    for path in (tmp_path / "a.fits", tmp_path / "a.xlsx"):
        assert "'STARS' is used; see `table=`" in read(path).guesses
        assert len(read(path, table="more")) == len(read(path, table=3)) == 1


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress])
@pytest.mark.parametrize(
    "name",
    ["fk4_header.fits", "fk4_coosys.vot", "records.json", "ipac.tbl", "workbook.xlsx"],
)
def test_compressed(name, pack, read):
    assert_right(read(pack((CASES / name).read_bytes())).coord)


def test_a_workbook_with_a_title_and_cells_typed_as_times(read, tmp_path):
    rows = [
        ["My stars"],
        [],
        ["Star", "RA", "Dec"],
        ["x", datetime.time(14, 4, 22, 800000), datetime.timedelta(hours=64.3755)],
    ]
    coord = read(workbook(tmp_path / "a.xlsx", stars=rows)).coord
    np.testing.assert_allclose(np.ravel(angles(coord)), [211.095, 64.3755], atol=1e-9)


def test_text_stays_text_in_a_workbook(run):
    Path("a.csv").write_text(
        "name,hd,source_id,mag,ra,dec\n=1+2,007,4472832130942575873,,088.79,+07.4\n",
        encoding="utf-8",
    )
    for source, target in (("a.csv", "b.xlsx"), ("b.xlsx", "c.xlsx")):
        words = "--to", "icrs", "--time", "J0", "-o", target, "--suffix", target[0]
        assert run("transform", source, *words).status == 0
        cells = openpyxl.load_workbook(target).worksheets[0][2]
        assert [cell.value for cell in cells[:6]] == [
            "=1+2",
            "007",
            "4472832130942575873",
            None,
            88.79,
            7.4,
        ]
        assert cells[0].data_type == "s"


def test_repeated_pairs(read):
    catalogue = read(csv("ra,dec,ra,dec", *angles(STARS), *angles(B1950)))
    assert catalogue.table.colnames == ["ra", "dec", "ra_2", "dec_2"]
    assert_right(catalogue.coord)
    assert "several columns" in catalogue.guesses


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("x" * 200_000, "line 1 has 200,000 characters"),
        ("a,b," * 30_000, "60,001 columns"),
        ("a,b," * 300, "no columns that astroprec knows"),
        ("Dear colleague,\nthe stars are fine, thank you.\nYours", "no catalogue"),
        ("<!DOCTYPE html><html>404</html>", "HTML"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "a picture"),
        (b"%PDF-1.4", "PDF"),
        (bytes(range(256)) * 9, "binary"),
        ("[]", "no rows"),
        ('{"error": "quota"}', "no rows"),
        ('[{"ra": 1, "dec"', "cannot be read as JSON"),
        ("[" * 100_000, "cannot be read as JSON"),
        ('{"ra": [1, 2], "dec": [1]}', "differ in length"),
        ("1 2\n3 4\n", "no header"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_no_catalogue_gets_one_line(content, cause, run):
    Path("a").write_bytes(content.encode() if isinstance(content, str) else content)
    result = run("transform", "a", "--to", "icrs", "--time", "J0")
    (line,) = result.err.splitlines()
    assert (result.status, cause in line, len(line) < 1000) == (1, True, True), line[
        :300
    ]


def test_what_unpacks_too_far_is_refused(read, tmp_path):
    with pytest.raises(ValueError, match="unpacks to over 10 MB"):
        read(gzip.compress(b"0" * 11_000_000), max_rows=1000)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b"0" * 11_000_000)
    with pytest.raises(ValueError, match="unpacks to over 10 MB"):
        read(tmp_path / "a.xlsx", max_rows=1000)
    for name in (
        "workbook.xlsx",
        "records.json",
        "ipac.tbl",
        "machine_readable.txt",
        "fk4_coosys.vot",
    ):
        with pytest.raises(ValueError, match="over 3 rows"):
            read(CASES / name, max_rows=3)


FRAMES = {
    ("RA_ICRS", "DE_ICRS"): "icrs",
    ("RAB1950", "DEB1950"): FK4(),
    ("RA1900", "DE1900"): FK4(equinox="B1900"),
    ("RAJ2050", "DEJ2050"): FK5(equinox="J2050"),
    ("GLON", "GLAT"): Galactic(),
    ("ELON", "ELAT"): "barycentricmeanecliptic",
}
KINDS = [
    "ascii.csv",
    "ascii.tab",
    "ascii.ecsv",
    "ascii.ipac",
    "ascii.mrt",
    "fits",
    "votable",
    "parquet",
    "json",
    "xlsx",
]


@settings(max_examples=150)
@given(
    st.sampled_from(list(FRAMES)),
    st.sampled_from(["deg", "rad", "hours", "sexagesimal"]),
    st.sampled_from(KINDS),
    st.booleans(),
    st.integers(0, 1000),
)
def test_any_frame_unit_and_format_reads_back(names, unit, kind, is_packed, seed):
    stars = random_stars(1 + seed % 7, seed)
    place = stars.transform_to(FRAMES[names]).spherical
    in_hours = names[0].startswith("RA") and unit in ("hours", "sexagesimal")
    if unit == "sexagesimal":
        columns = [
            place.lon.to_string(u.hour if in_hours else u.deg, sep=":", precision=7),
            place.lat.to_string(sep=":", precision=6),
        ]
        units = ["", ""]
    else:
        units = ["rad" if unit == "rad" else "deg"] * 2
        columns = [
            place.lon.to_value(units[0]) / (15 if in_hours else 1),
            place.lat.to_value(units[1]),
        ]
        units[0] = "h" if in_hours else units[0]
    if kind in ("ascii.csv", "ascii.tab", "json", "xlsx"):
        table = Table(
            columns,
            names=[f"{n} ({t})" if t else n for n, t in zip(names, units, strict=True)],
        )
    else:
        table = Table(columns, names=names, units=[t or None for t in units])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "stars")
        if kind == "json":
            pd.DataFrame.to_json(
                table.to_pandas(), path, orient="records", double_precision=15
            )
        elif kind == "xlsx":
            workbook(path, stars=[table.colnames, *table.iterrows()])
        else:
            table.write(path, format=kind)
        if is_packed:
            path.write_bytes(gzip.compress(path.read_bytes()))
        assert distance_uas(ap.read_catalogue(path).coord.icrs, stars) < 100


def test_what_only_resembles_another_format(read):
    rows = csv("name,[RA],[Dec]", NAMES, *angles(STARS)).splitlines()
    lines = [f"| {row.replace(',', ' | ')} |" for row in rows]
    assert_right(read("\n".join([lines[0], "|---|---|---|", *lines[1:]])).coord)
    assert_right(
        read("// stars\n" + (CASES / "records.json").read_text(encoding="utf-8")).coord
    )
    assert (
        len(
            read(
                (CASES / "machine_readable.txt").read_text(encoding="utf-8") + "\n  \n"
            )
        )
        == 4
    )
