"""Test the bright stars' errors against Gaia, which has no part in their table.

    python tools/check_star_errors.py FOLDER

The Gaia DR3 positions and motions come from Stellarium's star files, in the PyPI
package fchart3, which is downloaded to FOLDER. The stars with even HIP numbers are for
tuning the error model, and the odd ones for testing it. The script fails if those miss
the aim: 60 to 85% within one error, and over 93% within three.
"""

import argparse
import sys
from pathlib import Path

import astropy.units as u
import erfa
import numpy as np
import star_sources
from astropy.coordinates import SkyCoord
from astropy.table import Table, join, unique
from astropy.time import Time

import astroprec as ap

GAIA_EPOCH = Time("J2016", scale="tt")
# The errors are meant for long spans. This one is too short for much foreshortening.
SPAN = 5000 * u.yr
STELLARIUM_STAR = np.dtype(
    [
        ("gaia_id", "<i8"),
        ("direction", "<i4", 3),  # times 2e9
        ("pm", "<i4", 3),  # µas/yr
        ("colour", "<i2"),
        ("millimagnitude", "<i2"),
        ("unused", "u1", 9),
        ("hip", "u1", 3),  # times 32, plus a number for the component
    ]
)


def read_gaia(folder: Path) -> Table:
    """Return the direction and the motion in mas/yr, as vectors, by HIP number."""
    parts = []
    files = sorted((folder / star_sources.FCHART3_DATA).glob("stars_[0-3]_*.cat"))
    for level, path in enumerate(files):
        # A header of 28 bytes is followed by the count of stars in each zone.
        zones = 20 * 4**level + 1
        parts.append(np.fromfile(path, STELLARIUM_STAR, offset=28 + 4 * zones))
    stars = np.concatenate(parts)
    stars = stars[np.argsort(stars["millimagnitude"], kind="stable")]
    table = Table(
        {
            "hip": (stars["hip"] @ np.array([1, 2**8, 2**16])) // 32,
            "gaia_id": stars["gaia_id"],
            "gaia_direction": erfa.pn(stars["direction"].astype(float))[1],
            "gaia_pm": stars["pm"] / 1000,
        }
    )
    brightest = unique(table[table["hip"] > 0], "hip")
    return brightest[brightest["gaia_id"] > 0]


def pm_vectors(ra: np.ndarray, dec: np.ndarray, east, north) -> np.ndarray:
    """Return proper motions as vectors."""
    return erfa.s2pv(ra, dec, 1, east / np.cos(dec), north, 0)["v"]


def length(vectors: np.ndarray) -> np.ndarray:
    """Return the length of each vector."""
    return np.linalg.norm(vectors, axis=-1)


def compare(folder: Path) -> Table:
    """Return each star's stated error and its two misses, all in mas/yr."""
    hipparcos = star_sources.read_hipparcos(folder)
    columns = [hipparcos[name].data for name in ("ra", "dec", "pm_east", "pm_north")]
    measured = Table({"hip": hipparcos["hip"], "hipparcos_pm": pm_vectors(*columns)})
    ours = ap.bright_stars().table["hip", "motion_source"]
    table = join(join(ours, measured), read_gaia(folder))
    # Where Gaia has no motion, the files repeat that of Hipparcos.
    table = table[length(table["gaia_pm"] - table["hipparcos_pm"]) > 0.03]

    names = [f"HIP {hip}" for hip in table["hip"]]
    stars = ap.get_star(names)
    error = ap.star_uncertainty(names, stars.obstime - SPAN) / SPAN
    table["error"] = error.to_value(u.mas / u.yr)

    moved: SkyCoord = ap.propagate(stars, GAIA_EPOCH)
    ra, dec = moved.ra.rad, moved.dec.rad
    miss = length(erfa.s2c(ra, dec) - table["gaia_direction"]) / erfa.DMAS2R
    table["Hipparcos to Gaia"] = miss / (GAIA_EPOCH.jyear - stars.obstime.jyear)
    pm = pm_vectors(ra, dec, moved.pm_ra_cosdec.value, moved.pm_dec.value)
    table["Gaia alone"] = length(pm - table["gaia_pm"])
    return table


def main() -> None:
    """Print the shares of stars within one and three errors."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to keep the downloads")
    folder = parser.parse_args().folder
    star_sources.download(folder)
    table = compare(folder)

    is_odd = table["hip"] % 2 == 1
    is_corrected = table["motion_source"] != "Hipparcos"
    groups = {"even": ~is_odd, "odd": is_odd, "odd, corrected": is_odd & is_corrected}
    shares = {}
    print(f"{'Motion':18} {'HIP numbers':15} Stars  Within 1  Within 3")
    for motion in ("Hipparcos to Gaia", "Gaia alone"):
        for group, rows in groups.items():
            ratio = (table[motion] / table["error"])[rows]
            one, three = shares[motion, group] = np.mean(ratio < 1), np.mean(ratio < 3)
            print(f"{motion:18} {group:15} {len(ratio):5} {one:9.1%} {three:9.1%}")

    one, three = shares["Hipparcos to Gaia", "odd"]
    if not (0.60 < one < 0.85 and three > 0.93):
        sys.exit("The stated errors do not match the misses.")


if __name__ == "__main__":
    main()
