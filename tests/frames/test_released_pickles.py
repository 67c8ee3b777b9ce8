"""Pickles that released versions wrote must load in every later one.

Never rewrite them. Add a new version's, under the oldest and the newest astropy, with
``python -m tests.frames.test_released_pickles``.
"""

import pickle
import re

import astropy
import astropy.units as u
import pytest
from astropy.coordinates import SkyCoord

import astroprec as ap
from astroprec import lab

from ..helpers import CUSTOM, P04, distance_uas, matrix_error_uas
from .test_released_files import DATA, STARS, sample_table

MAJOR = int(astropy.__version__.partition(".")[0])
NAMES = ("IAU2006", "IAU2000", "IAU1976", "LC", "Vondrak2011", "Vondrak2010")


def sample(version=ap.__version__):
    table = sample_table(version)
    column = table["meanecliptic"].frame.copy()
    column.info.description = "a bare frame"
    used = ap.Orientation("J1800", CUSTOM, "IAU1980", delta_t=9 * u.s)
    assert used.terrestrial_matrix.shape == (3, 3)
    objects = {
        "coords": {name: table[name].copy() for name in table.colnames},
        "column": column,
        "offsets": table["meanequatorial"][0].skyoffset_frame(),
        "models": [
            *map(ap.get_precession, NAMES),
            P04,
            CUSTOM,
            ap.get_nutation("none"),
        ],
        "orientations": [ap.Orientation("J1900", "LC"), used],
        "angles": [CUSTOM.angles("J1900"), ap.get_nutation("Escapa").angles("J1900")],
        "earth": lab.EarthModel(j2=[1e-3, 1e-9]),
        "warning": ap.ValidityWarning("text"),
    }
    if version not in ("0.1.0", "0.2.0"):
        stopped = ap.ObservedNutation(stop="2015-03-04 05:06:07")
        objects["models"] += [stopped, ap.ObservedNutation()]
        objects["providers"] = [
            ap.ModelAstrom(None),
            ap.ModelAstrom(nutation=stopped),
            ap.ModelAstrom(CUSTOM, "IAU1980", delta_t=9 * u.s),
        ]
    if version not in ("0.1.0", "0.2.0", "0.3.0"):
        eop = ap.EOP(ut1_utc=0.2 * u.s, xp=0, yp=1 * u.mas, dx=1 * u.mas, tides=True)
        objects["orientations"].append(ap.Orientation("J2007", "LC", eop=eop))
        objects["providers"] += [
            ap.ModelAstrom(eop=eop),
            ap.ModelAstrom(eop="IERS2010"),
        ]
        objects["routines"] = [ap.ModelErfa(CUSTOM, "IAU2000AR26")]
    return objects


def assert_whole(found, version=ap.__version__):
    expected = sample(version)
    for name, coord in expected["coords"].items():
        assert found["coords"][name].frame.is_equivalent_frame(coord.frame)
        back = found["coords"][name].icrs
        assert distance_uas(back, STARS) < 0.1
        assert u.allclose(back.radial_velocity, STARS.radial_velocity, rtol=1e-6)
    assert found["column"].info.description == "a bare frame"
    assert distance_uas(SkyCoord(found["column"]).icrs, STARS) < 0.1
    assert abs(STARS[0].transform_to(found["offsets"]).lat) < 0.1 * u.uas
    assert found["models"] == expected["models"]
    for old, new in zip(found["orientations"], expected["orientations"], strict=True):
        assert matrix_error_uas(old.terrestrial_matrix, new.terrestrial_matrix) < 0.01
    for old, new in zip(found["angles"], expected["angles"], strict=True):
        assert type(old) is type(new)
        assert abs(old[0] - new[0]) < 0.01 * u.uas
    assert found["earth"] == expected["earth"]
    assert type(found["warning"]) is ap.ValidityWarning
    providers = found.get("providers", []), expected.get("providers", [])
    for old, new in zip(*providers, strict=True):
        assert type(old) is ap.ModelAstrom
        for name in ("precession", "nutation", "delta_t", "eop"):
            assert getattr(old, name) == getattr(new, name)
    routines = found.get("routines", []), expected.get("routines", [])
    for old, new in zip(*routines, strict=True):
        assert (old.precession, old.nutation) == (new.precession, new.nutation)


@pytest.mark.parametrize(
    "path", sorted(DATA.glob("pickled-by-*")), ids=lambda p: p.stem
)
def test_loads_whole(path, version):
    if int(path.stem.rpartition("-")[2]) > MAJOR:
        pytest.skip("astropy cannot load its successors' pickles")
    assert_whole(pickle.loads(path.read_bytes()), version)


def test_new_pickles_name_nothing_private():
    pickled = pickle.dumps(sample("next"))
    assert set(re.findall(rb"astroprec[\w.]*", pickled)) == {
        b"astroprec",
        b"astroprec.lab",
    }
    assert b"_from_dict" not in pickled
    assert_whole(pickle.loads(pickled), "next")


if __name__ == "__main__":
    path = DATA / f"pickled-by-{ap.__version__}-astropy-{MAJOR}.pickle"
    with path.open("xb") as file:
        pickle.dump(sample(), file)
