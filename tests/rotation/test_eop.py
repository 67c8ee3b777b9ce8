"""Stated values are used as ERFA uses them, and travel with their coordinate."""

import copy
import pickle

import astropy
import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import (
    GCRS,
    AltAz,
    CartesianDifferential,
    CartesianRepresentation,
    SkyCoord,
)
from astropy.coordinates.erfa_astrom import erfa_astrom
from astropy.io.misc import yaml
from astropy.table import MaskedColumn, QTable, vstack
from astropy.time import Time
from astropy.utils.masked import Masked

import astroprec as ap
from astroprec.evaluation import CHUNK_ROWS

from ..helpers import (
    GIZA,
    OBSERVER,
    UAS,
    distance_uas,
    make_frame,
    matrix_error_uas,
    random_stars,
)
from ..timescales.test_laws import through_file

pytestmark = pytest.mark.filterwarnings("ignore::erfa.ErfaWarning")

# The example in SOFA's "Tools for Earth Attitude"
WHEN = Time("2007-04-05 12:00")
SOFA = {
    "ut1_utc": -0.072073685 * u.s,
    "xp": 0.0349282 * u.arcsec,
    "yp": 0.4833163 * u.arcsec,
}
TIMES = Time(["2020-01-01", "2020-02-02", "2020-03-03"])
STARS = random_stars(3)
ROWS = ap.EOP(ut1_utc=[0.1, 0.2, 0.3] * u.s, xp=0.1 * u.arcsec, dx=[1, 2, 3] * u.mas)
WITH_GAP = ap.EOP(xp=Masked([0.1, 0.2, 0.3] * u.arcsec, [0, 1, 0]), tides=True)
KINDS = ["IERS2010", "none", ap.EOP(), ap.EOP(**SOFA, dpsi=5 * u.mas), ROWS, WITH_GAP]


def random_case(count, years=(1850, 2150)):
    """Return times in UTC and an EOP; then TT, UT1, x and y as ERFA makes them."""
    random = np.random.default_rng(26)
    utc = erfa.epj2jd(random.uniform(*years, count))
    time = Time(*utc, format="jd")
    dut1 = random.uniform(-0.9, 0.9, count)
    xp, yp = random.uniform(-3e-6, 3e-6, (2, count))
    tt = erfa.taitt(*erfa.utctai(time.jd1, time.jd2))
    ut1 = erfa.utcut1(time.jd1, time.jd2, dut1)
    values = {"ut1_utc": dut1 * u.s, "xp": xp * u.rad, "yp": yp * u.rad}
    return time, values, tt, ut1, (xp, yp)


@pytest.mark.parametrize("years", [(1850, 2150), (1959, 1973)])
def test_equals_c2t06a_on_every_scale(years):
    time, values, tt, ut1, pole = random_case(300, years)
    expected = erfa.c2t06a(*tt, *ut1, *pole)
    for each in (time, Time(*tt, format="jd", scale="tt")):
        earth = ap.Orientation(each, eop=ap.EOP(**values))
        assert matrix_error_uas(earth.terrestrial_matrix, expected) < 0.02
        for name, value in values.items():
            assert u.allclose(getattr(earth, name), value, rtol=1e-10)
    earth = ap.Orientation(Time(*ut1, format="jd", scale="ut1"), eop=ap.EOP(**values))
    assert matrix_error_uas(earth.terrestrial_matrix, expected) < 0.02


def test_equals_atco13():
    (time, values, _, _, pole), stars = random_case(200), random_stars(200)
    site = GIZA.lon.rad, GIZA.lat.rad, GIZA.height.value
    azimuth, zenith_distance, hour_angle, dec, *_ = erfa.atco13(
        *(stars.ra.rad, stars.dec.rad, 0, 0, 0, 0, time.jd1, time.jd2),
        *(values["ut1_utc"].value, *site, *pole, 0, 0, 0, 1),
    )
    where = {"obstime": time, "location": GIZA}
    eop = ap.EOP(**values)
    seen = erfa.s2c(azimuth, np.pi / 2 - zenith_distance)
    assert (
        distance_uas(stars.transform_to(ap.Horizontal(**where, eop=eop)), seen) < 0.05
    )
    found = stars.transform_to(ap.LocalEquatorial(**where, eop=eop))
    assert distance_uas(found, erfa.s2c(hour_angle, dec)) < 0.05
    with erfa_astrom.set(ap.ModelAstrom(eop=eop)):
        assert distance_uas(stars.transform_to(AltAz(**where)), seen) < 0.05


