"""Vectors with separate components, against ERFA's."""

import erfa
import numpy as np
import pytest

from astroprec._core import Matrix, Vector, spherical_angles, to_angles, to_vectors

RANDOM = np.random.default_rng(29)
FIRST, SECOND = RANDOM.normal(size=(2, 1000, 3))


def test_the_algebra_equals_erfas():
    first, second = Vector.of(FIRST), Vector.of(SECOND)
    matrix = erfa.rv2m(SECOND)
    for found, expected in [
        (first.cross(second), erfa.pxp(FIRST, SECOND)),
        (first.dot(second) * first, erfa.sxp(erfa.pdp(FIRST, SECOND), FIRST)),
        (-first + second * 2 - first, erfa.ppsp(-2 * FIRST, 2, SECOND)),
        (first.unit(), erfa.pn(FIRST)[1]),
        (Matrix.of(matrix).apply(first), erfa.rxp(matrix, FIRST)),
        (Matrix.of(matrix).undo(first), erfa.trxp(matrix, FIRST)),
    ]:
        assert np.abs(found.stacked() - expected).max() < 1e-14


@pytest.mark.parametrize("is_exact", [False, True])
def test_angles_become_erfas_vectors(is_exact):
    eighths = np.arange(-8, 17) * np.pi / 4
    lon = np.append(RANDOM.uniform(-7, 13, 1000), eighths)[:, np.newaxis]
    lat = np.linspace(-np.pi / 2, np.pi / 2, 9)
    direction, _ = to_vectors([lon, lat], is_exact)
    assert np.abs(direction.stacked() - erfa.s2c(lon, lat)).max() < 1e-15


@pytest.mark.parametrize("length", [1e-9, 1, 1e12])
def test_vectors_of_any_length_become_erfas_angles(length):
    lon, lat = spherical_angles(FIRST * length)
    expected_lon, expected_lat = erfa.c2s(FIRST)
    assert np.abs(lon - erfa.anp(expected_lon)).max() < 2e-15
    assert np.abs(lat - expected_lat).max() < 1e-15


def test_angles_stay_in_range_on_and_beside_the_axes():
    values = [-1, -1e-9, -1e-17, -0.0, 0.0, 1e-17, 1e-9, 1]
    xyz = np.stack(np.meshgrid(values, values, values), axis=-1).reshape(-1, 3)
    xyz = xyz[xyz.any(axis=-1)]
    lon, lat = spherical_angles(xyz)
    assert ((lon >= 0) & (lon < 2 * np.pi) & (np.abs(lat) <= np.pi / 2)).all()
    assert erfa.sepp(erfa.s2c(lon, lat), xyz).max() < 1e-15


def test_a_proper_motion_equals_erfas_and_comes_back():
    lon, lat = erfa.c2s(FIRST)
    angles = [erfa.anp(lon), lat, SECOND[:, 0], SECOND[:, 1]]
    direction, rate = to_vectors(angles)
    expected = erfa.s2pv(lon, lat, 1.0, angles[2] / np.cos(lat), angles[3], 0.0)["v"]
    assert np.abs(rate.stacked() - expected).max() < 1e-14
    assert np.abs(np.subtract(to_angles(direction, rate), angles)).max() < 1e-13
