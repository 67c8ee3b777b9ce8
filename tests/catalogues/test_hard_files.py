"""Files in the shapes of classic catalogues, which tempt a reader to guess wrongly."""

import bz2
import gzip
import lzma
from pathlib import Path

import astropy.units as u
import pytest
from astropy.coordinates import SkyCoord
from astropy.table import QTable, Table

import astroprec as ap

FILES = Path(__file__).parents[1] / "data/hard-catalogues"


def assert_first_row(catalogue, ra, dec, within):
    assert len(catalogue) == 3
    first = catalogue.coord.icrs[0]
    assert [first.ra.deg, first.dec.deg] == pytest.approx([ra, dec], abs=within)


@pytest.mark.parametrize(
    ("name", "ra", "dec", "within"),
    [
        ("bars_first_row_lost.dat", 101.28854, -16.71314, 1e-5),
        ("bars_row_as_header.dat", 101.28854, -16.71314, 1e-5),
        ("keck_1950.txt", 83.00167, -0.29911, 1e-5),
        ("hours_with_string.csv", 330.75, 18.9, 1e-9),
        ("cds_two_positions/stars.dat", 101.288561, -16.713151, 1e-6),
        ("cds_array_format/stars.dat", 101.28721, -16.71611, 1e-5),
        ("sextractor.cat", 265.1445, 68.7507, 1e-9),
        ("swiss_split.txt", 101.28715, -16.71612, 1e-5),
    ],
)
def test_the_position(read, name, ra, dec, within):
    assert_first_row(read(FILES / name), ra, dec, within)


def test_motions_with_their_name_last(read):
    catalogue = read(FILES / "pm_suffix.json", unit={"RA PM": '"/yr', "DEC PM": '"/yr'})
    assert catalogue.coord.pm_dec[0].to_value("mas/yr") == pytest.approx(-2000, abs=5)
    assert "for arcsec/yr, add `unit=" in read(FILES / "pm_suffix.json").guesses


def test_a_header_after_a_hash(read):
    coord = read(FILES / "pulsar_hash_header.txt").coord
    assert u.allclose(coord.proper_motion[:, 0], [17, -9.5] * u.mas / u.yr)


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("radians_noheader.dat", "unit is not clear.*'col5': 'rad', 'col6': 'rad'"),
        ("xephem.edb", "XEphem database"),
        ("icrf_layout.txt", "header takes several lines"),
        ("old_ecliptic.dat", "(?s)no header.*`frame=`.*col4 col5.*60 +10"),
        ("sixty_minutes_noheader.csv", "Row 2.*'-71:60'"),
    ],
)
def test_the_refusal(read, name, reason):
    with pytest.raises(ValueError, match=reason):
        read(FILES / name)


def test_the_advice_of_the_refusals_works(read):
    units = {"col5": "rad", "col6": "rad"}
    radians = read(FILES / "radians_noheader.dat", ra="col5", dec="col6", unit=units)
    assert_first_row(radians, 101.28721, -16.71611, 1e-5)

    rows = (FILES / "icrf_layout.txt").read_bytes().splitlines()[-3:]
    assert_first_row(read(b"\n".join(rows)), 15, -30, 1e-12)

    keywords = {"frame": "mean-ecliptic", "equinox": "AD 137"}
    old = read(FILES / "old_ecliptic.dat", ra=[4, 5], dec=[6, 7], **keywords).coord
    assert old.lon.deg == pytest.approx([60 + 10 / 60, 62.5, 177])
    assert old.lat.deg == pytest.approx([66, 70, -31.5])


def test_split_columns_in_the_command(run):
    words = "--ra", "4,5,6", "--dec", "7,8,9", "--to", "icrs", "--time", "J2000"
    table = run("transform", FILES / "swiss_split.txt", *words).table
    found = [table["ra_icrs"][0], table["dec_icrs"][0]]
    assert found == pytest.approx([101.28715, -16.71612], abs=1e-5)


@pytest.mark.parametrize(
    "names",
    [
        ("pm_x", "pm_y"),
        ("pmra_uas", "pmdec_uas"),
        ("PMA", "PMD"),
        ("a_pmra", "b_pmdec"),
    ],
)
def test_what_looks_like_a_motion_is_named(read, names):
    catalogue = read(f"ra,dec,{','.join(names)}\n213.9,19.18,-1093,-2000\n")
    assert all(name in catalogue.guesses for name in names)


def test_a_motion_is_known_by_its_unit(read):
    table = QTable({"ra": [213.9] * u.deg, "dec": [19.18] * u.deg})
    table["drift"] = [2.3] * u.arcsec / u.yr
    assert "'drift' may be proper motions" in read(table).guesses


def test_a_table_is_read_and_not_changed():
    table = Table({"RA": ["06 45 08.9"], "DEC": ["-16 42 58"]}, meta={"a": 1})
    found = ap.read_catalogue(table).coord
    assert found.separation(SkyCoord("06h45m08.9s -16d42m58s")) < 1 * u.uas
    assert table.colnames == ["RA", "DEC"]
    assert table.meta == {"a": 1}
    assert table["RA"].unit is None


def test_columns_are_counted_from_1_whatever_their_names():
    table = Table(rows=[(7, 101.5, 16.25, 3.5)])
    assert table.colnames[0] == "col0"
    coord = ap.read_catalogue(table, ra=2, dec=3).coord
    assert (coord.ra.deg, coord.dec.deg) == ([101.5], [16.25])


@pytest.mark.parametrize("level", range(1, 10))
def test_every_level_of_packing(read, level):
    text = b"ra,dec\n101.5,-16.25\n"
    for packed in (
        bz2.compress(text, level),
        gzip.compress(text, level),
        lzma.compress(text, preset=min(level, 6)),
    ):
        assert read(packed).coord.dec.deg == [-16.25]


def test_deep_json(read):
    with pytest.raises(ValueError, match="nested too deeply"):
        read("[" * 200_000 + "]" * 200_000)


@pytest.mark.filterwarnings("default:Text that a spreadsheet")
def test_formulas_stay_text_in_csv(run):
    cells = ["+A1", "-1+2", "-16:42:58", "+12.5", "-1e-3"]
    rows = [f"101.5,-16.25,{cell}" for cell in cells]
    Path("in.csv").write_text("\n".join(["ra,dec,note", *rows]), encoding="utf-8")
    words = "--to", "icrs", "--time", "J2000", "--format", "csv"
    lines = run("transform", "in.csv", *words).out.splitlines()[1:]
    assert [line.split(",")[2] for line in lines] == ["'+A1", "'-1+2", *cells[2:]]