@pytest.mark.parametrize(
    ("models", "xys", "offsets"),
    [
        (("IAU2006", "IAU2006"), erfa.xys06a, (0.1750, -0.2259)),
        (("IAU2000", "IAU2000A"), erfa.xys00a, (0.1725, -0.2650)),
        (("IAU2006", "IAU2006"), erfa.xys06a, (-40, 30)),
    ],
)
def test_sofas_example(models, xys, offsets):
    dx, dy = offsets * u.mas
    tt = WHEN.tt.jd1, WHEN.tt.jd2
    x, y, s = xys(*tt)
    intermediate = erfa.c2ixys(x + dx.to_value(u.rad), y + dy.to_value(u.rad), s)
    angle = erfa.era00(*erfa.utcut1(WHEN.jd1, WHEN.jd2, SOFA["ut1_utc"].value))
    pole = (SOFA[name].to_value(u.rad) for name in ("xp", "yp"))
    expected = erfa.c2tcio(intermediate, angle, erfa.pom00(*pole, erfa.sp00(*tt)))

    eop = ap.EOP(**SOFA, dx=dx, dy=dy)
    found = ap.Orientation(WHEN, *models, eop=eop).terrestrial_matrix
    assert matrix_error_uas(found, expected) < 0.01
    axes = SkyCoord(
        np.eye(3) * u.km, frame="gcrs", obstime=WHEN, representation_type="cartesian"
    )
    frame = ap.Terrestrial(precession=models[0], nutation=models[1], eop=eop)
    found = axes.transform_to(frame).cartesian.xyz.value
    assert matrix_error_uas(found, expected) < 0.01


def test_offsets_of_the_nutation_are_added_to_its_angles():
    time, _, tt, *_ = random_case(50, (1975, 2025))
    dpsi, deps = np.random.default_rng(3).uniform(-4e-6, 4e-6, (2, 50))
    delta_psi, delta_epsilon = np.add(erfa.nut06a(*tt), (dpsi, deps))
    true = erfa.pn06(*tt, delta_psi, delta_epsilon)[-1]
    eop = ap.EOP(dpsi=dpsi * u.rad, deps=deps * u.rad, ut1_utc=0)
    earth = ap.Orientation(time, eop=eop)
    assert matrix_error_uas(earth.true_matrix, true) < 0.01
    assert np.abs(earth.delta_psi.to_value(u.rad) - delta_psi).max() < 0.01 * UAS
    assert (
        np.abs(earth.delta_epsilon.to_value(u.rad) - delta_epsilon).max() < 0.01 * UAS
    )

    ut1 = erfa.utcut1(time.jd1, time.jd2, 0)
    sidereal = {"apparent": erfa.gst06(*ut1, *tt, true), "mean": erfa.gmst06(*ut1, *tt)}
    for kind, expected in sidereal.items():
        found = ap.sidereal_time(time, kind, eop=eop).rad
        assert np.abs(erfa.anpm(found - expected)).max() < 0.02 * UAS


@pytest.mark.parametrize("precession", ["IAU2006", "IAU1976", "LC", "Vondrak2011"])
@pytest.mark.parametrize("frame", OBSERVER)
def test_the_two_kinds_of_offset_move_any_pole_alike(precession, frame):
    plain = ap.Orientation(WHEN, precession)
    by_pole = ap.EOP(dx=5 * u.mas, dy=-3 * u.mas)
    moved = ap.Orientation(WHEN, precession, eop=by_pole)
    assert abs(moved.cip_x - plain.cip_x - by_pole.dx) < 0.001 * u.uas
    assert abs(moved.cip_y - plain.cip_y - by_pole.dy) < 0.001 * u.uas
    by_angles = ap.EOP(
        dpsi=moved.delta_psi - plain.delta_psi,
        deps=moved.delta_epsilon - plain.delta_epsilon,
    )
    first, second = (
        STARS.transform_to(make_frame(frame, WHEN, precession=precession, eop=eop))
        for eop in (by_pole, by_angles)
    )
    # The conventions for the CIO differ by X dY / 2.
    on_equinox = frame in (ap.ApparentEquatorial, ap.ApparentEcliptic)
    assert distance_uas(first, second) < (0.01 if on_equinox else 1.3)


