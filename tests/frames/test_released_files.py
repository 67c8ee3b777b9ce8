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

from ..helpers import CUSTOM, FRAMES, P04, distance_uas, make_frame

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
    return table


def read(path):
    if path.suffix != ".asdf":
        return QTable.read(path)
    # An older one does not know the quantities that its successors write.
    pytest.importorskip("asdf_astropy", minversion="0.12")
    with pytest.importorskip("asdf").open(path, lazy_load=False, memmap=False) as file:
        table = file["table"].copy()
        table["horizontal"] = SkyCoord(file["frame"])
        return table


# The other packages that wrote an ASDF file may be newer than those installed.
@pytest.mark.filterwarnings("ignore:File .* was created with extension")
@pytest.mark.parametrize(
    "path", sorted(DATA.glob("written-by-*")), ids=lambda p: p.name
)
def test_opens_whole(path, version):
    found, expected = read(path), sample_table(version)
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


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_the_files_are_there(release):
    assert {path.suffix for path in DATA.glob(f"written-by-{release}.*")} == {
        ".ecsv",
        ".fits",
        ".asdf",
    }


if __name__ == "__main__":
    import asdf

    table, stem = sample_table(), DATA / f"written-by-{ap.__version__}"
    table.write(f"{stem}.ecsv")
    table.write(f"{stem}.fits")
    tree = {"table": table, "frame": table["horizontal"].frame}
    asdf.AsdfFile(tree).write_to(f"{stem}.asdf")
