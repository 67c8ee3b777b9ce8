"""Models that users write."""

import pickle
import uuid

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.table import QTable

import astroprec as ap
from astroprec import lab

from ..helpers import (
    BIAS,
    CUSTOM,
    FRAMES,
    distance_uas,
    epochs,
    make_frame,
    matrix_error_uas,
    random_stars,
    run_python,
)

STARS = random_stars(3)


class LongTerm(ap.Precession):
    def __init__(self, name="mine", years=(-198_000, 202_000), lag=0):
        super().__init__(name, years, "a test")
        self.lag = lag

    def compute_poles(self, t):
        year = 2000 + 100 * t - self.lag
        return erfa.ltpequ(year) @ BIAS, erfa.ltpecl(year) @ BIAS


def returning(change):
    class Faulty(LongTerm):
        def compute_poles(self, t):
            return change(*super().compute_poles(t))

    return Faulty("faulty")


@pytest.fixture
def registered(monkeypatch):
    from astroprec.precession import PRECESSIONS

    for name in ("aliases", "_by_spelling"):
        monkeypatch.setattr(PRECESSIONS, name, dict(getattr(PRECESSIONS, name)))
    # A class that asdf has not met
    kind = type("Late", (LongTerm,), {})
    return ap.register_model(kind(f"mine-{uuid.uuid4().hex[:6]}"))


@pytest.mark.parametrize("frame_class", FRAMES)
@pytest.mark.parametrize(
    "years",
    [-2500.0, np.linspace(-3900, 7900, 1500), np.linspace(1500, 1500.1, 2000)],
    ids=["one", "threads", "interpolated"],
)
def test_erfas_poles_give_vondrak2011(frame_class, years):
    mine, theirs = (
        STARS[0].transform_to(make_frame(frame_class, epochs(years), precession=model))
        for model in (LongTerm(), "Vondrak2011")
    )
    assert distance_uas(mine, theirs) < 100


def test_everything_else_follows_from_the_poles():
    model, times = LongTerm(), epochs([[-150_000, 2000, 2100]])
    assert matrix_error_uas(model.matrix(times), erfa.ltpb(times.jyear)) < 100
    assert matrix_error_uas(model.bias, erfa.ltpb(2000)) < 100
    assert lab.compare(model, times, "Vondrak2011")["rotation"].max() < 0.1 * u.mas
    for result in (
        lambda m: ap.sidereal_time(times, "mean", precession=m),
        lambda m: ap.Orientation(times, m, "none").cio_locator,
        lambda m: ap.get_precession(m).angles(times).psi_a,
    ):
        assert np.abs(result(model) - result("Vondrak2011")).max() < 0.1 * u.mas


def test_poles_are_erfas():
    time = epochs(np.ma.array([1500, 2000, 2500], mask=[False, True, False]))
    equator, ecliptic = ap.get_precession("IAU2006").poles(time)
    date = time.unmasked.jd1[::2], time.unmasked.jd2[::2]
    assert equator.mask[:, 0].tolist() == [False, True, False]
    assert distance_uas(equator.unmasked[::2], erfa.pmat06(*date)[:, 2]) < 0.001
    assert distance_uas(ecliptic.unmasked[::2], erfa.ecm06(*date)[:, 2]) < 0.001
    hook = ap.get_precession("IAU2006").compute_poles(np.array([-5.0, 5.0]))
    assert distance_uas(hook[1], erfa.ecm06(*date)[:, 2]) < 0.001
    assert LongTerm().poles(time)[0].shape == (3, 3)


def test_models_of_one_name_share_no_result():
    for lag in (0, 10, 20):
        model = LongTerm("Vondrak2011", lag=lag)
        assert matrix_error_uas(model.matrix("J1500"), erfa.ltpb(1500 - lag)) < 100
    first, second = (ap.MeanEcliptic(precession=LongTerm(lag=lag)) for lag in (0, 1))
    assert not first.is_equivalent_frame(second)
    with pytest.raises(AttributeError, match="cannot be changed"):
        model.lag = 0


