"""Catalogues as people have them give the clean result, or say why not."""

import gzip
import io

import astropy.units as u
import erfa
import numpy as np
import pyarrow
import pytest
from astropy.coordinates import SkyCoord
from astropy.table import MaskedColumn, QTable, Table
from pyarrow import parquet

from ..helpers import distance_uas

RA, DEC = [211.095, 83.0025], [64.3755, -0.3]
EXPECTED = erfa.s2c(np.radians(RA), np.radians(DEC)) @ erfa.ltpb(-2500).T
CLEAN = "name,ra,dec\nThubán,211.095,64.3755\nMintaka,83.0025,-0.3\n"
NAMES = ["Thubán", "Mintaka"]


def with_header(ra, dec, rows=CLEAN):
    return rows.replace("ra,dec", f"{ra},{dec}")


def with_values(*values, header="ra,dec"):
    return "name,{}\nThubán,{},{}\nMintaka,{},{}\n".format(header, *values)


def ecsv(table):
    text = io.StringIO()
    table.write(text, format="ascii.ecsv")
    return text.getvalue()


def sample():
    return QTable({"name": NAMES, "ra": RA * u.deg, "dec": (DEC * u.deg).to(u.rad)})


def assert_clean(table):
    found = erfa.s2c(*(np.radians(table[f"{c}_of_date"].value) for c in ("ra", "dec")))
    assert distance_uas(found, EXPECTED) < 0.01
    assert table["ra_of_date"].unit == u.deg


