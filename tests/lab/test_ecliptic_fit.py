import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import CartesianDifferential, CartesianRepresentation
from numpy.testing import assert_allclose

from astroprec import lab

from ..helpers import BIAS, epochs

TIME = epochs(np.linspace(1000, 3000, 2922))
T = (TIME.jyear - 2000) / 100


def circular_orbit(pole):
    position = erfa.pn(np.cross(pole, erfa.s2c(628.3 * T, 0)))[1]
    return position * u.au, np.cross(pole, position) * 30 * u.km / u.s


def test_recovers_the_iau_2006_ecliptic_from_under_the_great_inequality():
    wobble = 7e-3 * erfa.DAS2R * np.sin(2 * erfa.faju03(T) - 5 * erfa.fasa03(T))
    ecliptic = erfa.ecm06(TIME.jd1, TIME.jd2)
    to_j2000 = erfa.ecm06(erfa.DJ00, 0)
    pole = ecliptic[:, 2] + wobble[:, np.newaxis] * to_j2000[0]
    fit = lab.fit_ecliptic(TIME, *circular_orbit(pole), great_inequality=True)
    assert_allclose(fit["P_a"][:3].to_value(u.mas), [0, 4199.094, 193.9873], atol=0.002)
    assert_allclose(
        fit["Q_a"][:3].to_value(u.mas), [0, -46811.015, 51.0283], atol=0.002
    )
    assert u.allclose(
        fit.meta["great_inequality"]["P_a"], [7, 0] * u.mas, atol=2 * u.uas
    )

    solved = lab.solve_precession(fit)
    assert lab.compare(solved, "J2100")["rotation"] < 5 * u.uas


def test_recovers_the_elements_of_simon_1994():
    orbit = erfa.plan94(TIME.jd1, TIME.jd2, 3)
    position = CartesianRepresentation(orbit["p"] @ BIAS, unit=u.au, xyz_axis=-1)
    velocity = CartesianDifferential(orbit["v"] @ BIAS, unit=u.au / u.day, xyz_axis=-1)
    fit = lab.fit_ecliptic(TIME, position, velocity)
    tilt, node = 46.997289 * u.arcsec, 174.87317577 * u.deg
    found = [fit["P_a"][1], fit["Q_a"][1]]
    assert u.allclose(
        found, tilt * [np.sin(node), np.cos(node)], rtol=0, atol=2 * u.uas
    )


def test_bad_arguments():
    position, velocity = circular_orbit(erfa.ecm06(erfa.DJ00, 0)[2])
    with pytest.raises(ValueError, match=r"position must have the shape \(2922, 3\)"):
        lab.fit_ecliptic(TIME, position.T, velocity)
    with pytest.raises(u.UnitsError, match="velocity must be"):
        lab.fit_ecliptic(TIME, position, position)
    with pytest.raises(ValueError, match="equatorial"):
        lab.fit_ecliptic(TIME, *circular_orbit([0, 0, 1]))
    with pytest.raises(ValueError, match="too few"):
        lab.fit_ecliptic(TIME[:3], position[:3], velocity[:3])
