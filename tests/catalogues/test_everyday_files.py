"""Whole files in the shapes that observers keep, from the text to the command's output.

The expected places are SIMBAD's, or astropy's for an old equinox.
"""

import re
import shlex

import pytest

from .samples import CDS_README, CDS_ROWS
from .test_formats import workbook

SIRIUS_TO_A_MINUTE = 101.275, -16.71667


def first_place(result):
    assert len(result.table) == 2
    return result.table["ra_icrs"][0], result.table["dec_icrs"][0]


@pytest.mark.parametrize(
    ("lines", "place"),
    [
        pytest.param(
            [
                "# RA, Dec, Corner",
                "# RA in hours, for B1875",
                "",
                "22.5,+34.5,NE",
                "3.25,-8.5,SW",
            ],
            (338.92114, 35.14633),
            id="an equinox in a comment below the header",
        ),
        pytest.param(
            [
                "coordmode=B1950",
                "head = name ra dec",
                "delOri 05:29:27.03 -00:20:04.5",
                "alfTau 04:33:02.90 +16:24:37.0",
            ],
            (83.00168, -0.29911),
            id="a header after a keyword",
        ),
        pytest.param(
            ["Star,RA J2K,DecJ2K", "alf CMa,06 45.1,-16 43", "alf Tau,04 35.9,+16 31"],
            SIRIUS_TO_A_MINUTE,
            id="J2K in the names",
        ),
        pytest.param(
            ["ra,dec,Parallax", "101.28716,-16.71612,379", "68.98016,16.50930,D"],
            (101.28716, -16.71612),
            id="a letter for a parallax",
        ),
        pytest.param(
            [
                "* Calibrators",
                "* 1998 Jan 5 - begun",
                "* 2004 Jun 17 - one more was added",
                "alfCMa  06 45 08.917 - 16 42 58.02 RJ the brightest of all",
                "alfTau  04 35 55.239 + 16 30 33.49 RJ red",
            ],
            (101.28715, -16.71612),
            id="comments after an asterisk",
        ),
        pytest.param(
            ["RA Hr,RA Min,Dec Deg,Dec Min", "6,45.1,s16,43", "4,35.9,n16,31"],
            SIRIUS_TO_A_MINUTE,
            id="n and s before the degrees",
        ),
    ],
)
def test_the_place(run, tmp_path, lines, place):
    (tmp_path / "a.txt").write_text("\n".join(lines), "ascii")
    result = run("transform", "a.txt", "--to", "icrs")
    assert first_place(result) == pytest.approx(place, abs=2e-5)


def test_a_byte_per_byte_description(run, tmp_path):
    (tmp_path / "ReadMe").write_text(CDS_README, "ascii")
    (tmp_path / "old.dat").write_text(CDS_ROWS, "ascii")
    result = run("transform", "old.dat", "--to", "icrs")
    assert first_place(result) == pytest.approx((101.28370, -16.70314), abs=2e-5)


def test_a_workbook_in_sections(run, tmp_path):
    header = ["Object", "RA 2000", "Dec 2000"]
    rows = [["To observe"], [], header, ["January"], ["alf CMa", "06 45.1", "-16 43"]]
    rows += [[], header, ["December"], ["alf Tau", "04 35.9", "+16 31"]]
    result = run("transform", workbook(tmp_path / "a.xlsx", list=rows), "--to", "icrs")
    assert first_place(result) == pytest.approx(SIRIUS_TO_A_MINUTE, abs=2e-5)
    assert "3 rows repeat the header or are headings" in result.err


def test_a_guess_is_a_warning(transform):
    said = transform("ra,dec,plx\n101.3,-16.7,379\n69.0,16.5,D\n").err
    assert "warning: Row 2 (line 3), column 'plx', has 'D'" in said
    assert said.count("warning") == 1


def test_the_hint_of_motions_in_seconds_is_right(transform):
    text = "RA,Dec,pmRA,pmDec\n17 57 48.50,+04 41 36.1,-0.0537,+10.36\n"
    hint = re.search("for s/yr, add (.*)", transform(text, "--epoch", "J2000").err)[1]
    (barnard,) = transform(text, "--epoch", "J2000", *shlex.split(hint)).table
    found = [barnard["ra_of_date"], barnard["dec_of_date"]]
    assert found == pytest.approx([211.859, 3.867], abs=1e-3)


def test_the_note_on_a_file_with_no_header_is_true(transform):
    words = "--pmra", "3", "--pmdec", "4", "--epoch", "J2000"
    said = transform("213.9153,19.1824,-1093,-2000\n", *words).err
    assert "columns: col1, col2, col3, col4" in said
    assert "no motion" not in said
