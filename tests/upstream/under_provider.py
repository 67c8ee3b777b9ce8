"""A pytest plugin that runs astropy's and astroplan's own tests under ModelAstrom.

Run it with ``tox -e upstream``. To see how the same tests fare without ModelAstrom, add
``-- --plain``. Nothing is downloaded.
"""

import astropy.units as u
import pytest
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.coordinates.erfa_astrom import erfa_astrom
from astropy.utils import iers

import astroprec as ap

# Astroplan's tests look these up online. The values here are rounded stand-ins.
# East longitude and latitude in degrees, and height in metres:
SITES = {
    "aao": (149.0661, -31.2770, 1164),
    "apo": (-105.8200, 32.7800, 2798),
    "keck": (-155.4783, 19.8283, 4160),
    "lapalma": (-17.8800, 28.7583, 2327),
    "lco": (-70.7017, -29.0033, 2282),
    "subaru": (-155.4761, 19.8255, 4139),
    "vbo": (78.8266, 12.5767, 725),
}
# Right ascension and declination in degrees:
STARS = {"hd 209458": (330.7949, 18.8843), "polaris": (37.9546, 89.2641)}

# The tests that fail only under ModelAstrom, and why
EXPECTED_FAILURES = {
    "test_science_state": "It asserts that no provider has been set.",
    "test_future_altaz": (
        "It expects astropy's warnings that the IERS tables end before 2511. We have a "
        "model of Delta T for that year, and so do not warn."
    ),
}


def site_by_name(name, **_options):
    return EarthLocation.from_geodetic(*SITES[name.lower()])


def star_by_name(name, **_options):
    return SkyCoord(*STARS[name.lower()], unit=u.deg)


def pytest_addoption(parser):
    parser.addoption("--plain", action="store_true", help="leave ModelAstrom off")


def pytest_configure(config):
    iers.conf.auto_download = False
    iers.conf.auto_max_age = None
    # One test module looks up a site on import, so a fixture would be too late.
    EarthLocation.of_site = staticmethod(site_by_name)
    SkyCoord.from_name = staticmethod(star_by_name)
    if not config.getoption("--plain"):
        erfa_astrom.set(ap.ModelAstrom())


def pytest_collection_modifyitems(config, items):
    for item in items:
        if item.module.__name__.endswith(".test_sites"):
            item.add_marker(pytest.mark.skip("It tests what the stand-ins replace."))
        reason = EXPECTED_FAILURES.get(item.originalname)
        if reason and not config.getoption("--plain"):
            item.add_marker(pytest.mark.xfail(reason=reason, strict=True))
