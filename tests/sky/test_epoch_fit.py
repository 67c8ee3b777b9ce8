"""Dating the positions of stars."""

import tracemalloc
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.table import QTable, Table
from astropy.utils.exceptions import AstropyUserWarning
from astropy.utils.masked import Masked
from matplotlib.figure import Figure

import astroprec as ap
from astroprec import sky

HIPPARCHUS = Table.read(Path(__file__).parents[2] / "docs/hipparchus.csv", comment="#")
NAMES, DEC = HIPPARCHUS["star"], HIPPARCHUS["dec"] * u.deg
STARS = ap.bright_stars(3.5).coord


def observed(stars, year, precession=erfa.ltpb, ecliptic=erfa.ltecm):
    """Return all four coordinates of date, by ERFA alone."""
    dec = stars.dec.rad
    rate = u.rad / u.yr
    ra, dec, *_ = erfa.ufunc.pmsafe(
        stars.ra.rad,
        dec,
        stars.pm_ra_cosdec.to_value(rate) / np.cos(dec),
        stars.pm_dec.to_value(rate),
        np.nan_to_num(1 / stars.distance.pc),
        np.nan_to_num(stars.radial_velocity.value),
        *erfa.epj2jd(1991.25),
        *erfa.epj2jd(year),
    )
    vectors = erfa.s2c(ra, dec)
    angles = (
        *erfa.c2s(vectors @ precession(year).T),
        *erfa.c2s(vectors @ ecliptic(year).T),
    )
    names = "ra", "dec", "lon", "lat"
    return dict(zip(names, np.degrees(angles) * u.deg, strict=True))


def test_hipparchus_as_dated_by_brandt_zimmer_and_jones_2014():
    fit = sky.fit_epoch(NAMES, dec=DEC)
    assert 1 - fit.meta["year"] == pytest.approx(128, abs=10)
    assert 3 < fit.meta["year_error"] < 10
    assert fit.meta["precession"] == "Vondrak2011"
    assert list(fit["star"]) == list(NAMES)

    expected = DEC - observed(ap.get_star(NAMES), fit.meta["year"])["dec"]
    assert u.allclose(fit["dec_residual"], expected, atol=0.01 * u.arcsec)
    assert u.isclose(fit.meta["rms"], np.sqrt(np.mean(expected**2)))


@pytest.mark.parametrize("year", [-14_000.3, -2560.0, 137.5, 8000.0])
@pytest.mark.parametrize("names", ["ra", "dec", "lon", "lat", "ra dec", "dec lon lat"])
def test_exact_positions_give_their_year(year, names):
    angles = observed(STARS[::9], year)
    fit = sky.fit_epoch(STARS[::9], **{name: angles[name] for name in names.split()})
    assert fit.meta["year"] == pytest.approx(year, abs=0.01)
    assert fit.meta["rms"] < 0.01 * u.arcsec


def test_the_model_is_chosen_by_the_year_or_by_the_user():
    def iau_1976(year):
        return erfa.pmat76(*erfa.epj2jd(year))

    ra = observed(STARS, 1200, iau_1976)["ra"]
    by_date = sky.fit_epoch(STARS, ra=ra).meta
    chosen = sky.fit_epoch(STARS, ra=ra, precession="IAU1976").meta
    assert (by_date["precession"], chosen["precession"]) == ("IAU2006", "IAU1976")
    # IAU 1976 precesses 0.3 arcsec a century too fast.
    assert abs(chosen["year"] - 1200) < 0.002 < 0.03 < abs(by_date["year"] - 1200)
    with pytest.warns(ap.ValidityWarning, match="IAU2006"):
        sky.fit_epoch(NAMES, dec=DEC, precession="IAU2006")


@pytest.mark.parametrize(
    ("count", "names", "share_of_mistakes"), [(12, "dec", 0), (40, "lon lat", 0.1)]
)
def test_the_true_year_is_within_the_error_two_times_in_three(
    count, names, share_of_mistakes
):
    rng = np.random.default_rng(20)
    misses = []
    for year in rng.uniform(-6000, 1900, 150):
        stars = STARS[rng.choice(len(STARS), count, replace=False)]
        true, angles = observed(stars, year), {}
        for name in names.split():
            noise = rng.normal(0, 0.2, count)
            is_mistake = rng.random(count) < share_of_mistakes
            noise += is_mistake * rng.choice([-3, -1, 1, 3], count)
            if name == "lon":
                noise /= np.cos(true["lat"]).value
                angles[name] = true[name] + noise * u.deg
            else:
                angles[name] = np.clip(true[name].value + noise, -90, 90) * u.deg
        meta = sky.fit_epoch(stars, **angles).meta
        misses.append(abs(meta["year"] - year) / meta["year_error"])
    # With 150 catalogues, chance alone moves the share by 0.04.
    assert np.mean(np.less(misses, 1)) == pytest.approx(0.68, abs=0.09)
    assert np.mean(np.less(misses, 3)) > 0.96


def test_a_third_of_the_longitudes_in_the_wrong_sign_of_the_zodiac():
    rng = np.random.default_rng(3)
    lon = observed(STARS, 137)["lon"] + rng.normal(0, 0.05, len(STARS)) * u.deg
    is_mistake = np.arange(len(STARS)) % 3 == 0
    fit = sky.fit_epoch(STARS, lon=lon + is_mistake * 30 * u.deg)
    assert fit.meta["year"] == pytest.approx(137, abs=1)
    assert fit["outlier"][is_mistake].all()
    assert fit["outlier"][~is_mistake].sum() < 3


