"""Showing the keywords that a message advises as the command's flags."""

import argparse
import ast
import re
import shlex
from collections.abc import Iterable

# A keyword in backticks, perhaps with its value: `ra=` or `unit={'ra': 'hour'}`
_KEYWORD = re.compile(r"`([a-z_]+)=([^`\n]*)`")
# The flags that are not named after their keywords
_FLAGS = {"frame": "from", "equinox": "from-time"}
# The flags that describe an input's positions, and so not a star that is given by name
POSITION_FLAGS = (
    *("ra", "dec", "pmra", "pmdec", "parallax", "distance", "rv", "epoch"),
    *("from", "from_time", "from_precession", "from_nutation"),
)


def first_given(arguments: argparse.Namespace, names: Iterable[str]) -> str | None:
    """Return the first of some flags that the user gave, as it is typed."""
    given = (name for name in names if getattr(arguments, name, None) is not None)
    return next((f"--{name.replace('_', '-')}" for name in given), None)


def as_flags(message: str) -> str:
    """Rewrite each keyword in backticks as a flag.

    >>> print(as_flags("add `no_motion=True`, or `unit={'ra': 'hour'}`; see `ra=`"))
    add --no-motion, or --unit 'ra=hour'; see --ra
    """
    return _KEYWORD.sub(_as_flag, message)


def _as_flag(match: re.Match[str]) -> str:
    keyword, text = match.groups()
    flag = _FLAGS.get(keyword, keyword.replace("_", "-"))
    try:
        value = ast.literal_eval(text or "True")
    except (ValueError, SyntaxError):
        return f"--{flag} {text}"
    if isinstance(value, bool):
        return f"--{flag}" if value else f"--no-{flag}"
    if isinstance(value, dict):
        return " ".join(f"--{flag} {f'{key}={each}'!r}" for key, each in value.items())
    if isinstance(value, list):
        value = ",".join(map(str, value))
    return f"--{flag} {shlex.quote(str(value))}"
