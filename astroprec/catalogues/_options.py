"""What the user says about a catalogue, in place of what the file says."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ._names import named
from ._reporting import InputError, listed

MAX_ROWS = 10_000_000


@dataclass(kw_only=True)
class Overrides:
    """The keywords of `read_catalogue`, which are the command's flags."""

    table: int | str | None = None
    encoding: str | None = None
    max_rows: int = MAX_ROWS
    ra: str | None = None
    dec: str | None = None
    pmra: str | None = None
    pmdec: str | None = None
    parallax: str | None = None
    distance: str | None = None
    rv: str | None = None
    unit: Any = ()
    pmra_cosdec: bool | None = None
    no_motion: bool = False
    epoch: Any = None
    frame: Any = None
    equinox: Any = None
    precession: Any = None
    nutation: Any = None
    calendar: str = "auto"

    any_angle = False

    def units(self, names: Sequence[str]) -> dict[str, Any]:
        """Return the unit that is given for each column."""
        settings = [self.unit] if isinstance(self.unit, str) else self.unit or ()
        if not isinstance(settings, Mapping):
            settings = {
                text.rpartition("=")[0]: text.rpartition("=")[2] for text in settings
            }
        units = {}
        for name, unit in settings.items():
            if len(found := named(names, name)) != 1 or not str(unit):
                raise InputError(
                    f"--unit '{name}={unit}' must be COLUMN=UNIT, with one of the "
                    f"columns {listed(names)}."
                )
            units[found[0]] = unit
        return units
