"""The model IAU76FK5 against the classical reduction, built from ERFA's parts."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy import coordinates as coords
from astropy.time import Time

import astroprec as ap

from ..helpers import UAS, matrix_error_uas

MODELS = {"precession": "IAU-76/FK5", "nutation": "IAU1980"}
XP, YP = -0.140682 * u.arcsec, 0.333309 * u.arcsec


@pytest.mark.parametrize("offsets", [(0, 0), (-55.0655, -6.3580)])
@pytest.mark.parametrize("span", [(1000, 3000), (2004, 2004.05)])
def test_the_whole_chain(span, offsets):
    time = Time(np.linspace(*span, 200), format="jyear", scale="tt")
    tt, delta_t = (time.jd1, time.jd2), np.linspace(-10, 2000, 200)
    ut1 = erfa.ttut1(*tt, delta_t)
    ddpsi, ddeps = np.multiply(offsets, erfa.DMAS2R)
    dpsi, deps = erfa.nut80(*tt)
    obliquity = erfa.obl80(*tt)
    true = erfa.numat(obliquity, dpsi + ddpsi, deps + ddeps) @ erfa.pmat76(*tt)
    gast = erfa.gmst82(*ut1) + erfa.eqeq94(*tt) + ddpsi * np.cos(obliquity)
    wobble = erfa.pom00(XP.to_value(u.rad), YP.to_value(u.rad), 0)

    stated = {"dpsi": ddpsi * u.rad, "deps": ddeps * u.rad} if ddpsi else {}
    keywords = MODELS | {
        "delta_t": delta_t * u.s,
        "eop": ap.EOP(xp=XP, yp=YP, **stated),
    }
    earth = ap.Orientation(time, **keywords)
    expected = erfa.c2teqx(true, gast, wobble)
    # The rounding error of erfa.gmst82 grows with the time from J2000.
    limit = 1 if span[0] < 2000 else 0.02
    assert matrix_error_uas(earth.mean_matrix, erfa.pmat76(*tt)) < 0.01
    assert matrix_error_uas(earth.true_matrix, true) < 0.01
    assert matrix_error_uas(earth.terrestrial_matrix, expected) < limit
    for kind, angle in (("mean", erfa.gmst82(*ut1)), ("apparent", gast)):
        found = ap.sidereal_time(time, kind, **keywords).rad
        assert np.abs(erfa.anpm(found - angle)).max() < limit * UAS

    vector = coords.CartesianRepresentation([0.6, 0, 0.8] * u.Mm)
    fixed = coords.GCRS(vector, obstime=time).transform_to(
        ap.Terrestrial(obstime=time, **keywords)
    )
    assert (
        matrix_error_uas(fixed.cartesian.xyz.value.T, expected @ [0.6, 0, 0.8]) < limit
    )


def test_vallados_example():
    time = Time("2004-04-06 07:51:28.386009")
    eop = ap.EOP(ut1_utc=-0.4399619 * u.s, xp=XP, yp=YP)
    position = [-1033.4793830, 7901.2952754, 6380.3565958] * u.km
    fixed = ap.Terrestrial(*position, obstime=time, eop=eop, **MODELS)
    of_date = fixed.transform_to(ap.ApparentEquatorial(obstime=time, eop=eop, **MODELS))
    # From his Fundamentals of Astrodynamics and Applications, with no offsets
    his = [5094.5147804, 6127.3664612, 6380.3445328] * u.km
    assert np.linalg.norm(of_date.cartesian.xyz - his) < 1 * u.cm
