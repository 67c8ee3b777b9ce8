"""A place on the Earth, as people type it."""

import re
from typing import Any

from astropy.coordinates import EarthLocation

from ._angle_text import parse_angle, tidy

# The s of 33d54m00s is no compass letter.
_SECONDS = re.compile(r"(?<=m)( ?[\d.]+)s(?!outh)")


def as_location(value: Any) -> EarthLocation:
    """Return a place that was given as an EarthLocation or as text."""
    if isinstance(value, EarthLocation):
        return value
    if isinstance(value, str):
        return EarthLocation.from_geodetic(*parse_location(value))
    raise TypeError(
        "location must be an EarthLocation, such as "
        "EarthLocation.from_geodetic(31.13, 29.98), or text such as '29.98N 31.13E', "
        f"not {value!r}."
    )


def parse_location(text: str) -> tuple[float, float, float]:
    """Read a place as degrees east, degrees north and metres."""
    try:
        (first, one), (second, other), *rest = _parts(text)
        if {one, other} <= {"n", "s"} or {one, other} <= {"e", "w"}:
            raise ValueError("it needs one longitude and one latitude")
        lon, lat = _signed(first, one), _signed(second, other)
        if one in ("n", "s") or other in ("e", "w"):
            lon, lat = lat, lon
        if rest and (rest[0][1] or not re.fullmatch(r"[-+\d.e]+ ?m?", rest[0][0])):
            raise ValueError("the third value must be a height in metres")
        height = float(rest[0][0].removesuffix("m")) if rest else 0.0
        if not (abs(lon) <= 360 and abs(lat) <= 90 and abs(height) < 1e6):
            raise ValueError("a value is out of range")
    except ValueError as reason:
        raise ValueError(
            f"Cannot read --location {text!r}: {reason}. Give degrees east, degrees "
            "north and optionally metres, as in 31.13,29.98,60 or 29.98N,31.13E."
        ) from None
    return lon, lat, height


def _parts(text: str) -> list[tuple[str, str]]:
    """Split the text into two or three values, each with its compass letter or ""."""
    text = _SECONDS.sub(r'\1"', tidy(text)).lower().replace("deg", "d")
    text = re.sub(r"north|south|east|west", lambda word: word[0][0], text)
    if re.search(r"[;,]", text):
        pieces = re.split(r"[;,]", text)
    elif re.match("[nsew]", text):
        pieces = re.split(r"(?<=.)(?=[nsew])", text)
        pieces[-1:] = re.split(r" (?=[+-]?[\d.]+ ?m$)", pieces[-1])
    elif re.search("[nsew]", text):
        pieces = re.findall(r"[^nsew]+[nsew]?", text)
    else:
        pieces = re.sub(r" m$", "m", text).split()
    if len(pieces) == 1:
        pieces = text.split()
    parts = [
        re.fullmatch(r"([nsew]?) ?(.+?) ?([nsew]?)", piece.strip()) for piece in pieces
    ]
    if len(parts) not in (2, 3) or not all(parts):
        raise ValueError("it needs two or three values")
    if any(part and part[1] and part[3] for part in parts):
        raise ValueError("an angle has two compass letters")
    return [(part[2], part[1] or part[3]) for part in parts if part]


def _signed(number: str, letter: str) -> float:
    if letter and (number[0] == "-" or (number[0] == "+" and letter in "sw")):
        raise ValueError(
            f"{number}{letter.upper()} has both a sign and a compass letter, which may "
            "contradict each other; leave one out"
        )
    return parse_angle(number) * (-1 if letter in ("s", "w") else 1)
