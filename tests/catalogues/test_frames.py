"""The frame, equinox and epoch that a file states."""

import io

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import FK4, FK5, BarycentricMeanEcliptic, FK4NoETerms, SkyCoord
from astropy.io import fits
from astropy.table import Column, Table

import astroprec as ap

from ..helpers import distance_uas
from .samples import B1950, CASES, MOTIONS, STARS, angles, assert_right, csv, written

B1900, B1855 = FK4(equinox="B1900"), FK4(equinox="B1855")


def table_in(frame, **details):
    return Table(
        angles(STARS.transform_to(frame)),
        names=("ra", "dec"),
        units=("deg", "deg"),
        **details,
    )


@pytest.mark.parametrize(
    ("header", "frame"),
    [
        ("RAB1950,DEB1950", "fk4"),
        ("RA1900,DE1900", B1900),
        ("RA(1855),Dec(1855)", B1855),
        ("R.A. (1950.0),Decl. (1950.0)", "fk4"),
        ("ra_b1950_deg,dec_b1950_deg", "fk4"),
        ("B1950 RA,B1950 Dec", "fk4"),
        ("_RAB1950,_DEB1950", "fk4"),
        ("ra_fk4,dec_fk4", "fk4"),
        ("RA (B1950),dec", "fk4"),
        ("RAJ1975,DEJ1975", FK5(equinox="J1975")),
        ("RA (J2026.5),Dec (J2026.5)", FK5(equinox="J2026.5")),
        ("_RA.icrs,_DE.icrs", "icrs"),
        ("RA (ICRS J2016),Dec (ICRS J2016)", "icrs"),
        ("ALPHA_J2000,DELTA_J2000", "icrs"),
        ("l,b", "galactic"),
        ("GLON,GLAT", "galactic"),
        ("ecl_lon,ecl_lat", "barycentricmeanecliptic"),
        ("ELON1950,ELAT1950", BarycentricMeanEcliptic(equinox="B1950")),
    ],
)
def test_in_the_names(header, frame, read):
    catalogue = read(csv(header, *angles(STARS.transform_to(frame))))
    assert_right(catalogue.coord, 0.001)
    assert not catalogue.guesses


@pytest.mark.parametrize(
    ("keywords", "frame"),
    [
        ({"EPOCH": 1950.0}, FK4()),
        ({"EQUINOX": 1900}, B1900),
        ({"RADESYS": "FK4"}, FK4()),
        ({"EQUINOX": 2000.0}, FK5()),
        ({"RADESYS": "FK5"}, FK5()),
        ({"EQUINOX": "B1950"}, FK4()),
        ({"RADESYS": "FK5", "EQUINOX": 1975.0}, FK5(equinox="J1975")),
        ({"EQUINOX": 1990.0}, FK5(equinox="J1990")),
        ({"RADECSYS": "FK4-NO-E"}, FK4NoETerms()),
        ({"EQUINOX": 1950.0, "EPOCH": 1983.5}, FK4(obstime="J1983.5")),
        ({"RADESYS": "ICRS", "EPOCH": 2016.0}, "icrs"),
    ],
    ids=str,
)
@pytest.mark.parametrize("hdu", [0, 1])
def test_in_a_fits_header(keywords, frame, hdu, read):
    hdus = fits.HDUList([fits.PrimaryHDU(), fits.table_to_hdu(table_in(frame))])
    hdus[hdu].header.update(keywords)
    hdus.writeto(file := io.BytesIO())
    assert_right(read(file.getvalue()).coord, 0.001)


@pytest.mark.parametrize("kind", ["ascii.ecsv", "ascii.mrt", "votable"])
@pytest.mark.parametrize(
    ("description", "frame"),
    [
        ("Right ascension (B1950)", "fk4"),
        ("Position for equinox 1900.0 (Smith 1995)", B1900),
        ("Position (FK4) Equinox=B1950, Epoch=J1983.5", FK4(obstime="J1983.5")),
        ("Position (ICRS) at Ep=2016.0", "icrs"),
        ("Position from Smith (1995)", "icrs"),
    ],
)
def test_in_a_description(kind, description, frame, read):
    table = table_in(frame, descriptions=[description] * 2)
    assert_right(read(written(table, kind)).coord, 0.001)


def test_in_ipac_keywords_and_comment_lines(read):
    table = table_in("fk4", meta={"keywords": {"EQUINOX": {"value": "B1950"}}})
    assert_right(read(written(table, "ascii.ipac")).coord)
    rows = csv("ra,dec", *angles(B1950))
    assert_right(read("# equinox = 1950\n" + rows).coord)
    titled = read("Bright stars, B1950\n" + rows)
    assert_right(titled.coord)
    assert "above the table" in titled.guesses


