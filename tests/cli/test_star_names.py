"""Lists of the names of bright stars, in ``transform`` and in ``date``."""

import re

import pytest

# Spica, Antares and Alcyone at J2000, as SIMBAD gives them
RA = [201.29825, 247.35192, 56.87115]
DEC = [-11.16132, -26.43200, 24.10514]
AT_J2000 = {"to": "icrs", "time": "J2000"}


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("name\nSpica\nAntares\nAlcyone\n", ""),
        ("Tonight\nSeen from home\n\nname\nSpica\nAntares\nAlcyone\n", ""),
        ("Spica, Antares, Alcyone\n", ""),
        ("Spica\nAntares\nAlcyone\n", ""),
        ("# Mine\nalpha Vir\n\n21 Sco\n25 eta Tau\n", ""),
        ("HIP 65474\nHIP 80763\nHR 1165\n", ""),
        ("Star;Remark\nSpica;blue\nAntares;red\nAlcyone;\n", ""),
        ("star,vmag\nSpica,1.0\nAntares,1.1\nAlcyone,2.9\n", ""),
        ("HR\n5056\n6134\n1165\n", ""),
        ("5056\n6134\n1165\n", "--numbers hr"),
        ("name,x,y\nSpica,1,2\nAntares,3,4\nAlcyone,5,6\n", "--name name"),
    ],
)
def test_a_list_of_names(transform, text, flags):
    table = transform(text, *flags.split(), **AT_J2000).table
    assert list(table["ra_icrs"]) == pytest.approx(RA, abs=2e-5)
    assert list(table["dec_icrs"]) == pytest.approx(DEC, abs=2e-5)


def test_an_unknown_name_keeps_its_row(transform):
    result = transform("name\nSpica\nNemesis\nAlcyone\n", **AT_J2000)
    assert result.table["ra_icrs"].mask.tolist() == [False, True, False]
    assert "row 2" in result.err


def test_one_name(transform):
    (row,) = transform("Spica\n", **AT_J2000).table
    assert row["ra_icrs"] == pytest.approx(RA[0], abs=2e-5)


def test_a_marked_name_is_not_lost_in_silence(transform):
    assert len(transform("name\n**Spica**\nAntares\n", **AT_J2000).table) == 2
    said = transform("* Spica\nAntares\nAlcyone\n", **AT_J2000).err
    assert "'* Spica' is taken for a comment" in said


def test_numbers_are_never_passed_over_unasked(transform):
    assert transform("name,ra,dec\nSpica,30,40\n", **AT_J2000).table["ra_icrs"] == 30
    result = transform("name,x,y\nSpica,30,40\n", **AT_J2000)
    assert result.status == 1
    assert "add --name name" in result.err


def test_hr_numbers_and_joined_designations(run, tmp_path):
    # Ptolemy's longitudes, in degrees and minutes
    rows = "177,0,5340,16 alp Boo", "176,40,5056,67 alp Vir", "122,30,3982,32 alp Leo"
    (tmp_path / "a.csv").write_text("\n".join(rows), "ascii")
    words = "date", "a.csv", "--lon", "1,2"
    assert "add --numbers HR" in run(*words, "--name", "3").err
    by_number = run(*words, "--name", "3", "--numbers", "HR").out.splitlines()
    assert by_number[1].startswith("3 stars")
    assert run(*words, "--name", "4").out.splitlines()[:2] == by_number[:2]


def test_a_close_fit_shows_its_error(run, tmp_path):
    rows = map("{},{:.4f},{:.4f}".format, ("Spica", "Antares", "Alcyone"), RA, DEC)
    (tmp_path / "a.csv").write_text("\n".join(["star,ra,dec", *rows]), "ascii")
    out = run("date", "a.csv").out
    named, year, error = map(
        float, re.search(r"AD (\d+) \((\S+) \S+ (\S+)\)", out).groups()
    )
    assert named == int(year)
    assert 0 < error < 0.01
    assert year == pytest.approx(2000, abs=3 * error)
    assert float(re.search(r"rms of (\S+)", out)[1]) > 0


def test_the_messages_of_date_are_true(run, tmp_path):
    header = "star,lon_deg,lon_min\n"
    (tmp_path / "a.csv").write_text(header + "Spica,176,40\nVega,257,20\n", "ascii")
    assert "lon is read from lon_deg, lon_min" in run("date", "a.csv").err
    (tmp_path / "a.csv").write_text("star,dec\nSpica,0.6\nVega,\nCastor,33", "ascii")
    assert "dec is empty in 1 of the rows" in run("date", "a.csv").err
    (tmp_path / "a.csv").write_text(header, "ascii")
    assert "has a header, but no rows" in run("date", "a.csv").err
