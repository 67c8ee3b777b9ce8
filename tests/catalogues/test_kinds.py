"""Each rule of the reader, on many spellings of what it is for."""

import astropy.units as u
import numpy as np
import pytest
from astropy.table import Table

from .samples import (
    B1950,
    CDS_README,
    CDS_ROWS,
    MOTIONS,
    STARS,
    angles,
    assert_right,
    csv,
    written,
)
from .test_formats import workbook

OLD_ROWS = csv("ra,dec", *angles(B1950))
ROWS = csv("name,ra,dec", "abcd", *angles(STARS))


def below_header(text, line):
    return text.replace("\n", f"\n{line}\n", 1)


@pytest.mark.parametrize(
    "line",
    [
        "# Positions are B1950",
        "# B1950-based coordinates",
        "! equinox 1950.0",
        "% coordinates for the equinox of 1950",
        "// FK4",
        "* Epoch 1950",
        "; EQUINOX = 1950.0 / of the positions",
        "# coordsys: fk4",
        "# Coordinate system = FK4",
        "EQUINOX 1950",
        "format=spherical\ncoordmode = B1950",
        "# coordinates: 1950",
        "# 2000 stars, with positions for 1950",
        "# Source: Smith 2000, ApJ 500, 1\n# Equinox: 1950",
        "# Made 2000-03-01 from Smith et al. (1975)\n# RA and Dec (1950)",
    ],
)
def test_a_frame_on_any_line_above_the_rows(read, line):
    for text in (
        f"{line}\n{OLD_ROWS}",
        below_header(OLD_ROWS, line),
        below_header(OLD_ROWS, line).replace(",", "\t"),
        below_header("# " + OLD_ROWS.replace(",", " "), line),
        line + "\n" + OLD_ROWS.partition("\n")[2],
    ):
        assert_right(read(text).coord)


@pytest.mark.parametrize("kind", ["ascii.ecsv", "ascii.ipac", "fits", "votable"])
def test_a_frame_in_the_comments_of_other_formats(read, kind):
    said = "Positions for B1950"
    meta = {"description": said} if kind == "votable" else {"comments": [said]}
    table = Table(angles(B1950), names=("ra", "dec"), meta=meta)
    assert_right(read(written(table, kind)).coord)


def test_a_title_holds_beside_galactic_columns(read):
    text = csv("ra,dec,l,b", *angles(B1950), *angles(STARS.galactic))
    assert_right(read("# B1950\n" + text).coord)


def test_galactic_columns_without_a_header(read):
    rows = csv("", *angles(STARS.galactic))
    for line in ("# Galactic coordinates", "coordmode = GALACTIC"):
        assert_right(read(line + rows).coord)


@pytest.mark.parametrize(
    "line",
    [
        "# Galactic clusters, by apparent magnitude",
        "# made on 1975-03-01",
        "# 3 March 1975",
        "* 1975 Feb 12 - first list",
        "# from Smith et al. 1975",
        "# Galactic coordinates are left out",
        "# J2K",
        "# 1950 stars near NGC 1975, at 1800 MHz",
    ],
)
def test_what_states_no_other_frame(read, line):
    catalogue = read(below_header(ROWS, line))
    assert_right(catalogue.coord)
    assert not catalogue.guesses


def test_doubtful_statements_are_loud(read):
    assert "besides J2000" in read("# J2000, from B1950\n" + ROWS).guesses
    for text in (
        "# Apparent places\n" + ROWS,
        ROWS.replace("ra,dec", "ra_app,dec_app"),
    ):
        with pytest.raises(ValueError, match=r"apparent.*`frame=`"):
            read(text)