def test_a_stated_error_sets_the_years():
    """The equinox moves by 50 arcsec a year, and Regulus is on the ecliptic."""
    lon = observed(ap.get_star("Regulus"), 500)["lon"]
    fit = sky.fit_epoch("Regulus", lon=lon, error=500 * u.arcsec)
    assert fit.meta["year"] == pytest.approx(500, abs=0.01)
    assert fit.meta["year_error"] == pytest.approx(10, rel=0.02)


def test_each_star_is_weighted_by_its_error():
    names = ["Regulus", "Spica"]
    lon = observed(ap.get_star(names), 500)["lon"] + [0, 1] * u.deg
    fit = sky.fit_epoch(names, lon=lon, error=[0.1, 1] * u.deg)
    assert fit.meta["year"] == pytest.approx(500 + 72 / 101, abs=0.02)


def test_an_error_that_is_too_small_gives_way_to_the_scatter():
    with pytest.warns(AstropyUserWarning, match="times as much as the stated error"):
        fit = sky.fit_epoch(NAMES, dec=DEC, error=1 * u.arcmin)
    assert fit.meta["year_error"] > 5


def test_angles_that_fit_no_year():
    with pytest.warns(AstropyUserWarning, match="No year fits"):
        sky.fit_epoch(NAMES, dec=DEC * 0.5)


def test_one_declination_fits_two_years():
    dec = observed(ap.get_star("Thuban"), -2000)["dec"]
    with pytest.warns(AstropyUserWarning, match="More than one year fits"):
        meta = sky.fit_epoch("Thuban", dec=dec, error=1 * u.arcmin).meta
    assert meta["year"] == pytest.approx(-2000, abs=0.1)
    # Thuban passed the pole in about 2800 BCE.
    assert meta["other_years"] == pytest.approx([-3600], abs=50)

    years = "5000 BCE", "3000 BCE"
    earlier = sky.fit_epoch("Thuban", dec=dec, error=1 * u.arcmin, years=years).meta
    assert earlier["year"] == pytest.approx(meta["other_years"][0], abs=0.1)


def test_missing_values_are_left_out(tmp_path):
    is_missing = np.arange(len(DEC)) < 4
    expected = sky.fit_epoch(NAMES[4:], dec=DEC[4:]).meta["year"]
    for dec in (Masked(DEC, is_missing), np.where(is_missing, np.nan, DEC)):
        fit = sky.fit_epoch(NAMES, dec=dec)
        assert fit.meta["year"] == pytest.approx(expected)
        assert (fit["dec_residual"].mask == is_missing).all()
        assert not fit["outlier"].any()
    fit.write(tmp_path / "fit.ecsv")
    assert QTable.read(tmp_path / "fit.ecsv").meta == fit.meta


def test_stars_without_motions_in_another_frame():
    stars = SkyCoord([10, 100, 200, 300], [5, -20, 40, 60], unit="deg")
    lon, _ = erfa.lteqec(-700, stars.ra.rad, stars.dec.rad)
    fit = sky.fit_epoch(stars.galactic, lon=lon * u.rad)
    assert fit.meta["year"] == pytest.approx(-700, abs=0.01)
    assert list(fit["star"]) == [0, 1, 2, 3]


def test_the_plot_is_lowest_at_the_year():
    ax = Figure().subplots()
    meta = sky.fit_epoch(NAMES, dec=DEC, ax=ax).meta
    years, misfit = ax.lines[0].get_data()
    assert (years[0], years[-1]) == (-15_000, 10_000)
    assert years[misfit.argmin()] == pytest.approx(meta["year"], abs=30)


@pytest.mark.parametrize(
    ("stars", "keywords", "error", "message"),
    [
        (NAMES, {}, TypeError, "`lon=` or `lat=`"),
        (NAMES, {"dec": DEC.value}, TypeError, "dec must be a Quantity"),
        (NAMES, {"dec": DEC[1:]}, ValueError, r"stars \(18,\), dec \(17,\)"),
        (NAMES, {"dec": DEC.value * u.rad}, ValueError, "between -90 and 90"),
        (NAMES, {"dec": DEC, "error": 0 * u.deg}, ValueError, "must be positive"),
        (
            NAMES,
            {"dec": DEC, "years": (500, 900)},
            ValueError,
            "best in 500, at an end",
        ),
        (NAMES, {"dec": DEC, "years": 500}, ValueError, "a first and a last"),
        ("Spica", {"dec": DEC[0]}, ValueError, "too few"),
        ([], {"dec": DEC[:0]}, ValueError, "too few"),
        (["Mars", "Spica"], {"dec": DEC[:2]}, ValueError, "for stars"),
    ],
)
def test_bad_arguments(stars, keywords, error, message):
    with pytest.raises(error, match=message):
        sky.fit_epoch(stars, **keywords)


@pytest.mark.parametrize("degrees", [1e-300, 1e-20, 1e300, np.inf])
def test_an_impossible_error_is_refused(degrees):
    with pytest.raises(ValueError, match="between 6e-15 and 360 deg"):
        sky.fit_epoch(NAMES, dec=DEC, error=degrees * u.deg)


def test_a_long_scan_is_done_in_pieces():
    angles = observed(STARS, -500)
    tracemalloc.start()
    try:
        fit = sky.fit_epoch(STARS, **angles, years=(-998_000, 1_002_000))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert fit.meta["year"] == pytest.approx(-500, abs=0.1)
    # Less than the scan's unit vectors and angles would need, if held together
    assert peak < 10_000 * len(STARS) * 7 * 8
