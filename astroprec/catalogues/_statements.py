"""What a name, a description or a keyword says of frame, equinox and epoch."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from .._core import tidy
from ._reporting import guess

_SYSTEMS = {
    "apparent": r"gappt|geo_app|apparent",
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
    rf"(?<![a-z])eq(?:uinox)?(?: (?:and|&|of))?(?: epoch)?[ =:.'\"]*({_YEAR})"
)
# Not the B1937+21 of an object's name
_MARKED_YEAR = re.compile(r"(?<![a-z\d])[bj][12]\d{3}(?:\.\d+)?(?![\d+-])")
_BARE_YEAR = re.compile(r"(?<![\w./-])[12]\d{3}(?:\.\d+)?(?![\w/])")
# The equinoxes that catalogues were drawn up for
_CUSTOMARY = {1750, 1800, 1850, 1855, 1875, 1900, 1925, 1950, 1975, 2000}


class Stated(NamedTuple):
    """A frame, as far as it is stated. A year is text such as "B1950" or "1950.0"."""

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
        if self.equinox is None or self.system == "icrs":
            return 1950.0 if "fk4" in (self.system or "") else 2000.0
        return year_of(self.equinox)

    @property
    def is_j2000(self) -> bool:
        """Whether these are the axes of the ICRS, to a fraction of an arcsecond."""
        return self.system in (None, "icrs", "fk5") and self.year == 2000

    def agrees_with(self, other: "Stated") -> bool:
        """Tell whether both could be said of the same numbers."""
        if not (self and other) or (self.is_j2000 and other.is_j2000):
            return True
        systems = {self.system, other.system} - {None}
        is_dated = all(each.equinox or each.is_j2000 for each in (self, other))
        return len(systems) < 2 and (not is_dated or self.year == other.year)

    def completed_by(self, other: "Stated") -> "Stated":
        """Fill in what is not stated here, unless ``other`` is about another frame."""
        if not self.agrees_with(other):
            return self
        return Stated(
            *(mine or theirs for mine, theirs in zip(self, other, strict=True))
        )


def year_of(text: str) -> float:
    """Return the number in a year such as "B1950"."""
    return float(text.lstrip("BJ"))


def is_customary(text: str) -> bool:
    """Tell whether a year is one that catalogues have had as their equinox."""
    return year_of(text) in _CUSTOMARY


def as_year(value: Any) -> str | None:
    """Return a keyword's or a cell's value as a year, if it is one."""
    text = tidy(str(value)).strip("'\" ").upper().replace(" ", "")
    return text if re.fullmatch(r"[BJ]?-?\d{1,6}(\.\d*)?", text) else None


def stated_in(text: Any, is_prose: bool = False) -> Stated:
    """Read a statement. In prose, a bare year may be a citation's or a range's."""
    text = str(text or "").lower()
    # SIMBAD writes (frame,epoch/equinox).
    text = re.sub(rf",({_YEAR})/({_YEAR})", r" epoch \1 equinox \2", text)
    system = next(
        (name for name, form in _SYSTEMS.items() if re.search(form, text)), None
    )
    epoch, equinox = (form.search(text) for form in (_EPOCH, _EQUINOX))
    rest = _EPOCH.sub(" ", text)
    bare = [y for y in _BARE_YEAR.findall(rest) if not is_prose or is_customary(y)]
    years = [equinox[1]] if equinox else _MARKED_YEAR.findall(rest) + bare
    found = Stated(
        system, as_year(years[0]) if years else None, epoch and as_year(epoch[1])
    )
    if (
        system == "icrs"
        and not (equinox or epoch)
        and years
        and year_of(found.equinox or "") != 2000
    ):
        return Stated(system, None, found.equinox)  # The ICRS has no equinox.
    return found


def stated_by_keywords(keywords: Mapping[str, Any]) -> Stated:
    """Read a header, whose keys are in lower case."""
    names = [
        "radesys",
        "radecsys",
        "coosys",
        "coordsys",
        "coordsystem",
        "coordinate_system",
    ]
    # Beside "columns", "frame" is our own record of the columns that we added.
    names += [] if "columns" in keywords else ["frame"]
    stated = next(
        filter(None, (stated_in(keywords.get(name)) for name in names)), Stated()
    )
    equinox = keywords.get("equinox")
    if equinox not in (None, "") and not (as_year(equinox) or stated_in(equinox)):
        return Stated("unknown", None)
    own = Stated(None, as_year(equinox)) or stated_in(equinox)
    if stated.system == "icrs" and own and not own.is_j2000:
        guess(
            f"the header gives both ICRS and the equinox {own}; ICRS is taken; see "
            "--from"
        )
    epoch = as_year(keywords.get("epoch")) or as_year(keywords.get("ref_epoch"))
    return Stated(
        stated.system or own.system,
        own.equinox or stated.equinox,
        epoch or stated.epoch,
    )
