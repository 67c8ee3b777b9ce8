"""ModelErfa against pyerfa, and with other models against our frames."""

import inspect
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.time import Time

import astroprec as ap

from ..helpers import CUSTOM, NUTATION_NAMES, PRECESSIONS, UAS, directions

ROUTINES = [name for name in vars(ap.ModelErfa) if hasattr(erfa.ufunc, name)]
ROUTINES = [name for name in ROUTINES if not name.startswith("_")]
RANDOM = np.random.default_rng(28)
MJD = {
    "one": 56384.969254051,
    "list of one": [56384.969254051],
    "dense": 57740 + RANDOM.uniform(0, 30, 300),  # with a leap second
    "scattered": RANDOM.uniform(37000, 61000, 300),
    "none": np.empty(0),
}
FIXED = {
    "rc": 2.71, "dc": 0.174, "pr": 1e-5, "pd": 5e-6, "px": 0.1, "rv": 55.0,
    "ri": 2.71, "di": 0.173, "type": "A", "ob1": 0.0923, "ob2": 1.2077,
    "dut1": 0.155, "elong": -0.5278, "phi": -1.2346, "hm": 2738.0,
    "xp": 2.47e-7, "yp": 1.83e-6, "phpa": 731.0, "tc": 12.8, "rh": 0.59, "wl": 0.55,
}  # fmt: skip
# ERFA leaves the other fields of its record unset.
GEOCENTRIC_FIELDS = ["pmt", "eb", "eh", "em", "v", "bm1", "bpn"]
SITE_FIELDS = ["along", "xpl", "ypl", "sphi", "cphi", "diurab", "eral", "refa", "refb"]


def arguments(name, mjd, **changes):
    """Return a routine's arguments by pyerfa's names, with each date at ``mjd``."""
    dates = dict.fromkeys(["date1", "utc1", "tta", "uta"], erfa.DJM0)
    dates |= dict.fromkeys(["date2", "utc2", "ttb"], mjd) | {"utb": np.add(mjd, -8e-4)}
    known = FIXED | dates | changes
    return {
        key: known[key] for key in inspect.signature(getattr(erfa, name)).parameters
    }


def outputs(name, results):
    """Return the plain arrays in a routine's results."""
    results = list(results) if isinstance(results, tuple) else [results]
    if name.startswith("ap"):
        record = results.pop(0)
        fields = GEOCENTRIC_FIELDS + (SITE_FIELDS if name == "apco13" else [])
        results += [record[field] for field in fields]
    return results


def assert_as_pyerfa(name, keywords, routines=None):
    found = getattr(routines or ap.ModelErfa(), name)(**keywords)
    expected = getattr(erfa, name)(**keywords)
    assert type(found) is type(expected)
    for ours, theirs in zip(outputs(name, found), outputs(name, expected), strict=True):
        assert (type(ours), ours.shape) == (type(theirs), theirs.shape)
        assert np.abs(ours - theirs).max(initial=0) < 0.01 * UAS


def test_the_routines_have_pyerfas_arguments():
    assert len(ROUTINES) == 18
    for name in ROUTINES:
        ours = inspect.signature(getattr(ap.ModelErfa(), name)).parameters
        assert list(ours) == list(inspect.signature(getattr(erfa, name)).parameters)


@pytest.mark.parametrize("dates", MJD)
@pytest.mark.parametrize("name", ROUTINES)
def test_against_pyerfa(name, dates):
    assert_as_pyerfa(name, arguments(name, MJD[dates]))


@pytest.mark.parametrize("name", ROUTINES)
def test_in_a_loop(name):
    routines = ap.ModelErfa()
    for mjd in 58000.3 + np.arange(40) * 0.37:
        assert_as_pyerfa(name, arguments(name, float(mjd)), routines)


@pytest.mark.parametrize("name", ROUTINES)
def test_each_argument_broadcasts_and_keeps_a_nan(name):
    for key, value in arguments(name, MJD["scattered"][:3]).items():
        keywords = arguments(name, MJD["scattered"][:3])
        keywords[key] = np.array([value] * 2).reshape(2, -1)
        assert_as_pyerfa(name, keywords)
        if key == "type":
            continue
        keywords[key][1] = np.nan
        found = outputs(name, getattr(ap.ModelErfa(), name)(**keywords))
        assert all(np.isfinite(each[0]).all() for each in found)
        assert np.isnan(np.concatenate([each[1].ravel() for each in found])).any(), key
        if name.startswith("at") and key != "rv":
            assert np.isnan(found[1][1]).all(), key

        single = arguments(name, MJD["one"], **{key: np.nan})
        found = outputs(name, getattr(ap.ModelErfa(), name)(**single))
        assert any(np.isnan(each).any() for each in found), key


@pytest.mark.parametrize("kind", [np.array, np.float32, np.int64, int, bool])
@pytest.mark.parametrize("name", ROUTINES)
def test_each_kind_of_single_number(name, kind):
    keywords = arguments(name, MJD["one"])
    key = list(keywords)[-1]
    assert_as_pyerfa(name, keywords | {key: kind(keywords[key])})


