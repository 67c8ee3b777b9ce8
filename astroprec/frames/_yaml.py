"""Models and frames in astropy's YAML, which ECSV and FITS headers use.

A built-in model is stored as its name. Any other is a tagged mapping of numbers and
text, read by a safe loader, so opening a file runs no code from it.
"""

from collections.abc import Iterable
from functools import partial
from typing import Any

from astropy.io.misc.yaml import AstropyDumper, AstropyLoader

from .._model import Model
from ..precession import P04, PolynomialPrecession

_CUSTOM_MODELS = (P04, PolynomialPrecession)


def _represent_model(dumper: AstropyDumper, model: Any) -> Any:
    if model._spellings:
        # Without this, a repeated name would be written as an anchor and an alias.
        dumper.alias_key = None
        return dumper.represent_str(model.name)
    kind = next(kind for kind in _CUSTOM_MODELS if isinstance(model, kind))
    return dumper.represent_mapping(_tag(kind), model._to_dict())


def _represent_frame(dumper: AstropyDumper, frame: Any) -> Any:
    saved = frame.info._represent_as_dict()
    for only_for_columns in ("__class__", "frame"):
        saved.pop(only_for_columns, None)
    return dumper.represent_mapping(_tag(type(frame)), saved)


def _construct_model(kind: Any, loader: AstropyLoader, node: Any) -> Model:
    return kind._from_dict(loader.construct_mapping(node, deep=True))


def _construct_frame(kind: Any, loader: AstropyLoader, node: Any) -> Any:
    return kind(**loader.construct_mapping(node, deep=True))


def _tag(kind: type) -> str:
    return f"!astroprec.{kind.__name__}"


def register(frames: Iterable[type]) -> None:
    """Teach astropy's YAML dumper and loader the models and ``frames``."""
    AstropyDumper.add_multi_representer(Model, _represent_model)
    for kind in _CUSTOM_MODELS:
        AstropyLoader.add_constructor(_tag(kind), partial(_construct_model, kind))
    for frame in frames:
        AstropyDumper.add_representer(frame, _represent_frame)
        AstropyLoader.add_constructor(_tag(frame), partial(_construct_frame, frame))
