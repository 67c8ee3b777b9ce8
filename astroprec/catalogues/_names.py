"""What a column's name says that it holds."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from ._reporting import InputError, note
from ._statements import Stated, stated_in

_MOST_COLUMNS = 5000
_STEMS = {
    "ra": "ra rightascension alpha",
    "dec": "dec de decl declination delta",
    "l": "l gl lii glon glong gall gallon gallong galacticlongitude galacticl",
    "b": "b gb bii glat galb gallat galacticlatitude galacticb",
    "elon": "elon elong ecllon ecllong eclipticlongitude lambda",
    "elat": "elat ecllat eclipticlatitude beta",
    "lon": "lon longitude",
    "lat": "lat latitude",
    "az": "az azimuth",
    "alt": "alt altitude el elevation",
    "ha": "ha hourangle",
    "position": "coord coord1 coord2 coord3 coord4 coords coordinates radec position",
    "pmra": "pmra pmracosdec pmracosde pmracosd mura mualpha muracosdec",
    "pmdec": "pmdec pmde mudec mude mudelta",
    "pmlon": "pmloncoslat pmlon pmlcosb pml pmglon pmelon",
    "pmlat": "pmlat pmb pmglat pmelat",
    "pm": "pm",
    "parallax": "parallax plx plxvalue",
    "distance": "distance dist",
    "rv": "radialvelocity rv hrv rvvalue rvzradvel radvel",
    "ref_epoch": "refepoch",
    "epoch": "epoch",
    "equinox": "equinox equ eqx eqn",
    "frame": "frame radesys",
    "magnitude": "mag vmag magv v hpmag magnitude",
}
_ANGLES = {
    **dict.fromkeys(("deg", "degree", "degrees", "d"), "deg"),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), "hourangle"),
    **dict.fromkeys(("rad", "radians"), "rad"),
    **dict.fromkeys(("hms", "dms", "sex", "str")),
}
_MOTIONS = {
    angle + per: f"{angle}/yr"
    for angle in ("mas", "arcsec")
    for per in ("", "yr", "peryr")
}
# The units that may end a name
_ENDINGS: dict[str, Mapping[str, str | None]] = {
    **dict.fromkeys(("ra", "dec", "l", "b", "elon", "elat"), _ANGLES),
    **dict.fromkeys(("pmra", "pmdec"), _MOTIONS),
    "parallax": {"mas": "mas", "arcsec": "arcsec"},
    "distance": {"pc": "pc", "kpc": "kpc", "mpc": "Mpc", "ly": "lyr", "au": "au"},
}
_PARTS = {
    "minutes": "m min mins minute minutes dm arcmin",
    "seconds": "s sec secs second seconds ds cs arcsec",
    "sign": "sign sgn",
}
_UCDS = {
    "pos.eq.ra": "ra",
    "pos.eq.dec": "dec",
    "pos_eq_ra_main": "ra",
    "pos_eq_dec_main": "dec",
    "pos.galactic.lon": "l",
    "pos.galactic.lat": "b",
    "pos.ecliptic.lon": "elon",
    "pos.ecliptic.lat": "elat",
    "pos.pm;pos.eq.ra": "pmra",
    "pos.pm;pos.eq.dec": "pmdec",
    "pos.parallax": "parallax",
    "pos.parallax.trig": "parallax",
}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_TAG = re.compile(r"icrs|fk[45]|of.?date|(?:[bj]|(?<!\d))[12]\d{3}(?:[._]\d+)?(?!\d)")
_FRAME_WORDS = re.compile(
    rf"(?i){_TAG.pattern}|\b(ep|epoch|eq|equinox|gal|ecl|apparent)\b[ =]*|,"
)
_IDENTIFIER = re.compile(
    r"(?i)(^|[\W_])(id|name|ident\w*|designation|code|label)s?($|[\W_])"
)


@cache
def _known_names() -> dict[str, tuple[str, str | None]]:
    known: dict[str, tuple[str, str | None]] = {"sign": ("dec sign", None)}
    for role, stems in _STEMS.items():
        for stem in stems.split():
            for ending, unit in _ENDINGS.get(role, {}).items():
                if len(stem) > 1 or len(ending) > 2:
                    known[stem + ending] = role, unit
            for part, endings in _PARTS.items() if role in ("ra", "dec") else ():
                known |= {
                    stem + end: (f"{role} {part}", None) for end in endings.split()
                }
    return known | {
        s: (role, None) for role, stems in _STEMS.items() for s in stems.split()
    }


class Label(NamedTuple):
    """A column's name, understood."""

    role: str | None
    stated: Stated
    unit: str | None
    is_plain: bool  # with no frame or unit run into it


@lru_cache(maxsize=4096)
def read_label(name: str) -> Label:
    """Read a name such as ``RAB1950``, ``DE-`` or ``pmRA (s/yr)``."""
    name = name[1:-1] if _BRACKETS.fullmatch(name) else name
    inside = ",".join(_BRACKETS.findall(name))
    bare = _BRACKETS.sub("", name).casefold()
    tags = [tag.replace("_", ".") for tag in _TAG.findall(bare)]
    bare = _TAG.sub("", bare).strip()
    key = re.sub(r"[\W_]", "", re.sub(r"[+/]*[-−]$", "sign", bare))
    role, unit = _known_names().get(key, (None, None))
    stated = stated_in(" ".join([*tags, "," + inside]))
    if any(tag.startswith("of") for tag in tags) or "of date" in inside.lower():
        stated = Stated("of date")
    is_plain = key == role and not tags
    return Label(
        role, stated, _FRAME_WORDS.sub("", inside).strip(" /") or unit, is_plain
    )


def role_of(name: str, ucd: Any = None) -> str | None:
    """Return what a column holds, by its name or else by its UCD."""
    # The search for a header asks this of thousands of numbers.
    if ucd is None and not name.strip("0123456789+-.,; \t"):
        return None
    words = [word for word in str(ucd).lower().split(";") if word != "meta.main"]
    return read_label(name).role or _UCDS.get(";".join(words))


def is_identifier(name: str) -> bool:
    """Tell whether a column's name says that its cells are names."""
    return bool(_IDENTIFIER.search(name))


def named(names: Sequence[str], wanted: str) -> list[str]:
    """Return the columns that ``wanted`` names, exactly or else in any case."""
    if wanted in names:
        return [wanted]
    return [name for name in names if name.casefold() == wanted.strip().casefold()]


def distinct_names(names: Sequence[str]) -> list[str]:
    """Name the columns that have no name, and number those that repeat one."""
    result: dict[str, None] = {}
    if len(names) > _MOST_COLUMNS:
        raise InputError(f"The input is no catalogue: it has {len(names):,} columns.")
    taken, counts = set(names), Counter[str]()
    for number, given in enumerate(names, 1):
        name = given or f"col{number}"
        while name in result or (name != given and name in taken):
            counts[given] += 1
            name = f"{given or 'col'}_{counts[given] + 1}"
        if given and name != given:
            note(f"column {number} repeats the name {given}, and is called {name}")
        result[name] = None
    return list(result)
