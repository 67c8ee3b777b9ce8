"""What a piece of text says of a frame, an equinox and an epoch."""

import re
from typing import Any, NamedTuple

from ..._core import tidy

# Where the FITS standard turns from Besselian years and FK4 to Julian ones and FK5
FIRST_FK5_YEAR = 1984
# The first pattern that is found names the system.
_SYSTEMS = {
    "apparent": r"gappt|geo_app|apparent",
    "for the equinox of date": r"(equinox|coordinates|positions|places) of (the )?date",
    "supergalactic": r"super.?galactic",
    "ecliptic": r"ecliptic|\becl(?![a-z])",
    "galactic": r"galactic|\bgal\b",
    "icrs": r"icr[sf]",
    "fk4-no-e": r"fk4.?no.?e",
    "fk4": r"fk4",
    "fk5": r"fk5",
}
_YEAR = r"[bj]? ?-?\d{3,6}(?:\.\d+)?"
_EPOCH = re.compile(rf"(?<![a-z])ep(?:och)?[ =:.'\"]*({_YEAR})")
_EQUINOX = re.compile(
    r"(?<![a-z])(?:eq(?:uinox)?|mean places?)(?: (?:and|&|of|is|for))?"
    rf"(?: epoch)?[ =:.'\"]*({_YEAR})"
)
# B1950 or J2000, but not the B1937+21 of an object's name
_MARKED_YEAR = re.compile(r"(?<![a-z\d])[bj][12]\d{3}(?:\.\d+)?(?!\d|[+-]\d)")
_BARE_YEAR = re.compile(r"(?<![\w./-])[12]\d{3}(?:\.\d+)?(?![\w/]|[.-]\d)")
# The equinoxes that catalogues were drawn up for
_CUSTOMARY_YEARS = {1750, 1800, 1850, 1855, 1875, 1900, 1925, 1950, 1975, 2000}


class StatedFrame(NamedTuple):
    """A frame, as far as it is stated. It is false if at most the epoch is.

    The system is a key of ``_SYSTEMS``, or "of date" for one of our own frames. A year
    is text, such as "B1950" or "1950.0".
    """

    system: str | None = None
    equinox: str | None = None
    epoch: str | None = None

    def __bool__(self) -> bool:
        return bool(self.system or self.equinox)

    def __str__(self) -> str:
        equinox = None if self.system == "icrs" else self.equinox
        return " ".join(filter(None, [self.system, equinox])).upper()

    @property
    def year(self) -> float:
        """The equinox, or the one that goes with the system."""
        usual = "1950" if self.system in ("fk4", "fk4-no-e") else "2000"
        return year_of(usual if self.system == "icrs" else self.equinox or usual)

    @property
    def is_j2000(self) -> bool:
        """Whether these are the axes of the ICRS, to a fraction of an arcsecond."""
        return self.system in (None, "icrs", "fk5") and self.year == 2000

    @property
    def is_besselian(self) -> bool:
        """Whether the equinox is a B year, by its letter, its system or its age."""
        if self.equinox and self.equinox[0] in "BJ":
            return self.equinox[0] == "B"
        is_old = self.system != "fk5" and 1000 <= self.year < FIRST_FK5_YEAR
        return is_old or self.system in ("fk4", "fk4-no-e")

    @property
    def is_of_date(self) -> bool:
        """Whether this is one of our own frames."""
        return self.system == "of date"

    def agrees_with(self, other: "StatedFrame") -> bool:
        """Tell whether both could be said of the same numbers."""
        if not (self and other) or (self.is_j2000 and other.is_j2000):
            return True
        systems = {self.system, other.system} - {None}
        are_dated = all(each.equinox or each.is_j2000 for each in (self, other))
        return len(systems) < 2 and (not are_dated or self.year == other.year)

    def completed_by(self, other: "StatedFrame") -> "StatedFrame":
        """Fill in what is not stated here, unless ``other`` is about another frame."""
        both = StatedFrame(*(a or b for a, b in zip(self, other, strict=True)))
        return both if self.agrees_with(other) else self


def year_of(text: str) -> float:
    """Return the number in a year such as "B1950"."""
    return float(text.lstrip("BJ"))


def is_customary(text: str | None) -> bool:
    """Tell whether a year is one that catalogues have had as their equinox."""
    return text is not None and year_of(text) in _CUSTOMARY_YEARS


def as_year(value: Any) -> str | None:
    """Return a keyword's or a cell's value as a year, if it is one."""
    text = tidy(str(value)).strip("'\" ").upper().replace(" ", "")
    return text if re.fullmatch(r"[BJ]?-?\d{1,6}(\.\d*)?", text) else None


def stated_in(text: Any, is_prose: bool = False) -> StatedFrame:
    """Read what ``text`` states.

    In prose a bare year may belong to a citation. So only a customary one counts, or
    an old one that is written like 1860.0.
    """
    text = re.sub(r"\bj2k\b", "j2000", str(text or "").lower())
    # SIMBAD writes (frame,epoch/equinox).
    text = re.sub(rf",({_YEAR})/({_YEAR})", r" epoch \1 equinox \2", text)
    system = next((name for name in _SYSTEMS if re.search(_SYSTEMS[name], text)), None)
    epochs, equinoxes = _EPOCH.findall(text), _EQUINOX.findall(text)
    rest = _EPOCH.sub(" ", text)
    years = _MARKED_YEAR.findall(rest) + [
        year
        for year in _BARE_YEAR.findall(rest)
        if not is_prose
        or is_customary(year)
        or re.fullmatch(r"1(8\d|9[0-7])\d\.0", year)
    ]
    # The ICRS has no equinox, so the year in "ICRS (J1991.25)" is an epoch.
    is_epoch = system == "icrs" and years and year_of(years[0].upper()) != 2000
    if is_epoch and not (equinoxes or epochs):
        return StatedFrame(system, None, as_year(years[0]))
    equinox, epoch = [*equinoxes, *years, None][0], [*epochs, None][0]
    return StatedFrame(system, as_year(equinox), as_year(epoch))