@pytest.mark.parametrize("kind", ["R", "H", "A", b"h"])
def test_each_kind_of_observed_place(kind):
    assert_as_pyerfa("atoc13", arguments("atoc13", MJD["dense"], type=kind))


@pytest.mark.parametrize("name", ["atci13", "atco13"])
def test_a_near_body_and_a_star_beside_the_sun(name):
    assert_as_pyerfa(name, arguments(name, MJD["scattered"], px=5000.0))
    sun = -erfa.epv00(erfa.DJM0, MJD["scattered"])[0]["p"]
    ra, dec = erfa.c2s(sun)
    star = {"rc": ra, "dc": dec + 0.01, "pr": 0, "pd": 0}
    assert_as_pyerfa(name, arguments(name, MJD["scattered"], **star))


def test_pyerfas_own_validation_suite(monkeypatch):
    suite = pytest.importorskip("erfa.tests.test_ufunc")
    routines = ap.ModelErfa()
    called = set()

    def as_ufunc(name):
        ufunc = getattr(erfa.ufunc, name)

        def call(*args):
            called.add(name)
            monkeypatch.undo()
            names = inspect.signature(getattr(erfa, name)).parameters
            assert_as_pyerfa(name, dict(zip(names, args, strict=True)), routines)
            return ufunc(*args)

        return call

    for name in ROUTINES:
        monkeypatch.setattr(erfa.ufunc, name, as_ufunc(name))
        getattr(suite, f"test_{name}")()
    assert called == set(ROUTINES)


@pytest.mark.parametrize("name", ["apco13", "atco13", "atoc13"])
def test_erfas_warnings_and_errors(name):
    keywords = arguments(name, [1e4, 5e4, 9e4], hm=[[0.0], [10.0]])
    texts = []
    for routines in (erfa, ap.ModelErfa()):
        with pytest.warns(erfa.ErfaWarning) as caught:
            getattr(routines, name)(**keywords)
        texts.append([str(each.message) for each in caught])
    assert texts[0] == texts[1]
    with pytest.raises(erfa.ErfaError, match=f'"{name}" yielded 1 of "unacceptable'):
        getattr(ap.ModelErfa(), name)(**arguments(name, -3e6))


@pytest.mark.filterwarnings("ignore::erfa.ErfaWarning")
@pytest.mark.parametrize("name", ROUTINES)
def test_a_date_outside_the_models_years_warns(name):
    with pytest.warns(ap.ValidityWarning, match="holds for the years") as caught:
        getattr(ap.ModelErfa(nutation="IAU2000AR26"), name)(**arguments(name, -1e6))
    assert caught[-1].filename == __file__


def test_other_names_and_other_kinds_of_argument_are_refused():
    with pytest.raises(AttributeError, match=r"no 'pnm00a'.*pmat06, ecm06"):
        ap.ModelErfa().pnm00a  # noqa: B018
    for wrong in (5 * u.day, Time("J2000"), "5", None, 1j):
        with pytest.raises(TypeError, match="plain numbers"):
            ap.ModelErfa().pmat06(erfa.DJ00, wrong)
    with pytest.raises(ValueError, match="IAU2006"):
        ap.ModelErfa("LC", "observed")


def test_a_masked_value_is_a_nan():
    found = ap.ModelErfa().obl06(erfa.DJ00, np.ma.array([0.0, 1.0], mask=[False, True]))
    np.testing.assert_array_equal(found, [erfa.obl06(erfa.DJ00, 0), np.nan])


def test_results_are_the_callers_own():
    routines = ap.ModelErfa()
    routines.pnm06a(erfa.DJ00, 1.0)[:] = 0
    assert_as_pyerfa("pnm06a", {"date1": erfa.DJ00, "date2": 1.0}, routines)


PAIRS = [(precession, "IAU2006") for precession in PRECESSIONS]
PAIRS += [("IAU2006", name) for name in NUTATION_NAMES] + [("IAU76FK5", "IAU1980")]