@pytest.mark.parametrize(
    "heading",
    [
        "Byte-per-byte Description of file: old.dat",
        "Byte by byte description of files: one.dat, old.dat",
        "  BYTE-BY-BYTE DESCRIPTION OF FILE old.dat",
        "Byte-by-byte Description of: o*.dat",
    ],
)
@pytest.mark.parametrize("name", ["ReadMe", "README.txt"])
def test_a_readme(read, tmp_path, heading, name):
    text = CDS_README.replace("Byte-per-byte Description of file: old.dat", heading)
    # The equinox is only in the title.
    text = text.replace(" (1950)", "").replace("stars", "stars for B1950")
    (tmp_path / name).write_text(text, "ascii")
    path = tmp_path / "old.dat"
    path.write_text(CDS_ROWS, "ascii")
    assert read(path).coord.icrs.ra.deg[0] == pytest.approx(101.28370, abs=1e-5)


def test_a_readme_that_is_not_understood_is_named(read, tmp_path):
    (tmp_path / "ReadMe").write_text("input: the columns are for 1950", "ascii")
    assert "ReadMe is not used" in read(ROWS).guesses
    with pytest.raises(ValueError, match=r"(?s)no header.*ReadMe is not used"):
        read(CDS_ROWS)
    (tmp_path / "ReadMe").write_text("About something else", "ascii")
    assert not read(ROWS).guesses


@pytest.mark.parametrize(
    "header",
    [
        "RA_J2K,DEC_J2K",
        "ra2k,dec2k",
        "target_ra,target_dec",
        "raMean,decMean",
        "RAmdeg,DEmdeg",
        "RA_TARG,DEC_TARG",
        "2MASS RA,2MASS Dec",
        "ra_gaia_deg,dec_gaia_deg",
        "RA in degrees,Dec in degrees",
        "α,δ",
        "Star Right Ascension,Star Declination",
    ],
)
def test_a_name_is_matched_by_its_words(read, header):
    assert_right(read(csv(header, *angles(STARS))).coord)


def test_words_give_the_unit_the_frame_and_the_partners(read):
    hours = STARS.ra.hour, STARS.dec.deg
    assert_right(read(csv("obj_ra_hours,obj_dec_deg", *hours)).coord)
    for header in ("RA50,DEC50", "src_ra_b1950,src_dec_b1950"):
        assert_right(read(csv(header, *angles(B1950))).coord)
    text = csv("obj_ra,obj_dec,obj_equinox", *angles(B1950), ["B1950"] * 4)
    assert_right(read(text).coord)
    assert "the meaning of 'obj' is not known" in read(text).guesses


@pytest.mark.parametrize(
    "names",
    [
        "ra_err,dec_err",
        "e_RA,e_DE",
        "dRA,dDec",
        "delta_ra,delta_dec",
        "ra_offset,dec_offset",
        "ra_mas,dec_mas",
        "EpRA,EpDE",
        "ra_dec_corr,dec_pmra_corr",
        "host_ra,field_dec",
    ],
)
def test_what_is_only_about_a_position(read, names):
    with pytest.raises(ValueError, match="no columns that astroprec knows"):
        read(csv(names, *angles(STARS)))


@pytest.mark.parametrize("others", ["host_ra,host_dec", "RA_app,Dec_app"])
def test_plain_names_come_first(read, others):
    catalogue = read(csv(f"{others},ra,dec", *angles(B1950), *angles(STARS)))
    assert_right(catalogue.coord)
    assert not catalogue.guesses


@pytest.mark.parametrize(
    "names",
    [
        "k2_pmra,k2_pmdec",
        "pmRA_gaia,pmDE_gaia",
        "GAIA_PM_RA,GAIA_PM_DEC",
        "Proper motion in RA,Proper motion in Dec",
        "μα*,μδ",
        "mu_alpha,mu_delta",
    ],
)
def test_motions_by_their_words(read, names):
    text = csv(f"ra,dec,{names},pmRA:RA,pmDE:pmRA", *angles(STARS), *MOTIONS, *MOTIONS)
    catalogue = read(text, epoch=2000)
    assert u.allclose(catalogue.coord.proper_motion, MOTIONS * u.mas / u.yr)
    assert not catalogue.guesses


