"""Models and frames in astropy's YAML, which ECSV and FITS headers use.

A model is a name or a tagged mapping, read by a safe loader, so opening a file runs no
code from it.
"""

from functools import partial
from typing import Any

from astropy.io.misc.yaml import AstropyDumper, AstropyLoader
from astropy.time import Time

from ..._core import SAVED_CLASSES, Model, as_dict, restored, saved_form
from ...rotation import EOP, saved_eop
from ...timescales import AnyEpochTime
from .._listing import FRAMES


def _represent_model(dumper: AstropyDumper, model: Any) -> Any:
    """Write a model as its registered name, or else as a class and its numbers."""
    saved = saved_form(model)
    if "class" in saved:
        return dumper.represent_mapping(_tag(saved.pop("class")), saved)
    # Without this, a repeated name would be written as an anchor and an alias.
    dumper.alias_key = None
    return dumper.represent_str(saved["name"])


def _represent_eop(dumper: AstropyDumper, eop: EOP) -> Any:
    """Write an EOP as its name, or else as its keywords."""
    saved = saved_eop(eop)
    if not isinstance(saved, str):
        return dumper.represent_mapping(_tag("EOP"), saved)
    dumper.alias_key = None
    return dumper.represent_str(saved)


def _represent_frame(dumper: AstropyDumper, frame: Any) -> Any:
    """Write a frame as the keywords that make it again."""
    saved = as_dict(frame)
    # These two keys name the class of a table's column; here the tag does that.
    for key in ("__class__", "frame"):
        saved.pop(key, None)
    return dumper.represent_mapping(_tag(type(frame).__name__), saved)


def _construct_model(name: str, loader: AstropyLoader, node: Any) -> Model:
    return restored(loader.construct_mapping(node, deep=True) | {"class": name})


def _construct(made_class: Any, loader: AstropyLoader, node: Any) -> Any:
    return made_class(**loader.construct_mapping(node, deep=True))


def _tag(name: str) -> str:
    return f"!astroprec.{name}"


def register() -> None:
    """Teach astropy's YAML dumper and loader our models and frames."""
    AstropyDumper.add_multi_representer(Model, _represent_model)
    represent_time = AstropyDumper.yaml_representers[Time]
    AstropyDumper.add_representer(
        AnyEpochTime, lambda dumper, time: represent_time(dumper, time.plain())
    )
    for name in SAVED_CLASSES:
        AstropyLoader.add_constructor(_tag(name), partial(_construct_model, name))
    AstropyDumper.add_representer(EOP, _represent_eop)
    AstropyLoader.add_constructor(_tag("EOP"), partial(_construct, EOP))
    for frame in FRAMES:
        construct = partial(_construct, frame)
        AstropyDumper.add_representer(frame, _represent_frame)
        AstropyLoader.add_constructor(_tag(frame.__name__), construct)
