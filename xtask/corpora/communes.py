"""The outlines of French communes, from a checkout of gregoiredavid/france-geojson."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from layout import find, save_split, shuffled

# A flat map in kilometres that is true at the latitude of the middle of France.
MIDDLE_LATITUDE = 46.5
KM_PER_DEGREE_EAST = 111.32 * math.cos(math.radians(MIDDLE_LATITUDE))
KM_PER_DEGREE_NORTH = 111.13


def write(source: Path, out: Path, rng: np.random.Generator, *, as_shapes: bool) -> None:
    features = []
    # The overseas departments have numbers of three characters, and are far off the map.
    for path in find(source, "departements/??-*/communes-*.geojson"):
        features += json.loads(path.read_text(encoding="utf-8"))["features"]
    features = shuffled(features, rng)
    outlines = [_vertices(feature["geometry"]) for feature in features]
    if as_shapes:
        outlines = [_shape(outline) for outline in outlines]
    codes = [feature["properties"]["code"] for feature in features]
    save_split(out, codes, [len(outline) for outline in outlines], np.concatenate(outlines).astype(np.float32))


def _vertices(geometry: dict[str, Any]) -> NDArray[np.float64]:
    """Those of every ring, without the one that closes it."""
    polygons = [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]
    degrees = [vertex for rings in polygons for ring in rings for vertex in ring[:-1]]
    return np.asarray(np.multiply(degrees, [KM_PER_DEGREE_EAST, KM_PER_DEGREE_NORTH]), np.float64)


def _shape(outline: NDArray[np.float64]) -> NDArray[np.float64]:
    """Centred, and scaled to a root-mean-square radius of 1."""
    centred = outline - outline.mean(axis=0)
    radius = math.sqrt(np.square(centred).sum() / len(centred))
    return np.asarray(centred / radius)
