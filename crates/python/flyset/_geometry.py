"""Geometries, in the forms that the native flattener takes, and the sets that come of them.

Shapely is never imported. If a value is one of its geometries, the user has done that.
"""

import sys
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from flyset._sets import Set

_MISSING = "it has no geometry"
# Shapely's types that can be one part, by the names of their classes, with that part's kind.
_PART_KINDS = {"Point": "points", "MultiPoint": "points", "LineString": "line", "LinearRing": "ring", "Polygon": "ring"}


class Shape(NamedTuple):
    """A set, which has parts if it comes from geometries.

    `parts` has the position of each part's first vector, and `part_kinds` has "points", "line", "ring" or "hole".
    """

    vectors: Set
    parts: Sequence[int] = ()
    part_kinds: Sequence[str] = ()


def is_geometry(value: object) -> bool:
    # The type is asked first, since the value would compute the whole interface to answer.
    return hasattr(type(value), "__geo_interface__") or hasattr(value, "__geo_interface__")


def for_flattener(geometry: Any) -> tuple[str, Set] | bytes | dict[str, Any]:  # noqa: ANN401
    """The fastest form that the geometry offers: the kind and positions of its only part, WKB, or GeoJSON."""
    if geometry is None:
        raise ValueError(_MISSING)
    if not is_geometry(geometry):
        raise TypeError(f"a {type(geometry).__name__} is not a geometry")
    if (part := _only_part(geometry)) is not None:
        return part
    wkb = getattr(geometry, "wkb", None)
    if isinstance(wkb, bytes | bytearray | memoryview):
        return bytes(wkb)
    return _geojson_geometry(geometry.__geo_interface__)


def join(shapes: list[Shape]) -> Shape:
    """End to end."""
    if len(shapes) == 1:
        return shapes[0]
    if len({shape.vectors.shape[1] for shape in shapes}) > 1:
        raise ValueError("some of the vertices have a z, and others have none")
    parts: list[int] = []
    part_kinds: list[str] = []
    earlier = 0
    for shape in shapes:
        parts.extend(earlier + start for start in shape.parts)
        part_kinds.extend(shape.part_kinds)
        earlier += len(shape.vectors)
    return Shape(np.concatenate([shape.vectors for shape in shapes]), parts, part_kinds)


def _only_part(geometry: Any) -> tuple[str, Set] | None:  # noqa: ANN401
    """From version 2, Shapely copies positions far faster than it writes WKB, in which a lone ring would be a line."""
    shapely: Any = sys.modules.get("shapely")
    kind = _PART_KINDS.get(type(geometry).__name__)
    if kind is None or not isinstance(geometry, getattr(shapely, "Geometry", ())):
        return None
    if isinstance(geometry, shapely.Polygon) and shapely.get_num_interior_rings(geometry):
        return None
    return kind, shapely.get_coordinates(geometry, include_z=shapely.has_z(geometry))


def _geojson_geometry(interface: object) -> dict[str, Any]:
    """An interface may also be a feature, a collection of those or a ring, none of which is a GeoJSON geometry."""
    if interface is None:
        raise ValueError(_MISSING)
    if not isinstance(interface, Mapping):
        raise TypeError(f"a __geo_interface__ is a mapping, but this is a {type(interface).__name__}")
    kind = interface.get("type")
    if kind == "Feature":
        return _geojson_geometry(interface.get("geometry"))
    if kind in ("FeatureCollection", "GeometryCollection"):
        members = interface.get("features" if kind == "FeatureCollection" else "geometries", ())
        return {"type": "GeometryCollection", "geometries": [_geojson_geometry(member) for member in members]}
    coordinates = interface.get("coordinates", ())
    if kind == "LinearRing":
        return {"type": "Polygon", "coordinates": [coordinates]}
    return {"type": kind, "coordinates": coordinates}
