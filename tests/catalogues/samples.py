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


# Sirius and Aldebaran, as the CDS keeps an old catalogue
CDS_ROWS = " 6 42.9 -16 39\n 4 33.0 +16 25\n"
CDS_README = f"""\
Two stars
{"=" * 80}

Byte-per-byte Description of file: old.dat
{"-" * 80}
   Bytes Format Units   Label  Explanations
{"-" * 80}
   1-  2  I2    h       RAh    Hours of right ascension (1950)
   4-  7  F4.1  min     RAm    Minutes of right ascension (1950)
       9  A1    ---     DE-    Sign of the declination (1950)
  10- 11  I2    deg     DEd    Degrees of declination (1950)
  13- 14  I2    arcmin  DEm    Minutes of declination (1950)
{"-" * 80}
"""
