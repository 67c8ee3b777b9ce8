import re

import pytest


@pytest.fixture
def version(path, monkeypatch):
    """Return the version that wrote a file, and use the orbit that it had."""
    found = re.search(r"\d+\.\d+\.\d+", path.name)[0]
    if found == "0.1.0":
        # It took the aberration of 2560 BCE from ERFA's orbit, which is 0.006" off.
        monkeypatch.setattr("astroprec.ephemeris._earth._ORBIT_JOIN", (100, 110))
    return found
