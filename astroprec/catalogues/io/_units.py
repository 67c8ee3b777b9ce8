"""Units, as files and people write them."""

import re
from itertools import product
from typing import Any

import astropy.units as u

# Spellings of a whole unit that astropy does not know. "h" is an hour of angle.
_WHOLE_UNITS = {
    r"(decimal )?h(ours?|rs?)?|h+\W*m+\W*s+[.s]*": "hourangle",
    r"(decimal )?deg(ree)?s?|°|d+\W*m+\W*s+[.s]*|°\W*['′]\W*[\"″]": "deg",
    "radians?": "rad",
    r"ly|light.?years?": "lyr",
    "parsecs?": "pc",
}
# Spellings of the parts of a unit, such as "'' per century"
_UNIT_PARTS = {
    r"''|[\"″]|\b(as|asec|arcsecs|arcseconds?)\b": "arcsec",
    r" per ": "/",
    r"\b(cy|cen|cent|century|100 ?yr)\b": "hyr",
    r"\b(y|years)\b": "yr",
    r"\b(sec|seconds?)\b": "s",
}


def parse_unit(text: Any) -> u.UnitBase:
    """Read a unit. What is no unit becomes an `~astropy.units.UnrecognizedUnit`."""
    if isinstance(text, u.UnitBase) and not isinstance(text, u.UnrecognizedUnit):
        return u.hourangle if text == u.hour else text
    text = re.sub(r'^"(.+)"$|^[(\[]([^()]*)[)\]]$', r"\1\2", str(text).strip())
    for pattern, name in _WHOLE_UNITS.items():
        if re.fullmatch(pattern, text.lower()):
            return u.Unit(name)
    for pattern, name in _UNIT_PARTS.items():
        text = re.sub(pattern, name, text)
    for spelling, style in product((text, text.lower()), ("generic", "cds")):
        unit = u.Unit(spelling, format=style, parse_strict="silent")
        if not isinstance(unit, u.UnrecognizedUnit):
            break
    return unit
