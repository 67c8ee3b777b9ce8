"""What a column's name, or its UCD, says that it holds."""

import re
from collections import Counter
from functools import cache, lru_cache
from itertools import combinations
from typing import Any, NamedTuple

from ._stated_frame import StatedFrame, stated_in

# The names for each role, in lower case and without punctuation
_STEMS = {
    "ra": "ra rightascension alpha raj alphawin",
    "dec": "dec de decl declination delta decj deltawin",
    "l": "l gl lii glon glong gall gallon gallong galacticlongitude galacticl "
    "lgalactic",
    "b": "b gb bii glat galb gallat galacticlatitude galacticb bgalactic",
    "elon": "elon elong ecllon ecllong eclipticlongitude lambda",
    "elat": "elat ecllat eclipticlatitude beta",
    "lon": "lon long longitude",
    "lat": "lat latitude",
    "az": "az azimuth",
    "alt": "alt altitude el elevation",
    "ha": "ha hourangle",
    "position": "coord coord1 coord2 coord3 coord4 coords coordinates radec position",
    "pmra": "pmra pmracosdec pmracosde pmracosd pmalpha rapm sypmra stpmra",
    "pmdec": "pmdec pmde pmdelta decpm depm sypmdec stpmdec",
    "pmlon": "pmloncoslat pmlon pmlcosb pml pmglon pmelon",
    "pmlat": "pmlat pmb pmglat pmelat",
    "pm": "pm",
    "parallax": "parallax plx plxvalue syplx stplx",
    "distance": "distance dist",
    "rv": "radialvelocity rv hrv rvvalue rvzradvel radvel stradv",
    "ref_epoch": "refepoch",
    "epoch": "epoch",
    "equinox": "equinox equ eqx eqn",
    "frame": "frame radesys",
    "magnitude": "mag vmag magv v hpmag magnitude",
    "name": "name star starname object objectname target id identifier mainid "
    "designation",
    "dec sign": "sign",
}
# The angles that may be split into several columns
_SPLIT_ROLES = ("ra", "dec", "lon", "lat", "elon", "elat")
# The endings that a stem may have, and the unit that each states
_ANGLE_ENDINGS = {
    **dict.fromkeys(("deg", "degree", "degrees", "d"), "deg"),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), "hourangle"),
    **dict.fromkeys(("rad", "radians"), "rad"),
    **dict.fromkeys(("hms", "dms", "hhmmss", "ddmmss", "sex", "str", "string")),
}
_MOTION_ENDINGS = {
    angle + per: f"{angle}/yr"
    for angle in ("mas", "arcsec")
    for per in ("", "yr", "peryr")
}
_ENDINGS: dict[str, Any] = {
    **dict.fromkeys((*_SPLIT_ROLES, "l", "b"), _ANGLE_ENDINGS),
    **dict.fromkeys(("pmra", "pmdec"), _MOTION_ENDINGS),
    "parallax": {"mas": "mas", "arcsec": "arcsec"},
    "distance": {"pc": "pc", "kpc": "kpc", "mpc": "Mpc", "ly": "lyr", "au": "au"},
}
# The endings of the other columns of a split angle. RAm has the role "ra minutes".
_PART_ENDINGS = {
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
# A frame or a year that is run into a name, as in RAB1950 or ra_icrs
_TAG = re.compile(
    r"icrs|fk[45]|of.?date|apparent|(?:[bj]|(?<!\d))[12]\d{3}(?:[._]\d+)?(?!\d)", re.I
)
# What may stand in the brackets of a name, beside its unit
_FRAME_WORDS = re.compile(
    rf"(?i){_TAG.pattern}|\b(ep|epoch|eq|equinox|gal|ecl)\b[ =]*|,"
)
# Other spellings of a name's parts. The CDS calls the column of signs "DE-".
_SPELLINGS = {
    r"(?i)j?2k(?![a-z])": "J2000",
    r"(?i)(?<=[a-z])([ _]?b)?50$": " B1950",
    r"(?i)j_?now|(?<![a-z])(app|now|topo|tod)(?![a-z])": "apparent",
    r"(?i)proper.?motion|(?<![a-z])mu(?=[\W_]*(ra|de|alp))|[μµ]": "pm",
    "α": "alpha",
    "δ": "delta",
    r"(?<=[^+/-])[+/]*[-−]\s*$|\bN[/_-]?S\b": " sign",
}
# The words of k2_pmRA are k, 2, pm and RA.
_WORD = re.compile(r"[A-Z]{2,}|[A-Z]?[^\W\d_A-Z]+|[A-Z]|\d+")
# With one of these words a column is only about an angle, or is in an unknown unit.
_OTHER_QUANTITY = re.compile(
    r"[defnoqrsu]|(err|sig|unc|cor|cov|fl|qual|bib|lim|off|dif|res|std|dev|pix).*|ref"
    r"|rms|sd|var|max|min|rate|dot|ep|[mu]?as|arc.*|m?s|sec|deg|rad|yr|year|cy|century"
)


class Label(NamedTuple):
    """What a column's name says."""

    role: str | None
    frame: StatedFrame
    unit: str | None
    is_plain: bool  # the name is the role itself, with nothing run into it
    affix: str  # the words that we do not know, such as the "gaia" of gaia_pmra


@cache
def _known_names() -> dict[str, tuple[str, str | None]]:
    """Return the role and the unit of every stem, with every ending."""
    known: dict[str, tuple[str, str | None]] = {}
    for role, stems in _STEMS.items():
        for stem in stems.split():
            known[stem] = role, None
            for ending, unit in _ENDINGS.get(role, {}).items():
                # "bd" and "lh" are no angles, though "bdeg" is.
                if len(stem) > 1 or len(ending) > 2:
                    known.setdefault(stem + ending, (role, unit))
            for part in _PART_ENDINGS if role in _SPLIT_ROLES else ():
                for ending in _PART_ENDINGS[part].split():
                    known.setdefault(stem + ending, (f"{role} {part}", None))
    return known


@lru_cache(maxsize=4096)
def read_label(name: str) -> Label:
    """Read a name such as ``RAB1950``, ``DE-`` or ``pmRA (s/yr)``."""
    name = name[1:-1] if _BRACKETS.fullmatch(name) else name
    for pattern, spelling in _SPELLINGS.items():
        name = re.sub(pattern, spelling, name)
    inside, outside = ",".join(_BRACKETS.findall(name)), _BRACKETS.sub("", name)
    tags = " ".join(_TAG.findall(outside)).replace("_", ".")
    key, affix = _known_part(_WORD.findall(_TAG.sub(" ", outside)))
    role, unit = _known_names().get(key, (None, None))
    frame = stated_in(f"{tags} ,{inside}")
    if re.search("(?i)of.?date", name):
        frame = StatedFrame("of date")
    unit = _FRAME_WORDS.sub("", inside).strip(" /") or unit
    return Label(role, frame, unit, key == role and not (tags or affix), affix)


def _known_part(words: list[str]) -> tuple[str, str]:
    """Return the longest known name that some of ``words`` make, and the others."""
    known = _known_names()
    words = [x for x in map(str.casefold, words) if x not in ("in", "decimal")][:9]
    if "".join(words) in known:
        return "".join(words), ""

    def counts(key: str) -> bool:
        # Too many things are called "b", "star" or "position" for that to count here.
        return (
            len(key) > 1 and key in known and known[key][0] not in ("name", "position")
        )

    for chosen in (c for count in (4, 3, 2, 1) for c in combinations(words, count)):
        others = list((Counter(words) - Counter(chosen)).elements())
        if counts("".join(chosen)) and not any(
            counts(word) or _OTHER_QUANTITY.fullmatch(word) for word in others
        ):
            return "".join(chosen), " ".join(others)
    return "", ""


def role_of(name: str, ucd: Any = None) -> str | None:
    """Return what a column holds, by its name or else by its UCD."""
    words = [word for word in str(ucd).lower().split(";") if word != "meta.main"]
    return read_label(name).role or _UCDS.get(";".join(words))
