"""The frames that users can name."""

from typing import Any

# Importing these declares their frames.
from . import _barycentric, _observer, _terrestrial  # noqa: F401
from .graph import OUR_KINDS

FRAMES: tuple[Any, ...] = tuple(sorted(OUR_KINDS, key=lambda frame: frame.__name__))
