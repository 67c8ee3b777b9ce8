"""Settings for the tests and for the examples in the docs."""

import os

from astropy.utils import iers
from hypothesis import settings

os.environ.setdefault("MPLBACKEND", "agg")

# Astropy's own frames, which we compare with, would otherwise update their tables.
iers.conf.auto_download = False
iers.conf.auto_max_age = None

settings.register_profile(
    "astroprec", derandomize=True, max_examples=25, deadline=None, database=None
)
settings.load_profile("astroprec")