def test_what_is_not_stated_stays_as_it_was():
    usual = ap.Orientation(WHEN, nutation="observed")
    found = ap.Orientation(WHEN, nutation="observed", eop=ap.EOP(yp=0, dx=0))
    assert (found.ut1_utc, found.xp, found.yp) == (usual.ut1_utc, usual.xp, 0 * u.deg)
    assert abs(found.cip_y - usual.cip_y) < 0.001 * u.uas
    assert abs(found.cip_x - ap.Orientation(WHEN).cip_x) < 0.001 * u.uas
    assert abs(usual.ut1_utc.value - WHEN.copy().delta_ut1_utc) < 1e-9


def test_none_is_zero():
    earth = ap.Orientation(TIMES, eop="none")
    expected = erfa.c2t06a(TIMES.tt.jd1, TIMES.tt.jd2, TIMES.jd1, TIMES.jd2, 0, 0)
    assert matrix_error_uas(earth.terrestrial_matrix, expected) < 0.01


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"xp": 0.1}, "xp must be a Quantity"),
        ({"ut1_utc": 0.1 * u.arcsec}, "ut1_utc must be a Quantity"),
        ({"ut1_utc": 69 * u.s}, "ut1_utc cannot be 69 s.*delta_t="),
        ({"yp": [0.1, 483] * u.arcsec}, "yp cannot be 483 arcsec"),
        ({"dx": 0.175 * u.arcsec}, "dx cannot be 175 mas"),
        ({"deps": np.inf * u.mas}, "deps cannot be inf"),
        ({"dx": 0, "deps": 0}, "one pair"),
        ({"xp": [0, 0], "yp": [0, 0, 0]}, r"xp \(2,\), yp \(3,\)"),
        ({"tides": "yes"}, "tides must be True or False"),
    ],
)
def test_bad_values(values, message):
    with pytest.raises((TypeError, ValueError), match=message):
        ap.EOP(**values)


@pytest.mark.parametrize("eop", ["none", ap.EOP(ut1_utc=0)])
@pytest.mark.parametrize(
    "make",
    [ap.Horizontal, ap.ModelAstrom, lambda **given: ap.Orientation(WHEN, **given)],
)
def test_ut1_is_stated_only_once(make, eop):
    with pytest.raises(ValueError, match="delta_t and the ut1_utc"):
        make(eop=eop, delta_t=66 * u.s)


def test_bad_names():
    with pytest.raises(ValueError, match="the nearest is 'IERS2010'"):
        ap.Terrestrial(eop="IERS2003")
    with pytest.raises(TypeError, match="eop must be"):
        ap.Terrestrial(eop=True)


def seen_with(eop, time=TIMES):
    return STARS.transform_to(ap.Horizontal(obstime=time, location=GIZA, eop=eop))


@pytest.mark.parametrize("time", [TIMES, WHEN])
def test_each_row_is_as_it_is_alone(time):
    together = seen_with(ROWS, time)
    for row in range(3):
        assert together[row].eop == ROWS[row]
        alone = STARS[row].transform_to(together[row].frame.replicate_without_data())
        assert distance_uas(together[row], alone) < 0.01
    assert distance_uas(together[::-1].icrs, STARS[::-1]) < 0.01
    grid = STARS[:, np.newaxis].transform_to(together.frame.replicate_without_data())
    assert grid.T.eop.shape == (3, 3)


@pytest.mark.parametrize("name", ["ut1_utc", "xp", "dx", "dpsi"])
@pytest.mark.parametrize("frame", [*OBSERVER, ap.Terrestrial])
def test_a_masked_value_masks_its_row(frame, name):
    unit = "s" if name == "ut1_utc" else "mas"
    eop = ap.EOP(**{name: MaskedColumn([0.1, 1e20, 0.3], mask=[0, 1, 0], unit=unit)})
    found = STARS.transform_to(make_frame(frame, WHEN, eop=eop))
    assert found.mask.tolist() == [False, True, False]
    assert ap.Orientation(WHEN, eop=eop).xp.mask.tolist() == [False, True, False]


def test_comparisons():
    assert (ROWS[0] == ROWS).tolist() == [True, False, False]
    assert (WITH_GAP.copy() == WITH_GAP).all()
    assert ap.EOP(xp=0) != ap.EOP(yp=0)
    assert ap.EOP(ut1_utc=0, xp=0, yp=0) == "none"
    assert ap.EOP(tides=True) != "IERS2010"
    assert seen_with("iers 2010").eop == "IERS2010"
    assert seen_with(ROWS).is_equivalent_frame(seen_with(copy.deepcopy(ROWS)))
    assert not seen_with(ROWS).is_equivalent_frame(seen_with(ROWS[::-1]))
    assert not seen_with(None).is_equivalent_frame(seen_with("none"))


