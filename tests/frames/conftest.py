import pytest


@pytest.fixture
def erfas_orbit(monkeypatch):
    """Version 0.1.0 took the aberration of 2560 BCE from ERFA's orbit, 0.01" off."""
    monkeypatch.setattr("astroprec.ephemeris._earth._ORBIT_JOIN", (100, 110))
