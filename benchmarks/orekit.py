"""Compare the rotation from the GCRS to the ground with Orekit's, from one IERS table.

Run ``python benchmarks/orekit.py``. It needs Java and ``pip install orekit-jpype``, and
uses no network. Orekit leaves out the libration, which is most of what remains.
"""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import astropy.units as u
import erfa
import numpy as np
import orekit_jpype
from astropy import coordinates as coords
from astropy.time import Time
from astropy.utils import iers
from timing import show

import astroprec as ap

# From 2005 to 2024
TIME = Time(np.sort(np.random.default_rng(1).uniform(53371, 60310, 2000)), format="mjd")
CHOICES = [{"eop": "IERS2010"}, {"nutation": "observed"}, {}]


def write_tables(folder: Path) -> None:
    """Give Orekit astropy's C04 series and ERFA's leap seconds, under its own names."""
    shutil.copy(iers.IERS_B_FILE, folder / "eopc04.62")
    lines = []
    for year, month, seconds in erfa.leap_seconds.get():
        if year >= 1972:
            jd = sum(erfa.cal2jd(year, month, 1))
            name = "JAN" if month == 1 else "JUL"
            lines.append(
                f" {year} {name}  1 =JD {jd}  TAI-UTC= {seconds:11.7f} S"
                " + (MJD - 41317.) X 0.0      S\n"
            )
    (folder / "tai-utc.dat").write_text("".join(lines), encoding="ascii")


def orekit_matrices(folder: Path) -> np.ndarray:
    """Return Orekit's matrices from the GCRF to the ITRF, with its tides."""
    orekit_jpype.initVM()
    # These modules exist only once Java has started.
    from java.io import File
    from org.orekit.data import DataContext, DirectoryCrawler
    from org.orekit.frames import FramesFactory
    from org.orekit.time import AbsoluteDate
    from org.orekit.utils import IERSConventions

    providers = DataContext.getDefault().getDataProvidersManager()
    providers.addProvider(DirectoryCrawler(File(str(folder))))
    gcrf = FramesFactory.getGCRF()
    itrf = FramesFactory.getITRF(IERSConventions.IERS_2010, False)
    matrices = []
    for day, fraction in zip(TIME.tt.jd1, TIME.tt.jd2, strict=True):
        date = AbsoluteDate.J2000_EPOCH.shiftedBy((day - erfa.DJ00) * erfa.DAYSEC)
        transform = gcrf.getTransformTo(itrf, date.shiftedBy(fraction * erfa.DAYSEC))
        matrices.append([list(row) for row in transform.getRotation().getMatrix()])
    return np.array(matrices)


def matrices_to(frame: coords.BaseCoordinateFrame) -> np.ndarray:
    """Return the matrices from the GCRS to a frame, by transforming the three axes."""
    axes = coords.CartesianRepresentation(np.eye(3)[..., np.newaxis] * 1e4 * u.km)
    turned = coords.GCRS(axes, obstime=TIME).transform_to(frame).cartesian
    return np.moveaxis(turned.xyz.to_value(1e4 * u.km), -1, 0)


def main() -> None:
    """Print the angle of the rotation from Orekit's axes to each frame's."""
    with TemporaryDirectory() as folder:
        write_tables(Path(folder))
        expected = orekit_matrices(Path(folder))

    frames = {
        f"Terrestrial({', '.join(f'{k}={v!r}' for k, v in choice.items())})": (
            ap.Terrestrial(obstime=TIME, **choice)
        )
        for choice in CHOICES
    }
    rows = []
    with iers.earth_orientation_table.set(iers.IERS_B.open()):
        for name, frame in (frames | {"ITRS": coords.ITRS(obstime=TIME)}).items():
            between = matrices_to(frame) @ expected.swapaxes(-1, -2)
            angle = erfa.pm(erfa.rm2v(between)) * u.rad.to(u.uas)
            rows.append((name, np.sqrt(np.mean(angle**2)), angle.max()))
    show(f"{len(TIME)} times, from Orekit's ITRF", "frame; rms, µas; most, µas", rows)


if __name__ == "__main__":
    main()