@pytest.mark.parametrize("cell", ["D", "<0.5", "1.2:", "12+-3", "inf", "?"])
@pytest.mark.parametrize("column", ["plx", "pmra", "rv"])
def test_a_bad_cell_that_the_position_does_not_need(read, column, cell):
    table = Table([*angles(STARS), *MOTIONS], names=("ra", "dec", "pmra", "pmdec"))
    table["plx"] = table["rv"] = 20.5
    table[column] = [77.5, 40.5, 50.5, 60.5]
    for kind in ("ascii.csv", "ascii.ecsv", "ascii.mrt"):
        if kind == "ascii.mrt" and len(cell) > 4:
            continue
        start, _, end = written(table, kind).rpartition("77.5")
        filled = cell.rjust(4) if kind == "ascii.mrt" else cell
        catalogue = read(start + filled + end, epoch=2000)
        assert_right(catalogue.coord)
        assert "Row 1" in catalogue.guesses
        assert f"cells of {column} count as empty" in catalogue.guesses
        values = {
            "plx": catalogue.coord.data.distance,
            "pmra": catalogue.coord.pm_ra_cosdec,
            "rv": catalogue.coord.radial_velocity,
        }[column]
        filled = values.filled(np.nan) if hasattr(values, "filled") else values
        assert np.isnan(filled).tolist() == [True, False, False, False]


@pytest.mark.parametrize("delimiter", [",", "\t", " ", "|"])
@pytest.mark.parametrize(
    "between",
    [
        "name,ra,dec",
        "\ufeffname,ra,dec",
        "\nWinter,,\nname,ra,dec",
        "name,ra,dec\nWinter,,",
        "Winter stars",
        "Winter stars\nname,ra,dec\n----,--,---",
        "! checked on 3 nights",
    ],
)
def test_headings_between_the_rows(read, delimiter, between):
    catalogue = read(ROWS.replace("\nc,", f"\n{between}\nc,").replace(",", delimiter))
    assert_right(catalogue.coord)
    assert catalogue.table["ra"].dtype.kind == "f"
    assert "heading" in str(catalogue.notes) or between[0] == "!"


def test_a_repeated_header_with_units_in_a_workbook(read, tmp_path):
    head = [["name", "ra", "dec"], [None, "deg", "deg"]]
    rows = list(zip("abcd", *angles(STARS), strict=True))
    sheet = [*head, *rows[:2], ["Summer"], *head, *rows[2:]]
    catalogue = read(workbook(tmp_path / "a.xlsx", stars=sheet))
    assert_right(catalogue.coord)
    assert catalogue.notes[0].startswith("3 rows repeat the header or are headings")


def test_what_could_be_data_is_kept(read):
    text = ROWS.replace("\nb,", "\nlost,,\n* alf CMa,,\n* 58 Ori,").replace(
        "\nd,", "\n!d,"
    )
    catalogue = read(text.replace("\n!d,", "\nname,ra,dec\n!d,"))
    assert catalogue.coord.mask.tolist() == [False, True, True, False, False, False]
    with pytest.raises(ValueError, match="has 'dec'"):
        read(ROWS.replace("\nc,", "\nname,dec,ra\nc,"))


@pytest.mark.parametrize("mark", ["*", "**", "!", "%", ";", "//", "--", "\\"])
def test_comment_marks(read, mark):
    rows = [f"x {text}" for text in STARS.to_string("hmsdms", sep=" ")]
    remarks = [f"{mark} 2001 Feb 12 - first list", f"{mark} 12 Mar 2002, 2 stars more"]
    assert_right(read("\n".join([*remarks, *rows[:2], *remarks, *rows[2:]])).coord)
    assert_right(read(f"{mark} " + ROWS.replace(",", " ")).coord)
    # With a position, the line is a row.
    assert_right(read("\n".join(f"{mark} {row}" for row in rows)).coord)


