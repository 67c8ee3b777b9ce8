"""The sky over a place, by name: the Sun, Moon and planets."""

from ._bodies import get_body