SEXAGESIMAL = with_values("14:04:22.8", "+64:22:31.8", "05:32:00.6", "-00:18:00")
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", "   "),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.strip(),
    "gzip": gzip.compress(CLEAN.encode()),
    "decimal commas": SEMICOLONS,
    "sep line": "sep=;\n" + SEMICOLONS,
    "quoted decimal commas": with_values(
        '"211,095"', '"64,3755"', '"83,0025"', '"-0,3"'
    ),
    "sexagesimal commas": SEXAGESIMAL.replace(",", ";").replace(".", ","),
    "title": "My stars: RA and Dec,,\nra, dec\n\n" + CLEAN,
    "comments": "# from a survey\n" + CLEAN + "# the end\n",
    "commented header": "# " + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "colons": SEXAGESIMAL,
    "Unicode minus": SEXAGESIMAL.replace("-", "−"),
    "blanks": SEXAGESIMAL.replace(":", " "),
    "letters": with_values("14h04m22.8s", "64d22m31.8s", "83d00m09s", "-0d18m"),
    "symbols": with_values("14h 04.38m", "64°22′31.8″", "83.0025°", "−0° 18′"),
    "VizieR names": with_header("RA_ICRS", "DE_ICRS"),
    "VizieR computed names": with_header("_RAJ2000", "_DEJ2000"),
    "VizieR pairs": "name,_RAJ2000,RAJ2000,DEJ2000\nThubán,211.1,211.095,64.3755\n"
    "Mintaka,83,83.0025,-0.3",
    "upper case": with_header("RA", "DEC"),
    "words": with_header("Right Ascension (J2000)", "Declination [deg]"),
    "hours": with_values(14.073, 64.3755, 5.5335, -0.3, header="RA (h),Dec"),
    "radians": with_values(*np.radians([RA, DEC]).T.flat, header="RArad,DErad"),
    "VizieR TSV": "#\n#Column\tRAJ2000\t(A11)\n\nname\tRAJ2000\tDEJ2000\n"
    ' \t"h:m:s"\t"d:m:s"\n-----\t-----\t-----\n'
    + SEXAGESIMAL.partition("\n")[2].replace(":", " ").replace(",", "\t"),
    "ECSV": ecsv(sample()),
    "ECSV in UTF-16": ecsv(sample()).replace("\n", "\r\n").encode("utf-16"),
    "SkyCoord column": ecsv(
        QTable({"name": NAMES, "c": SkyCoord(RA, DEC, unit="deg").galactic})
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_text_forms(form, transform):
    table = transform(FORMS[form]).table
    assert_clean(table)
    assert table["name"].tolist() == NAMES


@pytest.mark.parametrize("form", ["decimal commas", "Windows-1252", "empty rows"])
def test_same_output_as_the_clean_file(form, transform):
    assert transform(FORMS[form]).out == transform(CLEAN).out
    assert transform(CLEAN.replace("-", "−")).out == transform(CLEAN).out


@pytest.mark.parametrize("source", ["fits", "votable", "parquet", "ascii.ecsv"])
@pytest.mark.parametrize("suffix", ["fits", "vot", "parquet", "ecsv", "csv", "tsv"])
def test_every_format_to_every_format(source, suffix, run):
    table = Table(sample()["ra", "dec"])
    table["id"] = ["007", "#1 x"]
    table["source_id"] = MaskedColumn([4472832130942575872 + 1, 0], mask=[False, True])
    table["count"] = MaskedColumn([0, 999999], mask=[True, False])
    table["mag"] = MaskedColumn([0, 2.23], mask=[True, False], unit="mag", dtype="f4")
    table = table["id", "ra", "dec", "source_id", "count", "mag"]
    table["count"].fill_value = -1
    table.write("input", format=source)
    result = run(
        "transform",
        "input",
        "--to",
        "mean-equatorial",
        "--time",
        "J-2500",
        "-o",
        f"out.{suffix}",
    )
    assert result.status == 0, result.err

    if suffix in ("csv", "tsv"):
        found = Table.read(
            f"out.{suffix}",
            format="ascii.csv",
            delimiter=",\t"[suffix == "tsv"],
            converters={"id": str, "mag": np.float32},
        )
        found["ra_of_date"].unit = u.deg
    else:
        found = Table.read(f"out.{suffix}")
        assert found["mag"].unit == u.mag
    assert_clean(found)
    assert found.colnames == [*table.colnames, "ra_of_date", "dec_of_date"]
    assert list(found["id"]) == ["007", "#1 x"]
    for name in ("source_id", "count", "mag"):
        assert found[name].tolist() == table[name].tolist()


def test_parquet_from_other_programs(run):
    ids = [4472832130942575873, None]
    parquet.write_table(
        pyarrow.table({"id": ids, "name": [None, "é"], "ra": RA, "dec": DEC}),
        "in.parquet",
    )
    table = run(
        "transform", "in.parquet", "--to", "mean-equatorial", "--time", "J-2500"
    ).table
    assert_clean(table)
    assert (table["id"].tolist(), table["name"].tolist()) == (ids, [None, "é"])


def test_votable_in_a_code_page(transform):
    file = io.BytesIO()
    sample().write(file, format="votable")
    content = file.getvalue().decode().replace("utf-8", "windows-1252").encode("cp1252")
    assert transform(content).table["name"].tolist() == NAMES


def test_identifiers_come_out_unchanged(transform):
    columns = {
        "a": ["007", "8"],
        "source_id": ["4472832130942575873", ""],
        "b": ["99999999999999999999", "1"],
        "c": ["12E3", "4"],
        "object_name": ["1.10", "1.1"],
        "d": ["+5", "1_000"],
    }
    rows = zip(
        CLEAN.splitlines(),
        *([name, *cells] for name, cells in columns.items()),
        strict=True,
    )
    table = transform("\n".join(map(",".join, rows))).table
    for name, cells in columns.items():
        assert [
            "" if cell is None else str(cell) for cell in table[name].tolist()
        ] == cells


def test_columns_and_units_by_flag(transform):
    content = with_values(14.073, 64.3755, 5.5335, -0.3, header="x,Y")
    assert_clean(
        transform(content, "--ra", "x", "--dec", "y", "--unit", "x=hour").table
    )


def test_hints_that_degrees_may_be_hours(transform):
    assert "ra=hour" in transform("ra,dec\n1,50\n12,-30\n23,0\n").err


def test_an_empty_position_stays_masked(transform):
    result = transform(CLEAN + "nobody,,10\nnothing,NaN,10\n")
    assert result.table["ra_of_date"].mask.tolist() == [False, False, True, True]
    assert result.table["ra"].mask[2]
    assert "2 of the rows lack a position" in result.err


def test_no_rows(transform):
    result = transform("ra,dec,pmra,pmdec\n")
    assert len(result.table) == 0
    assert "has no rows" in result.err


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("83.0025", "8x"), "Row 2 (line 3), column 'ra', has '8x'"),
        (
            "Title\n\n" + CLEAN.replace("-0.3", "-95"),
            "Row 2 (line 5), column 'dec', has '-95'",
        ),
        (CLEAN.replace("-0.3", "1_0"), "has '1_0'"),
        (SEXAGESIMAL.replace("14:", "211:"), "more than 24 hours"),
        (SEXAGESIMAL.replace(":18:", ":61:"), "below 60"),
        (CLEAN.replace("211.095", '"211,095"'), "decimals or thousands"),
        (SEMICOLONS.replace("211,095", "1.095"), "may mark thousands"),
        (CLEAN.replace(",-0.3", ""), "Line 3 has 2 values, but the header has 3"),
        (CLEAN.replace("-0.3", "-0,3"), "Line 3 has 4 values"),
        (CLEAN.replace("Thubán", '"Thuban'), "Line 2 opens a quote"),
        (CLEAN.replace("name", "ra"), "Two columns are named 'ra'"),
        (
            with_header("RA_ICRS", "dec").replace("name", "RAJ2000"),
            "Choose one with --ra",
        ),
        (with_header("x", "y"), "The columns are 'name', 'x', 'y'"),
        (CLEAN.encode() + b"\xff,1,2\n", "line 4 is not"),
        (ecsv(sample()).replace("83.0025", "oops"), "column 'ra', has 'oops'"),
        (b"SIMPLE  = nonsense", "cannot be read as FITS"),
        (b"PAR1 nonsense", "cannot be read as Parquet"),
        (gzip.compress(CLEAN.encode())[:-12], "damaged"),
        (b"PK\x03\x04", "save it as CSV"),
        ("\n", "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
@pytest.mark.filterwarnings("default")
def test_errors_name_the_cause(content, message, transform, tmp_path):
    result = transform(content, "-o", "out.ecsv")
    assert result.status == 1
    assert message in result.err
    assert [path.name for path in tmp_path.iterdir()] == ["input"]


def test_refuses_too_many_rows(transform):
    for content in (CLEAN, ecsv(sample())):
        assert "Dask recipe" in transform(content, "--max-rows", "1").err
        assert transform(content, "--max-rows", "2").status == 0