@pytest.mark.parametrize(
    ("header", "south", "north"),
    [
        ("dec", "S16 43", "N38 47"),
        ("dec", "s 16:43:00", "n 38:47:00"),
        ("dec", "16 43 00 S", "38 47 00 N"),
        ("dec", "16:43:00S", "38:47:00N"),
        ("dec", "16°43′S", "38°47′N"),
        ("dec", "16.7166667S", "38.7833333N"),
        ("dec", "16d43m00S", "38d47m00N"),
        ("dec,hemisphere", "16 43,S", "38 47,N"),
        ("dec", "16d43m00s S", "38d47m00s"),
        ("dec_deg,dec_min", "16S,43", "38N,47"),
        ("N/S,dec_deg,dec_min", "S,16,43", "N,38,47"),
        ("Dec,Dec NS", "16 43,S", "38 47,N"),
    ],
)
def test_compass_letters(read, header, south, north):
    coord = read(f"ra,{header}\n101.2,{south}\n279.2,{north}\n").coord
    assert coord.dec.deg == pytest.approx([-16 - 43 / 60, 38 + 47 / 60])


@pytest.mark.parametrize("text", ["16d43m00s", "16D43M00S", "16:43:00s", "16d 43m 0 s"])
def test_the_mark_of_seconds_is_not_south(read, text):
    assert read(f"ra,dec\n101.2,{text}\n").coord.dec.deg == pytest.approx(16 + 43 / 60)
    with pytest.raises(ValueError, match="Row 2"):
        read(f"ra,dec\n101.2,{text}\n101.2,{text[:-1]}{'Nn'[text.islower()]}\n")


@pytest.mark.parametrize(
    "row", ["x 06 45 08.9 {}16 43 00", "x,06:45:08,{}16:43:00", "06:45:08,16:43:00,{}"]
)
def test_compass_letters_without_a_header(read, row):
    coord = read("\n".join(map(row.format, "SN"))).coord
    assert coord.dec.deg == pytest.approx([-16 - 43 / 60, 16 + 43 / 60])


@pytest.mark.parametrize("line", [",B1950,B1950", ",(1950),(1950.0)"])
def test_an_equinox_under_each_name(read, line):
    rows = csv("name,ra,dec", "abcd", *angles(B1950))
    assert_right(read(below_header(rows, line)).coord)


def test_an_unusual_equinox_in_prose(read):
    assert read("# Places for 1860.0\n" + ROWS).coord.equinox.byear == pytest.approx(
        1860
    )
    with pytest.raises(ValueError, match=r"equinox of date.*`frame=`"):
        read("# Mean equinox of date\n" + ROWS)


@pytest.mark.parametrize("marks", ["SN", "sn", "-+", ("South", "North")])
@pytest.mark.parametrize("row", ["101.2,{},16 43", "101.2,16 43,{}"])
def test_a_column_of_signs_with_any_name(read, marks, row):
    header = row.format("x").replace("101.2", "ra").replace("16 43", "dec")
    catalogue = read("\n".join([header, *map(row.format, marks)]))
    assert catalogue.coord.dec.deg == pytest.approx([-16 - 43 / 60, 16 + 43 / 60])
    assert "x is taken for the sign" in catalogue.guesses


def test_what_may_be_a_column_of_signs_is_named(read):
    text = "ra,dec,x\n101.2,16.5,S\n95.9,52.5,S\n"
    assert "add `dec=['x', 'dec']`" in read(text).guesses
    assert read(text, dec=["x", "dec"]).coord.dec.deg.tolist() == [-16.5, -52.5]


@pytest.mark.parametrize("cell", ["-1,093.4", "-1.093,4", "-1\xa0093,4"])
def test_a_number_with_both_marks(read, cell):
    coord = read(f"ra;dec;pmra;pmdec\n214;19;{cell};-2000\n", epoch=2000).coord
    assert coord.pm_ra_cosdec.value == pytest.approx([-1093.4])
