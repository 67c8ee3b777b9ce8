import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from matplotlib import pyplot as plt
from numpy.testing import assert_allclose

import astroprec as ap
from astroprec import lab

from ..helpers import epochs


@pytest.fixture
def ax():
    yield plt.subplots()[1]
    plt.close("all")


def test_comparison(ax):
    years = np.linspace(3000, 1000, 50)
    table = lab.compare(["LC", "B03"], epochs(years))
    assert lab.plot_comparison(table, unit=u.arcsec, ax=ax) is ax
    assert [line.get_label() for line in ax.lines] == ["LC", "B03"]
    assert_allclose(
        ax.lines[1].get_xydata()[::-1].T, [years, table["pole"][50:].to_value(u.arcsec)]
    )
    assert ax.get_yscale() == "log"
    assert lab.plot_comparison(table, "dX").get_yscale() == "linear"
    with pytest.raises(ValueError, match="column must be one of pole"):
        lab.plot_comparison(table, "psi_a")


def test_offsets_with_their_fit(ax):
    offsets = lab.pole_offsets(start="J1995", stop="J2005")
    fit = lab.fit_offsets(offsets)
    years, curve = lab.plot_pole_offsets(offsets, fit, "dY", ax=ax).lines[-1].get_data()
    assert_allclose(curve, (fit["dY"][0] + fit["dY"][1] * (years - 2000) / 100).value)
    assert ax.get_ylabel() == "dY, observed − IAU2006 (mas)"


@pytest.mark.parametrize("side", [1, -1])
def test_a_star_at_the_pole_lies_on_its_path(ax, side):
    frame = ap.MeanEquatorial(equinox="J-3000", precession="Vondrak")
    star = SkyCoord([0] * u.deg, [90 * side] * u.deg, frame=frame)
    lab.plot_pole_path(
        star, ["pole star"], start="J-3000", stop="J4000", south=side < 0, ax=ax
    )
    assert_allclose(ax.collections[0].get_offsets()[0], ax.lines[0].get_xydata()[0])
    assert "pole star" in [text.get_text() for text in ax.texts]
    # Seen from inside the sphere, the north pole goes round anticlockwise.
    (x0, y0), (x1, y1) = ax.lines[0].get_xydata()[:2]
    assert np.sign(x0 * y1 - y0 * x1) == side
