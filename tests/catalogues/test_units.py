"""Units are stated, settled by another column, or said to be a guess."""

import astropy.units as u
import numpy as np
import pytest
from astropy.table import Table

from .samples import B1950, MOTIONS, STARS, angles, assert_right, csv, written

HOURS, DEC = STARS.ra.hour, STARS.dec.deg


@pytest.mark.parametrize(
    ("names", "columns"),
    [
        ("RAdeg", [STARS.ra.deg]),
        ("ra_hms", [STARS.ra.to_string(u.hour, sep=":")]),
        ("GLON,GLAT", angles(STARS.galactic)),
        ("RAB1950,DEB1950", angles(B1950)),
    ],
)
def test_another_column_settles_hours(names, columns, read):
    catalogue = read(csv(f"ra,dec,{names}", HOURS, DEC, *columns))
    assert_right(catalogue.coord)
    assert not catalogue.guesses


def test_otherwise_the_guess_names_the_keyword(read):
    for rows in (slice(None), slice(1)):
        assert (
            "`unit={'ra': 'hour'}`"
            in read(csv("ra,dec", HOURS[rows], DEC[rows])).guesses
        )
    for header, overrides in [
        ("ra,dec", {"unit": {"ra": u.hour}}),
        ("ra,dec", {"unit": "ra=h"}),
        ("RA (decimal hours),dec", {}),
    ]:
        catalogue = read(csv(header, HOURS, DEC), **overrides)
        assert_right(catalogue.coord)
        assert not catalogue.guesses


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("RAh,RAm,RAs,DE-,DEd,DEm,DEs", "5,32,0.6,-,0,18,0"),
        ("ra_h,ra_m,ra_s,dec_d,dec_m,dec_s", "5,32,0.6,-00,18,0"),
        ("ra_h,ra_m,ra_s,dec_d,dec_m,dec_s", "5,32,0.6,0,-18,0"),
        ("RAh,RAm,sign,DEd,DEm", "5,32.01,-,0,18"),
        ("RAd,RAm,RAs,DE-,DEd,DEm", "83,0,9,S,0,18"),
        ("RA2000h,RA2000m,DE2000-,DE2000d,DE2000m", "5,32.01,−,0,18"),
        ("RAh,RAdm (0.1min),DE-,DEd,DEm", "5,320.1,-,0,18"),
        ("RAdeg,DE-,DEdeg", "83.0025,-,0.3"),
    ],
)
def test_split_columns(header, row, read):
    coord = read(f"{header}\n{row}\n").coord
    np.testing.assert_allclose(np.ravel(angles(coord)), [83.0025, -0.3], atol=1e-12)


def test_integer_degrees_cannot_be_minus_zero(read):
    table = Table(rows=[(5, 32, 0, 18)], names=("RAh", "RAm", "DEd", "DEm"))
    assert "no -0" in read(written(table, "fits")).guesses


@pytest.mark.parametrize(
    ("names", "scales", "overrides"),
    [
        ("pmRA (″/yr),pmDE (″/yr)", [1e-3, 1e-3], {}),
        ("pmRA (s/yr),pmDE (arcsec/yr)", [1 / 15000 / np.cos(STARS.dec.rad), 1e-3], {}),
        (
            "pmRA (s/cy),pmDE ('' per century)",
            [1 / 150 / np.cos(STARS.dec.rad), 0.1],
            {},
        ),
        ("pmRA_cosdec (ms/yr),pmDE (mas/yr)", [1 / 15, 1], {}),
        ("pmRA,pmDE", [1 / np.cos(STARS.dec.rad), 1], {"pmra_cosdec": False}),
        ("pmRA,pmDE", [1e-3, 1e-3], {"unit": ["pmRA=arcsec/yr", "pmDE=arcsec/yr"]}),
        ("pmRA,pmDE", [1, 1], {}),
    ],
)
def test_proper_motions(names, scales, overrides, read):
    columns = (part * scale for part, scale in zip(MOTIONS, scales, strict=True))
    catalogue = read(
        csv(f"ra,dec,{names}", *angles(STARS), *columns), epoch=2000, **overrides
    )
    assert u.allclose(catalogue.coord.proper_motion, MOTIONS * u.mas / u.yr)
    assert not catalogue.guesses


def test_small_motions_without_a_unit_are_a_guess(read):
    text = csv("ra,dec,pmra,pmdec", *angles(STARS), *MOTIONS / 1000)
    assert (
        "mas/yr is taken; for arcsec/yr, add `unit=" in read(text, epoch=2000).guesses
    )
    assert "propagate needs it" in read(text).guesses


def test_distances(read):
    def distance(name, **overrides):
        return read(
            csv(f"ra,dec,{name}", *angles(STARS), [8.6, 500, 36.7, ""]), **overrides
        ).coord.distance

    assert u.allclose(distance("Dist (ly)")[:3], [8.6, 500, 36.7] * u.lyr)
    assert np.isnan(distance("dist_kpc")[3])
    assert distance("r", distance="r", unit={"r": "pc"})[0] == 8.6 * u.pc
    assert distance("dist").unit == distance("dist (arcsec)").unit == u.one


def test_missing_values_affect_only_their_rows(read):
    coord = read(
        "ra,dec,parallax,pmra,pmdec,ref_epoch\n30,2,-1,40,50,2016\n,,3,,,\n"
    ).coord
    assert coord.mask.tolist() == [False, True]
    assert coord.pm_dec[0] == 50 * u.mas / u.yr
