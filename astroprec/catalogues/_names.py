"""Which column holds what."""

import re
from collections.abc import Sequence

from ._reporting import InputError


def _variants(*stems: str) -> set[str]:
    endings = (
        "",
        "j2000",
        "2000",
        "icrs",
        "deg",
        "d",
        "rad",
        "hms",
        "dms",
        "h",
        "hours",
    )
    return {stem + ending for stem in stems for ending in endings}


# The names of Gaia, VizieR and SIMBAD, as `_key` leaves them
_KNOWN = {
    "ra": _variants("ra", "rightascension"),
    "dec": _variants("dec", "de", "decl", "declination"),
    "lon": {"lon", "longitude", "elon", "ecllon"},
    "lat": {"lat", "latitude", "elat", "ecllat"},
    "az": {"az", "azimuth"},
    "alt": {"alt", "altitude", "el", "elevation"},
    "ha": {"ha", "hourangle"},
    "pmra": {"pmra", "pmracosdec", "pmracosde", "pmloncoslat"},
    "pmdec": {"pmdec", "pmde", "pmlat"},
    "parallax": {"parallax", "plx", "plxvalue"},
    "rv": {"radialvelocity", "rv", "hrv", "rvvalue", "rvzradvel", "radvel"},
    "epoch": {"refepoch"},
}
_BRACKETS = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]")
_UNIT_ENDING = re.compile(r"(?:ra|dec?|decl)(deg|rad|h|hours)")

_IDENTIFIER = re.compile(
    r"(?i)(^|[\W_])(id|name|ident\w*|designation|code|label)s?($|[\W_])"
)


def is_identifier(name: str) -> bool:
    """Tell whether a column's name says that its cells are names."""
    return bool(_IDENTIFIER.search(name))


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _stem(name: str) -> str:
    return _key(match[1] if (match := _BRACKETS.fullmatch(name)) else name)


def unit_in_name(name: str) -> str | None:
    """Return the unit in a name such as ``RA (deg)`` or ``RArad``."""
    if match := _BRACKETS.fullmatch(name):
        if equinox := re.search(r"\b(?!J?2000)[BJ]?[12]\d{3}", match[2]):
            raise InputError(
                f"Column {name!r} is for the equinox {equinox[0]}, not the ICRS. Add "
                f"--from mean-equatorial, --from-time and --unit '{name}=UNIT'."
            )
        return re.sub(r"(?i)j?2000(\.0)?|icrs|,", "", match[2]).strip() or None
    return match[1] if (match := _UNIT_ENDING.fullmatch(_key(name))) else None


def named(names: Sequence[str], wanted: str) -> list[str]:
    """Return the columns that ``wanted`` names, exactly or else in any case."""
    if wanted in names:
        return [wanted]
    return [name for name in names if name.casefold() == wanted.strip().casefold()]


def candidates(names: Sequence[str], role: str, flag: str | None = None) -> list[str]:
    """Return the columns that could play ``role``, given the value of its flag."""
    if flag is not None:
        return named(names, flag)
    found = [name for name in names if _stem(name) in _KNOWN[role]]
    # VizieR puts its own _RAJ2000 beside a catalogue's RAJ2000.
    found = [name for name in found if not (name[:1] == "_" and name[1:] in found)]
    return [name for name in found if _stem(name) == role] or found


def minutes_column(names: Sequence[str]) -> str | None:
    """Return a column such as ``RAm``, which holds only the minutes of an angle."""
    pattern = r"(ra|dec?)(m|min|minutes)"
    return next((name for name in names if re.fullmatch(pattern, _key(name))), None)


def find_column(
    names: Sequence[str],
    role: str,
    option: str,
    flag: str | None,
    required: bool = False,
) -> str | None:
    """Return the one column that plays ``role``, if there is one."""
    found = candidates(names, role, flag)
    if len(found) > 1:
        raise InputError(
            f"The columns {', '.join(map(repr, found))} could each be {role}, perhaps "
            f"at different epochs. Choose one with {option}."
        )
    if not found and (required or flag is not None):
        raise InputError(
            f"There is no column {'for ' + role if flag is None else repr(flag)}. The "
            f"columns are {', '.join(map(repr, names))}; name one with {option}."
        )
    return found[0] if found else None