def test_another_eop_is_another_frame():
    found = seen_with("none").transform_to(ap.Horizontal(eop=ROWS))
    assert distance_uas(found, seen_with(ROWS)) < 0.01


def stacked(parts):
    return vstack([QTable({"c": part}) for part in parts])["c"]


@pytest.mark.parametrize("join", [stacked, np.concatenate])
@pytest.mark.parametrize("time", [TIMES, WHEN])
@pytest.mark.parametrize("eop", KINDS, ids=str)
def test_stacking(eop, time, join):
    if join is np.concatenate and astropy.__version__ < "7.2":
        pytest.skip("astropy cannot concatenate coordinates")
    whole = seen_with(eop, time)
    found = join([whole[:1], whole[1:]])
    assert found.is_equivalent_frame(whole)
    assert found.icrs.mask.tolist() == whole.mask.tolist()
    assert distance_uas(found.icrs[::2], STARS[::2]) < 0.01


def test_stacking_refuses_frames_that_differ():
    with pytest.raises(ValueError, match="inconsistent"):
        stacked([seen_with(ROWS), seen_with(WITH_GAP)])
    with pytest.raises(ValueError, match="inconsistent"):
        stacked([seen_with("none"), seen_with("IERS2010")])
    with pytest.raises(ValueError, match="equivalent frame"):
        seen_with(ROWS)[:] = seen_with(ROWS[::-1])


@pytest.mark.parametrize(
    "save_and_load",
    [lambda table: pickle.loads(pickle.dumps(table))]
    + [through_file(kind) for kind in ("ecsv", "fits", "asdf")],
    ids=["pickle", "ecsv", "fits", "asdf"],
)
@pytest.mark.parametrize("eop", KINDS, ids=str)
@pytest.mark.parametrize("frame", ["horizontal", "icrs"])
def test_saving(save_and_load, eop, frame):
    coord = seen_with(eop).transform_to(frame)
    found = save_and_load(QTable({"c": coord}))["c"]
    assert type(found.eop) is ap.EOP
    assert np.all(found.eop == eop)
    assert found.eop.mask.tolist() == coord.eop.mask.tolist()
    assert distance_uas(found.icrs[::2], STARS[::2]) < 0.01


@pytest.mark.parametrize("kind", ["ecsv", "fits"])
def test_the_table_of_a_coordinate_can_be_shown_and_saved(kind):
    table = seen_with(ROWS).to_table()
    assert "ut1_utc=0.2 s" in "".join(table.pformat(max_width=-1))
    found = through_file(kind)(QTable({"eop": table["eop"]}))
    assert (ap.Terrestrial(eop=found["eop"]).eop == ROWS).all()


@pytest.mark.parametrize("eop", KINDS[:-1], ids=str)
def test_yaml(eop):
    frame = ap.Terrestrial(obstime=TIMES, eop=eop)
    assert yaml.load(yaml.dump(frame)).is_equivalent_frame(frame)


def test_an_orientation_and_a_provider_keep_it_in_a_pickle():
    for each in (ap.Orientation(TIMES, eop=ROWS), ap.ModelAstrom(eop=ROWS)):
        assert (pickle.loads(pickle.dumps(each)).eop == ROWS).all()


@pytest.mark.parametrize("frame_class", [ap.Terrestrial, ap.ApparentEcliptic])
def test_many_states_equal_the_same_states_in_a_small_array(frame_class):
    days = np.random.default_rng(5).uniform(0, 40, (2, CHUNK_ROWS))
    time = Time(58000, days, format="mjd")
    velocity = CartesianDifferential([1, 2, 3] * u.km / u.s)
    state = CartesianRepresentation([3e4, 2e4, 1e4] * u.km, differentials=velocity)

    def turned(time):
        frame = frame_class(obstime=time, eop="IERS2010")
        return GCRS(state, obstime=time).transform_to(frame).cartesian

    many = turned(time)[:, ::5000]
    with ap.use_interpolation.set(False):
        few = turned(time[:, ::5000])
    assert np.abs(many.xyz - few.xyz).max() < 2 * u.um
    rates = many.differentials["s"] - few.differentials["s"]
    assert rates.norm().max() < 0.01 * u.um / u.s
