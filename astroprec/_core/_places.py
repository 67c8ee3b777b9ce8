"""A place on the Earth, as people write it."""

import re
from typing import Any, NamedTuple

import numpy as np
from astropy.coordinates import EarthLocation

from ._angle_text import parse_angle, tidy

# The s of 33d54m00s is not a compass letter.
_SECONDS = re.compile(r"(?<=m)( ?[\d.]+)s(?!outh)")
# An atlas puts the compass letter between the degrees and the minutes, as in 29N58.
_MINUTES = r"""(\d\d?(?:\.\d+)?)(?:['′:m] ?(\d\d?(?:\.\d+)?)["″]?|['′])?"""
_ATLAS_ANGLE = re.compile(rf"(?<![^ ,;])(\d{{1,3}})°?([nsew]){_MINUTES}(?![^ ,;])")
_SPACED_ANGLE = rf"(\d{{1,3}})°? ?([nsew]) ?{_MINUTES}"
_SPACED_ATLAS = re.compile(rf"{_SPACED_ANGLE}[ ,;]+{_SPACED_ANGLE}(?![^ ,;])")
_HEIGHT = re.compile(r"[-+\d.e]+ ?m?")


class _Part(NamedTuple):
    """One value of a place."""

    number: str
    letter: str  # "n", "s", "e", "w" or ""


def as_location(value: Any) -> EarthLocation:
    """Return a place that was given as an EarthLocation, a text or a list of texts."""
    if isinstance(value, EarthLocation):
        return value
    texts = np.array(value, dtype=object)
    if texts.size and all(
        isinstance(x, str) and re.search(r"\d", x) for x in texts.flat
    ):
        numbers = np.transpose([parse_location(text) for text in texts.flat])
        return EarthLocation.from_geodetic(*numbers.reshape(3, *texts.shape))
    raise TypeError(
        "location must be an EarthLocation, such as "
        "EarthLocation.from_geodetic(31.13, 29.98), or text such as '29.98N 31.13E', "
        f"not {value!r}."
    )


def parse_location(text: str) -> tuple[float, float, float]:
    """Read a place as degrees east, degrees north and metres."""
    try:
        return _read_place(text)
    except ValueError as reason:
        raise ValueError(
            f"Cannot read `location={text!r}`: {reason}. Give degrees east, degrees "
            "north and optionally metres, as in 31.13,29.98,60 or 29.98N,31.13E."
        ) from None


def _read_place(text: str) -> tuple[float, float, float]:
    first, second, *rest = _parts(text)
    letters = {first.letter, second.letter}
    # Both values have a letter, and the two letters are of the same kind.
    if letters <= {"n", "s"} or letters <= {"e", "w"}:
        raise ValueError("it needs one longitude and one latitude")
    lon, lat = _signed(first), _signed(second)
    # The longitude comes first, unless a letter says otherwise.
    if first.letter in ("n", "s") or second.letter in ("e", "w"):
        lon, lat = lat, lon

    height = 0.0
    if rest:
        if rest[0].letter or not _HEIGHT.fullmatch(rest[0].number):
            raise ValueError("the third value must be a height in metres")
        height = float(rest[0].number.removesuffix("m"))
    if not (abs(lon) <= 360 and abs(lat) <= 90 and abs(height) < 1e6):
        raise ValueError("a value is out of range")
    return lon, lat, height


def _parts(text: str) -> list[_Part]:
    """Split the text into two or three values, each with any compass letter."""
    text = _SECONDS.sub(r'\1"', tidy(text)).lower().replace("deg", "d")
    text = re.sub(r"north|south|east|west", lambda word: word[0][0], text)
    pieces = _pieces(_without_atlas_forms(text))
    matches = [re.fullmatch(r"([nsew]?) ?(.+?) ?([nsew]?)", p.strip()) for p in pieces]
    parts = []
    for match in matches:
        if match is None or len(matches) not in (2, 3):
            raise ValueError("it needs two or three values")
        before, number, after = match.groups()
        if before and after:
            raise ValueError("an angle has two compass letters")
        parts.append(_Part(number, before or after))
    if not parts:
        raise ValueError("it needs two or three values")
    return parts


def _without_atlas_forms(text: str) -> str:
    """Rewrite 29n58 as 29:58n."""

    def rewritten(degrees: str, letter: str, minutes: str, seconds: str | None) -> str:
        return ":".join(filter(None, [degrees, minutes, seconds])) + letter

    if match := _SPACED_ATLAS.match(text):
        fields = match.groups()
        height = text[match.end() :].strip(" ,;")
        values = [rewritten(*fields[:4]), rewritten(*fields[4:]), height]
        return ",".join(filter(None, values))
    # With no other compass letter, the e of 3e1 marks an exponent.
    if not re.search("[nsw]", text):
        return text
    return _ATLAS_ANGLE.sub(lambda match: rewritten(*match.groups()), text)


def _pieces(text: str) -> list[str]:
    if re.search(r"[;,]", text):
        return re.split(r"[;,]", text)
    if re.match("[nsew]", text):
        # Each angle begins with its letter, and a height may follow the last.
        pieces = re.split(r"(?<=.)(?=[nsew])", text)
        pieces[-1:] = re.split(r" (?=[+-]?[\d.]+ ?m$)", pieces[-1])
    elif re.search("[nsew]", text):
        # Each angle ends with its letter.
        pieces = re.findall(r"[^nsew]+[nsew]?", text)
    else:
        pieces = re.sub(r" m$", "m", text).split()
    return pieces if len(pieces) > 1 else text.split()


def _signed(part: _Part) -> float:
    number, letter = part
    if letter and (number[0] == "-" or (number[0] == "+" and letter in "sw")):
        raise ValueError(
            f"{number}{letter.upper()} has both a sign and a compass letter, which may "
            "contradict each other; leave one out"
        )
    return parse_angle(number) * (-1 if letter in ("s", "w") else 1)
