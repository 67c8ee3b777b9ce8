"""The ASDF extension, which asdf finds through an entry point.

Saved files must stay readable: give a changed layout a new tag version, and go on
reading the old one.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any

import numpy as np
from asdf import get_config
from asdf.extension import Extension
from asdf.tagged import TaggedDict
from astropy.time import Time

from ..._core import (
    CLASS_WATCHERS,
    TIME_ARRAYS,
    Model,
    Registry,
    as_dict,
    restored,
    saved_form,
    time_from_dict,
    with_mask,
)
from ...nutation import NUTATIONS
from ...precession import PRECESSIONS
from ...rotation import EOP, restored_eop, saved_eop
from ...timescales import AnyEpochTime, TimeHistorical, as_any_epoch_time
from .._listing import FRAMES

_TAG = "asdf://astroprec/tags/{}-1.0.0"
_EXACT_KEY = "astroprec_exact"


@dataclass
class _ExactTime:
    """Marks a Time for our converter.

    The standard one stores the printed value, which for an epoch can be hours off.
    """

    time: Time


def _with_exact_times(node: dict[str, Any]) -> dict[str, Any]:
    """Return a copy of ``node`` in which each Time is marked for our converter."""
    marked = dict(node)
    for name, value in node.items():
        if isinstance(value, Time):
            marked[name] = _ExactTime(value)
    return marked


class _TimeConverter:
    """Saves both parts of a Julian date, and everything else that a Time holds."""

    tags = [_TAG.format("time")]
    types = [_ExactTime]

    def to_yaml_tree(self, obj: Any, tag: str, ctx: Any) -> dict[str, Any]:
        time = obj.time
        node = as_dict(time.unmasked)
        node.pop("__class__", None)
        for name in node.keys() & TIME_ARRAYS:
            if np.ndim(node[name]) == 0:
                node[name] = float(node[name])
            else:
                node[name] = np.array(node[name])
        if time.masked:
            node["mask"] = np.atleast_1d(time.mask).copy()
        return node

    def from_yaml_tree(self, node: Any, tag: str, ctx: Any) -> Time:
        saved = dict(node)
        for name in saved.keys() & TIME_ARRAYS:
            saved[name] = np.array(saved[name])
        if "mask" in saved:
            mask = np.array(saved.pop("mask")).reshape(saved["jd1"].shape)
            saved["jd1"] = with_mask(saved["jd1"], mask)
        return time_from_dict(saved)


def _standard_node(time: Time, converter: Any, tag: str, ctx: Any) -> dict[str, Any]:
    """Return ``time`` as Julian dates in the standard form, the only one in tables.

    That form has one rounded value for each time, and no mask or Delta T. So the whole
    Time is stored beside it, for `_keep_times_exact` to read.
    """
    rounded = time.unmasked.replicate(format="jd")
    node = converter.to_yaml_tree(rounded, tag, ctx)
    # A reader that ignores the mask must not find a date under it.
    node["value"] = np.where(time.mask, np.nan, rounded.jd)[()]
    return node | {_EXACT_KEY: _ExactTime(time)}


class _StandardTimeConverter:
    """Saves our kind of Time under the standard tag."""

    tags: list[str] = []
    types = [AnyEpochTime]

    def select_tag(self, obj: Any, tags: Any, ctx: Any) -> None:
        return None

    def to_yaml_tree(self, obj: AnyEpochTime, tag: str, ctx: Any) -> Any:
        standard = ctx.extension_manager.get_converter_for_type(Time)
        time = obj.plain()
        tag = standard.select_tag(time, ctx)
        return TaggedDict(_standard_node(time, standard, tag, ctx), tag)

    def from_yaml_tree(self, node: Any, tag: str, ctx: Any) -> Any:
        return node


def _with_subclasses(base: type) -> list[type]:
    """Return ``base`` and all the classes that derive from it."""
    classes = [base]
    subclasses: list[type] = base.__subclasses__()
    for subclass in subclasses:
        classes += _with_subclasses(subclass)
    return classes


class _ModelConverter:
    """Saves a model as its registered name, or else as a class and its numbers."""

    def __init__(self, registry: Registry[Any]) -> None:
        self._registry = registry
        self.tags = [_TAG.format(registry.kind)]
        self.types = _with_subclasses(registry.model_class)

    def to_yaml_tree(self, obj: Model, tag: str, ctx: Any) -> dict[str, Any]:
        return saved_form(obj)

    def from_yaml_tree(self, node: Any, tag: str, ctx: Any) -> Model:
        if "class" in node:
            return restored(node)
        return self._registry.get(node["name"])


class _EOPConverter:
    """Saves an EOP as its name, or else as its keywords."""

    tags = [_TAG.format("eop")]
    types = [EOP]

    def to_yaml_tree(self, obj: EOP, tag: str, ctx: Any) -> dict[str, Any]:
        # A frame broadcasts its attributes, and asdf cannot write such views.
        return {"eop": saved_eop(obj.copy())}

    def from_yaml_tree(self, node: Any, tag: str, ctx: Any) -> EOP:
        return restored_eop(node["eop"])


class _FrameConverter:
    """Saves a frame's name, the attributes that were given to it, and any data."""

    tags = [_TAG.format("frame")]
    types = list(FRAMES)

    def to_yaml_tree(self, obj: Any, tag: str, ctx: Any) -> dict[str, Any]:
        attributes = {
            name: getattr(obj, name)
            for name in obj.frame_attributes
            if not obj.is_frame_attr_default(name) and getattr(obj, name) is not None
        }
        attributes["representation_type"] = obj.representation_type.name
        if obj.differential_type is not None:
            attributes["differential_type"] = obj.differential_type.name
        node = {"name": obj.name, "attributes": _with_exact_times(attributes)}
        if obj.has_data:
            # asdf-astropy leaves a representation's velocities out.
            node["data"] = obj.data.without_differentials()
            node["differentials"] = dict(obj.data.differentials)
        return node

    def from_yaml_tree(self, node: Any, tag: str, ctx: Any) -> Any:
        frame_class = {each.name: each for each in FRAMES}[node["name"]]
        data = node.get("data")
        if data is not None:
            data = data.with_differentials(dict(node["differentials"]))
        return frame_class(data, **node["attributes"])