def test_a_polynomial_with_its_own_hook_is_not_its_numbers():
    class Changed(ap.PolynomialPrecession):
        def compute_poles(self, t):
            return super().compute_poles(t + 1)

    model = Changed(**CUSTOM.coefficients)
    assert matrix_error_uas(model.matrix("J2000"), CUSTOM.matrix("J2100")) < 0.01
    with pytest.raises(ValueError, match="register_model"):
        pickle.dumps(model)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda a, b: (a.T, b.T), "shape"),
        (lambda a, b: (a, b[0]), "shape"),
        (lambda a, b: None, "shape"),
        (lambda a, b: (a * 1.00001, b), "unit vectors"),
        (lambda a, b: (a, b * np.nan), "finite"),
        (lambda a, b: (a, a), "different"),
    ],
)
def test_a_faulty_hook_is_named(change, message):
    with pytest.raises(ValueError, match=f"'faulty'.*{message}"):
        STARS.transform_to(ap.MeanEcliptic(precession=returning(change)))


def test_a_missing_hook_is_named():
    with pytest.raises(NotImplementedError, match=r"'bare'.*compute_poles"):
        ap.Precession("bare", (0, 1e4), "").matrix("J2000")


def test_sidereal_time_asks_only_for_the_models_years():
    class Table(LongTerm):
        def compute_poles(self, t):
            assert np.abs(t).max() <= 1
            return super().compute_poles(t)

    found, expected = (
        ap.sidereal_time(["J1900", "J2077"], "mean", precession=model)
        for model in (Table(years=(1900, 2100)), "Vondrak2011")
    )
    assert np.abs(found - expected).max() < 0.1 * u.mas


def test_the_cio_follows_a_fast_pole():
    radius, rate = 1e-3, 2 * np.pi / 0.186

    class Circling(ap.Precession):
        def compute_poles(self, t):
            ecliptic = erfa.s2c(np.full_like(t, -np.pi / 2), 1.16)
            return erfa.s2c(rate * t, np.pi / 2 - radius), ecliptic

    earth = ap.Orientation("J2100", Circling("circling", (1900, 2100), ""), "none")
    # The area swept, and the mean effect of nutation that the manual gives
    expected = -(1 - np.cos(radius)) * rate * u.rad + 3.9713 * u.mas
    assert abs(earth.cio_locator - expected) < 1 * u.uas


def test_a_registered_model_goes_by_its_name(registered):
    assert ap.MeanEcliptic(precession=registered.name.upper()).precession is registered
    assert registered.name in ap.available_models()["name"]
    for name in (registered.name, "p03", "Escapa"):
        with pytest.raises(ValueError, match="taken"):
            ap.register_model(LongTerm(name))
    with pytest.raises(TypeError, match="instance"):
        ap.register_model(LongTerm)


def save(coord, path):
    if path.suffix == ".pickle":
        path.write_bytes(pickle.dumps(coord))
    elif path.suffix == ".asdf":
        pytest.importorskip("asdf").AsdfFile({"c": coord}).write_to(path)
    else:
        QTable({"c": coord}).write(path)


READERS = {
    "pickle": "pickle.loads(open(path, 'rb').read())",
    "asdf": "__import__('asdf').open(path, lazy_load=False)['c']",
    "ecsv": "QTable.read(path)['c']",
    "fits": "QTable.read(path)['c']",
}


@pytest.mark.filterwarnings("ignore::ResourceWarning")
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("suffix", READERS)
def test_saving(suffix, registered, tmp_path):
    with pytest.raises(ValueError, match=r"'mine'.*register_model"):
        save(
            STARS.transform_to(ap.TrueEcliptic(precession=LongTerm())),
            tmp_path / f"b.{suffix}",
        )

    path = tmp_path / f"a.{suffix}"
    save(STARS.transform_to(ap.TrueEcliptic(precession=registered)), path)
    assert eval(READERS[suffix]).precession is registered
    said = run_python(f"""
import pickle, warnings, astroprec
from astropy.table import QTable
warnings.simplefilter("ignore", ResourceWarning)
path = {str(path)!r}
try:
    {READERS[suffix]}
except (ValueError, Warning) as error:  # asdf turns it into a warning
    print(error)
""")
    assert f"{registered.name!r} is a model of your own, pass it to" in said