def test_coosys_gives_the_epoch_and_ucds_the_columns(read):
    text = (
        (CASES / "fk4_coosys.vot")
        .read_text(encoding="utf-8")
        .replace('"RA"', '"x"')
        .replace('"DE"', '"y"')
    )
    assert_right(read(text).coord)
    assert_right(read(text.replace(' ref="sys"', "")).coord)
    assert (
        read(text.replace('equinox="B1950"', 'epoch="J1983.5"')).coord.obstime.jyear
        == 1983.5
    )
    with pytest.raises(ValueError, match=r"apparent.*`frame=`"):
        read(text.replace("eq_FK4", "geo_app"))


@pytest.mark.parametrize("name", ["equinox", "Epoch"])
def test_each_rows_equinox_with_motions(name, read):
    frames = [FK5(), FK4(), B1900, FK4()]
    places = np.array(
        [angles(star.transform_to(f)) for star, f in zip(STARS, frames, strict=True)]
    )
    text = csv(
        f"ra,dec,pmra,pmdec,{name}", *places.T, *MOTIONS, [2000, 1950, 1900, 1950.0]
    )
    coord = read(text, epoch="B1950").coord
    assert_right(coord, 0.3)
    motion = dict(
        zip(("pm_ra_cosdec", "pm_dec"), MOTIONS[:, 1] * u.mas / u.yr, strict=True)
    )
    alone = SkyCoord(*places[1] * u.deg, frame="fk4", **motion)
    assert (
        distance_uas(
            ap.propagate(coord, "J-2000")[1], ap.propagate(alone, "J-2000").icrs
        )
        < 1e4
    )
    with pytest.raises(ValueError, match=r"Row 3.*an equinox is a year"):
        read(text.replace(name, "equinox").replace("1900", "soon"))


def test_an_ancient_equinox_gets_a_long_term_model(read):
    frame = ap.MeanEquatorial(equinox="J137", precession="Vondrak2011")
    assert_right(
        read(
            csv("ra,dec,equinox", *angles(STARS.transform_to(frame)), [137] * 4)
        ).coord,
        0.001,
    )


def test_of_several_pairs_the_j2000_one_is_taken(read):
    columns = *angles(B1950), *angles(STARS.galactic), *angles(STARS)
    for old in ("RA1950,DE1950", "ra,dec"):
        catalogue = read(csv(f"{old},GLON,GLAT,RAJ2000,DEJ2000", *columns))
        assert distance_uas(catalogue.coord, STARS) < 1
        assert any(
            "RAJ2000, DEJ2000 (J2000), and not" in note for note in catalogue.notes
        )
    text = csv("RA1950,DE1950,GLON,GLAT,RAJ2000,DEJ2000", *columns)
    for overrides, name in [
        ({"ra": "RA1950"}, "fk4"),
        ({"frame": "fk4"}, "fk4"),
        ({"frame": "galactic"}, "galactic"),
        ({"dec": "GLAT"}, "galactic"),
    ]:
        catalogue = read(text, **overrides)
        assert (catalogue.coord.frame.name, catalogue.guesses) == (name, "")
        assert_right(catalogue.coord)


def test_a_flag_overrides_the_file_and_says_so(read):
    catalogue = read(CASES / "fk4_header.fits", frame="icrs")
    assert distance_uas(catalogue.coord, B1950) < 1e4
    assert "though the file says fk4 at B1950" in catalogue.guesses
    assert (
        read(CASES / "fk4_header.fits", equinox="B1900").coord.equinox == B1900.equinox
    )
    plain = csv("ra,dec", *angles(STARS.transform_to(B1900)))
    for overrides in ({"frame": "fk4", "equinox": 1900}, {"frame": B1900}):
        assert_right(read(plain, **overrides).coord)
    with pytest.raises(TypeError, match="nearest is 'equinox'"):
        read(plain, equinx="B1900")


def test_names_override_the_header_and_say_so(read):
    table = table_in("icrs", meta={"EQUINOX": 1950.0})
    table.rename_columns(["ra", "dec"], ["RAJ2000", "DEJ2000"])
    catalogue = read(written(table, "fits"))
    assert_right(catalogue.coord)
    assert "both J2000 and FK4 1950" in catalogue.guesses


def test_an_unknown_distance_does_not_lose_a_star_in_fk4(read):
    table = table_in("fk4", meta={"EQUINOX": 1950.0})
    table["plx"] = Column([379, -1, np.nan, 4], unit="mas")
    assert_right(read(written(table, "fits")).coord)


def test_a_column_of_frames(read):
    frames = ["fk4", "icrs", "fk5", "fk4"]
    places = np.array(
        [angles(s.transform_to(f)) for s, f in zip(STARS, frames, strict=True)]
    ).T
    assert_right(read(csv("ra,dec,frame", *places, frames)).coord)
    years = [1950, "", 2000, 1950]
    assert_right(read(csv("ra,dec,frame,equinox", *places, frames, years)).coord)


def test_an_objects_name_is_no_equinox(read):
    assert_right(read("# Near PSR B1937+21\n" + csv("ra,dec", *angles(STARS))).coord)


def test_the_equinox_in_a_list_without_a_header(read):
    lines = [f"x {text} B1950" for text in B1950.to_string("hmsdms", sep=":")]
    assert_right(read("\n".join(lines)).coord)