class _Extension(Extension):
    extension_uri = "asdf://astroprec/extensions/astroprec-1.0.0"
    converters: list[Any] = []
    tags: list[str] = []

    def __init__(self) -> None:
        models = _ModelConverter(PRECESSIONS), _ModelConverter(NUTATIONS)
        self.converters = [
            _TimeConverter(),
            *models,
            _EOPConverter(),
            _FrameConverter(),
        ]
        self.tags = [converter.tags[0] for converter in self.converters]
        # This one comes after the list of tags, as it has no tag of its own.
        self.converters.append(_StandardTimeConverter())


def _keep_skycoord_times_exact(converter: Any) -> None:
    """Wrap asdf-astropy's SkyCoord converter, for coordinates that carry our models.

    A type can have only one converter, and that one offers no hook for attributes.
    """
    original = converter.to_yaml_tree
    if hasattr(original, "__wrapped__"):
        return

    @wraps(original)
    def to_yaml_tree(*args: Any, **kwargs: Any) -> dict[str, Any]:
        node = original(*args, **kwargs)
        return _with_exact_times(node) if "precession" in node else node

    converter.to_yaml_tree = to_yaml_tree


def _keep_times_exact(converter: Any) -> None:
    """Wrap asdf-astropy's Time converter, for our format and the times that we saved.

    A type or a tag can have only one converter. That one writes the name of any format,
    though the standard allows only its own, and ignores keys that it does not know.
    """
    write, read = converter.to_yaml_tree, converter.from_yaml_tree
    if hasattr(read, "__wrapped__"):
        return

    @wraps(write)
    def to_yaml_tree(self: Any, obj: Time, tag: str, ctx: Any) -> Any:
        if obj.format == TimeHistorical.name:
            return _standard_node(obj, self, tag, ctx)
        return write(self, obj, tag, ctx)

    @wraps(read)
    def from_yaml_tree(self: Any, node: Any, tag: str, ctx: Any) -> Time:
        if isinstance(node, Mapping) and _EXACT_KEY in node:
            return as_any_epoch_time(node[_EXACT_KEY])
        return read(self, node, tag, ctx)

    converter.to_yaml_tree, converter.from_yaml_tree = to_yaml_tree, from_yaml_tree


def get_extensions() -> list[Extension]:
    """Return the extension, if asdf-astropy is there to store what it refers to."""
    try:
        from asdf_astropy.converters.coordinates.sky_coord import SkyCoordConverter
        from asdf_astropy.converters.time.time import TimeConverter
    except ImportError:
        return []
    _keep_skycoord_times_exact(SkyCoordConverter)
    _keep_times_exact(TimeConverter)
    # A converter serves only the exact classes that it listed when asdf loaded it.
    # So the extension is added again whenever the user defines a model class.
    CLASS_WATCHERS[:] = [lambda: get_config().add_extension(_Extension())]
    return [_Extension()]
