"""IAU2006J2 and IAU2000AR26, against PyMsOfa."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from numpy.polynomial.polynomial import polyfit
from numpy.testing import assert_allclose
from PyMsOfa import PyMsOfa_extension as peer

import astroprec as ap

from ..helpers import BIAS, UAS, at_centuries

T = np.linspace(-1, 1, 41)
TIME = at_centuries(T)
DATES = TIME.jd1, TIME.jd2
PRECESSION = ap.get_precession("IAU2006J2")


def each_date(routine, time=TIME):
    return np.array([routine(*date) for date in zip(time.jd1, time.jd2, strict=True)])


def nutation_uas(model, time):
    return u.Quantity(ap.get_nutation(model).angles(time)).to_value(u.uas)


def turn_uas(first, second):
    """Return the rotation between two matrices, about each axis of date."""
    return erfa.rm2v(first @ second.swapaxes(-1, -2)).T / UAS


@pytest.mark.parametrize(
    "t",
    [
        np.array([0.26]),
        np.linspace(-10, 10, 201),
        np.linspace(0.26, 0.2605, 300),
    ],
    ids=["one", "scattered", "dense"],
)
def test_the_nutation(t):
    time = at_centuries(t)
    expected = each_date(peer.pymNut00aR26, time).T / UAS
    assert_allclose(nutation_uas("IAU 2000A-R26", time), expected, rtol=0, atol=0.01)


def test_without_the_oppolzer_terms_it_is_near_our_consistent_nutation():
    time = at_centuries(np.linspace(-0.16, 0.27, 500))
    found = (
        nutation_uas("IAU2000AR26", time) - each_date(peer.pymOppolzer, time).T / UAS
    )
    psi, epsilon = found - nutation_uas(ap.ConsistentNutation(PRECESSION), time)
    assert np.sqrt(np.mean((0.4 * psi) ** 2 + epsilon**2)) < 3


def test_its_years_are_those_of_its_precession():
    assert ap.get_nutation("IAU2000AR26").years == PRECESSION.years
    with pytest.warns(ap.ValidityWarning, match="IAU2000AR26.*1000 to 3000"):
        ap.get_nutation("IAU2000AR26").angles("J999")


def test_psi_and_omega():
    psi, omega, *_ = peer.pymP06J2(*DATES)
    angles = PRECESSION.angles(TIME)
    assert_allclose(angles.psi_a.to_value(u.uas), psi / UAS, rtol=0, atol=0.001)
    assert_allclose(angles.omega_a.to_value(u.uas), omega / UAS, rtol=0, atol=0.001)


def test_the_pair_gives_the_peers_intermediate_frame():
    found = ap.Orientation(TIME, PRECESSION, "IAU2000AR26").intermediate_matrix
    turn = turn_uas(found, each_date(peer.pymC2i06J2a))
    # The peer's Fukushima-Williams angles are rounded to 1 microarcsec a century.
    assert np.hypot(*turn[:2]).max() < 1.1
    assert np.abs(turn[2]).max() < 3


class TestWhyTheEquinoxDiffers:
    psi, omega, _, _, chi = peer.pymP06J2(*DATES)
    to_equator = erfa.rx(-omega, erfa.rz(-psi, erfa.rx(84381.406 * erfa.DAS2R, BIAS)))
    four_rotations = erfa.rz(chi, to_equator)

    def test_the_peers_gamma_lacks_the_rate_that_the_frame_bias_gives_it(self):
        gamma, *others = peer.pymPfw06J2(*DATES)
        about_pole = turn_uas(erfa.fw2m(gamma, *others), self.four_rotations)[2]
        assert polyfit(T, about_pole, 2)[1] == pytest.approx(23, abs=0.5)

        # In ERFA, the bias changes the rate of gamma by -25 microarcsec a century.
        from_bias = erfa.pfw06(*DATES)[0] - erfa.p06e(*DATES)[13]
        rate = polyfit(T, from_bias, 2)[1]
        assert rate / UAS == pytest.approx(-25, abs=0.1)
        mended = erfa.fw2m(gamma + rate * T, *others)
        assert np.abs(turn_uas(mended, self.four_rotations)).max() < 2.5

    def test_the_rest_is_in_the_square_term_of_chi(self):
        turn = turn_uas(self.four_rotations, PRECESSION.matrix(TIME))
        assert np.abs(turn[:2]).max() < 0.001
        assert_allclose(turn[2], -5 * T**2, atol=0.6)
