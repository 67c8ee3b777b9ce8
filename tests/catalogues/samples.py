"""Four stars, and ways to write them."""

import io
from pathlib import Path

import astropy.units as u
import numpy as np
from astropy.coordinates import FK4, SkyCoord

from ..helpers import distance_uas

CASES = Path(__file__).parents[1] / "data/catalogues"
STARS = SkyCoord(
    [101.287155, 88.792939, 213.915300, 83.001667] * u.deg,
    [-16.716116, 7.407064, 19.182409, -0.299095] * u.deg,
)
MOTIONS = np.array([[-546, 28, -1093, 1], [-1223, 11, -2000, -1]])
B1950 = STARS.transform_to(FK4(equinox="B1950"))


def assert_right(coord, arcsec=0.1):
    assert distance_uas(coord.icrs, STARS) < arcsec * 1e6


def angles(coord):
    return coord.spherical.lon.deg, coord.spherical.lat.deg


def csv(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows, ""])


def written(table, kind):
    file = io.StringIO() if kind.startswith("ascii") else io.BytesIO()
    table.write(file, format=kind)
    return file.getvalue()
