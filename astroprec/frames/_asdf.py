"""The ASDF extension, which asdf finds through an entry point.

Saved files must stay readable: give a changed layout a new tag version, and go on
reading the old one.
"""

from dataclasses import dataclass
from functools import wraps
from typing import Any

import numpy as np
from asdf.extension import Extension
from astropy.coordinates.representation import (
    DIFFERENTIAL_CLASSES,
    REPRESENTATION_CLASSES,
)
from astropy.time import Time

from .._arrays import with_mask
from ..nutation import Nutation, get_nutation
from ..precession import P04, PolynomialPrecession, get_precession
from ..precession._registry import REGISTRY
from . import _FRAMES

_TAG = "asdf://astroprec/tags/{}-1.0.0"
_TIME_ARRAYS = ("jd1", "jd2", "_delta_ut1_utc", "_delta_tdb_tt")


@dataclass
class _ExactTime:
    """Marks a Time for our converter.

    The standard one stores the printed value, which for an epoch can be hours off.
    """

    time: Time


def _with_exact_times(node: dict[str, Any]) -> dict[str, Any]:
    return {
        name: _ExactTime(value) if isinstance(value, Time) else value
        for name, value in node.items()
    }


def _name_of(kind: type) -> str:
    # The classes have no ``name`` before astropy 7.1.
    names = (*REPRESENTATION_CLASSES.items(), *DIFFERENTIAL_CLASSES.items())
    return next(name for name, each in names if each is kind)


class _TimeConverter:
    tags, types = [_TAG.format("time")], [_ExactTime]

    def to_yaml_tree(self, obj: _ExactTime, tag: str, ctx: Any) -> dict[str, Any]:
        time = obj.time.unmasked
        node = time.info._represent_as_dict()
        for name in node.keys() & _TIME_ARRAYS:
            node[name] = (
                np.array(node[name]) if np.ndim(node[name]) else float(node[name])
            )
        if obj.time.masked:
            node["mask"] = np.atleast_1d(obj.time.mask).copy()
        return node

    def from_yaml_tree(self, node: Any, tag: str, ctx: Any) -> Time:
        saved = dict(node)
        for name in saved.keys() & _TIME_ARRAYS:
            saved[name] = np.array(saved[name])
        if "mask" in saved:
            mask = np.array(saved.pop("mask")).reshape(saved["jd1"].shape)
            saved["jd1"] = with_mask(saved["jd1"], mask)
        return Time.info._construct_from_dict(saved)


class _PrecessionConverter:
    tags = [_TAG.format("precession")]
    types = list({P04, *(type(model) for model, _ in REGISTRY)})
    _CUSTOM: dict[str, Any] = {"P04": P04, "PolynomialPrecession": PolynomialPrecession}

    def to_yaml_tree(self, obj: Any, tag: str, ctx: Any) -> dict[str, Any]:
        if obj._spellings:
            return {"name": obj.name}
        return {"class": type(obj).__name__, **obj._to_dict()}

    def from_yaml_tree(self, node: Any, tag: str, ctx: Any) -> Any:
        if "class" in node:
            return self._CUSTOM[node["class"]]._from_dict(node)
        return get_precession(node["name"])


class _NutationConverter:
    tags, types = [_TAG.format("nutation")], [Nutation]

    def to_yaml_tree(self, obj: Nutation, tag: str, ctx: Any) -> dict[str, Any]:
        return {"name": obj.name}

    def from_yaml_tree(self, node: Any, tag: str, ctx: Any) -> Nutation:
        return get_nutation(node["name"])


class _FrameConverter:
    tags, types = [_TAG.format("frame")], list(_FRAMES)

    def to_yaml_tree(self, obj: Any, tag: str, ctx: Any) -> dict[str, Any]:
        attributes = {
            name: getattr(obj, name)
            for name in obj.frame_attributes
            if not obj.is_frame_attr_default(name) and getattr(obj, name) is not None
        }
        attributes["representation_type"] = _name_of(obj.representation_type)
        if obj.differential_type is not None:
            attributes["differential_type"] = _name_of(obj.differential_type)
        node = {"name": obj.name, "attributes": _with_exact_times(attributes)}
        if obj.has_data:
            # asdf-astropy leaves a representation's velocities out.
            node["data"] = obj.data.without_differentials()
            node["differentials"] = dict(obj.data.differentials)
        return node

    def from_yaml_tree(self, node: Any, tag: str, ctx: Any) -> Any:
        frame = {frame.name: frame for frame in _FRAMES}[node["name"]]
        data = node.get("data")
        if data is not None:
            data = data.with_differentials(dict(node["differentials"]))
        return frame(data, **node["attributes"])


_CONVERTERS = _TimeConverter, _PrecessionConverter, _NutationConverter, _FrameConverter


class _Extension(Extension):
    extension_uri = "asdf://astroprec/extensions/astroprec-1.0.0"
    converters = [converter() for converter in _CONVERTERS]
    tags = [converter.tags[0] for converter in _CONVERTERS]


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


def get_extensions() -> list[Extension]:
    """Return the extension, if asdf-astropy is there to store what it refers to."""
    try:
        from asdf_astropy.converters.coordinates.sky_coord import SkyCoordConverter
    except ImportError:
        return []
    _keep_skycoord_times_exact(SkyCoordConverter)
    return [_Extension()]
