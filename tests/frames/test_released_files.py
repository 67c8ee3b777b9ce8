"""Files that released versions wrote must open whole in every later one.

Never rewrite them. After a change of format, add the new version's files with
``python -m tests.frames.test_released_files``.
"""

from pathlib import Path

import astropy.units as u
import pytest
from astropy.coordinates import SkyCoord
from astropy.table import QTable

import astroprec as ap

from ..helpers import CUSTOM, FRAMES, GIZA, P04, distance_uas, make_frame

DATA = Path(__file__).parents[1] / "data"
STARS = SkyCoord(
    [10, 200] * u.deg,
    [-30, 60] * u.deg,
    [5, 50] * u.pc,
    pm_ra_cosdec=[100, -20] * u.mas / u.yr,
    pm_dec=[-300, 4] * u.mas / u.yr,
    radial_velocity=[10, -60] * u.km / u.s,
)


def sample_table(version=ap.__version__):
    """Return every frame, every kind of model and every form of time."""
    ancient = ap.parse_time(["2560 BCE-06-21 22:00", "AD 1054-07-04"])
    settings = [(ancient, "Vondrak2011"), ("J1800.123456", CUSTOM), ("J1700", P04)]
    table = QTable()
    for index, frame_class in enumerate(FRAMES):
        time, model = settings[index % 3]
        frame = make_frame(
            frame_class,
            time,
            precession=model,
            nutation="Escapa2014",
            delta_t=9 * u.s,
            temperature=20 * u.deg_C,
        )
        table[frame.name] = STARS.transform_to(frame)
    if version != "0.1.0":
        for name, time, precession, nutation in [
            ("consistent", "J1900", "LC", ap.ConsistentNutation("LC")),
            ("nested", "J1900", CUSTOM, ap.ConsistentNutation(CUSTOM)),
            ("observed", "J2010", "IAU2006", "observed"),
            ("integrated", "J1500", "Integrated", "IAU2006"),
            ("owen", "J-9000", "Owen1990", "IAU1980"),
        ]:
            frame = make_frame(
                ap.TrueEcliptic, time, precession=precession, nutation=nutation
            )
            table[name] = STARS.transform_to(frame)
    if version not in ("0.1.0", "0.2.0"):
        table.update(added_in_0_3())
    if version not in ("0.1.0", "0.2.0", "0.3.0"):
        table.update(added_in_0_4())
    return table


def added_in_0_3():
    """Return the terrestrial frame, and the observed pole with and without a stop."""
    ancient = ap.parse_time(["2560 BCE-06-21 22:00", "AD 1054-07-04"])
    # A date before the stop keeps the numbers apart from the forecast's method, and a
    # given Delta T keeps them apart from later IERS tables.
    stopped = ap.ObservedNutation(stop="2015-03-04 05:06:07")
    frames = {
        "terrestrial": ap.Terrestrial(
            obstime=ancient, location=GIZA, precession="Vondrak2011", delta_t=9 * u.s
        ),
        "geocentric": ap.Terrestrial(
            obstime="J2010", nutation=stopped, delta_t=66 * u.s
        ),
        "stopped": ap.TrueEquatorial(equinox="J2010", nutation=stopped),
        "unstopped": ap.TrueEquatorial(equinox="J2010", nutation=ap.ObservedNutation()),
    }
    return {name: STARS.transform_to(frame) for name, frame in frames.items()}


def added_in_0_4():
    """Return every form of the Earth's rotation, and the new models."""
    rotation = {"ut1_utc": [-0.07, 0.3] * u.s, "xp": 0.03 * u.arcsec, "yp": 480 * u.mas}
    with_dx = ap.EOP(**rotation, dx=0.17 * u.mas, dy=-0.22 * u.mas, tides=True)
    with_dpsi = ap.EOP(**rotation, dpsi=-55 * u.mas, deps=-6 * u.mas)
    ground = {"obstime": "J2007", "location": GIZA}
    frames = {
        "stated": ap.Horizontal(**ground, eop=with_dx),
        "classical": ap.Terrestrial(
            **ground, precession="IAU76FK5", nutation="IAU1980", eop=with_dpsi
        ),
        "still": ap.LocalEquatorial(**ground, eop="none"),
        # At the geocentre, a later revision of the IERS table changes little.
        "iers": ap.CelestialIntermediate(obstime="J2007", eop="IERS2010"),
        "j2": ap.TrueEquatorial(precession="IAU2006J2", nutation="IAU2000AR26"),
    }
    return {name: STARS.transform_to(frame) for name, frame in frames.items()}


def write(table, path):
    if path.suffix != ".asdf":
        table.write(path)
        return
    tree = {"table": table, "frame": table["horizontal"].frame}
    pytest.importorskip("asdf").AsdfFile(tree).write_to(path)


def read(path):
    if path.suffix != ".asdf":
        return QTable.read(path)
    # An older one does not know the quantities that its successors write.
    pytest.importorskip("asdf_astropy", minversion="0.12")
    with pytest.importorskip("asdf").open(path, lazy_load=False, memmap=False) as file:
        table = file["table"].copy()
        table["horizontal"] = SkyCoord(file["frame"])
        return table


def assert_whole(found, expected):
    assert found.colnames == expected.colnames
    for name in found.colnames:
        assert found[name].frame.is_equivalent_frame(expected[name].frame)
        back = found[name].icrs
        assert distance_uas(back, STARS) < 0.1
        assert u.allclose(back.distance, STARS.distance)
        assert u.allclose(back.radial_velocity, STARS.radial_velocity, rtol=1e-6)
        assert u.allclose(
            back.proper_motion, STARS.proper_motion, atol=1 * u.mas / u.yr
        )


# The other packages that wrote an ASDF file may be newer than those installed.
@pytest.mark.filterwarnings("ignore:File .* was created with extension")
@pytest.mark.parametrize(
    "path", sorted(DATA.glob("written-by-*")), ids=lambda p: p.name
)
def test_opens_whole(path, version):
    assert_whole(read(path), sample_table(version))


@pytest.mark.parametrize("suffix", [".ecsv", ".fits", ".asdf"])
def test_what_is_written_now_opens_whole(suffix, tmp_path):
    path = tmp_path / f"sample{suffix}"
    write(sample_table("next"), path)
    assert_whole(read(path), sample_table("next"))


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0", "0.3.0", "0.4.0"])
def test_the_files_are_there(release):
    assert {path.suffix for path in DATA.glob(f"written-by-{release}.*")} == {
        ".ecsv",
        ".fits",
        ".asdf",
    }


if __name__ == "__main__":
    for suffix in (".ecsv", ".fits", ".asdf"):
        write(sample_table(), DATA / f"written-by-{ap.__version__}{suffix}")
