"""Frames and models in YAML, for ECSV and FITS, and in ASDF."""

from . import _yaml

_yaml.register()
