"""What importing the package does, and what it leaves alone."""

from pathlib import Path

import pytest

import astroprec as ap

from .helpers import run_python


def test_import_changes_no_path_and_loads_no_extra():
    run_python("""
import sys
from astropy.coordinates import frame_transform_graph as graph

frames = sorted(graph.frame_set, key=str)
paths = lambda: [graph.find_shortest_path(a, b) for a in frames for b in frames]
before, names = paths(), set(graph.frame_attributes)
loaded = set(sys.modules)
import astroprec

astroprec.MeanEcliptic()  # The first frame adds more edges.
assert paths() == before
new_names = set(graph.frame_attributes) - names
assert new_names == {"precession", "nutation", "delta_t", "eop"}
new = {name.partition(".")[0] for name in set(sys.modules) - loaded}
assert not new & {"scipy", "matplotlib", "asdf", "dask", "pandas"}, new
""")


def test_no_network_and_no_warning_with_astropy_defaults():
    run_python("""
import sys
attempts = []
def refuse(event, args):
    if event in ("socket.connect", "socket.getaddrinfo", "urllib.Request"):
        attempts.append(event)
        raise OSError("no network")
sys.addaudithook(refuse)

import astropy.units as u
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.utils import iers
import astroprec as ap

# As if the bundled tables were stale, which makes astropy download new ones.
iers.conf.auto_max_age = -1e6
site = EarthLocation.from_geodetic(31, 30)
for text in ["2560 BCE", "1961-01-01", "2024-05-01", "2027-11-01", "2500-01-01"]:
    time = ap.parse_time(text)
    frame = ap.Horizontal(obstime=time, location=site, precession="Vondrak2011")
    repr(SkyCoord(1 * u.deg, 2 * u.deg).transform_to(frame))
    ap.sidereal_time(time, "mean", precession="Vondrak2011")
    ap.delta_t(time), ap.format_time(time)
assert not attempts, attempts
""")


def test_public_names_exist_and_are_documented():
    assert [name for name in ap.__all__ if not getattr(ap, name).__doc__] == []


@pytest.mark.parametrize("module", [ap, ap.sky, ap.lab], ids=lambda each: each.__name__)
def test_every_public_name_has_an_example_and_a_place_in_the_manual(module):
    page = (Path(__file__).parents[1] / "docs/api.rst").read_text(encoding="utf-8")
    for name in set(module.__all__) - {"__version__"}:
        assert ">>>" in getattr(module, name).__doc__, name
        assert f"\n   {name}\n" in page