@pytest.mark.parametrize(("precession", "nutation"), PAIRS, ids=str)
def test_other_models_equal_our_frames(precession, nutation):
    models = {"precession": precession, "nutation": nutation}
    routines, time = ap.ModelErfa(**models), Time(MJD["dense"][:60], format="mjd")
    utc, tt = (time.jd1, time.jd2), (time.tt.jd1, time.tt.jd2)
    ut1, xp, yp = erfa.utcut1(*utc, 0.155), 2.47e-7, 1.83e-6
    eop = ap.EOP(ut1_utc=0.155 * u.s, xp=xp * u.rad, yp=yp * u.rad)
    earth = ap.Orientation(time, eop=eop, **models)
    mean, apparent = (
        ap.sidereal_time(time, kind, eop=eop, **models) for kind in ("mean", "apparent")
    )
    for found, expected in [
        (routines.pmat06(*tt), earth.mean_matrix),
        (routines.obl06(*tt), earth.mean_obliquity),
        (routines.nut06a(*tt), [earth.delta_psi, earth.delta_epsilon]),
        (routines.pnm06a(*tt), earth.true_matrix),
        (routines.xys06a(*tt), [earth.cip_x, earth.cip_y, earth.cio_locator]),
        (routines.c2i06a(*tt), earth.intermediate_matrix),
        (routines.apci13(*tt)[0]["bpn"], earth.intermediate_matrix),
        (routines.apci13(*tt)[1], earth.equation_of_origins),
        (routines.eo06a(*tt), earth.equation_of_origins),
        (routines.ee06a(*tt), apparent - mean),
        (routines.gmst06(*ut1, *tt), mean),
        (routines.gst06a(*ut1, *tt), apparent),
        (routines.c2t06a(*tt, *ut1, xp, yp), earth.terrestrial_matrix),
    ]:
        assert np.abs(found - u.Quantity(expected, u.rad).value).max() < 0.01 * UAS

    star = SkyCoord(2.71 * u.rad, 0.174 * u.rad)
    ecliptic = star.transform_to(ap.MeanEcliptic(equinox=time, precession=precession))
    found = routines.ecm06(*tt) @ directions(star)
    assert erfa.sepp(found, directions(ecliptic)).max() < 0.01 * UAS

    site = EarthLocation.from_geodetic(-0.5 * u.rad, -1.2 * u.rad, 2738)
    frame = ap.Horizontal(obstime=time, location=site, eop=eop, **models)
    seen = star.transform_to(frame)
    observer = *utc, 0.155, -0.5, -1.2, 2738, xp, yp, 0, 0, 0, 1
    az, zd, *_ = routines.atco13(2.71, 0.174, 0, 0, 0, 0, *observer)
    assert erfa.seps(az, np.pi / 2 - zd, seen.az.rad, seen.alt.rad).max() < 0.02 * UAS
    # ERFA's way back is not quite the inverse, so take its own round trip as the truth.
    by_erfa = erfa.atco13(2.71, 0.174, 0, 0, 0, 0, *observer)[:2]
    back = routines.atoc13("A", az, zd, *observer)
    assert erfa.seps(*back, *erfa.atoc13("A", *by_erfa, *observer)).max() < 0.01 * UAS


def test_where_the_equation_of_the_origins_passes_half_a_turn():
    routines = ap.ModelErfa("Vondrak2011")
    days = np.linspace(-15_000, -11_000, 100_001) * erfa.DJY
    (wrap, *_) = np.flatnonzero(np.abs(np.diff(routines.eo06a(erfa.DJ00, days))) > 6)
    days = days[wrap] + np.linspace(-20, 40, 500)
    with ap.use_interpolation.set(False):
        expected = routines.eo06a(erfa.DJ00, days)
    in_a_loop = [routines.apci13(erfa.DJ00, day)[1] for day in days]
    for found in (in_a_loop, routines.apci13(erfa.DJ00, days)[1]):
        assert np.abs(erfa.anpm(found - expected)).max() < 0.01 * UAS


def test_the_recipe_for_antiquity():
    time = ap.parse_time("2560 BCE-06-21 22:00")
    tai = ap.as_tt(time) - erfa.TTMTAI * u.s
    dut1 = erfa.TTMTAI - ap.delta_t(time).to_value(u.s)
    with warnings.catch_warnings(action="ignore", category=erfa.ErfaWarning):
        az, zd, *_ = ap.ModelErfa("Vondrak2011").atco13(
            1, 0.5, 0, 0, 0, 0, tai.jd1, tai.jd2, dut1, 0.5, 0.5, 0, 0, 0, 0, 0, 0, 1
        )
    site = EarthLocation.from_geodetic(0.5 * u.rad, 0.5 * u.rad)
    seen = SkyCoord(1 * u.rad, 0.5 * u.rad).transform_to(
        ap.Horizontal(obstime=time, location=site, precession="Vondrak2011")
    )
    # At this date, the last bit of the 4500 turns in erfa.era00 is worth 1.2 µas.
    assert erfa.seps(az, np.pi / 2 - zd, seen.az.rad, seen.alt.rad) < 1.2 * UAS


def test_threads():
    routines = ap.ModelErfa()

    def check(mjd):
        assert_as_pyerfa("atco13", arguments("atco13", mjd), routines)

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(check, (45000 + RANDOM.uniform(0, 80, 600)).tolist()))


def test_pickles_and_prints():
    restored = pickle.loads(pickle.dumps(ap.ModelErfa(CUSTOM, "escapa")))
    assert (restored.precession, restored.nutation) == (CUSTOM, "Escapa2014")
    assert repr(ap.ModelErfa("lc")) == "<ModelErfa: precession=LC, nutation=IAU2006>"
